//! Models from data: least-squares fitting of scattered samples, and interpolation of grids.
//!
//! The normal equations are gathered span by span and solved by conjugate gradients. Where those
//! stall, or the data leave controls undecided and no penalty decides them, the samples themselves
//! are factored.

mod dissection;
mod householder;
mod interpolate;
mod iterative;
mod normal;
mod problem;

pub use interpolate::{InterpolateOptions, InterpolateReport, interpolate};

use crate::error::{require, require_finite, within};
use crate::spline::axis::check_degree;
use crate::spline::volume::check_layout;
use crate::{Axis, Error, Order, Volume};
use geom_core::Progress;
use geom_core::random::scramble;
use normal::NormalEquations;
use problem::Problem;

/// The most controls that are chosen unasked, in all.
const MAX_CHOSEN: f64 = 16_384.0;

/// The most work, as `choose_axes` counts it, that is taken on unasked: a few seconds.
const MAX_CHOSEN_WORK: f64 = 4e8;

/// Samples for each control that is chosen unasked.
const SAMPLES_PER_CONTROL: f64 = 4.0;

/// The smoothing to start from, and how often it may be tripled.
const SMOOTHING: (f64, usize) = (0.01, 6);

/// How far a model may leave the data's range, as a share of it, before it is smoothed more.
const OVERSHOOT: f64 = 0.3;

/// Measurements at scattered parameters.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Samples {
    /// The parameters' names.
    pub parameters: Vec<String>,
    /// The attributes' names.
    pub attributes: Vec<String>,
    /// For each sample its parameters, then its attributes.
    pub rows: Vec<f64>,
    /// A factor, not negative, for each sample's squared residual; none if all count alike.
    pub weights: Option<Vec<f64>>,
}

/// How to [`fit`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct FitOptions {
    /// Controls along each parameter. If empty, they are chosen from the number of samples.
    pub controls: Vec<usize>,
    /// The degree, 3 by default. An axis with too few controls gets a lower one.
    pub degree: usize,
    /// The strength of a penalty on differences of neighbouring controls, as a share of the data's.
    /// With 0 the fit is that of least squares and, among those, of least norm; it can swing wildly
    /// where there are no samples.
    ///
    /// By default it is 0.01, and is tripled while the model leaves the data's range by over 30% of
    /// it, as long as that costs no more than 4% in rms residual, or 100% if the controls were chosen.
    pub smoothing: Option<f64>,
    /// A share of the samples, below 1, that is left out of a second fit to measure its error on.
    pub holdout: f64,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(FitOptions {
    with_controls(controls: impl Into<Vec<usize>>),
    with_degree(degree: usize),
    with_smoothing(smoothing: impl Into<Option<f64>>),
    with_holdout(holdout: f64),
    with_progress(progress: Progress),
});

impl Default for FitOptions {
    fn default() -> Self {
        let progress = Progress::default();
        Self { controls: Vec::new(), degree: 3, smoothing: None, holdout: 0.0, progress }
    }
}

/// How far one attribute of a model is from samples, whatever their weights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Residual {
    /// The root of the mean square.
    pub rms: f64,
    /// The greatest magnitude.
    pub max: f64,
}

/// How a [`fit`] went.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FitReport {
    /// For each attribute, over the samples that have a weight.
    pub residuals: Vec<Residual>,
    /// For each attribute, over the held-out samples, of a fit without them.
    pub held_out: Option<Vec<Residual>>,
    /// The smoothing that was used.
    pub smoothing: f64,
    /// Controls under which no sample lies.
    pub unsupported_controls: usize,
    /// Whether the solver reached its tolerance. If not, the model is its best so far.
    pub converged: bool,
    /// The most steps of conjugate gradients for any attribute; 0 if the system was factored.
    pub iterations: usize,
}

struct Solution {
    control: Vec<f64>,
    converged: bool,
    iterations: usize,
}

