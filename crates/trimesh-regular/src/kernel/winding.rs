//! Winding numbers by one exact ray.

use crate::kernel::exact::{ExactPoint, ImplicitPoint, turn};
use crate::mesh::tree::Tree;
use crate::mesh::triangle::{View, corners, sides, sign};
use geom_core::{DVec3, TriangleMesh};

/// The winding number of a closed mesh just past `origin` in the direction of `axis`.
fn winding_past(mesh: &TriangleMesh, tree: &Tree, origin: &ExactPoint, axis: usize) -> i32 {
    let mut winding = 0;
    cast(mesh, tree, origin, axis, |_, facing| winding += i32::from(facing));
    winding
}

/// Gives `hit` each triangle that a ray from just past `origin` crosses, with 1 if it leaves
/// through the front and otherwise -1.
pub fn cast(
    mesh: &TriangleMesh,
    tree: &Tree,
    origin: &ExactPoint,
    axis: usize,
    mut hit: impl FnMut(u32, i8),
) {
    let view = View::along(axis);
    let (start, mut end) = (origin.implicit.position, origin.implicit.position);
    end[axis] = f64::INFINITY;
    tree.while_near([start, end], |triangle| {
        let turns = sides(mesh.triangles[triangle as usize]).map(|edge| {
            let [a, b] =
                edge.map(|vertex| ExactPoint::new(mesh, ImplicitPoint::vertex(mesh, vertex)));
            let along = view.project(b.implicit.position - a.implicit.position);
            // A ray through an edge is moved by (e, e²), so exactly one triangle claims it.
            match turn([&a, &b, origin], view) {
                0 if along.y != 0.0 => -sign(along.y),
                0 => sign(along.x),
                side => side,
            }
        });
        let facing = turns[0];
        if facing != 0 && turns == [facing; 3] && origin.side(corners(mesh, triangle)) == -facing {
            hit(triangle, facing);
        }
        true
    });
}

/// The winding number at a point that is not on the mesh.
pub fn winding_at(mesh: &TriangleMesh, tree: &Tree, position: DVec3) -> i32 {
    let alone = TriangleMesh { vertices: vec![position], triangles: Vec::new() };
    winding_past(mesh, tree, &ExactPoint::new(&alone, ImplicitPoint::vertex(&alone, 0)), 0)
}

/// The winding number just in front of a part of the triangle `source` that nothing crosses and
/// over which the winding number drops by `weight`.
pub fn winding_in_front(
    mesh: &TriangleMesh,
    tree: &Tree,
    part: [ImplicitPoint; 3],
    source: u32,
    weight: i32,
) -> i32 {
    let Some(view) = View::of(corners(mesh, source)) else { return 0 };
    let centroid = ExactPoint::centroid(part.map(|implicit| ExactPoint::new(mesh, implicit)));
    let past = winding_past(mesh, tree, &centroid, view.depth_axis());
    if view == View::along(view.depth_axis()) { past } else { past - weight }
}

/// Whether a shell of a mesh without intersections has winding number 0 in front and 1 behind.
pub fn bounds_material(mesh: &TriangleMesh, tree: &Tree, shell: &[u32]) -> bool {
    shell.first().is_some_and(|&triangle| {
        let whole =
            mesh.triangles[triangle as usize].map(|vertex| ImplicitPoint::vertex(mesh, vertex));
        winding_in_front(mesh, tree, whole, triangle, 1) == 0
    })
}
