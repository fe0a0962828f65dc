//! Polylines, points, drawings and shapes to the fewest cubics and lines.

use super::points::{self, Points};
use super::{chords, explain, spline, tessellate::select_layers};
use crate::error::{about, check_extension, fault};
use crate::{Error, Job, Named, Result, Summary, Warning, shape, size};
use g1_spline::{Node, Spline};
use geom_core::{Curve, DVec3, Polyline, Progress, Segment, Shape, setters};
use geom_io::drawing::{self, Drawing, Format, Item};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// The share of the tolerance that goes to turning a drawing's curves into points.
const FLATTENING_SHARE: f64 = 0.02;

/// What curves are fitted to. [`Points`], a [`Drawing`] and a [`Shape`] convert with `.into()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outlines {
    /// Points in order, with any directions and corners.
    Points(Points),
    /// Polylines or curves.
    Drawing(Drawing),
}

impl From<Points> for Named<Outlines> {
    fn from(points: Points) -> Self {
        Outlines::Points(points).into()
    }
}

impl From<Drawing> for Named<Outlines> {
    fn from(drawing: Drawing) -> Self {
        Outlines::Drawing(drawing).into()
    }
}

impl From<Shape> for Named<Outlines> {
    fn from(shape: Shape) -> Self {
        rings(&shape).into()
    }
}

/// A closed curve for each ring. Those of one polygon fill together.
fn rings(shape: &Shape) -> Drawing {
    let items = shape.polygons.iter().enumerate().flat_map(|(element, polygon)| {
        polygon.rings().map(move |ring| {
            let line = Polyline::new(ring.iter().map(|point| point.extend(0.0)), true);
            Item::new(
                Curve { segments: line.chords().map(Segment::bezier).collect(), closed: true },
                element,
            )
        })
    });
    Drawing::from_items(items.collect(), drawing::Frame::Bare)
}

/// Reads polyline JSON, a CSV table of points, or any drawing or shape.
pub fn read_outlines(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Outlines>> {
    let path = path.as_ref();
    let of_shape = |shape: Shape| Outlines::Drawing(rings(&shape));
    match geom_io::extension(path).as_str() {
        "csv" | "tsv" | "txt" | "xy" | "xyz" | "dat" => {
            job.read(path, |bytes| Ok(points::parse_polylines(bytes)?.map(Outlines::Points)))
        }
        "json" => job.read(path, |bytes| match drawing::read(bytes, Format::Json) {
            Ok(parsed) => Ok(parsed.map(Outlines::Drawing)),
            Err(error) => Ok(geom_io::geojson::read(bytes).map_err(|_| error)?.map(of_shape)),
        }),
        "svg" | "dxf" | "wkt" | "geojson" => Ok(Named::new(
            path,
            match shape::read(job, path)?.value {
                shape::Source::Drawing(drawing) => Outlines::Drawing(drawing),
                shape::Source::Shape(shape) => of_shape(shape),
            },
        )),
        _ => Err(fault!(
            Format,
            "unknown kind of file; use .json, .csv, .svg, .dxf, .wkt or .geojson"
        )
        .in_files([path])),
    }
}

/// How to [`fit()`] curves.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitOptions {
    /// The tolerance, in the output's unit, and the corners. `closed` closes the open polylines too.
    pub fit: g1_spline::FitOptions,
    /// Takes only these layers; if empty, all.
    pub layers: Vec<String>,
    /// Adds the input, the points and their handles to an SVG.
    pub explain: bool,
}

setters!(FitOptions {
    with_fit(fit: g1_spline::FitOptions),
    with_layers(layers: impl Into<Vec<String>>),
    with_explain(explain: bool),
});

impl FitOptions {
    /// The fewest cubics and lines within `tolerance`, of every layer.
    pub fn new(tolerance: f64) -> Self {
        Self { fit: g1_spline::FitOptions::new(tolerance), layers: Vec::new(), explain: false }
    }

    /// Fails if the options make no sense for any input. It lets a caller refuse before reading.
    pub fn validate(&self) -> Result<()> {
        self.fit.validate().map_err(|error| Error::option(None, error.to_string()))
    }
}

