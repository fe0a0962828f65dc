//! `loftsman curve spline`.

use super::points::{self, Spacing, Vector};
use super::{chords, explain};
use crate::job::Job;
use crate::report::Usage;
use anyhow::{Context, Result, bail};
use g1_spline::{Node, Spline, SplineOptions, Tangent};
use geom_core::{Curve, DVec3, Segment};
use geom_io::drawing::{self, Drawing, Format};
use geom_io::{Error, Parsed};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Columns x and y, and optionally z, dx, dy, dz, corner, k and curve
    #[arg(value_name = "POINTS.csv")]
    input: PathBuf,
    /// The curve: .json, .svg or .dxf; with --tolerance also .csv and G-code
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Return smoothly to the first point
    #[arg(long)]
    closed: bool,
    /// Give the paper's curve alone, and refuse a direction outside its wedge
    #[arg(long)]
    strict: bool,
    /// Print each point's angles and k, and add tangents and a curvature comb to an SVG
    #[arg(long)]
    explain: bool,
    /// The tangent at points with no direction
    #[arg(long, value_enum, default_value = "centripetal")]
    spacing: Spacing,
    /// Write polylines within this distance of the curve
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    #[command(flatten)]
    chords: chords::Arguments,
}

/// The points of one curve, and the line of each.
#[derive(Default)]
pub struct Rows {
    pub nodes: Vec<Node<DVec3>>,
    lines: Vec<usize>,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let format = chords::output_format(&self.output)?;
        if let Some(tolerance) = self.tolerance {
            self.chords.options(tolerance)?;
        } else if matches!(format, Format::Csv | Format::Gcode) {
            bail!(Usage(format!("{} holds only chords; give --tolerance", self.output.display())));
        }
        let methods = self.tolerance.map_or(chords::Methods::None, |_| chords::Methods::Chosen);
        self.chords.warn_unused(job, format, methods);
        let (curves, spatial) = job.read(&self.input, read)?;
        let splines =
            curves.iter().map(|rows| self.build(job, rows)).collect::<Result<Vec<_>>>()?;
        let exported = |spline: &Spline<DVec3>| match self.tolerance {
            None => exact_curve(spline, format),
            Some(_) => spline.to_curve(),
        };
        let mut drawing = job.compute(|_| Drawing::new(splines.iter().map(exported)));
        drawing.spatial = spatial;
        let length: f64 = job.compute(|_| splines.iter().map(|s| s.arc_length().total()).sum());
        let annotated = self.explain && format == Format::Svg;
        let marks = if annotated { job.compute(|_| explain::marks(&splines)) } else { Vec::new() };
        if let Some(tolerance) = self.tolerance {
            let plan = self.chords.plan(job, &mut drawing, format, tolerance)?;
            let chords = plan.tessellate(job, &drawing, &plan.options);
            let chords = chords.with_context(|| self.input.display().to_string())?;
            plan.write(job, &self.output, &drawing, &chords, marks)?;
            plan.report(job, &chords);
        } else {
            chords::warn_if_flattened(job, &drawing, format);
            drawing.items.splice(..0, marks.iter().map(explain::as_curve));
            job.write(&self.output, |out| drawing::write_curves(out, &drawing, format))?;
        }
        let points: usize = splines.iter().map(|spline| spline.nodes().len()).sum();
        let segments: usize = splines.iter().map(|spline| spline.segments().len()).sum();
        job.report.fields(json!({
            "curves": splines.len(),
            "points": points,
            "merged": splines.iter().map(|spline| spline.merged().len()).sum::<usize>(),
            "segments": segments,
            "length": length,
        }));
        job.report.say(format!("{points} points, {segments} cubic segments, length {length:.6}"));
        if self.explain {
            explain::table(&mut job.report, &splines);
        }
        Ok(())
    }

    fn build(&self, job: &mut Job, Rows { nodes, lines }: &Rows) -> Result<Spline<DVec3>> {
        let mut options = SplineOptions::default();
        (options.closed, options.strict, options.spacing) =
            (self.closed, self.strict, self.spacing.into());
        let spline = job.compute(|_| Spline::new(nodes, &options));
        let spline = spline.map_err(|error| points::placed(&error, &self.input, lines))?;
        if let merged @ [first, ..] = spline.merged() {
            let (name, count, line) = (self.input.display(), merged.len(), lines[*first]);
            job.report.warn(format!(
                "{name}: merged {count} repeated point(s), the first on line {line}"
            ));
        }
        Ok(spline)
    }
}

/// A spline as a format holds it best: in DXF as one entity, and elsewhere as its cubics.
pub fn exact_curve(spline: &Spline<DVec3>, format: Format) -> Curve<DVec3> {
    if format != Format::Dxf {
        return spline.to_curve();
    }
    Curve { segments: vec![Segment::Nurbs(spline.to_bspline())], closed: spline.options().closed }
}

/// The curves of a table, and whether it has a z.
pub fn read(bytes: &[u8]) -> Result<Parsed<(Vec<Rows>, bool)>, Error> {
    let Parsed { value: table, mut warnings, .. } = geom_io::csv::read(bytes)?;
    let (position, direction) = if table.names().is_some() {
        (Vector::named(&table, &[""])?, Vector::named(&table, &["d", "t"])?)
    } else {
        match &points::unnamed_columns(&table)[..] {
            all @ ([_, _] | [_, _, _]) => (Vector::at(all), Vector::default()),
            all @ ([_, _, _, _] | [_, _, _, _, _, _]) => {
                let (position, direction) = all.split_at(all.len() / 2);
                (Vector::at(position), Vector::at(direction))
            }
            other => {
                let expected = "expected x,y[,z] with optional dx,dy[,dz]; add a header";
                return Err(Error::Invalid(format!(
                    "{} column(s) of numbers; {expected}",
                    other.len()
                )));
            }
        }
    };
    let extras @ [corner, k, curve] = ["corner", "k", "curve"].map(|name| table.column(name));
    warnings.extend(points::unused_columns(&table, &[position.0, direction.0, extras].concat()));
    let (mut curves, mut current) = (vec![Rows::default()], None);
    for row in 0..table.rows() {
        let cell =
            |column: Option<usize>| column.map_or(Ok(None), |column| table.cell(row, column));
        let is_corner = cell(corner)?.is_some_and(|flag| flag != 0.0);
        let tangent = match (direction.optional(&table, row)?, cell(k)?, is_corner) {
            (None, None, false) => Tangent::Free,
            (Some(direction), None, false) => Tangent::Direction(direction),
            (None, Some(k), false) => Tangent::K(k),
            (None, None, true) => Tangent::Corner,
            _ => {
                let cause = "give a point only one of a direction, a k and a corner";
                return Err(Error::at_line(table.line(row), cause));
            }
        };
        if let Some(number) = cell(curve)?
            && current.replace(number).is_some_and(|before| before != number)
        {
            curves.push(Rows::default());
        }
        if let Some(rows) = curves.last_mut() {
            rows.nodes.push(Node::with_tangent(position.required(&table, row)?, tangent));
            rows.lines.push(table.line(row));
        }
    }
    let mut parsed = Parsed::new((curves, position.0[2].or(direction.0[2]).is_some()));
    parsed.warnings = warnings;
    Ok(parsed)
}
