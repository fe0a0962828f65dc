//! The normal equations, stored by diagonals. The samples' own matrix is never held.

use super::problem::Problem;
use crate::error::{MAX_VALUES, bounded_product};

use crate::{Error, index};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use fearless_simd::{Level, dispatch};
use geom_core::Progress;

/// Samples that go into one matrix product.
const BATCH: usize = 256;

/// The most controls that may act in one span: degree 3 with six parameters.
const MAX_ACTIVE: usize = 4096;

pub struct NormalEquations {
    pub size: usize,
    /// The distance of each stored diagonal above the main one, rising from 0.
    distances: Vec<usize>,
    /// One diagonal after another, `pitch` apart, each indexed by its row.
    entries: Vec<f64>,
    pitch: usize,
    /// For each distance that has a diagonal, where that starts.
    slots: Vec<Option<usize>>,
    /// One for each attribute.
    pub right_sides: Vec<Vec<f64>>,
    /// The row sums without the penalty: how much data lies under each control.
    pub support: Vec<f64>,
}

impl NormalEquations {
    pub fn gather(problem: &Problem, progress: &Progress) -> Result<Self, Error> {
        let (size, offsets, k) = (problem.controls(), &problem.offsets, problem.attributes());
        let active = bounded_product([offsets.len()], MAX_ACTIVE, "controls acting in one span")?;
        let pairs = || (0..active).flat_map(|a| (a..active).map(move |b| offsets[b] - offsets[a]));
        let mut slots = vec![None; offsets[active - 1] + 1];
        pairs().for_each(|distance| slots[distance] = Some(0));
        let distances: Vec<usize> = (0..slots.len()).filter(|&d| slots[d].is_some()).collect();
        // An odd number of cache lines keeps the diagonals from evicting each other.
        let pitch = 8 * (size.div_ceil(8) | 1);
        let what = "numbers in the fit's equations; use fewer controls or a lower degree";
        bounded_product([pitch, distances.len() + k], MAX_VALUES, what)?;
        distances.iter().enumerate().for_each(|(slot, &d)| slots[d] = Some(slot * pitch));
        let targets: Vec<u32> =
            pairs().map(|distance| slots[distance].unwrap_or(0) as u32).collect();
        let mut entries = vec![0.0; pitch * distances.len()];
        let (mut right_sides, mut support) = (vec![vec![0.0; size]; k], vec![0.0; size]);
        // A last column of ones gives the row sums along with the right sides.
        let width = active + k + 1;
        let (mut rows, mut products) = (vec![0.0; BATCH * width], vec![0.0; width * active]);
        progress.begin("gathering samples", problem.sample_count())?;
        for cell in index::all(&problem.cells) {
            let samples = problem.samples_in(&cell);
            if samples.is_empty() {
                continue;
            }
            for (batch, samples) in samples.chunks(BATCH).enumerate() {
                for (&sample, row) in samples.iter().zip(rows.chunks_mut(width)) {
                    row[width - 1] = problem.row(&cell, sample, row);
                }
                let count = samples.len();
                let all = MatRef::from_column_major_slice(&rows[..width * count], width, count);
                let sum = MatMut::from_column_major_slice_mut(&mut products, width, active);
                let mode = if batch == 0 { Accum::Replace } else { Accum::Add };
                matmul(sum, mode, all, all.subrows(0, active).transpose(), 1.0, Par::Seq);
                progress.advance(count)?;
            }
            let (first, mut targets) = (problem.first_control(&cell), targets.iter());
            for (a, column) in products.chunks(width).enumerate() {
                let control = first + offsets[a];
                for (product, &target) in column[a..active].iter().zip(targets.by_ref()) {
                    entries[target as usize + control] += product;
                }
                for (side, product) in right_sides.iter_mut().zip(&column[active..]) {
                    side[control] += product;
                }
                support[control] += column[width - 1];
            }
        }
        Ok(Self { size, distances, entries, pitch, slots, right_sides, support })
    }

    pub fn diagonal(&self) -> &[f64] {
        &self.entries[..self.size]
    }

    /// The entry in a row and a column that is not before it.
    #[inline]
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.slots[column - row].map_or(0.0, |start| self.entries[start + row])
    }

    pub fn unsupported(&self) -> usize {
        self.support.iter().filter(|&&support| support == 0.0).count()
    }

    /// Raises the problem's penalty until its trace is `smoothing` times the data's, and returns its
    /// new weight.
    pub fn penalise(&mut self, problem: &Problem, smoothing: f64) -> f64 {
        let pairs: usize = problem.shape.iter().map(|count| self.size / count * (count - 1)).sum();
        let data = self.diagonal().iter().sum::<f64>() / (2 * pairs) as f64 - problem.penalty;
        let weight = smoothing * data - problem.penalty;
        for control in 0..self.size {
            for neighbour in problem.neighbours(control) {
                let slot =
                    self.distances.partition_point(|&distance| distance < neighbour - control);
                self.entries[slot * self.pitch + control] -= weight;
                self.entries[control] += weight;
                self.entries[neighbour] += weight;
            }
        }
        smoothing * data
    }

    pub fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        #[inline(always)]
        fn add_products(sum: &mut [f64], a: &[f64], b: &[f64]) {
            sum.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += a * b);
        }
        product.fill(0.0);
        dispatch!(Level::new(), _ => {
            for (&distance, diagonal) in self.distances.iter().zip(self.entries.chunks(self.pitch)) {
                add_products(product, diagonal, &vector[distance..]);
                if distance > 0 {
                    add_products(&mut product[distance..], diagonal, vector);
                }
            }
        });
    }
}
