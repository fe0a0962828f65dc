//! From curves to a file of polylines that holds the tolerance as written.

use crate::error::fault;
use crate::{Advice, Error, Job, Machine, Result, Size, Summary, Unit, Warning, figure, size};
use geom_core::{DVec3, Polyline, setters};
use geom_io::drawing::{
    self, Drawing, Format, Frame, Item, WriteOptions, arc_rounding_error, rounding_error,
};
use geom_io::gcode::Travel;
use serde::{Deserialize, Serialize};
use std::path::Path;
use tessellate::{Method, TessellateOptions, TessellateReport};

/// G-code gets as few decimals as leave all but this share of the tolerance to the chords.
const GCODE_ROUNDING_SHARE: f64 = 0.01;

const GCODE_MAX_DECIMALS: u8 = 8;

/// With fewer, an arc in inches has radii that differ by more than GRBL takes.
const INCH_ARC_DECIMALS: u8 = 5;

pub fn warn_if_flattened(job: &mut Job, drawing: &Drawing, format: Format) {
    if format == Format::Svg && drawing.bounds().is_some_and(|[low, high]| low.z != high.z) {
        job.warn("SVG is flat: the curves are seen from above, and z is lost");
    }
}

/// How curves become chords, and how those are written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChordOptions {
    /// The tolerance, in the output's unit, and how vertices are chosen.
    pub chords: tessellate::TessellateOptions,
    /// Rounds to this many decimals, out of the tolerance; by default every digit, or in G-code as
    /// needed.
    pub decimals: Option<u8>,
    /// For G-code: its unit and settings.
    pub machine: Machine,
    /// For G-code: cuts this far below the drawing.
    pub depth: f64,
    /// For G-code: switches the tool off between paths instead of lifting it.
    pub laser: bool,
}

setters!(ChordOptions {
    with_chords(chords: tessellate::TessellateOptions),
    with_decimals(decimals: impl Into<Option<u8>>),
    with_machine(machine: Machine),
    with_depth(depth: f64),
    with_laser(laser: bool),
});

/// Which arcs are laid.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ArcStyle {
    /// Keeps the tangent continuous between corners, which takes more moves.
    pub tangent: bool,
    /// The largest radius, in the output's unit; by default 100 m in G-code, and else none.
    pub max_radius: Option<f64>,
}

setters!(ArcStyle {
    with_tangent(tangent: bool),
    with_max_radius(max_radius: impl Into<Option<f64>>),
});

/// The chords of a drawing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChordReport {
    /// The curves.
    pub curves: usize,
    /// The chords of all of them, or their lines and arcs together.
    pub chords: usize,
    /// A bound on the distance between curves and chords, in the file as written.
    pub max_deviation: f64,
    /// The tolerance.
    pub tolerance: f64,
    /// The size, for a format that has a unit.
    #[serde(flatten)]
    pub size: Option<Size>,
    /// The kinds of moves, if arcs were asked for.
    #[serde(flatten)]
    pub moves: Option<MoveCounts>,
}

/// The moves of a drawing.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MoveCounts {
    /// The straight ones.
    pub lines: usize,
    /// The circular ones.
    pub arcs: usize,
}

impl Summary for ChordReport {
    fn summary(&self) -> Vec<String> {
        let Self { curves, chords, max_deviation: deviation, tolerance, size, moves } = self;
        let count = moves.map_or(format!("{chords} chords"), |MoveCounts { lines, arcs }| {
            format!("{lines} lines and {arcs} arcs")
        });
        let percent = 100.0 * deviation / tolerance;
        let first = format!(
            "{curves} curve(s), {count}, greatest deviation {deviation:.3e} ({percent:.1}% of the tolerance)"
        );
        [first].into_iter().chain(size.iter().map(Size::to_string)).collect()
    }
}

/// How one drawing is to be tessellated and written.
pub struct Plan {
    /// With the tolerance that is left after the rounding.
    pub options: TessellateOptions,
    /// The farthest that writing moves a point.
    pub rounding: f64,
    pub tolerance: f64,
    pub format: Format,
    frame: Frame,
    pub unit: Unit,
    pub write: WriteOptions,
}

