//! From curves to a file of polylines that holds the tolerance as written.

use crate::job::Job;
use crate::report::Usage;
use anyhow::Result;
use geom_core::{DVec3, Polyline};
use geom_io::drawing::{self, Drawing, Format, Frame, Item, WriteOptions, rounding_error};
use geom_io::gcode::Travel;
use serde_json::json;
use std::path::Path;
use tessellate::{Method, TessellateOptions, TessellateReport};

/// G-code gets as few decimals as leave all but this share of the tolerance to the chords.
const GCODE_ROUNDING_SHARE: f64 = 0.01;

const MILLIMETRES_PER_INCH: f64 = 25.4;

pub fn output_format(path: &Path) -> Result<Format> {
    let known = ".json, .csv, .svg, .dxf, or for G-code .gcode, .nc, .ngc or .tap";
    let unknown = || Usage(format!("{}: unknown kind of output; use {known}", path.display()));
    Ok(Format::from_extension(&geom_io::extension(path)).ok_or_else(unknown)?)
}

pub fn warn_if_flattened(job: &mut Job, drawing: &Drawing, format: Format) {
    if format == Format::Svg && drawing.bounds().is_some_and(|[low, high]| low.z != high.z) {
        job.report.warn("SVG is flat: the curves are seen from above, and z is lost");
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// The longest chords, across smooth joins, with no sliver at the end
    Fewest,
    /// The paper's method: step by the curvature, within a band below the tolerance
    Sequential,
    /// Halve each segment until its chords fit
    Subdivide,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Units {
    Mm,
    #[value(alias = "inch")]
    In,
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Chords")]
pub struct Arguments {
    /// How to choose the vertices
    #[arg(long, value_enum, default_value = "fewest")]
    method: MethodName,
    /// Let vertices lie up to the tolerance off the curve, for about 28% fewer chords
    #[arg(long)]
    off_curve: bool,
    /// The share of the tolerance that a chord of the sequential method must reach
    #[arg(long, default_value_t = 0.9)]
    alpha: f64,
    /// The longest chord
    #[arg(long, value_name = "LENGTH")]
    max_length: Option<f64>,
    /// The largest turn from chord to chord, away from corners
    #[arg(long, value_name = "DEGREES")]
    max_turn: Option<f64>,
    /// A join that turns by more than this is a corner, and stays a vertex
    #[arg(long, value_name = "DEGREES", default_value_t = 1.0)]
    corner_angle: f64,
    /// Refuse to make more points than this
    #[arg(long, value_name = "N", default_value_t = 10_000_000)]
    max_points: usize,
    /// Round to N decimals, out of the tolerance [default: every digit; in G-code, as needed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=17))]
    decimals: Option<u8>,
    #[command(flatten)]
    machine: Machine,
}

#[derive(clap::Args)]
#[command(next_help_heading = "G-code")]
struct Machine {
    /// The unit of the program, the tolerance and the settings below
    #[arg(long, value_enum, default_value = "mm")]
    units: Units,
    /// The feed along paths, a minute [default: 600 mm, 24 in]
    #[arg(long)]
    feed: Option<f64>,
    /// The feed down to a path [default: a third of the feed]
    #[arg(long, value_name = "FEED")]
    plunge_feed: Option<f64>,
    /// The height of rapid moves [default: 5 mm above the highest point]
    #[arg(long, value_name = "Z")]
    safe_height: Option<f64>,
    /// Cut this far below the drawing
    #[arg(long, default_value_t = 0.0)]
    depth: f64,
    /// The spindle's speed or the laser's power [default: 1000]
    #[arg(long, value_name = "S")]
    power: Option<f64>,
    /// Switch the tool off between paths instead of lifting it
    #[arg(long)]
    laser: bool,
}

/// How one drawing is to be tessellated and written.
pub struct Plan {
    /// With the tolerance that is left after the rounding.
    pub options: TessellateOptions,
    /// The farthest that writing moves a point.
    pub rounding: f64,
    pub tolerance: f64,
    format: Format,
    write: WriteOptions,
}

impl Arguments {
    /// The options before any rounding is taken out. It needs no file, so it can refuse at once.
    pub fn options(&self, tolerance: f64) -> Result<TessellateOptions> {
        let mut options = TessellateOptions::new(tolerance);
        options.method = match self.method {
            MethodName::Fewest => Method::Fewest,
            MethodName::Sequential => Method::Sequential,
            MethodName::Subdivide => Method::Subdivide,
        };
        options.off_curve = self.off_curve;
        options.alpha = self.alpha;
        options.max_length = self.max_length;
        options.max_turn = self.max_turn.map(f64::to_radians);
        options.corner_angle = self.corner_angle.to_radians();
        options.max_points = self.max_points;
        options.validate().map_err(|error| Usage(error.to_string()))?;
        Ok(options)
    }

    /// Converts the drawing to the output's units, in which the tolerance holds.
    pub fn plan(
        &self,
        job: &mut Job,
        drawing: &mut Drawing,
        format: Format,
        tolerance: f64,
    ) -> Result<Plan> {
        if let Some(warning) = drawing.convert_for(format) {
            job.report.warn(warning);
        }
        warn_if_flattened(job, drawing, format);
        let mut write = self.write_options();
        if format == Format::Gcode {
            if write.gcode.inches && drawing.frame != Frame::Bare {
                drawing.transform(|point| point / MILLIMETRES_PER_INCH);
            }
            let rounding = |count: u8| rounding_error(Some(count), drawing.spatial);
            let enough = (3..8).find(|&count| rounding(count) <= GCODE_ROUNDING_SHARE * tolerance);
            write.decimals = write.decimals.or(enough).or(Some(8));
        }
        let rounding = rounding_error(write.decimals, drawing.spatial);
        let mut options = self.options(tolerance)?;
        options.tolerance -= rounding;
        options.max_length = options.max_length.map(|length| length - 2.0 * rounding);
        if options.validate().is_err() {
            let decimals = write.decimals.unwrap_or_default();
            return Err(Usage(format!(
                "{decimals} decimals move a point by up to {rounding:.1e}, which leaves nothing of \
                 the tolerance or the longest chord; raise --decimals or --tolerance"
            ))
            .into());
        }
        Ok(Plan { options, rounding, tolerance, format, write })
    }

    fn write_options(&self) -> WriteOptions {
        let (mut write, machine) = (WriteOptions::default(), &self.machine);
        write.decimals = self.decimals;
        write.gcode.inches = machine.units == Units::In;
        write.gcode.feed = machine.feed;
        write.gcode.plunge_feed = machine.plunge_feed;
        write.gcode.safe_height = machine.safe_height;
        write.gcode.depth = machine.depth;
        write.gcode.power = machine.power;
        write.gcode.travel = if machine.laser { Travel::Switch } else { Travel::Lift };
        write
    }
}

/// The chords of a whole drawing.
pub struct Chords {
    pub lines: Vec<Polyline<DVec3>>,
    pub curves: Vec<TessellateReport<DVec3>>,
    pub count: usize,
    /// A bound on the deviation in the file as written.
    pub deviation: f64,
}

impl Plan {
    pub fn tessellate(
        &self,
        job: &mut Job,
        drawing: &Drawing,
        options: &TessellateOptions,
    ) -> Result<Chords> {
        let curves = job.compute(|progress| {
            let mut options = options.clone();
            options.progress = progress.clone();
            tessellate::tessellate_all(drawing.items.iter().map(|item| &item.geometry), &options)
        })?;
        let (lines, curves): (Vec<_>, Vec<_>) = curves.into_iter().unzip();
        let deviation = curves.iter().map(|curve| curve.deviation).fold(0.0, f64::max);
        let count = curves.iter().map(|curve| curve.chords).sum();
        Ok(Chords { lines, curves, count, deviation: deviation + self.rounding })
    }

    /// `marks` are drawn under the chords.
    pub fn write(
        &self,
        job: &mut Job,
        path: &Path,
        drawing: &Drawing,
        chords: &Chords,
        marks: Vec<Item<Polyline<DVec3>>>,
    ) -> Result<()> {
        let mut polylines = drawing.with_geometry(chords.lines.iter().cloned());
        polylines.items.splice(..0, marks);
        job.write(path, |out| drawing::write(out, &polylines, self.format, &self.write))
    }

    pub fn report(&self, job: &mut Job, chords: &Chords) {
        let (Chords { curves, count, deviation, .. }, tolerance) = (chords, self.tolerance);
        let specks = curves.iter().filter(|curve| curve.chords == 0).count();
        if specks > 0 {
            job.report
                .warn(format!("{specks} closed curve(s) within the tolerance became one point"));
        }
        job.report.fields(json!({
            "curves": curves.len(),
            "chords": count,
            "max_deviation": deviation,
            "tolerance": tolerance,
        }));
        job.report.say(format!(
            "{} curve(s), {count} chords, greatest deviation {deviation:.3e} ({:.1}% of the tolerance)",
            curves.len(),
            100.0 * deviation / tolerance,
        ));
    }
}
