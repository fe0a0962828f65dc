//! Vertices beside the curve. One that is a tolerance outside a bend doubles the sagitta that its
//! chords may have, so a chord can be √2 times as long.
//!
//! The bound is still two-sided: a part within the tolerance of its chord, whose ends are within
//! the tolerance of the chord's ends, also has every point of the chord within the tolerance.

use crate::Error;
use crate::hull::Chord;
use crate::meter::{DeviationMeter, Stop, Trial, parts};
use crate::piece::{ChainParameter, Kind};
use crate::plane::larger;
use crate::search::{Band, Search};
use geom_core::{DVec3, Point};

/// A vertex's distance from the curve as a share of the budget. It is just below the band, where
/// its own distance cannot be taken for the bulge of a chord.
const OFFSET: f64 = 0.9997;

/// How much shorter a chord is that ends on the curve: 1 - (1 + √2) / (2√2).
const LANDING: f64 = 0.15;

/// Past an inflection a chord can be good although a shorter one is bad, so these multiples of
/// the step found are tried too.
const PROBES: [f64; 3] = [2.0, 1.5, 1.2];

/// How many steps ahead a change of the bend affects the choice of a side.
const FORESIGHT: f64 = 2.0;

/// A side whose chord is under this share of the longest would leave a sliver.
const SHORTEST_CHOICE: f64 = 0.4;

/// For plane polynomials, whose bulge is measured apart from the vertices' own distance. A load
/// runs from -1 to 1 there, so this gives away 0.1% of a chord's length.
const QUICK: Band = Band { low: 0.988, aim: 0.996, high: 1.0, narrowest: 0.01 };

/// For a chord that only helps to choose a side.
const ROUGH: Band = Band { low: 0.93, aim: 0.97, high: 1.0, narrowest: 0.05 };

/// Leaving the curve is sure to save a chord in a run that still has more than this many.
const SURELY_FEWER: usize = 6;

/// What the chords of one run share.
#[derive(Clone, Copy)]
struct Course {
    /// Whether the run is made of plane polynomials, with no limits on its chords.
    is_quick: bool,
    end: ChainParameter,
    band: Band,
    /// A vertex's distance from the curve.
    offset: f64,
}

/// A chord's start, with the curve's point that it stands for and the step to try first.
#[derive(Clone, Copy)]
struct Start {
    stop: Stop,
    behind: DVec3,
    guess: f64,
}

/// A step and its chord.
type Found = Option<(f64, Trial)>;

