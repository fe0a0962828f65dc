//! Rings that do not cross, traced into polygons that are valid by the OGC rules.
//!
//! One sweep from left to right, with exact predicates, both proves that no two edges cross
//! (Shamos and Hoey, 1976) and gives the winding number beside every edge. Edges may touch and
//! overlap. No point is constructed, so what holds here holds for the numbers as they stand.

use crate::ring::{Stroke, cross, left_to_right};
use geom_core::predicates::orient2d;
use geom_core::{DVec2, Polygon, Shape};
use std::cmp::Ordering;

const NONE: usize = usize::MAX;

/// What some rings enclose.
#[derive(Default)]
pub struct Traced {
    /// The points whose winding number counts as inside.
    pub shape: Shape,
    /// Edges and points of the rings that have the outside all around them.
    pub strokes: Vec<Stroke>,
    /// Whether any edges meet, other than neighbours in a ring.
    pub touching: bool,
    /// Whether any edges share a stretch, or any winding number is neither 0 nor 1.
    pub overlapping: bool,
}

/// An edge that the sweep line meets.
#[derive(Clone, Copy)]
struct Active {
    /// From left to right.
    ends: Stroke,
    /// What the winding number gains from below to above.
    gain: i32,
    winding_above: i32,
    /// The link or stroke that runs along it. Of coincident edges only the last has one.
    carries: Carried,
    /// The nearest link at or below its left end.
    floor: usize,
}

#[derive(Clone, Copy)]
enum Carried {
    Nothing,
    Link(usize),
    Stroke(usize),
}

/// An edge of the result, directed with the inside on its left.
struct Link {
    start: DVec2,
    /// A number for `start` if the boundary passes it more than once.
    junction: usize,
    next: usize,
    rightward: bool,
    /// The nearest link below its left end.
    floor: usize,
}

struct Sweep<F> {
    inside: F,
    /// From bottom to top.
    active: Vec<Active>,
    leaving: Vec<Active>,
    /// The links at the current point, counter-clockwise, and whether each arrives there.
    fan: Vec<(usize, bool)>,
    links: Vec<Link>,
    junctions: usize,
    traced: Traced,
}

/// Traces the points whose winding number is `inside`, or gives nothing if two edges cross.
pub fn trace<'a>(
    rings: impl IntoIterator<Item = &'a [DVec2]>,
    inside: impl Fn(i32) -> bool,
) -> Option<Traced> {
    let rings: Vec<&[DVec2]> = rings.into_iter().collect();
    let mut vertices = Vec::with_capacity(rings.iter().map(|ring| ring.len()).sum());
    for (number, ring) in rings.iter().enumerate() {
        vertices.extend(ring.iter().enumerate().map(|(i, &at)| (at, number as u32, i as u32)));
    }
    vertices.sort_by(|a, b| left_to_right(a.0, b.0));
    let mut sweep = Sweep {
        inside,
        active: Vec::new(),
        leaving: Vec::new(),
        fan: Vec::new(),
        links: Vec::with_capacity(vertices.len()),
        junctions: 0,
        traced: Traced::default(),
    };
    for coincident in vertices.chunk_by(|a, b| a.0 == b.0) {
        sweep.traced.touching |= coincident.len() > 1;
        for &(at, number, index) in coincident {
            let (ring, index) = (rings[number as usize], index as usize);
            let before = ring[index.checked_sub(1).unwrap_or(ring.len() - 1)];
            let after = *ring.get(index + 1).unwrap_or(&ring[0]);
            for (other, gain) in [(before, -1), (after, 1)] {
                if left_to_right(at, other) == Ordering::Less {
                    let (ends, carries) = ([at, other], Carried::Nothing);
                    sweep.leaving.push(Active {
                        ends,
                        gain,
                        winding_above: 0,
                        carries,
                        floor: NONE,
                    });
                }
            }
        }
        sweep.pass(coincident[0].0)?;
    }
    sweep.traced.shape = assemble(&sweep.links, sweep.junctions)?;
    Some(sweep.traced)
}

