//! The model through every node of a grid file.

use crate::error::fault;
use crate::summary::by;
use crate::{Advice, Job, Named, Result, Summary, Warning, figure};
use geom_core::{StructuredGrid, setters};
use geom_io::{plot3d, vtk};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use vnurbs::Model;

/// The blocks of a grid file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grids {
    /// The blocks.
    pub blocks: Vec<StructuredGrid>,
    /// Whether the file holds voxels, whose positions are only implied.
    pub voxels: bool,
}

impl From<Vec<StructuredGrid>> for Grids {
    fn from(blocks: Vec<StructuredGrid>) -> Self {
        Self { blocks, voxels: false }
    }
}

/// How to [`interpolate`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InterpolateOptions {
    /// The degree; 1 never overshoots the nodes.
    pub degree: usize,
    /// Takes only this block, counted from 0.
    pub block: Option<usize>,
    /// Stores x, y and z as attributes for voxels too, where they would be the parameters.
    pub positions: bool,
}

impl Default for InterpolateOptions {
    fn default() -> Self {
        Self { degree: 3, block: None, positions: false }
    }
}

setters!(InterpolateOptions {
    with_degree(degree: usize),
    with_block(block: impl Into<Option<usize>>),
    with_positions(positions: bool),
});

/// What [`interpolate`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InterpolateReport {
    /// The blocks.
    pub blocks: usize,
    /// The nodes in all of them.
    pub nodes: usize,
    /// The first block's controls along each parameter.
    pub shape: Vec<usize>,
    /// Its degree along each parameter.
    pub degrees: Vec<usize>,
    /// The parameters' names.
    pub parameters: Vec<String>,
    /// The attributes' names.
    pub attributes: Vec<String>,
}

impl Summary for InterpolateReport {
    fn summary(&self) -> Vec<String> {
        let layout =
            if self.blocks == 1 { by(&self.shape) } else { format!("{} blocks", self.blocks) };
        vec![format!(
            "interpolated {} nodes ({layout}): {}",
            self.nodes,
            self.attributes.join(", ")
        )]
    }
}

/// Reads a PLOT3D or legacy VTK grid, with any PLOT3D Q or function files for it.
pub fn read_grids(
    job: &mut Job,
    grid: &Path,
    solutions: &[impl AsRef<Path>],
) -> Result<Named<Grids>> {
    let mut grids = job.read(grid, |bytes| {
        if !vtk::is_vtk(bytes) && !geom_io::extension(grid).starts_with("vt") {
            return Ok(plot3d::read_grid(bytes)?.map(Grids::from));
        }
        Ok(vtk::read(bytes)?
            .map(|block| Grids { blocks: vec![block], voxels: vtk::holds_voxels(bytes) }))
    })?;
    for path in solutions {
        grids.value.blocks =
            job.read(path, |bytes| plot3d::read_solution(bytes, &grids.blocks))?.value;
    }
    Ok(grids)
}

/// The model that meets every node. A warning tells of any attribute whose nodes it misses.
pub fn interpolate(
    job: &mut Job,
    grids: &Named<Grids>,
    options: &InterpolateOptions,
) -> Result<(Model, InterpolateReport)> {
    job.warn_idle(&[("positions", options.positions && !grids.voxels)], "the grid holds no voxels");
    let count = grids.blocks.len();
    let chosen = match options.block {
        Some(block) => grids.about(grids.blocks.get(block..=block).ok_or_else(|| {
            fault!(Missing, "there is no block {block}; it has {count}, counted from 0")
        }))?,
        None => &grids.blocks,
    };
    let settings = vnurbs::InterpolateOptions::default().with_degree(options.degree);
    let settings = settings
        .with_lattice(grids.voxels && !options.positions)
        .with_progress(job.progress.clone());
    let (mut blocks, mut notes) = (Vec::new(), BTreeMap::<String, usize>::new());
    for grid in chosen {
        let (volume, report) =
            grids.about(job.compute(|_| vnurbs::interpolate(grid, &settings)))?;
        let lowered = report
            .lowered
            .iter()
            .map(|&(a, p)| (a, format!("has too few nodes; its degree is lowered to {p}")));
        let dropped =
            report.dropped.iter().map(|&a| (a, "has one node, and is no parameter".into()));
        let uniform = report
            .uniform
            .iter()
            .map(|&a| (a, "repeats nodes on all lines, and has even knots".into()));
        for (axis, note) in lowered.chain(dropped).chain(uniform) {
            *notes.entry(format!("axis {} {note}", axis + 1)).or_default() += 1;
        }
        for (name, miss) in &report.missed {
            let (miss, degree) = (figure(*miss), options.degree);
            let text = format!(
                "{name} misses its nodes by up to {miss}: degree {degree} swings too widely on this data"
            );
            job.warn(Warning::new(text).advise([Advice::Lower("degree")]));
        }
        blocks.push(volume);
    }
    for (note, count) in notes {
        job.warn(if chosen.len() > 1 { format!("in {count} block(s), {note}") } else { note });
    }
    let model = grids.about(Model::new(blocks))?;
    let first = &model.blocks()[0];
    let report = InterpolateReport {
        blocks: chosen.len(),
        nodes: chosen.iter().map(|grid| grid.nodes().len()).sum(),
        shape: first.shape(),
        degrees: first.axes().iter().map(vnurbs::Axis::degree).collect(),
        parameters: first.parameters(),
        attributes: model.attributes().to_vec(),
    };
    Ok((model, report))
}
