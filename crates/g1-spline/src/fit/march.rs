//! The longest cubic first, between the points that must be knots; then, a few at a time, one fewer.

use super::proof::Miss;
use super::solve::{Knot, Solver};
use super::trace::{MOST_SHIFT, Trace};
use crate::{Error, Tangent};
use geom_core::{DVec3, Progress};

/// The most cubics that are moved together to save one.
const GROUP: usize = 6;

/// Points that the samples missed are added this many times before a chain is given up.
const RETRIES: usize = 6;

/// The search for the longest cubic ends within this share of its vertices.
const PRECISION: usize = 50;

/// A cubic has up to three shapes that fit: with even handles, and with either one long. These are
/// the handles' lengths from which each is sought, as multiples of a circle's.
const STARTS: [[f64; 2]; 3] = [[1.0, 1.0], [0.4, 1.6], [1.6, 0.4]];

/// The other shapes are tried if the first misses by less than this many budgets.
const NEAR_MISS: f64 = 2.5;

/// One cubic or line of the result.
#[derive(Clone, Copy)]
pub struct Span {
    pub ends: [DVec3; 2],
    /// A third of the derivatives at the ends.
    pub handles: [DVec3; 2],
    pub deviation: f64,
}

struct Marcher<'a> {
    trace: &'a Trace,
    solver: Solver,
}

pub fn lay(trace: &Trace, progress: &Progress) -> Result<Vec<Span>, Error> {
    let (mut marcher, last) =
        (Marcher { trace, solver: Solver::default() }, trace.points.len() - 1);
    let is_fixed = |&at: &usize| {
        at == last
            || trace.tangents[at] != Tangent::Free
            || trace.is_long(at)
            || trace.is_long(at - 1)
    };
    let (mut spans, mut start) = (Vec::new(), 0);
    for end in (1..=last).filter(is_fixed) {
        let (mut vertices, mut laid, mut guess) = (vec![start], Vec::new(), 32);
        while let Some(&from) = vertices.last().filter(|&&from| from < end) {
            progress.check()?;
            let (to, span) = marcher.longest(from, end, guess, from == start);
            vertices.push(to);
            laid.push(span);
            guess = to - from;
        }
        // The last cubic has the most to spare, so the groups are counted from the end.
        let at = spans.len();
        for (number, group) in laid.rchunks(GROUP).enumerate() {
            progress.check()?;
            let ends = &vertices[..vertices.len() - number * GROUP];
            let fewer = marcher.one_fewer(&ends[ends.len() - group.len() - 1..]);
            spans.extend(fewer.as_deref().unwrap_or(group).iter().rev());
        }
        spans[at..].reverse();
        start = end;
    }
    Ok(spans)
}

