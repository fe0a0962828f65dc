//! The 3D view's questions about a mesh.

use super::answer::Answer;
use super::document::{Milling, Operation, OperationKind};
use super::stage::Stage;
use super::task::{Export, Line, Task};
use super::uploads::Upload;
use crate::mesh::files;
use anyhow::{Context, Result};
use geom_io::{drawing, mesh};
use serde::Deserialize;
use serde_json::json;
use trimesh_regular::CheckOptions;

/// More intersections than this are counted, but not drawn.
const MAX_MARKS: usize = 500_000;

/// The triangles alone, so that they show while the check runs.
pub fn open(task: &mut Task, file: Upload) -> Result<Answer> {
    let path = task.mount(&file)?;
    let mesh = files::read(&mut task.job, &path)?;
    let bounds = mesh.bounds().with_context(|| format!("{}: there are no triangles", file.name))?;
    let stage = Stage::around(bounds);
    Ok(stage.mesh(Answer::new(json!({"bounds": stage})), &mesh, &[]))
}

#[derive(Deserialize)]
pub struct Source {
    file: Upload,
    bounds: Stage,
}

fn check_options(task: &Task) -> CheckOptions {
    let mut options = CheckOptions::default();
    options.progress = task.progress.clone();
    options
}

pub fn check(task: &mut Task, Source { file, bounds }: Source) -> Result<Answer> {
    let path = task.mount(&file)?;
    let (mesh, options) = (files::read(&mut task.job, &path)?, check_options(task));
    let explain = |error| files::explain(error, &path);
    let check = trimesh_regular::check(&mesh, &options).map_err(explain)?;
    let marks = match check.intersecting_pairs {
        0 => Vec::new(),
        _ => trimesh_regular::intersections(&mesh, &options).map_err(explain)?,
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
    let line = match operation.kind {
        OperationKind::Offset => Line::new("mesh offset")
            .option("distance", operation.distance)
            .option("tolerance", operation.tolerance)
            .flag("shell", operation.shell),
        _ => Line::new("mesh regularize").option("fill", operation.fill),
    };
    let (input, output) = (task.mount(&source.file)?, format!("result.{}", operation.format));
    let written = task.run(line.option("weld", operation.weld), &[input], &output)?;
    let result = mesh::read(&written, mesh::Format::from_extension(&operation.format)?)?.value;
    let check = trimesh_regular::check(&result, &check_options(task))?;
    Ok(source.bounds.mesh(Answer::new(json!({"check": check})), &result, &[]).file(written))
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
    fn write(&self, task: &mut Task, extension: &str) -> Result<Vec<u8>> {
        let line = Line::new("mesh waterline").option("tool-radius", self.tool_radius);
        let mut line = line.option("step", self.step).option("weld", self.weld);
        if drawing::Format::from_extension(extension) == Some(drawing::Format::Gcode) {
            line = self.milling.add_to(line);
        }
        let input = task.mount(&self.source.file)?;
        task.run(line, &[input], &format!("waterlines.{extension}"))
    }
}

/// The paths of the ball's centre.
pub fn waterlines(task: &mut Task, passes: Passes) -> Result<Answer> {
    let loops = drawing::read(&passes.write(task, "json")?, drawing::Format::Json)?.value.items;
    let segments = loops.iter().flat_map(|item| &item.geometry.segments);
    let chords = segments.flat_map(|segment| segment.points().windows(2).map(|e| [e[0], e[1]]));
    Ok(passes.source.bounds.lines(Answer::new(json!({})), chords))
}

pub fn export_waterlines(task: &mut Task, export: Export<Passes>) -> Result<Answer> {
    Ok(Answer::new(json!({})).file(export.of.write(task, &export.extension)?))
}
