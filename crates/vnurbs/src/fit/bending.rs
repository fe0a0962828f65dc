//! Least squares with a penalty on bending, solved by multigrid.
//!
//! In a box of unit sides, with a smoothing length h for each axis, the fit makes least the mean
//! squared residual plus the integral of Σ (h_a h_b ∂a∂b f)², a thin plate's energy, and of a
//! tension on its slopes. The penalty belongs to the function and not to its controls, so finer
//! knots only come nearer to one answer, and coarser ones give the same problem to start from.

use super::Samples;
use super::normal::NormalEquations;
use super::problem::Problem;
use crate::sparse::{Incomplete, Symmetric, conjugate_gradients};
use crate::spline::band::Band;
use crate::spline::jet::add_scaled;
use crate::{Axis, Error, index};
use geom_core::Progress;
use geom_core::quadrature::gauss_legendre;

/// The most products in one incomplete factor: a few seconds.
const MAX_FACTOR_WORK: f64 = 6e9;

/// The integrals of products of an axis's basis functions, of their slopes and of their second
/// derivatives, over a domain of length 1. Each row runs from `degree` left of the diagonal.
pub fn products(axis: &Axis) -> Vec<[f64; 3]> {
    let (degree, [start, end]) = (axis.degree(), axis.domain());
    let (run, mut basis) = (2 * degree + 1, vec![0.0; degree + 1]);
    let (rule, mut sums) = (gauss_legendre(degree + 1), vec![[0.0; 3]; axis.controls() * run]);
    for (at, span) in axis.spans.iter().enumerate() {
        for (order, &[share, weight]) in (0..3).flat_map(|d| rule.iter().map(move |p| (d, p))) {
            axis.basis(at, span.at(share), order, &mut basis);
            basis.iter_mut().for_each(|value| *value *= (end - start).powi(order as i32));
            let weight = weight * (span.end - span.start) / (end - start);
            for pair in index::all(&[degree + 1; 2]) {
                let [i, j] = [pair[0], pair[1]];
                sums[(span.first + i) * run + degree + j - i][order] +=
                    weight * basis[i] * basis[j];
            }
        }
    }
    sums
}

/// How stiff the plate is.
#[derive(Clone, Debug, PartialEq)]
pub struct Stiffness {
    /// The smoothing length along each axis, as a share of the box.
    pub lengths: Vec<f64>,
    /// Over distances beyond the inverse root of this, the plate acts as a membrane.
    pub tension: f64,
}

/// What the samples give over one set of knots, whatever the stiffness.
pub struct Gathered {
    pub axes: Vec<Axis>,
    pub equations: NormalEquations,
    products: Vec<Vec<[f64; 3]>>,
}

/// The entries of the matrix over these axes.
pub fn entries(axes: &[Axis]) -> f64 {
    let along =
        |a: &Axis| (a.controls() * (2 * a.degree() + 1) - a.degree() * (a.degree() + 1)) as f64;
    axes.iter().map(along).product()
}

impl Gathered {
    pub fn new(
        samples: &Samples,
        used: &[usize],
        axes: Vec<Axis>,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let equations = NormalEquations::gather(&Problem::new(samples, used, &axes), progress)?;
        Ok(Self { products: axes.iter().map(products).collect(), axes, equations })
    }

    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(Axis::controls).collect()
    }

    fn matrix(&self, stiffness: &Stiffness) -> Symmetric {
        let (shape, total) = (self.shape(), self.equations.support.iter().sum::<f64>());
        let shortest = stiffness.lengths.iter().copied().fold(f64::MAX, f64::min);
        let tension = stiffness.tension * shortest * shortest;
        let mut matrix = Symmetric::with_capacity(entries(&self.axes) as usize / 2);
        // For the axes from each on: columns, with their integrals of values, slopes and bends.
        let mut partial = vec![vec![(0, [1.0, 0.0, 0.0])]; shape.len() + 1];
        for (row, at) in index::all(&shape).enumerate() {
            let changed = (0..shape.len()).find(|&a| at[a] > 0).unwrap_or(shape.len() - 1);
            for a in (0..=changed).rev() {
                let (degree, w) = (self.axes[a].degree(), stiffness.lengths[a].powi(2));
                let (inner, outer) = partial.split_at_mut(a + 1);
                let beside = at[a].saturating_sub(degree)..shape[a].min(at[a] + degree + 1);
                inner[a].clear();
                for &(column, [p, q, r]) in &outer[0] {
                    if a == 0 && column * shape[0] > row {
                        break;
                    }
                    for other in beside.clone() {
                        let [m0, m1, m2] = self.products[a][at[a] * 2 * degree + degree + other];
                        let bends = r * m0 + w * (2.0 * q * m1 + p * w * m2);
                        inner[a].push((
                            column * shape[a] + other,
                            [p * m0, q * m0 + p * w * m1, bends],
                        ));
                    }
                }
            }
            for &(column, [_, slopes, bends]) in &partial[0] {
                let entry = self.equations.entry(column, row) + total * (bends + tension * slopes);
                if column == row {
                    matrix.end_row(entry);
                    break;
                }
                matrix.columns.push(column as u32);
                matrix.entries.push(entry);
            }
        }
        matrix
    }
}

