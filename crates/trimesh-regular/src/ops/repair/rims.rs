//! The closed loops of open edges, and which of them bound one hole.

use super::patches::Oriented;
use crate::kernel::prepare::weld::Neighbours;
use crate::mesh::distance::closest_on_segment;
use crate::mesh::edges::{Edges, HalfEdge, imbalance};
use crate::mesh::triangle::{View, corners, normal};
use foldhash::HashMap;
use geom_core::DVec3;
use std::f64::consts::TAU;

/// A loop is flat if it leaves its plane by less than this share of its radius, or than single
/// precision can tell.
const FLAT: f64 = 2e-4;

/// Below this [`Rim::agreement`], a lid folds back onto the surface that it closes.
pub const FOLDED: f64 = -0.5;

/// A flap has at most this many open edges.
const MAX_FLAP: usize = 256;

/// Of the edges at a vertex, this many are tried as the next of a loop.
const MAX_CHOICES: usize = 32;

/// So many edges of a loop look for another loop across a gap.
const SAMPLES: usize = 16;

/// The edges that this search may visit in all, for each edge that there is.
const SEARCH_BUDGET: usize = 64 * SAMPLES;

/// An open edge, in the direction in which the patch that closes it must run.
#[derive(Clone, Copy)]
pub struct Side {
    pub tail: u32,
    pub from: DVec3,
    /// The unit normal of the triangle beyond it; zero if there is none.
    pub beyond: DVec3,
    pub body: u32,
}

/// A closed loop of sides, with the hole on its left.
pub struct Rim {
    pub sides: Vec<Side>,
    pub centre: DVec3,
    pub radius: f64,
    /// As long as the area that it spans.
    pub area: DVec3,
    /// How far it leaves the plane through its centre.
    pub warp: f64,
}

/// One hole: its outline, and the islands in it if it is flat.
pub struct Hole {
    pub rim: Rim,
    pub islands: Vec<Rim>,
}

impl Rim {
    pub fn new(sides: Vec<Side>) -> Self {
        let [low, high] =
            geom_core::bounds::of(sides.iter().map(|side| side.from)).unwrap_or_default();
        let centre =
            low + sides.iter().map(|side| side.from - low).sum::<DVec3>() / sides.len() as f64;
        let mut rim =
            Self { sides, centre, radius: 0.5 * low.distance(high), area: DVec3::ZERO, warp: 0.0 };
        rim.area = rim.segments().map(|(_, [a, b])| 0.5 * normal([centre, a, b])).sum();
        rim.warp = rim.height_of(&rim);
        rim
    }

    pub fn segments(&self) -> impl Iterator<Item = (&Side, [DVec3; 2])> {
        let heads = self.sides.iter().cycle().skip(1);
        self.sides.iter().zip(heads).map(|(side, head)| (side, [side.from, head.from]))
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|(_, [a, b])| a.distance(b)).sum()
    }

    /// The mean cosine between the surface round the loop and a lid on it: 1 for a hole in a plane,
    /// 0 for the end of a tube, and -1 for the outline of a sheet.
    pub fn agreement(&self) -> f64 {
        let sum: DVec3 = self.segments().map(|(side, [a, b])| side.beyond * a.distance(b)).sum();
        sum.dot(self.area.normalize_or_zero()) / self.length()
    }

    /// The direction of the loop at a side, with its zigzag smoothed out.
    fn course(&self, side: usize) -> DVec3 {
        let (count, reach) = (self.sides.len(), (self.sides.len() / 16).min(4));
        self.sides[(side + 1 + reach) % count].from
            - self.sides[(side + count - reach) % count].from
    }

    fn height_of(&self, other: &Self) -> f64 {
        let up = self.area.normalize_or(DVec3::Z);
        other.sides.iter().fold(0.0, |most, side| up.dot(side.from - self.centre).abs().max(most))
    }

    fn flatness(&self) -> f64 {
        FLAT * self.radius
            + 2.0 * f64::from(f32::EPSILON) * self.centre.length().min(100.0 * self.radius)
    }

    pub fn is_flat(&self) -> bool {
        self.warp <= self.flatness()
    }

    /// The view in which the loop runs counter-clockwise.
    pub fn view(&self) -> Option<View> {
        let (u, v) = self.area.try_normalize()?.any_orthonormal_pair();
        View::of([DVec3::ZERO, u, v])
    }

    fn surrounds(&self, point: DVec3) -> bool {
        let Some(view) = self.view() else { return false };
        let ends = self.segments().map(|(_, ends)| ends.map(|end| view.project(end - point)));
        ends.filter(|[a, b]| (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(*b) > 0.0) == (b.y > 0.0))
            .count()
            % 2
            == 1
    }
}

