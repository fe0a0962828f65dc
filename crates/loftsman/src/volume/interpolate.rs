//! The model through every node of a grid file.

use crate::error::fault;
use crate::summary::by;
use crate::{Advice, Job, Named, Result, Summary, Warning, figure};
use geom_core::{StructuredGrid, setters};
use geom_io::Parsed;
use geom_io::grids::{self, GridFile};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use vnurbs::{Model, Tolerance};

/// The blocks of a grid file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grids {
    /// The blocks, with NaN for each value that is masked.
    pub blocks: Vec<StructuredGrid>,
    /// Whether the file holds voxels, whose positions are only implied.
    pub voxels: bool,
    /// For each block, whether each of its cells is hidden; or nothing.
    pub hidden_cells: Vec<Vec<bool>>,
    /// For each block, named numbers such as a Q file's Mach number; or nothing.
    pub constants: Vec<BTreeMap<String, f64>>,
}

impl From<Vec<StructuredGrid>> for Grids {
    fn from(blocks: Vec<StructuredGrid>) -> Self {
        Self { blocks, voxels: false, hidden_cells: Vec::new(), constants: Vec::new() }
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
    /// Creases the spline where it would fold a cell; true by default.
    pub unfold: bool,
    /// The arrays to take besides the position; by default all.
    pub attributes: Vec<String>,
    /// Rounds the controls, all but the position's, as far as keeps every node within this.
    pub error: Option<Tolerance>,
}

impl Default for InterpolateOptions {
    fn default() -> Self {
        Self {
            degree: 3,
            block: None,
            positions: false,
            unfold: true,
            attributes: Vec::new(),
            error: None,
        }
    }
}

setters!(InterpolateOptions {
    with_degree(degree: usize),
    with_block(block: impl Into<Option<usize>>),
    with_positions(positions: bool),
    with_unfold(unfold: bool),
    with_attributes(attributes: impl Into<Vec<String>>),
    with_error(error: impl Into<Option<Tolerance>>),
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
    /// The cells in which some attribute has no value.
    pub masked_cells: usize,
    /// The cells that were straightened, so that they do not fold.
    pub unfolded_cells: usize,
    /// If the controls were rounded, the error that each attribute keeps within.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<BTreeMap<String, f64>>,
}

impl Summary for InterpolateReport {
    fn summary(&self) -> Vec<String> {
        let layout =
            if self.blocks == 1 { by(&self.shape) } else { format!("{} blocks", self.blocks) };
        let mut lines = vec![format!(
            "interpolated {} nodes ({layout}): {}",
            self.nodes,
            self.attributes.join(", ")
        )];
        if self.unfolded_cells > 0 {
            lines.push(format!("straightened {} cells that would fold", self.unfolded_cells));
        }
        let rounded = self.errors.iter().flatten().filter(|(_, error)| **error > 0.0);
        lines.extend(rounded.map(|(name, error)| format!("{name}: within {}", figure(*error))));
        lines
    }
}

/// Reads a PLOT3D, VTK, NRRD, NIfTI or NumPy grid, with any PLOT3D Q or function files for it.
pub fn read_grids(
    job: &mut Job,
    grid: &Path,
    solutions: &[impl AsRef<Path>],
) -> Result<Named<Grids>> {
    let (extension, mut detached) = (geom_io::extension(grid), None);
    if extension == "nhdr"
        && let Some(name) =
            job.read(grid, |bytes| Ok(Parsed::new(grids::detached_name(bytes))))?.value
    {
        detached = Some(
            job.read(grid.with_file_name(name), |bytes| Ok(Parsed::new(bytes.to_vec())))?.value,
        );
    }
    let mut file =
        job.read(grid, |bytes| grids::read(bytes, &extension, detached.as_deref()))?.value;
    for path in solutions {
        file = job.read(path, |bytes| grids::read_solution(bytes, &file))?.value;
    }
    let GridFile { blocks, voxels, hidden_cells, constants, .. } = file;
    Ok(Named::new(grid, Grids { blocks, voxels, hidden_cells, constants }))
}

fn is_position(name: &str) -> bool {
    ["x", "y", "z"].contains(&name)
}

/// The grid with only its position and the arrays of these names, with all their components.
fn selected(grid: &StructuredGrid, names: &[String]) -> Result<StructuredGrid> {
    let is_of = |attribute: &str, name: &String| {
        let stem = attribute
            .rsplit_once('_')
            .filter(|(_, part)| is_position(part) || part.parse::<usize>().is_ok());
        attribute.eq_ignore_ascii_case(name) || stem.is_some_and(|(stem, _)| stem == name)
    };
    if let Some(name) = names.iter().find(|name| !grid.attributes.iter().any(|a| is_of(a, name))) {
        return Err(fault!(
            Missing,
            "there is no attribute {name:?}; choose from {}",
            grid.attributes.join(", ")
        ));
    }
    let is_kept = |a: &String| is_position(a) || names.iter().any(|name| is_of(a, name));
    let kept: Vec<usize> =
        (0..grid.attributes.len()).filter(|&at| is_kept(&grid.attributes[at])).collect();
    Ok(StructuredGrid {
        shape: grid.shape.clone(),
        attributes: kept.iter().map(|&at| grid.attributes[at].clone()).collect(),
        values: grid.nodes().flat_map(|node| kept.iter().map(|&at| node[at])).collect(),
    })
}

/// The error allowed in an attribute, over all blocks; none in the position.
fn allowed(blocks: &[StructuredGrid], name: &str, tolerance: Tolerance) -> Result<f64> {
    let columns = blocks.iter().filter_map(|grid| Some((grid, grid.attribute(name)?)));
    let values = columns.flat_map(|(grid, at)| grid.nodes().map(move |node| node[at]));
    let range = geom_core::bounds::of(values.filter(|value| !value.is_nan())).unwrap_or_default();
    Ok(if is_position(name) { 0.0 } else { tolerance.of_range(range)? })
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
        .with_unfold(options.unfold)
        .with_progress(job.progress.clone());
    let (mut blocks, mut notes) = (Vec::new(), BTreeMap::<String, usize>::new());
    let (mut masked_cells, mut unfolded_cells, mut errors) = (0, 0, BTreeMap::new());
    for (index, grid) in (options.block.unwrap_or(0)..).zip(chosen) {
        let some = grids.about(
            (!options.attributes.is_empty())
                .then(|| selected(grid, &options.attributes))
                .transpose(),
        )?;
        let settings = settings
            .clone()
            .with_hidden_cells(grids.hidden_cells.get(index).cloned().unwrap_or_default());
        let (mut volume, report) = grids.about(
            job.compute(|_| vnurbs::interpolate(some.as_ref().unwrap_or(grid), &settings)),
        )?;
        let masks: Vec<_> =
            (0..volume.attributes().len()).filter_map(|at| volume.mask(at)).collect();
        let cells = 0..masks.first().map_or(0, |mask| mask.empty().len());
        masked_cells += cells.filter(|&cell| masks.iter().any(|mask| mask.empty()[cell])).count();
        unfolded_cells += report.unfolded;
        if let Some(tolerance) = options.error {
            let mut spare = Vec::new();
            for name in volume.attributes() {
                if !errors.contains_key(name) {
                    errors.insert(name.clone(), allowed(chosen, name, tolerance)?);
                }
                let missed =
                    report.missed.iter().find(|(other, _)| other == name).map_or(0.0, |m| m.1);
                if missed > errors[name] && errors[name] > 0.0 {
                    let error = fault!(Precision, "{name} misses its nodes by {}", figure(missed));
                    return grids.about(Err(error.advise([Advice::Lower("degree")])));
                }
                spare.push((errors[name] - missed).max(0.0));
            }
            volume = grids.about(job.compute(|_| volume.rounded(&spare)))?;
        }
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
        blocks.push(volume.with_constants(grids.constants.get(index).cloned().unwrap_or_default()));
    }
    if masked_cells > 0 {
        job.warn_of(&grids.name, format!("{masked_cells} cells are blanked or touch a blanked, ghost or NaN node, and are left empty"));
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
        masked_cells,
        unfolded_cells,
        errors: options.error.map(|_| errors),
    };
    Ok((model, report))
}
