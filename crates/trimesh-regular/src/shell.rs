//! Measures of a closed set of triangles.

use crate::exact::Site;
use crate::tree::Tree;
use crate::triangle::{corners, normal};
use crate::winding::winding_in_front;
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

/// Whether a shell of a mesh without intersections has winding number 0 in front and 1 behind.
pub fn bounds_material(mesh: &TriangleMesh, tree: &Tree, shell: &[u32]) -> bool {
    shell.first().is_some_and(|&triangle| {
        let whole = mesh.triangles[triangle as usize].map(|vertex| Site::vertex(mesh, vertex));
        winding_in_front(mesh, tree, whole, triangle, 1) == 0
    })
}
