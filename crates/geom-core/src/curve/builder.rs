//! Drawing a curve as a pen would.

use super::{Curve, Segment};
use crate::{IntoPoint, Point};
use glam::DVec2;

/// A curve under way, from [`Curve::builder`].
///
/// ```
/// use geom_core::{Curve, DVec2};
/// use std::f64::consts::PI;
///
/// let tab = Curve::builder([0.0, 0.0]).line_to((4.0, 0.0)).arc_about([4.0, 1.0], PI).close();
/// let [low, high] = tab.bounds().unwrap();
/// assert!(low == DVec2::ZERO && high.abs_diff_eq(DVec2::new(5.0, 2.0), 1e-9));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CurveBuilder<P> {
    start: P,
    pen: P,
    segments: Vec<Segment<P>>,
}

impl<P: Point> Curve<P> {
    /// Starts a curve at a point.
    pub fn builder(start: impl IntoPoint<P>) -> CurveBuilder<P> {
        let start = start.into_point();
        CurveBuilder { start, pen: start, segments: Vec::new() }
    }
}

impl<P: Point> CurveBuilder<P> {
    fn bezier_to<const N: usize>(mut self, points: [P; N]) -> Self {
        self.segments.push(Segment::bezier([&[self.pen], &points[..]].concat()));
        self.pen = points[N - 1];
        self
    }

    /// Adds a straight line.
    pub fn line_to(self, end: impl IntoPoint<P>) -> Self {
        self.bezier_to([end.into_point()])
    }

    /// Adds a quadratic Bezier segment.
    pub fn quad_to(self, control: impl IntoPoint<P>, end: impl IntoPoint<P>) -> Self {
        self.bezier_to([control.into_point(), end.into_point()])
    }

    /// Adds a cubic Bezier segment.
    pub fn cubic_to(
        self,
        first: impl IntoPoint<P>,
        second: impl IntoPoint<P>,
        end: impl IntoPoint<P>,
    ) -> Self {
        self.bezier_to([first.into_point(), second.into_point(), end.into_point()])
    }

    /// The open curve.
    pub fn finish(self) -> Curve<P> {
        Curve { segments: self.segments, closed: false }
    }

    /// The closed curve, with a last line if the pen is not at the start.
    pub fn close(self) -> Curve<P> {
        let start = self.start;
        let whole = if self.pen == start { self } else { self.bezier_to([start]) };
        Curve { segments: whole.segments, closed: true }
    }
}

impl CurveBuilder<DVec2> {
    /// Adds a circular arc about `center`, counter-clockwise for a positive `sweep` in radians.
    pub fn arc_about(mut self, center: impl IntoPoint<DVec2>, sweep: f64) -> Self {
        let center = center.into_point();
        let spoke = self.pen - center;
        let mut arc = Segment::arc(center, [spoke, spoke.perp()], 0.0, sweep);
        let is_full = arc.points().first() == arc.points().last();
        if let [first, .., last] = arc.points_mut() {
            (*first, *last) = (self.pen, if is_full { self.pen } else { *last });
            self.pen = *last;
        }
        self.segments.push(arc);
        self
    }
}