struct Level<'a> {
    gathered: &'a Gathered,
    matrix: Symmetric,
    factor: Incomplete,
    /// From the level before to this one: the axes that change, and how.
    refinements: Vec<(usize, Band)>,
}

fn prolonged(coarse: &Level, fine: &Level, mut values: Vec<f64>) -> Vec<f64> {
    let mut shape = coarse.gathered.shape();
    for (axis, band) in &fine.refinements {
        values = band.apply(&values, shape[..*axis].iter().product());
        shape[*axis] = band.rows();
    }
    values
}

/// Adds up the corrections of all levels, the last of which is that of `residual`.
fn precondition(levels: &[Level], residual: &mut [f64]) {
    let [coarser @ .., fine] = levels else { return };
    let correction = coarser.last().map(|coarse| {
        let (shape, mut values) = (fine.gathered.shape(), residual.to_vec());
        for (axis, band) in fine.refinements.iter().rev() {
            values = band.apply_transposed(&values, shape[..*axis].iter().product());
        }
        precondition(coarser, &mut values);
        prolonged(coarse, fine, values)
    });
    fine.factor.apply(&fine.matrix, residual);
    add_scaled(residual, 1.0, &correction.unwrap_or_default());
}

/// A plate over the finest knots.
pub struct Plate {
    pub control: Vec<f64>,
    pub converged: bool,
    pub iterations: usize,
    /// The penalty's trace as a share of the data's.
    pub smoothing: f64,
    pub unsupported: usize,
}

/// Solves on each of `nested`, from coarse to fine, starting from the answer before. `effort` is
/// the tolerance and the most steps on each.
pub fn solve(
    nested: &[&Gathered],
    stiffness: &Stiffness,
    effort: (f64, usize),
    progress: &Progress,
) -> Result<Plate, Error> {
    let (mut levels, mut iterations, mut converged) = (Vec::<Level>::new(), 0, true);
    let mut solutions =
        vec![vec![0.0; nested[0].equations.size]; nested[0].equations.right_sides.len()];
    let mut smoothing = 0.0;
    for &gathered in nested {
        let matrix = gathered.matrix(stiffness);
        let before = levels.last().map_or(&[][..], |level| &level.gathered.axes);
        let changed = before.iter().zip(&gathered.axes).enumerate();
        let changed = changed.filter(|(_, (old, new))| old.controls() != new.controls());
        let refinements = changed.map(|(a, (old, new))| (a, Band::refining(old, new))).collect();
        let data: f64 = gathered.equations.diagonal().iter().sum();
        smoothing = (matrix.diagonal.iter().sum::<f64>() / data - 1.0).max(f64::EPSILON);
        let factor = matrix.factor(MAX_FACTOR_WORK, progress)?;
        levels.push(Level { gathered, matrix, factor, refinements });
        (iterations, converged) = (0, true);
        for (solution, side) in solutions.iter_mut().zip(&gathered.equations.right_sides) {
            if let [.., coarse, fine] = &levels[..] {
                *solution = prolonged(coarse, fine, std::mem::take(solution));
            }
            let matrix = &levels[levels.len() - 1].matrix;
            let (steps, done) = conjugate_gradients(
                &|vector, product| matrix.multiply(vector, product),
                &|residual| precondition(&levels, residual),
                side,
                solution,
                if levels.len() == 1 { (1e-10, effort.1) } else { effort },
                progress,
            )?;
            (iterations, converged) = (iterations.max(steps), converged && done);
        }
    }
    let control = (0..solutions[0].len()).flat_map(|at| solutions.iter().map(move |s| s[at]));
    let unsupported = nested[nested.len() - 1].equations.unsupported();
    Ok(Plate { control: control.collect(), converged, iterations, smoothing, unsupported })
}
