//! Coarsening what cannot be mended, before the mesh is regularized again.

use super::{local_ulp, storable};
use crate::kernel::prepare::weld;
use crate::mesh::edit::Editor;
use crate::mesh::surface::{History, Surface};
use crate::mesh::triangle::reversed;
use geom_core::random::Random;
use geom_core::{DVec3, Precision, TriangleMesh};

/// How far chance turns a vertex's move from its normal: enough to break a tie between faces,
/// too little to send it inwards.
const SCATTER: f64 = 0.5;

/// The same for the corners of a void, which must keep to their own sides.
const VOID_SCATTER: f64 = 0.3;

/// A bound, in steps, on how far a void's corner is from its tip.
const VOID_DRIFT: f64 = 2.5;

/// Changes the surface by about `reach` ulps at the offenders' vertices.
///
/// Those that crowd together are snapped to one of them. The others go outwards and a little at
/// random, so that sheets which were too close either part or cross cleanly. Two tips that touch
/// can interlock so that no move parts them: on every second `pass`, they are cut off instead.
pub fn shake(
    surface: &mut Surface,
    offenders: &[u32],
    precision: Precision,
    reach: f64,
    pass: usize,
) {
    let (editor, mut random) = (Editor::new(surface), Random::new(pass as u64));
    let mut vertices: Vec<u32> = offenders.iter().flat_map(|&t| editor.triangle(t)).collect();
    vertices.sort_unstable();
    vertices.dedup();
    let positions: Vec<_> = vertices.iter().map(|&vertex| editor.position(vertex)).collect();
    let steps: Vec<f64> =
        vertices.iter().map(|&v| reach * local_ulp(&editor, precision, v)).collect();
    let leaders = weld::cluster(&positions, |index| steps[index]);

    let mut crowded = vec![false; editor.surface.histories.len()];
    let mut tips = Vec::new();
    for (index, leader) in leaders.iter().map(|&leader| leader as usize).enumerate() {
        let touches = positions[index] == positions[leader];
        if index != leader && (!touches || pass % 2 == 1) {
            for vertex in [vertices[index], vertices[leader]] {
                editor.around(vertex).for_each(|(_, [_, next, _])| crowded[next as usize] = true);
                crowded[vertex as usize] = true;
            }
            tips.extend(touches.then(|| (leader, editor.star(vertices[leader])[0])));
        }
    }
    let target = |(index, &vertex): (usize, &u32)| match crowded[vertex as usize] {
        true => positions[leaders[index] as usize],
        false => {
            let direction = editor.normal(vertex) + SCATTER * random.vector();
            storable(precision, positions[index] + 0.5 * steps[index] * direction)
        }
    };
    let targets: Vec<_> = vertices.iter().enumerate().map(target).collect();
    for (&vertex, target) in vertices.iter().zip(targets) {
        surface.move_vertex(vertex, target);
    }

    tips.sort_unstable();
    tips.dedup();
    for (tip, triangle) in tips {
        let mut corner = |side: f64| {
            storable(
                precision,
                positions[tip] + steps[tip] * (side + VOID_SCATTER * random.vector()),
            )
        };
        let drift = surface.histories[vertices[tip] as usize].drift + VOID_DRIFT * steps[tip];
        add_void(surface, [corner(-1.0), corner(1.0)], drift, surface.sources[triangle as usize]);
    }
}

/// Adds an inside-out box, which takes away the material in it.
fn add_void(surface: &mut Surface, [low, high]: [DVec3; 2], drift: f64, source: u32) {
    let mut void = TriangleMesh::cuboid(low, high);
    void.triangles.iter_mut().for_each(|triangle| *triangle = reversed(*triangle));
    surface.mesh.append(&void);
    surface.sources.resize(surface.mesh.triangles.len(), source);
    surface.histories.resize(surface.mesh.vertices.len(), History::suspect(drift));
}
