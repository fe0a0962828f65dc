//! The tuned path: two or three parameters, degrees up to 3, values and first derivatives.
//!
//! The controls that act at a point lie in up to sixteen runs along the first axis. The runs are
//! summed four numbers at a time, whatever attributes those belong to, and the first axis is
//! contracted last. Products and sums are fused where the processor can, so last bits vary by it.

use crate::Volume;
use crate::axis::Span;
use crate::evaluate::{Order, Patch, divide_by_weight};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

/// The most numbers a control, the weight included.
const MAX_WIDTH: usize = 32;

/// Points whose spans are looked up together. Apart from the sums, the look-ups overlap in time.
const BLOCK: usize = 16;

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
        (..=9, _, Order::Value) => dispatched::<0, 36, false>,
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
    let orders = [0, 1, 2].map(|a| volume.axes.get(a).map_or(1, |axis| axis.degree() + 1));
    let n = volume.axes.len();
    dispatch!(Level::new(), simd => match orders {
        [4, 4, 4] => run::<_, WIDTH, RUN, SLOPES>(simd, volume, 3, ([4; 3], WIDTH.max(1)), points, patch, out),
        [2, 2, 2] if WIDTH == 3 => run::<_, 3, RUN, SLOPES>(simd, volume, 3, ([2; 3], 1), points, patch, out),
        _ => run::<_, WIDTH, RUN, SLOPES>(simd, volume, n, (orders, 1), points, patch, out),
    });
}

/// The first control, the basis functions and their slopes.
#[inline(always)]
fn basis<S: Simd>(simd: S, span: &Span, t: f64) -> (usize, [[f64; 4]; 2]) {
    let s = (t - span.start) * span.inverse_width;
    let cubic = f64x4::from_slice(simd, &span.powers[3]);
    let quadratic = cubic.mul_add(s, f64x4::from_slice(simd, &span.powers[2]));
    let linear = quadratic.mul_add(s, f64x4::from_slice(simd, &span.powers[1]));
    let values = linear.mul_add(s, f64x4::from_slice(simd, &span.powers[0]));
    let slopes = cubic.mul_add(s, quadratic).mul_add(s, linear) * span.inverse_width;
    (span.first, [values.into(), slopes.into()])
}

/// `abreast` vectors of a run, at most three, are summed in one pass.
#[inline(always)]
fn run<S: Simd, const WIDTH: usize, const RUN: usize, const SLOPES: bool>(
    simd: S,
    volume: &Volume,
    n: usize,
    (orders, abreast): ([usize; 3], usize),
    points: &[f64],
    patch: &Patch,
    out: &mut [f64],
) {
    let (width, k) =
        if WIDTH == 0 { (volume.width, volume.attributes().len()) } else { (WIDTH, WIDTH) };
    let rows = if SLOPES { 1 + n } else { 1 };
    let (axes, steps, zero) = (&volume.axes[..n], volume.steps, f64x4::splat(simd, 0.0));
    let (mut runs, mut sums) = ([[0.0; RUN]; 3], [0.0; RUN]);
    let (mut spans, count) = ([[&axes[0].spans[0]; BLOCK]; 3], points.len() / n);
    let reach = (orders[1] - 1) * steps[1] + (orders[2] - 1) * steps[2] + 4 * abreast;
    for index in 0..count {
        let slot = index % BLOCK;
        for a in 0..if slot == 0 { n } else { 0 } {
            let axis = &axes[a];
            for ahead in 0..BLOCK.min(count - index) {
                let t = points[(index + ahead) * n + a];
                spans[a][ahead] = &axis.spans[match patch {
                    Some(cell) => cell[a],
                    None => axis.find(t),
                }];
            }
        }
        let (point, out) = (&points[index * n..][..n], &mut out[index * rows * k..][..rows * k]);
        let (i, [u, du]) = basis(simd, spans[0][slot], point[0]);
        let (j, [v, dv]) = basis(simd, spans[1][slot], point[1]);
        let (l, [w, dw]) = match n {
            3 => basis(simd, spans[2][slot], point[2]),
            _ => (0, [[1.0; 4]; 2]),
        };
        let base = i * width + j * steps[1] + l * steps[2];
        for pass in 0..(orders[0] * width).div_ceil(4 * abreast) {
            let (first, mut totals) = (4 * abreast * pass, [[zero; 3]; 3]);
            let net = &volume.net[base + first..][..reach];
            for l in 0..orders[2].min(4) {
                let (mut values, mut slopes) = ([zero; 3], [zero; 3]);
                for j in 0..orders[1].min(4) {
                    let run = &net[j * steps[1] + l * steps[2]..][..4 * abreast];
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
        contract(&runs[0], u, &mut target[..width]);
        if SLOPES {
            contract(&runs[0], du, &mut target[width..2 * width]);
            contract(&runs[1], u, &mut target[2 * width..3 * width]);
            if n == 3 {
                contract(&runs[2], u, &mut target[3 * width..4 * width]);
            }
        }
        if width > k {
            divide_by_weight(&sums, width, n, out);
        }
    }
}

/// Sums four controls that follow each other in `run`.
#[inline(always)]
fn contract(run: &[f64], [a, b, c, d]: [f64; 4], out: &mut [f64]) {
    let (width, run) = (out.len(), &run[..4 * out.len()]);
    for at in 0..width {
        out[at] = (a * run[at] + c * run[2 * width + at])
            + (b * run[width + at] + d * run[3 * width + at]);
    }
}
