//! Points back to the fewest cubics and lines.
//!
//! `trace` thins the points and measures their noise, and `corners` finds where they turn sharply.
//! Between corners `march` takes the longest cubic first, and then tries to do with one fewer.
//! `solve` moves cubics towards the points, and `proof` bounds the distance both ways.

mod corners;
mod march;
mod proof;
mod solve;
mod trace;

use crate::node::{resolution, size};
use crate::spline::merge_repeats;
use crate::{Error, Node, Spline, SplineOptions, Tangent};
use geom_core::{Point, Progress};
use std::f64::consts::PI;
use trace::Trace;

/// Points this share of the tolerance from the line through their neighbours are passed over.
const THINNING_SHARE: f64 = 0.01;

/// The least tolerance, in distances within which two points count as one.
const LEAST_TOLERANCE: f64 = 100.0;

/// Any valid points are closer together than this, and its square is finite.
const MAX_TOLERANCE: f64 = 1e35;

/// How to [`fit()`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FitOptions {
    /// The greatest two-sided Hausdorff distance to the polyline through the points.
    pub tolerance: f64,
    /// Whether the polyline returns to its first point.
    pub closed: bool,
    /// Makes corners of just the points that turn by more than this many radians. By default a
    /// corner is a point that turns unlike its neighbours, or by more than 45 degrees.
    pub corner_angle: Option<f64>,
    /// For cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(FitOptions {
    with_tolerance(tolerance: f64),
    with_closed(closed: bool),
    with_corner_angle(corner_angle: impl Into<Option<f64>>),
    with_progress(progress: Progress),
});

impl FitOptions {
    /// An open curve within `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, closed: false, corner_angle: None, progress: Progress::default() }
    }

    /// Checks every option that does not depend on the points.
    pub fn validate(&self) -> Result<(), Error> {
        let (name, value, wanted) = match self.corner_angle {
            _ if !(self.tolerance > 0.0 && self.tolerance.is_finite()) => {
                ("tolerance", self.tolerance, "positive and finite")
            }
            Some(angle) if !(0.0..=PI).contains(&angle) => {
                ("corner angle", angle, "from none to half a turn")
            }
            _ => return Ok(()),
        };
        Err(Error::BadOption { name, value, wanted })
    }
}

/// What [`fit()`] made.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FitReport {
    /// An upper bound on the distance between the polyline and the spline.
    pub deviation: f64,
    /// The corners, found or given, without the ends of an open curve.
    pub corners: usize,
    /// The points that repeated the one before.
    pub merged: usize,
}

/// The spline of the fewest cubics and lines that it finds within a tolerance of a polyline.
///
/// No point of the polyline is farther than the tolerance from the spline, nor the other way round.
/// The tangent is continuous except at corners. The ends, the corners and every node with a direction
/// are points of the spline, and the direction is kept. A closed spline starts at the first of
/// these. The count is not a proven minimum.
///
/// Each point of the result has its [`Tangent::Handles`], and can be moved and steered.
///
/// ```
/// use g1_spline::geom_core::glam::dvec2;
/// use g1_spline::{FitOptions, Node, fit};
///
/// let parabola = (0..=100).map(|i| f64::from(i) / 10.0).map(|x| Node::new(dvec2(x, x * x / 10.0)));
/// let (mut spline, report) = fit(&parabola.collect::<Vec<_>>(), &FitOptions::new(0.01))?;
/// assert!(spline.segments().len() == 1 && report.deviation <= 0.01);
/// spline.set_direction(1, dvec2(0.0, 1.0))?;
/// # Ok::<(), g1_spline::Error>(())
/// ```
///
/// # Errors
///
/// If there are fewer than two distinct points, a number is invalid, or the tolerance is below
/// 1e-11 of the largest coordinate.
pub fn fit<P: Point>(
    nodes: &[Node<P>],
    options: &FitOptions,
) -> Result<(Spline<P>, FitReport), Error> {
    options.validate()?;
    nodes.iter().enumerate().try_for_each(|(index, node)| node.validate(index))?;
    let rounding = resolution(nodes.iter().map(|node| size(node.position)).fold(0.0, f64::max));
    let (nodes, merged) = merge_repeats(nodes, rounding, options.closed);
    match nodes.len() {
        0 => return Err(Error::NoPoints),
        1 => return Err(Error::OnePoint(0)),
        _ if options.tolerance < LEAST_TOLERANCE * rounding => {
            let wanted = "at least 1e-11 of the largest coordinate";
            return Err(Error::BadOption { name: "tolerance", value: options.tolerance, wanted });
        }
        _ => {}
    }
    let tolerance = options.tolerance.min(MAX_TOLERANCE);
    let (mut trace, thinned) =
        Trace::new(&nodes, options.closed, THINNING_SHARE * tolerance, rounding);
    let spent = thinned + 4.0 * rounding;
    trace.measure_noise(tolerance - spent);
    corners::mark(&mut trace, options.corner_angle);
    let corners = trace.tangents.iter().filter(|&&tangent| tangent == Tangent::Corner).count();
    trace.open_up();
    let spans = march::lay(&trace, &options.progress)?;
    let mut fitted = Vec::with_capacity(spans.len() + 1);
    let mut arriving = spans.last().filter(|_| options.closed).map(|span| span.handles[1]);
    let node = |point, handles: [_; 2]| {
        Node::with_tangent(P::from_space(point), Tangent::Handles(handles.map(P::from_space)))
    };
    for span in &spans {
        fitted.push(node(span.ends[0], [arriving.unwrap_or(span.handles[0]), span.handles[0]]));
        arriving = Some(span.handles[1]);
    }
    let last = spans.last().filter(|_| !options.closed);
    fitted.extend(last.map(|span| node(span.ends[1], [span.handles[1]; 2])));
    let spline = Spline::new(&fitted, &SplineOptions::default().with_closed(options.closed))?;
    let deviation = spans.iter().map(|span| span.deviation).fold(0.0, f64::max) + spent;
    Ok((spline, FitReport { deviation, corners, merged: merged.len() }))
}
