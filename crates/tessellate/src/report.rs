//! What is known of a polyline beyond its points.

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

/// How a polyline lies on its curve.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TessellateReport<P> {
    /// The vertices from the curve's start to its end, which for a closed curve is its start again.
    pub vertices: Vec<Vertex<P>>,
    /// The number of chords. A closed curve that is smaller than the tolerance may become one
    /// point, and has none.
    pub chords: usize,
    /// The greatest deviation of any chord.
    pub deviation: f64,
}

/// What every entry point gives for one curve.
pub type Tessellation<P> = (Polyline<P>, TessellateReport<P>);

pub fn from_vertices<P: Point>(vertices: Vec<Vertex<P>>, closed: bool) -> Tessellation<P> {
    let count = vertices.len().saturating_sub(usize::from(closed));
    let points = vertices[..count].iter().map(|vertex| vertex.point).collect();
    let chords = if count > 1 { vertices.len() - 1 } else { 0 };
    let deviation = vertices.iter().map(|vertex| vertex.deviation).fold(0.0, f64::max);
    (Polyline { points, closed }, TessellateReport { vertices, chords, deviation })
}
