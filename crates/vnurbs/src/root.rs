//! The zero of a function of one variable.

/// A share from 0 to 1 at which `function` stops being positive, given its positive value at 0 and
/// its other one at 1. It may jump, or be NaN where it is not positive.
///
/// This is the rule of false position in its Illinois form, with halving where that cannot work.
pub fn between(function: impl Fn(f64) -> f64, at_start: f64, at_end: f64) -> f64 {
    const RESOLUTION: f64 = 1e-13;
    let (mut ends, mut values, mut kept) = ([0.0, 1.0], [at_start, at_end], 2);
    let small = RESOLUTION * at_start.min(at_start - at_end);
    for round in 0..100 {
        let secant = values[0] / (values[0] - values[1]);
        let trusted = secant > 0.0 && secant < 1.0 && (round < 12 || round % 2 == 0);
        let share = ends[0] + if trusted { secant } else { 0.5 } * (ends[1] - ends[0]);
        let value = function(share);
        // A zero that the secant did not lead to may lie anywhere on a plateau.
        if trusted && value.abs() <= small {
            return share;
        }
        let side = usize::from(value.is_nan() || value <= 0.0);
        if kept == side {
            values[1 - side] *= 0.5;
        }
        (ends[side], values[side], kept) = (share, value, side);
        if ends[1] - ends[0] <= RESOLUTION {
            break;
        }
    }
    ends[0]
}
