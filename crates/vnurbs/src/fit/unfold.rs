//! Straightening the cells that a smooth spline folds though their nodes do not.
//!
//! Between two nodes that coincide, or nearly, a cubic runs backwards. Creases at both let the
//! spline run straight from one to the other there, and stay as it was everywhere else.

use crate::analysis::folds::common_plane;
use crate::index::{self, Index};
use crate::spline::axis::between;
use crate::{Error, Volume};
use geom_core::{DVec3, Progress};
use std::collections::BTreeSet;

/// Samples along each side of a cell.
const SAMPLES: usize = 7;

/// A grid with more doubtful cells than this is tangled, and creases will not mend it.
const MAX_DOUBTFUL: usize = 20_000;

/// The volume with fewer folds between `nodes`, and the number of cells that were mended.
pub fn unfold(
    mut volume: Volume,
    nodes: &[Vec<f64>],
    progress: &Progress,
) -> Result<(Volume, usize), Error> {
    let (n, shape) = (nodes.len(), volume.shape());
    let places: Vec<DVec3> =
        volume.geometry()?.control().chunks(3).map(DVec3::from_slice).collect();
    let Some(normal) =
        (if n == 2 { common_plane(places.iter().copied()) } else { Some(DVec3::ZERO) })
    else {
        return Ok((volume, 0));
    };
    // A spline seldom folds except where its net of controls does.
    let (strides, cells) =
        (index::strides(&shape), shape.iter().map(|count| count - 1).collect::<Vec<_>>());
    let turn = |(node, at): (usize, Index)| {
        let side = |a: usize| match a < n {
            true if at[a] < cells[a] => places[node + strides[a]] - places[node],
            true => places[node] - places[node - strides[a]],
            false => normal,
        };
        side(0).dot(side(1).cross(side(2)))
    };
    let turns: Vec<f64> = index::all(&shape).enumerate().map(turn).collect();
    let (sign, mut doubtful) = (turns.iter().sum::<f64>().signum(), BTreeSet::new());
    for (at, _) in index::all(&shape).zip(turns).filter(|(_, turn)| sign * turn < 0.0) {
        for by in index::all(&[5; 3][..n]) {
            let cell = |a: usize| {
                if a < n { (at[a] + by[a]).saturating_sub(2).min(cells[a] - 1) } else { 0 }
            };
            doubtful.insert([0, 1, 2].map(cell));
        }
        if doubtful.len() > MAX_DOUBTFUL {
            return Ok((volume, 0));
        }
    }
    let folded_in = |volume: &Volume| {
        let geometry = volume.geometry()?;
        let folds = |cell: &&[usize; 3]| {
            let share = |i: usize| between([1e-5, 1.0 - 1e-5], i as f64 / (SAMPLES - 1) as f64);
            let point = |at: Index| {
                (0..n)
                    .map(move |a| between([nodes[a][cell[a]], nodes[a][cell[a] + 1]], share(at[a])))
            };
            let points: Vec<f64> = index::all(&[SAMPLES; 3][..n]).flat_map(point).collect();
            geometry.frames_at(&points).any(|frame| {
                let [u, v, w] = frame.covariant().map(DVec3::normalize_or_zero);
                sign * u.dot(v.cross(if n == 2 { normal } else { w })) < -1e-6
            })
        };
        progress.check()?;
        Ok::<Vec<[usize; 3]>, Error>(doubtful.iter().filter(folds).copied().collect())
    };
    let mut folded = folded_in(&volume)?;
    let before = folded.len();
    for _ in 0..2 * n {
        let mut best = None;
        let mut axes: Vec<usize> = (0..n).filter(|&a| volume.axes[a].degree() > 1).collect();
        axes.sort_by_key(|&a| folded.iter().map(|cell| cell[a]).collect::<BTreeSet<_>>().len());
        let mut fewest = folded.len();
        for axis in axes {
            if fewest > 0 {
                let creased = straightened(&volume, nodes, &folded, axis)?;
                let left = folded_in(&creased)?;
                if left.len() < fewest {
                    (fewest, best) = (left.len(), Some((creased, left)));
                }
            }
        }
        let Some(best) = best else { break };
        (volume, folded) = best;
    }
    Ok((volume, before - folded.len()))
}

/// The volume that is linear along `axis` across these cells, and the same on their faces across it.
fn straightened(
    volume: &Volume,
    nodes: &[Vec<f64>],
    cells: &[[usize; 3]],
    axis: usize,
) -> Result<Volume, Error> {
    let (old, lines) =
        (&volume.axes[axis], cells.iter().flat_map(|cell| [cell[axis], cell[axis] + 1]));
    // A knot within rounding of a node stands for it, or a sliver of a span would lie between.
    let place = |line: usize| {
        let t = nodes[axis][line];
        old.knots().iter().copied().find(|knot| (knot - t).abs() < 1e-12).unwrap_or(t)
    };
    let lacking = |t: f64| {
        vec![t; old.degree().saturating_sub(old.knots().iter().filter(|&&k| k == t).count())]
    };
    let knots: Vec<f64> =
        lines.collect::<BTreeSet<_>>().into_iter().map(place).flat_map(lacking).collect();
    let creased = volume.insert_knots(axis, &knots)?;
    let (greville, mut net) = (creased.axes[axis].greville(), creased.unpadded().to_vec());
    for cell in cells {
        let [first, last] = [0, 1].map(|end| {
            let t = place(cell[axis] + end);
            greville.partition_point(|&g| g < t)
        });
        let (mut start, mut counts) = (0, vec![1; nodes.len()]);
        for (a, along) in creased.axes.iter().enumerate().filter(|(a, _)| *a != axis) {
            let [low, high] =
                [0, 1].map(|end| along.spans[along.find(nodes[a][cell[a] + end])].first);
            (start, counts[a]) = (start + low * creased.steps[a], high - low + along.degree() + 1);
        }
        for line in index::all(&counts).map(|at| start + index::flatten(&at, &creased.steps)) {
            for (layer, value) in
                (first + 1..last).flat_map(|l| (line..line + creased.width).map(move |v| (l, v)))
            {
                let share =
                    (greville[layer] - greville[first]) / (greville[last] - greville[first]);
                let at = |layer: usize| value + layer * creased.steps[axis];
                net[at(layer)] = between([net[at(first)], net[at(last)]], share);
            }
        }
    }
    Ok(creased.reshaped(creased.axes.clone(), net))
}