/// What [`fit()`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FitReport {
    /// The curves.
    pub curves: usize,
    /// The points that they were fitted to.
    pub points: usize,
    /// Those that repeated the one before.
    pub merged: usize,
    /// The cubics and lines.
    pub segments: usize,
    /// The lines among them.
    pub lines: usize,
    /// The corners, without the ends of open curves.
    pub corners: usize,
    /// A bound on the distance between the input and the curves, in the file as written.
    pub max_deviation: f64,
    /// The tolerance.
    pub tolerance: f64,
}

impl Summary for FitReport {
    fn summary(&self) -> Vec<String> {
        let Self { curves, points, segments, lines, corners, max_deviation: deviation, .. } = self;
        let (cubics, percent) = (segments - lines, 100.0 * deviation / self.tolerance);
        vec![
            format!(
                "{curves} curve(s), {points} points to {cubics} cubics and {lines} lines, with {corners} corners"
            ),
            format!("greatest deviation {deviation:.3e} ({percent:.1}% of the tolerance)"),
        ]
    }
}

/// One polyline to fit, and how far it is from the curve that it stands for.
struct Stroke {
    nodes: Vec<Node<DVec3>>,
    closed: bool,
    flattening: f64,
}

impl Stroke {
    fn of(curve: &Curve<DVec3>, tolerance: f64, progress: &Progress) -> Result<Self> {
        let is_line =
            |segment: &Segment<DVec3>| matches!(segment, Segment::Bezier(b) if b.points.len() == 2);
        let (mut points, flattening) = if curve.segments.iter().all(is_line) {
            (curve.segments.iter().flat_map(Segment::points).copied().collect(), 0.0)
        } else {
            let options = tessellate::TessellateOptions::new(FLATTENING_SHARE * tolerance);
            let (line, report) =
                tessellate::tessellate(curve, &options.with_progress(progress.clone()))?;
            (line.points, report.deviation)
        };
        points.dedup();
        if curve.closed && points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        Ok(Self {
            nodes: points.into_iter().map(Node::new).collect(),
            closed: curve.closed,
            flattening,
        })
    }

    /// `None` for a single point.
    fn fit(
        &self,
        options: &g1_spline::FitOptions,
    ) -> Result<Option<(Spline<DVec3>, g1_spline::FitReport)>, g1_spline::Error> {
        let own = options.clone().with_tolerance(options.tolerance - self.flattening);
        match g1_spline::fit(&self.nodes, &own.with_closed(self.closed)) {
            Err(g1_spline::Error::OnePoint(_)) => Ok(None),
            fitted => fitted.map(Some),
        }
    }

    fn as_curve(&self) -> Curve<DVec3> {
        let line = Polyline::new(self.nodes.iter().map(|node| node.position), self.closed);
        Curve { segments: line.chords().map(Segment::bezier).collect(), closed: self.closed }
    }
}

