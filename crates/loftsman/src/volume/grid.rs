//! Blocks from surfaces, and structured grids from blocks.

use super::info::Folds;
use super::picture::{self, EDGE, PictureOptions};
use crate::error::{about, check_extension, fault};
use crate::summary::by;
use crate::{Job, Named, Result, Summary, figure};
use geom_core::{DVec3, StructuredGrid, setters};
use geom_io::picture::{Paint, Scene};
use geom_io::{plot3d, vtk};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use vnurbs::{Model, Volume};

const TINTS: [[u8; 3]; 4] = [[176, 208, 240], [250, 214, 160], [184, 226, 184], [226, 190, 226]];

/// Faces that are farther than this share of a block's size from their surfaces are warned of.
const NOTABLE_GAP: f64 = 1e-6;

/// What [`block`] makes of its models.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Build {
    /// Takes all their blocks as they are.
    Gather,
    /// Fills the block whose six faces they are, in any order.
    Boundaries,
    /// Moves each surface or curve along this vector.
    Extrude(DVec3),
    /// Turns each surface or curve about an axis.
    Revolve {
        /// A point on the axis.
        origin: DVec3,
        /// Its direction.
        axis: DVec3,
        /// The angle in radians.
        angle: f64,
    },
}

/// What [`block`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BlockReport {
    /// The blocks.
    pub blocks: usize,
    /// Their number of parameters.
    pub dimension: usize,
    /// How far a filled block's faces are from their surfaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub boundary_gap: Option<f64>,
}

impl Summary for BlockReport {
    fn summary(&self) -> Vec<String> {
        vec![format!("{} block(s) of {} parameters", self.blocks, self.dimension)]
    }
}

/// One model from several, named after them all. Only the attributes that all have are kept.
pub fn block(
    job: &mut Job,
    models: &[Named<Model>],
    build: Build,
) -> Result<(Named<Model>, BlockReport)> {
    let (mut blocks, mut boundary_gap) = (Vec::new(), None);
    let names: Vec<_> = models.iter().map(|model| model.name.to_string_lossy()).collect();
    let name = PathBuf::from(names.join(", "));
    for model in models {
        if build != Build::Gather && model.blocks().iter().any(Volume::is_masked) {
            job.warn_of(
                &model.name,
                "its masks are dropped, so the block has made-up values in their cells",
            );
        }
        for block in model.blocks() {
            blocks.push(model.about(job.compute(|_| match build {
                Build::Extrude(offset) => block.extrude(offset),
                Build::Revolve { origin, axis, angle } => block.revolve(origin, axis, angle),
                Build::Gather | Build::Boundaries => Ok(block.clone()),
            }))?);
        }
    }
    if build == Build::Boundaries {
        let (block, found) = about(&name, job.compute(|_| vnurbs::block_from_boundaries(&blocks)))?;
        let ranges = (0..3).filter_map(|axis| block.control_range(axis));
        if found.gap > NOTABLE_GAP * ranges.map(|[low, high]| high - low).fold(0.0, f64::max) {
            let gap = figure(found.gap);
            job.warn(format!(
                "the surfaces' edges differ, so the block's faces are up to {gap} from them"
            ));
        }
        (blocks, boundary_gap) = (vec![block], Some(found.gap));
    }
    if blocks.iter().any(|block| block.attributes() != blocks[0].attributes()) {
        let everywhere = |name: &&String| blocks.iter().all(|block| block.attribute(name).is_ok());
        let common: Vec<&str> =
            blocks[0].attributes().iter().filter(everywhere).map(String::as_str).collect();
        job.warn(format!("the models' attributes differ; kept {}", common.join(", ")));
        let selected = blocks.iter().map(|block| block.select(&common));
        blocks = about(&name, selected.collect::<Result<Vec<Volume>, _>>())?;
    }
    let model = about(&name, Model::new(blocks))?;
    let report =
        BlockReport { blocks: model.blocks().len(), dimension: model.dimension(), boundary_gap };
    Ok((Named::new(name, model), report))
}

