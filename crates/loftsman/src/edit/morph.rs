//! The morph view's questions. Its y is up.

use super::answer::Answer;
use super::document::{Control, Curve, Morph, Rings};
use super::task::Task;
use super::uploads::Upload;
use anyhow::{Context, Result, ensure};
use geom_core::{DVec2, Polygon, Shape};
use geom_io::drawing::Drawing;
use loftsman::Named;
use loftsman::shape::{self, Source, Unary, When};
use minkowski_morph::MorphOptions;
use serde::Deserialize;
use serde_json::{Value, json};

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
    shape.map(|point| point.with_y(-point.y))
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
    fn options(&self) -> MorphOptions {
        MorphOptions::default().with_keep_area(self.keep_area).with_tolerance(self.tolerance)
    }

    fn prepare(&self, task: &Task) -> Result<minkowski_morph::Morph> {
        let options = self.options().with_progress(task.job.progress.clone());
        let shapes: Vec<Shape> = self.controls.iter().map(Control::placed).collect();
        Ok(minkowski_morph::Morph::new(&shapes, &options)?)
    }
}

/// The shape of a file, upright, with the middle of its box as its origin.
fn read(task: &mut Task, source: &Named<Source>) -> Result<Answer> {
    let name = source.name.display();
    let (shape, report) =
        shape::derive(&mut task.job, Unary::Repair, source, None, &Default::default())?;
    let count = shape.vertex_count();
    ensure!(count <= MAX_VERTICES, "{name}: {count} vertices; the editor takes {MAX_VERTICES}");
    let shape = if report.y_up { shape } else { upside_down(&shape) };
    let [low, high] = shape.bounds().with_context(|| format!("{name}: the shape is empty"))?;
    Ok(Answer::new(describe(&shape.map(|point| point - low.midpoint(high)))))
}

pub fn open(task: &mut Task, file: Upload) -> Result<Answer> {
    let path = task.mount(&file)?;
    let source = shape::read(&mut task.job, path)?;
    read(task, &source)
}

/// The shape inside the curve, which is closed for this if it is open.
pub fn enclose(task: &mut Task, mut curve: Curve) -> Result<Answer> {
    (curve.strict, curve.closed) = (curve.strict && curve.closed, true);
    read(
        task,
        &Named::new("the curve", Source::Drawing(Drawing::new([curve.spline()?.to_curve()]))),
    )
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
    let mut sources = Vec::new();
    for (index, control) in morph.controls.iter_mut().enumerate() {
        if animated && morph.in_place {
            (control.x, control.y) = (0.0, 0.0);
        }
        // One shape goes into an SVG with its coordinates as they stand, and there y is down.
        let (shape, is_mirrored) = (control.placed(), !animated && extension == "svg");
        let shape = if is_mirrored { upside_down(&shape) } else { shape };
        sources.push(Named::new(format!("shape {index}"), Source::Shape(shape)));
    }
    let when = match &morph.blossom {
        _ if animated => When::Frames(morph.frames.into()),
        Some(arguments) => When::Blossom(arguments.clone()),
        None => When::At(morph.t),
    };
    let (name, options) =
        (format!("morph.{extension}"), shape::MorphOptions::default().with_morph(morph.options()));
    let (_, report) =
        shape::morph(&mut task.job, &sources, &[], &when, Some(name.as_ref()), &options)?;
    task.download(&report)
}
