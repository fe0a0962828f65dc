//! The convex hull of points, and how closely a ring follows its own.

use crate::ring::{left_to_right, nearest};
use geom_core::DVec2;
use geom_core::predicates::orient2d;

/// The corners of the hull, counter-clockwise, by Andrew's monotone chain.
pub fn corners(points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = points.collect();
    points.sort_by(|&a, &b| left_to_right(a, b));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let chain = |points: &mut dyn Iterator<Item = &DVec2>| {
        let mut chain: Vec<DVec2> = Vec::new();
        for &point in points {
            while matches!(chain[..], [.., a, b] if orient2d(a, b, point) <= 0.0) {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

/// Whether no dent of a simple counter-clockwise ring is deeper than `depth`.
pub fn hugs_hull(ring: &[DVec2], depth: f64) -> bool {
    let hull = corners(ring.iter().copied());
    let start = ring.iter().position(|&point| point == hull[0]).unwrap_or(0);
    let mut side = 0;
    ring[start + 1..].iter().chain(&ring[..start]).all(|&point| {
        let lid = [side, side + 1].map(|corner| hull[corner % hull.len()]);
        side += usize::from(point == lid[1]);
        nearest(lid, point).distance(point) <= depth
    })
}
