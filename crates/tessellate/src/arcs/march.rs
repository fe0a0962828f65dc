//! The longest line or arc first, from corner to corner.

use super::circle::Arc;
use super::guess::Samples;
use super::joints::{LEAST_OPENING, Link};
use super::{ArcOptions, ArcReport};
use crate::Error;
use crate::meter::{DeviationMeter, Stop, Trial};
use crate::piece::{ChainParameter, Kind};
use crate::search::{Band, Search};
use geom_core::{ArcPath, DVec3, Move};

/// How far a curve may run past the end of its arc, as a share of the budget, which pays for it.
const SLACK_SHARE: f64 = 1e-4;

/// Loads here are the deviation's share to the power 2/3, since it grows with the cube of the
/// length. The top leaves room for a peak between samples. It gives away 0.9% of a move's length.
const SAMPLED: Band = Band { low: 0.97, aim: 0.983, high: 0.993, narrowest: 2e-3 };

/// For a search that proves each trial.
pub const PROVED: Band = Band { low: 0.96, aim: 0.98, high: 1.0, narrowest: 2e-3 };

/// The load of a move that cannot be, which halves the step.
pub const IMPOSSIBLE: f64 = 4.0;

/// A line that is over this share of a move is laid alone, as it was drawn.
const DOMINANT: f64 = 0.75;

/// A last move under this share of the one before is a sliver.
const SLIVER: f64 = 0.1;

/// A move that is proved to hold.
#[derive(Clone, Copy)]
pub struct Proved {
    pub to: Stop,
    pub bulge: f64,
    pub deviation: f64,
}

pub struct ArcLayer<'a> {
    pub meter: DeviationMeter<'a, DVec3>,
    pub options: &'a ArcOptions,
    pub links: &'a [Link],
    samples: &'a mut Samples,
    pub slack: f64,
    /// What an arc's ring may use of the tolerance.
    pub budget: f64,
    least_curvature: f64,
    pub path: ArcPath,
    pub report: ArcReport,
}

impl<'a> ArcLayer<'a> {
    pub fn new(
        meter: DeviationMeter<'a, DVec3>,
        options: &'a ArcOptions,
        links: &'a [Link],
        samples: &'a mut Samples,
    ) -> Self {
        let chain = meter.chain;
        let slack = SLACK_SHARE * chain.budget + chain.gap + chain.rounding;
        // A centre any farther away would be rounded by a noticeable share of the slack.
        let largest = options.max_radius.unwrap_or(f64::INFINITY).min(0.1 * slack / f64::EPSILON);
        Self {
            meter,
            options,
            links,
            samples,
            slack,
            budget: chain.budget - 2.0 * slack,
            least_curvature: largest.recip(),
            path: ArcPath { start: chain.start, ..ArcPath::default() },
            report: ArcReport::default(),
        }
    }

    pub fn lay(mut self) -> Result<(ArcPath, ArcReport), Error> {
        let (chain, mut first) = (self.meter.chain, 0);
        self.path.moves.reserve(2 * chain.pieces.len());
        self.report.deviations.reserve(2 * chain.pieces.len());
        for run in self.links.chunk_by(|_, next| !next.starts_run) {
            let last = first + run.len() - 1;
            if first == last && chain.pieces[first].kind == Kind::Line {
                let to = self.stop(ChainParameter { piece: last, t: 1.0 });
                self.emit(Proved { to, bulge: 0.0, deviation: 0.0 })?;
            } else if self.options.tangent {
                self.lay_biarcs(first, last)?;
            } else {
                self.lay_run(first, last)?;
            }
            first = last + 1;
        }
        Ok((self.path, self.report))
    }

    pub fn allows(&self, arc: &Arc) -> bool {
        arc.bulge.abs() <= 4.0 / LEAST_OPENING
            && (arc.bulge == 0.0 || arc.curvature.abs() >= self.least_curvature)
    }

    /// The curve's point at `param`. Its last is the curve's own end, beyond any small gap.
    #[inline(always)]
    pub fn stop(&mut self, param: ChainParameter) -> Stop {
        match param.t == 1.0 && param.piece + 1 == self.links.len() {
            true => Stop { param, point: self.meter.chain.end },
            false => self.meter.stop(param),
        }
    }

