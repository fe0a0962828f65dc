//! Models within a stated error: rounded controls, and levels of detail where samples need them.
//!
//! After D. R. Forsey and R. H. Bartels, "Hierarchical B-Spline Refinement", SIGGRAPH 1988. Each
//! level halves the spans around the samples that are still missed, and fits what is left with
//! only the functions that act on those.

use super::Samples;
use crate::error::{require, within};
use crate::sparse::{conjugate_gradients, gathered, scatter};
use crate::spline::levels::MAX_REFINED;
use crate::{Axis, Error, Level, Order, Volume, index};
use geom_core::Progress;

/// Forty halvings leave spans near the rounding of their knots.
const MAX_LEVELS: usize = 40;

/// The pull of a level's controls towards 0, beside a sample's weight of 1.
const RIDGE: f64 = 1e-4;

/// How far a model may be from its data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Tolerance {
    /// So much, in each attribute's own unit.
    Absolute(f64),
    /// This share of each attribute's range: 0.01 for 1%.
    Share(f64),
}

impl Tolerance {
    /// The error allowed in values from `low` to `high`.
    ///
    /// # Errors
    ///
    /// Unless the tolerance is positive and finite.
    pub fn of_range(self, [low, high]: [f64; 2]) -> Result<f64, Error> {
        let (Self::Absolute(value) | Self::Share(value)) = self;
        within("error", value, 1e-100..=1e100, "positive")?;
        Ok(if self == Self::Absolute(value) { value } else { value * (high - low) })
    }
}

/// The nearest multiple of a step just under `step`. That has six bits, so that its multiples are
/// exact and a file can find it again.
fn rounded(value: f64, step: f64) -> f64 {
    let step = f64::from_bits((step * (1.0 - 1e-4)).to_bits() & !0 << 47);
    if value.abs() < 1e13 * step { (value / step).round() * step + 0.0 } else { value }
}

impl Volume {
    /// The volume with each attribute's controls rounded, so that it moves by less than its
    /// entry of `errors` anywhere; 0 keeps it exact. Such controls compress well.
    ///
    /// # Errors
    ///
    /// Unless there is one error for each attribute.
    pub fn rounded(&self, errors: &[f64]) -> Result<Self, Error> {
        require!(
            Mismatch,
            errors.len() == self.attributes().len(),
            "each attribute needs an error"
        );
        let mut stored = geom_core::NurbsVolume::from(self);
        for (value, error) in stored.control.values.iter_mut().zip(errors.iter().cycle()) {
            *value = rounded(*value, 2.0 * error);
        }
        Ok(Self { extras: self.extras.clone(), ..Self::try_from(stored)? })
    }
}

/// The different places among the samples, the middle of the values at each, and how far from
/// that the model may be there.
struct Targets {
    points: Vec<f64>,
    values: Vec<f64>,
    slack: Vec<f64>,
}

impl Targets {
    fn new(samples: &Samples, used: &[usize], errors: &[f64]) -> Result<Self, Error> {
        let (n, k) = (samples.parameters.len(), errors.len());
        let row = |sample: usize| &samples.rows[sample * (n + k)..][..n + k];
        let (mut sorted, [points, values, slack]) = (used.to_vec(), Default::default());
        let mut targets = Self { points, values, slack };
        sorted.sort_by(|&a, &b| row(a)[..n].partial_cmp(&row(b)[..n]).unwrap_or(a.cmp(&b)));
        for same in sorted.chunk_by(|&a, &b| row(a)[..n] == row(b)[..n]) {
            let place = &row(same[0])[..n];
            targets.points.extend(place);
            for (at, error) in errors.iter().enumerate() {
                let [low, high] = super::range(same.iter().map(|&sample| row(sample)[n + at]));
                let (name, half) = (&samples.attributes[at], 0.5 * (high - low));
                require!(
                    Unreachable,
                    half < *error,
                    "{name} is both {low} and {high} at {place:?}, so no model is within {error} of both; the error must be over {half}"
                );
                targets.values.push(low + half);
                targets.slack.push((error - half) * (1.0 - 1e-6));
            }
        }
        Ok(targets)
    }
}

