//! Samples at every crossing of some lines, which are fitted one axis at a time.

use super::bending::products;
use super::interpolate::not_a_knot;
use super::{FitOptions, Samples};
use crate::sparse::dot;
use crate::spline::band::{Band, Factors};
use crate::spline::jet::add_scaled;
use crate::{Axis, Error, Volume, index};
use geom_core::random::scramble;

/// Along fewer nodes than this, noise cannot be told from detail.
const LEAST_SMOOTHED: usize = 8;

/// Lines on which the smoothing along an axis is chosen, and probes for the smoother's trace.
const LINES: usize = 32;

/// The penalty's trace as a share of the data's that does no more than fill gaps.
const FAINT: f64 = 1e-7;

pub struct Table {
    lines: Vec<Vec<f64>>,
    values: Vec<f64>,
}

impl Table {
    /// `None` unless each crossing has exactly one sample, and all count alike.
    pub fn of(samples: &Samples, used: &[usize]) -> Option<Self> {
        let (n, k) = (samples.parameters.len(), samples.attributes.len());
        let row = |sample: usize| &samples.rows[sample * (n + k)..][..n + k];
        let is_even =
            samples.weights.as_ref().is_none_or(|w| used.iter().all(|&s| w[s] == w[used[0]]));
        let (mut lines, mut places, mut stride) = (Vec::new(), vec![0; used.len()], 1);
        for a in (0..n).filter(|_| n > 1 && is_even) {
            let mut line: Vec<f64> = used.iter().map(|&sample| row(sample)[a] + 0.0).collect();
            line.sort_unstable_by(f64::total_cmp);
            line.dedup();
            if line.len() < 2 || stride * line.len() > used.len() {
                return None;
            }
            for (place, &sample) in places.iter_mut().zip(used) {
                *place += stride * line.partition_point(|&t| t < row(sample)[a]);
            }
            stride *= line.len();
            lines.push(line);
        }
        let mut values = vec![f64::NAN; used.len() * k];
        for (place, &sample) in places.into_iter().zip(used) {
            values[place * k..][..k].copy_from_slice(&row(sample)[n..]);
        }
        (lines.len() == n && values.iter().all(|v| !v.is_nan())).then_some(Self { lines, values })
    }

    /// The model and the greatest smoothing along any axis, over `given` axes or else the table's
    /// own lines. `None` if plain least squares is asked for, and leaves a control undecided.
    pub fn fit(
        self,
        given: Option<&[Axis]>,
        attributes: &[String],
        options: &FitOptions,
    ) -> Result<Option<(Volume, f64)>, Error> {
        let shape: Vec<usize> = self.lines.iter().map(Vec::len).collect();
        let (mut axes, mut net, mut most, k) =
            (Vec::new(), self.values.clone(), 0.0f64, attributes.len());
        for (a, nodes) in self.lines.iter().enumerate() {
            options.progress.check()?;
            let axis = match given {
                Some(axes) => axes[a].clone(),
                None => not_a_knot(options.degree.min(nodes.len() - 1), nodes)?,
            };
            let smoother = Smoother::new(&axis, nodes);
            let mut smoothing = 0.0;
            if options.smoothing.is_none() && nodes.len() >= LEAST_SMOOTHED {
                smoothing = smoother.choose(&self.some_lines(&shape, a, k));
            }
            let inner = k * axes.iter().map(Axis::controls).product::<usize>();
            if given.is_none() && smoothing == 0.0 {
                let Some(factors) = Factors::new(&smoother.sampling) else { return Ok(None) };
                factors.solve(&mut net, inner);
            } else {
                if smoothing == 0.0 && !smoother.is_decided() {
                    if options.smoothing.is_some() {
                        return Ok(None);
                    }
                    smoothing = FAINT;
                }
                let Some(factors) = smoother.factors(smoothing) else { return Ok(None) };
                net = smoother.sampling.apply_transposed(&net, inner);
                factors.solve(&mut net, inner);
            }
            most = most.max(smoothing);
            axes.push(axis);
        }
        Ok(Some((Volume::new(axes, attributes.to_vec(), net, None)?, most)))
    }

