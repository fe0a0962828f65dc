//! Banded matrices applied, or inverted, along one axis of an array.

use crate::Axis;
use crate::spline::axis::MAX_DEGREE;
use crate::spline::jet::add_scaled;
use crate::spline::volume::PADDING;
use fearless_simd::{Level, dispatch};
use geom_core::parallel;

/// Numbers that one thread takes at a time.
const CHUNK: usize = 1 << 15;

/// A matrix in which each row has one short run of entries.
pub struct Band {
    columns: usize,
    run: usize,
    firsts: Vec<usize>,
    entries: Vec<f64>,
}

impl Band {
    /// `fill` writes a row's run and returns the column at which that starts.
    pub fn new(
        [rows, columns, run]: [usize; 3],
        mut fill: impl FnMut(usize, &mut [f64]) -> usize,
    ) -> Self {
        let mut entries = vec![0.0; rows * run];
        let firsts = entries.chunks_mut(run).enumerate().map(|(row, run)| fill(row, run)).collect();
        Self { columns, run, firsts, entries }
    }

    /// From controls to a derivative of the spline at `points`.
    pub fn sampling(axis: &Axis, points: &[f64], order: usize) -> Self {
        Self::new([points.len(), axis.controls(), axis.degree() + 1], |row, run| {
            let span = axis.find(points[row]);
            axis.basis(span, points[row], order, run);
            axis.spans[span].first
        })
    }

    pub fn rows(&self) -> usize {
        self.firsts.len()
    }

    pub fn row(&self, row: usize) -> (usize, &[f64]) {
        (self.firsts[row], &self.entries[row * self.run..][..self.run])
    }

    /// The product along the axis of `values` whose step is `inner`.
    pub fn apply(&self, values: &[f64], inner: usize) -> Vec<f64> {
        let count = values.len() / self.columns * self.rows();
        let mut out = vec![0.0; count + PADDING];
        out.truncate(count);
        let lines = CHUNK.div_ceil(inner);
        parallel::fill(&mut out, lines * inner, &|chunk, out| {
            dispatch!(Level::new(), _ => self.apply_from(values, inner, chunk * lines, out));
        });
        out
    }

    /// As [`apply`](Self::apply), with the transposed matrix.
    pub fn apply_transposed(&self, values: &[f64], inner: usize) -> Vec<f64> {
        let mut out = vec![0.0; values.len() / self.rows() * self.columns];
        for (slab, out) in
            values.chunks(self.rows() * inner).zip(out.chunks_mut(self.columns * inner))
        {
            for (row, line) in slab.chunks_exact(inner).enumerate() {
                let (first, weights) = self.row(row);
                if let [value] = *line {
                    add_scaled(&mut out[first..], value, weights);
                    continue;
                }
                for (column, &weight) in (first..).zip(weights) {
                    add_scaled(&mut out[column * inner..], weight, line);
                }
            }
        }
        out
    }

    #[inline(always)]
    fn apply_from(&self, values: &[f64], inner: usize, line: usize, out: &mut [f64]) {
        let (mut slab, mut row) = (line / self.rows(), line % self.rows());
        for out in out.chunks_exact_mut(inner) {
            let (first, weights) = self.row(row);
            let source = &values[(slab * self.columns + first) * inner..][..self.run * inner];
            if let [a, b, c, d] = *weights {
                let (p, q) = (&source[..inner], &source[inner..][..inner]);
                let (r, s) = (&source[2 * inner..][..inner], &source[3 * inner..][..inner]);
                for at in 0..inner {
                    out[at] = (a * p[at] + b * q[at]) + (c * r[at] + d * s[at]);
                }
            } else {
                for (&weight, source) in weights.iter().zip(source.chunks_exact(inner)) {
                    add_scaled(out, weight, source);
                }
            }
            row += 1;
            if row == self.rows() {
                (slab, row) = (slab + 1, 0);
            }
        }
    }
}

