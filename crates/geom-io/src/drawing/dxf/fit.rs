//! The curve of a SPLINE that has only fit points.
//!
//! The format does not state it. CAD programs draw the C2 cubic with knots at the summed chord
//! lengths, and ends that follow the given unit tangents or else have no curvature.

use geom_core::{DVec3, Segment};

/// An end's influence at least halves at each point, so this many make it vanish in rounding.
const WRAP: usize = 64;

/// One cubic Bezier a span through `points`, which are two or more and differ from their neighbours.
pub(super) fn interpolate(
    points: &[DVec3],
    tangents: Option<[DVec3; 2]>,
    periodic: bool,
) -> Vec<Segment<DVec3>> {
    if periodic {
        let count = points.len();
        let around = points.iter().copied().cycle().skip(count - WRAP % count);
        let wrapped: Vec<DVec3> = around.take(count + 1 + 2 * WRAP).collect();
        return interpolate(&wrapped, None, false).drain(WRAP..WRAP + count).collect();
    }
    let chords: Vec<(DVec3, f64)> =
        points.windows(2).map(|ends| (ends[1] - ends[0]).normalize_and_length()).collect();
    let last = chords.len();
    // A tridiagonal system for the derivatives, solved by elimination and back substitution.
    let row = |i: usize| match tangents {
        Some([start, _]) if i == 0 => (0.0, 1.0, 0.0, start),
        Some([_, end]) if i == last => (0.0, 1.0, 0.0, end),
        _ if i == 0 => (0.0, 2.0, 1.0, 3.0 * chords[0].0),
        _ if i == last => (1.0, 2.0, 0.0, 3.0 * chords[last - 1].0),
        _ => {
            let ((into, before), (onward, after)) = (chords[i - 1], chords[i]);
            (after, 2.0 * (before + after), before, 3.0 * (after * into + before * onward))
        }
    };
    let mut reduced: Vec<(f64, DVec3)> = Vec::with_capacity(points.len());
    for (below, diagonal, above, right) in (0..=last).map(row) {
        let (carried, known) = reduced.last().copied().unwrap_or_default();
        let pivot = diagonal - below * carried;
        reduced.push((above / pivot, (right - below * known) / pivot));
    }
    for i in (0..last).rev() {
        reduced[i].1 = reduced[i].1 - reduced[i].0 * reduced[i + 1].1;
    }
    let span = |i: usize| {
        let (from, to, third) = (points[i], points[i + 1], chords[i].1 / 3.0);
        Segment::bezier([from, from + reduced[i].1 * third, to - reduced[i + 1].1 * third, to])
    };
    (0..last).map(span).collect()
}