/// `base` with levels added until it is within `tolerance` of every sample. Its own controls are
/// first rounded by that share of the tolerance.
pub fn refine(
    base: &Volume,
    samples: &Samples,
    used: &[usize],
    (tolerance, rounding): (Tolerance, f64),
    progress: &Progress,
) -> Result<Volume, Error> {
    let (n, k) = (base.axes.len(), base.attributes().len());
    let error = |at: usize| {
        let [low, high] = super::range(used.iter().map(|s| samples.rows[s * (n + k) + n + at]));
        let error = tolerance.of_range([low, high])?;
        Ok(if low == high { error.max(1e-12 * high.abs()).max(1e-100) } else { error })
    };
    let errors = (0..k).map(error).collect::<Result<Vec<f64>, Error>>()?;
    let Targets { points, values, slack } = Targets::new(samples, used, &errors)?;
    let steps: Vec<f64> =
        (0..k).map(|at| super::range(slack[at..].iter().step_by(k).copied())[0]).collect();
    let base = base.rounded(&steps.iter().map(|step| rounding * step).collect::<Vec<_>>())?;
    let (mut volume, mut levels, mut missed_before) = (base.clone(), Vec::new(), usize::MAX);
    // An axis that needed no knots for the outline gets none while the others still gain.
    let mut splits: Vec<bool> = base.axes.iter().map(|axis| axis.spans.len() > 1).collect();
    loop {
        let mut residuals = volume.evaluate_batch(&points, Order::Value)?;
        residuals.iter_mut().zip(&values).for_each(|(found, value)| *found = value - *found);
        let excess = |at: usize| residuals[at].abs() / slack[at];
        let missed: Vec<usize> = (0..values.len() / k)
            .filter(|s| (s * k..s * k + k).any(|at| excess(at) > 1.0))
            .collect();
        if missed.is_empty() {
            return Ok(volume.remembering(base, levels));
        }
        if missed.len() >= missed_before || !splits.contains(&true) {
            splits.fill(true);
        }
        missed_before = missed.len();
        progress.begin("refining", 1)?;
        let around = |(a, axis): (usize, &Axis)| match splits[a] {
            true => spans_around(axis, missed.iter().map(|s| points[s * n + a])),
            false => Vec::new(),
        };
        let halved: Vec<Vec<usize>> = volume.axes.iter().enumerate().map(around).collect();
        let finer = match volume.halved(&halved) {
            Ok(finer) if levels.len() < MAX_LEVELS => finer,
            _ => {
                let worst =
                    (0..values.len()).max_by(|&a, &b| excess(a).total_cmp(&excess(b))).unwrap_or(0);
                return Err(Error::Unreachable(format!(
                    "after {} levels {} samples are still missed, {} by {:.3e} at {:?}: values differ so much over so short a distance that the model would pass {MAX_REFINED} numbers or the precision of its knots",
                    levels.len(),
                    missed.len(),
                    samples.attributes[worst % k],
                    residuals[worst].abs(),
                    &points[worst / k * n..][..n]
                )));
            }
        };
        let (controls, values) =
            detail(&finer.axes, &points, &missed, &residuals, &steps, progress)?;
        let level = Level { halved, controls, values };
        volume = finer.plus(&level)?;
        levels.push(level);
    }
}

/// The spans that hold any of `places`, or lie beside one that does.
fn spans_around(axis: &Axis, places: impl Iterator<Item = f64>) -> Vec<usize> {
    let (mut holds, margin) = (vec![false; axis.spans.len()], axis.degree().div_ceil(2));
    places.for_each(|t| holds[axis.find(t)] = true);
    let is_near = |&span: &usize| {
        holds[span.saturating_sub(margin)..holds.len().min(span + margin + 1)].contains(&true)
    };
    (0..holds.len()).filter(is_near).collect()
}

/// The controls that act on the `missed` points, and their rounded fit to all the residuals.
fn detail(
    axes: &[Axis],
    points: &[f64],
    missed: &[usize],
    residuals: &[f64],
    steps: &[f64],
    progress: &Progress,
) -> Result<(Vec<usize>, Vec<f64>), Error> {
    let (n, k, shape) =
        (axes.len(), steps.len(), axes.iter().map(Axis::controls).collect::<Vec<_>>());
    let (strides, orders) =
        (index::strides(&shape), axes.iter().map(|a| a.degree() + 1).collect::<Vec<_>>());
    let offsets: Vec<_> =
        index::all(&orders).map(|at| (index::flatten(&at, &strides), at)).collect();
    let first = |point: &[f64]| {
        (0..n).map(|a| axes[a].spans[axes[a].find(point[a])].first * strides[a]).sum::<usize>()
    };
    let (mut numbers, mut active) = (vec![u32::MAX; shape.iter().product()], Vec::new());
    for first in missed.iter().map(|s| first(&points[s * n..])) {
        offsets.iter().for_each(|(offset, _)| numbers[first + offset] = 0);
    }
    for (control, number) in numbers.iter_mut().enumerate().filter(|(_, number)| **number == 0) {
        *number = active.len() as u32;
        active.push(control);
    }
    let (mut rows, mut columns, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    let (mut basis, mut diagonal) = (vec![[0.0; 16]; n], vec![RIDGE; active.len()]);
    for (sample, point) in points.chunks(n).enumerate() {
        let (first, start) = (first(point), columns.len());
        for (offset, at) in offsets.iter().filter(|(offset, _)| numbers[first + offset] != u32::MAX)
        {
            if columns.len() == start {
                (0..n).for_each(|a| {
                    axes[a].basis(axes[a].find(point[a]), point[a], 0, &mut basis[a])
                });
            }
            let entry: f64 = (0..n).map(|a| basis[a][at[a]]).product();
            diagonal[numbers[first + offset] as usize] += entry;
            columns.push(numbers[first + offset]);
            entries.push(entry);
        }
        rows.extend((columns.len() > start).then_some((sample, start..columns.len())));
    }
    let rows = || {
        rows.iter().map(|(sample, part)| (sample, &columns[part.clone()], &entries[part.clone()]))
    };
    let multiply = |vector: &[f64], product: &mut [f64]| {
        product.iter_mut().zip(vector).for_each(|(product, value)| *product = RIDGE * value);
        rows().for_each(|(_, c, e)| scatter(c, e, gathered(c, e, vector), product));
    };
    let scale = |vector: &mut [f64]| vector.iter_mut().zip(&diagonal).for_each(|(v, d)| *v /= d);
    let mut values = vec![0.0; active.len() * k];
    for (at, &step) in steps.iter().enumerate() {
        let [mut side, mut solution] = [(); 2].map(|()| vec![0.0; active.len()]);
        rows()
            .for_each(|(sample, c, e)| scatter(c, e, residuals[sample * k + at] / step, &mut side));
        conjugate_gradients(&multiply, &scale, &side, &mut solution, (1e-3, 40), progress)?;
        for (value, found) in values[at..].iter_mut().step_by(k).zip(solution) {
            *value = rounded(found * step, step);
        }
    }
    let kept = || active.iter().zip(values.chunks(k)).filter(|(_, v)| v.iter().any(|&v| v != 0.0));
    Ok((
        kept().map(|(&control, _)| control).collect(),
        kept().flat_map(|(_, v)| v).copied().collect(),
    ))
}
