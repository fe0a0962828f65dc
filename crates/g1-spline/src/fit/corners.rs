//! Which vertices are corners. Turns are measured over arms that are longer than the tolerance and
//! the noise, and the sharpest are settled first.

use super::trace::Trace;
use crate::Tangent;
use geom_core::DVec3;
use std::f64::consts::PI;

/// A larger turn is always a corner.
const SHARP: f64 = PI / 4.0;

/// A smaller turn is one only between edges so long that no curve could keep near both.
const GENTLE: f64 = 1.5 * PI / 180.0;

/// How far a corner's turn lies beyond those of its neighbours, as a share of the larger.
const STANDS_OUT: f64 = 0.6;

/// The least arm, in budgets and in standard deviations of the noise.
const ARM: [f64; 2] = [2.0, 30.0];

/// The noise turns an arm by its deviation over its length. This many times that is no accident.
const SIGNIFICANT: f64 = 10.0;

/// The turn at a vertex.
#[derive(Clone, Copy, Default)]
struct Turn {
    /// The axis times the angle.
    rotation: DVec3,
    lengths: [f64; 2],
}

impl Turn {
    fn of([before, at, after]: [DVec3; 3]) -> Self {
        let (arriving, leaving) = (at - before, after - at);
        let axis = arriving.cross(leaving);
        let rotation = axis.normalize_or(DVec3::Z) * axis.length().atan2(arriving.dot(leaving));
        Self { rotation, lengths: [arriving.length(), leaving.length()] }
    }
}

impl Trace {
    /// The steps to a vertex an arm's length away, or to an end that is half as far.
    fn arm(&self, at: usize, sign: isize) -> Option<isize> {
        let least = (ARM[0] * self.budget).max(ARM[1] * self.noise);
        let (mut steps, mut reached) = (1, None);
        while let Some(other) = self.step(at, sign * steps) {
            let distance = self.points[other].distance(self.points[at]);
            reached = (distance >= 0.5 * least).then_some(sign * steps);
            if distance >= least {
                break;
            }
            steps += 1 + steps / 4;
        }
        reached
    }

    /// The vertex at the end of an arm.
    fn reach(&self, at: usize, sign: isize) -> Option<usize> {
        self.step(at, self.arm(at, sign)?)
    }

    /// Arms that outreach the noise also turn far on a round bend, which a parabola fits better than a V.
    fn is_pointed(&self, at: usize) -> bool {
        let widths = [-1, 1].map(|sign| self.arm(at, sign).map_or(0, isize::unsigned_abs));
        let missed = |shape: fn(f64) -> f64| self.regress(at, widths, shape).map(|fit| fit.missed);
        self.noise == 0.0 || widths[0] + widths[1] < 4 || missed(f64::abs) <= missed(|x| x * x)
    }

    fn stands_out(&self, at: usize, turn: Turn) -> bool {
        let neighbour = |sign: isize| {
            let other =
                self.reach(at, sign).filter(|&other| self.tangents[other] != Tangent::Corner)?;
            let mut three = [self.reach(other, sign)?, other, at].map(|i| self.points[i]);
            if sign > 0 {
                three.reverse();
            }
            Some(Turn::of(three))
        };
        let neighbours = [-1, 1].map(|sign| neighbour(sign).unwrap_or_default());
        // Points that are farther apart turn more on the same curve.
        let span = |turn: Turn| turn.lengths[0] + turn.lengths[1];
        let scale = (span(turn) / span(neighbours[0]).max(span(neighbours[1]))).clamp(1.0, 2.0);
        let [before, after] = neighbours.map(|turn| turn.rotation * scale);
        let beyond = turn.rotation.distance(before.midpoint(after)) - 0.5 * before.distance(after);
        let shorter = turn.lengths[0].min(turn.lengths[1]);
        let usual = STANDS_OUT * before.length().max(after.length());
        beyond > usual + GENTLE + SIGNIFICANT * self.noise / shorter
    }
}

pub fn mark(trace: &mut Trace, corner_angle: Option<f64>) {
    // No round curve through the vertex could keep near both its edges.
    let is_coarse = |at: usize, turn: Turn, trace: &Trace| {
        turn.rotation.length() * turn.lengths[0].min(turn.lengths[1]) / 8.0 > trace.budget
            && [-1, 1].into_iter().all(|sign| trace.arm(at, sign) == Some(sign))
    };
    let candidate = |at: usize| {
        let turn =
            Turn::of([trace.reach(at, -1)?, at, trace.reach(at, 1)?].map(|i| trace.points[i]));
        let least = GENTLE + SIGNIFICANT * trace.noise / turn.lengths[0].min(turn.lengths[1]);
        let may_be = turn.rotation.length() > corner_angle.unwrap_or(least)
            || (corner_angle.is_none() && is_coarse(at, turn, trace));
        (may_be && trace.tangents[at] == Tangent::Free).then_some((at, turn))
    };
    let mut candidates: Vec<_> = (0..trace.points.len()).filter_map(candidate).collect();
    candidates
        .sort_by(|a, b| b.1.rotation.length_squared().total_cmp(&a.1.rotation.length_squared()));
    for (at, turn) in candidates {
        let is_sharp = || turn.rotation.length() > SHARP || trace.stands_out(at, turn);
        let is_corner = corner_angle.is_some()
            || is_coarse(at, turn, trace)
            || (is_sharp() && trace.is_pointed(at));
        // An arm that passes a sharper corner shows only that one's turn.
        let is_shadowed = [-1, 1].into_iter().any(|sign| {
            let passed = (1..trace.arm(at, sign).map_or(0, isize::abs)).map(|steps| sign * steps);
            let mut passed = passed.filter_map(|steps| trace.step(at, steps));
            is_corner && passed.any(|other| trace.tangents[other] == Tangent::Corner)
        });
        if is_corner && !is_shadowed {
            trace.tangents[at] = Tangent::Corner;
        }
    }
}