/// The LU factors of a square matrix that needs no pivoting: totally positive or definite.
pub struct Factors {
    /// For each row, the columns left of the diagonal and their multipliers.
    lower: Vec<Vec<(usize, f64)>>,
    /// For each row, the columns right of the diagonal and their entries over the pivot.
    upper: Vec<Vec<(usize, f64)>>,
    inverse_pivots: Vec<f64>,
}

impl Factors {
    /// `None` if a pivot is not positive. The runs must hold the diagonal and move only rightwards.
    pub fn new(matrix: &Band) -> Option<Self> {
        let mut factors = Self { lower: vec![], upper: vec![], inverse_pivots: vec![] };
        for row in 0..matrix.rows() {
            let (first, entries) = matrix.row(row);
            let mut run = [0.0; 2 * MAX_DEGREE + 2];
            run[..entries.len()].copy_from_slice(entries);
            let diagonal = row.checked_sub(first).filter(|&at| at < entries.len())?;
            for at in 0..diagonal {
                for &(column, entry) in &factors.upper[first + at] {
                    run[column - first] -= run[at] * entry;
                }
            }
            let pivot = Some(run[diagonal]).filter(|&pivot| pivot > 1e-300)?;
            let scaled = |range: std::ops::Range<usize>| {
                range.filter(|&at| run[at] != 0.0).map(|at| (first + at, run[at] / pivot)).collect()
            };
            factors.lower.push(scaled(0..diagonal));
            factors.upper.push(scaled(diagonal + 1..entries.len()));
            factors.inverse_pivots.push(1.0 / pivot);
        }
        Some(factors)
    }

    pub fn least_pivot(&self) -> f64 {
        self.inverse_pivots.iter().copied().fold(0.0, f64::max).recip()
    }

    /// Solves in place along the axis of `values` whose step is `inner`.
    pub fn solve(&self, values: &mut [f64], inner: usize) {
        /// Short steps are gathered until this many numbers lie side by side, to fill vectors.
        const LANES: usize = 32;
        let (count, slab) = (self.lower.len(), self.lower.len() * inner);
        let together = (LANES / inner).max(1);
        parallel::fill(values, CHUNK.next_multiple_of(slab * together), &|_, values| {
            let mut turned = Vec::new();
            for group in values.chunks_mut(slab * together) {
                let lanes = group.len() / count;
                if lanes == inner {
                    self.substitute(group, inner);
                    continue;
                }
                let start = |lane: usize| lane / inner * slab + lane % inner;
                let starts: [usize; LANES] = std::array::from_fn(start);
                turned.resize(group.len(), 0.0);
                for (at, row) in turned.chunks_exact_mut(lanes).enumerate() {
                    row.iter_mut()
                        .zip(&starts)
                        .for_each(|(to, from)| *to = group[from + at * inner]);
                }
                self.substitute(&mut turned, lanes);
                for (at, row) in turned.chunks_exact(lanes).enumerate() {
                    row.iter().zip(&starts).for_each(|(from, to)| group[to + at * inner] = *from);
                }
            }
        });
    }

    fn substitute(&self, slab: &mut [f64], inner: usize) {
        dispatch!(Level::new(), _ => {
            for (row, (lower, scale)) in self.lower.iter().zip(&self.inverse_pivots).enumerate() {
                let (before, rest) = slab.split_at_mut(row * inner);
                rest[..inner].iter_mut().for_each(|value| *value *= scale);
                for &(column, entry) in lower {
                    add_scaled(&mut rest[..inner], -entry, &before[column * inner..]);
                }
            }
            for (row, upper) in self.upper.iter().enumerate().rev() {
                let (line, after) = slab[row * inner..].split_at_mut(inner);
                for &(column, entry) in upper {
                    add_scaled(line, -entry, &after[(column - row - 1) * inner..]);
                }
            }
        });
    }
}
