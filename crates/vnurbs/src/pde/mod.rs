//! The equation −∇·(k∇u) = f, by Galerkin's method on a model's own rational basis.
//!
//! This is the isogeometric analysis of T. J. R. Hughes, J. A. Cottrell and Y. Bazilevs (2005): the
//! degree is raised, knots are inserted, and the shape stays exactly what it was. The error is
//! estimated from a second solution over other knots.

mod element;
mod formula;
mod galerkin;
mod problem;
mod space;

pub use problem::{Coefficient, Condition, Problem};

use crate::error::{bounded_product, require};
use crate::spline::axis::check_degree;
use crate::{Axis, Error, Model, Order, Tolerance, Volume, index};
use galerkin::{Galerkin, Solution};
use geom_core::Progress;
use problem::Equation;
use space::Joins;
use std::collections::BTreeMap;

/// The most entries of the equations: 400,000 cubic unknowns in three dimensions, in 1.5 GB.
const MAX_ENTRIES: usize = 140_000_000;

/// The entries of equations over halved spans that are solved just for an estimate: where coarser
/// knots could give one too, and where none can.
const SPARE_ENTRIES: [usize; 2] = [3_000_000, 40_000_000];

/// Halving the spans removes at least a third of the error, even beside a re-entrant corner.
const SAFETY: f64 = 3.0;

/// Spans are halved where the error bends by at least this share of the most that it does.
const MARKED: f64 = 0.2;

/// Rounds of refinement: in all, and in a row without a tenth gained.
const MAX_ROUNDS: [usize; 2] = [60, 6];

/// How to [`solve`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct SolveOptions {
    /// Halves spans where the estimate says so, until that is within this.
    pub error: Option<Tolerance>,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(SolveOptions {
    with_error(error: impl Into<Option<Tolerance>>),
    with_progress(progress: Progress),
});

/// What [`solve`] found.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SolveReport {
    /// The solution's name.
    pub unknown: String,
    /// The controls after joining, those with a fixed value included.
    pub unknowns: usize,
    /// The solution's degree.
    pub degree: usize,
    /// For each block, the spans along each parameter.
    pub cells: Vec<Vec<usize>>,
    /// Bounds on the solution.
    pub range: [f64; 2],
    /// What flows in through each face that is not joined, summed over the blocks under its name.
    pub fluxes: BTreeMap<String, f64>,
    /// The integral of the source, which with the fluxes sums to 0.
    pub source: f64,
    /// An estimate, not a bound, of the solution's greatest error; none if it would cost too much.
    pub error_estimate: Option<f64>,
    /// The rounds of refinement.
    pub refinements: usize,
    /// The steps of conjugate gradients.
    pub iterations: usize,
}

