//! The plane of a triangle, ready for many points to be placed against it.

use super::implicit::{dot, normal};
use super::number::{Bounded, Number};
use crate::mesh::triangle::sign;
use geom_core::DVec3;
use geom_core::predicates::orient3d;

/// Shewchuk's bound on the relative error of a determinant of differences, rounded up.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

pub struct Plane {
    corners: [DVec3; 3],
    normal: DVec3,
    /// The normal with every product taken as positive.
    size: DVec3,
}

impl Plane {
    #[inline]
    pub fn new(corners: [DVec3; 3]) -> Self {
        let turned = |v: DVec3| DVec3::new(v.y, v.z, v.x);
        let (u, v) = (corners[1] - corners[0], corners[2] - corners[0]);
        let (plus, minus) = (turned(u * turned(v)), turned(v * turned(u)));
        Self { corners, normal: plus - minus, size: plus.abs() + minus.abs() }
    }

    /// The side, or 0 if floating point cannot tell it.
    #[inline]
    pub fn clear_side(&self, point: DVec3) -> i8 {
        let offset = point - self.corners[0];
        let (height, doubt) = (self.normal.dot(offset), ROUNDING * self.size.dot(offset.abs()));
        i8::from(height > doubt) - i8::from(height < -doubt)
    }

    /// 1 in front, -1 behind and 0 in the plane, exactly.
    #[inline]
    pub fn side(&self, point: DVec3) -> i8 {
        let offset = point - self.corners[0];
        let (height, size) = (self.normal.dot(offset), self.size.dot(offset.abs()));
        // A size of 0 is the usual case of a plane that is square to an axis.
        if height.abs() >= ROUNDING * size { sign(height) } else { self.close_side(point) }
    }

    #[cold]
    fn close_side(&self, point: DVec3) -> i8 {
        let [a, b, c] = self.corners;
        // The corners of an extruded wall are two points when seen along its axis.
        let same = |p: DVec3, q: DVec3| p.cmpeq(q).bitmask();
        let pairs =
            [same(a, b) & same(c, point), same(a, c) & same(b, point), same(b, c) & same(a, point)];
        if self.corners.contains(&point) || pairs.iter().any(|axes| axes.count_ones() >= 2) {
            return 0;
        }
        let offset = [0, 1, 2].map(|axis| Bounded::difference(point[axis], a[axis]));
        dot(&normal(self.corners), &offset).sign().unwrap_or_else(|| sign(orient3d(a, b, c, point)))
    }
}
