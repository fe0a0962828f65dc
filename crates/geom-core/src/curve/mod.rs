//! Curves made of Bezier and NURBS segments.

mod builder;
mod pieces;

pub use builder::CurveBuilder;

use crate::{Point, basis};
use std::f64::consts::{FRAC_PI_2, TAU};

/// The largest coordinate of a valid curve. Its eighth power, which distance tests form, is finite.
const MAX_COORDINATE: f64 = 1e30;

/// The highest degree of a valid segment. Work on a segment grows with the square of its degree.
const MAX_DEGREE: usize = 255;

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

/// Why a [`Segment`] cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SegmentError {
    /// The degree is 0 or above 255.
    #[error("the degree is {0}, but must be from 1 to {MAX_DEGREE}")]
    Degree(usize),
    /// There are no more control points than the degree.
    #[error("{needed} or more control points are needed, but there are {found}")]
    TooFewPoints {
        /// The least number for the degree.
        needed: usize,
        /// The number given.
        found: usize,
    },
    /// The control point with this index is NaN or beyond ±1e30.
    #[error("control point {0} is not a number within ±{MAX_COORDINATE:e}")]
    Coordinate(usize),
    /// The weights are not one number from 1e-30 to 1e30 a point.
    #[error("each control point needs one weight from 1e-30 to 1e30")]
    Weights,
    /// The number of knots does not suit the degree and the control points.
    #[error(
        "degree {degree} with {points} control points needs {} knots, but there are {knots}",
        degree + points + 1
    )]
    KnotCount {
        /// The degree.
        degree: usize,
        /// The number of control points.
        points: usize,
        /// The number of knots.
        knots: usize,
    },
    /// The knot with this index is NaN, beyond ±1e30 or less than the one before it.
    #[error("knot {0} is out of range or less than the one before it")]
    KnotOrder(usize),
    /// The first and the last knot of the domain are equal.
    #[error("the knots leave the curve no parameter range")]
    EmptyDomain,
}

impl<P: Point> Curve<P> {
    /// The curve with every control point moved. That is exact for an affine map.
    pub fn map<Q>(&self, mut to: impl FnMut(P) -> Q) -> Curve<Q> {
        let mut all = |points: &[P]| points.iter().map(|&point| to(point)).collect();
        let segments = self.segments.iter().map(|segment| match segment {
            Segment::Bezier(Bezier { points, weights }) => {
                Segment::Bezier(Bezier { points: all(points), weights: weights.clone() })
            }
            Segment::Nurbs(Nurbs { degree, knots, points, weights }) => Segment::Nurbs(Nurbs {
                degree: *degree,
                knots: knots.clone(),
                points: all(points),
                weights: weights.clone(),
            }),
        });
        Curve { segments: segments.collect(), closed: self.closed }
    }
}

impl<P: Point> Segment<P> {
    /// A polynomial Bezier segment: a line from two points, a cubic from four.
    pub fn bezier(points: impl Into<Vec<P>>) -> Self {
        Self::Bezier(Bezier { points: points.into(), weights: None })
    }

    /// The arc `center + axes[0] cos θ + axes[1] sin θ` for θ from `start` to `start + sweep`, as
    /// an exact NURBS over `[0, 1]`.
    ///
    /// Perpendicular axes of one length give a circle, any others an ellipse. `sweep` is in
    /// radians, of either sign, and is cut off at one full turn.
    pub fn arc(center: P, axes: [P; 2], start: f64, sweep: f64) -> Self {
        let sweep = sweep.clamp(-TAU, TAU);
        // The allowance keeps a quarter turn that was rounded up in one span.
        let spans = ((sweep.abs() / FRAC_PI_2 - 1e-6).ceil() as usize).max(1);
        let half_span = 0.5 * sweep / spans as f64;
        let weights: Vec<f64> = (0..=2 * spans).map(|i| [1.0, half_span.cos()][i % 2]).collect();
        let control = |(i, &weight): (usize, &f64)| {
            let (sin, cos) = (start + half_span * i as f64).sin_cos();
            // The cosine of a rounded right angle is 6e-17, which would show in every file.
            let [sin, cos] = [sin, cos].map(|x| if x.abs() < 1e-15 { 0.0 } else { x });
            center + (axes[0] * cos + axes[1] * sin) / weight
        };
        let mut points: Vec<P> = weights.iter().enumerate().map(control).collect();
        if sweep.abs() == TAU {
            points[2 * spans] = points[0];
        }
        let doubled = (0..=spans).flat_map(|i| [i as f64 / spans as f64; 2]);
        let knots = [0.0].into_iter().chain(doubled).chain([1.0]).collect();
        Self::Nurbs(Nurbs { degree: 2, knots, points, weights: Some(weights) })
    }

    /// The control points.
    #[inline]
    pub fn points(&self) -> &[P] {
        match self {
            Self::Bezier(Bezier { points, .. }) | Self::Nurbs(Nurbs { points, .. }) => points,
        }
    }

    /// The control points, to move them.
    pub fn points_mut(&mut self) -> &mut [P] {
        match self {
            Self::Bezier(Bezier { points, .. }) | Self::Nurbs(Nurbs { points, .. }) => points,
        }
    }

    /// The weights of a rational segment.
    #[inline]
    pub fn weights(&self) -> Option<&[f64]> {
        match self {
            Self::Bezier(Bezier { weights, .. }) | Self::Nurbs(Nurbs { weights, .. }) => {
                weights.as_deref()
            }
        }
    }

