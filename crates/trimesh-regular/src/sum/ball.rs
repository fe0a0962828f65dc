//! A convex polyhedron with whole-number corners that stands in for a ball.
//!
//! It is a cube whose faces are divided into an odd number of equal angles and pushed onto a
//! sphere. Its largest faces look along the axes, so faces of the source that do the same move by
//! the least distance allowed.

use crate::kernel::prepare::weld;
use crate::mesh::edit::Editor;
use crate::mesh::jagged::Jagged;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{normal, reversed, sides};
use geom_core::predicates::orient3d;
use geom_core::{DVec3, TriangleMesh};
use std::f64::consts::FRAC_PI_4;

/// An edge leaving a vertex, with the faces on its two sides.
#[derive(Clone, Copy, Default)]
pub struct Spoke {
    pub to: u32,
    pub left: u32,
    pub right: u32,
}

pub struct Ball {
    pub mesh: TriangleMesh,
    pub spokes: Jagged<Spoke>,
    /// The radii of the largest ball inside it and the least ball round it, without the shank.
    pub inner: f64,
    pub outer: f64,
    /// How far its lower half is drawn down.
    pub shank: f64,
}

/// By how much of the inner radius the outer one exceeds it.
pub fn excess(divisions: u32) -> f64 {
    (1.0 + 2.0 * (FRAC_PI_4 / f64::from(divisions)).tan().powi(2)).sqrt() - 1.0
}

impl Ball {
    /// Holds the ball of `radius`, which must be large enough for rounding to keep it convex.
    pub fn new(radius: f64, divisions: u32, shank: f64) -> Self {
        // Rounding moves a corner by less than 1.
        let mut surface =
            Surface::new(cube_sphere(radius * (1.0 + excess(divisions)) + 1.0, divisions));
        weld::join_equal(&mut surface);
        let mut editor = Editor::new(&mut surface);
        make_convex(&mut editor);
        let spokes = (0..editor.surface.histories.len() as u32).flat_map(|from| {
            let editor = &editor;
            editor.around(from).filter_map(move |(left, [_, to, _])| {
                Some((from, Spoke { to, left, right: editor.along([to, from]).next()?.0 }))
            })
        });
        let spokes: Vec<_> = spokes.collect();
        let mut mesh = surface.mesh;
        let heights = mesh.corners().map(|corners| normal(corners).normalize().dot(corners[0]));
        let inner = heights.fold(f64::INFINITY, f64::min);
        let outer = mesh.vertices.iter().fold(0.0, |most, vertex| vertex.length().max(most));
        // The faces across the equator are vertical, so this keeps it convex.
        mesh.vertices
            .iter_mut()
            .filter(|vertex| vertex.z < 0.0)
            .for_each(|vertex| vertex.z -= shank);
        let spokes = Jagged::new(mesh.vertices.len(), spokes.iter().copied());
        Self { mesh, spokes, inner, outer, shank }
    }
}

fn cube_sphere(radius: f64, divisions: u32) -> TriangleMesh {
    // One table for all faces and a sum in sorted order, so that shared corners agree exactly.
    let slope = |step: u32| match 2.0 * f64::from(step) / f64::from(divisions) - 1.0 {
        end @ (-1.0 | 1.0) => end,
        _ => {
            (FRAC_PI_4 * (f64::from(2 * step) - f64::from(divisions)) / f64::from(divisions)).tan()
        }
    };
    let mut mesh = TriangleMesh::default();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let (first, row) = (mesh.vertices.len() as u32, divisions + 1);
        for (i, j) in (0..row).flat_map(|i| (0..row).map(move |j| (i, j))) {
            let mut direction = [side, slope(i), slope(j)];
            let mut squares = direction.map(|x| x * x);
            squares.sort_by(f64::total_cmp);
            direction.rotate_right(axis);
            mesh.vertices.push(
                (DVec3::from(direction) * (radius / squares.iter().sum::<f64>().sqrt())).round(),
            );
            if i < divisions && j < divisions {
                let at = first + i * row + j;
                let halves = [[at, at + row, at + row + 1], [at, at + row + 1, at + 1]];
                mesh.triangles
                    .extend(halves.map(|half| if side > 0.0 { half } else { reversed(half) }));
            }
        }
    }
    mesh
}

/// Each flip of a concave edge adds volume, so this ends.
fn make_convex(editor: &mut Editor) {
    let mut pending: Vec<[u32; 2]> = editor
        .surface
        .mesh
        .triangles
        .iter()
        .flat_map(|&t| sides(t))
        .filter(|[a, b]| a < b)
        .collect();
    while let Some([a, b]) = pending.pop() {
        let Some(flip) = editor.flip([a, b]) else { continue };
        let [left, _, right] = flip[0].1;
        let [p, q, r, s] = [a, b, left, right].map(|vertex| editor.position(vertex));
        if orient3d(p, q, r, s) > 0.0 {
            editor.apply(&flip);
            pending.extend([[a, left], [left, b], [b, right], [right, a]]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_convex_and_within_its_band() {
        for (divisions, shank) in [(3, 0.0), (5, 9000.0), (7, 0.0), (15, 0.0)] {
            let radius = 100.0 / excess(divisions);
            let ball = Ball::new(radius, divisions, shank);
            assert_eq!(ball.mesh.vertices.len() as u32, 6 * divisions * divisions + 2);
            assert!(ball.inner >= radius && ball.outer <= radius + 102.0);
            for [a, b, c] in ball.mesh.corners() {
                assert!(ball.mesh.vertices.iter().all(|&d| orient3d(a, b, c, d) <= 0.0));
            }
        }
    }
}
