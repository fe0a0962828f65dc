//! Regions of the plane.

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

impl Polygon {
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
        let boxes = self.rings().flatten().map(|&point| [point, point]);
        boxes.reduce(|[low, high], [point, _]| [low.min(point), high.max(point)])
    }

    /// The shape with every vertex moved. A mirror image has its rings the other way round.
    pub fn map(&self, moved: impl Fn(DVec2) -> DVec2) -> Self {
        let ring = |ring: &Vec<DVec2>| ring.iter().map(|&point| moved(point)).collect();
        let polygon = |polygon: &Polygon| Polygon {
            outer: ring(&polygon.outer),
            holes: polygon.holes.iter().map(ring).collect(),
        };
        Self { polygons: self.polygons.iter().map(polygon).collect() }
    }

    /// The area inside the outlines and outside the holes.
    pub fn area(&self) -> f64 {
        // Fanning from a ring's own vertex keeps the digits of shapes far from the origin.
        let twice = |ring: &[DVec2]| -> f64 {
            ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum()
        };
        0.5 * self.rings().map(twice).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn holes_subtract_from_the_area() {
        let outer = vec![dvec2(0.0, 0.0), dvec2(8.0, 0.0), dvec2(0.0, 8.0)];
        let holes = vec![vec![dvec2(1.0, 1.0), dvec2(1.0, 3.0), dvec2(3.0, 1.0)]];
        assert_eq!(Shape { polygons: vec![Polygon { outer, holes }] }.area(), 30.0);
    }
}
