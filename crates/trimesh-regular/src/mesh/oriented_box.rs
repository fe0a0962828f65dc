//! Boxes that are turned to fit long, thin triangles, which fill little of an upright box.

use crate::mesh::triangle::{normal, sides};
use geom_core::DVec3;

/// A box is widened by this share of its size and its distance from the origin: a generous bound on
/// the rounding of its axes, its extents and the test.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub struct OrientedBox {
    centre: DVec3,
    axes: [DVec3; 3],
    half: DVec3,
}

impl OrientedBox {
    pub fn upright([low, high]: [DVec3; 2]) -> Self {
        Self::padded(low.midpoint(high), DVec3::AXES, 0.5 * (high - low))
    }

    /// A box round the `points`, with the longest side and the normal of a `typical` triangle as axes.
    pub fn along(typical: [DVec3; 3], points: impl Iterator<Item = DVec3>) -> Self {
        let longer = |most: DVec3, [a, b]: [DVec3; 2]| {
            if a.distance_squared(b) > most.length_squared() { b - a } else { most }
        };
        let length = sides(typical).into_iter().fold(DVec3::ZERO, longer).normalize_or(DVec3::X);
        // A sliver's normal is mostly noise, so the axes are made square twice.
        let width = normal(typical).cross(length).normalize_or_zero();
        let height = Some(length.cross(width)).filter(|height| height.length_squared() > 0.5);
        let height = height.map_or_else(|| length.any_orthonormal_vector(), DVec3::normalize);
        let axes = [length, height.cross(length), height];
        let (mut low, mut high) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        for point in points {
            let local = in_axes(&axes, point - typical[0]);
            (low, high) = (low.min(local), high.max(local));
        }
        let middle = low.midpoint(high);
        let centre = typical[0] + middle.x * axes[0] + middle.y * axes[1] + middle.z * axes[2];
        Self::padded(centre, axes, 0.5 * (high - low))
    }

    fn padded(centre: DVec3, axes: [DVec3; 3], half: DVec3) -> Self {
        Self { centre, axes, half: half + ROUNDING * (centre.abs() + half).element_sum() }
    }

    /// Grows to hold a point, and keeps its centre.
    pub fn include(&mut self, point: DVec3) {
        let reach =
            Self::padded(self.centre, self.axes, in_axes(&self.axes, point - self.centre).abs());
        self.half = self.half.max(reach.half);
    }

    #[inline]
    fn reach(&self, direction: DVec3) -> f64 {
        in_axes(&self.axes, direction).abs().dot(self.half)
    }

    /// Whether a face of either box, or a plane along both their lengths, parts them.
    #[inline]
    pub fn misses(&self, other: &Self) -> bool {
        let step = other.centre - self.centre;
        let by_face = |own: &Self, other: &Self| {
            (0..3)
                .rev()
                .any(|i| step.dot(own.axes[i]).abs() > own.half[i] + other.reach(own.axes[i]))
        };
        let between = self.axes[0].cross(other.axes[0]);
        by_face(self, other)
            || by_face(other, self)
            || step.dot(between).abs() > self.reach(between) + other.reach(between)
    }
}

#[inline]
fn in_axes(axes: &[DVec3; 3], vector: DVec3) -> DVec3 {
    DVec3::new(axes[0].dot(vector), axes[1].dot(vector), axes[2].dot(vector))
}
