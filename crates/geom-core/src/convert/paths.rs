//! Curves as the paths of `kurbo`.

use crate::{Curve, DVec2};
use kurbo::{BezPath, PathEl};

impl Curve<DVec2> {
    /// One curve for each subpath that draws anything.
    pub fn from_kurbo(path: impl IntoIterator<Item = PathEl>) -> Vec<Self> {
        let at = |point: kurbo::Point| DVec2::new(point.x, point.y);
        let (mut curves, mut start) = (Vec::new(), DVec2::ZERO);
        let mut pen = Self::builder(start);
        for element in path {
            pen = match element {
                PathEl::LineTo(end) => pen.line_to(at(end)),
                PathEl::QuadTo(control, end) => pen.quad_to(at(control), at(end)),
                PathEl::CurveTo(first, second, end) => pen.cubic_to(at(first), at(second), at(end)),
                PathEl::MoveTo(point) => {
                    curves.push(pen.finish());
                    start = at(point);
                    Self::builder(start)
                }
                PathEl::ClosePath => {
                    curves.push(pen.close());
                    Self::builder(start)
                }
            };
        }
        curves.push(pen.finish());
        curves.retain(|curve| !curve.segments.is_empty());
        curves
    }

    /// The same curve as a path, or `None` if a segment is not valid, has weights or is of a
    /// degree above 3. Tessellate such a curve first.
    pub fn to_kurbo(&self) -> Option<BezPath> {
        let (mut path, at) = (BezPath::new(), |point: DVec2| kurbo::Point::new(point.x, point.y));
        for segment in &self.segments {
            segment.validate().ok().filter(|()| segment.weights().is_none())?;
            for piece in segment.to_beziers() {
                if path.elements().is_empty() {
                    path.move_to(at(piece.points[0]));
                }
                match piece.points[1..] {
                    [end] => path.line_to(at(end)),
                    [control, end] => path.quad_to(at(control), at(end)),
                    [first, second, end] => path.curve_to(at(first), at(second), at(end)),
                    _ => return None,
                }
            }
        }
        if self.closed && !self.segments.is_empty() {
            path.close_path();
        }
        Some(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_as_it_was_and_an_arc_is_refused() {
        let start = || Curve::builder([1.0, 0.0]).quad_to([2.0, 2.0], [0.0, 1.0]);
        let curve = start().cubic_to([0.0, 0.5], [0.0, 0.0], [0.5, 0.0]).close();
        assert_eq!(Curve::from_kurbo(curve.to_kurbo().unwrap()), [curve]);
        assert_eq!(start().arc_about([0.0, 0.0], 1.0).finish().to_kurbo(), None);
    }
}
