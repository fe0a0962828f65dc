//! Models from data: least-squares fitting of scattered samples, and interpolation of grids.
//!
//! By default the fit is a thin plate whose knots and stiffness cross-validation chooses. With a
//! given smoothing, the normal equations are solved by conjugate gradients; where those stall, or
//! the data leave controls undecided, the samples themselves are factored.

mod bending;
mod choose;
mod dissection;
mod gaps;
mod householder;
mod interpolate;
mod iterative;
mod normal;
mod overshoot;
mod problem;
mod table;
mod unfold;
mod within;

pub use interpolate::{InterpolateOptions, InterpolateReport, interpolate};
pub use within::Tolerance;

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

/// A plate that predicts to this share of the range has found the data's law, and may follow it.
const EXACT: f64 = 1e-4;

/// The most entries in a plate's equations. A larger fit gets the penalty on differences instead.
const MAX_PLATE: (f64, f64) = (2e8, 0.01);

/// The work of a trial for the outline to which levels of detail are added: some 32 by 32 spans.
const OUTLINE_WORK: f64 = 3e7;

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
    /// Controls along each parameter. If empty, they are chosen from the samples.
    pub controls: Vec<usize>,
    /// The degree, 3 by default. An axis with too few controls gets a lower one.
    pub degree: usize,
    /// The strength of a penalty on differences of neighbouring controls, as a share of the data's.
    /// With 0 the fit is that of least squares and, among those, of least norm; it can swing wildly
    /// where there are no samples.
    ///
    /// By default the penalty is on bending instead, with a strength along each axis that is chosen
    /// by cross-validation, and the model keeps within 5% of the data's range.
    pub smoothing: Option<f64>,
    /// A share of the samples, below 1, that is left out of a second fit to measure its error on.
    pub holdout: f64,
    /// Adds [levels](Volume::levels) where they are needed, until every sample is within this.
    pub error: Option<Tolerance>,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(FitOptions {
    with_controls(controls: impl Into<Vec<usize>>),
    with_degree(degree: usize),
    with_smoothing(smoothing: impl Into<Option<f64>>),
    with_holdout(holdout: f64),
    with_error(error: impl Into<Option<Tolerance>>),
    with_progress(progress: Progress),
});

impl Default for FitOptions {
    fn default() -> Self {
        let progress = Progress::default();
        Self {
            controls: Vec::new(),
            degree: 3,
            smoothing: None,
            holdout: 0.0,
            error: None,
            progress,
        }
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
    /// The smoothing that was used: the penalty's trace as a share of the data's.
    pub smoothing: f64,
    /// Controls under which no sample lies.
    pub unsupported_controls: usize,
    /// Whether the solver reached its tolerance. If not, the model is its best so far.
    pub converged: bool,
    /// The most steps of conjugate gradients for any attribute; 0 if the system was factored.
    pub iterations: usize,
    /// If the smoothing was chosen for scattered samples: each attribute's rms error on those that
    /// were left out while choosing, which is a little optimistic.
    #[cfg_attr(feature = "serde", serde(default))]
    pub cross_validated: Option<Vec<f64>>,
    /// Then also the smoothing length along each parameter, in its own unit.
    #[cfg_attr(feature = "serde", serde(default))]
    pub smoothing_lengths: Option<Vec<f64>>,
}

struct Solution {
    control: Vec<f64>,
    converged: bool,
    iterations: usize,
}

/// The volume over the box around the samples that fits them best. Its knots are uniform, except
/// that by default a full table has them at its own lines, and is fitted axis by axis.
///
/// A parameter that never varies gets a domain around its one value.
///
/// # Errors
///
/// If there are no samples, a number is not finite, an option is out of range, or the equations
/// would take over 2 GiB. [`Error::Unreachable`] says why an `error` cannot be kept.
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
        let (rest, other) = fit_to(samples, &shuffled[out..], &axes, options)?;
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
    let mut report = FitReport {
        residuals: Vec::new(),
        held_out: None,
        smoothing: options.smoothing.unwrap_or(MAX_PLATE.1),
        unsupported_controls: 0,
        converged: true,
        iterations: 0,
        cross_validated: None,
        smoothing_lengths: None,
    };
    let is_free = options.controls.is_empty() && options.smoothing.is_none();
    let is_separable = options.smoothing.is_none_or(|s| s == 0.0);
    // Within an error, a table is met and then rounded.
    let exactly = FitOptions { smoothing: Some(0.0), ..options.clone() };
    let (by_axis, mut rounding) =
        (if is_free && options.error.is_some() { &exactly } else { options }, 0.25);
    let spans_box = used.len() * (axes.len() + samples.attributes.len()) == samples.rows.len();
    let table = (is_separable && spans_box).then(|| table::Table::of(samples, used)).flatten();
    let separable =
        table.map(|table| table.fit((!is_free).then_some(axes), &samples.attributes, by_axis));
    let mut volume = if let Some((volume, smoothing)) = separable.transpose()?.flatten() {
        (report.smoothing, rounding) = (smoothing, if is_free { 1.0 } else { rounding });
        volume
    } else if is_free || options.smoothing.is_none() && bending::entries(axes) <= MAX_PLATE.0 {
        fit_plate(samples, used, axes, options, &mut report)?
    } else {
        let mut problem = Problem::new(samples, used, axes);
        let mut equations = NormalEquations::gather(&problem, &options.progress)?;
        problem.penalty = equations.penalise(&problem, report.smoothing);
        let solution = solve(&problem, &equations, report.smoothing, &options.progress)?;
        (report.converged, report.iterations) = (solution.converged, solution.iterations);
        report.unsupported_controls = equations.unsupported();
        Volume::new(axes.to_vec(), samples.attributes.clone(), solution.control, None)?
    };
    if let Some(tolerance) = options.error {
        volume = within::refine(&volume, samples, used, (tolerance, rounding), &options.progress)?;
        (report.cross_validated, report.smoothing_lengths, report.converged) = (None, None, true);
    }
    report.residuals = residuals(&volume, samples, used)?;
    Ok((volume, report))
}

