//! The planar straight-line graph that a triangle is cut along.

use crate::kernel::exact::ExactPoint;
use crate::mesh::triangle::View;
use geom_core::{DVec2, TriangleMesh};

pub struct Node<'a> {
    pub point: ExactPoint<'a>,
    pub flat: DVec2,
    /// Bit i is set if it lies on the triangle's side i.
    pub border: u8,
    pub number: Option<u32>,
}

/// Points in a triangle, and edges between them that neither cross nor pass through a point.
pub struct PlanarGraph<'a> {
    /// Distinct and in lexicographic order, once finished.
    pub nodes: Vec<Node<'a>>,
    /// The edges that are not on the triangle's sides.
    pub edges: Vec<[u32; 2]>,
    pub view: View,
    pub mesh: &'a TriangleMesh,
    pub triangle: u32,
}
