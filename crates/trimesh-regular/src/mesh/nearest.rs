//! Finding the nearest triangle, with parry's bounding volume hierarchy.

use crate::mesh::tree::{Bounds, bounds};
use crate::mesh::triangle::corners;
use geom_core::{DVec3, TriangleMesh};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode, TraversalAction};

/// parry splits boxes by volume, so each is widened by this share of its size, lest it be flat.
const LEAF_MARGIN: f64 = 1e-4;

/// Slower to build than a [`Tree`](super::tree::Tree), and quicker to ask for distances.
pub struct Nearest(Bvh);

impl Nearest {
    pub fn new(mesh: &TriangleMesh) -> Self {
        let leaf = |triangle: usize| {
            let [low, high] = bounds(corners(mesh, triangle as u32));
            let margin = LEAF_MARGIN * (high - low).max_element();
            (triangle, Aabb::new(low - margin, high + margin))
        };
        Self(Bvh::from_iter(BvhBuildStrategy::Binned, (0..mesh.triangles.len()).map(leaf)))
    }

    /// The triangle of least `cost` below `limit`. `cost` is never less than the squared distance
    /// between `bounds` and the triangle's own.
    #[inline]
    pub fn nearest(
        &self,
        bounds: Bounds,
        limit: f64,
        cost: impl Fn(u32) -> f64,
    ) -> Option<(u32, f64)> {
        self.nearest_below(bounds, limit, |triangle, _| cost(triangle))
    }

    /// As [`Self::nearest`], where `cost` is told the least so far, and need not be exact above that.
    #[inline]
    pub fn nearest_below(
        &self,
        [low, high]: Bounds,
        limit: f64,
        cost: impl Fn(u32, f64) -> f64,
    ) -> Option<(u32, f64)> {
        let gap = |node: &BvhNode, _| {
            (node.mins() - high).max(low - node.maxs()).max(DVec3::ZERO).length_squared()
        };
        self.0.find_best(limit, gap, |triangle, least| Some(cost(triangle, least)))
    }

    /// Whether a triangle whose bounds may touch the given ones passes the `test`.
    pub fn any_near(&self, [low, high]: Bounds, test: impl Fn(u32) -> bool) -> bool {
        let mut is_found = false;
        self.0.traverse(|node| {
            if !(node.mins().cmple(high) & node.maxs().cmpge(low)).all() {
                return TraversalAction::Prune;
            }
            is_found |= node.leaf_data().is_some_and(&test);
            if is_found { TraversalAction::EarlyExit } else { TraversalAction::Continue }
        });
        is_found
    }
}
