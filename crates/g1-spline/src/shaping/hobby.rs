//! Hobby's rule, from "Smooth, Easy to Compute Interpolating Splines" (1986), with tension and curl 1.
//!
//! The free directions make a linear estimate of the curvature continuous. Its angles are taken as
//! rotation vectors here, which carries the rule into space.

use super::Span;
use geom_core::DVec3;

/// Each sweep at least halves the error, so this many leave only rounding.
const SWEEPS: usize = 60;

/// The longest handle, in chords. The rule has a pole where both directions oppose the chord.
const LONGEST: f64 = 2.9;

/// The axis times the angle that turns one direction into another.
fn rotation(from: DVec3, to: DVec3) -> DVec3 {
    let axis = from.cross(to);
    let usual = if from.z == 0.0 { DVec3::Z } else { from.normalize().any_orthonormal_vector() };
    axis.normalize_or(usual) * axis.length().atan2(from.dot(to))
}

fn turned(direction: DVec3, rotation: DVec3) -> DVec3 {
    let (direction, angle) = (direction.normalize(), rotation.length());
    let aside = rotation.cross(direction).normalize_or_zero();
    (direction * angle.cos() + aside * angle.sin()).normalize()
}

pub fn shape(spans: &mut [Span]) {
    let count = spans.len();
    let (before, after) = (|at: usize| (at + count - 1) % count, |at: usize| (at + 1) % count);
    // From the chord to the leaving direction, and from the arriving direction to the chord.
    let given = |span: &Span| {
        let [leaving, arriving] =
            span.sides.map(|side| if side.turns { span.chord } else { side.direction });
        [rotation(span.chord, leaving), rotation(arriving, span.chord)]
    };
    let mut angles: Vec<[DVec3; 2]> = spans.iter().map(given).collect();
    let turns: Vec<_> =
        (0..count).map(|at| rotation(spans[before(at)].chord, spans[at].chord)).collect();
    for at in (0..SWEEPS).flat_map(|_| 0..count) {
        let (span, back) = (&spans[at], before(at));
        if span.sides[0].turns && span.continues {
            let [first, second] = [back, at].map(|i| spans[i].chord.length());
            let pull = angles[at][1] * first - (angles[back][0] + turns[at] * 2.0) * second;
            angles[at][0] = pull / (2.0 * (first + second));
            angles[back][1] = -turns[at] - angles[at][0];
        } else if span.sides[0].turns {
            angles[at][0] = angles[at][1];
        }
        if span.sides[1].turns && !spans[after(at)].continues {
            angles[at][1] = angles[at][0];
        }
    }
    for (span, [leaving, arriving]) in spans.iter_mut().zip(angles) {
        for (side, angle) in
            span.sides.iter_mut().zip([leaving, -arriving]).filter(|(side, _)| side.turns)
        {
            side.direction = turned(span.chord, angle);
        }
    }
    for at in 0..count {
        if spans[after(at)].continues && spans[at].sides[1].turns {
            spans[at].sides[1].direction = spans[after(at)].sides[0].direction;
        }
        set_lengths(&mut spans[at]);
    }
}

fn set_lengths(span: &mut Span) {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let along = span.chord.normalize();
    let cosines = span.sides.map(|side| side.direction.dot(along));
    let sines = [along.cross(span.sides[0].direction), span.sides[1].direction.cross(along)];
    for (own, side) in span.sides.iter_mut().enumerate().filter(|(_, side)| side.stretches) {
        let other = 1 - own;
        let product = (sines[own] - sines[other] / 16.0).dot(sines[other] - sines[own] / 16.0);
        let above = 2.0 + std::f64::consts::SQRT_2 * product * (cosines[own] - cosines[other]);
        let below = 3.0 * (1.0 + GOLDEN * cosines[own] + (1.0 - GOLDEN) * cosines[other]);
        side.length = above / below.max(above / LONGEST);
    }
}
