//! Regions of the plane.

use glam::DVec2;

/// One connected part of a [`Shape`]. Rings do not repeat their start.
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

impl Shape {
    /// Every ring: each outline, followed by its holes.
    pub fn rings(&self) -> impl Iterator<Item = &[DVec2]> {
        self.polygons
            .iter()
            .flat_map(|polygon| std::iter::once(&polygon.outer).chain(&polygon.holes))
            .map(Vec::as_slice)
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