    /// `LINES` lines along an axis, side by side, each attribute's scaled to its range.
    fn some_lines(&self, shape: &[usize], axis: usize, k: usize) -> Vec<f64> {
        let (stride, count) = (index::strides(shape)[axis], shape[axis]);
        let mut lines = vec![0.0; count * LINES];
        let ranges: Vec<_> = (0..k.min(LINES))
            .map(|at| super::range(self.values[at..].iter().step_by(k).copied()))
            .collect();
        for line in 0..LINES {
            let node = (scramble(line) % (self.values.len() / k) as u64) as usize;
            let (first, [low, high]) = (node - node / stride % count * stride, ranges[line % k]);
            for at in (0..count).filter(|_| high > low) {
                lines[at * LINES + line] =
                    (self.values[(first + at * stride) * k + line % k] - low) / (high - low);
            }
        }
        lines
    }
}

/// Penalised least squares along one axis.
struct Smoother {
    sampling: Band,
    degree: usize,
    /// Rows of the normal equations and of the penalty, from `degree` left of the diagonal.
    data: Vec<f64>,
    penalty: Vec<f64>,
}

impl Smoother {
    fn new(axis: &Axis, nodes: &[f64]) -> Self {
        let (sampling, degree) = (Band::sampling(axis, nodes, 0), axis.degree());
        let (run, mut data) = (2 * degree + 1, vec![0.0; axis.controls() * (2 * degree + 1)]);
        for (first, basis) in (0..nodes.len()).map(|node| sampling.row(node)) {
            for (i, &value) in basis.iter().enumerate() {
                add_scaled(&mut data[(first + i) * run + degree - i..], value, basis);
            }
        }
        let mut penalty: Vec<f64> = products(axis).iter().map(|p| p[degree.min(2)]).collect();
        let trace = |rows: &[f64]| rows[degree..].iter().step_by(run).sum::<f64>();
        let scale = trace(&data) / trace(&penalty);
        penalty.iter_mut().for_each(|entry| *entry *= scale);
        Self { sampling, degree, data, penalty }
    }

    fn factors(&self, smoothing: f64) -> Option<Factors> {
        let (degree, count) = (self.degree, self.data.len() / (2 * self.degree + 1));
        let run = count.min(2 * degree + 1);
        Factors::new(&Band::new([count, count, run], |row, entries| {
            let first = row.saturating_sub(degree).min(count - run);
            for column in row.saturating_sub(degree)..count.min(row + degree + 1) {
                let at = row * 2 * degree + degree + column;
                entries[column - first] = self.data[at] + smoothing * self.penalty[at];
            }
            first
        }))
    }

    /// Whether the nodes alone fix every control, with digits to spare.
    fn is_decided(&self) -> bool {
        self.factors(0.0).is_some_and(|factors| factors.least_pivot() > 1e-4)
    }

    /// The smoothing of least generalised cross-validation, or 0 unless that gains clearly.
    fn choose(&self, lines: &[f64]) -> f64 {
        let probes: Vec<f64> = (0..lines.len()).map(|at| (scramble(at) & 2) as f64 - 1.0).collect();
        let score = |smoothing: f64| {
            let factors = self.factors(smoothing)?;
            let residual = |values: &[f64]| {
                let mut control = self.sampling.apply_transposed(values, LINES);
                factors.solve(&mut control, LINES);
                let mut residual = self.sampling.apply(&control, LINES);
                add_scaled(&mut residual, -1.0, values);
                residual
            };
            let missed = residual(lines);
            Some(dot(&missed, &missed) / dot(&residual(&probes), &probes).powi(2))
        };
        let scores = (-8..16).map(|power| 3f64.powi(power)).filter_map(|s| Some((score(s)?, s)));
        let scores: Vec<(f64, f64)> = scores.collect();
        let best = scores.iter().min_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|best| best.0 < 0.8 * scores[0].0 && best.0 > 1e-24).map_or(0.0, |best| best.1)
    }
}
