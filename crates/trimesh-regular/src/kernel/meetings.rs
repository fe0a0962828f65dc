//! Every pair of triangles that meet.

use crate::kernel::pair::{Pieces, Probe};
use crate::mesh::tree::Tree;
use geom_core::{Cancelled, Progress, TriangleMesh, parallel};

impl Tree {
    /// Calls `found` once for each pair of triangles that meet and are not both trusted, with the
    /// list to which it adds its results.
    pub fn meetings<T: Send>(
        &self,
        mesh: &TriangleMesh,
        trusted: impl Fn(u32) -> bool + Sync,
        progress: &Progress,
        found: impl Fn([u32; 2], Pieces, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        parallel::gather("intersecting", mesh.triangles.len(), progress, |triangle, results| {
            let Some(probe) = (!trusted(triangle)).then(|| Probe::new(mesh, triangle)).flatten()
            else {
                return;
            };
            self.while_near_triangle(mesh, triangle, |other| {
                if other > triangle || trusted(other) {
                    let pieces = probe.meet(other);
                    if !pieces.is_empty() {
                        found([triangle, other], pieces, results);
                    }
                }
                true
            });
        })
    }
}
