//! De Casteljau's algorithm on homogeneous control points, whose fourth coordinate is the weight.

use glam::{DVec3, DVec4};

/// The homogeneous form of a point with a weight.
#[inline]
pub fn weighted(point: DVec3, weight: f64) -> DVec4 {
    (point * weight).extend(weight)
}

/// The point that a homogeneous one stands for.
#[inline]
pub fn project(control: DVec4) -> DVec3 {
    control.truncate() * control.w.recip()
}

/// Exact at both ends, and free of cancellation in the weight.
#[inline]
fn blend(from: DVec4, to: DVec4, share: f64) -> DVec4 {
    from * (1.0 - share) + to * share
}

/// Cuts the curve down to the part from `start` to `end`.
#[inline]
pub fn restrict(controls: &mut [DVec4], start: f64, end: f64) {
    let count = controls.len();
    if end < 1.0 {
        for level in 1..count {
            for i in (level..count).rev() {
                controls[i] = blend(controls[i - 1], controls[i], end);
            }
        }
    }
    if start > 0.0 {
        reduce(controls, start / end, 1);
    }
}

/// Runs the algorithm at `t` until `remaining` points are left at the front.
#[inline]
fn reduce(controls: &mut [DVec4], t: f64, remaining: usize) {
    for count in (remaining..controls.len()).rev() {
        for i in 0..count {
            controls[i] = blend(controls[i], controls[i + 1], t);
        }
    }
}

/// Leaves the second half in `controls`, and puts the first in `first`.
#[inline]
pub fn halve(controls: &mut [DVec4], first: &mut [DVec4]) {
    for (count, kept) in (0..controls.len()).rev().zip(first) {
        *kept = controls[0];
        for i in 0..count {
            controls[i] = (controls[i] + controls[i + 1]) * 0.5;
        }
    }
}

/// The point at `t` and its first two derivatives. The controls are used up.
#[inline]
pub fn jet(controls: &mut [DVec4], t: f64) -> [DVec3; 3] {
    let degree = controls.len() as f64 - 1.0;
    reduce(controls, t, 3);
    let (from, to, second) = match *controls {
        [a, b, c, ..] => (blend(a, b, t), blend(b, c, t), (a - b) + (c - b)),
        [a, b] => (a, b, DVec4::ZERO),
        [a] => (a, a, DVec4::ZERO),
        [] => return [DVec3::NAN; 3],
    };
    let (value, first) = (blend(from, to, t), (to - from) * degree);
    let second = second * (degree * (degree - 1.0));
    let point = project(value);
    let velocity = (first.truncate() - point * first.w) / value.w;
    [point, velocity, (second.truncate() - velocity * (2.0 * first.w) - point * second.w) / value.w]
}

/// Turns the controls of one B-spline span into those of its Bezier piece, by inserting both of
/// the span's knots. `knots` are the `2 * degree` around the span; with fewer the controls become NaN.
pub fn extract_span(controls: &mut [DVec4], knots: &[f64]) {
    let degree = controls.len().saturating_sub(1);
    if degree == 0 || knots.len() < 2 * degree {
        return controls[..degree + usize::from(degree > 0)].fill(DVec4::NAN);
    }
    let (start, end) = (knots[degree - 1], knots[degree]);
    for level in 1..degree {
        for i in 0..degree - level {
            let (low, high) = (knots[i + level - 1], knots[i + degree]);
            controls[i] = between(controls[i], controls[i + 1], [low, start, high]);
        }
    }
    for level in 1..degree {
        for i in (level + 1..=degree).rev() {
            let high = knots[degree + i - level];
            controls[i] = between(controls[i - 1], controls[i], [start, end, high]);
        }
    }
}

fn between(from: DVec4, to: DVec4, [low, at, high]: [f64; 3]) -> DVec4 {
    from * ((high - at) / (high - low)) + to * ((at - low) / (high - low))
}
