//! The 3D view's questions about a mesh.

use super::answer::Answer;
use super::document::{Fill, Milling, Operation, OperationKind};
use super::stage::Stage;
use super::task::{Export, Task};
use super::uploads::Upload;
use anyhow::{Context, Result};
use geom_io::drawing::Format;
use loftsman::mesh::{self, OffsetOptions, Part, RegularizeOptions, WaterlineOptions};
use serde::Deserialize;
use serde_json::json;
use trimesh_regular::CheckOptions;

/// More intersections than this are counted, but not drawn.
const MAX_MARKS: usize = 500_000;

fn read(task: &mut Task, file: &Upload) -> Result<Part> {
    let path = task.mount(file)?;
    Ok(mesh::read(&mut task.job, path)?)
}

/// The triangles alone, so that they show while the check runs.
pub fn open(task: &mut Task, file: Upload) -> Result<Answer> {
    let mesh = read(task, &file)?.mesh;
    let bounds = mesh.bounds().with_context(|| format!("{}: there are no triangles", file.name))?;
    let stage = Stage::around(bounds);
    Ok(stage.mesh(Answer::new(json!({"bounds": stage})), &mesh, &[]))
}

#[derive(Deserialize)]
pub struct Source {
    file: Upload,
    bounds: Stage,
}

pub fn check(task: &mut Task, Source { file, bounds }: Source) -> Result<Answer> {
    let part = read(task, &file)?;
    let check = mesh::check(&mut task.job, &part)?;
    let options = CheckOptions::default().with_progress(task.job.progress.clone());
    let marks = match check.intersecting_pairs {
        0 => Vec::new(),
        _ => trimesh_regular::intersections(&part.mesh, &options)?,
    };
    let marks = marks.iter().take(MAX_MARKS).map(|mark| mark.ends);
    Ok(bounds.lines(Answer::new(json!({"check": check})), marks))
}

#[derive(Deserialize)]
pub struct Order {
    #[serde(flatten)]
    source: Source,
    operation: Operation,
}

/// The file of the operation, with the triangles and the check of that very file.
pub fn result(task: &mut Task, Order { source, operation }: Order) -> Result<Answer> {
    let Operation { kind, fill, weld, distance, tolerance, shell, format } = operation;
    let (part, output) =
        (read(task, &source.file)?, mesh::Output::new(format!("result.{format}"))?);
    if kind == OperationKind::Offset {
        let options = OffsetOptions::new(distance)
            .with_tolerance(tolerance)
            .with_shell(shell)
            .with_weld(weld);
        let (_, report) = mesh::offset(&mut task.job, &part, Some(&output), &options)?;
        task.show(&report);
    } else {
        let options = RegularizeOptions::default().with_weld(weld).with_fill(match fill {
            Fill::Positive => mesh::Fill::Positive,
            Fill::Nonzero => mesh::Fill::NonZero,
            Fill::Outer => mesh::Fill::Outer,
        });
        let (_, report) = mesh::regularize(&mut task.job, &part, Some(&output), &options)?;
        task.show(&report);
    }
    let written = task.written()?;
    let result = Part::from(
        geom_io::mesh::read(&written, geom_io::mesh::Format::from_extension(&format)?)?.value,
    );
    let check = mesh::check(&mut task.job, &result)?;
    Ok(source.bounds.mesh(Answer::new(json!({"check": check})), &result.mesh, &[]).file(written))
}

#[derive(Deserialize)]
pub struct Passes {
    #[serde(flatten)]
    source: Source,
    tool_radius: f64,
    step: f64,
    weld: f64,
    #[serde(flatten)]
    milling: Milling,
}

impl Passes {
    fn options(&self) -> WaterlineOptions {
        let mut options = WaterlineOptions::new(self.tool_radius, self.step);
        options.passes.weld = self.weld;
        options
    }
}

/// The paths of the ball's centre.
pub fn waterlines(task: &mut Task, passes: Passes) -> Result<Answer> {
    let part = read(task, &passes.source.file)?;
    let (levels, report) = mesh::waterline(&mut task.job, &part, None, &passes.options())?;
    task.show(&report);
    let chords = levels.iter().flat_map(|level| &level.loops).flat_map(|path| path.chords());
    Ok(passes.source.bounds.lines(Answer::new(json!({})), chords))
}

pub fn export_waterlines(task: &mut Task, export: Export<Passes>) -> Result<Answer> {
    let (part, mut options) = (read(task, &export.of.source.file)?, export.of.options());
    if Format::from_extension(&export.extension) == Some(Format::Gcode) {
        options.machine = export.of.milling.options();
    }
    let (_, report) =
        mesh::waterline(&mut task.job, &part, Some(&export.path("waterlines")), &options)?;
    task.download(&report)
}
