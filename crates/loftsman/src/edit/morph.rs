//! The morph view's questions. Its y is up.

use super::answer::Answer;
use super::document::{Control, Curve, Morph, Rings};
use super::task::{Line, Task};
use super::uploads::Upload;
use crate::shape::input::Inputs;
use crate::shape::output::Format;
use anyhow::{Context, Result, ensure};
use geom_core::{DVec2, Polygon, Shape};
use geom_io::drawing::{self, Drawing};
use minkowski_morph::{MorphOptions, ShapeOptions};
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::PathBuf;

/// The frames of the strip, both ends included.
const STRIP_FRAMES: usize = 11;

/// Every question carries all shapes, so each must leave room for the others.
const MAX_VERTICES: usize = 50_000;

fn rings(shape: &Shape) -> Rings {
    let ring = |ring: &[DVec2]| ring.iter().map(DVec2::to_array).collect();
    shape.polygons.iter().map(|polygon| polygon.rings().map(ring).collect()).collect()
}

fn describe(shape: &Shape) -> Value {
    let bounds = shape.bounds().unwrap_or_default().map(|corner| corner.to_array());
    json!({"shape": rings(shape), "bounds": bounds, "area": shape.area()})
}

fn upside_down(shape: &Shape) -> Shape {
    let mut mirrored = shape.map(|point| point.with_y(-point.y));
    for Polygon { outer, holes } in &mut mirrored.polygons {
        holes.iter_mut().chain([outer]).for_each(|ring| ring.reverse());
    }
    mirrored
}

impl Control {
    fn placed(&self) -> Shape {
        let turn = DVec2::from_angle(self.turn.to_radians()) * self.scale;
        let place = |&point: &[f64; 2]| turn.rotate(point.into()) + DVec2::new(self.x, self.y);
        let polygon = |rings: &Vec<Vec<[f64; 2]>>| {
            let mut rings = rings.iter().map(|ring| ring.iter().map(place).collect());
            Some(Polygon { outer: rings.next()?, holes: rings.collect() })
        };
        Shape { polygons: self.shape.iter().filter_map(polygon).collect() }
    }
}

impl Morph {
    fn prepare(&self, task: &Task) -> Result<minkowski_morph::Morph> {
        let mut options = MorphOptions::default();
        (options.keep_area, options.tolerance) = (self.keep_area, self.tolerance);
        options.progress = task.progress.clone();
        let shapes: Vec<Shape> = self.controls.iter().map(Control::placed).collect();
        Ok(minkowski_morph::Morph::new(&shapes, &options)?)
    }
}

/// The shape of a file, upright, with the middle of its box as its origin.
fn read(task: &mut Task, path: PathBuf) -> Result<Answer> {
    let (name, paths) = (path.display().to_string(), [path]);
    let inputs = Inputs::read(&mut task.job, &paths, &Line::new("").arguments()?, Format::Wkt)?;
    let repaired = minkowski_morph::repair(&inputs.shapes[0], &ShapeOptions::default());
    let (shape, _) = inputs.accept(&mut task.job, repaired)?;
    let count = shape.vertex_count();
    ensure!(count <= MAX_VERTICES, "{name}: {count} vertices; the editor takes {MAX_VERTICES}");
    let shape = if inputs.look().y_up { shape } else { upside_down(&shape) };
    let [low, high] = shape.bounds().with_context(|| format!("{name}: the shape is empty"))?;
    Ok(Answer::new(describe(&shape.map(|point| point - low.midpoint(high)))))
}

pub fn open(task: &mut Task, file: Upload) -> Result<Answer> {
    let path = task.mount(&file)?;
    read(task, path)
}

/// The shape inside the curve, which is closed for this if it is open.
pub fn enclose(task: &mut Task, mut curve: Curve) -> Result<Answer> {
    (curve.strict, curve.closed) = (curve.strict && curve.closed, true);
    let (outline, mut file) = (Drawing::new([curve.spline()?.to_curve()]), Vec::new());
    drawing::write_curves(&mut file, &outline, drawing::Format::Json)?;
    task.job.provide("curve.json", file.into());
    read(task, "curve.json".into())
}

pub fn frame(task: &mut Task, morph: Morph) -> Result<Answer> {
    let prepared = morph.prepare(task)?;
    let (shape, _) = match &morph.blossom {
        Some(arguments) => prepared.blossom(arguments)?,
        None => prepared.at(morph.t)?,
    };
    Ok(Answer::new(describe(&shape)))
}

pub fn strip(task: &mut Task, morph: Morph) -> Result<Answer> {
    let (frames, _) = morph.prepare(task)?.frames(STRIP_FRAMES)?;
    Ok(Answer::new(json!({"frames": frames.iter().map(describe).collect::<Vec<_>>()})))
}

#[derive(Deserialize)]
pub struct Export {
    morph: Morph,
    extension: String,
    /// Otherwise only the frame that is shown.
    animated: bool,
}

pub fn export(
    task: &mut Task,
    Export { mut morph, extension, animated }: Export,
) -> Result<Answer> {
    let mut inputs = Vec::new();
    for (index, control) in morph.controls.iter_mut().enumerate() {
        if animated && morph.in_place {
            (control.x, control.y) = (0.0, 0.0);
        }
        let (name, shape, mut file) = (format!("shape {index}.wkt"), control.placed(), Vec::new());
        // One shape goes into an SVG with its coordinates as they stand, and there y is down.
        let is_mirrored = !animated && extension == "svg";
        geom_io::wkt::write(&mut file, &if is_mirrored { upside_down(&shape) } else { shape })?;
        task.job.provide(&name, file.into());
        inputs.push(name.into());
    }
    let line = Line::new("shape morph").option("tolerance", morph.tolerance);
    let line = match &morph.blossom {
        _ if animated => line.option("frames", morph.frames),
        Some(arguments) => arguments.iter().fold(line, |line, t| line.option("blossom", t)),
        None => line.option("at", morph.t),
    };
    let line = line.flag("keep-area", morph.keep_area);
    Ok(Answer::new(json!({})).file(task.run(line, &inputs, &format!("morph.{extension}"))?))
}
