//! Ju's baseline: halve the parameter range until each chord fits.

use crate::Error;
use crate::meter::DeviationMeter;
use crate::piece::ChainParameter;
use geom_core::Point;

/// Enough to halve down to one knot span of any usable width, and then through all its digits.
const MAX_DEPTH: u32 = 200;

impl<P: Point> DeviationMeter<'_, P> {
    pub fn subdivide(
        &mut self,
        from: ChainParameter,
        to: ChainParameter,
        depth: u32,
    ) -> Result<(), Error> {
        if self.out.len() >= self.full {
            return Err(self.too_many());
        }
        self.options.progress.check()?;
        let start = self.stop(from);
        let trial = self.try_on_curve(start, to);
        if trial.load <= 1.0 {
            self.emit(trial.to, trial.deviation);
            return Ok(());
        }
        let middle = self.middle(from, to);
        if depth == MAX_DEPTH || middle <= from || middle >= to {
            return Err(self.unresolved(from));
        }
        self.subdivide(from, middle, depth + 1)?;
        self.subdivide(middle.leaving(), to, depth + 1)
    }

    /// Halfway in the segment's parameter, or at a knot where rounding leaves nothing between.
    fn middle(&self, from: ChainParameter, to: ChainParameter) -> ChainParameter {
        if from.piece == to.piece {
            return ChainParameter { t: from.t.midpoint(to.t), ..from };
        }
        let pieces = &self.chain.pieces;
        let value = pieces[from.piece].parameter(from.t).midpoint(pieces[to.piece].parameter(to.t));
        let piece =
            from.piece + pieces[from.piece..to.piece].partition_point(|p| p.domain[1] < value);
        let [start, end] = pieces[piece].domain;
        let middle = ChainParameter { piece, t: (value - start) / (end - start) };
        let inside = from < middle && middle < to && middle.t > 0.0 && middle.t <= 1.0;
        if inside { middle } else { ChainParameter { t: 1.0, ..from } }
    }
}