/// Every hole. Patches that run along them close the mesh.
pub fn holes(oriented: &Oriented) -> Vec<Hole> {
    let mut rims = trace(oriented);
    rims.sort_by(|a, b| b.area.length_squared().total_cmp(&a.area.length_squared()));
    join_across_gaps(nest(rims))
}

fn trace(Oriented { mesh, bodies, .. }: &Oriented) -> Vec<Rim> {
    let (edges, triangles) = (Edges::new(mesh), &mesh.triangles);
    let mut open: Vec<HalfEdge> = Vec::new();
    for edge in edges.unbalanced() {
        let excess = imbalance(edge);
        let runs = edge.iter().filter(|run| run.ascends == (excess > 0));
        open.extend(runs.take(excess.unsigned_abs() as usize).map(|run| run.half_edge));
    }
    // A patch runs against the open half-edges.
    let tail = |half_edge: &HalfEdge| half_edge.next().tail(triangles);
    open.sort_by_key(tail);
    let at = |vertex: u32| mesh.vertices[vertex as usize];
    let facing =
        |half_edge: HalfEdge| normal(corners(mesh, half_edge.triangle())).normalize_or_zero();
    // The open half-edge at the other end of the fan of triangles round this one's tail.
    let fan_end = |start: HalfEdge| {
        let across = |leaving: &HalfEdge| {
            let arriving = leaving.next().next();
            let mut others =
                edges.between(arriving.ends(triangles)).filter(|run| run.half_edge != arriving);
            others.next().filter(|_| others.next().is_none()).map(|run| run.half_edge)
        };
        std::iter::successors(Some(start), across)
            .take(8 * MAX_CHOICES)
            .last()
            .map(|last| last.next().next())
    };
    let (mut used, mut rims) = (vec![false; open.len()], Vec::new());
    for first in 0..open.len() {
        let (mut next, mut path) = (Some(first).filter(|&first| !used[first]), Vec::new());
        while let Some(index) = next {
            used[index] = true;
            let (half_edge, [head, own]) = (open[index], open[index].ends(triangles));
            let body = bodies[half_edge.triangle() as usize];
            path.push(Side { tail: own, from: at(own), beyond: facing(half_edge), body });
            let onward = (open.partition_point(|other| tail(other) < head)..open.len())
                .take_while(|&i| tail(&open[i]) == head);
            let choices: Vec<usize> =
                onward.filter(|&i| !used[i] || i == first).take(MAX_CHOICES).collect();
            // Where holes touch, the loop keeps to one of them: it goes on along the next fan.
            next = if choices.len() < 2 {
                choices.first().copied()
            } else {
                let own_fan = fan_end(half_edge);
                let up = choices
                    .iter()
                    .fold(facing(half_edge), |sum, &i| sum + facing(open[i]))
                    .normalize_or(DVec3::Z);
                let spoke = |vertex: u32| (at(vertex) - at(head)).reject_from_normalized(up);
                let turn = |&i: &usize| {
                    let (from, to) = (spoke(open[i].tail(triangles)), spoke(own));
                    let angle = from.cross(to).dot(up).atan2(from.dot(to)).rem_euclid(TAU);
                    (Some(open[i]) == own_fan, angle.abs().to_bits())
                };
                choices.iter().copied().min_by_key(turn)
            };
            next = next.filter(|&next| next != first);
        }
        part_at_pinches(path, &mut rims);
    }
    rims
}

/// Adds a loop, cut in two wherever it passes a vertex twice, unless it only goes round a flap
/// that hangs into the hole there.
fn part_at_pinches(mut sides: Vec<Side>, rims: &mut Vec<Rim>) {
    // The side farthest from the middle is on no flap.
    let centre = sides.iter().map(|side| side.from).sum::<DVec3>() / sides.len() as f64;
    let farthest =
        (0..sides.len()).max_by_key(|&at| sides[at].from.distance_squared(centre).to_bits());
    sides.rotate_left(farthest.unwrap_or_default());
    let (mut path, mut visited) = (Vec::<Side>::new(), HashMap::<u32, usize>::default());
    for side in sides {
        if let Some(start) = visited.remove(&side.tail)
            && path.get(start).is_some_and(|own| own.tail == side.tail)
            && (path.len() - start > MAX_FLAP
                || Rim::new(path[start..].to_vec()).agreement() >= FOLDED)
        {
            rims.push(Rim::new(path.split_off(start)));
        }
        visited.insert(side.tail, path.len());
        path.push(side);
    }
    rims.extend((!path.is_empty()).then(|| Rim::new(path)));
}

