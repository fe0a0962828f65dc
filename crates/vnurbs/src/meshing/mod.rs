//! Structured grids from models, and blocks from surfaces.

mod boundaries;
mod elliptic;
mod interfaces;
mod stretch;
mod swept;

pub use boundaries::{BlockReport, block_from_boundaries};
pub use stretch::{Stretch, Towards};

use crate::analysis::folds::{CellShape, common_plane};
use crate::analysis::frame::POSITION;
use crate::analysis::section::add_sheet;
use crate::error::{MAX_VALUES, bounded_product, require, within};
use crate::index::{self, three};
use crate::spline::jet::EVERYWHERE;
use crate::{Error, FoldReport, Model, Order, Volume};
use geom_core::parallel;
use geom_core::{DVec3, Polyline, Progress, StructuredGrid, TriangleMesh};

/// How to [`generate_grid`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GridOptions {
    /// Nodes along each parameter. An axis that runs along a face shared with an earlier block has
    /// that block's nodes instead, and so its stretching too.
    pub size: Vec<usize>,
    /// Axes whose nodes crowd towards a face.
    pub stretch: Vec<Stretch>,
    /// The most sweeps of the elliptic smoother; none by default.
    pub sweeps: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(GridOptions {
    with_size(size: impl Into<Vec<usize>>),
    with_stretch(stretch: impl Into<Vec<Stretch>>),
    with_sweeps(sweeps: usize),
    with_progress(progress: Progress),
});

impl GridOptions {
    /// Evenly spaced parameters, not smoothed.
    pub fn new(size: Vec<usize>) -> Self {
        Self { size, stretch: Vec::new(), sweeps: 0, progress: Progress::default() }
    }
}

/// How good a generated grid is.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GridReport {
    /// For each block, from the edges at all corners of all cells.
    pub blocks: Vec<FoldReport>,
    /// Pairs of whole faces that meet, seams included. Their nodes are equal bit for bit.
    pub interfaces: usize,
    /// Blocks that smoothing would have folded more, and that are left as they were.
    pub unsmoothed: Vec<usize>,
}

/// The nodes of one block.
struct Nodes {
    shape: Vec<usize>,
    /// For each axis, the share of its domain at each node.
    shares: Vec<Vec<f64>>,
    parameters: Vec<DVec3>,
    positions: Vec<DVec3>,
}

/// One grid for each block of a model of two or three parameters: `x`, `y`, `z` and the model's
/// other attributes at each node.
///
/// The smoother solves Winslow's equations for the inner nodes, which keeps the stretching and
/// leaves every face, shared or not, where it is.
///
/// # Errors
///
/// If the size or a stretch does not suit the model, the grid would take over 2 GiB, or the work is
/// cancelled.
pub fn generate_grid(
    model: &Model,
    options: &GridOptions,
) -> Result<(Vec<StructuredGrid>, GridReport), Error> {
    let (n, progress) = (model.dimension(), &options.progress);
    require!(
        Dimension,
        n == 2 || n == 3,
        "a grid needs a model of two or three parameters, not {n}"
    );
    require!(
        Mismatch,
        options.size.len() == n,
        "the model has {n} parameters, so the size needs {n} numbers"
    );
    for &count in &options.size {
        within("number of nodes along an axis", count as f64, 2.0.., "at least 2")?;
    }
    let limit = |shape: &[usize]| {
        let counts =
            shape.iter().copied().chain([model.blocks().len(), model.attributes().len() + 6]);
        bounded_product(counts, MAX_VALUES, "numbers in a grid")
    };
    limit(&options.size)?;
    let geometries = model.blocks().iter().map(Volume::geometry).collect::<Result<Vec<_>, _>>()?;
    let interfaces = interfaces::find(&geometries);
    let wanted = stretch::distributions(&options.size, &options.stretch)?;
    let wanted = |block: usize, axis: usize| match options.stretch.iter().any(|s| s.axis == axis) {
        true => stretch::by_length(geometries[block], axis, &wanted[axis]),
        false => wanted[axis].clone(),
    };
    let mut blocks = Vec::new();
    for (geometry, shares) in
        geometries.iter().zip(interfaces::spread(&interfaces, [geometries.len(), n], wanted))
    {
        let shape: Vec<usize> = shares.iter().map(Vec::len).collect();
        limit(&shape)?;
        let at = |node: index::Index, a: usize| {
            geometry.axes.get(a).map_or(0.0, |axis| axis.at(shares[a][node[a]]))
        };
        let parameters =
            index::all(&shape).map(|node| [0, 1, 2].map(|a| at(node, a)).into()).collect();
        blocks.push(Nodes { shape, shares, parameters, positions: Vec::new() });
    }
    interfaces::place_nodes(&interfaces, &geometries, &mut blocks);
    let (mut grids, mut report) =
        (Vec::new(), GridReport { interfaces: interfaces.len(), ..Default::default() });
    for (at, (volume, mut nodes)) in model.blocks().iter().zip(blocks).enumerate() {
        let mut quality = quality(&nodes.shape, &nodes.positions, progress)?;
        if options.sweeps > 0 {
            require!(
                Degenerate,
                n == 3 || common_plane(nodes.positions.iter().copied()).is_some(),
                "only a flat surface can be smoothed"
            );
            let smooth = elliptic::smooth(&nodes, options.sweeps, progress)?;
            let after = self::quality(&nodes.shape, &smooth, progress)?;
            if after.folded.len() <= quality.folded.len() && smooth.iter().all(|p| p.is_finite()) {
                (nodes.positions, quality) = (smooth, after);
                nodes.relocate(volume)?;
            } else {
                report.unsmoothed.push(at);
            }
        }
        progress.check()?;
        report.blocks.push(quality);
        grids.push(nodes.into_grid(volume));
    }
    Ok((grids, report))
}

