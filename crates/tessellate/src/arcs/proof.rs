//! A certified bound on the distance, both ways, between a part of a curve and an arc.
//!
//! The part must lie in a ring about the arc's circle, and between the radii to the arc's ends. It
//! then passes every radius in between, so the arc is also within the ring's width of it.

use super::circle::Arc;
use super::march::ArcLayer;
use crate::hull::{Chord, Effort};
use crate::meter::parts;
use crate::piece::{ChainParameter, Kind, Piece};
use crate::plane::{larger, smaller};
use geom_core::bezier::{self, project};
use geom_core::glam::DVec4;
use geom_core::{DVec2, DVec3};

/// The bound is tightened until it is within this ratio of a value that is reached.
const TIGHT: f64 = 1.04;

/// Halvings of one piece. Each closes the gap fourfold, so more would only meet the rounding.
const MAX_DEPTH: u32 = 16;

/// An arc's ends must be this many times the slack apart, or its wedge would reach past the centre.
const LEAST_CHORD: f64 = 8.0;

/// The greatest power over several pieces.
struct Bound {
    limit: f64,
    /// What the greatest is thought to be; a bound near it is close enough.
    reached: f64,
    proved: f64,
}

impl ArcLayer<'_> {
    /// The deviation between `arc` and the part from `from` to `to`, if it is within the budget.
    /// `expected` is the greatest power, as far as it is known.
    pub fn prove(
        &mut self,
        arc: &Arc,
        from: ChainParameter,
        to: ChainParameter,
        expected: f64,
    ) -> Option<f64> {
        let limit = arc.power_within(self.budget);
        let is_long = arc.chord.length_squared() > (LEAST_CHORD * self.slack).powi(2);
        if !(is_long && self.allows(arc)) {
            return None;
        }
        let mut bound = Bound { limit, reached: larger(expected, 1e-3 * limit), proved: 0.0 };
        let (first, last) = ((DVec2::ZERO, arc.directions[0]), (arc.chord, arc.directions[1]));
        let holds = if arc.bulge.abs() <= 1.0 {
            self.is_inside(arc, [from, to], [first, last], &mut bound)
        } else {
            // Two half planes bound at most half a turn, so a larger arc is taken in two parts.
            let cut = self.crossing([from, to], arc.start + arc.chord * 0.5, arc.chord);
            let point = self.meter.stop(cut).point.truncate() - arc.start;
            let middle = (point, arc.direction_at(point));
            self.is_inside(arc, [from, cut], [first, middle], &mut bound)
                && self.is_inside(arc, [cut, to], [middle, last], &mut bound)
        };
        holds.then(|| arc.distance_at(bound.proved) + 2.0 * self.slack)
    }

    /// A place at which the part passes from behind `point` to ahead of it, seen along `direction`.
    pub fn crossing(
        &mut self,
        [from, to]: [ChainParameter; 2],
        point: DVec2,
        direction: DVec2,
    ) -> ChainParameter {
        let (direction, close) = (direction.normalize_or_zero(), 0.25 * self.slack);
        let place = |step: f64| from.advance(step, to.piece);
        let mut ahead =
            |step| (self.meter.stop(place(step)).point.truncate() - point).dot(direction);
        let mut ends = [0.0, from.steps_to(to)].map(|step| (step, ahead(step)));
        let mut step = 0.0;
        for round in 0..100 {
            let [(low, behind), (high, beyond)] = ends;
            let share = if round % 3 == 2 { 0.5 } else { behind / (behind - beyond) };
            step = low + (high - low) * smaller(larger(share, 0.0), 1.0);
            let found = ahead(step);
            if found.abs() <= close {
                break;
            }
            ends[usize::from(found > 0.0)] = (step, found);
        }
        if place(step) < to { place(step) } else { to }
    }

    /// Whether the part is in the ring, and between two gates: a point and the direction through it.
    fn is_inside(
        &mut self,
        arc: &Arc,
        [from, to]: [ChainParameter; 2],
        [entry, exit]: [(DVec2, DVec2); 2],
        bound: &mut Bound,
    ) -> bool {
        let slack = self.slack;
        let between = |point: DVec2| {
            (point - entry.0).dot(entry.1) >= -slack && (point - exit.0).dot(exit.1) <= slack
        };
        parts(self.meter.chain, from, to).all(|(piece, range)| {
            if let Kind::General { .. } = piece.kind {
                let controls = &mut self.meter.hull.controls;
                piece.load(&self.meter.chain.controls, arc.start.extend(piece.start.z), controls);
                bezier::restrict(controls, range[0], range[1]);
                return controls.iter().all(|&control| between(project(control).truncate()))
                    && self.is_in_ring(arc, bound);
            }
            let points = cubic_controls(piece, range, arc.start);
            points.iter().all(|&point| between(point)) && bound.holds(powers(arc, points), 0)
        })
    }

    /// For the rational piece in the hull. Its power is a rational function of twice its degree.
    fn is_in_ring(&mut self, arc: &Arc, bound: &mut Bound) -> bool {
        let controls = &mut self.meter.hull.controls;
        let count = controls.len();
        for (control, factor) in controls.iter_mut().zip(binomials(count - 1)) {
            *control *= factor;
        }
        for (sum, factor) in binomials(2 * count - 2).enumerate() {
            let term = |i: usize| {
                let (a, b) = (controls[i], controls[sum - i]);
                let across = arc.directions[0].perp_dot(DVec2::new(a.x, a.y));
                let power = 0.5 * arc.curvature * (a.x * b.x + a.y * b.y) - across * b.w;
                DVec4::new(power, 0.0, 0.0, a.w * b.w)
            };
            let total: DVec4 = (sum.saturating_sub(count - 1)..count.min(sum + 1)).map(term).sum();
            controls.push(total / factor);
        }
        controls.drain(..count);
        let effort = Effort {
            ratio: 1.004,
            negligible: smaller(bound.reached, bound.limit).powi(2),
            hopeless: bound.limit.powi(2),
            halvings: 400,
        };
        let found = self.meter.hull.farthest(&Chord::new(DVec3::ZERO), &effort).bound.sqrt();
        bound.proved = bound.proved.max(found);
        found <= bound.limit
    }
}

