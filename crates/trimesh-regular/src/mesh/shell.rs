//! The shells of a mesh, and their measures.

use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::jagged::Jagged;
use crate::mesh::surface::is_erased;
use crate::mesh::triangle::{corners, normal};
use geom_core::TriangleMesh;

/// The signed volume and the area.
pub fn measure(mesh: &TriangleMesh, shell: &[u32]) -> (f64, f64) {
    let Some(&first) = shell.first() else { return (0.0, 0.0) };
    let [apex, ..] = corners(mesh, first);
    shell.iter().fold((0.0, 0.0), |(volume, area), &triangle| {
        let corners = corners(mesh, triangle);
        let normal = normal(corners);
        (volume + (corners[0] - apex).dot(normal) / 6.0, area + normal.length() / 2.0)
    })
}

/// The shells of a manifold, which needs no table of edges.
pub fn shells(mesh: &TriangleMesh) -> Jagged<u32> {
    let mut shells = DisjointSets::new(mesh.triangles.len());
    let mut firsts = vec![u32::MAX; mesh.vertices.len()];
    for (triangle, corners) in (0..).zip(&mesh.triangles).filter(|(_, t)| !is_erased(**t)) {
        for &vertex in corners {
            firsts[vertex as usize] = firsts[vertex as usize].min(triangle);
            shells.unite(firsts[vertex as usize], triangle);
        }
    }
    shells.into_groups()
}