impl<F: Fn(i32) -> bool> Sweep<F> {
    /// Moves past a point, given the edges that start there in `leaving`.
    fn pass(&mut self, point: DVec2) -> Option<()> {
        let side = |&Active { ends: [from, to], .. }: &Active| {
            if to == point { 0.0 } else { orient2d(from, to, point) }
        };
        let low = self.active.partition_point(|edge| side(edge) > 0.0);
        let high = low + self.active[low..].iter().take_while(|edge| side(edge) == 0.0).count();
        let below = self.active[..low].last().map_or((0, NONE), |e| (e.winding_above, e.floor));
        if low == high && self.leaving.is_empty() && !(self.inside)(below.0) {
            self.traced.strokes.push([point, point]);
        }
        self.fan.clear();
        for edge in self.active[low..high].iter().rev() {
            match edge.carries {
                Carried::Link(link) => self.fan.push((link, self.links[link].rightward)),
                Carried::Stroke(stroke) => self.traced.strokes[stroke][1] = point,
                Carried::Nothing => {}
            }
            if edge.ends[1] != point {
                self.traced.touching = true;
                self.leaving.push(Active { carries: Carried::Nothing, ..*edge });
            }
        }
        self.start_links(point, below);
        self.join_links(point);
        let top = low + self.leaving.len();
        if top == high {
            self.active[low..high].copy_from_slice(&self.leaving);
            self.leaving.clear();
        } else {
            self.active.splice(low..high, self.leaving.drain(..));
        }
        let crossing_at = |upper: usize| {
            (1..self.active.len()).contains(&upper)
                && cross(self.active[upper - 1].ends, self.active[upper].ends)
        };
        (!crossing_at(low) && (top == low || !crossing_at(top))).then_some(())
    }

    /// Gives a link to each bundle of leaving edges that parts the inside from the outside.
    fn start_links(&mut self, point: DVec2, (mut winding, mut floor): (i32, usize)) {
        let turn = |a: &Active, b: &Active| orient2d(point, a.ends[1], b.ends[1]);
        self.leaving.sort_by(|a, b| 0.0.partial_cmp(&turn(a, b)).unwrap_or(Ordering::Equal));
        for bundle in self.leaving.chunk_by_mut(|a, b| turn(a, b) == 0.0) {
            let inside_below = (self.inside)(winding);
            winding += bundle.iter().map(|edge| edge.gain).sum::<i32>();
            let rightward = (self.inside)(winding);
            self.traced.overlapping |= bundle.len() > 1 || !(0..=1).contains(&winding);
            let carries = if rightward != inside_below {
                self.links.push(Link {
                    start: point,
                    junction: NONE,
                    next: NONE,
                    rightward,
                    floor,
                });
                floor = self.links.len() - 1;
                self.fan.push((floor, !rightward));
                Carried::Link(floor)
            } else if inside_below {
                Carried::Nothing
            } else {
                self.traced.strokes.push([point, point]);
                Carried::Stroke(self.traced.strokes.len() - 1)
            };
            let last = bundle.len() - 1;
            bundle[last] = Active { winding_above: winding, carries, floor, ..bundle[last] };
        }
    }

    /// Continues each arriving link along the other side of its own wedge of the inside, so that
    /// parts which only touch stay apart.
    fn join_links(&mut self, point: DVec2) {
        let Some(&(mut clockwise, _)) = self.fan.last() else { return };
        let junction = if self.fan.len() > 2 { self.junctions } else { NONE };
        self.junctions += usize::from(junction != NONE);
        for &(link, arrives) in &self.fan {
            if arrives {
                self.links[link].next = clockwise;
            } else {
                (self.links[link].start, self.links[link].junction) = (point, junction);
            }
            clockwise = link;
        }
    }
}

/// Follows the links into rings. Each cycle is met first at its lowest leftmost link: an outline
/// if the inside is above that, and otherwise a hole in the part just below.
fn assemble(links: &[Link], junctions: usize) -> Option<Shape> {
    let mut polygons: Vec<Polygon> = Vec::new();
    let mut owners = vec![NONE; links.len()];
    let mut place_in_ring = vec![NONE; junctions];
    let mut passed = Vec::new();
    for first in 0..links.len() {
        if owners[first] != NONE {
            continue;
        }
        if links[first].rightward {
            polygons.push(Polygon::default());
        }
        let owner = match links[first].rightward {
            true => polygons.len() - 1,
            false => *owners.get(links[first].floor)?,
        };
        let polygon = polygons.get_mut(owner)?;
        let mut close = |ring: Vec<DVec2>, from_start: bool| {
            if from_start && polygon.outer.is_empty() {
                polygon.outer = ring;
            } else {
                polygon.holes.push(ring);
            }
        };
        let (mut ring, mut current) = (Vec::new(), first);
        while *owners.get(current)? == NONE {
            owners[current] = owner;
            let Link { start, junction, next, .. } = links[current];
            if junction != NONE {
                // A ring may not touch itself: the loop since the last visit is a ring of its own.
                let place = place_in_ring[junction];
                if place != NONE {
                    close(ring.split_off(place), place == 0);
                    while let Some(left) = passed.pop_if(|&mut j| place_in_ring[j] >= place) {
                        place_in_ring[left] = NONE;
                    }
                }
                place_in_ring[junction] = ring.len();
                passed.push(junction);
            }
            ring.push(start);
            current = next;
        }
        close(ring, true);
        passed.drain(..).for_each(|junction| place_in_ring[junction] = NONE);
    }
    Some(Shape { polygons })
}
