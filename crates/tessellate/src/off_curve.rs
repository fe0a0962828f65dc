//! Vertices beside the curve. One that is a tolerance outside a bend doubles the sagitta that its
//! chords may have, so a chord can be √2 times as long.
//!
//! The bound is still two-sided: a part within the tolerance of its chord, whose ends are within
//! the tolerance of the chord's ends, also has every point of the chord within the tolerance.

use crate::Error;
use crate::gauge::{Gauge, Stop, Trial};
use crate::piece::Spot;
use crate::search::{Band, Search};
use geom_core::{DVec3, Point};

/// A vertex's distance from the curve as a share of the budget. It is just below the band, where
/// its own distance cannot be taken for the bulge of a chord.
const OFFSET: f64 = 0.9997;

/// How much shorter a chord is that ends on the curve: 1 - (1 + √2) / (2√2).
const LANDING: f64 = 0.15;

impl<P: Point> Gauge<'_, P> {
    /// Keeps the vertices on the curve unless leaving it saves a chord.
    pub fn off_curve(&mut self, first: usize, last: usize) -> Result<(), Error> {
        let start = self.out.len();
        match self.fewest(first, last) {
            Err(Error::TooManyPoints { .. }) => {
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
            for share in [share, 0.5 * (1.0 + share)] {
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

    /// Takes each time the vertex that reaches farthest: outside, inside or on the curve, using
    /// `scale` times the budget. False if the output fills up or a limit leaves no way on.
    fn weave(&mut self, first: usize, last: usize, scale: f64) -> Result<bool, Error> {
        let end = Spot { piece: last, t: 1.0 };
        let band = Band::between(Band::FINE.low * scale, scale);
        let reach = OFFSET * scale * self.chain.budget;
        let mut from = self.stop(Spot { piece: first, t: 0.0 });
        let mut guess = self.curvature_step(from.spot, 2.0).min(1.0);
        while self.out.len() < self.full {
            self.options.progress.check()?;
            let (behind, rest) = (self.stop(from.spot).point, from.spot.rest(last));
            let side = self.outward(from.spot.advance(guess, last), behind);
            let mut best: Option<(f64, Trial)> = None;
            for offset in [reach, -reach, 0.0] {
                let mut measure = |step: f64| {
                    let mut to = self.stop(from.spot.advance(step, last));
                    if to.spot != end && offset != 0.0 {
                        to.point += self.normal(to.spot, behind, side) * offset;
                    }
                    self.try_chord(from, to, false)
                };
                let mut search = Search { band, rest, lift: scale, known: (0.0, 0.0) };
                // Starting a little long shows the bulge, which is what the search steers by.
                let mut step = 1.02 * guess;
                if let Some((reached, _)) = best {
                    step = (1.001 * reached).min(rest);
                    let trial = measure(step);
                    if reached == rest || trial.load > band.high {
                        continue;
                    }
                    search.known = (step, trial.load);
                    step *= 1.05;
                }
                best = search.run(step, &mut measure).or(best);
            }
            // The last chord may use the whole budget.
            if self.out.len() + 1 == self.full {
                let to = self.stop(end);
                best = Some((rest, self.try_chord(from, to, false))).filter(|b| b.1.load <= 1.0);
            }
            let Some((step, trial)) = best.filter(|(_, trial)| trial.to.spot > from.spot) else {
                return Ok(false);
            };
            let aside = trial.to.point.distance(self.stop(trial.to.spot).point);
            self.emit(trial.to, trial.deviation.max(aside).max(from.point.distance(behind)));
            if trial.to.spot == end {
                return Ok(true);
            }
            let next = Stop { spot: trial.to.spot.leaving(), ..trial.to };
            let crossed = next.spot.piece != from.spot.piece;
            guess =
                if crossed { self.curvature_step(next.spot, 2.0).min(step.max(1.0)) } else { step };
            from = next;
        }
        Ok(false)
    }

    /// The unit normal at `spot` that points away from `behind`, or zero on a straight stretch.
    fn outward(&mut self, spot: Spot, behind: DVec3) -> DVec3 {
        let (point, tangent) = self.frame(spot);
        (point - behind).reject_from_normalized(tangent).normalize_or_zero()
    }

    /// In a level curve the normal on one hand throughout, and in space the outward one.
    fn normal(&mut self, spot: Spot, behind: DVec3, side: DVec3) -> DVec3 {
        let tangent = self.frame(spot).1;
        let normal = match self.chain.level {
            true => DVec3::new(-tangent.y, tangent.x, 0.0),
            false => self.outward(spot, behind),
        };
        if normal.dot(side) < 0.0 { -normal } else { normal }
    }

    /// The point and the unit tangent, which is zero at a cusp.
    fn frame(&mut self, spot: Spot) -> (DVec3, DVec3) {
        let piece = &self.chain.pieces[spot.piece];
        let [point, velocity, _] = piece.jet(&self.chain.controls, spot.t, &mut self.hull.controls);
        (piece.start + point, velocity.normalize_or_zero())
    }
}
