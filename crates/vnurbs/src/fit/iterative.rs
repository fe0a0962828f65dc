//! Conjugate gradients on the normal equations.

use super::Solution;
use super::normal::NormalEquations;
use super::problem::Problem;
use crate::sparse::dot;
use crate::spline::band::{Band, Factors};
use crate::spline::jet::add_scaled;
use crate::{Axis, Error, index};
use geom_core::Progress;
use geom_core::parallel;
use geom_core::random::scramble;

/// The residual at which to stop, as a share of the first, both in the preconditioner's norm.
const TOLERANCE: f64 = 1e-13;

/// Steps after which a factorisation is the quicker way, with and without a penalty.
const MAX_STEPS: [usize; 2] = [3000, 400];

/// Below this smoothing the equations are more like the bare data's than like the penalty's.
const FAINT: f64 = 1e-4;

/// An approximate inverse: a scaling on both sides of the inverses of one matrix for each axis.
#[derive(Default)]
struct Preconditioner {
    scales: Vec<f64>,
    axes: Vec<(Factors, usize)>,
}

impl Preconditioner {
    fn diagonal(equations: &NormalEquations) -> Self {
        let scale = |&entry: &f64| if entry > 0.0 { entry.sqrt().recip() } else { 0.0 };
        Self { scales: equations.diagonal().iter().map(scale).collect(), axes: Vec::new() }
    }

    /// For evenly spread samples the matrix is a product of one Gram matrix for each axis.
    fn separable(problem: &Problem, equations: &NormalEquations) -> Self {
        let axes = problem.axes.iter().zip(index::strides(&problem.shape));
        let axes = axes.filter_map(|(axis, stride)| Some((Factors::new(&gram(axis))?, stride)));
        Self { axes: axes.collect(), ..Self::diagonal(equations) }
    }

    fn apply(&self, vector: &mut [f64]) {
        let scale =
            |v: &mut [f64]| v.iter_mut().zip(&self.scales).for_each(|(v, scale)| *v *= scale);
        scale(vector);
        self.axes.iter().for_each(|(factors, stride)| factors.solve(vector, *stride));
        scale(vector);
    }
}

/// The products of an axis's basis functions over even samples, scaled to a unit diagonal.
fn gram(axis: &Axis) -> Band {
    let (count, degree) = (axis.controls(), axis.degree());
    let (run, points) = ((2 * degree + 1).min(count), 4 * (degree + 1));
    let first = |row: usize| row.saturating_sub(degree).min(count - run);
    let (mut sums, mut basis) = (vec![0.0; count * run], vec![0.0; degree + 1]);
    for (at, span) in axis.spans.iter().enumerate() {
        for point in 0..points {
            axis.basis(at, span.at((point as f64 + 0.5) / points as f64), 0, &mut basis);
            for (row, &value) in (span.first..).zip(&basis) {
                add_scaled(&mut sums[row * run + span.first - first(row)..], value, &basis);
            }
        }
    }
    let norm = |row: usize| sums[row * run + row - first(row)].sqrt();
    Band::new([count, count, run], |row, entries| {
        for (at, entry) in entries.iter_mut().enumerate() {
            *entry = sums[row * run + at] / (norm(row) * norm(first(row) + at));
        }
        first(row)
    })
}

/// Starts from zero. Without convergence, the result is the last step's.
fn descend(
    equations: &NormalEquations,
    preconditioner: &Preconditioner,
    right_side: &[f64],
    max_steps: usize,
    progress: &Progress,
) -> Result<Solution, Error> {
    // Squares of the data themselves could leave the range of numbers.
    let scale = right_side.iter().fold(f64::MIN_POSITIVE, |all, value| all.max(value.abs()));
    let mut residual: Vec<f64> = right_side.iter().map(|value| value / scale).collect();
    let [mut control, mut direction, mut image, mut eased] =
        [(); 4].map(|()| vec![0.0; equations.size]);
    let (mut first, mut previous) = (None, 1.0);
    for iterations in 0..max_steps {
        eased.copy_from_slice(&residual);
        preconditioner.apply(&mut eased);
        let energy = dot(&residual, &eased);
        if energy <= TOLERANCE * TOLERANCE * *first.get_or_insert(energy) {
            return Ok(Solution { control, converged: true, iterations });
        }
        direction.iter_mut().zip(&eased).for_each(|(d, eased)| *d = eased + energy / previous * *d);
        equations.multiply(&direction, &mut image);
        let length = energy / dot(&direction, &image);
        if !(length.is_finite() && length > 0.0) {
            return Ok(Solution { control, converged: false, iterations });
        }
        add_scaled(&mut control, length * scale, &direction);
        add_scaled(&mut residual, -length, &image);
        previous = energy;
        progress.advance(1)?;
    }
    Ok(Solution { control, converged: false, iterations: max_steps })
}

fn solve_all(
    equations: &NormalEquations,
    preconditioner: &Preconditioner,
    max_steps: usize,
    progress: &Progress,
) -> Result<Solution, Error> {
    let sides = &equations.right_sides;
    progress.begin("solving", max_steps * sides.len())?;
    let solve = |side: usize| descend(equations, preconditioner, &sides[side], max_steps, progress);
    let parts = parallel::try_map::<_, Error>(sides.len(), solve)?;
    Ok(Solution {
        control: (0..equations.size)
            .flat_map(|at| parts.iter().map(move |p| p.control[at]))
            .collect(),
        converged: parts.iter().all(|part| part.converged),
        iterations: parts.iter().map(|part| part.iterations).max().unwrap_or(0),
    })
}

pub fn penalised(
    problem: &Problem,
    equations: &NormalEquations,
    smoothing: f64,
    patience: usize,
    progress: &Progress,
) -> Result<Solution, Error> {
    let preconditioner = match smoothing < FAINT && equations.unsupported() == 0 {
        true => Preconditioner::separable(problem, equations),
        false => Preconditioner::diagonal(equations),
    };
    solve_all(equations, &preconditioner, patience * MAX_STEPS[0], progress)
}

/// The least-squares solution, if the data decide every control that they touch.
///
/// Convergence does not show that. Getting back a random vector from its own product does.
pub fn if_unique(
    problem: &Problem,
    equations: &NormalEquations,
    patience: usize,
    progress: &Progress,
) -> Result<Option<Solution>, Error> {
    const RECOVERED: f64 = 1e-6;
    if problem.sample_count() + equations.unsupported() < equations.size {
        return Ok(None);
    }
    let (preconditioner, steps) =
        (Preconditioner::separable(problem, equations), patience * MAX_STEPS[1]);
    let random = |at: usize| match equations.diagonal()[at] > 0.0 {
        true => scramble(at) as f64 / u64::MAX as f64 - 0.5,
        false => 0.0,
    };
    let (known, mut product): (Vec<f64>, _) =
        ((0..equations.size).map(random).collect(), vec![0.0; equations.size]);
    equations.multiply(&known, &mut product);
    progress.begin("checking the rank", steps)?;
    let found = descend(equations, &preconditioner, &product, steps, progress)?;
    if !found.control.iter().zip(known).all(|(found, known)| (found - known).abs() <= RECOVERED) {
        return Ok(None);
    }
    Ok(Some(solve_all(equations, &preconditioner, 2 * steps, progress)?).filter(|s| s.converged))
}

/// Without any preconditioner the steps never leave the row space, so they tend to the least norm.
pub fn least_norm(equations: &NormalEquations, progress: &Progress) -> Result<Solution, Error> {
    solve_all(equations, &Preconditioner::default(), MAX_STEPS[0], progress)
}
