//! Filled rings made into a valid shape without spikes, slivers or idle vertices.
//!
//! Rounding makes parallel edges almost parallel, so without this the vertices of repeated sums
//! would double each time. Lengths here are in grid steps.

use crate::Error;
use crate::snap::settle;
use geom_core::{DVec2, Progress, Shape};

/// A triangle thinner than this is taken for rounding noise, which is a few steps.
pub const THIN: f64 = 16.0;

/// How far an edge may be from the vertices that it replaces.
const DRIFT: f64 = 2.0 * THIN;

/// What rounding the operands, the cuts and the crossings adds up to, with room to spare.
const ROUNDING: f64 = 12.0;

/// Mending a contact can leave new slivers. Further rounds than these were never seen to help.
const MAX_ROUNDS: usize = 3;

/// The longest run of dropped vertices that is measured again, which keeps cleaning linear.
const MAX_RUN: usize = 4096;

/// The valid shape inside `rings`, and how far its boundary may be from the unrounded one.
pub fn finish(mut rings: Vec<Vec<DVec2>>, progress: &Progress) -> Result<(Shape, f64), Error> {
    let mut deviation = ROUNDING;
    let mut shape = Shape::default();
    for round in 0..MAX_ROUNDS {
        let (cleaned, drifts): (Vec<_>, Vec<_>) = rings.iter().map(|ring| clean(ring)).unzip();
        let corners: usize = cleaned.iter().map(Vec::len).sum();
        if round > 0 && corners == shape.vertex_count() {
            break;
        }
        let traced = settle(&cleaned, progress)?;
        deviation += drifts.into_iter().fold(THIN, f64::max) + 1.0;
        shape = traced.shape;
        if !(traced.touching || traced.overlapping) {
            break;
        }
        rings = shape.rings().map(<[DVec2]>::to_vec).collect();
    }
    Ok((shape, deviation))
}

/// A vertex that is kept so far.
#[derive(Clone, Copy)]
struct Corner {
    index: usize,
    /// How far the edge that arrives here may be from the vertices that it replaces.
    drift: f64,
}

/// The ring without the vertices whose triangle with their neighbours is thin, and its drift.
/// A sliver is eaten from its tips until nothing is left.
fn clean(ring: &[DVec2]) -> (Vec<DVec2>, f64) {
    let mut kept: Vec<Corner> = Vec::with_capacity(ring.len());
    for index in 0..ring.len() {
        let mut next = Corner { index, drift: 0.0 };
        while let [.., before, at] = kept[..]
            && let Some(drift) = drift_without(ring, [before, at, next])
        {
            kept.pop();
            next.drift = drift;
        }
        kept.push(next);
    }
    let mut first = 0;
    while let [start, second, ..] = kept[first..]
        && let [.., before, last] = kept[first + 1..]
    {
        if let Some(drift) = drift_without(ring, [before, last, start]) {
            kept.pop();
            kept[first].drift = drift;
        } else if let Some(drift) = drift_without(ring, [last, start, second]) {
            first += 1;
            kept[first].drift = drift;
        } else {
            let drift = kept[first..].iter().map(|corner| corner.drift).fold(0.0, f64::max);
            return (kept[first..].iter().map(|corner| ring[corner.index]).collect(), drift);
        }
    }
    (Vec::new(), 0.0)
}

/// The drift of the edge that would skip the middle corner, if that corner may go.
#[inline]
fn drift_without(ring: &[DVec2], [before, at, after]: [Corner; 3]) -> Option<f64> {
    let (a, b, c) = (ring[before.index], ring[at.index], ring[after.index]);
    let twice_area = (b - a).perp_dot(c - a).abs();
    let (chord, leg) = (a.distance_squared(c), b.distance_squared(a).max(b.distance_squared(c)));
    if twice_area * twice_area > THIN * THIN * chord.max(leg) {
        return None;
    }
    let thickness = twice_area / chord.max(leg).sqrt().max(1.0);
    let inherited = at.drift.max(after.drift);
    if leg > chord {
        // The tip of a spike: what stays of it is a part of the longer leg.
        return Some(thickness.max(inherited));
    }
    if inherited + thickness <= DRIFT {
        return Some(inherited + thickness);
    }
    let run = (after.index + ring.len() - before.index) % ring.len();
    let height = |step: usize| (ring[(before.index + step) % ring.len()] - a).perp_dot(c - a).abs();
    let measured = (run <= MAX_RUN).then(|| (1..run).map(height).fold(0.0, f64::max))?;
    Some(measured / chord.sqrt()).filter(|&drift| drift <= DRIFT)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::{edges, nearest};
    use geom_core::glam::dvec2;

    #[test]
    fn a_flat_arc_is_not_shaved_away_vertex_by_vertex() {
        let arc = (-300..=300).map(|i| dvec2(f64::from(i) * 1e6, f64::from(i * i)));
        let ring: Vec<DVec2> = arc.collect();
        let (cleaned, drift) = clean(&ring);
        assert!(cleaned.len() < ring.len() / 2 && drift <= DRIFT);
        for &point in &ring {
            assert!(edges(&cleaned).any(|edge| nearest(edge, point).distance(point) <= drift));
        }
    }

    #[test]
    fn a_bent_sliver_vanishes() {
        let side =
            |lift: f64| (0..9).map(move |i| dvec2(f64::from(i), f64::from(i * i)) * 1e6 + lift);
        let ring: Vec<DVec2> = side(0.0).chain(side(3.0).rev()).collect();
        assert!(clean(&ring).0.is_empty());
    }
}