/// Makes each flat loop an island of the least loop round it, if that is in its plane, runs the
/// other way and is no island itself. The loops come largest first.
fn nest(rims: Vec<Rim>) -> Vec<Hole> {
    let centres = Neighbours::new(rims.iter().map(|rim| rim.centre));
    let mut parents = vec![None; rims.len()];
    for (index, outer) in
        rims.iter().enumerate().filter(|(_, rim)| rim.sides.len() > 3 && rim.is_flat())
    {
        for other in centres.within(outer.centre, 2.0 * outer.radius).map(|other| other as usize) {
            let inner = &rims[other];
            let mut probes = inner.segments().step_by(inner.sides.len().div_ceil(4));
            if other > index
                && outer.height_of(inner) <= outer.flatness()
                && probes.all(|(_, [a, b])| outer.surrounds(a.midpoint(b)))
            {
                parents[other] =
                    (parents[index].is_none() && inner.area.dot(outer.area) < 0.0).then_some(index);
            }
        }
    }
    let (mut holes, mut places) = (Vec::<Hole>::new(), Vec::new());
    for (rim, parent) in rims.into_iter().zip(parents) {
        places.push(holes.len());
        match parent {
            Some(parent) => holes[places[parent]].islands.push(rim),
            None => holes.push(Hole { rim, islands: Vec::new() }),
        }
    }
    holes
}

/// Joins the two loops of a missing band or a wide crack, and a curved island to the loop round it.
fn join_across_gaps(mut holes: Vec<Hole>) -> Vec<Hole> {
    let total: usize = holes.iter().map(|hole| hole.rim.sides.len()).sum();
    let mut budget = SEARCH_BUDGET * total;
    for index in 0..holes.len() {
        let Hole { rim, islands } = &holes[index];
        if !islands.is_empty() || rim.agreement() > 0.6 {
            continue;
        }
        let reach = |other: &Rim| {
            other.centre.distance(rim.centre) < 2.0 * (other.radius + rim.radius)
                && other.radius > 0.3 * rim.radius
        };
        let near = |&other: &usize| {
            other != index && holes[other].islands.is_empty() && reach(&holes[other].rim)
        };
        let near: Vec<usize> = (0..holes.len()).filter(near).collect();
        let cost = holes.len()
            + SAMPLES * near.iter().map(|&other| holes[other].rim.sides.len()).sum::<usize>();
        let Some(left) = budget.checked_sub(cost) else { break };
        budget = left;
        if let Some(other) = near.into_iter().find(|&other| faces(rim, &holes[other].rim)) {
            let joined = bridge(rim, &holes[other].rim);
            (holes[other].rim, holes[index].rim) = (joined, Rim::new(Vec::new()));
        }
    }
    holes.retain(|hole| !hole.rim.sides.is_empty());
    holes
}

/// Whether the surface, carried on past nearly all of `rim`, would run into `other`.
fn faces(rim: &Rim, other: &Rim) -> bool {
    let (mut samples, mut hits) = (0, 0);
    let widest = if rim.agreement() < FOLDED {
        other.radius.min(4.0 * rim.radius)
    } else {
        6.0 * rim.area.length() / rim.length()
    };
    for index in (0..rim.sides.len()).step_by(rim.sides.len().div_ceil(SAMPLES).max(1)) {
        let middle = rim.sides[index].from.midpoint(rim.sides[(index + 1) % rim.sides.len()].from);
        let feet =
            other.segments().map(|(_, ends)| closest_on_segment(ends, middle) - middle).enumerate();
        let Some((nearest, gap)) = feet.min_by_key(|(_, gap)| gap.length_squared().to_bits())
        else {
            return false;
        };
        let (side, far) = (&rim.sides[index], &other.sides[nearest]);
        let [along, back, across] =
            [rim.course(index), other.course(nearest), gap].map(DVec3::normalize_or_zero);
        let is_crack = gap.length() < 0.02 * rim.radius && along.dot(back) < -0.9;
        let is_ahead =
            side.beyond.cross(along).dot(across) > 0.3 && far.beyond.cross(back).dot(across) < -0.3;
        samples += 1;
        hits += usize::from(is_crack || is_ahead && gap.length() < widest);
    }
    samples > 0 && 4 * hits >= 3 * samples
}

/// One loop that runs round both, and twice over a short edge between them.
pub fn bridge(inner: &Rim, outer: &Rim) -> Rim {
    let starts = (0..inner.sides.len()).step_by(inner.sides.len().div_ceil(SAMPLES));
    let pairs = starts.flat_map(|i| (0..outer.sides.len()).map(move |j| [i, j]));
    let span =
        |&[i, j]: &[usize; 2]| inner.sides[i].from.distance_squared(outer.sides[j].from).to_bits();
    let [i, j] = pairs.min_by_key(span).unwrap_or_default();
    let mut sides = Vec::new();
    for (own, start) in [(&inner.sides, i), (&outer.sides, j)] {
        sides.extend(own[start..].iter().chain(&own[..start]));
        sides.push(Side { beyond: DVec3::ZERO, ..own[start] });
    }
    Rim::new(sides)
}
