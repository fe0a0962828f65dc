//! The tuned path: two or three parameters, degrees up to 3, values and first derivatives.
//!
//! The controls that act at a point lie in up to sixteen runs along the first axis. The runs are
//! summed four numbers at a time, whatever attributes those belong to, and the first axis is
//! contracted last. Products and sums are fused where the processor can, so last bits vary by it.

use crate::Volume;
use crate::spline::axis::Span;
use crate::spline::jet::{Order, Patch, divide_by_weight};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

/// The most numbers a control, the weight included.
const MAX_WIDTH: usize = 32;

/// Points of a batch whose basis functions are found before any is summed. Each loop is then short
/// enough for the processor to overlap several points.
const BATCH: usize = 32;

#[inline]
pub fn suits(volume: &Volume, order: Order) -> bool {
    matches!(volume.axes.len(), 2 | 3)
        && order <= Order::First
        && volume.width <= MAX_WIDTH
        && volume.axes.iter().all(|axis| axis.degree() <= 3)
}

#[inline]
pub fn fill(volume: &Volume, points: &[f64], order: Order, patch: &Patch, out: &mut [f64]) {
    // The widths that matter most, a scalar and a position, get loops of constant length.
    let run = match (volume.width, volume.is_rational(), order) {
        (1, false, Order::Value) => dispatched::<1, 4, false>,
        (1, false, _) => dispatched::<1, 4, true>,
        (3, false, Order::Value) => dispatched::<3, 12, false>,
        (3, false, _) => dispatched::<3, 12, true>,
        (..=10, _, Order::Value) => dispatched::<0, 40, false>,
        (..=10, _, _) => dispatched::<0, 40, true>,
        (_, _, Order::Value) => dispatched::<0, { 4 * MAX_WIDTH }, false>,
        _ => dispatched::<0, { 4 * MAX_WIDTH }, true>,
    };
    run(volume, points, patch, out);
}

/// `WIDTH` is 0 if it is not known, and `RUN` is room for four controls.
fn dispatched<const WIDTH: usize, const RUN: usize, const SLOPES: bool>(
    volume: &Volume,
    points: &[f64],
    patch: &Patch,
    out: &mut [f64],
) {
    // Only fused products gain here, so other levels would just be more code to compile.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = Level::new().as_avx2() {
        return simd.vectorize(
            #[inline(always)]
            || by_degrees::<_, WIDTH, RUN, SLOPES>(simd, volume, points, patch, out),
        );
    }
    dispatch!(const { Level::baseline() }, simd => {
        by_degrees::<_, WIDTH, RUN, SLOPES>(simd, volume, points, patch, out);
    });
}

/// The common degrees get loops of constant length.
#[inline(always)]
fn by_degrees<S: Simd, const WIDTH: usize, const RUN: usize, const SLOPES: bool>(
    simd: S,
    volume: &Volume,
    points: &[f64],
    patch: &Patch,
    out: &mut [f64],
) {
    let order = |a: usize| volume.axes.get(a).map_or(1, |axis| axis.degree() + 1);
    let (n, abreast) = (volume.axes.len(), if WIDTH == 0 { 2 } else { WIDTH });
    let work = (simd, volume, points, patch);
    match (n, [order(0), order(1), order(2)]) {
        (3, [4, 4, 4]) if points.len() > 3 => {
            run::<_, WIDTH, RUN, SLOPES, BATCH>(work, 3, [4; 3], abreast, out)
        }
        (3, [4, 4, 4]) => run::<_, WIDTH, RUN, SLOPES, 1>(work, 3, [4; 3], abreast, out),
        (2, [4, 4, 1]) => run::<_, WIDTH, RUN, SLOPES, 1>(work, 2, [4, 4, 1], abreast, out),
        (3, [2, 2, 2]) if WIDTH > 0 => {
            run::<_, WIDTH, RUN, SLOPES, 1>(work, 3, [2; 3], WIDTH.div_ceil(2), out)
        }
        (_, orders) => run::<_, WIDTH, RUN, SLOPES, 1>(work, n, orders, 1, out),
    }
}

/// The basis functions and their slopes.
#[inline(always)]
fn basis<S: Simd>(simd: S, span: &Span, t: f64) -> [[f64; 4]; 2] {
    let s = (t - span.start) * span.inverse_width;
    let cubic = f64x4::from_slice(simd, &span.powers[3]);
    let quadratic = cubic.mul_add(s, f64x4::from_slice(simd, &span.powers[2]));
    let linear = quadratic.mul_add(s, f64x4::from_slice(simd, &span.powers[1]));
    let values = linear.mul_add(s, f64x4::from_slice(simd, &span.powers[0]));
    let slopes = cubic.mul_add(s, quadratic).mul_add(s, linear) * span.inverse_width;
    [values.into(), slopes.into()]
}

