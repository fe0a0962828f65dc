//! Jung et al.'s first step: collapsing short edges and flipping slivers.

use crate::Repairs;
use crate::kernel::exact::sorted;
use crate::mesh::distance::closest_on_segment;
use crate::mesh::edit::Editor;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{View, corners, is_erased, normal, sides};
use geom_core::DVec3;

/// A change can make a neighbour degenerate in turn; what is left after this many passes is
/// dropped if it has no area and kept otherwise.
const PASSES: usize = 16;

/// The least angle, which is exactly 0 for a triangle without area.
fn least_angle(corners: [DVec3; 3]) -> f64 {
    let [a, b, c] = corners;
    let most = (b - a).dot(c - a).max((a - b).dot(c - b)).max((a - c).dot(b - c));
    View::of(corners).map_or(0.0, |_| normal(corners).length().atan2(most).max(f64::MIN_POSITIVE))
}

/// Collapses edges under `length`, and flips the longest edge where an angle is under `angle` or
/// zero. Dropping a triangle without area opens no gap, since its neighbours touch. Returns whether
/// there was anything to look at.
pub fn remove(surface: &mut Surface, length: f64, angle: f64, repairs: &mut Repairs) -> bool {
    let triangles = 0..surface.mesh.triangles.len() as u32;
    let has_area = |mesh: &_, triangle: u32| View::of(corners(mesh, triangle)).is_some();
    if length == 0.0 && angle == 0.0 && triangles.clone().all(|t| has_area(&surface.mesh, t)) {
        return false;
    }
    repairs.degenerate_triangles += surface.retain(|mesh, triangle| {
        let [a, b, c] = sorted(mesh.triangles[triangle as usize]);
        a != b && b != c
    });
    // Without a limit, one collapse after another carries a vertex ever farther.
    let farthest = surface.greatest_drift() + length;
    let mut editor = Editor::new(surface);
    let mut pending: Vec<u32> = (0..editor.surface.sources.len() as u32).collect();
    for _ in 0..PASSES {
        for triangle in std::mem::take(&mut pending) {
            if is_erased(editor.triangle(triangle)) {
                continue;
            }
            let span = |[a, b]: [u32; 2]| editor.surface.distance(a, b);
            let mut edges = sides(editor.triangle(triangle));
            edges.sort_by(|&a, &b| span(a).total_cmp(&span(b)));
            let sharpest = |triangle: [u32; 3]| least_angle(triangle.map(|v| editor.position(v)));
            let own = sharpest(editor.triangle(triangle));
            let short = edges.into_iter().filter(|&edge| span(edge) < length).map(sorted);
            let may_go = |&[kept, gone]: &[u32; 2]| {
                editor.surface.histories[gone as usize].drift + span([kept, gone]) <= farthest
            };
            if let Some([kept, gone]) = short.flat_map(|[a, b]| [[a, b], [b, a]]).find(may_go) {
                let collapse = editor.collapse(gone, kept);
                editor.surface.absorb(gone, kept, editor.surface.distance(gone, kept));
                editor.apply(&collapse);
                pending.extend(collapse.iter().map(|&(triangle, _)| triangle));
                repairs.collapsed_edges += 1;
            } else if (own < angle || own == 0.0)
                && let Some(flip) = editor.flip(edges[2])
                // The new triangles must be blunter than the sliver, and not fold over.
                && flip.iter().all(|&(_, new)| sharpest(new) > own)
                && let [p, q] = [0, 1].map(|i| normal(flip[i].1.map(|v| editor.position(v))))
                && p.dot(q) > 0.0
            {
                if own > 0.0 {
                    let (apex, base) = (flip[0].1[0], edges[2].map(|v| editor.position(v)));
                    let tip = editor.position(apex);
                    editor.surface.histories[apex as usize].drift +=
                        closest_on_segment(base, tip).distance(tip);
                }
                editor.apply_sliver_flip(&flip);
                pending.extend(flip.iter().map(|&(triangle, _)| triangle));
                repairs.flipped_edges += 1;
            }
        }
    }
    surface.compact();
    repairs.degenerate_triangles += surface.retain(has_area);
    true
}
