//! Exact orientation tests.
//!
//! The sign of each result is exact as long as no product of coordinate differences overflows or
//! underflows, which holds when every coordinate is 0 or of magnitude 1e-70 to 1e70.

use glam::{DVec2, DVec3};

/// Positive if `a`, `b`, `c` turn counter-clockwise, negative if clockwise, zero if collinear.
/// The value is about twice the triangle's area.
#[inline]
pub fn orient2d(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let coord = |p: DVec2| robust::Coord { x: p.x, y: p.y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Positive if `d` is on the side from which `a`, `b`, `c` look counter-clockwise, negative on
/// the other side, zero if all are coplanar. The value is about six times the volume they span.
#[inline]
pub fn orient3d(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> f64 {
    let coord = |p: DVec3| robust::Coord3D { x: p.x, y: p.y, z: p.z };
    -robust::orient3d(coord(a), coord(b), coord(c), coord(d))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_right_handed_frame_is_positive() {
        assert!(orient2d(DVec2::ZERO, DVec2::X, DVec2::Y) > 0.0);
        assert!(orient3d(DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z) > 0.0);
    }

    #[test]
    fn one_bit_off_a_line_is_seen() {
        let (a, b) = (DVec2::splat(12.0), DVec2::splat(24.0));
        assert_eq!(orient2d(a, b, DVec2::splat(0.5)), 0.0);
        assert!(orient2d(a, b, DVec2::new(0.5, 0.5f64.next_up())) > 0.0);
    }
}
