//! The inner loop: chords along one plane quadratic or cubic, while each step is easy to foresee.

use crate::Vertex;
use crate::gauge::Gauge;
use crate::piece::Spot;
use crate::plane::smaller;
use crate::search::Band;
use geom_core::Point;

/// Corrections of one step before the bracketed search takes over.
const MAX_MISSES: u32 = 3;

/// Where a stride ended.
pub struct Halt {
    pub t: f64,
    /// The best guess for the next step.
    pub step: f64,
    /// The load of a good chord from `t` to the piece's end, which was not laid.
    pub to_end: Option<f64>,
}

impl<P: Point> Gauge<'_, P> {
    /// With `PAPER` each step is guessed from the curvature, and otherwise from the last two steps.
    #[inline(always)]
    pub fn stride<const CUBIC: bool, const PAPER: bool>(&mut self, from: Spot, band: Band) -> Halt {
        let piece = &self.chain.pieces[from.piece];
        let (plane, start, budget) = (piece.plane, piece.start, self.chain.budget);
        // Loads are squared here, which spares the loop a root.
        let (low, aim, high) = (band.low.powi(2), band.aim.powi(2), band.high.powi(2));
        let (scale, slope) = (self.inverse_budget.powi(2), 0.25 / aim);
        let by_curvature =
            |t: f64| smaller(plane.curvature_step::<CUBIC>(t, band.aim * budget), 1.0);
        let (mut t, mut step) = (from.t, by_curvature(from.t));
        let (mut ideal_before, mut misses) = (0.0, 0);
        loop {
            let ends = t + step >= 1.0;
            if ends {
                step = 1.0 - t;
            }
            let square = plane.own_deviation::<CUBIC>(t, step, scale);
            if square <= high && ends {
                return Halt { t, step, to_end: Some(square.sqrt()) };
            } else if low <= square && square <= high {
                t += step;
                let point = P::from_space(start + plane.point::<CUBIC>(t).extend(0.0));
                let deviation = square.sqrt() * budget;
                self.out.push(Vertex { point, segment: from.piece, t, deviation });
                if self.out.len() >= self.full {
                    return Halt { t, step, to_end: None };
                }
                step = if PAPER {
                    by_curvature(t)
                } else {
                    let ideal = step * 1.25 - step * slope * square;
                    let before = std::mem::replace(&mut ideal_before, ideal);
                    if before > 0.0 && before < 1.5 * ideal { 2.0 * ideal - before } else { ideal }
                };
                misses = 0;
            } else if misses < MAX_MISSES && square > 0.0 && square < f64::INFINITY {
                misses += 1;
                step *= (aim / square).sqrt().sqrt();
            } else {
                return Halt { t, step, to_end: None };
            }
        }
    }
}