/// The volume, with uniform knots over the box around the samples, that fits them best.
///
/// A parameter that never varies gets a domain around its one value.
///
/// # Errors
///
/// If there are no samples, a number is not finite, an option is out of range, or the equations
/// would take over 2 GiB.
pub fn fit(samples: &Samples, options: &FitOptions) -> Result<(Volume, FitReport), Error> {
    let (n, k) = (samples.parameters.len(), samples.attributes.len());
    check_layout(n, &samples.attributes)?;
    require!(
        Mismatch,
        samples.rows.len().is_multiple_of(n + k),
        "each sample needs {} numbers",
        n + k
    );
    require_finite(&samples.rows, "samples")?;
    let count = samples.rows.len() / (n + k);
    if let Some(weights) = &samples.weights {
        require!(Mismatch, weights.len() == count, "there must be one weight for each sample");
        require_finite(weights, "weights")?;
        require!(
            Weights,
            weights.iter().all(|&weight| weight >= 0.0),
            "weights must not be negative"
        );
    }
    check_degree(options.degree)?;
    within("smoothing", options.smoothing.unwrap_or(0.0), 0.0..=1e12, "from 0 to 1e12")?;
    within("held-out share", options.holdout, 0.0..1.0, "from 0 to below 1")?;
    let counts = |&sample: &usize| samples.weights.as_ref().is_none_or(|all| all[sample] > 0.0);
    let used: Vec<usize> = (0..count).filter(counts).collect();
    require!(TooFew, !used.is_empty(), "there are no samples to fit");
    let axes = choose_axes(samples, used.len(), options)?;
    let (volume, mut report) = fit_to(samples, &used, &axes, options)?;
    if options.holdout > 0.0 {
        require!(TooFew, used.len() > 1, "holding samples out needs at least two");
        let mut shuffled = used.clone();
        shuffled.sort_by_cached_key(|&sample| scramble(sample));
        let out = ((options.holdout * used.len() as f64).round() as usize).clamp(1, used.len() - 1);
        let options = FitOptions { smoothing: Some(report.smoothing), ..options.clone() };
        let (rest, other) = fit_to(samples, &shuffled[out..], &axes, &options)?;
        report.held_out = Some(residuals(&rest, samples, &shuffled[..out])?);
        report.converged &= other.converged;
    }
    Ok((volume.with_parameters(samples.parameters.clone())?, report))
}

fn fit_to(
    samples: &Samples,
    used: &[usize],
    axes: &[Axis],
    options: &FitOptions,
) -> Result<(Volume, FitReport), Error> {
    let mut problem = Problem::new(samples, used, axes);
    let mut equations = NormalEquations::gather(&problem, &options.progress)?;
    let mut attempt = |smoothing: f64| {
        problem.penalty = equations.penalise(&problem, smoothing);
        let Solution { control, converged, iterations } =
            solve(&problem, &equations, smoothing, &options.progress)?;
        let volume = Volume::new(axes.to_vec(), samples.attributes.clone(), control, None)?;
        let (residuals, unsupported_controls) =
            (residuals(&volume, samples, used)?, equations.unsupported());
        Ok::<_, Error>((
            volume,
            FitReport {
                residuals,
                held_out: None,
                smoothing,
                unsupported_controls,
                converged,
                iterations,
            },
        ))
    };
    let mut best = attempt(options.smoothing.unwrap_or(SMOOTHING.0))?;
    let (first, cost) =
        (best.1.residuals.clone(), if options.controls.is_empty() { 2.0 } else { 1.04 });
    for _ in (0..SMOOTHING.1).filter(|_| options.smoothing.is_none()) {
        if !overshoots(&best.0, samples, used)? {
            break;
        }
        let next = attempt(3.0 * best.1.smoothing)?;
        if next.1.residuals.iter().zip(&first).any(|(new, old)| new.rms > cost * old.rms) {
            break;
        }
        best = next;
    }
    Ok(best)
}

/// Whether some attribute is too far outside the samples' range at a Greville point.
fn overshoots(volume: &Volume, samples: &Samples, used: &[usize]) -> Result<bool, Error> {
    let (n, k) = (samples.parameters.len(), samples.attributes.len());
    let values = volume.evaluate_lattice(
        &volume.axes().iter().map(Axis::greville).collect::<Vec<_>>(),
        Order::Value,
    )?;
    Ok((0..k).any(|at| {
        let [low, high] = range(used.iter().map(|sample| samples.rows[sample * (n + k) + n + at]));
        let [least, greatest] = range(values[at..].iter().step_by(k).copied());
        (low - least).max(greatest - high) > OVERSHOOT * (high - low) + 1e-9 * high.abs()
    }))
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    geom_core::bounds::of(values).unwrap_or([f64::MAX, f64::MIN])
}

