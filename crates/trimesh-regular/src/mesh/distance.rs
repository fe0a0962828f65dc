//! Nearest points of segments and triangles, in floating point.

use crate::mesh::triangle::{normal, sides};
use geom_core::DVec3;

#[inline]
pub fn closest_on_segment([a, b]: [DVec3; 2], point: DVec3) -> DVec3 {
    let along = b - a;
    let (reach, length) = (along.dot(point - a), along.length_squared());
    match reach {
        _ if reach <= 0.0 => a,
        _ if reach >= length => b,
        _ => a + along * (reach / length),
    }
}

/// The point of a triangle, with or without area, that is nearest to `point`.
#[inline]
pub fn closest_point(corners: [DVec3; 3], point: DVec3) -> DVec3 {
    let ([a, b, c], normal) = (corners, normal(corners));
    let weight = |from: DVec3, to: DVec3| (to - from).cross(point - from).dot(normal);
    let weights = [weight(a, b), weight(b, c), weight(c, a)];
    if weights.iter().all(|&weight| weight > 0.0) {
        // Formed from the corners, it lies in the triangle even if the normal is mostly noise.
        return a + ((b - a) * weights[2] + (c - a) * weights[0]) / weights.iter().sum::<f64>();
    }
    let mut best = (f64::INFINITY, a);
    for (side, _) in sides(corners).into_iter().zip(weights).filter(|&(_, weight)| weight <= 0.0) {
        let foot = closest_on_segment(side, point);
        let gap = foot.distance_squared(point);
        if gap < best.0 {
            best = (gap, foot);
        }
    }
    best.1
}

/// The squared distance between a segment and a triangle.
pub fn segment_gap([p, q]: [DVec3; 2], corners: [DVec3; 3]) -> f64 {
    let gap = |point: DVec3| closest_point(corners, point).distance_squared(point);
    if p == q {
        return gap(p);
    }
    // Besides its ends, the segment can be nearest where it passes the plane or an edge.
    let (along, normal) = (q - p, normal(corners));
    let at = |t: f64| (0.0 < t && t < 1.0).then(|| p + along * t);
    let through = at((corners[0] - p).dot(normal) / along.dot(normal)).map(gap);
    let passing = sides(corners).into_iter().filter_map(|[a, b]| {
        let across = along.cross(b - a);
        let point = at((a - p).cross(b - a).dot(across) / across.length_squared())?;
        Some(closest_on_segment([a, b], point).distance_squared(point))
    });
    let past_corners = corners.map(|c| closest_on_segment([p, q], c).distance_squared(c));
    passing.chain(through).chain(past_corners).fold(gap(p).min(gap(q)), f64::min)
}

/// The squared distance between two triangles.
pub fn triangle_gap(own: [DVec3; 3], other: [DVec3; 3]) -> f64 {
    let gaps = |a, b| sides(a).into_iter().map(move |side| segment_gap(side, b));
    gaps(own, other).chain(gaps(other, own)).fold(f64::INFINITY, f64::min)
}
