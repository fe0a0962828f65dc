//! Shapes and polylines as those of `geo-types`, whose closed rings repeat their start.

use crate::{DVec2, Polygon, Polyline, Shape};
use geo_types::{LineString, MultiPolygon};

fn line_string(points: &[DVec2], closed: bool) -> LineString {
    points.iter().chain(points.first().filter(|_| closed)).map(DVec2::to_array).collect()
}

impl From<&Polyline<DVec2>> for LineString {
    fn from(line: &Polyline<DVec2>) -> Self {
        line_string(&line.points, line.closed)
    }
}

impl From<&LineString> for Polyline<DVec2> {
    fn from(line: &LineString) -> Self {
        let closed = line.0.len() > 2 && line.is_closed();
        Self::new(line.0[..line.0.len() - usize::from(closed)].iter().map(|at| at.x_y()), closed)
    }
}

impl From<&Shape> for MultiPolygon {
    fn from(shape: &Shape) -> Self {
        let polygon = |Polygon { outer, holes }: &Polygon| {
            let holes = holes.iter().map(|hole| line_string(hole, true)).collect();
            geo_types::Polygon::new(line_string(outer, true), holes)
        };
        shape.polygons.iter().map(polygon).collect()
    }
}

impl From<&geo_types::Polygon> for Polygon {
    fn from(polygon: &geo_types::Polygon) -> Self {
        let rings = [polygon.exterior()].into_iter().chain(polygon.interiors());
        Self::from_rings(rings.map(|ring| ring.coords().map(|at| at.x_y())))
    }
}

impl From<&MultiPolygon> for Shape {
    fn from(polygons: &MultiPolygon) -> Self {
        Self { polygons: polygons.iter().map(Polygon::from).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_and_a_closed_line_come_back_as_they_were() {
        let rings = [[(0.0, 0.0), (9.0, 0.0), (0.0, 9.0)], [(1.0, 1.0), (1.0, 2.0), (2.0, 1.0)]];
        let shape = Shape { polygons: vec![Polygon::from_rings(rings)] };
        assert_eq!(Shape::from(&MultiPolygon::from(&shape)), shape);
        let line = Polyline::new(rings[0], true);
        assert_eq!(Polyline::from(&LineString::from(&line)), line);
    }
}