/// `abreast` vectors of a run, at most three, are summed in one pass.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "counted loops are the ones that get unrolled")]
fn run<S: Simd, const WIDTH: usize, const RUN: usize, const SLOPES: bool, const BLOCK: usize>(
    (simd, volume, points, patch): (S, &Volume, &[f64], &Patch),
    n: usize,
    orders: [usize; 3],
    abreast: usize,
    out: &mut [f64],
) {
    let (width, k) =
        if WIDTH == 0 { (volume.width, volume.attributes().len()) } else { (WIDTH, WIDTH) };
    let size = k * if SLOPES { 1 + n } else { 1 };
    let (steps, zero) = (volume.steps, f64x4::splat(simd, 0.0));
    // With the net shifted to each run and all cut to one length, one bounds check serves them all.
    let length = volume.net.len() - (orders[1] - 1) * steps[1] - (orders[2] - 1) * steps[2];
    let mut shifted = [[&volume.net[..length]; 4]; 4];
    for l in 0..orders[2].min(4) {
        for j in 0..orders[1].min(4) {
            shifted[l][j] = &volume.net[j * steps[1] + l * steps[2]..][..length];
        }
    }
    let (mut runs, mut sums) = ([[0.0; RUN]; 3], [0.0; RUN]);
    let mut bases = [[[[1.0; 4]; 2]; 3]; BLOCK];
    let count = points.len() / n;
    for done in (0..count.div_ceil(BLOCK)).map(|block| block * BLOCK) {
        let (mut firsts, taken) = ([0; BLOCK], (count - done).clamp(1, BLOCK));
        let (points, out) =
            (&points[done * n..][..taken * n], &mut out[done * size..][..taken * size]);
        for (a, axis) in volume.axes[..n].iter().enumerate() {
            let mut spans = [&axis.spans[patch.map_or(0, |cell| cell[a])]; BLOCK];
            for slot in 0..if patch.is_none() { taken } else { 0 } {
                spans[slot] = &axis.spans[axis.find(points[slot * n + a])];
            }
            for slot in 0..taken {
                let [values, slopes] = basis(simd, spans[slot], points[slot * n + a]);
                firsts[slot] += spans[slot].first * steps[a];
                bases[slot][a][0] = values;
                if SLOPES {
                    bases[slot][a][1] = slopes;
                }
            }
        }
        for slot in 0..taken {
            let ([[u, du], [v, dv], [w, dw]], out) =
                (&bases[slot], &mut out[slot * size..][..size]);
            for pass in 0..(orders[0] * width).div_ceil(4 * abreast) {
                let (first, mut totals) = (4 * abreast * pass, [[zero; 3]; 3]);
                for l in 0..orders[2].min(4) {
                    let (mut values, mut slopes) = ([zero; 3], [zero; 3]);
                    for j in 0..orders[1].min(4) {
                        let run = &shifted[l][j][firsts[slot] + first..][..4 * abreast];
                        for at in 0..abreast {
                            let controls = f64x4::from_slice(simd, &run[4 * at..4 * at + 4]);
                            values[at] = controls.mul_add(v[j], values[at]);
                            slopes[at] = controls.mul_add(dv[j], slopes[at]);
                        }
                    }
                    for at in 0..abreast {
                        totals[0][at] = values[at].mul_add(w[l], totals[0][at]);
                        totals[1][at] = slopes[at].mul_add(w[l], totals[1][at]);
                        totals[2][at] = values[at].mul_add(dw[l], totals[2][at]);
                    }
                }
                for row in 0..if SLOPES { 3 } else { 1 } {
                    for at in 0..abreast {
                        totals[row][at].store_slice(&mut runs[row][first + 4 * at..][..4]);
                    }
                }
            }
            let target = if width > k { &mut sums[..] } else { &mut *out };
            // Past the degree the weights are 0, and the runs hold finite numbers.
            contract(simd, &runs[0], u, &mut target[..width]);
            if SLOPES {
                contract(simd, &runs[0], du, &mut target[width..2 * width]);
                contract(simd, &runs[1], u, &mut target[2 * width..3 * width]);
                if n == 3 {
                    contract(simd, &runs[2], u, &mut target[3 * width..4 * width]);
                }
            }
            if width > k {
                divide_by_weight(&sums, width, n, out);
            }
        }
    }
}

/// Sums four controls that follow each other in `run`.
#[inline(always)]
fn contract<S: Simd>(simd: S, run: &[f64], &[a, b, c, d]: &[f64; 4], out: &mut [f64]) {
    let (width, run) = (out.len(), &run[..4 * out.len()]);
    if width < 4 {
        for at in 0..width {
            out[at] = (a * run[at] + c * run[2 * width + at])
                + (b * run[width + at] + d * run[3 * width + at]);
        }
        return;
    }
    // The last vector may overlap the one before it.
    for at in (0..width).step_by(4).map(|at| at.min(width - 4)) {
        let mut sum = f64x4::splat(simd, 0.0);
        for (control, weight) in [a, b, c, d].into_iter().enumerate() {
            sum = f64x4::from_slice(simd, &run[control * width + at..][..4]).mul_add(weight, sum);
        }
        sum.store_slice(&mut out[at..at + 4]);
    }
}