/// The cross-validated plate, over `axes` if the controls are given and otherwise in their box.
fn fit_plate(
    samples: &Samples,
    used: &[usize],
    axes: &[Axis],
    options: &FitOptions,
    report: &mut FitReport,
) -> Result<Volume, Error> {
    let (n, k, is_fixed) = (axes.len(), samples.attributes.len(), !options.controls.is_empty());
    let column = |at: usize| used.iter().map(move |sample| samples.rows[sample * (n + k) + at]);
    let ranges: Vec<[f64; 2]> = (n..n + k).map(|at| range(column(at))).collect();
    let mut scaled = samples.clone();
    for row in scaled.rows.chunks_mut(n + k) {
        for (value, [low, high]) in row[n..].iter_mut().zip(&ranges) {
            *value = if high > low { (*value - low) / (high - low) - 0.5 } else { 0.0 };
        }
    }
    let top = |(a, axis): (usize, &Axis)| {
        let ([low, high], [start, end]) = (range(column(a)), axis.domain());
        // Knots must differ in more than their last bits.
        let room = (high - low) / (1e-13 * start.abs().max(end.abs()) + 1e-95);
        let spans =
            (4 * used.len()).min(room as usize).clamp(1, if n == 1 { 1 << 16 } else { 1 << 12 });
        match is_fixed || spans == 1 {
            true => Ok(axis.clone()),
            false => {
                Axis::uniform(options.degree, (1 << spans.ilog2()) + options.degree, [start, end])
            }
        }
    };
    let tops = axes.iter().enumerate().map(top).collect::<Result<Vec<_>, _>>()?;
    let most = if options.error.is_some() { OUTLINE_WORK } else { choose::TRIAL_WORK };
    let choice = choose::plate(&scaled, used, &tops, (is_fixed, most), &options.progress)?;
    let bending::Plate { control, converged, iterations, smoothing, unsupported } = choice.plate;
    (report.converged, report.iterations) = (converged, iterations);
    (report.smoothing, report.unsupported_controls) = (smoothing, unsupported);
    let in_units = |shares: &[f64], ranges: &[[f64; 2]]| {
        Some(shares.iter().zip(ranges).map(|(share, [low, high])| share * (high - low)).collect())
    };
    report.cross_validated = in_units(&choice.errors, &ranges);
    report.smoothing_lengths =
        in_units(&choice.lengths, &axes.iter().map(Axis::domain).collect::<Vec<_>>());
    let mut volume = Volume::new(choice.axes, samples.attributes.clone(), control, None)?;
    let varies: Vec<bool> =
        volume.axes.iter().filter(|_| !is_fixed).map(|a| a.degree() > 0).collect();
    for (a, top) in tops.iter().enumerate() {
        let wanted = if n <= 4 { top.degree() } else { 1 };
        volume = volume.elevate_degree(a, wanted.saturating_sub(volume.axes[a].degree()))?;
    }
    let doubtful: Vec<usize> = (0..k).filter(|&at| choice.errors[at] >= EXACT).collect();
    let rows = used.iter().map(|sample| &scaled.rows[sample * (n + k)..][..n + k]);
    let confined = overshoot::confined(volume.clone(), &doubtful, &varies, rows)?;
    // Given controls may be too few to keep the range and still fit.
    let suffers = is_fixed && {
        let (before, after) =
            (residuals(&volume, &scaled, used)?, residuals(&confined, &scaled, used)?);
        before.iter().zip(after).any(|(before, after)| after.rms > 1.1 * before.rms)
    };
    if !suffers {
        volume = confined;
    }
    let values = volume.control().iter().zip(ranges.iter().cycle());
    let control = values.map(|(value, [low, high])| low + (value + 0.5) * (high - low)).collect();
    Volume::new(volume.axes, samples.attributes.clone(), control, None)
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
