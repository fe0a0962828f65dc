//! Winslow's smoother: inner nodes move until each grid coordinate is harmonic in space.
//!
//! Differences are taken in the spacing that the block's edges have, not in the indices, so the
//! stretching needs no control functions to survive.

use super::Nodes;
use crate::{Error, index};
use geom_core::{DVec3, Progress};

/// The sweeps end when no node moves by this share of its shortest edge.
const SETTLED: f64 = 1e-6;

pub fn smooth(nodes: &Nodes, sweeps: usize, progress: &Progress) -> Result<Vec<DVec3>, Error> {
    let (n, strides, mut x) =
        (nodes.shape.len(), index::strides(&nodes.shape), nodes.positions.clone());
    let inner: Vec<usize> = nodes.shape.iter().map(|count| count - 2).collect();
    let first: usize = strides[..n].iter().sum();
    let spacings: Vec<Vec<f64>> = (0..n).map(|axis| spacing(nodes, axis)).collect();
    progress.begin("smoothing", sweeps)?;
    for _ in 0..sweeps {
        let mut settled = true;
        for at in index::all(&inner) {
            let node = first + index::flatten(&at, &strides);
            let steps = |a: usize| [0, 1].map(|i| spacings[a][at[a] + i]);
            let slope = |a: usize, node: usize| {
                (x[node + strides[a]] - x[node - strides[a]]) / (steps(a)[0] + steps(a)[1])
            };
            let (u, v) = (slope(0, node), slope(1, node));
            let w = if n == 3 { slope(2, node) } else { u.cross(v).normalize_or_zero() };
            // The contravariant vectors times the determinant, which stay finite in a fold.
            let normals = [v.cross(w), w.cross(u), u.cross(v)];
            let (mut pull, mut stiffness, mut shortest) = (DVec3::ZERO, 0.0, f64::INFINITY);
            for a in 0..n {
                let ([before, after], weight) = (steps(a), normals[a].length_squared());
                let edges = [x[node - strides[a]] - x[node], x[node + strides[a]] - x[node]];
                pull += weight * (edges[0] / before + edges[1] / after) / (before + after);
                stiffness += weight / (before * after);
                shortest = shortest.min(edges[0].length()).min(edges[1].length());
                for b in 0..a {
                    let twist = slope(b, node + strides[a]) - slope(b, node - strides[a]);
                    pull += normals[a].dot(normals[b]) * twist / (before + after);
                }
            }
            let shift = pull / stiffness;
            if shift.is_finite() {
                x[node] += shift;
                settled &= shift.length() <= SETTLED * shortest;
            }
        }
        progress.advance(1)?;
        if settled {
            break;
        }
    }
    Ok(x)
}

/// The length of each cell along an axis, summed over the block's edges in that direction.
fn spacing(nodes: &Nodes, axis: usize) -> Vec<f64> {
    let (shape, strides) = (&nodes.shape, index::strides(&nodes.shape));
    let corners = index::all(&[2; 3][..shape.len()]).filter(|corner| corner[axis] == 0);
    let start = |corner: index::Index| {
        (0..shape.len()).map(|a| corner[a] * (shape[a] - 1) * strides[a]).sum()
    };
    let starts: Vec<usize> = corners.map(start).collect();
    let length =
        |node: usize| nodes.positions[node].distance(nodes.positions[node + strides[axis]]);
    let lengths = (0..shape[axis] - 1)
        .map(|cell| starts.iter().map(|start| length(start + cell * strides[axis])).sum());
    let lengths: Vec<f64> = lengths.collect();
    let by_parameter = || nodes.shares[axis].windows(2).map(|pair| pair[1] - pair[0]).collect();
    if lengths.iter().all(|&length| length > 0.0) { lengths } else { by_parameter() }
}
