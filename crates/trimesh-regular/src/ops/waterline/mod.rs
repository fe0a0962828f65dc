//! Cutter-location curves for a ball-end tool on a three-axis machine.
//!
//! The ball's centre may not enter the sum of the part and the tool turned upside down. That sum
//! has no overhang, so its horizontal sections are the passes.

mod slice;

use crate::error::{FEW_LEVELS, require};
use crate::ops::clearance::Clearance;
use crate::report::Laps;
use crate::sum::band::{Side, Sum};
use crate::sum::budget::at_tolerance;
use crate::sum::source::Source;
use crate::{Error, Repairs, Step};
use geom_core::{DVec3, Polyline, Precision, Progress, TriangleMesh};

/// A step that gives more levels than this is refused.
const MAX_LEVELS: usize = 10_000;

/// The shares of the tolerance, at each end of the band, for simplification and for the caller's file.
const SIMPLIFYING: f64 = 0.04;
const SPARE: f64 = 0.01;

/// Options of [`waterline`]. Lengths are in the mesh's unit, and the tool points down z.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct WaterlineOptions {
    /// The radius of the ball and of the shank above it.
    pub tool_radius: f64,
    /// The height between levels.
    pub step: f64,
    /// How far from touching the tool may be. The default is a twentieth of its radius, or
    /// as much more, up to the radius, as the size of the part needs.
    pub tolerance: Option<f64>,
    /// The thickness to leave on the part.
    pub stock: f64,
    /// The z of the tool's tip at the lowest level. The default is the part's lowest.
    pub bottom: Option<f64>,
    /// Keep the part on the left instead of the right: with a clockwise spindle, conventional
    /// milling instead of climb milling.
    pub conventional: bool,
    /// Has no effect: the passes clear the triangles as they are given, cracked or not.
    pub weld: f64,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(WaterlineOptions {
    with_tool_radius(tool_radius: f64),
    with_step(step: f64),
    with_tolerance(tolerance: impl Into<Option<f64>>),
    with_stock(stock: f64),
    with_bottom(bottom: impl Into<Option<f64>>),
    with_conventional(conventional: bool),
    with_weld(weld: f64),
    with_progress(progress: Progress),
});

/// The passes at one height.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Level {
    /// The z of the ball's centre. The tip is one tool radius lower.
    pub height: f64,
    /// Closed paths of the ball's centre.
    pub loops: Vec<Polyline<DVec3>>,
}

/// What [`waterline`] found and did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct WaterlineReport {
    /// The tolerance that was used.
    pub tolerance: f64,
    /// How far the points may yet be moved, as by rounding for a file, and keep the guarantee.
    pub spare: f64,
    /// A tool whose tip is above this z clears the part and its stock everywhere.
    pub top: f64,
    /// The number of levels.
    pub levels: usize,
    /// The loops of all levels.
    pub loops: usize,
    /// The points of all loops.
    pub points: usize,
    /// The length of all loops.
    pub length: f64,
    /// What was repaired in the part.
    pub repairs: Repairs,
    /// The time by step.
    pub steps: Vec<Step>,
}

impl WaterlineOptions {
    /// Climb milling down to the part's lowest point, leaving no stock.
    pub fn new(tool_radius: f64, step: f64) -> Self {
        let (tolerance, stock, bottom, conventional, weld, progress) = Default::default();
        Self { tool_radius, step, tolerance, stock, bottom, conventional, weld, progress }
    }
}

/// Returns closed passes round a part, closed or open, at evenly spaced heights from the top down.
///
/// At every point of every chord, the ball and the shank above it are at least the stock from the
/// part, and at most the stock and the tolerance. So no pass goes under an overhang, and the tool
/// may go straight up or down at any point of one. The part is every triangle of the mesh,
/// whether or not it bounds a solid, and the passes are measured against those before they are
/// returned. The holder is not considered.
///
/// # Errors
///
/// If there would be too many levels or none, the tolerance is too fine, or the part or an option
/// is out of range.
pub fn waterline(
    mesh: &TriangleMesh,
    options: &WaterlineOptions,
) -> Result<(Vec<Level>, WaterlineReport), Error> {
    waterline_of(mesh, false, options)
}

/// As [`waterline`], but a mesh that `is_verified` as regular is taken as it is.
pub fn waterline_of(
    mesh: &TriangleMesh,
    is_verified: bool,
    options: &WaterlineOptions,
) -> Result<(Vec<Level>, WaterlineReport), Error> {
    let WaterlineOptions { tool_radius, step, stock, ref progress, .. } = *options;
    let tolerance = options.tolerance.unwrap_or(0.05 * tool_radius);
    for (name, value) in [("tool radius", tool_radius), ("step", step), ("tolerance", tolerance)] {
        require(name, value, value > 0.0, "positive")?;
    }
    require("stock", stock, stock >= 0.0, "0 or more")?;
    let mut watch = Laps::start();
    require("weld distance", options.weld, options.weld >= 0.0, "0 or more")?;
    let source = match is_verified {
        true => Source::verified(mesh),
        false => Source::whole(mesh, 0.0, [f64::INFINITY, tolerance], progress)?,
    };
    watch.lap("regularize");

    let [low, high] = mesh.bounds().ok_or(Error::NoTriangles)?;
    let (bottom, top) = (options.bottom.unwrap_or(low.z), high.z + stock);
    if options.bottom.is_some() {
        require("bottom", bottom, bottom < top, "below the top of the part")?;
    }
    // A level within rounding of the top would only skim it.
    let count = ((top - bottom) / step * (1.0 - 1e-9)).ceil().max(1.0);
    require("step", step, count <= MAX_LEVELS as f64, FEW_LEVELS)?;
    let heights: Vec<f64> = (0..count as u32)
        .rev()
        .map(|level| bottom + tool_radius + f64::from(level) * step)
        .collect();

    let (forbidden, tolerance) =
        at_tolerance(options.tolerance, [tolerance, tool_radius], |tolerance| {
            let reserve = (SIMPLIFYING + SPARE) * tolerance;
            let sum = Sum {
                side: Side::Outward,
                distance: tool_radius + stock + reserve,
                tolerance: tolerance - 2.0 * reserve,
                shank: top - bottom,
                precision: Precision::F64,
                progress,
            };
            Ok(sum.of(&source, &mut watch).map_err(|error| error.for_tolerance(tolerance))?.mesh)
        })?;
    let sections = slice::slice(&forbidden, &heights, SIMPLIFYING * tolerance, progress)?;
    watch.lap("slice");

    let path = |mut points: Vec<DVec3>| {
        if !options.conventional {
            points[1..].reverse();
        }
        Polyline { points, closed: true }
    };
    let level = |(height, rings): (f64, Vec<_>)| Level {
        height,
        loops: rings.into_iter().map(path).collect(),
    };
    let levels: Vec<Level> = heights.into_iter().zip(sections).map(level).collect();
    let loops = || levels.iter().flat_map(|level| &level.loops);
    let chords: Vec<_> = loops().flat_map(Polyline::chords).collect();
    Clearance::new(mesh, tool_radius + stock + SPARE * tolerance, progress).of_chords(&chords)?;
    watch.lap("measure");
    let report = WaterlineReport {
        tolerance,
        spare: SPARE * tolerance,
        top,
        levels: levels.len(),
        loops: loops().count(),
        points: loops().map(|path| path.points.len()).sum(),
        length: loops().map(Polyline::length).sum(),
        repairs: source.repairs,
        steps: watch.steps,
    };
    Ok((levels, report))
}
