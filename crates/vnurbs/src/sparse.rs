//! Sparse positive definite systems: conjugate gradients, and incomplete Cholesky factors for them.
//!
//! A factor that keeps the matrix's own pattern is exact for a product of banded matrices, which
//! is nearly what the overlap of B-splines gives. So the steps hardly grow with the degree.

use crate::Error;
use crate::spline::jet::add_scaled;
use geom_core::Progress;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Eight running sums fill the vector registers, in an order that is always the same.
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    a.iter().zip(b).for_each(|(a, b)| (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The product of a sparse row and a vector.
#[inline]
pub fn gathered(columns: &[u32], entries: &[f64], vector: &[f64]) -> f64 {
    let ((fours, rest), (factors, others)) = (columns.as_chunks::<4>(), entries.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (c, e) in fours.iter().zip(factors) {
        sums[0] += e[0] * vector[c[0] as usize];
        sums[1] += e[1] * vector[c[1] as usize];
        sums[2] += e[2] * vector[c[2] as usize];
        sums[3] += e[3] * vector[c[3] as usize];
    }
    for (&column, entry) in rest.iter().zip(others) {
        sums[0] += entry * vector[column as usize];
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// Adds a multiple of a sparse row to a vector.
#[inline]
pub fn scatter(columns: &[u32], entries: &[f64], factor: f64, vector: &mut [f64]) {
    for (&column, entry) in columns.iter().zip(entries) {
        vector[column as usize] += factor * entry;
    }
}

/// A symmetric matrix, as its diagonal and the rows left of it, with rising columns.
#[derive(Clone)]
pub struct Symmetric {
    pub starts: Vec<usize>,
    pub columns: Vec<u32>,
    pub entries: Vec<f64>,
    pub diagonal: Vec<f64>,
}

/// An incomplete Cholesky factor, in the pattern of its matrix.
pub struct Incomplete {
    /// Empty if only the diagonal is used.
    entries: Vec<f64>,
    inverse_pivots: Vec<f64>,
}

impl Symmetric {
    pub fn with_capacity(entries: usize) -> Self {
        let (columns, entries) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
        Self { starts: vec![0], columns, entries, diagonal: Vec::new() }
    }

    /// Closes the row whose columns and entries have been pushed.
    pub fn end_row(&mut self, diagonal: f64) {
        self.starts.push(self.columns.len());
        self.diagonal.push(diagonal);
    }

    pub fn row(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        for (row, diagonal) in self.diagonal.iter().enumerate() {
            let (columns, entries) = (&self.columns[self.row(row)], &self.entries[self.row(row)]);
            product[row] = diagonal * vector[row] + gathered(columns, entries, vector);
            scatter(columns, entries, vector[row], product);
        }
    }

    /// The factor of the matrix with its diagonal raised by as little as keeps the pivots positive.
    /// If that would take more than `most` products, it is that of the diagonal alone.
    pub fn factor(&self, most: f64, progress: &Progress) -> Result<Incomplete, Error> {
        let work = (self.entries.len() as f64).powi(2) / self.diagonal.len() as f64;
        for shift in [0.0, 1e-3, 1e-2, 0.05, 0.3, 2.0].into_iter().filter(|_| work <= most) {
            if let Some(factor) = self.shifted_factor(shift, progress)? {
                return Ok(factor);
            }
        }
        let inverse = |&entry: &f64| if entry > 0.0 { entry.sqrt().recip() } else { 0.0 };
        let inverse_pivots = self.diagonal.iter().map(inverse).collect();
        Ok(Incomplete { entries: Vec::new(), inverse_pivots })
    }

    fn shifted_factor(&self, shift: f64, progress: &Progress) -> Result<Option<Incomplete>, Error> {
        let size = self.diagonal.len();
        let (mut entries, mut inverse_pivots) = (self.entries.clone(), vec![0.0; size]);
        let mut dense = vec![0.0; size];
        for row in 0..size {
            progress.check()?;
            let mut pivot = self.diagonal[row] * (1.0 + shift);
            for at in self.row(row) {
                let column = self.columns[at] as usize;
                let above = self.row(column);
                let known = gathered(&self.columns[above.clone()], &entries[above], &dense);
                let entry = (entries[at] - known) * inverse_pivots[column];
                (entries[at], dense[column]) = (entry, entry);
                pivot -= entry * entry;
            }
            self.columns[self.row(row)].iter().for_each(|&column| dense[column as usize] = 0.0);
            if pivot.is_nan() || pivot <= 1e-14 * self.diagonal[row] {
                return Ok(None);
            }
            inverse_pivots[row] = pivot.sqrt().recip();
        }
        Ok(Some(Incomplete { entries, inverse_pivots }))
    }
}

impl Incomplete {
    /// Multiplies `vector` by the approximate inverse of the matrix that was factored.
    pub fn apply(&self, matrix: &Symmetric, vector: &mut [f64]) {
        let part = |row: usize| if self.entries.is_empty() { 0..0 } else { matrix.row(row) };
        for (row, scale) in self.inverse_pivots.iter().enumerate() {
            let known = gathered(&matrix.columns[part(row)], &self.entries[part(row)], vector);
            vector[row] = (vector[row] - known) * scale;
        }
        for (row, scale) in self.inverse_pivots.iter().enumerate().rev() {
            vector[row] *= scale;
            scatter(&matrix.columns[part(row)], &self.entries[part(row)], -vector[row], vector);
        }
    }
}

/// Improves `solution` until the residual, in the preconditioner's norm, is `tolerance` of what it
/// was or is lost in rounding. Returns the steps taken, and whether it got there.
pub fn conjugate_gradients(
    multiply: &dyn Fn(&[f64], &mut [f64]),
    precondition: &dyn Fn(&mut [f64]),
    right_side: &[f64],
    solution: &mut [f64],
    (tolerance, max_steps): (f64, usize),
    progress: &Progress,
) -> Result<(usize, bool), Error> {
    let [mut direction, mut image, mut eased] = [(); 3].map(|()| vec![0.0; solution.len()]);
    multiply(solution, &mut image);
    let mut residual: Vec<f64> = right_side.iter().zip(&image).map(|(b, a)| b - a).collect();
    let (rounding, mut first, mut previous) = (1e-26 * dot(solution, &image), None, 1.0);
    for step in 0..max_steps {
        progress.check()?;
        eased.copy_from_slice(&residual);
        precondition(&mut eased);
        let energy = dot(&residual, &eased);
        if energy <= rounding.max(tolerance * tolerance * *first.get_or_insert(energy)) {
            return Ok((step, true));
        }
        direction.iter_mut().zip(&eased).for_each(|(d, eased)| *d = eased + energy / previous * *d);
        multiply(&direction, &mut image);
        let length = energy / dot(&direction, &image);
        if !(length.is_finite() && length > 0.0) {
            return Ok((step, false));
        }
        add_scaled(solution, length, &direction);
        add_scaled(&mut residual, -length, &image);
        previous = energy;
    }
    Ok((max_steps, false))
}
