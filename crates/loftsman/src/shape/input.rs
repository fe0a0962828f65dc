//! The shapes that a job is given, from any format, brought into one plane and one unit.

use super::outlines::ReadOptions;
use super::output::Format;
use super::units;
use crate::error::fault;
use crate::{Error, Job, Named, Result, Warning, size};
use geom_core::Shape;
use geom_io::drawing::{self, Drawing, Frame};
use geom_io::frames::Look;
use minkowski_morph::ShapeReport;
use std::path::Path;

/// What a shape is made from. A [`Shape`] or a [`Drawing`] converts with `.into()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// Polygons, with no unit.
    Shape(Shape),
    /// Curves, whose fills and closed outlines make the shape.
    Drawing(Drawing),
}

impl From<Shape> for Named<Source> {
    fn from(shape: Shape) -> Self {
        Source::Shape(shape).into()
    }
}

impl From<Drawing> for Named<Source> {
    fn from(drawing: Drawing) -> Self {
        Source::Drawing(drawing).into()
    }
}

impl Source {
    fn frame(&self) -> Frame {
        if let Self::Drawing(drawing) = self { drawing.frame } else { Frame::Bare }
    }
}

/// Reads WKT, GeoJSON, SVG, DXF, or the JSON of curves or polylines.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Source>> {
    let extension = geom_io::extension(path.as_ref());
    if !["wkt", "geojson", "json", "svg", "dxf"].contains(&extension.as_str()) {
        return Err(
            fault!(Missing, "a shape is read from .wkt, .geojson, .svg or .dxf").in_files([path])
        );
    }
    job.read(path, |bytes| {
        let drawing = |format| Ok(drawing::read(bytes, format)?.map(Source::Drawing));
        match extension.as_str() {
            "wkt" => Ok(geom_io::wkt::read(bytes)?.map(Source::Shape)),
            "svg" => drawing(drawing::Format::Svg),
            "dxf" => drawing(drawing::Format::Dxf),
            // A .json file is GeoJSON, or else curves or polylines.
            _ => match geom_io::geojson::read(bytes) {
                Ok(parsed) => Ok(parsed.map(Source::Shape)),
                Err(error) => drawing(drawing::Format::Json).map_err(|_| error),
            },
        }
    })
}

pub struct Inputs<'a> {
    names: Vec<&'a Path>,
    pub shapes: Vec<Shape>,
    /// The unit and the direction of y of all the shapes.
    pub frame: Frame,
    /// How far the drawings' curves were flattened, and their lines moved to close gaps.
    pub flattening: f64,
    pub joining: f64,
    /// How far filling and uniting the drawings' outlines may have moved them.
    rounding: f64,
}

impl<'a> Inputs<'a> {
    /// The shapes in the units that the `output` format needs. Those whose index `is_tool` are
    /// added to others, and not placed.
    pub fn new(
        job: &mut Job,
        sources: &[&'a Named<Source>],
        options: &ReadOptions,
        output: Option<Format>,
        is_tool: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let frames: Vec<Frame> = sources.iter().map(|source| source.frame()).collect();
        let (common, drawn) = (units::common(&frames), output.and_then(Format::drawing));
        let frame = units::written(common, drawn);
        if sources.iter().all(|source| matches!(source.value, Source::Shape(_))) {
            let given = [("flatten", options.flatten.is_some()), ("join", options.join.is_some())];
            job.warn_idle(&given, "no input is a drawing");
        }
        let names = sources.iter().map(|source| &*source.name).collect();
        let mut inputs =
            Self { names, shapes: Vec::new(), frame, flattening: 0.0, joining: 0.0, rounding: 0.0 };
        for (index, (source, own)) in sources.iter().zip(frames).enumerate() {
            let is_assumed = own != Frame::Bare && own != frame;
            let unit = size::odd_unit(common).or(is_assumed.then(|| "a millimetre".into()));
            if let Some(unit) = unit.filter(|_| own.unit().is_none()) {
                job.warn_of(
                    &source.name,
                    format!("it declares no unit; one unit is taken as {unit}"),
                );
            }
            let map = units::map(own, common, drawn, !is_tool(index));
            let mut drawing = match &source.value {
                Source::Drawing(drawing) => drawing.clone(),
                Source::Shape(shape) => {
                    inputs.shapes.push(shape.map(|point| map(point.extend(0.0)).truncate()));
                    continue;
                }
            };
            drawing.transform(map);
            let enclosed =
                source.about(job.compute(|progress| options.enclose(&drawing, progress)))?;
            enclosed.warnings.into_iter().for_each(|warning| job.warn_of(&source.name, warning));
            inputs.shapes.push(enclosed.shape);
            inputs.rounding += enclosed.rounding;
            inputs.flattening = inputs.flattening.max(enclosed.flattening);
            inputs.joining = inputs.joining.max(enclosed.joining);
        }
        if matches!(output, None | Some(Format::Wkt | Format::GeoJson)) {
            job.warnings.extend(size::lost_unit(frame).map(Warning::new));
        }
        Ok(inputs)
    }

    /// How to show results so that they stand as the inputs do.
    pub fn look(&self) -> Look {
        Look::default().with_y_up(!matches!(self.frame, Frame::Page(_)))
    }

    /// Names the files in an outcome's error, and warns of those that were repaired.
    pub fn accept<T>(
        &self,
        job: &mut Job,
        outcome: Result<(T, ShapeReport), minkowski_morph::Error>,
    ) -> Result<(T, ShapeReport)> {
        use minkowski_morph::Error::{
            Coordinate, NotConvex, TooLarge, TooThin, Unbounded, Unresolved,
        };
        let (result, mut report) = outcome.map_err(|error| {
            let blamed = match error {
                NotConvex { index } => &self.names[index..=index],
                Coordinate { .. } | TooThin | TooLarge { .. } | Unbounded | Unresolved => {
                    &self.names
                }
                _ => &[],
            };
            Error::from(error).in_files(blamed)
        })?;
        report.deviation += self.rounding;
        for &index in &report.repaired {
            let repair = "repaired 1 shape whose rings cross or overlap; all that its outlines wind \
                          around, less its holes, counts as inside";
            job.warn_of(self.names[index], repair);
        }
        Ok((result, report))
    }
}
