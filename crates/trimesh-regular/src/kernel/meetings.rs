//! Every pair of triangles that meet.

use crate::kernel::pair::{Pieces, Probe};
use crate::mesh::tree::Tree;
use geom_core::{Cancelled, Progress, TriangleMesh, parallel};

/// The pairs of triangles that may meet.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// Those of which at least one is marked.
    Suspects(&'a [bool]),
    /// Those with different operands.
    Operands(&'a [u32]),
}

impl Tree {
    /// Calls `found` once for each pair of triangles that meet and are in `scope`, with the list
    /// to which it adds its results.
    pub fn meetings<T: Send>(
        &self,
        mesh: &TriangleMesh,
        scope: Scope,
        progress: &Progress,
        found: impl Fn([u32; 2], Pieces, &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let trusted = |t: u32| matches!(scope, Scope::Suspects(marks) if !marks[t as usize]);
        let akin = |a: u32, b: u32| matches!(scope, Scope::Operands(of) if of[a as usize] == of[b as usize]);
        parallel::gather("intersecting", mesh.triangles.len(), progress, |triangle, results| {
            let Some(probe) = (!trusted(triangle)).then(|| Probe::new(mesh, triangle)).flatten()
            else {
                return;
            };
            self.while_near_triangle(mesh, triangle, |other| {
                if (other > triangle || trusted(other)) && !akin(triangle, other) {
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