/// How to make and write a [`grid()`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GridOptions {
    /// How many nodes, and where.
    pub nodes: vnurbs::GridOptions,
    /// Also writes the flow at the nodes to this PLOT3D Q file.
    pub solution: Option<PathBuf>,
    /// How a picture is taken.
    pub picture: PictureOptions,
}

setters!(GridOptions {
    with_solution(solution: impl Into<Option<PathBuf>>),
    with_picture(picture: PictureOptions),
});

impl GridOptions {
    /// These nodes, with no solution file.
    pub fn new(nodes: vnurbs::GridOptions) -> Self {
        Self { nodes, solution: None, picture: PictureOptions::default() }
    }
}

/// What [`grid()`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GridReport {
    /// The blocks.
    pub blocks: usize,
    /// The nodes of each along each parameter.
    pub shapes: Vec<Vec<usize>>,
    /// The faces that blocks share.
    pub interfaces: usize,
    /// The shape of the cells.
    #[serde(flatten)]
    pub folds: Folds,
}

impl Summary for GridReport {
    fn summary(&self) -> Vec<String> {
        let sizes: Vec<String> = self.shapes.iter().map(|shape| by(shape)).collect();
        let first = format!("nodes: {}; {} shared face(s)", sizes.join(", "), self.interfaces);
        [vec![first], self.folds.summary()].concat()
    }
}

/// A structured grid for each block, written as PLOT3D, VTK or a PNG.
pub fn grid(
    job: &mut Job,
    model: &Named<Model>,
    output: Option<&Path>,
    options: &GridOptions,
) -> Result<(Vec<StructuredGrid>, GridReport)> {
    let known = ["xyz", "x", "g", "p3d", "grd", "bin", "vtk", "vti", "vtr", "vts", "png"];
    let extension = output.map(|path| check_extension(path, &known)).transpose()?;
    let nodes = options.nodes.clone().with_progress(job.progress.clone());
    let (grids, found) = model.about(job.compute(|_| vnurbs::generate_grid(model, &nodes)))?;
    let (shapes, folds) =
        (grids.iter().map(|grid| grid.shape.clone()).collect(), Folds::new(job, &found.blocks));
    if !found.unsmoothed.is_empty() {
        job.warn(format!(
            "smoothing would fold block(s) {:?} more, so they are not smoothed",
            found.unsmoothed
        ));
    }
    job.together(|job| {
        if let Some(path) = &options.solution {
            let constants: Vec<_> =
                model.blocks().iter().map(|block| block.constants().clone()).collect();
            job.write(path, |out| plot3d::write_solution_with(out, &grids, &constants))?;
        }
        match output.zip(extension.as_deref()) {
            Some((path, "png")) => draw(job, path, &grids, &options.picture),
            Some((path, "vtk")) => job.write(path, |out| vtk::write_grids(out, &grids)),
            Some((path, kind @ ("vti" | "vtr" | "vts"))) => match &grids[..] {
                [only] => job.write(path, |out| geom_io::grids::write_vtk_xml(out, only, kind)),
                _ => {
                    Err(fault!(Format, "a .{kind} file holds one block; use .vtk").in_files([path]))
                }
            },
            Some((path, _)) => job.write(path, |out| plot3d::write_grid(out, &grids)),
            None => Ok(()),
        }
    })?;
    let report = GridReport { blocks: grids.len(), shapes, interfaces: found.interfaces, folds };
    Ok((grids, report))
}

fn draw(
    job: &mut Job,
    path: &Path,
    grids: &[StructuredGrid],
    options: &PictureOptions,
) -> Result<()> {
    let outlines: Vec<_> = grids.iter().map(vnurbs::grid_outline).collect();
    let mut scene = Scene::default();
    for ((faces, lines), &tint) in outlines.iter().zip(TINTS.iter().cycle()) {
        scene.add_mesh(faces, Paint::Plain(tint), 1.0);
        lines.iter().for_each(|line| scene.add_line(line, EDGE, 0.8));
    }
    picture::write(job, path, &scene, &options.view(picture::facing(&outlines[0].0, 0.99)))
}
