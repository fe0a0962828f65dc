//! Pathlines: particles carried by a velocity that changes with time.

use super::Stop;
use super::step::Step;
use crate::error::{require, within};
use crate::spline::jet::EVERYWHERE;
use crate::{Error, FlowOptions, Model, Order};
use geom_core::glam::DVec4;
use geom_core::{DVec3, Polyline, Progress, parallel};

/// The most steps of a line, and the least in the whole of its time.
const STEPS: [usize; 2] = [100_000, 64];

/// How to trace [`pathlines`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct PathlineOptions {
    /// The time of the seeds; by default the model's first.
    pub from: Option<f64>,
    /// The time at which lines stop, which may be earlier; by default the model's last.
    pub to: Option<f64>,
    /// The estimated error allowed in one step, as a share of the model's diagonal: 1e-8 by default.
    pub tolerance: f64,
    /// The velocity's name, as in [`FlowOptions::vector`].
    pub vector: Option<String>,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(PathlineOptions {
    with_from(from: impl Into<Option<f64>>),
    with_to(to: impl Into<Option<f64>>),
    with_tolerance(tolerance: f64),
    with_vector(vector: impl Into<Option<String>>),
    with_progress(progress: Progress),
});

impl Default for PathlineOptions {
    fn default() -> Self {
        Self { from: None, to: None, tolerance: 1e-8, vector: None, progress: Progress::default() }
    }
}

/// The path of one particle.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Pathline {
    /// The positions.
    pub line: Polyline<DVec3>,
    /// The time at each.
    pub times: Vec<f64>,
    /// Why it ends.
    pub stop: Stop,
}

/// The parameter that is the time: the one whose name is `t` or starts with `time`, or else the last.
///
/// # Errors
///
/// Unless the model is one block whose other two or three parameters are the position.
pub fn time_axis(model: &Model) -> Result<usize, Error> {
    let (block, n) = (&model.blocks()[0], model.dimension());
    let suits = model.blocks().len() == 1 && !block.has_position() && matches!(n, 3 | 4);
    require!(
        Dimension,
        suits,
        "pathlines need one block whose parameters are 2 or 3 coordinates and the time"
    );
    let is_time =
        |name: &String| name.eq_ignore_ascii_case("t") || name.to_lowercase().starts_with("time");
    Ok(block.parameters().iter().position(is_time).unwrap_or(n - 1))
}

/// One line for each seed, in parallel.
///
/// # Errors
///
/// As [`time_axis`]; if there is no velocity, a time is outside the model, or the work is cancelled.
pub fn pathlines(
    model: &Model,
    seeds: &[DVec3],
    options: &PathlineOptions,
) -> Result<Vec<Pathline>, Error> {
    let (time, block, n) = (time_axis(model)?, &model.blocks()[0], model.dimension());
    let velocity = FlowOptions::default().with_vector(options.vector.clone()).velocity(block)?;
    let domain @ [first, last] = block.axes[time].domain();
    let [from, to] = [options.from.unwrap_or(first), options.to.unwrap_or(last)];
    if let Some(value) = [from, to].into_iter().find(|&t| !block.axes[time].contains(t)) {
        return Err(Error::Outside { point: 0, axis: time, value, domain });
    }
    within("tolerance", options.tolerance, 1e-14..=0.1, "from 1e-14 to 0.1")?;
    let space = (0..n).filter(|&a| a != time).map(|a| block.axes[a].domain());
    let size = space.map(|[low, high]| (high - low).powi(2)).sum::<f64>().sqrt();
    let rate = |state: DVec4| {
        let point = [0, 1, 2, 3]
            .map(|a| if a == time { state.w } else { state[a - usize::from(a > time)] });
        let (point, mut value) = (&point[..n], [0.0; 3]);
        (block.axes.iter().zip(point).all(|(axis, &t)| axis.contains(t)) && !velocity.lacks(point))
            .then(|| {
                velocity.fill(point, Order::Value, &EVERYWHERE, &mut value);
                DVec4::new(value[0], value[1], if n == 4 { value[2] } else { 0.0 }, 1.0)
            })
    };
    // No step passes over a whole span of time, in which anything may happen.
    let longest = (to - from).abs() / STEPS[1].max(block.axes[time].spans.len()) as f64;
    options.progress.begin("tracing", seeds.len())?;
    parallel::try_map(seeds.len(), |seed| {
        let (mut states, mut state, mut wanted) = (Vec::new(), seeds[seed].extend(from), longest);
        states.extend(rate(state).map(|_| state));
        let mut stop = Stop::StepLimit;
        for _ in 0..STEPS[0] {
            let (here, left) = (rate(state), (to - state.w).abs());
            let Some(here) = here.filter(|_| left > 1e-11 * longest && wanted > 1e-9 * longest)
            else {
                stop = if here.is_none() {
                    Stop::Outside
                } else if left <= 1e-11 * longest {
                    Stop::Time
                } else {
                    Stop::Boundary
                };
                break;
            };
            let length = wanted.min(left);
            let step = Step::take(state, here, length.copysign(to - from), |s| {
                rate(s.with_w(s.w.clamp(first, last)))
            });
            let error = step
                .as_ref()
                .map_or(1e3, |s| s.error().truncate().length() / (options.tolerance * size));
            wanted = (length * (0.9 * error.powf(-0.2)).clamp(0.2, 4.0)).min(longest);
            if let Some(step) = step.filter(|_| error <= 1.0) {
                state = if length == left { step.end.with_w(to) } else { step.end };
                states.push(state);
            }
        }
        options.progress.advance(1)?;
        let points = states.iter().map(|state| state.truncate()).collect();
        Ok(Pathline {
            line: Polyline { points, closed: false },
            times: states.iter().map(|s| s.w).collect(),
            stop,
        })
    })
}
