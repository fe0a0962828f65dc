//! One Coons patch between four cubics.
//!
//! The splines are G1 but not C1, and the ratio of the two handles differs from row to row, so
//! patches cannot share a derivative across their border. They share its direction instead: each
//! side takes one common vector field times its own positive speed. At a grid point the field turns
//! at a rate that gives all four patches one twist per unit of their speeds, as Coons's sum needs.

use geom_core::DVec3;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub position: DVec3,
    /// For each index, the derivative on leaving and on arriving: of the patch that has this
    /// corner at its own parameter 0 and 1.
    pub derivatives: [[DVec3; 2]; 2],
    /// The mixed derivative at unit speed along both indices.
    pub twist: DVec3,
}

/// The position and both derivatives, given the corner at each pair of 0 and 1.
pub fn evaluate<'a>(corner: impl Fn(usize, usize) -> &'a Corner, u: f64, v: f64) -> [DVec3; 3] {
    let rows = [0, 1].map(|side| Border::new([corner(0, side), corner(1, side)], 0, side, u));
    let columns = [0, 1].map(|side| Border::new([corner(side, 0), corner(side, 1)], 1, side, v));
    // Lofting between the columns meets the rows too, since they are cubics. What it misses of
    // the derivatives across the rows is added back, which completes Coons's sum.
    let loft = |order: usize| {
        hermite(u, columns.map(|c| c.position[order]), columns.map(|c| c.across[order]))
    };
    let ([point, along_u], [along_v, _]) = (loft(0), loft(1));
    let missed = |order: usize| {
        hermite(v, [DVec3::ZERO; 2], rows.map(|row| row.across[order] - row.lofted[order]))
    };
    let ([more, more_v], [more_u, _]) = (missed(0), missed(1));
    [point + more, along_u + more_u, along_v + more_v]
}

/// One side of a patch at one parameter. Each field holds a value and its rate along the side.
#[derive(Clone, Copy)]
struct Border {
    position: [DVec3; 2],
    /// The derivative across the side.
    across: [DVec3; 2],
    /// The cubic that agrees with `across` at both ends.
    lofted: [DVec3; 2],
}

impl Border {
    fn new(ends: [&Corner; 2], axis: usize, side: usize, t: f64) -> Self {
        let along = [0, 1].map(|end| ends[end].derivatives[axis][end]);
        let across = ends.map(|end| end.derivatives[1 - axis][side]);
        let speeds = across.map(DVec3::length);
        let turning = [0, 1].map(|end| ends[end].twist * along[end].length());
        let [field, field_rate] = hermite(t, across.map(DVec3::normalize_or_zero), turning);
        let [speed, speed_rate] = hermite(t, speeds, [0.0; 2]);
        let lofted = hermite(t, across, [turning[0] * speeds[0], turning[1] * speeds[1]]);
        Self {
            position: hermite(t, ends.map(|end| end.position), along),
            // At the ends the two agree, but only `lofted` is exact there.
            across: match t == 0.0 || t == 1.0 {
                true => lofted,
                false => [field * speed, field * speed_rate + field_rate * speed],
            },
            lofted,
        }
    }
}

/// The cubic with these values and rates at 0 and 1, and its rate. It is exact at both ends, and
/// everywhere for a constant.
fn hermite<T>(t: f64, values: [T; 2], rates: [T; 2]) -> [T; 2]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let (r, rise) = (1.0 - t, values[1] - values[0]);
    let blended = match t <= 0.5 {
        true => values[0] + rise * (t * t * (3.0 - 2.0 * t)),
        false => values[1] - rise * (r * r * (3.0 - 2.0 * r)),
    };
    [
        blended + (rates[0] * r - rates[1] * t) * (t * r),
        rise * (6.0 * t * r) + rates[0] * (r * (1.0 - 3.0 * t)) + rates[1] * (t * (1.0 - 3.0 * r)),
    ]
}
