//! The shapes that a command is given, from any format.

use super::outlines::Reading;
use super::output::Format;
use super::units;
use crate::curve::size;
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
    /// The unit and the direction of y of all the shapes.
    pub frame: Frame,
    /// How far filling and uniting the drawings' outlines may have moved them.
    rounding: f64,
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
    /// Reads shapes that lie in one plane, in the units that the `output` format needs.
    pub fn read(
        job: &mut Job,
        paths: &'a [PathBuf],
        reading: &Reading,
        output: Format,
    ) -> Result<Self> {
        Self::read_with_tools(job, paths, reading, output, |_| false)
    }

    /// The same, where the shapes whose index `is_tool` are added to others and not placed.
    pub fn read_with_tools(
        job: &mut Job,
        paths: &'a [PathBuf],
        reading: &Reading,
        output: Format,
        is_tool: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let contents = paths.iter().map(|path| read_content(job, path));
        let contents = contents.collect::<Result<Vec<_>>>()?;
        let frame_of = |content: &Content| match content {
            Content::Shape(_) => Frame::Bare,
            Content::Drawing(drawing) => drawing.frame,
        };
        let frames: Vec<Frame> = contents.iter().map(frame_of).collect();
        let common = units::common(&frames);
        let frame = units::written(common, output.drawing());
        if contents.iter().all(|content| matches!(content, Content::Shape(_))) {
            reading.warn_unused(job);
        }
        let mut inputs = Self { paths, shapes: Vec::new(), frame, rounding: 0.0 };
        let (mut flattening, mut joining) = (0.0f64, 0.0f64);
        for (index, content) in contents.into_iter().enumerate() {
            let (name, own) = (paths[index].display(), frames[index]);
            let is_assumed = own != Frame::Bare && own != frame;
            let unit = size::odd_unit(common).or(is_assumed.then(|| "a millimetre".into()));
            if let Some(unit) = unit.filter(|_| own.unit().is_none()) {
                job.report
                    .warn(format!("{name}: it declares no unit; one unit is taken as {unit}"));
            }
            let map = units::map(own, common, output.drawing(), !is_tool(index));
            let mut drawing = match content {
                Content::Drawing(drawing) => drawing,
                Content::Shape(shape) => {
                    inputs.shapes.push(shape.map(|point| map(point.extend(0.0)).truncate()));
                    continue;
                }
            };
            drawing.transform(map);
            let parsed = job.compute(|progress| reading.enclose(&drawing, progress));
            let Parsed { value: enclosed, warnings, .. } =
                parsed.with_context(|| name.to_string())?;
            warnings.iter().for_each(|warning| job.report.warn(format!("{name}: {warning}")));
            inputs.shapes.push(enclosed.shape);
            inputs.rounding += enclosed.rounding;
            flattening = flattening.max(enclosed.flattening);
            joining = joining.max(enclosed.joining);
        }
        if matches!(output, Format::Wkt | Format::GeoJson) {
            size::lost_unit(frame).into_iter().for_each(|warning| job.report.warn(warning));
        }
        job.report.fields(json!({"flattening": flattening, "joining": joining}));
        if flattening > 0.0 {
            job.report.say(format!("curves were first flattened to within {flattening:.1e}"));
        }
        if joining > 0.0 {
            job.report.say(format!("lines were first moved by up to {joining:.1e} to close gaps"));
        }
        Ok(inputs)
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
        let (result, mut report) =
            outcome.with_context(|| blamed.map(name).collect::<Vec<_>>().join(", "))?;
        report.deviation += self.rounding;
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
