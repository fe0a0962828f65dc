//! Proofs that something lies inside the sum of a mesh and a ball.

use super::ball::Ball;
use crate::mesh::distance::segment_gap;
use crate::mesh::nearest::Nearest;
use crate::mesh::triangle::{corners, normal, sides};
use geom_core::{DVec3, TriangleMesh};

/// In grid units: far above the rounding of coordinates under 2^29, and far below one unit.
const MARGIN: f64 = 1e-3;

/// How often a triangle is halved in the attempt to show that it is hidden.
const MAX_HALVINGS: u32 = 5;

pub struct Depth<'a> {
    source: &'a TriangleMesh,
    tree: Nearest,
    /// The unit normal of each triangle, and its least and greatest height along that.
    slabs: Vec<(DVec3, [f64; 2])>,
    pub ball: &'a Ball,
}

impl<'a> Depth<'a> {
    pub fn new(source: &'a TriangleMesh, ball: &'a Ball) -> Self {
        let slab = |own: [DVec3; 3]| {
            let up = normal(own).normalize_or_zero();
            (up, geom_core::bounds::of(own.map(|corner| up.dot(corner))).unwrap_or_default())
        };
        Self {
            source,
            tree: Nearest::new(source),
            slabs: source.corners().map(slab).collect(),
            ball,
        }
    }

    /// A lower bound on [`Self::gap`], at a tenth of the cost.
    #[inline]
    fn least_gap(&self, point: DVec3, triangle: u32) -> f64 {
        let (up, [low, high]) = self.slabs[triangle as usize];
        let (foot, rise) = (up.dot(point), up.z * self.ball.shank);
        (foot + rise.min(0.0) - high).max(low - foot - rise.max(0.0)).max(0.0).powi(2)
    }

    /// The point with the shank above it.
    fn axis(&self, point: DVec3) -> [DVec3; 2] {
        [point, point + self.ball.shank * DVec3::Z]
    }

    fn gap(&self, point: DVec3, triangle: u32) -> f64 {
        segment_gap(self.axis(point), corners(self.source, triangle))
    }

    /// Whether all `points` are within `radius` of one triangle, of those tried on the way to the
    /// nearest to their centre; none if not even the centre is. Distance to a triangle is convex,
    /// so their hull is then within it too.
    pub fn covers(&self, points: &[DVec3], radius: f64) -> Option<bool> {
        let centre = points.iter().sum::<DVec3>() / points.len() as f64;
        let limit = (radius - MARGIN).powi(2);
        let cost = |triangle: u32, least: f64| {
            if self.least_gap(centre, triangle) >= least {
                return f64::MAX;
            }
            let (gap, is_near) =
                (self.gap(centre, triangle), |&point: &DVec3| self.gap(point, triangle) < limit);
            let may_cover =
                gap < least && points.iter().all(|&point| self.least_gap(point, triangle) < limit);
            // No triangle can do better, so a cost below all distances ends the search.
            if may_cover && points.iter().all(is_near) { -1.0 } else { gap }
        };
        let nearest = self.tree.nearest_below(self.axis(centre), limit, cost);
        nearest.filter(|&(_, cost)| cost < limit).map(|(_, cost)| cost < 0.0)
    }

    pub fn hides_segment(&self, ends: [DVec3; 2]) -> bool {
        self.covers(&ends, self.ball.inner) == Some(true)
    }

    pub fn hides_triangle(&self, face: [DVec3; 3]) -> bool {
        self.hides_halved(face, MAX_HALVINGS)
    }

    fn hides_halved(&self, face: [DVec3; 3], halvings: u32) -> bool {
        match self.covers(&face, self.ball.inner) {
            Some(false) if halvings > 0 => {
                let lengths = DVec3::from(sides(face).map(|[a, b]| a.distance_squared(b)));
                let [a, b, c] = [0, 1, 2].map(|i| face[(lengths.max_position() + i) % 3]);
                let halves = [[a, a.midpoint(b), c], [a.midpoint(b), b, c]];
                halves.into_iter().all(|half| self.hides_halved(half, halvings - 1))
            }
            answer => answer == Some(true),
        }
    }

    /// Whether a point is inside the sum: some triangle reaches into the mirrored ball round it.
    pub fn holds(&self, point: DVec3) -> bool {
        if self.covers(&[point], self.ball.inner).is_some() {
            return true;
        }
        let ([low, high], reach) = (self.axis(point), self.ball.outer);
        self.tree.any_near([low - reach, high + reach], |triangle| {
            self.gap(point, triangle) < reach * reach && {
                let mut polygon =
                    corners(self.source, triangle).map(|corner| point - corner).to_vec();
                self.ball.mesh.corners().all(|face| clip(&mut polygon, face))
            }
        })
    }
}

/// Keeps what is clearly behind a face, and says whether anything is.
fn clip(polygon: &mut Vec<DVec3>, face: [DVec3; 3]) -> bool {
    let normal = normal(face).normalize();
    let height = |point: DVec3| normal.dot(point - face[0]) + MARGIN;
    if polygon.iter().any(|&point| height(point) > 0.0) {
        let whole = std::mem::take(polygon);
        for (&from, &to) in whole.iter().zip(whole.iter().cycle().skip(1)) {
            let (a, b) = (height(from), height(to));
            polygon.extend((a <= 0.0).then_some(from));
            polygon.extend(((a <= 0.0) != (b <= 0.0)).then(|| from.lerp(to, a / (a - b))));
        }
    }
    !polygon.is_empty()
}
