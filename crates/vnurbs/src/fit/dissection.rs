//! Least squares by QR factorisation, for any rank.
//!
//! The box of knot spans is halved down to single spans. Going back up, the two halves' rows are
//! reduced to one triangle, and the controls that act nowhere outside are eliminated. Working on
//! the rows, not on their normal equations, resolves singular values down to 1e-10 of the largest.
//! A faint damping keeps the factor regular, and is then iterated away.

use super::Solution;
use super::householder::triangulate;
use super::normal::NormalEquations;
use super::problem::Problem;
use crate::Error;
use crate::index::{self, Index};
use crate::spline::jet::add_scaled;
use geom_core::Progress;

/// Dampings to try, as shares of the largest singular value. Too strong a one leaves data
/// unfitted; too weak a one gives controls so large that their rounding does.
const DAMPINGS: [f64; 8] = [1e-10, 1e-8, 1e-9, 1e-11, 3e-9, 3e-10, 3e-11, 1e-12];

/// With more controls than this, only the first two dampings are tried.
const SMALL: usize = 3000;

/// The imbalance that ends the trying, and that up to which a fit counts as converged.
const BALANCED: [f64; 2] = [2e-9, 1e-6];

/// Rounds of iterated damping.
const ROUNDS: usize = 4;

/// Samples of one span that are reduced at a time.
const BATCH: usize = 2048;

/// Whether the factor stays within about a gigabyte: 32 cubic controls along three axes.
pub fn is_affordable(problem: &Problem) -> bool {
    let size = problem.controls();
    let cuts = problem.axes.iter().map(|axis| size / axis.controls() * axis.degree());
    let cut = cuts.min().unwrap_or(0);
    cut <= 3200 && size.saturating_mul(cut) <= 110_000_000
}

/// Rows over some controls and then the right sides. Each row holds only the end of that list,
/// from its first entry that need not be zero.
#[derive(Default)]
struct Rows {
    controls: Vec<usize>,
    rows: Vec<Vec<f64>>,
}

struct Factor<'a> {
    problem: &'a Problem<'a>,
    damping: f64,
    progress: &'a Progress,
    /// The finished rows of the triangle, in the order of elimination.
    done: Vec<Rows>,
}

