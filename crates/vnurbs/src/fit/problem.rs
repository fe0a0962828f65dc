//! The samples sorted by knot span, and their rows of the least-squares system.

use super::Samples;
use crate::Axis;
use crate::index::{self, Index};
use crate::spline::axis::MAX_DEGREE;

pub struct Problem<'a> {
    samples: &'a Samples,
    pub axes: &'a [Axis],
    /// Controls along each axis.
    pub shape: Vec<usize>,
    /// Spans along each axis. The knots are simple, so span i starts with control i.
    pub cells: Vec<usize>,
    /// The controls of a cell, from its first.
    pub offsets: Vec<usize>,
    /// The weight of each squared difference of neighbouring controls.
    pub penalty: f64,
    heaviest: f64,
    sorted: Vec<usize>,
    /// Where each cell's samples start in `sorted`.
    starts: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(samples: &'a Samples, used: &[usize], axes: &'a [Axis]) -> Self {
        let each = |count: fn(&Axis) -> usize| axes.iter().map(count).collect::<Vec<_>>();
        let (shape, cells) = (each(Axis::controls), each(|axis| axis.spans.len()));
        let (strides, cell_strides) = (index::strides(&shape), index::strides(&cells));
        let offsets = index::all(&each(|axis| axis.degree() + 1));
        let offsets = offsets.map(|at| index::flatten(&at, &strides)).collect();
        let width = axes.len() + samples.attributes.len();
        let cell_of = |&sample: &usize| -> usize {
            let spans = axes.iter().zip(&samples.rows[sample * width..]).map(|(a, &t)| a.find(t));
            spans.zip(cell_strides).map(|(span, stride)| span * stride).sum()
        };
        let homes: Vec<usize> = used.iter().map(cell_of).collect();
        let mut starts = vec![0; cells.iter().product::<usize>() + 1];
        homes.iter().for_each(|&cell| starts[cell + 1] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let (mut next, mut sorted) = (starts.clone(), vec![0; used.len()]);
        for (&sample, cell) in used.iter().zip(homes) {
            sorted[next[cell]] = sample;
            next[cell] += 1;
        }
        let heaviest = samples.weights.iter().flatten().copied().fold(0.0, f64::max);
        Self { samples, axes, shape, cells, offsets, penalty: 0.0, heaviest, sorted, starts }
    }

    pub fn controls(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn attributes(&self) -> usize {
        self.samples.attributes.len()
    }

    pub fn sample_count(&self) -> usize {
        self.sorted.len()
    }

    pub fn samples_in(&self, cell: &Index) -> &[usize] {
        let cell = index::flatten(cell, &index::strides(&self.cells));
        &self.sorted[self.starts[cell]..self.starts[cell + 1]]
    }

    pub fn first_control(&self, cell: &Index) -> usize {
        index::flatten(cell, &index::strides(&self.shape))
    }

    /// Writes a sample's basis functions and then its attributes, all times the root of its weight,
    /// which is returned.
    pub fn row(&self, cell: &Index, sample: usize, row: &mut [f64]) -> f64 {
        let (n, k) = (self.axes.len(), self.attributes());
        let (point, values) = self.samples.rows[sample * (n + k)..][..n + k].split_at(n);
        let weights = self.samples.weights.as_ref();
        let root = weights.map_or(1.0, |weights| (weights[sample] / self.heaviest).sqrt());
        let (mut basis, mut filled) = ([0.0; MAX_DEGREE + 1], 1);
        row[0] = root;
        for ((axis, &span), &t) in self.axes.iter().zip(cell).zip(point) {
            axis.basis(span, t, 0, &mut basis);
            let (done, rest) = row.split_at_mut(filled);
            for (copy, factor) in rest.chunks_exact_mut(filled).zip(&basis[1..=axis.degree()]) {
                copy.iter_mut().zip(&*done).for_each(|(to, from)| *to = factor * from);
            }
            done.iter_mut().for_each(|entry| *entry *= basis[0]);
            filled *= axis.degree() + 1;
        }
        row[filled..].iter_mut().zip(values).for_each(|(to, value)| *to = root * value);
        root
    }

    /// The control after `control` along each axis on which there is one.
    pub fn neighbours(&self, control: usize) -> impl Iterator<Item = usize> {
        let (at, strides) = (index::unflatten(control, &self.shape), index::strides(&self.shape));
        (0..self.shape.len())
            .filter(move |&a| at[a] + 1 < self.shape[a])
            .map(move |a| control + strides[a])
    }
}
