//! The fair spline: the least variation of curvature, with no jump of it at the points.
//!
//! The energy of a span is the integral of the squared derivative of its curvature, as in Moreton
//! and Séquin, "Functional Optimization for Fair Surface Design" (1992), times the cube of its length
//! over its chord's, or it would fall for ever as the span swells. Levenberg-Marquardt lowers the sum,
//! under a rising penalty on the jumps. A point's influence dies out within a few spans, so a long
//! curve is taken in overlapping windows, in linear time.

use super::Span;
use crate::cubic::Cubic;
use crate::normal_equations::NormalEquations;
use geom_core::DVec3;

/// The spans of a window, and how many of them the next window takes again.
const WINDOW: usize = 32;
const OVERLAP: usize = 8;

/// The intervals of a span over which its curvature is compared.
const INTERVALS: usize = 12;

/// The rising weight of a jump. What is left of one falls with the weight's square.
const PENALTIES: [f64; 6] = [3.0, 15.0, 100.0, 1e3, 1e4, 1e5];

/// After this many penalties, a jump of this share of the curvature will not close.
const TRIAL: (usize, f64) = (3, 0.02);

/// The weight of a jump that cannot be closed.
const RELEASED: f64 = 1.0;

/// The most steps under one penalty, and the gain of a step at which the energy has settled.
const STEPS: usize = 40;
const SETTLED: f64 = 1e-4;

/// A handle's range, in chords.
const HANDLE: [f64; 2] = [0.02, 1.5];

/// The step of the differences that stand in for derivatives.
const NUDGE: f64 = 1e-7;

/// A span's changes of curvature, and then the curvature at its start and at its end.
type Terms = [DVec3; INTERVALS + 2];

fn terms(span: &Span) -> Terms {
    let cubic = Cubic::from_derivatives(DVec3::ZERO, span.chord, span.derivatives());
    let place = |i: f64| i / INTERVALS as f64;
    let bends: [DVec3; INTERVALS + 1] = std::array::from_fn(|i| cubic.binormal(place(i as f64)));
    let steps: [f64; INTERVALS] =
        std::array::from_fn(|i| place(cubic.derivative(place(i as f64 + 0.5)).length()));
    let swelling = (steps.iter().sum::<f64>() / span.chord.length()).powi(3);
    std::array::from_fn(|i| match i.checked_sub(INTERVALS) {
        None => (bends[i + 1] - bends[i]) * (swelling / steps[i]).sqrt(),
        Some(side) => bends[side * INTERVALS],
    })
}

pub fn shape(spans: &mut [Span], is_level: bool) {
    let (count, is_round) = (spans.len(), spans[0].continues);
    let is_whole = count <= WINDOW + OVERLAP;
    let end = count + if is_round && !is_whole { OVERLAP } else { 0 };
    let (mut start, mut equations) = (0, NormalEquations::default());
    loop {
        let stop = if is_whole { end } else { end.min(start + WINDOW) };
        // The spans on either side stay as they are, and the window must meet them.
        let held = [start > 0, stop == end && end > count];
        let range = start - usize::from(held[0])..stop + usize::from(held[1]);
        let mut own: Vec<Span> = range.clone().map(|at| spans[at % count]).collect();
        own[0].continues &= is_whole;
        let last = own.len() - 1;
        for (at, inner, side) in [(held[0], 0, 1, 0), (held[1], last, last.max(1) - 1, 1)]
            .into_iter()
            .filter_map(|(is_held, at, inner, side)| is_held.then_some((at, inner, side)))
        {
            own[at].sides.iter_mut().for_each(|side| (side.turns, side.stretches) = (false, false));
            own[inner].sides[side].turns &= !own[at.max(inner)].continues;
        }
        let mut window = Window::new(own, is_level);
        window.settle(&mut equations);
        for (at, shaped) in range.zip(&window.spans) {
            for (side, new) in spans[at % count].sides.iter_mut().zip(shaped.sides) {
                (side.direction, side.length) = (new.direction, new.length);
            }
        }
        if stop == end {
            return;
        }
        start = stop - OVERLAP;
    }
}

/// Which unknowns shape one end of a span: its length, and the first of its turns.
type Unknowns = [Option<usize>; 2];

