//! Every pair of triangles that meet.

use crate::kernel::pair::{Pieces, Probe};
use crate::mesh::stars::Stars;
use crate::mesh::tree::{Scope, Tree};
use geom_core::{Cancelled, Progress, TriangleMesh};

impl Tree {
    /// Calls `found` once for each pair of triangles in `scope` that meet, the lower first, with the
    /// list to which it adds its results.
    pub fn meetings<T: Send>(
        &self,
        mesh: &TriangleMesh,
        stars: &Stars,
        scope: Scope,
        progress: &Progress,
        found: impl Fn([u32; 2], Pieces, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        self.pairs(mesh, stars, scope, progress, |triangle, others, results| {
            let Some(probe) = Probe::new(mesh, triangle) else { return };
            for &other in others {
                let pieces = probe.meet(other);
                if !pieces.is_empty() {
                    found([triangle.min(other), triangle.max(other)], pieces, results);
                }
            }
        })
    }
}
