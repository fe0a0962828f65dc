//! The cells in which an attribute has no value.

use crate::Error;
use crate::error::{require, require_finite};
use crate::index::{self, Index};

/// A point within this share of a cell from its face is on that face.
const ON_FACE: f64 = 1e-7;

/// Cells between lines of parameters, some of which are empty. A face of a cell that is not empty
/// has its values.
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    nodes: Vec<Vec<f64>>,
    empty: Vec<bool>,
}

impl Mask {
    /// A mask from the lines along each axis, and a flag for each cell, the first axis fastest.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 8 axes of two or more rising lines, and as many flags as cells.
    pub fn new(nodes: Vec<Vec<f64>>, empty: Vec<bool>) -> Result<Self, Error> {
        nodes.iter().try_for_each(|line| require_finite(line, "a mask's lines"))?;
        let rises = |line: &Vec<f64>| line.len() > 1 && line.is_sorted_by(|a, b| a < b);
        let fits = (1..=index::MAX_PARAMETERS).contains(&nodes.len())
            && nodes.iter().all(rises)
            && nodes.iter().try_fold(1usize, |all, line| all.checked_mul(line.len() - 1))
                == Some(empty.len());
        require!(
            Mismatch,
            fits,
            "a mask needs rising lines, and a flag for each cell between them"
        );
        Ok(Self { nodes, empty })
    }

    /// The lines along each axis.
    pub fn nodes(&self) -> &[Vec<f64>] {
        &self.nodes
    }

    /// Whether each cell is empty, the first axis fastest.
    pub fn empty(&self) -> &[bool] {
        &self.empty
    }

    /// The cells along an axis that touch an interval.
    fn touching(&self, axis: usize, low: f64, high: f64) -> std::ops::Range<usize> {
        let line = &self.nodes[axis];
        let cell = |t: f64| line[1..line.len() - 1].partition_point(|&node| node <= t);
        let slack = |cell: usize| ON_FACE * (line[cell + 1] - line[cell]);
        cell(low - slack(cell(low)))..cell(high + slack(cell(high))) + 1
    }

    /// Whether all cells that touch a box are empty.
    pub(crate) fn covers(&self, low: &[f64], high: &[f64]) -> bool {
        let (mut first, mut stride, mut strides, mut counts) =
            (0, 1, Index::default(), Index::default());
        for (a, line) in self.nodes.iter().enumerate() {
            let cells = self.touching(a, low[a], high[a]);
            (first, strides[a], counts[a]) = (first + cells.start * stride, stride, cells.len());
            stride *= line.len() - 1;
        }
        index::all(&counts[..self.nodes.len()])
            .all(|at| self.empty[first + index::flatten(&at, &strides)])
    }

    /// The mask of the slice at which parameter `axis` is `at`.
    pub(crate) fn slice(&self, axis: usize, at: f64) -> Self {
        let shape: Vec<usize> = self.nodes.iter().map(|line| line.len() - 1).collect();
        let (stride, layers) = (index::strides(&shape)[axis], self.touching(axis, at, at));
        let is_empty = |cell: usize| {
            let first = cell % stride + cell / stride * stride * shape[axis];
            layers.clone().all(|layer| self.empty[first + layer * stride])
        };
        let mut nodes = self.nodes.clone();
        nodes.remove(axis);
        Self { nodes, empty: (0..self.empty.len() / shape[axis]).map(is_empty).collect() }
    }
}
