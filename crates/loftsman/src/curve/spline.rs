//! Points to a smooth curve, written whole or as chords.

use super::chords::{self, ArcStyle, ChordOptions, ChordReport, Methods};
use super::compare::write_with_comparison;
use super::explain::{self, Joint};
use super::points::{Points, Rows};
use super::rules::{self, RULES, RulesReport};
use crate::{Advice, Error, Job, Named, Result, Summary, Unit};
use g1_spline::{Rule, Spacing, Spline};
use geom_core::{Curve, DVec3, Segment, setters};
use geom_io::drawing::{self, Drawing, Format, Frame};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// How to draw and write a [`spline()`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SplineOptions {
    /// How the curve passes its points.
    pub spline: g1_spline::SplineOptions,
    /// Writes polylines within this distance of the curve, instead of the curve.
    pub tolerance: Option<f64>,
    /// How those are made and written; `tolerance` replaces theirs.
    pub chords: ChordOptions,
    /// Reports each point's angles, and adds tangents and a curvature comb to an SVG.
    pub explain: bool,
    /// The unit of the points, with y up. Without one they are plain numbers.
    pub unit: Option<Unit>,
    /// With a tolerance, writes lines and arcs instead of chords.
    pub arcs: Option<ArcStyle>,
    /// Also draws every rule's curvature comb: in the output if it is SVG, and else beside it.
    pub compare: bool,
}

impl Default for SplineOptions {
    fn default() -> Self {
        Self {
            spline: g1_spline::SplineOptions::default(),
            tolerance: None,
            chords: ChordOptions::new(1.0),
            explain: false,
            unit: None,
            arcs: None,
            compare: false,
        }
    }
}

setters!(SplineOptions {
    with_spline(spline: g1_spline::SplineOptions),
    with_tolerance(tolerance: impl Into<Option<f64>>),
    with_chords(chords: ChordOptions),
    with_arcs(arcs: impl Into<Option<ArcStyle>>),
    with_compare(compare: bool),
    with_explain(explain: bool),
    with_unit(unit: impl Into<Option<Unit>>),
});

/// What [`spline()`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SplineReport {
    /// The curves.
    pub curves: usize,
    /// Their points.
    pub points: usize,
    /// Points that repeated the one before, and were left out.
    pub merged: usize,
    /// Their cubic segments.
    pub segments: usize,
    /// Their length.
    pub length: f64,
    /// Their chords, if a tolerance was given.
    #[serde(flatten)]
    pub chords: Option<ChordReport>,
    /// Each point's angles, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Vec<Joint>>,
    /// Under the fair rule, the smooth points at which the curvature still jumps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curvature_jumps: Option<usize>,
    /// The comparison, if one was asked for.
    #[serde(flatten)]
    pub comparison: Option<RulesReport>,
}

impl Summary for SplineReport {
    fn summary(&self) -> Vec<String> {
        let mut lines = self.chords.as_ref().map_or(Vec::new(), Summary::summary);
        lines.push(format!(
            "{} points, {} cubic segments, length {:.6}",
            self.points, self.segments, self.length
        ));
        lines.extend(self.comparison.iter().flat_map(Summary::summary));
        [lines, explain::table(self.explain.as_deref().unwrap_or_default())].concat()
    }
}

