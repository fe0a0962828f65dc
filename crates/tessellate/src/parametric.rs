//! A caller's own curve type, tessellated through a close cubic copy.

use crate::report::{self, Tessellation};
use crate::{Error, TessellateOptions, Vertex, tessellate};
use geom_core::{Curve, Nurbs, Point, Segment};
use std::f64::consts::PI;

/// The copy's greatest miss at a sample, as a share of the tolerance.
const MISS: f64 = 1e-3;

/// What is set aside for the copy: twice the miss, for the places between the samples, and that
/// twice, since the chords are measured against the copy and their ends are then moved off it.
const RESERVE: f64 = 4.0 * MISS;

/// Where a span is checked. The odd fractions keep a periodic curve from hiding between them.
const SAMPLES: [f64; 3] = [0.1273, 0.5137, 0.8812];

/// A continuous curve that is known only by its points.
pub trait Parametric {
    /// [`DVec2`](geom_core::DVec2) or [`DVec3`](geom_core::DVec3).
    type Point: Point;

    /// The first and the last parameter.
    fn domain(&self) -> [f64; 2];

    /// The point at `t`.
    fn point(&self, t: f64) -> Self::Point;

    /// The parameters that must become vertices, in increasing order.
    fn corners(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Whether the curve ends where it starts.
    fn closed(&self) -> bool {
        false
    }

    /// The number of equal spans that are sampled at first between two corners, six times each.
    fn spans(&self) -> usize {
        32
    }
}

/// Tessellates a caller's own curve. Every vertex has `segment` 0 and the curve's own parameter.
///
/// **The guarantee is weaker**, since the curve can only be sampled: the tolerance holds if the
/// curve has no feature that falls wholly between the samples of [`Parametric::spans`]. Spans are
/// halved until a cubic meets their samples to a thousandth of the tolerance, and the chords are
/// certified against those cubics.
///
/// ```
/// use tessellate::geom_core::DVec2;
/// use tessellate::{Parametric, TessellateOptions, tessellate_parametric};
///
/// struct Spiral;
/// impl Parametric for Spiral {
///     type Point = DVec2;
///     fn domain(&self) -> [f64; 2] {
///         [0.0, 20.0]
///     }
///     fn point(&self, t: f64) -> DVec2 {
///         DVec2::from_angle(t) * t
///     }
/// }
/// let (_, report) = tessellate_parametric(&Spiral, &TessellateOptions::new(0.01))?;
/// assert!(report.vertices.iter().all(|vertex| vertex.point == Spiral.point(vertex.t)));
/// # Ok::<(), tessellate::Error>(())
/// ```
///
/// # Errors
///
/// As [`tessellate`], and if the domain is empty or the curve jumps or is not finite.
pub fn tessellate_parametric<C: Parametric + ?Sized>(
    curve: &C,
    options: &TessellateOptions,
) -> Result<Tessellation<C::Point>, Error> {
    options.validate()?;
    let [start, end] = curve.domain();
    if !(start < end && (end - start).is_finite()) {
        let (name, wanted) = ("domain's width", "positive and finite");
        return Err(Error::BadOption { name, value: end - start, wanted });
    }
    let mut inner = options.clone();
    inner.tolerance *= 1.0 - RESERVE;
    inner.corner_angle = PI;
    let mut vertices = Vec::<Vertex<_>>::new();
    let mut from = start;
    for to in curve.corners().into_iter().filter(|&t| t < end).chain([end]) {
        if to > from {
            let segments = vec![cubic_copy(curve, from, to, options)?];
            let (_, stretch) = tessellate(&Curve { segments, closed: false }, &inner)?;
            inner.max_points = inner.max_points.saturating_sub(stretch.vertices.len() - 1);
            vertices.extend(&stretch.vertices[usize::from(from > start)..]);
            from = to;
        }
    }
    for vertex in &mut vertices[1..] {
        vertex.deviation += RESERVE * options.tolerance;
        if !options.off_curve {
            vertex.point = curve.point(vertex.t);
        }
    }
    if let [first, .., last] = &mut vertices[..]
        && curve.closed()
    {
        if (last.point - first.point).length() > MISS * options.tolerance {
            return Err(Error::Unresolved { segment: 0, t: end });
        }
        last.point = first.point;
    }
    Ok(report::from_vertices(vertices, curve.closed()))
}

/// One spline of cubics, each through the curve's points at the thirds of its span.
fn cubic_copy<C: Parametric + ?Sized>(
    curve: &C,
    start: f64,
    end: f64,
    options: &TessellateOptions,
) -> Result<Segment<C::Point>, Error> {
    let limit = options.max_points;
    let spans = curve.spans().clamp(1, limit.max(1));
    let inner = (1..spans).rev().map(|i| start + (end - start) * (i as f64 / spans as f64));
    let mut pending: Vec<f64> = [end].into_iter().chain(inner).collect();
    let (mut from, mut first) = (start, curve.point(start));
    let (mut knots, mut points) = (vec![start; 4], vec![first]);
    while let Some(&to) = pending.last() {
        options.progress.check()?;
        let at = |share: f64| curve.point(from + (to - from) * share) - first;
        let last = curve.point(to);
        let (early, late, whole) = (at(1.0 / 3.0), at(2.0 / 3.0), last - first);
        let leaving = early * 3.0 - late * 1.5 + whole / 3.0;
        let arriving = late * 3.0 - early * 1.5 - whole * (5.0 / 6.0);
        let miss = |s: f64| {
            let r = 1.0 - s;
            ((leaving * r + arriving * s) * (3.0 * r * s) + whole * s.powi(3) - at(s)).length()
        };
        let rounding = 64.0 * f64::EPSILON * first.length().max(last.length());
        let (tolerance, middle) = (options.tolerance, from.midpoint(to));
        if rounding.is_finite() && MISS * tolerance < rounding {
            return Err(Error::BelowRounding { tolerance, least: 1.05 * rounding / MISS });
        } else if SAMPLES.iter().all(|&s| miss(s) <= MISS * tolerance) {
            points.extend([first + leaving, first + arriving, last]);
            knots.extend([to; 3]);
            (from, first) = (to, last);
            pending.pop();
        } else if points.len() > limit {
            return Err(Error::TooLarge { what: "points", limit });
        } else if from < middle && middle < to {
            pending.push(middle);
        } else {
            return Err(Error::Unresolved { segment: 0, t: from });
        }
    }
    knots.push(end);
    Ok(Segment::Nurbs(Nurbs { degree: 3, knots, points, weights: None }))
}
