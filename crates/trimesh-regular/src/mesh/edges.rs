//! The edges of a mesh, each with the half-edges that run along it.

use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::jagged::Jagged;
use geom_core::TriangleMesh;

/// The side of a triangle that starts at its corner `index % 3`; it also names that corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HalfEdge(pub u32);

impl HalfEdge {
    #[inline]
    pub fn of(triangle: u32) -> [Self; 3] {
        [Self(3 * triangle), Self(3 * triangle + 1), Self(3 * triangle + 2)]
    }

    #[inline]
    pub fn triangle(self) -> u32 {
        self.0 / 3
    }

    #[inline]
    pub fn next(self) -> Self {
        Self(if self.0 % 3 == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    #[inline]
    pub fn tail(self, triangles: &[[u32; 3]]) -> u32 {
        triangles.as_flattened()[self.0 as usize]
    }

    /// The two corners that follow this one.
    #[inline]
    pub fn others(self, triangles: &[[u32; 3]]) -> [u32; 2] {
        let (own, at) = (&triangles[self.triangle() as usize], self.0 as usize % 3);
        [own[[1, 2, 0][at]], own[[2, 0, 1][at]]]
    }

    #[inline]
    pub fn ends(self, triangles: &[[u32; 3]]) -> [u32; 2] {
        [self.tail(triangles), self.next().tail(triangles)]
    }
}

/// One run of a triangle along an edge.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    higher_vertex: u32,
    pub half_edge: HalfEdge,
    /// Whether it runs from the lower vertex to the higher.
    pub ascends: bool,
}

/// How much more often an edge is run one way than the other. All are 0 in a closed mesh.
pub fn imbalance(edge: &[Use]) -> i32 {
    edge.iter().map(|run| if run.ascends { 1 } else { -1 }).sum()
}

pub struct Edges(Jagged<Use>, usize);

impl Edges {
    /// Sides from a vertex to itself are left out.
    pub fn new(mesh: &TriangleMesh) -> Self {
        let half_edges = (0..3 * mesh.triangles.len() as u32).map(HalfEdge);
        let uses = half_edges.filter_map(|half_edge| {
            let [tail, head] = half_edge.ends(&mesh.triangles);
            let run = Use { higher_vertex: tail.max(head), half_edge, ascends: tail < head };
            (tail != head).then_some((tail.min(head), run))
        });
        Self(Jagged::new(mesh.vertices.len(), uses).sorted(), mesh.triangles.len())
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Use]> {
        self.0.lists().flat_map(|list| list.chunk_by(|a, b| a.higher_vertex == b.higher_vertex))
    }

    /// The uses of the edge between two vertices.
    pub fn between(&self, [a, b]: [u32; 2]) -> impl Iterator<Item = &Use> {
        self.0.get(a.min(b)).iter().filter(move |run| run.higher_vertex == a.max(b))
    }

    pub fn unbalanced(&self) -> impl Iterator<Item = &[Use]> {
        self.iter().filter(|edge| imbalance(edge) != 0)
    }

    /// The sets of triangles that are joined by edges.
    pub fn shells(&self) -> DisjointSets {
        let mut shells = DisjointSets::new(self.1);
        for pair in self.iter().flat_map(|edge| edge.windows(2)) {
            shells.unite(pair[0].half_edge.triangle(), pair[1].half_edge.triangle());
        }
        shells
    }
}
