//! A certified bound on the distance, both ways, between a chain of cubics and the trace.
//!
//! Each vertex is paired with a place on the chain, and the ends with the ends. The part between two
//! such places lies in its control points' hull, which must be near their edge. If the two vertices
//! are near their places as well, the whole edge is near that part.

use super::solve::{Solver, foot, locate};
use super::trace::{Trace, distance_squared};
use geom_core::DVec3;

/// Halvings of one part. Each closes the gap fourfold.
const MAX_DEPTH: u32 = 10;

/// A squared bound within this ratio of a distance that is reached is tight enough.
const TIGHT: f64 = 1.05;

/// A point of the trace that may be too far away, with its length along the trace and its parameter.
pub struct Miss(pub DVec3, pub f64, pub f64);

struct Bound {
    limit: f64,
    reached: f64,
    proved: f64,
}

impl Solver {
    /// The deviation from the trace between two vertices, if it is within the budget.
    pub fn prove(&self, trace: &Trace, [from, to]: [usize; 2]) -> Result<f64, Miss> {
        let limit = trace.budget * trace.budget;
        let mut bound = Bound { limit, reached: 1e-6 * limit, proved: 0.0 };
        let (mut before, mut next, end) = (0.0, 0, self.cubics.len() as f64);
        let mut worst = (limit, None);
        for at in from..=to {
            let (point, along) = (trace.points[at], trace.along[at]);
            next += self.samples[next..].iter().take_while(|sample| sample.along < along).count();
            let low =
                self.samples[..next].last().map_or((trace.along[from], 0.0), |s| (s.along, s.t));
            let high = self.samples.get(next).map_or((trace.along[to], end), |s| (s.along, s.t));
            let share = ((along - low.0) / (high.0 - low.0).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let (t, square) = match at {
                _ if at == from => (0.0, point.distance_squared(self.cubics[0].points[0])),
                _ if at == to => (end, point.distance_squared(self.knots[self.cubics.len()].point)),
                _ => foot(&self.cubics, point, low.1 + (high.1 - low.1) * share),
            };
            if square.is_nan() || square > worst.0 {
                worst = (square, Some(Miss(point, along, t)));
            }
            bound.reached = bound.reached.max(square);
            if at > from && worst.1.is_none() {
                let edge = [trace.points[at - 1], point];
                if let Some(t) = self.strays(edge, [t.min(before), t.max(before)], &mut bound) {
                    let (index, s) = locate(&self.cubics, t);
                    let (offset, across) = (self.cubics[index].point(s) - edge[0], point - edge[0]);
                    let share = (offset.dot(across) / across.length_squared()).clamp(0.0, 1.0);
                    let along = trace.along[at - 1] + share * across.length();
                    worst.1 = Some(Miss(edge[0] + across * share, along, t));
                }
            }
            before = t;
        }
        worst.1.map_or(Ok(bound.proved.max(bound.reached).sqrt()), Err)
    }

    /// A parameter in the range at which the chain may be too far from the edge.
    fn strays(&self, edge: [DVec3; 2], [start, end]: [f64; 2], bound: &mut Bound) -> Option<f64> {
        (locate(&self.cubics, start).0..=locate(&self.cubics, end).0).find_map(|index| {
            let range = [start, end].map(|t| (t - index as f64).clamp(0.0, 1.0));
            self.part_strays(index, edge, range, bound, 0).map(|s| index as f64 + s)
        })
    }

    fn part_strays(
        &self,
        index: usize,
        edge: [DVec3; 2],
        [start, end]: [f64; 2],
        bound: &mut Bound,
        depth: u32,
    ) -> Option<f64> {
        let (cubic, third) = (&self.cubics[index], (end - start) / 3.0);
        let (first, last) = (cubic.point(start), cubic.point(end));
        let handles =
            [first + cubic.derivative(start) * third, last - cubic.derivative(end) * third];
        let [a, b, c, d] = [first, last, handles[0], handles[1]].map(|p| distance_squared(p, edge));
        let (most, middle) = (a.max(b).max(c.max(d)), start.midpoint(end));
        bound.reached = bound.reached.max(a.max(b));
        if (a + b + c + d).is_nan() || a.max(b) > bound.limit {
            return Some(if a > b { start } else { end });
        }
        if most <= bound.limit && (most <= TIGHT * bound.reached || depth == MAX_DEPTH) {
            bound.proved = bound.proved.max(most);
            return None;
        }
        if depth == MAX_DEPTH {
            return Some(middle);
        }
        self.part_strays(index, edge, [start, middle], bound, depth + 1)
            .or_else(|| self.part_strays(index, edge, [middle, end], bound, depth + 1))
    }
}
