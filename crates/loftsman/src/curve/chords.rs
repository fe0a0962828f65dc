//! From curves to a file of polylines that holds the tolerance as written.

use super::size;
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::{Result, bail};
use geom_core::{DVec3, Polyline};
use geom_io::drawing::{self, Drawing, Format, Frame, Item, WriteOptions, rounding_error};
use geom_io::gcode::Travel;
use serde_json::json;
use std::path::Path;
use tessellate::{Method, TessellateOptions, TessellateReport};

/// G-code gets as few decimals as leave all but this share of the tolerance to the chords.
const GCODE_ROUNDING_SHARE: f64 = 0.01;

const MILLIMETRES_PER_INCH: f64 = 25.4;

const GCODE_MAX_DECIMALS: u8 = 8;

const DEFAULT_ALPHA: f64 = 0.9;
const DEFAULT_CORNER_ANGLE: f64 = 1.0;
const DEFAULT_MAX_POINTS: usize = 10_000_000;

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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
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
    #[arg(long, default_value_t = DEFAULT_ALPHA)]
    alpha: f64,
    /// The longest chord
    #[arg(long, value_name = "LENGTH")]
    max_length: Option<f64>,
    /// The largest turn from chord to chord, away from corners
    #[arg(long, value_name = "DEGREES")]
    max_turn: Option<f64>,
    /// A join that turns by more than this is a corner, and stays a vertex
    #[arg(long, value_name = "DEGREES", default_value_t = DEFAULT_CORNER_ANGLE)]
    corner_angle: f64,
    /// Refuse to make more points than this
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_POINTS)]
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
    frame: Frame,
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

    /// Warns of each option that was given and changes nothing in this output.
    ///
    /// `methods` are those that run: none where no chords are made, and all in a comparison.
    pub fn warn_unused(&self, job: &mut Job, format: Format, methods: Methods) {
        let machine = &self.machine;
        let alpha = ("--alpha", self.alpha != DEFAULT_ALPHA);
        let of_chords = [
            ("--method", self.method != MethodName::Fewest),
            ("--off-curve", self.off_curve),
            alpha,
            ("--max-length", self.max_length.is_some()),
            ("--max-turn", self.max_turn.is_some()),
            ("--corner-angle", self.corner_angle != DEFAULT_CORNER_ANGLE),
            ("--max-points", self.max_points != DEFAULT_MAX_POINTS),
            ("--decimals", self.decimals.is_some()),
        ];
        let of_machines = [
            ("--units", machine.units != Units::Mm),
            ("--feed", machine.feed.is_some()),
            ("--plunge-feed", machine.plunge_feed.is_some()),
            ("--safe-height", machine.safe_height.is_some()),
            ("--depth", machine.depth != 0.0),
            ("--power", machine.power.is_some()),
            ("--laser", machine.laser),
        ];
        if methods == Methods::None {
            warn_of(job, &of_chords, "it needs --tolerance");
        } else if methods == Methods::Chosen && self.method != MethodName::Sequential {
            warn_of(job, &[alpha], "it needs --method sequential");
        } else if methods == Methods::All && format == Format::Svg {
            warn_of(
                job,
                &[("--decimals", self.decimals.is_some())],
                "only the comparison is drawn",
            );
        }
        if format != Format::Gcode {
            warn_of(job, &of_machines, "the output is not G-code");
        }
    }

    /// Warns where the heights of a program are not what its settings suggest.
    fn warn_of_heights(&self, job: &mut Job, drawing: &Drawing) {
        let Machine { laser, depth, plunge_feed, safe_height, .. } = self.machine;
        if laser && !drawing.spatial && depth == 0.0 {
            let options = [
                ("--plunge-feed", plunge_feed.is_some()),
                ("--safe-height", safe_height.is_some()),
            ];
            warn_of(job, &options, "a laser keeps its height over a flat drawing");
        } else if drawing.spatial && safe_height.is_none() {
            let top = figure(drawing.bounds().unwrap_or_default()[1].z);
            job.report.warn(format!(
                "the default safe height clears only the curves, whose top is at z = {top}, and not \
                 a part that rises above them; give --safe-height. The curves are cut as the tool's \
                 tip, so ball centres from a waterline would be cut one radius too high"
            ));
        }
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
        if matches!(format, Format::Json | Format::Csv) {
            size::lost_unit(drawing.frame).into_iter().for_each(|warning| job.report.warn(warning));
        } else if format == Format::Gcode {
            self.warn_of_heights(job, drawing);
            if write.gcode.inches && drawing.frame != Frame::Bare {
                drawing.transform(|point| point / MILLIMETRES_PER_INCH);
            }
            let rounding = |count: u8| rounding_error(Some(count), drawing.spatial);
            let allowed =
                GCODE_ROUNDING_SHARE * tolerance.min(self.max_length.unwrap_or(tolerance));
            let enough = (3..GCODE_MAX_DECIMALS).find(|&count| rounding(count) <= allowed);
            write.decimals = write.decimals.or(enough).or(Some(GCODE_MAX_DECIMALS));
        }
        let rounding = rounding_error(write.decimals, drawing.spatial);
        let mut options = self.options(tolerance)?;
        options.tolerance -= rounding;
        options.max_length = options.max_length.map(|length| length - 2.0 * rounding);
        if options.validate().is_err() {
            let decimals = write.decimals.unwrap_or_default();
            if format == Format::Gcode && decimals >= GCODE_MAX_DECIMALS {
                bail!(
                    "G-code's limit of {GCODE_MAX_DECIMALS} decimals leaves nothing of the tolerance \
                     or the longest chord; raise --tolerance or --max-length"
                );
            }
            return Err(Usage(format!(
                "{decimals} decimals move a point by up to {rounding:.1e}, which leaves nothing of \
                 the tolerance or the longest chord; raise --decimals or --tolerance"
            ))
            .into());
        }
        Ok(Plan { options, rounding, tolerance, format, frame: drawing.frame, write })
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

/// Which methods of tessellation a command runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Methods {
    None,
    Chosen,
    All,
}

fn warn_of(job: &mut Job, options: &[(&str, bool)], reason: &str) {
    for (name, _) in options.iter().filter(|(_, is_given)| *is_given) {
        job.report.warn(format!("{name} has no effect: {reason}"));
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
        let points = chords.lines.iter().flat_map(|line| &line.points).map(|&point| [point; 2]);
        let bounds = points.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let has_size = !matches!(self.format, Format::Json | Format::Csv);
        if let Some([low, high]) = bounds.filter(|_| has_size) {
            let inches = self.format == Format::Gcode && self.write.gcode.inches;
            size::report(&mut job.report, (high - low).truncate(), self.frame, inches);
        }
    }
}