/// The model over finer knots, with the solution of `problem` as one more attribute.
///
/// Seams, collapsed edges and blocks whose faces match are joined, so the solution is continuous.
///
/// # Errors
///
/// Unless the model has two or three parameters and no folds or masks, its blocks match wherever
/// they touch, the formulas are sound, and each body has a fixed value or a transfer somewhere.
/// [`Error::Unreachable`] says where an `error` cannot be kept.
pub fn solve(
    model: &Model,
    problem: &Problem,
    options: &SolveOptions,
) -> Result<(Model, SolveReport), Error> {
    let (n, progress) = (model.dimension(), &options.progress);
    check(model, problem, progress)?;
    let joins = Joins::find(model)?;
    let equation = Equation::new(problem, model, &joins)?;
    let galerkin = Galerkin { model, equation: &equation, joins: &joins, progress };
    let degrees = model.blocks().iter().flat_map(|block| block.axes.iter().map(Axis::degree));
    let degree = degrees.fold(problem.degree, usize::max);
    bounded_product(vec![degree + 1; n], 1000, "functions in a cell; lower the degree")?;
    let cells: Vec<usize> = problem.cells.iter().copied().cycle().take(n).collect();
    let prepared = |divisor: usize| {
        let cells: Vec<usize> = cells.iter().map(|count| count.div_ceil(divisor)).collect();
        joins.conform(
            model
                .blocks()
                .iter()
                .map(|block| prepare(block, degree, &cells))
                .collect::<Result<_, _>>()?,
        )
    };
    let mut blocks = prepared(1)?;
    bounded_product([entries(&blocks)], MAX_ENTRIES, TOO_MANY)?;
    let (mut solution, mut history) = (galerkin.solve(&blocks)?, Vec::<f64>::new());
    let halved = |blocks: &[Volume], marks: &[Vec<Vec<usize>>]| {
        joins.conform(
            blocks
                .iter()
                .zip(marks)
                .map(|(block, spans)| block.halved(spans))
                .collect::<Result<_, _>>()?,
        )
    };
    let every = |blocks: &[Volume]| {
        let spans = |block: &Volume| {
            block.span_counts().into_iter().map(|count| (0..count).collect()).collect()
        };
        blocks.iter().map(spans).collect::<Vec<Vec<Vec<usize>>>>()
    };
    let error_estimate = loop {
        let (finer_entries, coarser) = (entries(&blocks) << n, prepared(2)?);
        let Some(tolerance) = options.error else {
            break if finer_entries > SPARE_ENTRIES[0]
                && 3 * entries(&coarser) < 2 * entries(&blocks)
            {
                // Richardson's extrapolation, at the rate that still coarser knots show.
                let (before, first) = (galerkin.solve(&coarser)?, galerkin.solve(&prepared(4)?)?);
                let change = Change::between(&before, &solution)?.greatest;
                let rate = Change::between(&first, &before)?.greatest / change;
                Some(change / (rate.max(1.5).min(2f64.powi(degree as i32)) - 1.0))
            } else if finer_entries <= SPARE_ENTRIES[1] {
                let finer = galerkin.solve(&halved(&blocks, &every(&blocks))?)?;
                Some(SAFETY * Change::between(&solution, &finer)?.greatest)
            } else {
                None
            };
        };
        let least = history.iter().copied().fold(f64::INFINITY, f64::min);
        require!(
            Unreachable,
            finer_entries <= MAX_ENTRIES,
            "the estimate came down to {least:.3e}, and {} unknowns are too many to check by halving their spans",
            solution.unknowns
        );
        let change =
            Change::between(&solution, &galerkin.solve(&halved(&blocks, &every(&blocks))?)?)?;
        let (estimate, [low, high]) = (SAFETY * change.greatest, range(&solution));
        // A constant solution has no range to take a share of.
        if estimate <= tolerance.of_range([low, high])?.max(1e-11 * low.abs().max(high.abs())) {
            break Some(estimate);
        }
        let is_stalled =
            history.iter().rev().nth(MAX_ROUNDS[1]).is_some_and(|&old| estimate > 0.9 * old);
        let (block, point) = change.worst;
        let place = model.blocks()[block].geometry()?.vector_at(point.into());
        require!(
            Unreachable,
            !is_stalled && history.len() < MAX_ROUNDS[0],
            "the estimated error stays at {estimate:.3e} near {place:.6}; do two values disagree there?"
        );
        history.push(estimate);
        blocks = halved(&blocks, &change.marks())?;
        solution = galerkin.solve(&blocks)?;
    };
    let solved = blocks.iter().zip(&solution.fields).map(|(block, field)| {
        let names: Vec<&str> =
            block.attributes().iter().chain([&problem.unknown]).map(String::as_str).collect();
        let controls = block.control().chunks(names.len() - 1).zip(field.control());
        block.with_only(
            &names,
            controls.flat_map(|(old, new)| old.iter().chain([new])).copied().collect(),
        )
    });
    let report = SolveReport {
        unknown: problem.unknown.clone(),
        unknowns: solution.unknowns,
        degree,
        cells: blocks.iter().map(Volume::span_counts).collect(),
        range: range(&solution),
        fluxes: solution.fluxes.clone(),
        source: solution.source,
        error_estimate,
        refinements: history.len(),
        iterations: solution.iterations,
    };
    Ok((Model::new(solved.collect::<Result<_, _>>()?)?, report))
}

const TOO_MANY: &str = "entries in the equations; use fewer cells or a lower degree";

fn check(model: &Model, problem: &Problem, progress: &Progress) -> Result<(), Error> {
    let (n, unknown) = (model.dimension(), &problem.unknown);
    require!(Dimension, n == 2 || n == 3, "an equation needs two or three parameters, not {n}");
    check_degree(problem.degree)?;
    let fits = [1, n].contains(&problem.cells.len()) && !problem.cells.contains(&0);
    require!(
        Mismatch,
        fits,
        "cells needs a positive count for each of {n} parameters, or one for all"
    );
    bounded_product(
        problem
            .cells
            .iter()
            .cycle()
            .take(n)
            .map(|&count| count.saturating_add(1).saturating_mul(3)),
        MAX_ENTRIES,
        TOO_MANY,
    )?;
    let mut taken = model.attributes().iter().map(String::as_str).chain(["x", "y", "z", ""]);
    require!(
        DuplicateName,
        !taken.any(|name| name.eq_ignore_ascii_case(unknown)),
        "the name {unknown:?} is taken; give the unknown another"
    );
    for (at, block) in model.blocks().iter().enumerate() {
        require!(
            Degenerate,
            !block.is_masked(),
            "block {at} has masked cells, and an equation needs whole blocks"
        );
        let is_whole = |axis: &Axis| {
            axis.inner_knots().chunk_by(|a, b| a == b).all(|same| same.len() <= axis.degree())
        };
        require!(
            Degenerate,
            block.axes.iter().all(is_whole),
            "block {at} falls apart at a knot that stands more often than its degree"
        );
        let folded = block.folds(progress)?.folded;
        require!(
            Degenerate,
            folded.is_empty(),
            "block {at} folds in {} cell(s), first {:?}",
            folded.len(),
            &folded[0][..n]
        );
    }
    Ok(())
}