/// A curve through each set of points, written as JSON, SVG or DXF; as chords also as CSV or G-code.
pub fn spline(
    job: &mut Job,
    points: &Named<Points>,
    output: Option<&Path>,
    options: &SplineOptions,
) -> Result<(Vec<Spline<DVec3>>, SplineReport)> {
    let format = output.map_or(Ok(Format::Json), crate::machine::output_format)?;
    let mut settings = options.chords.clone();
    if let Some(tolerance) = options.tolerance {
        settings.chords.tolerance = tolerance;
        settings.validate()?;
    } else if let (Some(path), Format::Csv | Format::Gcode) = (output, format) {
        let error = Error::option(None, format!("{} holds only chords", path.display()));
        return Err(error.advise([Advice::Give("tolerance")]));
    }
    if options.arcs.is_some() && options.tolerance.is_none() {
        return Err(Error::option("arcs", "needs a tolerance").advise([Advice::Give("tolerance")]));
    }
    let methods = options.arcs.as_ref().map_or(Methods::Chosen, |_| Methods::Arcs);
    settings.warn_unused(job, format, options.tolerance.map_or(Methods::None, |_| methods));
    let is_spaced = options.spline.spacing != Spacing::default() && !options.compare;
    job.warn_idle(
        &[("spacing", is_spaced && options.spline.rule != Rule::Local)],
        "it belongs to the local rule",
    );
    let splines = points.curves.iter().map(|rows| build(job, &points.name, rows, options));
    let splines = points.about(splines.collect::<Result<Vec<_>>>())?;
    let exported = |spline: &Spline<DVec3>| match options.tolerance {
        None => exact_curve(spline, format),
        Some(_) => spline.to_curve(),
    };
    let mut drawing = job.compute(|_| Drawing::new(splines.iter().map(exported)));
    drawing.spatial = points.spatial;
    if let Some(unit) = options.unit {
        drawing.frame = Frame::Model { millimetres_per_unit: Some(unit.millimetres()) };
    }
    let is_marked = options.explain && format == Format::Svg;
    let marks = if is_marked { job.compute(|_| explain::marks(&splines)) } else { Vec::new() };
    let mut marks = Drawing::from_items(marks, drawing.frame);
    marks.convert_for(format);
    let rivals = options.compare.then(|| job.compute(|_| under_every_rule(&splines)));
    let rivals = points.about(rivals.transpose())?;
    let write_with = |job: &mut Job, write: &dyn Fn(&mut Job, &Path) -> Result<()>| {
        write_with_comparison(job, output, options.compare, write, |job, picture| {
            rivals.as_ref().map(|rivals| rules::compare(job, rivals, picture)).transpose()
        })
    };
    let plan =
        options.tolerance.map(|_| settings.plan(job, &mut drawing, format, options.arcs.as_ref()));
    let (comparison, chords) = match (plan.transpose()?, &options.arcs) {
        (Some(plan), Some(style)) => {
            let paths = points.about(plan.fit_arcs(job, &drawing, style))?;
            let write =
                |job: &mut Job, path: &Path| plan.write_arcs(job, path, &paths, &marks.items);
            (write_with(job, &write)?, Some(plan.report_arcs(job, &paths)))
        }
        (Some(plan), None) => {
            let chords = points.about(plan.tessellate(job, &drawing, &plan.options))?;
            let write = |job: &mut Job, path: &Path| {
                plan.write(job, path, &drawing, &chords, marks.items.clone())
            };
            (write_with(job, &write)?, Some(plan.report(job, &chords)))
        }
        (None, _) => {
            chords::warn_if_flattened(job, &drawing, format);
            drawing.convert_for(format);
            drawing.items.splice(..0, marks.items.iter().map(explain::as_curve));
            let write = |job: &mut Job, path: &Path| {
                job.write(path, |out| drawing::write_curves(out, &drawing, format))
            };
            (write_with(job, &write)?, None)
        }
    };
    let report = SplineReport {
        curves: splines.len(),
        points: splines.iter().map(|spline| spline.nodes().len()).sum(),
        merged: splines.iter().map(|spline| spline.merged().len()).sum(),
        segments: splines.iter().map(|spline| spline.segments().len()).sum(),
        length: job.compute(|_| splines.iter().map(|spline| spline.arc_length().total()).sum()),
        chords,
        explain: options.explain.then(|| explain::joints(&splines)),
        curvature_jumps: (options.spline.rule == Rule::Fair)
            .then(|| count_jumps(job, &points.name, &splines)),
        comparison,
    };
    Ok((splines, report))
}

fn count_jumps(job: &mut Job, file: &Path, splines: &[Spline<DVec3>]) -> usize {
    let of_curve = |(curve, spline): (usize, &Spline<DVec3>)| {
        spline.curvature_jumps().into_iter().map(move |point| (curve, point))
    };
    let jumps: Vec<_> = splines.iter().enumerate().flat_map(of_curve).collect();
    if let Some((curve, point)) = jumps.first() {
        let count = jumps.len();
        job.warn_of(file, format!("the curvature still jumps at {count} point(s), first at point {point} of curve {curve}"));
    }
    jumps.len()
}

/// The same points under each rule.
fn under_every_rule(
    splines: &[Spline<DVec3>],
) -> Result<Vec<Vec<Spline<DVec3>>>, g1_spline::Error> {
    let under = |rule: Rule| {
        splines.iter().map(move |s| Spline::new(s.nodes(), &s.options().with_rule(rule))).collect()
    };
    RULES.iter().map(|&(_, rule)| under(rule)).collect()
}

fn build(
    job: &mut Job,
    file: &Path,
    rows: &Rows,
    options: &SplineOptions,
) -> Result<Spline<DVec3>> {
    let own = options.spline.with_closed(options.spline.closed || rows.closed);
    let spline =
        job.compute(|_| Spline::new(&rows.nodes, &own)).map_err(|error| rows.placed(error))?;
    if let merged @ [first, ..] = spline.merged() {
        let place = rows
            .lines
            .get(*first)
            .map_or(String::new(), |line| format!(", the first on line {line}"));
        job.warn_of(file, format!("merged {} repeated point(s){place}", merged.len()));
    }
    Ok(spline)
}

/// A spline as a format holds it best: in DXF as one entity, and elsewhere as its cubics.
pub(super) fn exact_curve(spline: &Spline<DVec3>, format: Format) -> Curve<DVec3> {
    if format != Format::Dxf {
        return spline.to_curve();
    }
    Curve { segments: vec![Segment::Nurbs(spline.to_bspline())], closed: spline.options().closed }
}