impl Marcher<'_> {
    fn longest(&mut self, from: usize, end: usize, guess: usize, is_first: bool) -> (usize, Span) {
        let (mut good, mut bad) = (None::<(usize, Span)>, end + 1);
        // A corner leaves the direction free, so the whole may fit although a part does not.
        if is_first || end - from <= 3 * guess {
            match self.cubic(from, end) {
                Ok(span) => return (end, span),
                Err(_) => bad = end,
            }
        }
        let mut to = (from + guess).min(bad - 1);
        while to > from {
            let next = match self.cubic(from, to) {
                Ok(span) => {
                    good = Some((to, span));
                    (to + (to - from).div_ceil(2)).min(if bad > end {
                        end
                    } else {
                        to.midpoint(bad)
                    })
                }
                Err(miss) => {
                    bad = to;
                    // The miss grows with about the fourth power of the length.
                    let likely = from + ((to - from) as f64 / miss.max(1.0).powf(0.25)) as usize;
                    let reached = good.map_or(from, |(reached, _)| reached);
                    let quarter = (to - reached).div_ceil(4);
                    likely.min(to - quarter).max(reached + quarter)
                }
            };
            let reached = good.map_or(from, |(reached, _)| reached);
            if reached == end || (bad <= end && bad - reached <= 1 + (reached - from) / PRECISION) {
                break;
            }
            to = next.clamp(reached + 1, bad - 1);
        }
        good.unwrap_or_else(|| (from + 1, self.edge(from)))
    }

    /// One edge with handles so short that it holds whatever their directions.
    fn edge(&self, from: usize) -> Span {
        let (trace, anchors) = (self.trace, [from, from + 1].map(|at| self.trace.anchor(at)));
        let (ends, chord) = (anchors.map(|anchor| anchor.0), anchors[1].0 - anchors[0].0);
        let length = (chord.length() / 3.0).min((0.99 - MOST_SHIFT) * trace.budget);
        let handles = anchors.map(|anchor| anchor.1.unwrap_or(chord.normalize_or_zero()) * length);
        let shifts = [0, 1].map(|side| ends[side].distance(trace.points[from + side]));
        Span { ends, handles, deviation: shifts[0].max(shifts[1]) + length }
    }

    /// A knot at a vertex, between others at these vertices.
    fn knot(&self, [before, at, after]: [usize; 3]) -> Knot {
        let Trace { points, along, .. } = self.trace;
        let (point, direction) = self.trace.anchor(at);
        let near = [at - (at - before).div_ceil(10), at + (after - at).div_ceil(10)];
        Knot {
            point,
            direction: direction
                .unwrap_or((points[near[1]] - points[near[0]]).normalize_or(DVec3::X)),
            lengths: [along[at] - along[before], along[after] - along[at]]
                .map(|length| 0.345 * length),
            along: along[at],
            turns: direction.is_none() || (before < at && at < after),
        }
    }

    fn place_knots(&mut self, vertices: &[usize]) {
        self.solver.knots.clear();
        for at in 0..vertices.len() {
            let knot = self
                .knot([at.max(1) - 1, at, (at + 1).min(vertices.len() - 1)].map(|i| vertices[i]));
            self.solver.knots.push(knot);
        }
    }

    /// The line or cubic between two vertices, or by how many budgets it misses.
    fn cubic(&mut self, from: usize, to: usize) -> Result<Span, f64> {
        self.place_knots(&[from, to]);
        let knots = [self.solver.knots[0], self.solver.knots[1]];
        if let Some(line) = self.line(knots, [from, to]) {
            return Ok(line);
        }
        let mut least = f64::INFINITY;
        for start in STARTS {
            self.solver.knots.copy_from_slice(&knots);
            self.solver.knots[0].lengths[1] *= start[0];
            self.solver.knots[1].lengths[0] *= start[1];
            match self.settle([from, to]) {
                Ok(deviation) => return Ok(self.span(0, deviation)),
                Err(miss) => least = least.min(miss),
            }
            if least > NEAR_MISS {
                break;
            }
        }
        Err(least)
    }

    fn line(&mut self, knots: [Knot; 2], [from, to]: [usize; 2]) -> Option<Span> {
        let (ends, chord) = (knots.map(|knot| knot.point), knots[1].point - knots[0].point);
        let (direction, length) = (chord.try_normalize()?, chord.length());
        let is_near = |&point: &DVec3| {
            super::trace::distance_squared(point, ends) <= self.trace.budget.powi(2)
        };
        if !(knots.iter().all(|knot| knot.turns || knot.direction.distance(direction) < 1e-12)
            && length > self.trace.rounding
            && self.trace.points[from..=to].iter().all(is_near))
        {
            return None;
        }
        let straight = |knot: Knot| Knot { direction, lengths: [length / 3.0; 2], ..knot };
        self.solver.knots.copy_from_slice(&knots.map(straight));
        self.solver.build_cubics();
        self.solver.samples.clear();
        let deviation = self.solver.prove(self.trace, [from, to]).ok()?;
        Some(Span { ends, handles: [chord / 3.0; 2], deviation })
    }

    /// Moves the solver's knots until the chain is proved to hold, and gives its deviation.
    fn settle(&mut self, range: [usize; 2]) -> Result<f64, f64> {
        self.solver.sample(self.trace, range);
        for _ in 0..=RETRIES {
            self.solver.converge(self.trace)?;
            // A spline has no segment from a point to itself.
            let are_one =
                |ends: &[Knot]| ends[0].point.distance(ends[1].point) <= 8.0 * self.trace.rounding;
            if self.solver.knots.windows(2).any(are_one) {
                break;
            }
            match self.solver.prove(self.trace, range) {
                Ok(deviation) => return Ok(deviation),
                Err(Miss(point, along, t)) => self.solver.add_sample(point, along, t),
            }
        }
        Err(1.0)
    }

    fn span(&self, index: usize, deviation: f64) -> Span {
        let knots = [self.solver.knots[index], self.solver.knots[index + 1]];
        let handles = [0, 1].map(|side| knots[side].direction * knots[side].lengths[1 - side]);
        Span { ends: knots.map(|knot| knot.point), handles, deviation }
    }

    /// One cubic fewer than lie between these vertices, with the inner knots free to move and turn.
    fn one_fewer(&mut self, vertices: &[usize]) -> Option<Vec<Span>> {
        let count = vertices.len().checked_sub(2).filter(|&count| count >= 2)?;
        // Each new cubic takes an equal share of the old ones, of which the last is not full.
        let sizes = [count - 1, count].map(|i| (vertices[i + 1] - vertices[i]) as f64);
        let total = count as f64 + (sizes[1] / sizes[0]).min(1.0);
        let place = |i: usize| {
            let share = i as f64 * (total / count as f64 - 1.0);
            vertices[i] + (share * (vertices[i + 1] - vertices[i]) as f64) as usize
        };
        let mut spread: Vec<usize> = (0..count).map(place).collect();
        spread.push(vertices[count + 1]);
        self.place_knots(&spread);
        let deviation = self.settle([spread[0], spread[count]]).ok()?;
        Some((0..count).map(|index| self.span(index, deviation)).collect())
    }
}
