//! Curves made of Bezier and NURBS segments.

/// A chain of segments, each starting where the one before it ends.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Curve<P> {
    /// The segments in order.
    pub segments: Vec<Segment<P>>,
    /// Whether the curve returns to its start.
    pub closed: bool,
}

/// One piece of a [`Curve`].
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Segment<P> {
    /// A line, a polynomial Bezier or a rational one.
    Bezier(Bezier<P>),
    /// A B-spline, rational or not.
    Nurbs(Nurbs<P>),
}

/// A Bezier curve over `[0, 1]`, of degree one less than its number of points.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bezier<P> {
    /// The control points, not multiplied by their weights.
    pub points: Vec<P>,
    /// One positive weight a point, for a rational curve.
    pub weights: Option<Vec<f64>>,
}

/// A NURBS curve over `[knots[degree], knots[points.len()]]`, clamped or not.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Nurbs<P> {
    /// The polynomial degree.
    pub degree: usize,
    /// `points.len() + degree + 1` values that never decrease.
    pub knots: Vec<f64>,
    /// The control points, not multiplied by their weights.
    pub points: Vec<P>,
    /// One positive weight a point, for a rational curve.
    pub weights: Option<Vec<f64>>,
}