/// Each polyline as the fewest cubics and lines within the tolerance, in order: written as JSON, SVG
/// or DXF, or as a CSV table that [`spline()`](super::spline()) reads. They are in the output's
/// units, or with no output in the input's own. A single point has no spline, and is written as a
/// line of no length.
pub fn fit(
    job: &mut Job,
    Named { name, value }: Named<Outlines>,
    output: Option<&Path>,
    options: &FitOptions,
) -> Result<(Vec<Option<Spline<DVec3>>>, FitReport)> {
    let extension =
        output.map(|path| check_extension(path, &["json", "svg", "dxf", "csv"])).transpose()?;
    let format = extension.and_then(|name| Format::from_extension(&name)).unwrap_or(Format::Json);
    options.validate()?;
    job.warn_idle(
        &[("explain", options.explain && format != Format::Svg)],
        "the output is not SVG",
    );
    let (mut drawing, mut strokes) = about(&name, strokes(job, value, format, options))?;
    strokes.iter_mut().for_each(|stroke| stroke.closed |= options.fit.closed);
    let fitted = job.compute(|progress| {
        let options = options.fit.clone().with_progress(progress.clone());
        progress.begin("fitting", strokes.len())?;
        geom_core::parallel::try_map(strokes.len(), |at| {
            let fitted = strokes[at].fit(&options)?;
            Ok::<_, g1_spline::Error>(progress.advance(1).map(|()| fitted)?)
        })
    });
    let (splines, reports): (Vec<_>, Vec<_>) =
        about(&name, fitted)?.into_iter().map(Option::unzip).unzip();
    let (mut segments, mut lines) = (0, 0);
    for ((item, stroke), spline) in drawing.items.iter_mut().zip(&strokes).zip(&splines) {
        let dot = || Curve {
            segments: vec![Segment::bezier([stroke.nodes[0].position; 2])],
            closed: stroke.closed,
        };
        item.geometry = spline.as_ref().map_or_else(dot, Spline::to_lines_and_cubics);
        segments += item.geometry.segments.len();
        lines += item.geometry.segments.iter().filter(|segment| segment.degree() == 1).count();
        if let (Some(spline), Format::Dxf) = (spline, format) {
            item.geometry = spline::exact_curve(spline, format);
        }
    }
    chords::warn_if_flattened(job, &drawing, format);
    if options.explain && format == Format::Svg {
        drawing.items.splice(..0, marks(&strokes, &splines));
    }
    if let Some(path) = output {
        job.write(path, |out| match format {
            Format::Csv => {
                let of_curve = |(stroke, spline): (&'_ Stroke, &'_ Option<Spline<DVec3>>)| {
                    (
                        spline.as_ref().map_or(&stroke.nodes[..1], Spline::nodes).to_vec(),
                        stroke.closed,
                    )
                };
                points::write_points(
                    out,
                    strokes.iter().zip(&splines).map(of_curve),
                    drawing.spatial,
                )
            }
            _ => drawing::write_curves(out, &drawing, format),
        })?;
    }
    let deviation = |(stroke, report): (&Stroke, &Option<g1_spline::FitReport>)| {
        stroke.flattening + report.as_ref().map_or(0.0, |report| report.deviation)
    };
    let report = FitReport {
        curves: strokes.len(),
        points: strokes.iter().map(|stroke| stroke.nodes.len()).sum(),
        merged: reports.iter().flatten().map(|report| report.merged).sum(),
        segments,
        lines,
        corners: reports.iter().flatten().map(|report| report.corners).sum(),
        max_deviation: strokes.iter().zip(&reports).map(deviation).fold(0.0, f64::max),
        tolerance: options.fit.tolerance,
    };
    if report.merged > 0 {
        job.warn_of(&name, format!("merged {} repeated point(s)", report.merged));
    }
    if let dots @ 1.. = splines.iter().filter(|spline| spline.is_none()).count() {
        job.warn_of(
            &name,
            format!("{dots} polyline(s) are a single point, and became a line of no length"),
        );
    }
    Ok((splines, report))
}

/// The polylines in the output's units, and a drawing with an item for each.
fn strokes(
    job: &mut Job,
    outlines: Outlines,
    format: Format,
    options: &FitOptions,
) -> Result<(Drawing, Vec<Stroke>)> {
    match outlines {
        Outlines::Points(Points { curves, spatial }) => {
            job.warn_idle(
                &[("layer", !options.layers.is_empty())],
                "a table of points has no layers",
            );
            let mut drawing = Drawing::new(curves.iter().map(|_| Curve::default()));
            drawing.spatial = spatial;
            let stroke = |rows: points::Rows| Stroke {
                nodes: rows.nodes,
                closed: rows.closed,
                flattening: 0.0,
            };
            Ok((drawing, curves.into_iter().map(stroke).collect()))
        }
        Outlines::Drawing(mut drawing) => {
            select_layers(&mut drawing, &options.layers)?;
            job.warnings.extend(drawing.convert_for(format).map(Warning::new));
            if matches!(format, Format::Json | Format::Csv) {
                job.warnings.extend(size::lost_unit(drawing.frame).map(Warning::new));
            }
            let strokes = job.compute(|progress| {
                geom_core::parallel::try_map(drawing.items.len(), |at| {
                    Stroke::of(&drawing.items[at].geometry, options.fit.tolerance, progress)
                })
            })?;
            Ok((drawing, strokes))
        }
    }
}

/// The input, the handles and a ring at each point, each on a layer of its own.
fn marks(strokes: &[Stroke], splines: &[Option<Spline<DVec3>>]) -> Vec<Item<Curve<DVec3>>> {
    let input = strokes.iter().map(|stroke| {
        let mut item = Item::new(stroke.as_curve(), 0);
        (item.layer, item.colour) = ("input".into(), Some([140, 185, 225]));
        item
    });
    let marks = explain::marks(&splines.iter().flatten().cloned().collect::<Vec<_>>());
    let handles = marks.iter().filter(|mark| ["tangents", "points"].contains(&&*mark.layer));
    input.chain(handles.map(explain::as_curve)).collect()
}
