//! The curve view's questions. Its unit is the millimetre, and y is up.

use super::answer::Answer;
use super::document::{Curve, MAX_POINTS, Method, Point, Spacing};
use super::task::Task;
use super::uploads::Upload;
use anyhow::{Result, ensure};
use g1_spline::{Node, Spline, SplineOptions, Tangent};
use geom_core::{DVec2, DVec3, Polyline};
use geom_io::drawing::{Drawing, Format};
use loftsman::curve::{self, ChordOptions, TessellateOptions};
use serde::Deserialize;
use serde_json::{Value, json};

/// More chords than this are counted and exported, but not drawn.
const MAX_DRAWN_CHORDS: usize = 50_000;

impl Curve {
    pub fn spline(&self) -> Result<Spline<DVec3>, g1_spline::Error> {
        Spline::new(&self.nodes(), &self.options())
    }

    fn nodes(&self) -> Vec<Node<DVec3>> {
        let node = |point: &Point| {
            let tangent = match (point.corner, point.direction, point.k) {
                (Some(true), ..) => Tangent::Corner,
                (_, Some(degrees), _) => {
                    Tangent::Direction(DVec2::from_angle(degrees.to_radians()).extend(0.0))
                }
                (.., k) => k.map_or(Tangent::Free, Tangent::K),
            };
            Node::with_tangent(DVec3::new(point.x, point.y, 0.0), tangent)
        };
        self.points.iter().map(node).collect()
    }

    fn options(&self) -> SplineOptions {
        let spacing = match self.spacing {
            Spacing::Uniform => g1_spline::Spacing::Uniform,
            Spacing::Centripetal => g1_spline::Spacing::Centripetal,
            Spacing::Chordal => g1_spline::Spacing::Chordal,
        };
        SplineOptions::default()
            .with_closed(self.closed)
            .with_strict(self.strict)
            .with_spacing(spacing)
    }

    fn chord_options(&self, method: Method) -> ChordOptions {
        let mut options = ChordOptions::new(self.tolerance);
        options.chords.off_curve = method == Method::OffCurve;
        options.chords.method = match method {
            Method::Subdivide => tessellate::Method::Subdivide,
            Method::Sequential => tessellate::Method::Sequential,
            Method::Fewest | Method::OffCurve => tessellate::Method::Fewest,
        };
        options
    }
}

fn flat(point: DVec3) -> [f64; 2] {
    point.truncate().to_array()
}

/// The points of a table, as `curve spline` reads them.
pub fn open(task: &mut Task, file: Upload) -> Result<Answer> {
    let (path, name) = (task.mount(&file)?, &file.name);
    let curve::Points { curves, spatial, .. } = curve::read_points(&mut task.job, path)?.value;
    let nodes = curves.first().map_or(&[][..], |rows| &rows.nodes);
    ensure!(nodes.len() <= MAX_POINTS, "{name}: the editor takes up to {MAX_POINTS} points");
    Spline::new(nodes, &SplineOptions::default()).map_err(|e| anyhow::anyhow!("{name}: {e}"))?;
    if curves.len() > 1 {
        task.job.warn(format!("{name}: took the first of {} curves", curves.len()));
    }
    if spatial {
        task.job.warn(format!("{name}: the curve view is flat, so z was dropped"));
    }
    let point = |node: &Node<DVec3>| {
        let [x, y] = flat(node.position);
        let mut point = Point { x, y, direction: None, k: None, corner: None };
        match node.tangent {
            Tangent::Direction(direction) => point.direction = Some(heading(direction)),
            Tangent::K(k) => point.k = Some(k),
            Tangent::Corner => point.corner = Some(true),
            _ => {}
        }
        point
    };
    Ok(Answer::new(json!({"points": nodes.iter().map(point).collect::<Vec<_>>()})))
}

fn heading(direction: DVec3) -> f64 {
    direction.truncate().to_angle().to_degrees()
}

#[derive(Deserialize)]
pub struct Selection {
    curve: Curve,
    selected: Option<usize>,
    /// The comb is thinned until its teeth are about this far apart.
    comb_gap: Option<f64>,
}

