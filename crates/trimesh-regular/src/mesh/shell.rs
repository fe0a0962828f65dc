//! The shells of a mesh, and their measures.

use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::jagged::Jagged;
use crate::mesh::triangle::{corners, is_erased, normal};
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
    let mut joined = DisjointSets::new(mesh.vertices.len());
    mesh.triangles.iter().for_each(|&triangle| joined.unite_three(triangle));
    let (mut numbers, mut count) = (vec![u32::MAX; mesh.vertices.len()], 0);
    let label = |&own: &[u32; 3]| {
        // An erased triangle is a shell of its own.
        let mut alone = u32::MAX;
        let number =
            if is_erased(own) { &mut alone } else { &mut numbers[joined.find(own[0]) as usize] };
        if *number == u32::MAX {
            (*number, count) = (count, count + 1);
        }
        *number
    };
    let labels: Vec<u32> = mesh.triangles.iter().map(label).collect();
    match count {
        1 => Jagged::single((0..labels.len() as u32).collect()),
        _ => Jagged::new(count as usize, labels.iter().copied().zip(0..)),
    }
}
