//! Finding the triangles near something, with parry's bounding volume hierarchy.

use crate::mesh::triangle::{corners, normal, sides};
use geom_core::parallel;
use geom_core::{DVec3, TriangleMesh};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode, TraversalAction};

/// The least and greatest coordinates of something.
pub type Bounds = [DVec3; 2];

#[inline]
pub fn bounds([a, b, c]: [DVec3; 3]) -> Bounds {
    [a.min(b).min(c), a.max(b).max(c)]
}

/// parry builds a hierarchy on one thread, so a mesh larger than this gets one for each half.
const HALVING_SIZE: usize = 10_000;

/// The halves part at the median of every so many triangles; a prime, so that no grid resonates.
const SAMPLE_STRIDE: usize = 61;

/// A leaf's box is wider than its triangle's by this share of its size.
const LEAF_MARGIN: f64 = 1e-4;

/// A generous bound on the relative rounding of a dot product of three terms.
const DOT_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A triangle that is this many times as long as it is high is searched for by slabs too.
const THIN_ASPECT: f64 = 4.0;

pub struct Tree {
    parts: Vec<Bvh>,
    /// The part that holds each triangle.
    owners: Vec<u8>,
    /// Twice the largest coordinate, which bounds the rounding of a dot product.
    size: f64,
}

/// parry splits boxes by volume, so flat ones get a little thickness.
fn leaf(mesh: &TriangleMesh, triangle: u32) -> Aabb {
    let [low, high] = bounds(corners(mesh, triangle));
    let margin = LEAF_MARGIN * (high - low).max_element();
    Aabb::new(low - margin, high + margin)
}

/// The space between two parallel planes that hold a triangle.
struct Slab {
    normal: DVec3,
    low: f64,
    high: f64,
}

impl Slab {
    fn new(normal: DVec3, [a, b, c]: [DVec3; 3], size: f64) -> Self {
        let heights = DVec3::new(normal.dot(a), normal.dot(b), normal.dot(c));
        let margin = DOT_ROUNDING * size * normal.abs().element_sum();
        Self { normal, low: heights.min_element() - margin, high: heights.max_element() + margin }
    }

    #[inline]
    fn misses_box(&self, [low, high]: Bounds) -> bool {
        let (a, b) = (self.normal * low, self.normal * high);
        a.min(b).element_sum() > self.high || a.max(b).element_sum() < self.low
    }

    #[inline]
    fn misses_triangle(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let heights = DVec3::new(self.normal.dot(a), self.normal.dot(b), self.normal.dot(c));
        heights.min_element() > self.high || heights.max_element() < self.low
    }
}

impl Tree {
    pub fn new(mesh: &TriangleMesh) -> Self {
        let [low, high] = geom_core::bounds::of(mesh.vertices.iter().copied()).unwrap_or_default();
        let mut owners = vec![0; mesh.triangles.len()];
        if owners.len() > HALVING_SIZE {
            let axis = (high - low).max_position();
            let place = |triangle: &[u32; 3]| mesh.vertices[triangle[0] as usize][axis];
            let mut sample: Vec<f64> =
                mesh.triangles.iter().step_by(SAMPLE_STRIDE).map(place).collect();
            let middle = sample.len() / 2;
            let median = *sample.select_nth_unstable_by(middle, f64::total_cmp).1;
            owners = mesh.triangles.iter().map(|t| u8::from(place(t) > median)).collect();
        }
        let build = |part: u8| {
            let own: Vec<u32> =
                (0..owners.len() as u32).filter(|&t| owners[t as usize] == part).collect();
            let leaves = own.into_iter().map(|triangle| (triangle as usize, leaf(mesh, triangle)));
            Bvh::from_iter(BvhBuildStrategy::Binned, leaves)
        };
        let mut parts = Vec::from(<[Bvh; 2]>::from(parallel::join(|| build(0), || build(1))));
        parts.truncate(if parts[1].is_empty() { 1 } else { 2 });
        Self { parts, owners, size: 2.0 * low.abs().max(high.abs()).max_element() }
    }

    /// Follows a triangle that has changed.
    pub fn update(&mut self, mesh: &TriangleMesh, triangle: u32) {
        let part = usize::from(self.owners[triangle as usize]);
        self.parts[part].insert(leaf(mesh, triangle), triangle);
    }

    #[inline]
    fn walk(&self, enters: impl Fn(Bounds) -> bool, mut visit: impl FnMut(u32) -> bool) {
        let mut goes_on = true;
        for part in &self.parts {
            part.traverse(|node| match goes_on {
                true if enters([node.mins(), node.maxs()]) => {
                    goes_on = node.leaf_data().is_none_or(&mut visit);
                    TraversalAction::Continue
                }
                true => TraversalAction::Prune,
                false => TraversalAction::EarlyExit,
            });
        }
    }

    /// Visits at least the triangles whose bounds touch the given ones, until `visit` says false.
    #[inline]
    pub fn while_near(&self, bounds: Bounds, visit: impl FnMut(u32) -> bool) {
        self.walk(|node| touch(node, bounds), visit);
    }

    /// Visits at least the triangles that meet `triangle`, until `visit` says false.
    #[inline]
    pub fn while_near_triangle(
        &self,
        mesh: &TriangleMesh,
        triangle: u32,
        mut visit: impl FnMut(u32) -> bool,
    ) {
        let own = corners(mesh, triangle);
        let (bounds, normal) = (bounds(own), normal(own));
        let longer =
            |a: DVec3, b: DVec3| if a.length_squared() > b.length_squared() { a } else { b };
        let longest = sides(own).iter().fold(DVec3::ZERO, |most, &[a, b]| longer(most, b - a));
        if THIN_ASPECT.powi(2) * normal.length_squared() > longest.length_squared().powi(2) {
            return self.while_near(bounds, visit);
        }
        // A long, thin triangle fills little of its box.
        let [flat, narrow] = [normal, normal.cross(longest)].map(|n| Slab::new(n, own, self.size));
        self.walk(
            |node| touch(node, bounds) && !flat.misses_box(node) && !narrow.misses_box(node),
            |other| {
                let theirs = corners(mesh, other);
                flat.misses_triangle(theirs) || narrow.misses_triangle(theirs) || visit(other)
            },
        );
    }

    /// The triangle of least `cost` below `limit`. `cost` is never less than the squared distance
    /// between `bounds` and the triangle's own.
    #[inline]
    pub fn nearest(
        &self,
        [low, high]: Bounds,
        limit: f64,
        cost: impl Fn(u32) -> f64,
    ) -> Option<(u32, f64)> {
        let gap = |node: &BvhNode, _| {
            (node.mins() - high).max(low - node.maxs()).max(DVec3::ZERO).length_squared()
        };
        self.parts.iter().fold(None, |best, part| {
            let limit = best.map_or(limit, |(_, cost)| cost);
            part.find_best(limit, gap, |triangle, _| Some(cost(triangle))).or(best)
        })
    }
}

#[inline]
fn touch(a: Bounds, b: Bounds) -> bool {
    (a[0].cmple(b[1]) & a[1].cmpge(b[0])).all()
}
