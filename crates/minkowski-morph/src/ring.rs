//! Measures of one closed ring, which does not repeat its start.

use geom_core::DVec2;
use geom_core::predicates::orient2d;
use std::cmp::Ordering;

/// The two ends of a segment. They are equal for a point.
pub type Stroke = [DVec2; 2];

/// Every edge, starting with the one from the first vertex.
pub fn edges(ring: &[DVec2]) -> impl Iterator<Item = [DVec2; 2]> + '_ {
    let closing = ring.last().map(|&last| [last, ring[0]]);
    ring.windows(2).map(|ends| [ends[0], ends[1]]).chain(closing)
}

/// The turn at every vertex in order: positive to the left, with an exact sign.
pub fn turns(ring: &[DVec2]) -> impl Iterator<Item = f64> + '_ {
    let before = ring.last().into_iter().chain(ring);
    before.zip(edges(ring)).map(|(&before, [at, after])| orient2d(before, at, after))
}

/// The area, positive for a counter-clockwise ring.
pub fn area(ring: &[DVec2]) -> f64 {
    0.5 * ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum::<f64>()
}

/// The lowest and highest corner of the box around `points`.
pub fn bounds(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    geom_core::bounds::of(points).unwrap_or([DVec2::INFINITY, DVec2::NEG_INFINITY])
}

/// The counter-clockwise ring around a box.
pub fn rectangle(low: DVec2, high: DVec2) -> Vec<DVec2> {
    vec![low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)]
}

/// Orders points by x, then y.
#[inline]
pub fn left_to_right(a: DVec2, b: DVec2) -> Ordering {
    let (a, b) = if a.x == b.x { (a.y, b.y) } else { (a.x, b.x) };
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

/// Whether a simple ring runs counter-clockwise. Unlike the area's sign, this is exact.
pub fn is_counter_clockwise(ring: &[DVec2]) -> bool {
    let count = ring.len();
    let leftmost = (0..count).min_by(|&i, &j| left_to_right(ring[i], ring[j]));
    leftmost.is_none_or(|i| {
        let turn = orient2d(ring[(i + count - 1) % count], ring[i], ring[(i + 1) % count]);
        if turn == 0.0 { area(ring) >= 0.0 } else { turn > 0.0 }
    })
}

/// Whether two segments cross at a point inside both.
#[inline]
pub fn cross([a, b]: Stroke, [c, d]: Stroke) -> bool {
    let apart = |u: f64, v: f64| (u < 0.0 && v > 0.0) || (u > 0.0 && v < 0.0);
    a.y.max(b.y) > c.y.min(d.y)
        && c.y.max(d.y) > a.y.min(b.y)
        && apart(orient2d(a, b, c), orient2d(a, b, d))
        && apart(orient2d(c, d, a), orient2d(c, d, b))
}

/// The point of a segment that is nearest to `point`.
pub fn nearest([from, to]: Stroke, point: DVec2) -> DVec2 {
    let along = (point - from).dot(to - from) / (to - from).length_squared();
    if along > 0.0 { from.lerp(to, along.min(1.0)) } else { from }
}

/// Whether a ray from `point` to the right passes through an edge, counting its lower end only.
pub fn is_right_of([from, to]: Stroke, point: DVec2) -> bool {
    (from.y <= point.y) != (to.y <= point.y) && (orient2d(from, to, point) > 0.0) == (from.y < to.y)
}
