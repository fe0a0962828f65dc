//! Vertices beside the curve. One that is a tolerance outside a bend doubles the sagitta that its
//! chords may have, so a chord can be √2 times as long.
//!
//! The bound is still two-sided: a part within the tolerance of its chord, whose ends are within
//! the tolerance of the chord's ends, also has every point of the chord within the tolerance.

use crate::Error;
use crate::meter::{DeviationMeter, Stop, Trial};
use crate::piece::ChainParameter;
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

/// What the chords of one run share.
struct Course {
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
        let course = Course {
            end: ChainParameter { piece: last, t: 1.0 },
            band: Band::between(Band::FINE.low * scale, scale),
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
            } else if self.out.len() + 2 == self.full {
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
        let left = trial.to.point.distance(end.point);
        if trial.to.param != course.end
            && left < SHORTEST_CHOICE * trial.to.point.distance(from.stop.point)
        {
            for (share, side) in
                [0.6, 0.75].into_iter().flat_map(|s| [(s, 0.0), (s, 1.0), (s, -1.0)])
            {
                let first = self.try_beside(course, from, side, share * step);
                let onward = Stop { param: first.to.param.leaving(), ..first.to };
                if first.load.max(self.try_chord(onward, end, false).load) <= 1.0 {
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
        self.try_chord(from.stop, to, false)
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
        let choices =
            [outside, -outside, 0.0].map(|side| self.longest(course, from, side, &PROBES));
        let length = |(_, trial): &(f64, Trial)| trial.to.point.distance(from.stop.point);
        let shortest = SHORTEST_CHOICE * choices.iter().flatten().map(length).fold(0.0, f64::max);
        for (step, trial) in choices.into_iter().flatten().filter(|c| length(c) >= shortest) {
            if trial.to.param == course.end {
                return Some((step, trial));
            }
            let next = self.start_after(from, step, trial.to);
            for side in [1.0, -1.0, 0.0] {
                let reached = self.longest(course, next, side, &PROBES).map(|(_, t)| t.to.param);
                if reached > farthest {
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
        let mut found = search.run(1.02 * from.guess, &mut measure);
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
        let [first, second] = [from, to].map(|param| self.jet(param)).map(|[_, v, a]| v.cross(a));
        first.dot(second) <= 0.0
    }

    /// The side that faces away from `behind`.
    fn outside(&mut self, param: ChainParameter, behind: DVec3) -> f64 {
        self.normal(param, behind).dot(self.jet(param)[0] - behind).signum()
    }

    /// The unit normal of side 1: in a level curve the left one, and in space the one that faces
    /// away from `behind`. It is zero where there is none.
    fn normal(&mut self, param: ChainParameter, behind: DVec3) -> DVec3 {
        let [point, velocity, _] = self.jet(param);
        let normal = match self.chain.level {
            true => DVec3::Z.cross(velocity),
            false => velocity.cross(point - behind).cross(velocity),
        };
        normal.normalize_or_zero()
    }

    fn jet(&mut self, param: ChainParameter) -> [DVec3; 3] {
        let piece = &self.chain.pieces[param.piece];
        let [point, velocity, bend] =
            piece.jet(&self.chain.controls, param.t, &mut self.hull.controls);
        [piece.start + point, velocity, bend]
    }
}