impl<P: Point> DeviationMeter<'_, P> {
    /// Keeps the vertices on the curve unless leaving it saves a chord.
    pub fn off_curve(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let start = self.out.len();
        if self.is_quick(first, last) {
            return self.off_curve_quickly(first, last);
        }
        match self.fewest(first, last) {
            Err(Error::TooLarge { .. }) => {
                self.out.truncate(start);
                return if self.weave(first, last, 1.0)? { Ok(()) } else { Err(self.too_many()) };
            }
            on_curve => on_curve?,
        }
        let on_curve = self.out.len() - start;
        if !self.weave_again(first, last, start, on_curve - 1, 1.0)? {
            return Ok(());
        }
        let (count, share) = (self.out.len() - start, self.last_chord_ratio() + LANDING);
        if count > 1 && share < 0.7 {
            for share in [share, 0.5 * (1.0 + share), 1.0] {
                let scale = ((count as f64 - 1.0 + share) / count as f64).powi(2);
                if self.weave_again(first, last, start, count, scale)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// One pass, in which only the last two chords share the slack.
    fn off_curve_quickly(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let start = self.out.len();
        if !self.weave(first, last, 1.0)? {
            self.out.truncate(start);
            return self.fewest(first, last);
        }
        let woven = self.out.len();
        if (2..=SURELY_FEWER).contains(&(woven - start)) {
            // The chords on the curve begin at a copy of the run's start.
            self.out.push(self.out[start - 1]);
            let full = std::mem::replace(&mut self.full, 2 * woven + 1 - start);
            let outcome = self.fewest(first, last);
            self.full = full;
            match outcome {
                Ok(()) => drop(self.out.drain(start..=woven)),
                Err(Error::TooLarge { .. }) => self.out.truncate(woven),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Replaces the run's vertices, which begin at `start`, if `most` chords or fewer will do.
    fn weave_again(
        &mut self,
        first: usize,
        last: usize,
        start: usize,
        most: usize,
        scale: f64,
    ) -> Result<bool, Error> {
        let old = self.out.len();
        let full = std::mem::replace(&mut self.full, old + most);
        let woven = self.weave(first, last, scale);
        self.full = full;
        if woven? {
            self.out.drain(start..old);
            return Ok(true);
        }
        self.out.truncate(old);
        Ok(false)
    }

    /// Lays chords using `scale` times the budget. False if the output fills up or a limit leaves
    /// no way on.
    fn weave(&mut self, first: usize, last: usize, scale: f64) -> Result<bool, Error> {
        let is_quick = self.is_quick(first, last);
        let course = Course {
            is_quick,
            end: ChainParameter { piece: last, t: 1.0 },
            band: if is_quick { QUICK } else { Band::between(Band::FINE.low * scale, scale) },
            offset: OFFSET * scale * self.chain.budget,
        };
        let stop = self.stop(ChainParameter { piece: first, t: 0.0 });
        let mut from = Start {
            stop,
            behind: stop.point,
            guess: self.curvature_step(stop.param, 2.0).min(1.0),
        };
        while self.out.len() < self.full {
            self.options.progress.check()?;
            let found = if self.out.len() + 1 == self.full {
                // The last chord may use the whole budget.
                let to = self.stop(course.end);
                Some((0.0, self.try_chord(from.stop, to, false))).filter(|(_, t)| t.load <= 1.0)
            } else if is_quick || self.out.len() + 2 == self.full {
                self.choose(&course, from).map(|found| self.ease(&course, from, found))
            } else {
                self.choose(&course, from)
            };
            let Some((step, trial)) = found else { return Ok(false) };
            let aside = trial.to.point.distance(self.stop(trial.to.param).point);
            self.emit(
                trial.to,
                trial.deviation.max(aside).max(from.stop.point.distance(from.behind)),
            );
            if trial.to.param == course.end {
                return Ok(true);
            }
            from = self.start_after(from, step, trial.to);
        }
        Ok(false)
    }

    /// Shortens the last chord but one if it would leave a sliver.
    fn ease(&mut self, course: &Course, from: Start, (step, trial): (f64, Trial)) -> (f64, Trial) {
        let end = self.stop(course.end);
        let left = trial.to.point.distance_squared(end.point);
        if trial.to.param != course.end
            && left < SHORTEST_CHOICE.powi(2) * trial.to.point.distance_squared(from.stop.point)
        {
            for (share, side) in
                [0.6, 0.75].into_iter().flat_map(|s| [(s, 0.0), (s, 1.0), (s, -1.0)])
            {
                let first = self.try_beside(course, from, side, share * step);
                let onward = Stop { param: first.to.param.leaving(), ..first.to };
                if first.load <= 1.0 && self.try_chord(onward, end, false).load <= 1.0 {
                    return (share * step, first);
                }
            }
        }
        (step, trial)
    }

    fn try_beside(&mut self, course: &Course, from: Start, side: f64, step: f64) -> Trial {
        let mut to = self.stop(from.stop.param.advance(step, course.end.piece));
        if to.param != course.end && side != 0.0 {
            to.point += self.normal(to.param, from.behind) * (side * course.offset);
        }
        let quick = course.is_quick.then(|| self.try_bulge(from.stop, to, side)).flatten();
        quick.unwrap_or_else(|| self.try_chord(from.stop, to, false))
    }

    /// A good chord's load is here how far the curve bulges to the vertex's side. That steers a search
    /// at every length, where the deviation would only show the vertex's own distance.
    #[inline(always)]
    fn try_bulge(&self, from: Stop, to: Stop, side: f64) -> Option<Trial> {
        let (chord, rounding) = (Chord::new(to.point - from.point), self.chain.rounding);
        let (mut left, mut right, mut is_inside) = (f64::MIN, f64::MIN, true);
        for (piece, range) in parts(self.chain, from.param, to.param) {
            let (offset, mut plane) = ((piece.start - from.point).truncate(), piece.plane);
            if piece.kind == Kind::Line {
                plane.linear = (piece.end - piece.start).truncate();
            }
            let (heights, inside) = match piece.kind {
                Kind::Cubic => plane.heights::<true>(offset, range, &chord, rounding),
                _ => plane.heights::<false>(offset, range, &chord, rounding),
            };
            for height in heights {
                (left, right) = (larger(height, left), larger(-height, right));
            }
            is_inside &= inside;
        }
        let scale = chord.inverse_square.sqrt();
        let deviation = larger(left, right) * scale;
        let load = deviation * self.inverse_budget;
        let bulge = if side > 0.0 { left } else { right } * scale * self.inverse_budget;
        let is_bad = load > 1.0;
        (self.chain.level && (is_inside || is_bad)).then_some(Trial {
            to,
            deviation,
            load: if is_bad || side == 0.0 { load } else { bulge },
        })
    }

    fn start_after(&mut self, from: Start, step: f64, to: Stop) -> Start {
        let param = to.param.leaving();
        let crossed = param.piece != from.stop.param.piece;
        let guess = if crossed { self.curvature_step(param, 2.0).min(step.max(1.0)) } else { step };
        Start { stop: Stop { param, ..to }, behind: self.stop(param).point, guess }
    }

    /// Along a steady bend the outside is best. Where the bend changes, the side that reaches
    /// farthest may be the wrong one to go on from, so each is judged by the chord after it.
    fn choose(&mut self, course: &Course, from: Start) -> Found {
        let ahead = |steps: f64| from.stop.param.advance(steps * from.guess, course.end.piece);
        let outside = self.outside(ahead(1.0), from.behind);
        if !self.bend_changes(from.stop.param, ahead(FORESIGHT))
            && let Some((step, trial)) = self.longest(course, from, outside, &[])
            && (trial.to.param == course.end || step > 0.7 * from.guess)
        {
            return Some((step, trial));
        }
        let (mut best, mut farthest) = (None, None);
        let mut choices = [None; 3];
        for (choice, side) in choices.iter_mut().zip([outside, -outside, 0.0]) {
            *choice = self.longest(course, from, side, &PROBES);
            if choice.is_some_and(|(_, trial)| trial.to.param == course.end) {
                return *choice;
            }
        }
        let (onward, sides, probes) = match course.is_quick {
            true => (Course { band: ROUGH, ..*course }, &[1.0, -1.0][..], &PROBES[1..2]),
            false => (*course, &[1.0, -1.0, 0.0][..], &PROBES[..]),
        };
        let length = |(_, trial): &(f64, Trial)| trial.to.point.distance(from.stop.point);
        let shortest = SHORTEST_CHOICE * choices.iter().flatten().map(length).fold(0.0, f64::max);
        for (step, trial) in choices.into_iter().flatten().filter(|c| length(c) >= shortest) {
            let next = self.start_after(from, step, trial.to);
            for &side in sides {
                let reached = self.longest(&onward, next, side, probes).map(|(_, t)| t.to.param);
                if reached == Some(course.end) {
                    return Some((step, trial));
                } else if reached > farthest {
                    (best, farthest) = (Some((step, trial)), reached);
                }
            }
        }
        best
    }

    /// The longest chord to a vertex on one side, 1 or -1, or with 0 on the curve.
    fn longest(&mut self, course: &Course, from: Start, side: f64, probes: &[f64]) -> Found {
        let (band, rest) = (course.band, from.stop.param.rest(course.end.piece));
        let mut measure = |step: f64| self.try_beside(course, from, side, step);
        let search = Search { band, rest, lift: band.high, known: (0.0, 0.0) };
        // Starting a little long shows the bulge, which is what the search steers by.
        let mut found =
            search.run(if course.is_quick { 1.0 } else { 1.02 } * from.guess, &mut measure);
        let reached = found.map_or(from.guess, |(step, _)| step);
        for step in probes.iter().map(|probe| (probe * reached).min(rest)).filter(|&s| s > reached)
        {
            let load = measure(step).load;
            if load <= band.high {
                found = Search { known: (step, load), ..search }.run(1.05 * step, &mut measure);
                break;
            }
        }
        found.filter(|(_, trial)| trial.to.param > from.stop.param)
    }

    /// Whether the curve bends the other way at `to`, or is straight at either param.
    fn bend_changes(&mut self, from: ChainParameter, to: ChainParameter) -> bool {
        let ([_, first, first_bend], [_, second, second_bend]) = (self.jet(from), self.jet(to));
        first.cross(first_bend).dot(second.cross(second_bend)) <= 0.0
    }

    /// The side that faces away from `behind`.
    fn outside(&mut self, param: ChainParameter, behind: DVec3) -> f64 {
        self.normal(param, behind).dot(self.jet(param)[0] - behind).signum()
    }

    /// The unit normal of side 1: in a level curve the left one, and in space the one that faces
    /// away from `behind`. It is zero where there is none.
    #[inline(always)]
    fn normal(&mut self, param: ChainParameter, behind: DVec3) -> DVec3 {
        let piece = &self.chain.pieces[param.piece];
        if let Kind::Quadratic | Kind::Cubic = piece.kind {
            return piece
                .plane
                .derivatives::<true>(param.t)
                .0
                .perp()
                .normalize_or_zero()
                .extend(0.0);
        }
        let [point, velocity, _] = self.jet(param);
        let normal = match self.chain.level {
            true => DVec3::Z.cross(velocity),
            false => velocity.cross(point - behind).cross(velocity),
        };
        normal.normalize_or_zero()
    }

    #[inline(always)]
    fn jet(&mut self, param: ChainParameter) -> [DVec3; 3] {
        let piece = &self.chain.pieces[param.piece];
        let [point, velocity, bend] =
            piece.jet(&self.chain.controls, param.t, &mut self.hull.controls);
        [piece.start + point, velocity, bend]
    }
}
