//! Telling walls from critical points.
//!
//! A face on which the velocity vanishes throughout is a factor of the spline, and can be divided
//! out. A wall that covers part of a face, or a solid inside the grid, is zero only at its nodes;
//! between them the spline rings, with zeros that mean nothing.

use crate::index::{self, three};
use crate::spline::span_tree::Bounds;
use crate::{Error, Order, Volume};
use geom_core::DVec3;

pub struct Walls {
    nodes: [Vec<f64>; 3],
    /// For each cell between nodes, whether it touches a wall that is not a whole face.
    ringing: Vec<bool>,
    /// For each axis and end, whether the whole face is a wall.
    pub faces: [[bool; 2]; 3],
}

impl Walls {
    pub fn find(velocity: &Volume, noise: f64) -> Result<Self, Error> {
        let lattice: Vec<Vec<f64>> = velocity.axes.iter().map(|axis| axis.cell_edges()).collect();
        let values = velocity.unmasked_lattice(&lattice, Order::Value)?;
        let mut still: Vec<bool> =
            values.chunks(3).map(|v| DVec3::from_slice(v).length() <= noise).collect();
        let (n, shape) =
            (lattice.len(), three(&lattice.iter().map(Vec::len).collect::<Vec<_>>(), 1));
        let strides = index::strides(&shape);
        let is_on = |at: &index::Index, axis: usize, end: usize| {
            axis < n && at[axis] == end * (shape[axis] - 1)
        };
        let is_wall = |axis: usize, end: usize| {
            axis < n
                && index::all(&shape)
                    .zip(&still)
                    .all(|(at, &still)| still || !is_on(&at, axis, end))
        };
        let faces = [0, 1, 2].map(|axis| [0, 1].map(|end| is_wall(axis, end)));
        for (at, still) in index::all(&shape).zip(&mut still) {
            *still &=
                !(0..6).any(|face| faces[face / 2][face % 2] && is_on(&at, face / 2, face % 2));
        }
        // A lone still node is a critical point that happens to lie on one.
        let is_still_pair = |(node, at): (usize, index::Index)| {
            let beside = |a: usize| {
                (at[a] > 0 && still[node - strides[a]])
                    || (at[a] + 1 < shape[a] && still[node + strides[a]])
            };
            still[node] && (0..n).any(beside)
        };
        let solid: Vec<bool> = index::all(&shape).enumerate().map(is_still_pair).collect();
        let corners: Vec<usize> =
            index::all(&[2; 3][..n]).map(|at| index::flatten(&at, &strides)).collect();
        let touches =
            |cell: index::Index| corners.iter().any(|c| solid[index::flatten(&cell, &strides) + c]);
        let ringing = index::all(&shape.map(|count| (count - 1).max(1))).map(touches).collect();
        Ok(Self {
            nodes: [0, 1, 2].map(|a| lattice.get(a).cloned().unwrap_or(vec![0.0; 2])),
            ringing,
            faces,
        })
    }

    /// Whether every cell that a box of parameters reaches into touches a partial wall.
    pub fn cover(&self, [low, high]: Bounds) -> bool {
        let counts = self.nodes.each_ref().map(|nodes| nodes.len() - 1);
        let cell = |a: usize, t: f64, ends: bool| {
            self.nodes[a][1..counts[a]].partition_point(|&node| node < t || (node == t && !ends))
        };
        let first = [0, 1, 2].map(|a| cell(a, low[a], false));
        let sizes = [0, 1, 2].map(|a| cell(a, high[a], true).saturating_sub(first[a]) + 1);
        let strides = index::strides(&counts);
        let base = index::flatten(&first, &strides);
        index::all(&sizes).all(|at| self.ringing[base + index::flatten(&at, &strides)])
    }

    pub fn ringing_cells(&self) -> usize {
        self.ringing.iter().filter(|&&ringing| ringing).count()
    }
}