impl Bound {
    /// Whether the polynomial with these Bernstein coefficients stays within the limit.
    fn holds(&mut self, mut terms: [f64; 7], depth: u32) -> bool {
        let most = terms.iter().fold(0.0, |most, term| larger(term.abs(), most));
        if most <= smaller(TIGHT * self.reached, self.limit) {
            self.proved = larger(most, self.proved);
            return true;
        }
        let mut first = [0.0; 7];
        for (level, kept) in first.iter_mut().enumerate() {
            *kept = terms[0];
            for i in 0..6 - level {
                terms[i] = 0.5 * (terms[i] + terms[i + 1]);
            }
        }
        self.reached = larger(terms[0].abs(), self.reached);
        terms[0].abs() <= self.limit
            && depth < MAX_DEPTH
            && self.holds(first, depth + 1)
            && self.holds(terms, depth + 1)
    }
}

fn binomials(degree: usize) -> impl Iterator<Item = f64> {
    (0..=degree).scan(1.0, move |next, i| {
        Some(std::mem::replace(next, *next * (degree - i) as f64 / (i + 1) as f64))
    })
}

/// A part of a line, quadratic or cubic as a cubic, relative to `origin`.
fn cubic_controls(piece: &Piece, [start, end]: [f64; 2], origin: DVec2) -> [DVec2; 4] {
    let mut plane = piece.plane;
    if piece.kind == Kind::Line {
        plane.linear = (piece.end - piece.start).truncate();
    }
    let [first, last] =
        [start, end].map(|t| piece.start.truncate() - origin + plane.point::<true>(t));
    let handle = |t: f64| plane.derivatives::<true>(t).0 * ((end - start) * (1.0 / 3.0));
    [first, first + handle(start), last - handle(end), last]
}

/// The Bernstein coefficients of a cubic's power.
fn powers(arc: &Arc, points: [DVec2; 4]) -> [f64; 7] {
    let across = points.map(|point| arc.directions[0].perp_dot(point));
    let pair = |i: usize, j: usize| {
        0.5 * (arc.curvature * points[i].dot(points[j]) - across[i] - across[j])
    };
    [
        arc.power(points[0]),
        pair(0, 1),
        0.4 * pair(0, 2) + 0.6 * pair(1, 1),
        0.1 * pair(0, 3) + 0.9 * pair(1, 2),
        0.4 * pair(1, 3) + 0.6 * pair(2, 2),
        pair(2, 3),
        arc.power(points[3]),
    ]
}