    pub fn emit(&mut self, step: Proved) -> Result<(), Error> {
        if self.path.moves.len() >= self.options.max_moves {
            return Err(Error::TooLarge { what: "moves", limit: self.options.max_moves });
        }
        if step.to.point == self.path.end() {
            self.report.deviation = self.report.deviation.max(step.deviation);
        } else {
            self.path.moves.push(Move::arc(step.to.point, step.bulge));
            self.report.deviations.push(step.deviation);
        }
        Ok(self.options.progress.check()?)
    }

    pub fn lay_run(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let end = ChainParameter { piece: last, t: 1.0 };
        let mut from =
            Stop { param: ChainParameter { piece: first, t: 0.0 }, point: self.path.end() };
        let (mut guess, mut before) = (0.7, None);
        loop {
            let step = self.next_move(from, last, guess)?;
            if step.to.param == end {
                return match before.and_then(|before| self.share(before, from, step.to)) {
                    Some(both) => {
                        _ = (self.path.moves.pop(), self.report.deviations.pop());
                        both.into_iter().try_for_each(|step| self.emit(step))
                    }
                    None => self.emit(step),
                };
            }
            self.emit(step)?;
            guess = from.param.steps_to(step.to.param);
            before = Some(from).filter(|from| from.point != step.to.point);
            from = Stop { param: step.to.param.leaving(), ..step.to };
        }
    }

    /// Two more even moves in place of a nearly full circle, or of a long move and a sliver.
    fn share(&mut self, start: Stop, middle: Stop, end: Stop) -> Option<[Proved; 2]> {
        let is_round = self.path.moves.last()?.bulge.abs() > 3.0;
        let is_sliver = middle.point.distance_squared(end.point)
            < SLIVER * SLIVER * start.point.distance_squared(middle.point);
        if middle.param.t == 0.0 || !(is_round || is_sliver) {
            return None;
        }
        let step = start.param.steps_to(end.param) * if is_round { 0.5 } else { 0.7 };
        let cut = start.param.advance(step, end.param.piece);
        if cut.t < 1.0 && self.links[cut.piece].true_arc.is_some() {
            return None;
        }
        let first = self.exactly(start, cut)?;
        let onward = Stop { param: cut.leaving(), ..first.to };
        Some([first, self.exactly(onward, end.param)?])
    }

    fn next_move(&mut self, from: Stop, last: usize, guess: f64) -> Result<Proved, Error> {
        let own = self.drawn_end(from.param);
        if let Some(own) = own.filter(|own| own.piece == last || self.links[own.piece].is_half)
            && let Some(step) = self.exactly(from, own)
        {
            return Ok(step);
        }
        let guess = own.map_or(guess, |own| guess.max(from.param.steps_to(own) + 0.1));
        let longest = self.longest(from, last, guess)?;
        if longest.to.param == (ChainParameter { piece: last, t: 1.0 }) {
            return Ok(longest);
        }
        // A move does not end inside a true arc or a long line, nor bend one to reach a little farther.
        let (pieces, to) = (&self.meter.chain.pieces, longest.to.param);
        let reach = from.point.distance_squared(longest.to.point);
        let is_whole = |at: usize, start: DVec3| match pieces[at].kind {
            Kind::Line => start.distance_squared(pieces[at].end) > DOMINANT * DOMINANT * reach,
            _ => self.links[at].true_arc.is_some(),
        };
        let entered = self.links[to.piece].true_arc.map_or(to.piece, |[first, _]| first);
        let is_cut = entered > from.param.piece
            && Some(to) != self.drawn_end(to)
            && is_whole(to.piece, pieces[to.piece].start);
        let before = is_cut.then(|| ChainParameter { piece: entered - 1, t: 1.0 });
        let own = own.filter(|&own| own < to && is_whole(own.piece, from.point));
        let choices = [before.filter(|b| own.is_none() || self.drawn_end(*b) == Some(*b)), own];
        Ok(choices.into_iter().flatten().find_map(|to| self.exactly(from, to)).unwrap_or(longest))
    }

