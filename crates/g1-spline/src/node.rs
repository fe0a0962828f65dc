//! What a designer gives: points, and what the tangent does at each.

use crate::Error;
use geom_core::Point;

/// Handles reach a few chords beyond the points, and a `geom-core` curve ends at 1e30.
const MAX_COORDINATE: f64 = 1e29;

/// A k any nearer to 0 or 1 makes a handle of over a million million chords.
const K_MARGIN: f64 = 1e-12;

/// A point that the curve passes through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Node<P> {
    /// Where it is.
    pub position: P,
    /// How the curve passes.
    pub tangent: Tangent<P>,
}

/// How the curve passes through a point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Tangent<P> {
    /// Smoothly, with the k of the spline's [`Spacing`].
    #[default]
    Free,
    /// In this direction, whose length has no effect.
    Direction(P),
    /// With Jou et al.'s k between 0 and 1: the parameter at which the parabola through the point
    /// and its two neighbours meets it. At an end it has no effect.
    K(f64),
    /// With a corner: the curve on each side ends here as if the other were not there.
    Corner,
    /// With these handles, as a [`fit`](crate::fit()) gives them: from the control point before it
    /// to the point, and from the point to the next control point. Unless they are parallel it is a corner.
    Handles([P; 2]),
}

impl<P: Point> Node<P> {
    /// A point with no direction.
    pub fn new(position: P) -> Self {
        Self::with_tangent(position, Tangent::Free)
    }

    /// A point with a direction.
    pub fn directed(position: P, direction: P) -> Self {
        Self::with_tangent(position, Tangent::Direction(direction))
    }

    /// A point with any kind of tangent.
    pub fn with_tangent(position: P, tangent: Tangent<P>) -> Self {
        Self { position, tangent }
    }

    pub(crate) fn validate(&self, index: usize) -> Result<(), Error> {
        match self.tangent {
            _ if !self.position.is_finite() || size(self.position) > MAX_COORDINATE => {
                Err(Error::Position(index))
            }
            Tangent::Direction(direction) if !direction.is_finite() || direction == P::ZERO => {
                Err(Error::Direction(index))
            }
            Tangent::Handles(handles)
                if !handles.iter().all(|&h| h.is_finite() && size(h) <= 8.0 * MAX_COORDINATE) =>
            {
                Err(Error::Direction(index))
            }
            Tangent::K(k) if !(K_MARGIN..=1.0 - K_MARGIN).contains(&k) => {
                Err(Error::K { index, k })
            }
            _ => Ok(()),
        }
    }
}

/// The largest coordinate.
pub(crate) fn size<P: Point>(point: P) -> f64 {
    point.to_space().abs().max_element()
}

/// The distance within which two points are one, among points of this size. It takes in a
/// computed point that misses its twin only by rounding, as the end of a circle does.
pub(crate) fn resolution(size: f64) -> f64 {
    (1e-13 * size).max(1e-60)
}

/// The k of a point with no direction. Each gives the Catmull-Rom spline of the same name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Spacing {
    /// k = 1/2: the tangent is parallel to the line between the neighbours.
    Uniform,
    /// The tangent halves the wedge. The safe choice for uneven points.
    #[default]
    Centripetal,
    /// The tangent is that of the circle through the point and its neighbours.
    Chordal,
}

/// What chooses the free directions and the lengths of the handles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Rule {
    /// Jou et al.'s, from each point's two neighbours. An edit changes at most four segments.
    #[default]
    Local,
    /// Hobby's, as in Metafont: curvature jumps little. An edit changes the whole curve.
    Hobby,
    /// Curvature is continuous wherever that is found possible, and varies least, as a local
    /// minimum near Hobby's curve. An edit changes the whole curve.
    Fair,
}

/// How to build a spline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct SplineOptions {
    /// Whether a last segment returns to the first point.
    pub closed: bool,
    /// Whether to give Jou et al.'s curve alone, however long its handles, and to refuse a
    /// direction for which it has none.
    pub strict: bool,
    /// The k of points with no direction.
    pub spacing: Spacing,
    /// What chooses directions and handles. `spacing` shapes the curve only under the local rule.
    pub rule: Rule,
}

geom_core::setters!(SplineOptions {
    with_closed(closed: bool),
    with_spacing(spacing: Spacing),
    with_rule(rule: Rule),
    with_strict(strict: bool),
});
