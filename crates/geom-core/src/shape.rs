//! Regions of the plane.

use crate::predicates::orient2d;
use crate::{IntoPoint, bounds};
use glam::DVec2;

/// One connected part of a [`Shape`]. Rings do not repeat their start.
///
/// An outline of one vertex is a point, and one of two vertices is a segment.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Polygon {
    /// The outline, counter-clockwise.
    pub outer: Vec<DVec2>,
    /// The holes, each clockwise.
    pub holes: Vec<Vec<DVec2>>,
}

/// A closed, bounded region: polygons with holes whose interiors are disjoint.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shape {
    /// The parts; none for the empty shape.
    pub polygons: Vec<Polygon>,
}

/// The edges of a ring, the closing one included.
fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// Twice the signed area. Fanning from the ring's own vertex keeps the digits of far shapes.
fn twice_area(ring: &[DVec2]) -> f64 {
    ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum()
}

impl Polygon {
    /// A polygon from rings of arrays, tuples or vectors: the outline, and then any holes. Each is
    /// turned the way round that it should run.
    pub fn from_rings(
        rings: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoPoint<DVec2>>>,
    ) -> Self {
        let mut rings = rings.into_iter().enumerate().map(|(index, ring)| {
            let mut ring: Vec<DVec2> = ring.into_iter().map(IntoPoint::into_point).collect();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            if twice_area(&ring) * if index == 0 { 1.0 } else { -1.0 } < 0.0 {
                ring.reverse();
            }
            ring
        });
        Self { outer: rings.next().unwrap_or_default(), holes: rings.collect() }
    }

    /// The outline, followed by the holes.
    pub fn rings(&self) -> impl Iterator<Item = &[DVec2]> {
        std::iter::once(&self.outer).chain(&self.holes).map(Vec::as_slice)
    }
}

impl Shape {
    /// The shape of one part that has this outline and no holes.
    pub fn from_outline(outline: impl IntoIterator<Item = impl Into<DVec2>>) -> Self {
        let outer = outline.into_iter().map(Into::into).collect();
        Self { polygons: vec![Polygon { outer, holes: Vec::new() }] }
    }

    /// Every ring: each outline, followed by its holes.
    pub fn rings(&self) -> impl Iterator<Item = &[DVec2]> {
        self.polygons.iter().flat_map(Polygon::rings)
    }

    /// The number of vertices in all rings.
    pub fn vertex_count(&self) -> usize {
        self.rings().map(<[DVec2]>::len).sum()
    }

    /// The number of holes in all parts.
    pub fn hole_count(&self) -> usize {
        self.polygons.iter().map(|polygon| polygon.holes.len()).sum()
    }

    /// The lowest and the highest corner of the bounding box, unless the shape is empty.
    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        bounds::of(self.rings().flatten().copied())
    }

    /// The shape with every vertex moved. The rings of a mirror image are reversed, so that its area
    /// keeps its sign.
    pub fn map(&self, moved: impl Fn(DVec2) -> DVec2) -> Self {
        let ring = |ring: &Vec<DVec2>| ring.iter().map(|&point| moved(point)).collect();
        let polygon = |polygon: &Polygon| {
            let (mut outer, mut holes): (Vec<_>, Vec<_>) =
                (ring(&polygon.outer), polygon.holes.iter().map(ring).collect());
            if twice_area(&outer) * twice_area(&polygon.outer).signum() < 0.0 && outer.len() > 2 {
                holes.iter_mut().chain([&mut outer]).for_each(|ring| ring.reverse());
            }
            Polygon { outer, holes }
        };
        Self { polygons: self.polygons.iter().map(polygon).collect() }
    }

    /// The area inside the outlines and outside the holes.
    pub fn area(&self) -> f64 {
        0.5 * self.rings().map(twice_area).sum::<f64>()
    }

    /// Whether the point is inside or on the boundary, decided exactly.
    pub fn contains(&self, point: impl IntoPoint<DVec2>) -> bool {
        let (point, mut is_inside) = (point.into_point(), false);
        for [from, to] in self.rings().flat_map(edges) {
            let side = orient2d(from, to, point);
            if side == 0.0 && point.cmpge(from.min(to)).all() && point.cmple(from.max(to)).all() {
                return true;
            }
            is_inside ^= (from.y > point.y) != (to.y > point.y) && (side > 0.0) == (to.y > from.y);
        }
        is_inside
    }

    /// The centre of the area, if there is any.
    pub fn centroid(&self) -> Option<DVec2> {
        let (origin, area) = (*self.rings().flatten().next()?, self.area());
        let moment = |edge: [DVec2; 2]| {
            let [from, to] = edge.map(|end| end - origin);
            (from + to) * from.perp_dot(to)
        };
        (area != 0.0).then(|| {
            origin + self.rings().flat_map(edges).map(moment).sum::<DVec2>() / (6.0 * area)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    fn frame() -> Shape {
        let square = |low: f32, high: f32| [[low, low], [low, high], [high, high], [high, low]];
        Shape { polygons: vec![Polygon::from_rings([square(0.0, 4.0), square(1.0, 2.0)])] }
    }

    #[test]
    fn a_mirror_image_keeps_its_area() {
        assert_eq!(frame().map(|point| point.with_x(-point.x)).area(), 15.0);
    }

    #[test]
    fn a_hole_moves_the_centroid_and_holds_no_point_but_its_boundary() {
        assert!(frame().centroid().unwrap().abs_diff_eq(DVec2::splat(30.5 / 15.0), 1e-15));
        let found = [(0.5, 1.0), (1.5, 1.5), (2.0, 1.5), (4.0, 4.0), (-1.0, 4.0)]
            .map(|p| frame().contains(p));
        assert_eq!(found, [true, false, true, true, false]);
    }

    #[test]
    fn holes_subtract_from_the_area() {
        let outer = vec![dvec2(0.0, 0.0), dvec2(8.0, 0.0), dvec2(0.0, 8.0)];
        let holes = vec![vec![dvec2(1.0, 1.0), dvec2(1.0, 3.0), dvec2(3.0, 1.0)]];
        assert_eq!(Shape { polygons: vec![Polygon { outer, holes }] }.area(), 30.0);
    }
}