/// The cubics, the comb, and the paper's quantities at the selected point.
pub fn spline(_: &mut Task, question: Selection) -> Result<Answer> {
    let Selection { mut curve, selected, comb_gap } = question;
    let (spline, fault) = match curve.spline() {
        Ok(spline) => (Some(spline), Value::Null),
        Err(error) => {
            // What strict mode refuses is still drawn, so that the designer sees what to turn.
            curve.strict = false;
            (curve.spline().ok(), json!({"message": error.to_string(), "point": error.point()}))
        }
    };
    let Some(spline) = spline else {
        return Ok(Answer::new(json!({"fault": fault, "segments": [], "starts": [], "comb": []})));
    };
    // The spline drops repeated points, and the page counts them.
    let is_kept = |index: &usize| spline.merged().binary_search(index).is_err();
    let starts: Vec<usize> = (0..curve.points.len()).filter(is_kept).collect();
    let length = spline.arc_length().total();
    // In steps of 4%, so that a drag leaves the far teeth as they are and they need no repaint.
    let rough_length = ((16.0 * length.log2()).round() / 16.0).exp2();
    let tooth = 0.35 * rough_length / spline.segments().len() as f64;
    let comb = curve.comb.then(|| curve::comb(&spline, tooth).collect::<Vec<_>>());
    let comb = comb.unwrap_or_default();
    let stride = comb_gap.unwrap_or(0.0) * comb.len() as f64 / rough_length;
    let comb = comb.into_iter().step_by((stride.round() as usize).max(1));
    Ok(Answer::new(json!({
        "fault": fault,
        "segments": spline.segments().map(|points| points.map(flat)).collect::<Vec<_>>(),
        "bounds": spline.bounds().map(flat),
        "length": length,
        "comb": comb.map(|tooth| tooth.map(flat)).collect::<Vec<_>>(),
        "joint": selected.and_then(|given| joint(&spline, starts.binary_search(&given).ok()?)),
        "starts": starts,
    })))
}

/// All angles are in degrees.
fn joint(spline: &Spline<DVec3>, index: usize) -> Option<Value> {
    let report = spline.report(index)?;
    let [arriving, leaving] = report.derivatives;
    Some(json!({
        "chords": report.chords.map(|chord| chord.map(heading)),
        "heading": leaving.or(arriving).map(heading),
        "wedge": report.wedge.map(f64::to_degrees),
        "angles": report.angles.map(|angle| angle.map(f64::to_degrees)),
        "k": report.k,
        "paper_share": report.paper_share,
        "halfway": flat(spline.point(index as f64 + if leaving.is_some() { 0.5 } else { -0.5 })),
    }))
}

/// The count of every method, and the vertices of the chosen one.
pub fn chords(task: &mut Task, curve: Curve) -> Result<Answer> {
    let drawing = Drawing::new([curve.spline()?.to_curve()]);
    let (mut methods, mut vertices) = (Vec::new(), Polyline::default());
    for method in [Method::Subdivide, Method::Sequential, Method::Fewest, Method::OffCurve] {
        let options =
            TessellateOptions::new(curve.tolerance).with_chords(curve.chord_options(method));
        let (lines, report) =
            curve::tessellate(&mut task.job, drawing.clone().into(), None, &options)?;
        let (count, deviation) = (report.chords.chords, report.chords.max_deviation);
        methods.push(json!({"method": method, "count": count, "deviation": deviation}));
        if method == curve.method && count <= MAX_DRAWN_CHORDS {
            vertices = lines.items[0].geometry.map(flat);
        }
    }
    Ok(Answer::new(json!({"methods": methods, "vertices": vertices.points})))
}

#[derive(Deserialize)]
pub struct Export {
    curve: Curve,
    extension: String,
}

/// Chords where they are shown or the format holds nothing else, and otherwise the true curve.
pub fn export(task: &mut Task, Export { curve, extension }: Export) -> Result<Answer> {
    let (name, format) = (format!("curve.{extension}"), Format::from_extension(&extension));
    let mut options =
        curve::SplineOptions::default().with_spline(curve.options()).with_unit(loftsman::Unit::Mm);
    if curve.chords || matches!(format, Some(Format::Csv | Format::Gcode)) {
        options =
            options.with_tolerance(curve.tolerance).with_chords(curve.chord_options(curve.method));
    }
    if format == Some(Format::Gcode) {
        (options.chords.machine, options.chords.depth) =
            (curve.machine.options(Some(curve.feed)), curve.depth);
    }
    let points = curve::Points::from(curve.nodes()).into();
    let (_, report) = curve::spline(&mut task.job, &points, Some(name.as_ref()), &options)?;
    task.download(&report)
}
