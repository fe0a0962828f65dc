//! A NURBS surface as Bezier patches, with bounds on its second derivatives.

use geom_core::bezier::{extract_span, project, weighted};
use geom_core::glam::DVec4;
use geom_core::{DVec2, DVec3, NurbsSurface};

/// Patches up to this order are evaluated without allocating.
const SMALL: usize = 8;

pub struct Patches {
    /// The distinct knots along u and along v.
    pub breaks: [Vec<f64>; 2],
    orders: [usize; 2],
    /// The homogeneous controls of each patch in turn, u fastest, relative to `origin`.
    controls: Vec<DVec4>,
    origin: DVec3,
    /// For each patch, bounds on the lengths of the derivatives uu, uv and vv.
    bends: Vec<DVec3>,
    /// For each break, a bound on the jump of the first derivative across it. The first is for the
    /// seam of a closed surface.
    pub creases: [Vec<f64>; 2],
}

/// The Bernstein polynomials of `values.len() - 1` degrees at `t`, and their derivatives.
#[inline]
fn bernstein(t: f64, values: &mut [DVec2]) {
    let degree = values.len() - 1;
    values[0] = DVec2::X;
    for level in 1..=degree {
        let mut before = 0.0;
        for value in &mut values[..level] {
            let own = value.x;
            *value = DVec2::new(before * t + own * (1.0 - t), degree as f64 * (before - own));
            before = own;
        }
        values[level] = DVec2::new(before * t, degree as f64 * before);
    }
}

impl Patches {
    /// The surface must be valid.
    pub fn new(surface: &NurbsSurface) -> Self {
        let (shape, degrees @ [p, q], origin) =
            (surface.shape(), surface.degrees, surface.points[0]);
        let spans = [0, 1].map(|axis| {
            let is_open = |&span: &usize| surface.knots[axis][span] < surface.knots[axis][span + 1];
            (degrees[axis]..shape[axis]).filter(is_open).collect::<Vec<_>>()
        });
        let around = |axis: usize, span: usize| {
            &surface.knots[axis][span + 1 - degrees[axis]..=span + degrees[axis]]
        };
        let control = |index: usize| {
            weighted(
                surface.points[index] - origin,
                surface.weights.as_ref().map_or(1.0, |w| w[index]),
            )
        };
        let (mut controls, mut column) = (Vec::new(), Vec::new());
        for (&v, &u) in spans[1].iter().flat_map(|v| spans[0].iter().map(move |u| (v, u))) {
            let first = controls.len();
            controls.extend(
                (v - q..=v).flat_map(|row| (u - p..=u).map(move |at| control(row * shape[0] + at))),
            );
            let patch = &mut controls[first..];
            patch.chunks_mut(p + 1).for_each(|row| extract_span(row, around(0, u)));
            for at in 0..=p {
                column.clear();
                column.extend(patch.iter().skip(at).step_by(p + 1));
                extract_span(&mut column, around(1, v));
                patch
                    .iter_mut()
                    .skip(at)
                    .step_by(p + 1)
                    .zip(&column)
                    .for_each(|(old, new)| *old = *new);
            }
        }
        let breaks = [0, 1].map(|axis| {
            spans[axis]
                .iter()
                .chain([&shape[axis]])
                .map(|&span| surface.knots[axis][span])
                .collect()
        });
        let (bends, creases) = Default::default();
        let mut patches = Self { breaks, orders: [p + 1, q + 1], controls, origin, bends, creases };
        let [columns, rows] = patches.counts();
        patches.bends =
            (0..columns * rows).map(|at| patches.bend([at % columns, at / columns])).collect();
        patches.creases = [0, 1]
            .map(|axis| (0..patches.counts()[axis]).map(|at| patches.crease(axis, at)).collect());
        patches
    }

    /// The patches along u and along v.
    pub fn counts(&self) -> [usize; 2] {
        self.breaks.each_ref().map(|breaks| breaks.len() - 1)
    }

    pub fn domain(&self) -> [DVec2; 2] {
        [[0, 0], self.counts()].map(|[u, v]| DVec2::new(self.breaks[0][u], self.breaks[1][v]))
    }

    fn patch(&self, [u, v]: [usize; 2]) -> &[DVec4] {
        let size = self.orders[0] * self.orders[1];
        &self.controls[(v * self.counts()[0] + u) * size..][..size]
    }

    fn width(&self, axis: usize, index: usize) -> f64 {
        self.breaks[axis][index + 1] - self.breaks[axis][index]
    }

    /// The patch that holds a parameter, or the nearest.
    #[inline]
    pub fn index(&self, axis: usize, t: f64) -> usize {
        let breaks = &self.breaks[axis];
        breaks[1..breaks.len() - 1].partition_point(|&knot| knot <= t)
    }

    /// Row `depth` of controls, counted from the patch's low or `high` side across `axis`.
    fn row(
        &self,
        axis: usize,
        [across, along]: [usize; 2],
        high: bool,
        depth: usize,
    ) -> Vec<DVec4> {
        let (patch, steps) = (
            self.patch(if axis == 0 { [across, along] } else { [along, across] }),
            [1, self.orders[0]],
        );
        let first = steps[axis] * if high { self.orders[axis] - 1 - depth } else { depth };
        (0..self.orders[1 - axis]).map(|at| patch[first + at * steps[1 - axis]]).collect()
    }

    /// The control points of the side where parameter `axis` is least, or greatest if `high`.
    pub fn side(&self, axis: usize, high: bool) -> Vec<DVec3> {
        let across = if high { self.counts()[axis] - 1 } else { 0 };
        let rows =
            (0..self.counts()[1 - axis]).flat_map(|along| self.row(axis, [across, along], high, 0));
        rows.map(|control| project(control) + self.origin).collect()
    }