impl Factor<'_> {
    /// The rows that remain for the cells from `low` up to, but without, `high`.
    fn reduce(&mut self, low: Index, high: Index) -> Result<Rows, Error> {
        let problem = self.problem;
        let n = problem.axes.len();
        let mut parts =
            match (0..n).max_by_key(|&a| high[a] - low[a]).filter(|&a| high[a] - low[a] > 1) {
                Some(axis) => {
                    let (mut end, mut start) = (high, low);
                    end[axis] = low[axis].midpoint(high[axis]);
                    start[axis] = end[axis];
                    vec![self.reduce(low, end)?, self.reduce(start, high)?]
                }
                None => self.rows_of(&low)?,
            };
        let is_enclosed = |&control: &usize| {
            let at = index::unflatten(control, &problem.shape);
            (0..n).all(|a| {
                at[a].saturating_sub(problem.axes[a].degree()) >= low[a]
                    && at[a].min(problem.cells[a] - 1) < high[a]
            })
        };
        let mut controls: Vec<usize> =
            parts.iter().flat_map(|part| part.controls.clone()).collect();
        controls.sort_by_cached_key(|control| (!is_enclosed(control), *control));
        controls.dedup();
        let enclosed = controls.partition_point(is_enclosed);
        let damped = |&control: &usize| self.bare_row(vec![control], &[self.damping]);
        parts.extend(controls[..enclosed].iter().map(damped));
        let mut all = self.merge(parts, controls)?;
        let rest = Rows {
            controls: all.controls[enclosed..].to_vec(),
            rows: all.rows.split_off(enclosed),
        };
        self.done.extend((enclosed > 0).then_some(all));
        Ok(rest)
    }

    /// One row whose right sides are 0.
    fn bare_row(&self, controls: Vec<usize>, entries: &[f64]) -> Rows {
        Rows { controls, rows: vec![[entries, &vec![0.0; self.problem.attributes()]].concat()] }
    }

    /// The rows of one cell's samples and of the penalty there.
    fn rows_of(&self, cell: &Index) -> Result<Vec<Rows>, Error> {
        let problem = self.problem;
        let first = problem.first_control(cell);
        let controls: Vec<usize> = problem.offsets.iter().map(|offset| first + offset).collect();
        let mut parts = Vec::new();
        for samples in problem.samples_in(cell).chunks(BATCH) {
            if !parts.is_empty() {
                parts = vec![self.merge(parts, controls.clone())?];
            }
            let row = |&sample: &usize| {
                let mut row = vec![0.0; controls.len() + problem.attributes()];
                problem.row(cell, sample, &mut row);
                row
            };
            parts
                .push(Rows { controls: controls.clone(), rows: samples.iter().map(row).collect() });
        }
        let root = problem.penalty.sqrt();
        for &control in controls.iter().filter(|_| root > 0.0) {
            let at = index::unflatten(control, &problem.shape);
            if problem.cells.iter().enumerate().all(|(a, count)| at[a].min(count - 1) == cell[a]) {
                let difference = |next: usize| self.bare_row(vec![control, next], &[root, -root]);
                parts.extend(problem.neighbours(control).map(difference));
            }
        }
        self.progress.advance(1)?;
        Ok(parts)
    }

    /// The triangle over `controls`, in their order, that stands for all rows of `parts`.
    fn merge(&self, parts: Vec<Rows>, controls: Vec<usize>) -> Result<Rows, Error> {
        let (count, width) = (controls.len(), controls.len() + self.problem.attributes());
        let column_of: std::collections::HashMap<usize, usize> =
            controls.iter().copied().zip(0..).collect();
        let columns =
            |part: &Rows| part.controls.iter().map(|c| column_of[c]).chain(count..width).collect();
        let columns: Vec<Vec<usize>> = parts.iter().map(columns).collect();
        let mut placed = Vec::new();
        for (part, columns) in parts.into_iter().zip(&columns) {
            for row in part.rows {
                let columns = &columns[columns.len() - row.len()..];
                placed.push((columns.iter().copied().min().unwrap_or(0), columns, row));
            }
        }
        placed.sort_by_key(|(lead, ..)| *lead);
        let leads: Vec<usize> = placed.iter().map(|(lead, ..)| *lead).collect();
        let (height, mut matrix) = (leads.len(), vec![0.0; leads.len() * width]);
        for (at, (_, columns, row)) in placed.into_iter().enumerate() {
            columns
                .iter()
                .zip(row)
                .for_each(|(column, entry)| matrix[column * height + at] = entry);
        }
        triangulate(&mut matrix, &leads, count, self.progress)?;
        let row = |at: usize| (at..width).map(|column| matrix[column * height + at]).collect();
        Ok(Rows { controls, rows: (0..count.min(height)).map(row).collect() })
    }

    /// Each row of the triangle: its controls from the diagonal on, and its entries.
    fn rows(&self) -> impl DoubleEndedIterator<Item = (&[usize], &[f64])> {
        self.done.iter().flat_map(|part| {
            part.rows.iter().enumerate().map(|(at, row)| (&part.controls[at..], &row[..]))
        })
    }

    fn back_substitute(&self, vector: &mut [f64]) {
        for (controls, row) in self.rows().rev() {
            let known: f64 =
                controls.iter().zip(row).skip(1).map(|(&c, entry)| entry * vector[c]).sum();
            vector[controls[0]] = (vector[controls[0]] - known) / row[0];
        }
    }

    /// Keeps of `vector` what the data do not see: a singular value s leaves the share
    /// d^2 / (s^2 + d^2), where d is the damping.
    fn keep_unseen(&self, vector: &mut [f64]) {
        for (controls, row) in self.rows() {
            let value = vector[controls[0]] / row[0];
            controls.iter().zip(row).skip(1).for_each(|(&c, entry)| vector[c] -= entry * value);
            vector[controls[0]] = value * self.damping * self.damping;
        }
        self.back_substitute(vector);
    }

    fn solve(&self, attribute: usize) -> Vec<f64> {
        let mut damped = vec![0.0; self.problem.controls()];
        self.rows()
            .for_each(|(controls, row)| damped[controls[0]] = row[controls.len() + attribute]);
        self.back_substitute(&mut damped);
        let mut control = damped.clone();
        for _ in 1..ROUNDS {
            self.keep_unseen(&mut control);
            add_scaled(&mut control, 1.0, &damped);
        }
        // Rounding gives the null space singular values that are tiny but not 0, and the rounds
        // above fit noise with them.
        for _ in 0..2 {
            let mut unseen = control.clone();
            (0..ROUNDS).for_each(|_| self.keep_unseen(&mut unseen));
            add_scaled(&mut control, -1.0, &unseen);
        }
        control
    }
}

