//! The spline as `geom-core` data.

use crate::Spline;
use geom_core::{Curve, Nurbs, Point, Segment};

/// How far a knot span may drift from 1 before the spans start again from 1.
const SPAN_RANGE: f64 = 256.0;

/// How far a point implied by a double knot may lie from the true one, as a share of its handles.
const IMPLIED_MISS: f64 = 1e-12;

impl<P: Point> Spline<P> {
    /// One cubic Bezier a span.
    pub fn to_curve(&self) -> Curve<P> {
        Curve {
            segments: self.segments().map(Segment::bezier).collect(),
            closed: self.options.closed,
        }
    }

    /// As [`to_curve`](Self::to_curve), with a line for each span that is straight up to rounding.
    pub fn to_lines_and_cubics(&self) -> Curve<P> {
        let segment = |points @ [start, leaving, arriving, end]: [P; 4]| {
            let third = (end - start) / 3.0;
            let off = (leaving - start - third).length() + (end - arriving - third).length();
            match off <= 8.0 * f64::EPSILON * (start.length() + end.length()) {
                true => Segment::bezier([start, end]),
                false => Segment::bezier(points),
            }
        };
        Curve { segments: self.segments().map(segment).collect(), closed: self.options.closed }
    }

    /// The same curve as one clamped cubic B-spline, whose distinct knots are the points.
    ///
    /// With neighbouring spans in the ratio of their handles the curve is C1, so a knot is double.
    /// It is triple at a corner, and where the ratios have multiplied up so far that rounded knots
    /// would move the point by over 1e-12 of its handles.
    pub fn to_bspline(&self) -> Nurbs<P> {
        let mut points = self.cubics[0].points[..3].to_vec();
        let mut knots = vec![0.0; 4];
        let (mut start, mut end) = (0.0, 1.0);
        for pair in self.cubics.windows(2) {
            let (before, [point, after, next, _]) = (pair[0].points[2], pair[1].points);
            let (arriving, leaving) = (point - before, after - point);
            let span = (end - start) * leaving.length() / arriving.length();
            let share = (end - start) / ((end + span) - start);
            let miss = (arriving - (arriving + leaving) * share).length();
            let rounding = 4.0 * f64::EPSILON * point.length();
            let smooth = (1.0 / SPAN_RANGE..=SPAN_RANGE).contains(&span)
                && miss <= IMPLIED_MISS * (arriving + leaving).length() + rounding;
            knots.extend([end; 2]);
            if !smooth {
                knots.push(end);
                points.push(point);
            }
            points.extend([after, next]);
            (start, end) = (end, end + if smooth { span } else { 1.0 });
        }
        knots.extend([end; 4]);
        points.push(self.cubics[self.cubics.len() - 1].points[3]);
        Nurbs { degree: 3, knots, points, weights: None }
    }
}
