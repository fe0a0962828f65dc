//! The shapes that a command is given, from any format.

use super::outlines::Reading;
use super::output::Format;
use crate::job::Job;
use anyhow::{Context, Result, bail};
use geom_core::Shape;
use geom_io::Parsed;
use geom_io::drawing::{self, Drawing, Frame};
use geom_io::frames::Look;
use minkowski_morph::{Error, ShapeReport};
use serde_json::json;
use std::path::{Path, PathBuf};

pub struct Inputs<'a> {
    paths: &'a [PathBuf],
    pub shapes: Vec<Shape>,
    /// The units and the direction of y: those of the first drawing, if there is one.
    pub frame: Frame,
}

enum Content {
    Shape(Shape),
    Drawing(Drawing),
}

fn read_content(job: &mut Job, path: &Path) -> Result<Content> {
    fn wrap<T>(parsed: Parsed<T>, content: fn(T) -> Content) -> Parsed<Content> {
        let mut wrapped = Parsed::new(content(parsed.value));
        wrapped.warnings = parsed.warnings;
        wrapped
    }
    let extension = geom_io::extension(path);
    if !["wkt", "geojson", "json", "svg", "dxf"].contains(&extension.as_str()) {
        bail!("{}: a shape is read from .wkt, .geojson, .svg or .dxf", path.display());
    }
    job.read(path, |bytes| {
        let drawing = |format| Ok(wrap(drawing::read(bytes, format)?, Content::Drawing));
        match extension.as_str() {
            "wkt" => Ok(wrap(geom_io::wkt::read(bytes)?, Content::Shape)),
            "svg" => drawing(drawing::Format::Svg),
            "dxf" => drawing(drawing::Format::Dxf),
            // A .json file is GeoJSON, or else curves or polylines.
            _ => match geom_io::geojson::read(bytes) {
                Ok(parsed) => Ok(wrap(parsed, Content::Shape)),
                Err(error) => drawing(drawing::Format::Json).map_err(|_| error),
            },
        }
    })
}

impl<'a> Inputs<'a> {
    /// Reads the shapes, in the units that the `output` format needs.
    pub fn read(
        job: &mut Job,
        paths: &'a [PathBuf],
        reading: &Reading,
        output: Format,
    ) -> Result<Self> {
        let mut inputs = Self { paths, shapes: Vec::new(), frame: Frame::Bare };
        let mut flattening = 0.0f64;
        for path in paths {
            let mut drawing = match read_content(job, path)? {
                Content::Drawing(drawing) => drawing,
                Content::Shape(shape) => {
                    inputs.shapes.push(shape);
                    continue;
                }
            };
            let assumed = output.drawing().and_then(|format| drawing.convert_for(format));
            let parsed = job.compute(|progress| reading.enclose(&drawing, progress));
            let parsed = parsed.with_context(|| path.display().to_string())?;
            let mismatch = inputs.adopt(drawing.frame);
            for warning in parsed.warnings.into_iter().chain(assumed).chain(mismatch) {
                job.report.warn(format!("{}: {warning}", path.display()));
            }
            inputs.shapes.push(parsed.value.0);
            flattening = flattening.max(parsed.value.1);
        }
        job.report.fields(json!({"flattening": flattening}));
        if flattening > 0.0 {
            job.report.say(format!("curves were first flattened to within {flattening:.1e}"));
        }
        Ok(inputs)
    }

    /// Keeps the first drawing's frame, and gives a warning for one that differs from it.
    fn adopt(&mut self, mut frame: Frame) -> Option<String> {
        if let Frame::Page(page) = &mut frame {
            // The result need not lie on the page.
            page.corners = None;
        }
        if self.frame == Frame::Bare {
            self.frame = frame;
        }
        let alike = match (self.frame, frame) {
            (Frame::Page(a), Frame::Page(b)) => {
                (a.millimetres_per_unit / b.millimetres_per_unit - 1.0).abs().max_element() < 1e-3
            }
            (first, this) => this == Frame::Bare || this == first,
        };
        let warning = "its unit or its direction of y is not that of the first drawing; \
                       coordinates are used as they stand";
        (!alike).then(|| warning.into())
    }

    /// How to show results so that they stand as the inputs do.
    pub fn look(&self) -> Look {
        let mut look = Look::default();
        look.y_up = !matches!(self.frame, Frame::Page(_));
        look
    }

    /// Names the files in an outcome's error, and warns of those that were repaired.
    pub fn accept<T>(
        &self,
        job: &mut Job,
        outcome: Result<(T, ShapeReport), Error>,
    ) -> Result<(T, ShapeReport)> {
        let name = |index: usize| self.paths[index].display().to_string();
        let blamed = match outcome {
            Err(Error::NotConvex { index }) => index..index + 1,
            Err(Error::Coordinate { .. } | Error::TooThin | Error::TooLarge { .. })
            | Err(Error::Unbounded | Error::Unresolved) => 0..self.paths.len(),
            Err(error) => return Err(error.into()),
            Ok(_) => 0..0,
        };
        let (result, report) =
            outcome.with_context(|| blamed.map(name).collect::<Vec<_>>().join(", "))?;
        for &index in &report.repaired {
            job.report.warn(format!(
                "{}: repaired 1 shape whose rings cross or overlap; all that its outlines wind \
                 around, less its holes, counts as inside",
                name(index)
            ));
        }
        Ok((result, report))
    }
}