pub fn solve(
    problem: &Problem,
    equations: &NormalEquations,
    progress: &Progress,
) -> Result<Solution, Error> {
    // The greatest row sum bounds the greatest eigenvalue.
    let largest = equations.support.iter().copied().fold(0.0, f64::max).sqrt();
    let mut best = vec![(f64::INFINITY, Vec::new()); problem.attributes()];
    let mut cells = Index::default();
    cells[..problem.cells.len()].copy_from_slice(&problem.cells);
    for damping in &DAMPINGS[..if equations.size > SMALL { 2 } else { DAMPINGS.len() }] {
        progress.begin("factoring", problem.cells.iter().product())?;
        let mut factor = Factor { problem, damping: damping * largest, progress, done: Vec::new() };
        factor.reduce(Index::default(), cells)?;
        for (attribute, best) in best.iter_mut().enumerate() {
            let control = factor.solve(attribute);
            let imbalance = imbalance(problem, equations, attribute, &control);
            if imbalance < best.0 || best.1.is_empty() {
                *best = (imbalance, control);
            }
        }
        if problem.penalty > 0.0 || best.iter().all(|(imbalance, _)| *imbalance <= BALANCED[0]) {
            break;
        }
    }
    Ok(Solution {
        control: (0..equations.size).flat_map(|at| best.iter().map(move |(_, c)| c[at])).collect(),
        converged: best.iter().all(|(imbalance, _)| *imbalance <= BALANCED[1]),
        iterations: 0,
    })
}

/// The greatest mean residual under any control, as a share of the data's size: 0 at a solution.
/// It is summed from the samples, since large controls drown it in the normal equations' rounding.
fn imbalance(
    problem: &Problem,
    equations: &NormalEquations,
    attribute: usize,
    control: &[f64],
) -> f64 {
    let (active, mut sums, mut size) =
        (problem.offsets.len(), vec![0.0; control.len()], f64::MIN_POSITIVE);
    let mut row = vec![0.0; active + problem.attributes()];
    for cell in index::all(&problem.cells) {
        let first = problem.first_control(&cell);
        for &sample in problem.samples_in(&cell) {
            problem.row(&cell, sample, &mut row);
            let entries = || problem.offsets.iter().map(|offset| first + offset).zip(&row);
            let residual = entries().map(|(at, entry)| entry * control[at]).sum::<f64>()
                - row[active + attribute];
            entries().for_each(|(at, entry)| sums[at] += entry * residual);
            size = size.max(row[active + attribute].abs());
        }
    }
    for (at, next) in
        (0..control.len()).flat_map(|at| problem.neighbours(at).map(move |next| (at, next)))
    {
        let pull = problem.penalty * (control[at] - control[next]);
        (sums[at], sums[next]) = (sums[at] + pull, sums[next] - pull);
    }
    // A control that is barely touched would magnify mere rounding.
    let floor =
        problem.penalty + 1e-3 * equations.support.iter().sum::<f64>() / control.len() as f64;
    let means =
        sums.iter().zip(&equations.support).map(|(sum, support)| sum.abs() / support.max(floor));
    means.fold(0.0, f64::max) / size
}