    /// The end of the line or true arc that `param` lies on.
    fn drawn_end(&self, param: ChainParameter) -> Option<ChainParameter> {
        let is_line = self.meter.chain.pieces[param.piece].kind == Kind::Line;
        let piece = self.links[param.piece].true_arc.map(|[_, last]| last);
        Some(ChainParameter { piece: piece.or(is_line.then_some(param.piece))?, t: 1.0 })
    }

    /// The search goes by samples. Where the proof then fails, it runs again and proves each trial.
    pub fn longest(&mut self, from: Stop, last: usize, guess: f64) -> Result<Proved, Error> {
        let search =
            Search { band: SAMPLED, rest: from.param.rest(last), lift: 0.0, known: (0.0, 0.0) };
        let mut guessed = None;
        let found = search.run(guess, |step| {
            let to = self.stop(from.param.advance(step, last));
            guessed = self.guess(from, to);
            match guessed {
                Some((arc, power)) => Trial { to, deviation: 0.0, load: self.load(&arc, power) },
                None => self.meter.try_chord(from, to, false),
            }
        });
        let found = found.filter(|(_, trial)| trial.to.param > from.param);
        if let Some(step) = found.and_then(|(_, trial)| self.proved(from, trial.to, guessed)) {
            return Ok(step);
        }
        let mut proved = None;
        let guess = found.map_or(guess, |(step, _)| 0.99 * step);
        let found = Search { band: PROVED, ..search }.run(guess, |step| {
            let to = self.stop(from.param.advance(step, last));
            let (guessed, line) = (self.guess(from, to), self.meter.try_chord(from, to, false));
            let load =
                guessed.map_or(line.load, |(arc, power)| self.load(&arc, power).min(line.load));
            proved = (load <= 1.0).then(|| self.proved(from, to, guessed)).flatten();
            let load = match proved {
                Some(step) => load.max((step.deviation / self.budget).min(1.0).powf(2.0 / 3.0)),
                None => load.max(1.05),
            };
            Trial { load, ..line }
        });
        let step = found.and(proved).filter(|step| step.to.param > from.param);
        step.ok_or_else(|| self.meter.unresolved(from.param))
    }

    pub fn load(&self, arc: &Arc, power: f64) -> f64 {
        (power / arc.power_within(self.budget)).powi(2).cbrt()
    }

    /// The best arc between two stops, and its greatest power at a sample.
    fn guess(&mut self, from: Stop, to: Stop) -> Option<(Arc, f64)> {
        let (bulge, power) = self.samples.best_arc(&mut self.meter, from, to);
        let arc = Arc::new(from.point.truncate(), to.point.truncate(), bulge);
        (power.is_finite() && bulge != 0.0 && self.allows(&arc)).then_some((arc, power))
    }

    pub fn exactly(&mut self, from: Stop, to: ChainParameter) -> Option<Proved> {
        let to = self.stop(to);
        let guessed = self.guess(from, to);
        self.proved(from, to, guessed)
    }

    /// The line if it holds, or else the arc; but a true arc stays an arc.
    fn proved(&mut self, from: Stop, to: Stop, guessed: Option<(Arc, f64)>) -> Option<Proved> {
        let is_true = self.links[from.param.piece].true_arc.is_some();
        let is_bent = guessed.is_some_and(|(arc, _)| {
            is_true || (arc.chord * arc.bulge).length_squared() > (4.0 * self.budget).powi(2)
        });
        let line = |layer: &mut Self| {
            let Trial { deviation, load, .. } = layer.meter.try_chord(from, to, false);
            (load <= 1.0).then_some(Proved { to, bulge: 0.0, deviation })
        };
        let arc = |layer: &mut Self| {
            let (arc, power) = guessed?;
            let deviation = layer.prove(&arc, from.param, to.param, power)?;
            Some(Proved { to, bulge: arc.bulge, deviation })
        };
        if is_bent { arc(self).or_else(|| line(self)) } else { line(self).or_else(|| arc(self)) }
    }
}