struct Window {
    spans: Vec<Span>,
    unknowns: Vec<[Unknowns; 2]>,
    count: usize,
    /// The ways in which a direction can turn.
    turns: usize,
    /// Whether the jump before each span is left open.
    released: Vec<bool>,
}

impl Window {
    fn new(mut spans: Vec<Span>, is_level: bool) -> Self {
        let (turns, last, mut count) = (if is_level { 1 } else { 2 }, spans.len() - 1, 0);
        let mut take = |wanted: bool, size: usize| {
            count += usize::from(wanted) * size;
            wanted.then(|| count - size)
        };
        let mut unknowns = Vec::<[Unknowns; 2]>::with_capacity(spans.len());
        for at in 0..=last {
            let [first, second] = spans[at].sides;
            let turn = if at > 0 && spans[at].continues && first.turns {
                spans[at].sides[0].direction = spans[at - 1].sides[1].direction;
                unknowns[at - 1][1][1]
            } else {
                take(first.turns, turns)
            };
            let lengths = [first, second].map(|side| take(side.stretches, 1));
            let wraps = at == last && at > 0 && spans[0].continues;
            let end = if wraps { unknowns[0][0][1] } else { take(second.turns, turns) };
            unknowns.push([[lengths[0], turn], [lengths[1], end]]);
        }
        for side in spans.iter_mut().flat_map(|span| &mut span.sides).filter(|side| side.stretches)
        {
            side.length = side.length.clamp(HANDLE[0], HANDLE[1]);
        }
        Self { released: vec![false; spans.len()], spans, unknowns, count, turns }
    }

    fn settle(&mut self, equations: &mut NormalEquations) {
        let start = self.spans.clone();
        loop {
            PENALTIES[..TRIAL.0].iter().for_each(|&penalty| self.descend(penalty, equations));
            let (all, count): (Vec<Terms>, _) =
                (self.spans.iter().map(terms).collect(), self.spans.len());
            let open = |at: usize| {
                let (before, _) = self.joint(at, 0.0).filter(|_| !self.released[at])?;
                let [a, b] = [all[before][INTERVALS + 1], all[at][INTERVALS]];
                let longer = self.spans[before].chord.length().max(self.spans[at].chord.length());
                Some(a.distance(b) / (a.length().max(b.length()) + longer.recip()))
            };
            let jumps: Vec<f64> = (0..count).map(|at| open(at).unwrap_or(0.0)).collect();
            // Of neighbours that both stay open, only the worse need be the cause.
            let is_cause = |&at: &usize| {
                jumps[at] > TRIAL.1
                    && [count - 1, 1].iter().all(|step| jumps[(at + step) % count] <= jumps[at])
            };
            let causes: Vec<usize> = (0..count).filter(is_cause).collect();
            if causes.is_empty() {
                break;
            }
            causes.into_iter().for_each(|at| self.released[at] = true);
            self.spans.copy_from_slice(&start);
        }
        PENALTIES[TRIAL.0..].iter().for_each(|&penalty| self.descend(penalty, equations));
    }

    /// The span before a smooth joint, and the weight of the jump there.
    fn joint(&self, at: usize, penalty: f64) -> Option<(usize, f64)> {
        let before = (at + self.spans.len() - 1) % self.spans.len();
        let length = self.spans[before].chord.length().min(self.spans[at].chord.length());
        let weight = if self.released[at] { RELEASED } else { penalty };
        self.spans[at].continues.then(|| (before, weight / length.sqrt()))
    }

    fn energy(&self, all: &[Terms], penalty: f64) -> f64 {
        let of_span = |(at, own): (usize, &Terms)| {
            let jump = self
                .joint(at, penalty)
                .map(|(before, weight)| (own[INTERVALS] - all[before][INTERVALS + 1]) * weight);
            own[..INTERVALS].iter().copied().chain(jump).map(DVec3::length_squared).sum::<f64>()
        };
        all.iter().enumerate().map(of_span).sum()
    }

    /// A span with each of its unknowns changed.
    fn moved(&self, at: usize, change: impl Fn(usize) -> f64) -> Span {
        let mut span = self.spans[at];
        for (side, [length, turn]) in span.sides.iter_mut().zip(self.unknowns[at]) {
            if let Some(length) = length {
                side.length *= change(length).exp();
            }
            if let Some(turn) = turn {
                let aside = if self.turns == 1 {
                    DVec3::Z.cross(side.direction) * change(turn)
                } else {
                    let (first, second) = side.direction.any_orthonormal_pair();
                    first * change(turn) + second * change(turn + 1)
                };
                side.direction = (side.direction + aside).normalize();
            }
        }
        span
    }

