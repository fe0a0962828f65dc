//! Evaluation on a lattice, one axis at a time.

use crate::error::{MAX_VALUES, bounded_product, require};
use crate::spline::band::Band;
use crate::spline::jet::{derivatives_along, divide_by_weight};
use crate::{Error, Order, Volume};
use std::borrow::Cow;

impl Volume {
    /// The rows of `order` at every combination of the given parameters, the first axis fastest.
    ///
    /// This is many times quicker than the same points one by one.
    ///
    /// # Errors
    ///
    /// Unless there is a list for each axis, all of it inside the domain.
    pub fn evaluate_lattice(&self, lattice: &[Vec<f64>], order: Order) -> Result<Vec<f64>, Error> {
        let mut values = self.unmasked_lattice(lattice, order)?;
        if self.is_masked() {
            self.blank(&crate::index::lattice_points(lattice), &mut values);
        }
        Ok(values)
    }

    pub(crate) fn unmasked_lattice(
        &self,
        lattice: &[Vec<f64>],
        order: Order,
    ) -> Result<Vec<f64>, Error> {
        let (n, width) = (self.axes.len(), self.width);
        require!(
            Mismatch,
            lattice.len() == n,
            "the model has {n} parameters, not {}",
            lattice.len()
        );
        for (axis, (along, points)) in self.axes.iter().zip(lattice).enumerate() {
            if let Some(point) = points.iter().position(|&t| !along.contains(t)) {
                return Err(Error::Outside {
                    point,
                    axis,
                    value: points[point],
                    domain: along.domain(),
                });
            }
        }
        let rows = order.rows(n);
        let counts = lattice.iter().map(Vec::len).chain([rows, width]);
        let mut sums = match bounded_product(counts, MAX_VALUES, "results")? {
            0 => return Ok(Vec::new()),
            _ if rows == 1 => self.swept(lattice, 0),
            count => vec![0.0; count],
        };
        for row in (0..rows).filter(|_| rows > 1) {
            let values = self.swept(lattice, row);
            for (point, values) in sums.chunks_mut(rows * width).zip(values.chunks(width)) {
                point[row * width..][..width].copy_from_slice(values);
            }
        }
        if !self.is_rational() {
            return Ok(sums);
        }
        let mut out = vec![0.0; sums.len() / width * (width - 1)];
        for (sums, out) in sums.chunks(rows * width).zip(out.chunks_mut(rows * (width - 1))) {
            divide_by_weight(sums, width, n, out);
        }
        Ok(out)
    }

    /// One row of the weighted sums.
    fn swept(&self, lattice: &[Vec<f64>], row: usize) -> Vec<f64> {
        let (n, mut shape, mut values) = (lattice.len(), self.shape(), Cow::from(self.unpadded()));
        // Axes that shrink the array go first, so that it is never larger than at either end.
        let mut sequence: Vec<usize> = (0..n).collect();
        sequence.sort_by_key(|&axis| lattice[axis].len() >= shape[axis]);
        for axis in sequence {
            let band =
                Band::sampling(&self.axes[axis], &lattice[axis], derivatives_along(row, axis, n));
            values =
                band.apply(&values, self.width * shape[..axis].iter().product::<usize>()).into();
            shape[axis] = band.rows();
        }
        values.into_owned()
    }
}