fn solve(
    problem: &Problem,
    equations: &NormalEquations,
    smoothing: f64,
    progress: &Progress,
) -> Result<Solution, Error> {
    let can_factor = dissection::is_affordable(problem);
    let patience = if can_factor { 1 } else { 10 };
    if problem.penalty > 0.0 {
        let solution = iterative::penalised(problem, equations, smoothing, patience, progress)?;
        if solution.converged || !can_factor {
            return Ok(solution);
        }
    } else if let Some(solution) = iterative::if_unique(problem, equations, patience, progress)? {
        return Ok(solution);
    } else if !can_factor {
        return iterative::least_norm(equations, progress);
    }
    dissection::solve(problem, equations, progress)
}

fn choose_axes(samples: &Samples, used: usize, options: &FitOptions) -> Result<Vec<Axis>, Error> {
    let n = samples.parameters.len();
    let given = options.controls.len();
    require!(
        Mismatch,
        given == 0 || given == n,
        "{n} parameters need {n} counts of controls, not {given}"
    );
    let domain = |axis: usize| {
        let values = samples.rows[axis..].iter().step_by(n + samples.attributes.len());
        range(values.copied())
    };
    let domains: Vec<[f64; 2]> = (0..n).map(domain).collect();
    // Knots must differ in more than their last bits.
    let varies = |&[low, high]: &[f64; 2]| high - low > 1e-12 * low.abs().max(high.abs()) + 1e-90;
    let varying = domains.iter().filter(|domain| varies(domain)).count().max(1) as f64;
    let total = (used as f64 / SAMPLES_PER_CONTROL).min(MAX_CHOSEN);
    let least = if n <= 4 { options.degree + 1 } else { 2 };
    let wanted = (total.powf(1.0 / varying).round() as usize).clamp(least, 256);
    // Each control meets its neighbours in every step, and each parameter doubles the steps.
    let work =
        |count: usize| ((2 * count * count.min(2 * options.degree + 1)) as f64).powf(varying);
    let chosen = (least..=wanted).rfind(|&count| work(count) <= MAX_CHOSEN_WORK).unwrap_or(least);
    let axis = |(axis, domain): (usize, &[f64; 2])| {
        let margin = if varies(domain) { 0.0 } else { (1e-6 * domain[0].abs()).max(0.5) };
        let default = if varies(domain) { chosen } else { 2 };
        let controls = options.controls.get(axis).copied().unwrap_or(default);
        within("number of controls along an axis", controls as f64, 2.0.., "at least 2")?;
        let degree = options.degree.min(controls - 1);
        Axis::uniform(degree, controls, [domain[0] - margin, domain[1] + margin])
    };
    crate::error::bounded_product(options.controls.iter().copied(), 1 << 24, "controls")?;
    domains.iter().enumerate().map(axis).collect()
}

fn residuals(volume: &Volume, samples: &Samples, which: &[usize]) -> Result<Vec<Residual>, Error> {
    let (n, k) = (samples.parameters.len(), samples.attributes.len());
    let row = |sample: usize| &samples.rows[sample * (n + k)..][..n + k];
    let mut sums = vec![Residual::default(); k];
    for chunk in which.chunks(1 << 16) {
        let points: Vec<f64> =
            chunk.iter().flat_map(|&sample| &row(sample)[..n]).copied().collect();
        for (values, &sample) in volume.evaluate_batch(&points, Order::Value)?.chunks(k).zip(chunk)
        {
            for ((sum, value), measured) in sums.iter_mut().zip(values).zip(&row(sample)[n..]) {
                sum.rms += (value - measured).powi(2);
                sum.max = sum.max.max((value - measured).abs());
            }
        }
    }
    sums.iter_mut().for_each(|sum| sum.rms = (sum.rms / which.len() as f64).sqrt());
    Ok(sums)
}