/// The block with its degree raised, and then each span cut evenly into parts that are no longer
/// than the domain over `cells`.
fn prepare(block: &Volume, degree: usize, cells: &[usize]) -> Result<Volume, Error> {
    let mut block = block.clone();
    for (a, &count) in cells.iter().enumerate() {
        // Inserting nothing clamps the ends, so that a face has controls of its own.
        block = block.insert_knots(a, &[])?.elevate_degree(a, degree - block.axes[a].degree())?;
        let (axis, [start, end]) = (&block.axes[a], block.axes[a].domain());
        let parts = |span: &crate::spline::axis::Span| {
            let wanted = count as f64 * (span.end - span.start) / (end - start);
            if axis.spans.len() >= count { 1 } else { (wanted * (1.0 - 1e-6)).ceil() as usize }
        };
        let cuts = axis
            .spans
            .iter()
            .flat_map(|span| (1..parts(span)).map(|i| span.at(i as f64 / parts(span) as f64)));
        block = block.insert_knots(a, &cuts.collect::<Vec<_>>())?;
    }
    Ok(block)
}

fn entries(blocks: &[Volume]) -> usize {
    let along = |axis: &Axis| axis.controls() * (2 * axis.degree() + 1);
    blocks.iter().map(|block| block.axes.iter().map(along).product::<usize>()).sum()
}

fn range(solution: &Solution) -> [f64; 2] {
    solution
        .fields
        .iter()
        .filter_map(|field| field.range(0))
        .reduce(geom_core::bounds::join)
        .unwrap_or_default()
}

/// How a finer solution differs from a coarser one, at four steps along each of the latter's spans.
struct Change {
    greatest: f64,
    /// The block and the parameters at which it is greatest.
    worst: (usize, [f64; 3]),
    /// For each block, axis and span, the greatest second difference along it. That shows where the
    /// error arises, and hides what only spreads from there.
    bends: Vec<Vec<Vec<f64>>>,
}

impl Change {
    fn between(coarse: &Solution, fine: &Solution) -> Result<Self, Error> {
        let mut change = Self { greatest: 0.0, worst: (0, [0.0; 3]), bends: Vec::new() };
        for (block, (coarse, fine)) in coarse.fields.iter().zip(&fine.fields).enumerate() {
            let line = |axis: &Axis| {
                let steps = axis
                    .spans
                    .iter()
                    .flat_map(|span| [0.0, 0.25, 0.5, 0.75].map(|share| span.at(share)));
                steps.chain([axis.domain()[1]]).collect::<Vec<_>>()
            };
            let lines: Vec<Vec<f64>> = coarse.axes.iter().map(line).collect();
            let mut gaps = fine.evaluate_lattice(&lines, Order::Value)?;
            crate::spline::jet::add_scaled(
                &mut gaps,
                -1.0,
                &coarse.evaluate_lattice(&lines, Order::Value)?,
            );
            let shape: Vec<usize> = lines.iter().map(Vec::len).collect();
            let mut bends: Vec<Vec<f64>> =
                coarse.span_counts().into_iter().map(|count| vec![0.0; count]).collect();
            let strides = index::strides(&shape);
            for (node, at) in index::all(&shape).enumerate() {
                if gaps[node].abs() > change.greatest {
                    let point = [0, 1, 2].map(|a| lines.get(a).map_or(0.0, |line| line[at[a]]));
                    (change.greatest, change.worst) = (gaps[node].abs(), (block, point));
                }
                for a in (0..shape.len()).filter(|&a| at[a] % 4 > 0) {
                    let bend = gaps[node - strides[a]] - 2.0 * gaps[node] + gaps[node + strides[a]];
                    bends[a][at[a] / 4] = bends[a][at[a] / 4].max(bend.abs());
                }
            }
            change.bends.push(bends);
        }
        Ok(change)
    }

    /// For each block and axis, the spans to halve.
    fn marks(&self) -> Vec<Vec<Vec<usize>>> {
        let most = self.bends.iter().flatten().flatten().copied().fold(0.0, f64::max);
        let marked = |bends: &Vec<f64>| {
            (0..bends.len()).filter(|&span| bends[span] >= MARKED * most).collect()
        };
        self.bends.iter().map(|block| block.iter().map(marked).collect()).collect()
    }
}
