//! The convolution of two rings (Guibas, Ramshaw and Stolfi, 1983), as closed cycles.
//!
//! Each edge of one ring is moved to each vertex of the other that turns through its direction,
//! and reversed if that turn is to the right. The cycles wind around a point p as often as
//! `P ∩ (p − Q)` has pieces, less its holes.

use crate::ring::{area, bounds, edges, turns};
use geom_core::predicates::orient2d;
use geom_core::{Cancelled, DVec2, Progress};
use std::cmp::Ordering;

/// A ring on the grid, ready to be convolved. Edge `i` leaves vertex `i`.
pub struct Contour {
    pub points: Vec<DVec2>,
    /// Whether each vertex turns left. Both ends of a segment do, by half a turn.
    left: Vec<bool>,
    /// The edges and their numbers, counter-clockwise from the x axis.
    by_direction: Vec<(DVec2, u32)>,
    pub convex: bool,
    /// About how many full turns it makes, counting left and right ones alike.
    pub turning: f64,
    /// The unsigned area.
    pub area: f64,
    /// The width and the height.
    pub size: DVec2,
}

fn points_down(direction: DVec2) -> bool {
    direction.y < 0.0 || (direction.y == 0.0 && direction.x < 0.0)
}

#[inline]
fn compare_directions(a: DVec2, b: DVec2) -> Ordering {
    let by_turn = || 0.0.partial_cmp(&orient2d(a, b, DVec2::ZERO)).unwrap_or(Ordering::Equal);
    points_down(a).cmp(&points_down(b)).then_with(by_turn)
}

impl Contour {
    /// Takes a simple ring, the two ends of a segment, or one point.
    pub fn new(ring: &[DVec2]) -> Self {
        let corners =
            ring.iter().zip(turns(ring)).filter(|(_, turn)| *turn != 0.0 || ring.len() < 3);
        let (points, left): (Vec<DVec2>, Vec<bool>) =
            corners.map(|(&point, turn)| (point, turn >= 0.0)).unzip();
        let mut by_direction: Vec<_> =
            edges(&points).map(|[from, to]| to - from).zip(0..).collect();
        let convex = left.iter().all(|&left| left);
        if convex {
            let wraps = |pair: &[(DVec2, u32)]| points_down(pair[0].0) && !points_down(pair[1].0);
            let first = by_direction.windows(2).position(wraps).map_or(0, |last| last + 1);
            by_direction.rotate_left(first);
        } else {
            by_direction.sort_by(|a, b| compare_directions(a.0, b.0));
        }
        let [low, high] = bounds(points.iter().copied());
        let headings = || edges(&points).map(|[from, to]| to.cmpgt(from).bitmask());
        let changes = headings().zip(headings().skip(1)).map(|(a, b)| (a ^ b).count_ones());
        let turning = (f64::from(changes.sum::<u32>()) / 4.0).max(1.0);
        let area = area(&points).abs();
        Self { points, left, by_direction, convex, turning, area, size: high - low }
    }
}

/// A vertex of one ring, and the edge that leaves it, among the edges of both rings.
#[derive(Clone, Copy, Default)]
struct Station {
    point: DVec2,
    left: bool,
    /// The edge's place in the order of directions. Parallel edges have different ranks, so each
    /// is emitted once.
    rank: u32,
    /// How many edges of the first ring come before it.
    place: u32,
}

/// The convolution of two rings of at least two vertices each.
pub struct Convolution {
    p: Vec<Station>,
    q: Vec<Station>,
    /// The edges of P in order of direction.
    p_edges: Vec<u32>,
    /// For each vertex of Q, the place of the first edge of P that it turns through, and how many
    /// such pairs the vertices before it have. A last entry holds the total.
    fans: Vec<(u32, usize)>,
    /// Whether P and Q are convex and solid.
    solid: [bool; 2],
}

