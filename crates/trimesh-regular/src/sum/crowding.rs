//! Telling from a sample whether the faces of a sum cross too often to be cut in good time.

use super::depth::Depth;
use crate::kernel::exact::ImplicitPoint;
use crate::kernel::pair::Probe;
use crate::mesh::tree::Tree;
use geom_core::TriangleMesh;
use geom_core::random::scramble;

/// So many faces are asked how many others they cross.
const SAMPLES: usize = 96;

/// So many of a face's crossings are asked whether they are in sight.
const WITNESSES: usize = 8;

/// Faces are crowded if they cross more than this many others in sight, as a root mean square.
/// Cutting a face costs the square of that number.
const CROWD: usize = 40;

pub fn is_crowded(faces: &TriangleMesh, tree: &Tree, depth: &Depth) -> bool {
    let (count, mut squares) = (faces.triangles.len(), 0);
    for sample in 0..SAMPLES.min(count) {
        let face = (scramble(sample) % count as u64) as u32;
        let Some(probe) = Probe::new(faces, face) else { continue };
        let mut pieces = Vec::new();
        tree.while_near_triangle(faces, face, |other| {
            pieces.extend(probe.meet(other).into_iter().filter(|piece| piece.edge.is_none()));
            pieces.len() < 16 * CROWD
        });
        if pieces.len() > CROWD {
            let stride = pieces.len() / WITNESSES;
            let ends = pieces
                .iter()
                .step_by(stride)
                .map(|piece| piece.ends.map(|end| ImplicitPoint::new(faces, end).position));
            // One long face may cross very many others, and do no harm.
            squares += (stride * ends.filter(|&ends| !depth.hides_segment(ends)).count())
                .min(3 * CROWD)
                .pow(2);
        }
    }
    squares > SAMPLES * CROWD * CROWD
}
