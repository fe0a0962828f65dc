//! What a picture of a flow shows around it.

use super::Flow;
use crate::analysis::section::add_sheet;
use crate::index;
use geom_core::{DVec3, Polyline, TriangleMesh};

/// Pieces along each side of a face or an edge, at least.
const PIECES: usize = 48;

/// The flow runs along a wall if it meets it at less than this angle.
const TANGENT: f64 = 0.02;

impl Flow<'_> {
    /// The faces of the blocks that no flow passes through, turned towards the flow. If some are
    /// no-slip walls, planes of symmetry and other slip walls are left out.
    pub fn walls(&self) -> TriangleMesh {
        let [mut slip, mut no_slip] = [TriangleMesh::default(), TriangleMesh::default()];
        for block in self.blocks.iter().filter(|_| self.model.dimension() == 3) {
            for (axis, end) in (0..6).map(|face| (face / 2, face % 2)) {
                let along = [(axis + 1) % 3, (axis + 2) % 3];
                let lines = along.map(|a| block.velocity.axes[a].subdivided(PIECES));
                let (mut sheet, mut counts, mut volume) = (Vec::new(), [0; 2], 0.0);
                for at in index::all(&[lines[0].len(), lines[1].len()]) {
                    let mut point = block.velocity.domain()[end];
                    (0..2).for_each(|side| point[along[side]] = lines[side][at[side]]);
                    let (frame, velocity) =
                        (block.geometry.frame_at(point), block.velocity.vector_at(point));
                    let normal = frame.jacobian.col(along[0]).cross(frame.jacobian.col(along[1]));
                    let still = velocity.length() <= 1e-6 * block.typical_speed;
                    let tangent =
                        velocity.dot(normal).abs() < TANGENT * velocity.length() * normal.length();
                    counts =
                        [counts[0] + usize::from(still), counts[1] + usize::from(still || tangent)];
                    volume += frame.determinant();
                    sheet.push(Some(frame.position));
                }
                let mut face = TriangleMesh::default();
                add_sheet(&mut face, lines[0].len(), &sheet);
                if (end == 1) == (volume > 0.0) {
                    face.triangles.iter_mut().for_each(|triangle| triangle.reverse());
                }
                if 2 * counts[0] > sheet.len() {
                    no_slip.append(&face);
                } else if 10 * counts[1] > 9 * sheet.len() {
                    slip.append(&face);
                }
            }
        }
        if no_slip.triangles.is_empty() { slip } else { no_slip }
    }

    /// The edges of every block.
    pub fn edges(&self) -> Vec<Polyline<DVec3>> {
        self.model.edges(PIECES)
    }
}
