//! Whether the indices of a mesh make a closed, oriented manifold.

use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::edges::{Edges, imbalance};
use geom_core::TriangleMesh;

/// The faults that the indices alone show.
#[derive(Default)]
pub struct Topology {
    pub boundary_edges: usize,
    pub nonmanifold_edges: usize,
    pub nonmanifold_vertices: usize,
    pub misoriented_edges: usize,
}

impl Topology {
    pub fn of(mesh: &TriangleMesh, edges: &Edges) -> Self {
        let mut found = Self::default();
        let mut fans = DisjointSets::new(3 * mesh.triangles.len());
        for edge in edges.iter() {
            found.boundary_edges += usize::from(edge.len() == 1);
            found.nonmanifold_edges += usize::from(edge.len() > 2);
            found.misoriented_edges += usize::from(edge.len() == 2 && imbalance(edge) != 0);
            for pair in edge.windows(2) {
                let [a, b] = [pair[0].half_edge, pair[1].half_edge];
                let alike = pair[0].ascends == pair[1].ascends;
                let [tail, head] = if alike { [b, b.next()] } else { [b.next(), b] };
                fans.unite(a.0, tail.0);
                fans.unite(a.next().0, head.0);
            }
        }
        let mut counts = vec![0u32; mesh.vertices.len()];
        for (corner, &vertex) in (0..).zip(mesh.triangles.as_flattened()) {
            counts[vertex as usize] += u32::from(fans.find(corner) == corner);
        }
        found.nonmanifold_vertices = counts.into_iter().filter(|&fans| fans > 1).count();
        found
    }

    pub fn is_manifold(&self) -> bool {
        self.nonmanifold_edges + self.nonmanifold_vertices == 0
    }

    pub fn is_closed_manifold(&self) -> bool {
        self.is_manifold() && self.boundary_edges + self.misoriented_edges == 0
    }
}