impl Convolution {
    /// `p_solid` says that `p` is an outline without holes, as `q` always is.
    pub fn new(p: &Contour, q: &Contour, p_solid: bool) -> Self {
        let stations = |contour: &Contour| -> Vec<Station> {
            let vertices = contour.points.iter().zip(&contour.left);
            vertices.map(|(&point, &left)| Station { point, left, rank: 0, place: 0 }).collect()
        };
        let (mut ps, mut qs) = (stations(p), stations(q));
        let (mut i, mut j) = (0, 0);
        while i < ps.len() || j < qs.len() {
            let (rank, place) = ((i + j) as u32, i as u32);
            let p_first = j == qs.len()
                || i < ps.len()
                    && compare_directions(p.by_direction[i].0, q.by_direction[j].0).is_le();
            let station = match p_first {
                true => &mut ps[p.by_direction[i].1 as usize],
                false => &mut qs[q.by_direction[j].1 as usize],
            };
            (station.rank, station.place) = (rank, place);
            *(if p_first { &mut i } else { &mut j }) += 1;
        }
        let mut fans = Vec::with_capacity(qs.len() + 1);
        let mut total = 0;
        for (before, at) in qs.last().into_iter().chain(&qs).zip(&qs) {
            let (from, to) = if at.left { (before, at) } else { (at, before) };
            fans.push((from.place, total));
            let wrap = if from.rank > to.rank { ps.len() } else { 0 };
            total += to.place as usize + wrap - from.place as usize;
        }
        fans.push((0, total));
        let p_edges = p.by_direction.iter().map(|edge| edge.1).collect();
        Self { p: ps, q: qs, p_edges, fans, solid: [p.convex && p_solid, q.convex] }
    }

    /// The number of segments that are edges of P.
    pub fn size(&self) -> usize {
        self.fans[self.q.len()].1
    }

    /// Calls `visit` with each vertex of each cycle, and with nothing at each cycle's end.
    pub fn walk<E: From<Cancelled>>(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(Option<DVec2>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut seen = vec![0u64; self.size().div_ceil(64)];
        for (j, fan) in self.fans.windows(2).enumerate() {
            for pair in fan[0].1..fan[1].1 {
                if seen[pair / 64] >> (pair % 64) & 1 == 0 {
                    progress.check()?;
                    let place = (fan[0].0 as usize + pair - fan[0].1) % self.p.len();
                    self.walk_cycle(self.p_edges[place] as usize, j, &mut seen, &mut visit)?;
                    visit(None)?;
                }
            }
        }
        Ok(())
    }

    /// Follows the cycle through edge `edge` of P at vertex `j` of Q.
    fn walk_cycle<E>(
        &self,
        edge: usize,
        mut j: usize,
        seen: &mut [u64],
        visit: &mut impl FnMut(Option<DVec2>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (p, q) = (&self.p[..], &self.q[..]);
        // The edge taken from a vertex, and the vertex reached.
        let step = |vertex: usize, count: usize, forwards: bool| {
            if forwards {
                (vertex, if vertex + 1 == count { 0 } else { vertex + 1 })
            } else {
                let before = vertex.checked_sub(1).unwrap_or(count - 1);
                (before, before)
            }
        };
        let mut first_visit = |edge: usize, j: usize| {
            let ((first, before), place) = (self.fans[j], p[edge].place);
            let wrap = if place < first { p.len() } else { 0 };
            let pair = before + place as usize + wrap - first as usize;
            let fresh = seen[pair / 64] >> (pair % 64) & 1 == 0;
            seen[pair / 64] |= 1 << (pair % 64);
            fresh
        };
        first_visit(edge, j);
        let mut i = if q[j].left { step(edge, p.len(), true).1 } else { edge };
        let (mut heading, mut came_along_p) = (p[edge].rank, true);
        loop {
            // Each ring is walked forwards where the other turns left. The heading then swings
            // one way or the other, and the edge that it reaches first is next.
            let (p_edge, next_i) = step(i, p.len(), q[j].left);
            let (q_edge, next_j) = step(j, q.len(), p[i].left);
            let swing = |rank: u32| rank.wrapping_sub(heading);
            let along_p =
                (swing(p[p_edge].rank) < swing(q[q_edge].rank)) == (p[i].left == q[j].left);
            // A reversed arc of a convex ring gives way to its chord. That raises the winding
            // number only inside a copy of the ring, which is in the sum anyway.
            let inside_reversed_arc = along_p == came_along_p
                && if along_p { self.solid[0] && !q[j].left } else { self.solid[1] && !p[i].left };
            let closes = along_p && !first_visit(p_edge, j);
            if !inside_reversed_arc || closes {
                visit(Some(p[i].point + q[j].point))?;
            }
            if closes {
                return Ok(());
            }
            (i, j, heading) =
                if along_p { (next_i, j, p[p_edge].rank) } else { (i, next_j, q[q_edge].rank) };
            came_along_p = along_p;
        }
    }
}