impl ChordOptions {
    /// The fewest chords within `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        let (decimals, machine, depth, laser) = Default::default();
        Self { chords: TessellateOptions::new(tolerance), decimals, machine, depth, laser }
    }

    /// Fails if the options make no sense for any drawing. It lets a caller refuse before reading.
    pub fn validate(&self) -> Result<()> {
        self.chords.validate().map_err(|error| Error::option(None, error.to_string()))
    }

    /// Warns of each option that was set and changes nothing in this output.
    pub(super) fn warn_unused(&self, job: &mut Job, format: Format, methods: Methods) {
        let (chords, usual) = (&self.chords, TessellateOptions::new(1.0));
        let (alpha, decimals) =
            (("alpha", chords.alpha != usual.alpha), ("decimals", self.decimals.is_some()));
        let of_chords = [
            ("method", chords.method != usual.method),
            ("off_curve", chords.off_curve),
            alpha,
            ("max_length", chords.max_length.is_some()),
            ("max_turn", chords.max_turn.is_some()),
            ("corner_angle", chords.corner_angle != usual.corner_angle),
            ("max_points", chords.max_points != usual.max_points),
            decimals,
        ];
        match methods {
            Methods::None => {
                for (name, _) in of_chords.into_iter().filter(|option| option.1) {
                    let warning = Warning::about(name, "has no effect: the curve is written whole");
                    job.warn(warning.advise([Advice::Give("tolerance")]));
                }
            }
            Methods::Arcs => job.warn_idle(&of_chords[..5], "it applies to chords, not to arcs"),
            Methods::Chosen if chords.method != Method::Sequential => {
                job.warn_idle(&[alpha], "it needs the sequential method")
            }
            Methods::All if format == Format::Svg => {
                job.warn_idle(&[decimals], "only the comparison is drawn")
            }
            _ => {}
        }
        if format != Format::Gcode {
            let own = [
                ("units", self.machine.units != Unit::Mm),
                ("depth", self.depth != 0.0),
                ("laser", self.laser),
            ];
            job.warn_idle(&[&own[..], &self.machine.given()].concat(), "the output is not G-code");
        }
    }

    /// Warns where the heights of a program are not what its settings suggest.
    fn warn_of_heights(&self, job: &mut Job, drawing: &Drawing) {
        let Machine { plunge_feed, safe_height, .. } = self.machine;
        if self.laser && !drawing.spatial && self.depth == 0.0 {
            let options =
                [("plunge_feed", plunge_feed.is_some()), ("safe_height", safe_height.is_some())];
            job.warn_idle(&options, "a laser keeps its height over a flat drawing");
        } else if drawing.spatial && safe_height.is_none() {
            let top = figure(drawing.bounds().unwrap_or_default()[1].z);
            let warning = Warning::new(format!(
                "the curves are cut as the tool's tip, so ball centres from a waterline would be cut \
                 one radius too high; and the default safe height clears only the curves, whose top \
                 is at z = {top}, and not a part that rises above them"
            ));
            job.warn(warning.advise([Advice::Give("safe_height")]));
        }
    }

    /// Converts the drawing to the output's units, in which the tolerance holds.
    pub(super) fn plan(
        &self,
        job: &mut Job,
        drawing: &mut Drawing,
        format: Format,
        arcs: Option<&ArcStyle>,
    ) -> Result<Plan> {
        if let Some(style) = arcs {
            if format == Format::Csv {
                return Err(fault!(Format, "CSV holds no arcs; use .json, .svg, .dxf or G-code"));
            }
            let own = tessellate::ArcOptions::new(1.0).with_max_radius(style.max_radius);
            own.validate().map_err(|error| Error::option(None, error.to_string()))?;
        }
        let rounding_error = if arcs.is_some() { arc_rounding_error } else { rounding_error };
        job.warnings.extend(drawing.convert_for(format).map(Warning::new));
        warn_if_flattened(job, drawing, format);
        let (mut options, tolerance, mut decimals) =
            (self.chords.clone(), self.chords.tolerance, self.decimals);
        let unit = if format == Format::Gcode { self.machine.units } else { Unit::Mm };
        if matches!(format, Format::Json | Format::Csv) {
            job.warnings.extend(size::lost_unit(drawing.frame).map(Warning::new));
        } else if format == Format::Gcode {
            self.warn_of_heights(job, drawing);
            if drawing.frame != Frame::Bare {
                drawing.transform(|point| point / unit.millimetres());
            }
            let rounding = |count: u8| rounding_error(Some(count), drawing.spatial);
            let allowed =
                GCODE_ROUNDING_SHARE * tolerance.min(options.max_length.unwrap_or(tolerance));
            let least = if arcs.is_some() && unit == Unit::In { INCH_ARC_DECIMALS } else { 3 };
            let enough = (least..GCODE_MAX_DECIMALS).find(|&count| rounding(count) <= allowed);
            decimals = decimals.or(enough).or(Some(GCODE_MAX_DECIMALS));
        }
        let rounding = rounding_error(decimals, drawing.spatial);
        options.tolerance -= rounding;
        options.max_length = options.max_length.map(|length| length - 2.0 * rounding);
        if options.validate().is_err() {
            let (decimals, spent) = (
                decimals.unwrap_or_default(),
                "leaves nothing of the tolerance or the longest chord",
            );
            return Err(match format == Format::Gcode && decimals >= GCODE_MAX_DECIMALS {
                true => {
                    fault!(Precision, "G-code's limit of {GCODE_MAX_DECIMALS} decimals {spent}")
                        .advise(["tolerance", "max_length"].map(Advice::Raise))
                }
                false => Error::option(
                    None,
                    format!(
                        "{decimals} decimals move a point by up to {rounding:.1e}, which {spent}"
                    ),
                )
                .advise(["decimals", "tolerance"].map(Advice::Raise)),
            });
        }
        let travel = if self.laser { Travel::Switch } else { Travel::Lift };
        let gcode = self.machine.gcode().with_depth(self.depth).with_travel(travel);
        let write = WriteOptions::default().with_decimals(decimals).with_gcode(gcode);
        Ok(Plan { options, rounding, tolerance, format, frame: drawing.frame, unit, write })
    }
}

/// Which methods of tessellation a job runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Methods {
    None,
    Chosen,
    Arcs,
    All,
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

    pub fn report(&self, job: &mut Job, chords: &Chords) -> ChordReport {
        let specks = chords.curves.iter().filter(|curve| curve.chords == 0).count();
        if specks > 0 {
            job.warn(format!("{specks} closed curve(s) within the tolerance became one point"));
        }
        let bounds =
            geom_core::bounds::of(chords.lines.iter().flat_map(|line| &line.points).copied());
        ChordReport {
            curves: chords.curves.len(),
            chords: chords.count,
            max_deviation: chords.deviation,
            tolerance: self.tolerance,
            size: self.size(bounds),
            moves: None,
        }
    }

    pub fn size(&self, bounds: Option<[DVec3; 2]>) -> Option<Size> {
        let [low, high] = bounds.filter(|_| !matches!(self.format, Format::Json | Format::Csv))?;
        Some(Size::new((high - low).truncate(), self.frame, self.unit))
    }
}