    /// The polynomial degree.
    #[inline]
    pub fn degree(&self) -> usize {
        match self {
            Self::Bezier(bezier) => bezier.points.len().saturating_sub(1),
            Self::Nurbs(nurbs) => nurbs.degree,
        }
    }

    /// The first and the last parameter; NaN where a knot is missing.
    pub fn domain(&self) -> [f64; 2] {
        match self {
            Self::Bezier(_) => [0.0, 1.0],
            Self::Nurbs(Nurbs { degree, knots, points, .. }) => {
                [*degree, points.len()].map(|i| knots.get(i).copied().unwrap_or(f64::NAN))
            }
        }
    }

    /// The point at parameter `t`, or `None` outside the domain or if the counts do not agree.
    pub fn point_at(&self, t: f64) -> Option<P> {
        self.check_counts().ok()?;
        let degree = self.degree();
        let clamped: Vec<f64>;
        let knots = match self {
            Self::Nurbs(nurbs) => &nurbs.knots,
            Self::Bezier(_) => {
                clamped = [0.0, 1.0].iter().flat_map(|&end| vec![end; degree + 1]).collect();
                &clamped
            }
        };
        let span = basis::find_span(degree, knots, t)?;
        let mut shares = vec![0.0; degree + 1];
        basis::evaluate(knots, span, t, &mut shares);
        if let Some(weights) = self.weights() {
            shares.iter_mut().zip(&weights[span - degree..]).for_each(|(share, w)| *share *= w);
        }
        let total: f64 = shares.iter().sum();
        let terms = shares.iter().zip(&self.points()[span - degree..]);
        Some(terms.fold(P::ZERO, |sum, (share, &point)| sum + point * (share / total)))
    }

    /// Checks the counts, the order of the knots and the range of every number.
    pub fn validate(&self) -> Result<(), SegmentError> {
        self.check_counts()?;
        let in_range = |point: &P| point.to_space().to_array().iter().all(within_limit);
        if let Some(index) = self.points().iter().position(|point| !in_range(point)) {
            return Err(SegmentError::Coordinate(index));
        }
        let usable = |weight| (1.0 / MAX_COORDINATE..=MAX_COORDINATE).contains(weight);
        if !self.weights().unwrap_or_default().iter().all(usable) {
            return Err(SegmentError::Weights);
        }
        if let Self::Nurbs(Nurbs { knots, .. }) = self {
            let ordered = |i: usize| within_limit(&knots[i]) && knots[i.max(1) - 1] <= knots[i];
            if let Some(index) = (0..knots.len()).find(|&i| !ordered(i)) {
                return Err(SegmentError::KnotOrder(index));
            }
        }
        let [start, end] = self.domain();
        if start < end { Ok(()) } else { Err(SegmentError::EmptyDomain) }
    }

    fn check_counts(&self) -> Result<(), SegmentError> {
        let (degree, points) = (self.degree(), self.points().len());
        match self {
            _ if degree > MAX_DEGREE => Err(SegmentError::Degree(degree)),
            _ if points <= degree.max(1) => {
                Err(SegmentError::TooFewPoints { needed: degree.max(1) + 1, found: points })
            }
            _ if degree == 0 => Err(SegmentError::Degree(degree)),
            _ if self.weights().is_some_and(|w| w.len() != points) => Err(SegmentError::Weights),
            Self::Nurbs(Nurbs { knots, .. }) if knots.len() != points + degree + 1 => {
                Err(SegmentError::KnotCount { degree, points, knots: knots.len() })
            }
            _ => Ok(()),
        }
    }
}

#[inline]
fn within_limit(number: &f64) -> bool {
    number.abs() <= MAX_COORDINATE
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DVec2, dvec2};

    #[test]
    fn an_arc_lies_on_its_circle_and_ends_at_its_angles() {
        let center = dvec2(3.0, 4.0);
        let arc = Segment::arc(center, [DVec2::X * 2.0, DVec2::Y * 2.0], 1.0, -4.0);
        assert_eq!(arc.validate(), Ok(()));
        let from_center = |t: f64| arc.point_at(t).unwrap() - center;
        assert!((0..=50).all(|i| (from_center(f64::from(i) / 50.0).length() - 2.0).abs() < 1e-14));
        assert!(from_center(1.0).abs_diff_eq(DVec2::from_angle(-3.0) * 2.0, 1e-14));
    }

    #[test]
    fn each_fault_of_a_segment_is_named() {
        let nurbs = |degree, knots: &[f64], x, weights| {
            let points = vec![DVec2::ZERO, dvec2(x, 0.0)];
            Segment::Nurbs(Nurbs { degree, knots: knots.to_vec(), points, weights }).validate()
        };
        let knots = [0.0, 0.0, 1.0, 1.0];
        assert_eq!(nurbs(usize::MAX, &knots, 1.0, None), Err(SegmentError::Degree(usize::MAX)));
        assert_eq!(nurbs(1, &knots, 1e300, None), Err(SegmentError::Coordinate(1)));
        assert_eq!(nurbs(1, &knots, 1.0, Some(vec![1.0, 0.0])), Err(SegmentError::Weights));
        assert_eq!(nurbs(1, &[0.0, 2.0, 1.0, 3.0], 1.0, None), Err(SegmentError::KnotOrder(2)));
        assert_eq!(nurbs(1, &[1.0; 4], 1.0, None), Err(SegmentError::EmptyDomain));
        assert!(matches!(nurbs(1, &knots[1..], 1.0, None), Err(SegmentError::KnotCount { .. })));
    }
}