    fn descend(&mut self, penalty: f64, equations: &mut NormalEquations) {
        let mut all: Vec<Terms> = self.spans.iter().map(terms).collect();
        let mut energy = self.energy(&all, penalty);
        // The penalty swells the diagonal, and must not damp the moves that leave the jumps alone.
        let mut damping = 0.01 / (penalty * penalty);
        for _ in 0..STEPS {
            self.linearize(&all, penalty, equations);
            let before = energy;
            while energy == before && damping < 1e3 {
                let mut solved = equations.clone();
                solved.solve(damping);
                let scale =
                    (0.5 / solved.right.iter().fold(0.0, |most, x| x.abs().max(most))).min(1.0);
                let moved = |at: usize| {
                    let mut span = self.moved(at, |unknown| scale * solved.right[unknown]);
                    let free = span.sides.iter_mut().filter(|side| side.stretches);
                    free.for_each(|side| side.length = side.length.clamp(HANDLE[0], HANDLE[1]));
                    span
                };
                let spans: Vec<Span> = (0..self.spans.len()).map(moved).collect();
                let fresh: Vec<Terms> = spans.iter().map(terms).collect();
                let found = self.energy(&fresh, penalty);
                if found < energy {
                    (self.spans, all, energy, damping) = (spans, fresh, found, 0.2 * damping);
                } else {
                    damping = (8.0 * damping).max(1e-15);
                }
            }
            if energy.is_nan() || energy >= (1.0 - SETTLED) * before {
                return;
            }
        }
    }

    fn linearize(&self, all: &[Terms], penalty: f64, equations: &mut NormalEquations) {
        let slopes = |at: usize| -> Vec<(usize, Terms)> {
            let of_side = |[length, turn]: Unknowns| {
                length.into_iter().chain(turn.into_iter().flat_map(|turn| turn..turn + self.turns))
            };
            let slope = |unknown: usize| {
                let nudged =
                    terms(&self.moved(at, |other| if other == unknown { NUDGE } else { 0.0 }));
                (unknown, std::array::from_fn(|i| (nudged[i] - all[at][i]) / NUDGE))
            };
            self.unknowns[at].into_iter().flat_map(of_side).map(slope).collect()
        };
        let slopes: Vec<_> = (0..self.spans.len()).map(slopes).collect();
        let dot = |a: &Terms, b: &Terms| {
            a.iter().zip(&b[..INTERVALS]).map(|(a, b)| a.dot(*b)).sum::<f64>()
        };
        equations.reset(self.count);
        for (at, own) in slopes.iter().enumerate() {
            for (i, (row, slope)) in own.iter().enumerate() {
                equations.right[*row] -= dot(slope, &all[at]);
                own[..=i]
                    .iter()
                    .for_each(|(column, other)| equations.add(*row, *column, dot(slope, other)));
            }
            let Some((before, weight)) = self.joint(at, penalty) else { continue };
            let jump = (all[at][INTERVALS] - all[before][INTERVALS + 1]) * weight;
            let leaving = own.iter().map(|(row, slope)| (*row, slope[INTERVALS] * weight));
            let arriving =
                slopes[before].iter().map(|(row, slope)| (*row, slope[INTERVALS + 1] * -weight));
            let both = leaving.chain(arriving);
            for (row, slope) in both.clone() {
                equations.right[row] -= slope.dot(jump);
                let lower = both.clone().filter(|&(column, _)| column <= row);
                lower.for_each(|(column, other)| equations.add(row, column, slope.dot(other)));
            }
        }
        // A handle that presses against the end of its range stays there.
        for (span, unknowns) in self.spans.iter().zip(&self.unknowns) {
            for (side, row) in
                span.sides.iter().zip(unknowns).filter_map(|(side, u)| Some((side, u[0]?)))
            {
                if side.length == HANDLE[usize::from(equations.right[row] > 0.0)] {
                    equations.add(row, row, f64::INFINITY);
                }
            }
        }
    }
}
