//! Chord after chord along a run, the stretch between two corners: `fewest` and `sequential`.

use crate::meter::{DeviationMeter, Stop};
use crate::piece::{ChainParameter, Kind};
use crate::plane::{larger, smaller};
use crate::search::{Band, Search};
use crate::stride::Halt;
use crate::{Error, Vertex};
use geom_core::Point;

/// The most chords that share the slack of a run. Each may fall a little short of its share, and
/// the shortfalls add up in the last.
const MAX_SHARERS: usize = 256;

/// In a run of plane polynomials, a last chord under this share of a full one is a sliver.
const SLIVER: f64 = 0.5;

impl<P: Point> DeviationMeter<'_, P> {
    /// A run that is one line needs no search.
    #[inline(always)]
    pub fn lay_line(&mut self, piece: usize) -> Result<(), Error> {
        let line = &self.chain.pieces[piece];
        if let Some(longest) = self.options.max_length {
            let length = line.start.distance(line.end) - self.chain.rounding;
            let count = (length / longest).ceil() as usize;
            if self.out.len().saturating_add(count) > self.full {
                return Err(self.too_many());
            }
            for i in 1..count {
                let stop = self.stop(ChainParameter { piece, t: i as f64 / count as f64 });
                self.emit(stop, 0.0);
            }
        }
        self.emit(Stop { param: ChainParameter { piece, t: 1.0 }, point: line.end }, 0.0);
        Ok(())
    }

    pub fn sequential(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let band = Band::between(self.options.alpha, 1.0);
        let load = self.march::<true>(ChainParameter { piece: first, t: 0.0 }, last, band)?;
        load.map(drop).ok_or_else(|| self.too_many())
    }

    /// Whether every chord of a run can be measured by a closed form.
    #[inline(always)]
    pub fn is_quick(&self, first: usize, last: usize) -> bool {
        let pieces = &self.chain.pieces[first..=last];
        !self.limited && !pieces.iter().any(|p| matches!(p.kind, Kind::General { .. }))
    }

    pub fn fewest(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let quick = self.is_quick(first, last);
        let (start, before) = (ChainParameter { piece: first, t: 0.0 }, self.out.len());
        let load =
            self.march::<false>(start, last, if quick { Band::QUICK } else { Band::FINE })?;
        let (load, count) = (load.ok_or_else(|| self.too_many())?, self.out.len() - before);
        let enough = if quick { SLIVER } else { 0.99 };
        if count < 2 || load >= enough * enough {
            return Ok(());
        }
        let share = larger(self.last_chord_ratio(), load.sqrt());
        if share >= enough {
            return Ok(());
        }
        // Laying a chord again costs as much as the first time, so the quick way shares among few.
        let sharers = if quick { (count / 16).max(3) } else { count }.min(count).min(MAX_SHARERS);
        let from =
            if sharers == count { start } else { param(&self.out[before + count - sharers - 1]) };
        // Loads add up less well near inflections and joins, so a second try is more modest.
        for share in [share, 0.5 * (1.0 + share)] {
            let load = ((sharers as f64 - 1.0 + share) / sharers as f64).powi(2);
            let width = if quick { 0.4 / sharers as f64 } else { 2e-4 };
            let band = Band::between(load, smaller(load * (1.0 + width), 1.0));
            if self.lay_again(from, last, sharers, band)? {
                break;
            }
        }
        if let [.., older, _, end] = &self.out[before - 1..]
            && end.deviation * self.inverse_budget < SLIVER * SLIVER
            && self.last_chord_ratio() < SLIVER
        {
            self.move_last_vertex(if self.out.len() - before == 2 { start } else { param(older) });
        }
        Ok(())
    }

    /// A chord across an inflection shrinks by a leap when its load is lowered, which defeats even
    /// sharing. Then the last two chords, which begin at `from`, share alone.
    fn move_last_vertex(&mut self, from: ChainParameter) {
        let count = self.out.len();
        let (start, middle, end) =
            (self.departure(from), param(&self.out[count - 2]), param(&self.out[count - 1]));
        let step = (middle.piece - start.param.piece) as f64 + middle.t - start.param.t;
        for share in [0.6, 0.75, 0.87] {
            let first = self.try_on_curve(start, start.param.advance(share * step, end.piece));
            let onward = self.departure(first.to.param);
            let second = self.try_on_curve(onward, end);
            if first.load <= 1.0 && second.load <= 1.0 && first.to.param > start.param {
                self.out.truncate(count - 2);
                return [first, second]
                    .into_iter()
                    .for_each(|trial| self.emit(trial.to, trial.deviation));
            }
        }
    }

    /// The length of the last chord over that of the one before it.
    pub fn last_chord_ratio(&self) -> f64 {
        let [.., a, b, c] = &self.out[..] else { return 1.0 };
        let (last, before) = (c.point - b.point, b.point - a.point);
        (last.dot(last) / before.dot(before)).sqrt()
    }

    /// Replaces the last `count` chords by ones in `band`, if no more are needed.
    fn lay_again(
        &mut self,
        from: ChainParameter,
        last: usize,
        count: usize,
        band: Band,
    ) -> Result<bool, Error> {
        let old = self.out.len();
        let full = std::mem::replace(&mut self.full, old + count - 1);
        let marched = self.march::<false>(from.leaving(), last, band);
        self.full = full;
        if marched?.is_none() {
            let from = self.departure(param(&self.out[self.out.len() - 1]));
            let trial = self.try_on_curve(from, ChainParameter { piece: last, t: 1.0 });
            if trial.load > 1.0 {
                self.out.truncate(old);
                return Ok(false);
            }
            self.emit(trial.to, trial.deviation);
        }
        self.out.drain(old - count..old);
        Ok(true)
    }

    /// How far into the next piece a chord from `from` is likely to reach, given the share of
    /// a full chord that lies before the join, and the `step` of a full one after it. The curved pieces are taken for circles.
    #[inline(always)]
    fn overhang(&mut self, from: ChainParameter, share: f64, step: f64) -> f64 {
        let (piece, next) = (&self.chain.pieces[from.piece], &self.chain.pieces[from.piece + 1]);
        if piece.kind != Kind::Line && next.kind != Kind::Line {
            return larger(smaller(step * (1.0 - share), 1.0), 1e-6);
        }
        let length = self.stop(from).point.distance(piece.end);
        let guess = match next.kind {
            // The chord pivots about its start, which at most quadruples the deviation.
            Kind::Line => {
                let growth = smaller(share.recip(), 2.0);
                (growth - 1.0) / (2.0 - growth) * length / next.start.distance(next.end)
            }
            // Half a step after a long line, and a whole one after a short line.
            _ => {
                let half = 0.5 * step * next.plane.linear.length();
                step * (length + half) / (2.0 * length + half)
            }
        };
        larger(smaller(guess, 1.0), 1e-6)
    }

    /// Lays chords up to the end of piece `last` and returns the load of the last one, or `None` if
    /// the output is full before that.
    fn march<const PAPER: bool>(
        &mut self,
        mut from: ChainParameter,
        last: usize,
        band: Band,
    ) -> Result<Option<f64>, Error> {
        let end = ChainParameter { piece: last, t: 1.0 };
        let mut step_before = None;
        while self.out.len() < self.full {
            let piece = &self.chain.pieces[from.piece];
            // Begun here, its roots are ready by the time that the stride ends.
            let next = ChainParameter { piece: from.piece + 1, t: 0.0 };
            let onward = if self.chain.level && from.piece < last {
                self.curvature_step(next, band.aim)
            } else {
                f64::NAN
            };
            let halt = match piece.kind {
                Kind::Line if !self.limited => {
                    Halt { t: from.t, step: f64::INFINITY, to_end: Some(0.0) }
                }
                Kind::Quadratic if !self.limited && !PAPER => self.stride_parabola(from, band),
                Kind::Quadratic if !self.limited => self.stride::<false, PAPER>(from, band),
                Kind::Cubic if !self.limited => self.stride::<true, PAPER>(from, band),
                _ => {
                    let step = step_before.filter(|_| !PAPER);
                    let step = step.unwrap_or_else(|| self.curvature_step(from, band.aim));
                    Halt { t: from.t, step: smaller(step, 1.0), to_end: None }
                }
            };
            from.t = halt.t;
            let mut search = Search { band, rest: from.rest(last), lift: 0.0, known: (0.0, 0.0) };
            let step = match halt.to_end {
                Some(load) if from.piece == last => {
                    self.emit(Stop { param: end, point: piece.end }, load * self.chain.budget);
                    return Ok(Some(load));
                }
                Some(load) => {
                    search.known = (1.0 - from.t, load);
                    search.band = band.widened();
                    let onward =
                        if onward.is_nan() { self.curvature_step(next, band.aim) } else { onward };
                    search.known.0 + self.overhang(from, search.known.0 / halt.step, onward)
                }
                None if self.out.len() >= self.full => break,
                None => halt.step,
            };
            self.options.progress.check()?;
            let start = self.stop(from);
            let found = search.run(
                step,
                #[inline(always)]
                |step| self.try_on_curve(start, from.advance(step, last)),
            );
            let found = found.filter(|(_, trial)| trial.to.param > from);
            let (step, trial) = found.ok_or_else(|| self.unresolved(from))?;
            self.emit(trial.to, trial.deviation);
            if trial.to.param == end {
                return Ok(Some(trial.load));
            }
            let next = trial.to.param.leaving();
            step_before = (next.piece == from.piece).then_some(step);
            from = next;
        }
        Ok(None)
    }
}

fn param<P>(vertex: &Vertex<P>) -> ChainParameter {
    ChainParameter { piece: vertex.segment, t: vertex.t }
}
