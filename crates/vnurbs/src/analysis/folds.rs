//! Finding the cells in which a block turns inside out.

use crate::index::{self, three};
use crate::spline::axis::between;
use crate::{Error, Volume};
use geom_core::parallel;
use geom_core::{DVec3, Progress};

/// A scaled Jacobian below minus this is a fold, not the rounding of a collapsed edge.
const FOLD: f64 = 1e-6;

/// Samples keep this share of a cell from its faces, so that a crease is seen from inside.
const INSET: f64 = 1e-4;

/// Samples along an axis: for each cell, and at least in all.
const SAMPLES: [usize; 2] = [4, 32];

/// How well the cells of a block are shaped.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FoldReport {
    /// The number of cells.
    pub cells: usize,
    /// The cells in which the Jacobian has the sign opposite to the block's, by their first node.
    pub folded: Vec<[usize; 3]>,
    /// The other cells in which it all but vanishes, as along a collapsed edge.
    pub singular: usize,
    /// The least scaled Jacobian, with the block's own handedness as positive: 1 is orthogonal.
    pub least_scaled_jacobian: f64,
    /// Whether the block as a whole is left-handed, which is no fault.
    pub left_handed: bool,
}

/// What the samples of one cell show.
#[derive(Clone, Copy)]
pub(crate) struct CellShape {
    range: [f64; 2],
    signed_size: f64,
    /// The least and greatest magnitude of the determinant.
    sizes: [f64; 2],
}

impl CellShape {
    /// Before any sample.
    pub const UNKNOWN: Self = {
        let none = [f64::INFINITY, f64::NEG_INFINITY];
        Self { range: none, signed_size: 0.0, sizes: none }
    };

    /// Takes in the base vectors at a sample, and the product of their lengths. If one of them
    /// vanishes, the sample tells nothing of the angles.
    #[inline(always)]
    pub fn add(&mut self, [u, v, w]: [DVec3; 3], lengths: f64) {
        let widen = |[low, high]: [f64; 2], value: f64| {
            [if value < low { value } else { low }, if value > high { value } else { high }]
        };
        let determinant = u.dot(v.cross(w));
        self.range = widen(self.range, determinant / lengths);
        self.sizes = widen(self.sizes, determinant.abs());
        self.signed_size += determinant;
    }
}

impl FoldReport {
    /// From the cells of each line along the first axis.
    pub(crate) fn new(counts: &[usize], lines: &[Vec<CellShape>]) -> Self {
        let cells = || lines.iter().flatten();
        let left_handed = cells().map(|cell| cell.signed_size).sum::<f64>() < 0.0;
        let least = |cell: &CellShape| match left_handed {
            _ if cell.range[0] > cell.range[1] => 0.0,
            true => -cell.range[1],
            false => cell.range[0],
        };
        let folded = cells().enumerate().filter(|(_, cell)| least(cell) < -FOLD);
        let is_singular = |cell: &&CellShape| {
            least(cell) >= -FOLD && cell.sizes[0] <= 5.0 * INSET * cell.sizes[1]
        };
        Self {
            cells: counts.iter().product(),
            singular: cells().filter(is_singular).count(),
            folded: folded.map(|(at, _)| three(&index::unflatten(at, counts), 0)).collect(),
            least_scaled_jacobian: cells().map(least).fold(1.0, f64::min),
            left_handed,
        }
    }
}

/// The normal of the plane in which all `points` lie, if it is one of x, y or z.
pub(crate) fn common_plane(mut points: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    let first = points.next()?;
    let spread = points.fold(DVec3::ZERO, |spread, point| spread.max((point - first).abs()));
    let axis = spread.min_position();
    (spread[axis] <= 1e-9 * spread.max_element()).then_some(DVec3::AXES[axis])
}

impl Volume {
    /// Samples the Jacobian at four or more points along each side of each cell between Greville
    /// points, which for an interpolated grid are the grid's cells. A fold that slips between the
    /// samples is missed. Curves, and surfaces that lie in no coordinate plane, have no folds.
    ///
    /// # Errors
    ///
    /// If there are more than three parameters, or the work is cancelled.
    pub fn folds(&self, progress: &Progress) -> Result<FoldReport, Error> {
        let (geometry, n) = (self.geometry()?, self.axes.len());
        let edges: Vec<Vec<f64>> = geometry.axes.iter().map(|axis| axis.cell_edges()).collect();
        let counts: Vec<usize> = edges.iter().map(|edges| edges.len() - 1).collect();
        let samples: Vec<usize> = counts.iter().map(|&c| SAMPLES[0].max(SAMPLES[1] / c)).collect();
        let plane = common_plane(geometry.control().chunks(3).map(DVec3::from_slice));
        let share =
            |a: usize, i: usize| between([INSET, 1.0 - INSET], i as f64 / (samples[a] - 1) as f64);
        let shares =
            |at: index::Index| [0, 1, 2].map(|a| if a < n { share(a, at[a]) } else { 0.0 });
        let shares: Vec<DVec3> = index::all(&samples).map(|at| shares(at).into()).collect();
        let shape = |flat: usize| {
            let cell = index::unflatten(flat, &counts);
            let corner =
                |end: usize| [0, 1, 2].map(|a| edges.get(a).map_or(0.0, |e| e[cell[a] + end]));
            let (low, high) = (DVec3::from(corner(0)), DVec3::from(corner(1)));
            let mut points = Vec::with_capacity(shares.len() * n);
            for share in &shares {
                points.extend((low + share * (high - low)).to_array().into_iter().take(n));
            }
            let mut shape = CellShape::UNKNOWN;
            for [u, v, w] in geometry.frames_at(&points).map(|frame| frame.covariant()) {
                let w = plane.filter(|_| n == 2).unwrap_or(w);
                shape.add([u, v, w], u.length() * v.length() * w.length());
            }
            shape
        };
        let lines = counts[1..].iter().product();
        progress.begin("looking for folds", lines)?;
        let cells = parallel::try_map::<_, Error>(lines, |line| {
            progress.advance(1)?;
            Ok((line * counts[0]..(line + 1) * counts[0]).map(shape).collect::<Vec<_>>())
        });
        Ok(FoldReport::new(&counts, &cells?))
    }
}
