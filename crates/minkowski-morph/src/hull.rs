//! Convex hulls and enclosing circles.

use crate::convex::corners;
use crate::region::Region;
use geom_core::{DVec2, Shape};

/// The convex hull, whose corners are vertices of `region`.
pub fn hull(region: &Region) -> Region {
    let (area, strokes) = match corners(region.points())[..] {
        [] => (Shape::default(), Vec::new()),
        [point] => (Shape::default(), vec![[point, point]]),
        [from, to] => (Shape::default(), vec![[from, to]]),
        ref ring => (Shape::from_outline(ring.iter().copied()), Vec::new()),
    };
    Region { area, strokes, ..*region }
}

/// The radius of the smallest enclosing circle (Welzl, 1991). Rounding can only make it larger.
pub fn enclosing_radius(hull: &Region) -> f64 {
    // The expected time is linear only in a scattered order.
    let mut scattered: Vec<(usize, DVec2)> = hull.points().enumerate().collect();
    scattered.sort_unstable_by_key(|&(index, _)| geom_core::random::scramble(index));
    let points: Vec<DVec2> = scattered.into_iter().map(|(_, point)| point).collect();
    let outside = |(centre, rim): (DVec2, DVec2), point: DVec2| {
        point.distance_squared(centre) > rim.distance_squared(centre) * (1.0 + 1e-9)
    };
    let Some(&first) = points.first() else { return 0.0 };
    let mut circle = (first, first);
    for (i, &a) in points.iter().enumerate() {
        if !outside(circle, a) {
            continue;
        }
        circle = (a, a);
        for (j, &b) in points[..i].iter().enumerate() {
            if !outside(circle, b) {
                continue;
            }
            circle = (a.midpoint(b), a);
            for &c in &points[..j] {
                let (u, v) = (b - a, c - a);
                if outside(circle, c) && u.perp_dot(v) != 0.0 {
                    let across = v * u.length_squared() - u * v.length_squared();
                    circle = (a - across.perp() / (2.0 * u.perp_dot(v)), a);
                }
            }
        }
    }
    points.iter().map(|point| point.distance(circle.0)).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_enclosing_circle_rests_on_two_or_three_corners() {
        for (apex, radius) in [([0.0, 1.0], 4.0), ([0.0, 8.0], 5.0)] {
            let area = Shape::from_outline([[-4.0, 0.0], [4.0, 0.0], apex]);
            assert!(
                (enclosing_radius(&Region { area, ..Region::default() }) - radius).abs() < 1e-12
            );
        }
    }
}
