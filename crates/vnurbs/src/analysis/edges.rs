//! The edges of a model's blocks, as lines in space.

use crate::{Model, index};
use geom_core::{DVec3, Polyline};

/// More pieces than this along an edge show nothing more.
const MAX_PIECES: usize = 1 << 16;

impl Model {
    /// The edges of every block, each in at least `pieces` chords. A model of more than three
    /// parameters has none.
    pub fn edges(&self, pieces: usize) -> Vec<Polyline<DVec3>> {
        let (n, mut edges) = (self.dimension(), Vec::new());
        for block in self.blocks().iter().filter_map(|block| block.geometry().ok()) {
            for axis in 0..n {
                let (domain, steps) =
                    (block.domain(), block.axes[axis].subdivided(pieces.clamp(1, MAX_PIECES)));
                for corner in index::all(&[2; 3][..n]).filter(|corner| corner[axis] == 0) {
                    let at = |&t: &f64| {
                        [0, 1, 2].map(|a| if a == axis { t } else { domain[corner[a]][a] })
                    };
                    let points = steps.iter().map(|t| block.vector_at(at(t).into())).collect();
                    edges.push(Polyline { points, closed: false });
                }
            }
        }
        edges
    }
}