impl Nodes {
    /// Finds the parameters of nodes that have moved, if there are other attributes to evaluate.
    fn relocate(&mut self, volume: &Volume) -> Result<(), Error> {
        let geometry = volume.geometry()?;
        if volume.attributes().len() > volume.position_columns().iter().flatten().count() {
            self.parameters = parallel::map(self.positions.len(), |node| {
                let (locator, position, old) =
                    (geometry.locator(), self.positions[node], self.parameters[node]);
                let found = locator.locate_from(geometry, position, old);
                found.or_else(|| locator.locate(geometry, position)).unwrap_or(old)
            });
        }
        Ok(())
    }

    fn into_grid(self, volume: &Volume) -> StructuredGrid {
        let (names, placed) = (volume.attributes(), volume.position_columns());
        let others: Vec<usize> =
            (0..names.len()).filter(|&at| !placed.contains(&Some(at))).collect();
        const CHUNK: usize = 1024;
        let (n, width) = (self.shape.len(), 3 + others.len());
        let mut values = vec![0.0; self.positions.len() * width];
        parallel::fill(&mut values, CHUNK * width, &|chunk, values| {
            let nodes = chunk * CHUNK..chunk * CHUNK + values.len() / width;
            let mut all = vec![0.0; nodes.len() * names.len()];
            if !others.is_empty() {
                let mut points = Vec::with_capacity(nodes.len() * n);
                self.parameters[nodes.clone()]
                    .iter()
                    .for_each(|p| points.extend(&p.to_array()[..n]));
                volume.fill(&points, Order::Value, &EVERYWHERE, &mut all);
            }
            let found = self.positions[nodes].iter().zip(all.chunks(names.len()));
            for (node, (position, all)) in values.chunks_mut(width).zip(found) {
                position.write_to_slice(node);
                node[3..].iter_mut().zip(&others).for_each(|(value, &at)| *value = all[at]);
            }
        });
        let attributes = POSITION
            .map(String::from)
            .into_iter()
            .chain(others.iter().map(|&at| names[at].clone()));
        StructuredGrid { shape: self.shape, attributes: attributes.collect(), values }
    }
}

/// Judges each cell by the three edges at each of its corners.
fn quality(shape: &[usize], positions: &[DVec3], progress: &Progress) -> Result<FoldReport, Error> {
    let (n, strides) = (shape.len(), index::strides(shape));
    let plane = if n == 2 { common_plane(positions.iter().copied()) } else { None };
    let cells: Vec<usize> = shape.iter().map(|count| count - 1).collect();
    let offsets: [usize; 8] =
        std::array::from_fn(|corner| (0..n).map(|a| (corner >> a & 1) * strides[a]).sum());
    let cell = |first: usize| {
        let node = |corner: usize| positions[first + offsets[corner]];
        // An edge that is collapsed has only the length that rounding gives it.
        let noise = 1e-14 * node(0).length() + 1e-10 * node(0).distance(node(7));
        let (mut edges, mut shape) = ([[(DVec3::ZERO, 0.0); 3]; 8], CellShape::UNKNOWN);
        for corner in 0..1 << n {
            for a in 0..n {
                if corner >> a & 1 == 0 {
                    let edge = node(corner | 1 << a) - node(corner);
                    if edge.length() > noise {
                        edges[corner][a] = (edge, edge.length());
                        edges[corner | 1 << a][a] = edges[corner][a];
                    }
                }
            }
            let [(u, a), (v, b), mut third] = edges[corner];
            if n == 2 {
                let normal = plane.unwrap_or(u.cross(v));
                third = (normal, normal.length());
            }
            shape.add([u, v, third.0], a * b * third.1);
        }
        shape
    };
    let lines = cells[1..].iter().product();
    progress.begin("looking for folds", lines)?;
    let shapes = parallel::try_map::<_, Error>(lines, |line| {
        progress.advance(1)?;
        let first = index::flatten(&index::unflatten(line, &cells[1..]), &strides[1..]);
        Ok((first..first + cells[0]).map(cell).collect::<Vec<_>>())
    })?;
    Ok(FoldReport::new(&cells, &shapes))
}

/// The outside of a grid of two or three directions, to draw: its faces, and the grid lines on them.
/// A grid that is incomplete or has other directions has neither.
pub fn grid_outline(grid: &StructuredGrid) -> (TriangleMesh, Vec<Polyline<DVec3>>) {
    let (mut mesh, mut lines) = (TriangleMesh::default(), Vec::new());
    if !grid.is_complete() || grid.shape.len() > 3 {
        return (mesh, lines);
    }
    let (shape, positions) = (three(&grid.shape, 1), grid.positions().collect::<Vec<_>>());
    let strides = index::strides(&shape);
    for (axis, end) in
        (0..6).map(|face| (face / 2, face % 2)).filter(|&(axis, end)| end < shape[axis])
    {
        let (a, b) = ((axis + 1) % 3, (axis + 2) % 3);
        let node = |i: usize, j: usize| {
            positions[end * (shape[axis] - 1) * strides[axis] + i * strides[a] + j * strides[b]]
        };
        if shape[a] > 1 && shape[b] > 1 {
            let sheet: Vec<_> =
                index::all(&[shape[a], shape[b]]).map(|at| Some(node(at[0], at[1]))).collect();
            add_sheet(&mut mesh, shape[a], &sheet);
            let rows = (0..shape[b]).map(|j| (0..shape[a]).map(|i| node(i, j)).collect());
            let columns = (0..shape[a]).map(|i| (0..shape[b]).map(|j| node(i, j)).collect());
            lines.extend(rows.chain(columns).map(|points| Polyline { points, closed: false }));
        }
    }
    (mesh, lines)
}