    /// The point and its derivatives along u and v. Beyond the domain the outer patches continue.
    #[inline]
    pub fn jet(&self, at: DVec2) -> [DVec3; 3] {
        let index = [0, 1].map(|axis| self.index(axis, at[axis]));
        let (mut small, mut large) = ([DVec2::ZERO; 2 * SMALL], Vec::new());
        let count = self.orders[0] + self.orders[1];
        let shares = small.get_mut(..count).unwrap_or_else(|| {
            large.resize(count, DVec2::ZERO);
            &mut large
        });
        let (along, across) = shares.split_at_mut(self.orders[0]);
        let rates = [0, 1].map(|axis| self.width(axis, index[axis]).recip());
        bernstein((at.x - self.breaks[0][index[0]]) * rates[0], along);
        bernstein((at.y - self.breaks[1][index[1]]) * rates[1], across);
        let [mut value, mut by_u, mut by_v] = [DVec4::ZERO; 3];
        for (row, share) in self.patch(index).chunks_exact(self.orders[0]).zip(&*across) {
            let terms = row.iter().zip(&*along);
            let (sum, slope) = terms.fold((DVec4::ZERO, DVec4::ZERO), |(sum, slope), (c, s)| {
                (sum + c * s.x, slope + c * s.y)
            });
            (value, by_u, by_v) =
                (value + sum * share.x, by_u + slope * share.x, by_v + sum * share.y);
        }
        let (point, lightness) = (project(value), value.w.recip());
        let slope = |rate: DVec4| (rate.truncate() - point * rate.w) * lightness;
        [point + self.origin, slope(by_u) * rates[0], slope(by_v) * rates[1]]
    }

    /// The quotient rule, with each factor bounded by its Bernstein coefficients.
    fn bend(&self, index: [usize; 2]) -> DVec3 {
        let patch = self.patch(index);
        let centre =
            patch.iter().map(|&control| project(control)).sum::<DVec3>() / patch.len() as f64;
        let reach =
            patch.iter().map(|&control| project(control).distance(centre)).fold(0.0, f64::max);
        let lightest = patch.iter().map(|control| control.w).fold(f64::MAX, f64::min);
        // The greatest length of a derivative of the weighted point, and of the weight.
        let derivative = |axes: &[usize]| {
            let mut net: Vec<_> =
                patch.iter().map(|control| control - (centre * control.w).extend(0.0)).collect();
            let mut orders = self.orders;
            for &axis in axes {
                let (step, columns) = ([1, orders[0]][axis], orders[0]);
                orders[axis] = orders[axis].saturating_sub(1);
                let factor = orders[axis] as f64 / self.width(axis, index[axis]);
                let places =
                    (0..orders[1]).flat_map(|row| (0..orders[0]).map(move |at| row * columns + at));
                net = places.map(|at| (net[at + step] - net[at]) * factor).collect();
            }
            net.iter().fold(DVec2::ZERO, |most, rate| {
                most.max(DVec2::new(rate.truncate().length(), rate.w.abs()))
            })
        };
        let firsts = [0, 1].map(|axis| derivative(&[axis]));
        let speeds = firsts.map(|first| (first.x + first.y * reach) / lightest);
        DVec3::from([[0, 0], [0, 1], [1, 1]].map(|[a, b]| {
            let second = derivative(&[a, b]);
            (second.x + second.y * reach + firsts[a].y * speeds[b] + firsts[b].y * speeds[a])
                / lightest
        }))
    }

    /// The jump is (ΔP′ w − Δw′ P) / w², whose numerator is a product of Bernstein polynomials.
    fn crease(&self, axis: usize, index: usize) -> f64 {
        let (before, degree) =
            (index.checked_sub(1).unwrap_or(self.counts()[axis] - 1), self.orders[1 - axis] - 1);
        let binomials = |n: usize| {
            (0..=n).scan(1.0, move |value, k| {
                Some(std::mem::replace(value, *value * (n - k) as f64 / (k + 1) as f64))
            })
        };
        let (single, double): (Vec<f64>, Vec<f64>) =
            (binomials(degree).collect(), binomials(2 * degree).collect());
        let jump = |along: usize| {
            let [end, inner] = [0, 1].map(|depth| self.row(axis, [before, along], true, depth));
            let [start, next] = [0, 1].map(|depth| self.row(axis, [index, along], false, depth));
            let [arriving, leaving] =
                [before, index].map(|at| (self.orders[axis] - 1) as f64 / self.width(axis, at));
            let mut sums = vec![DVec3::ZERO; 2 * degree + 1];
            for i in 0..=degree {
                let change = (next[i] - start[i]) * (leaving * end[0].w / start[0].w)
                    - (end[i] - inner[i]) * arriving;
                for (j, control) in end.iter().enumerate() {
                    sums[i + j] += (change.truncate() * control.w - control.truncate() * change.w)
                        * (single[i] * single[j] / double[i + j]);
                }
            }
            let lightest = end.iter().map(|control| control.w).fold(f64::MAX, f64::min);
            sums.iter().map(|sum| sum.length()).fold(0.0, f64::max) / (lightest * lightest)
        };
        (0..self.counts()[1 - axis]).map(jump).fold(0.0, f64::max)
    }

    /// Bounds on the second derivatives over these runs of patches, which may wrap round.
    pub fn bends_over(&self, [columns, rows]: [std::ops::RangeInclusive<usize>; 2]) -> DVec3 {
        let [width, height] = self.counts();
        let all = rows.flat_map(|row| {
            columns.clone().map(move |column| row % height * width + column % width)
        });
        all.fold(DVec3::ZERO, |most, at| most.max(self.bends[at]))
    }
}
