//! The result.

use geom_core::{Point, Polyline};

/// A vertex, with the place on the curve that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Vertex<P> {
    /// The position.
    pub point: P,
    /// The index of the curve's segment. A vertex at a join belongs to the segment that ends there.
    pub segment: usize,
    /// The parameter in that segment's own domain.
    pub t: f64,
    /// A tight upper bound on the deviation of the chord that ends here; 0 for the first vertex.
    pub deviation: f64,
}

/// The chords of one curve.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Tessellation<P> {
    /// The vertices from the curve's start to its end, which for a closed curve is its start again.
    pub vertices: Vec<Vertex<P>>,
    /// Whether the curve is closed.
    pub closed: bool,
}

impl<P: Point> Tessellation<P> {
    /// The positions. A closed curve that is smaller than the tolerance may become one point.
    pub fn polyline(&self) -> Polyline<P> {
        let points = self.vertices[..self.points()].iter().map(|vertex| vertex.point).collect();
        Polyline { points, closed: self.closed }
    }

    /// The number of chords of the [`polyline`](Self::polyline).
    pub fn chords(&self) -> usize {
        if self.points() > 1 { self.vertices.len() - 1 } else { 0 }
    }

    /// The greatest deviation of any chord.
    pub fn deviation(&self) -> f64 {
        self.vertices.iter().map(|vertex| vertex.deviation).fold(0.0, f64::max)
    }

    fn points(&self) -> usize {
        self.vertices.len().saturating_sub(usize::from(self.closed))
    }
}
