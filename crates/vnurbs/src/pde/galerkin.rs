//! Galerkin's equations over one set of knots: gathering them, solving them, and the fluxes.

use super::element::Element;
use super::problem::{Equation, Law};
use super::space::{self, Classes, Face, Joins};
use crate::error::{LARGEST, require};
use crate::index::{self, Index};
use crate::sparse::{Symmetric, conjugate_gradients, dot};
use crate::spline::jet::add_scaled;
use crate::{Error, Model, Volume};
use geom_core::quadrature::gauss_legendre;
use geom_core::{DVec3, Progress, parallel};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The tolerance and the most steps of conjugate gradients.
const EFFORT: (f64, usize) = (1e-12, 5000);

/// Cells whose matrices are found together, in parallel, before they are added in order.
const BATCH: usize = 128;

type Allowed = (RangeInclusive<f64>, &'static str);
const FINITE: Allowed = (-LARGEST..=LARGEST, "finite");
const POSITIVE: Allowed = (1e-100..=LARGEST, "positive");
const NOT_NEGATIVE: Allowed = (0.0..=LARGEST, "0 or more");

pub struct Solution {
    /// For each block, the volume of the solution alone.
    pub fields: Vec<Volume>,
    pub unknowns: usize,
    pub iterations: usize,
    pub fluxes: BTreeMap<String, f64>,
    pub source: f64,
}

pub struct Galerkin<'a> {
    pub model: &'a Model,
    pub equation: &'a Equation,
    pub joins: &'a Joins,
    pub progress: &'a Progress,
}

/// The equations over some blocks, before any value is fixed.
struct System<'a> {
    blocks: &'a [Volume],
    unknowns: Vec<Vec<u32>>,
    rules: Vec<Vec<[f64; 2]>>,
    matrix: Symmetric,
    load: Vec<f64>,
    /// For the row that is being added to, where each column's entry is.
    slots: Vec<usize>,
}

impl System<'_> {
    fn numbers(&self, block: usize, controls: &[usize]) -> Vec<usize> {
        controls.iter().map(|&control| self.unknowns[block][control] as usize).collect()
    }

    fn add(&mut self, numbers: &[usize], products: &[f64], load: &[f64]) {
        for ((&row, products), load) in numbers.iter().zip(products.chunks(numbers.len())).zip(load)
        {
            self.load[row] += load;
            for at in self.matrix.row(row) {
                self.slots[self.matrix.columns[at] as usize] = at;
            }
            for (&column, product) in numbers.iter().zip(products) {
                if column < row {
                    self.matrix.entries[self.slots[column]] += product;
                } else if column == row {
                    self.matrix.diagonal[row] += product;
                }
            }
        }
    }
}

impl Galerkin<'_> {
    fn element(
        &self,
        system: &System,
        block: usize,
        cell: &Index,
        face: Option<Face>,
    ) -> Result<Element, Error> {
        Element::new(
            (&system.blocks[block], self.model.blocks()[block].geometry()?),
            cell,
            face,
            &system.rules,
        )
    }

    fn cells_on(face: Face, blocks: &[Volume]) -> impl Iterator<Item = Index> + use<> {
        let mut counts = blocks[face.block].span_counts();
        let layer = face.end * (std::mem::replace(&mut counts[face.axis], 1) - 1);
        index::all(&counts)
            .map(move |cell| std::array::from_fn(|a| if a == face.axis { layer } else { cell[a] }))
    }

    /// The transfer, and what flows in where the solution is 0.
    fn exchange(&self, face: Face, element: &Element, law: &Law) -> Result<[Vec<f64>; 2], Error> {
        let Law::Exchange([flux, transfer, ambient]) = law else { return Ok(Default::default()) };
        let (block, places) = (&self.model.blocks()[face.block], element.places());
        let (transfer, mut inflow) =
            (transfer.values(block, places, NOT_NEGATIVE)?, flux.values(block, places, FINITE)?);
        for ((inflow, transfer), ambient) in
            inflow.iter_mut().zip(&transfer).zip(ambient.values(block, places, FINITE)?)
        {
            *inflow += transfer * ambient;
        }
        Ok([transfer, inflow])
    }

    /// The solution in the basis of `blocks`, which are the model's with more knots.
    pub fn solve(&self, blocks: &[Volume]) -> Result<Solution, Error> {
        let (unknowns, count) = space::number(blocks, self.joins)?;
        let rules = (1..5).map(|more| gauss_legendre(blocks[0].axes[0].degree() + more)).collect();
        let matrix = space::pattern(blocks, &unknowns);
        let mut system = System {
            blocks,
            unknowns,
            rules,
            matrix,
            load: vec![0.0; count],
            slots: vec![0; count],
        };
        let (mut fixed, mut is_held) = (vec![(0.0, 0.0); count], vec![false; count]);
        for (face, _, law) in &self.equation.faces {
            match law {
                Some(Law::Value(value)) => {
                    // The spline through the values at the face's Greville points; faces that
                    // disagree on an edge meet at their mean.
                    let (block, original) = (&blocks[face.block], &self.model.blocks()[face.block]);
                    let mut lines: Vec<Vec<f64>> =
                        block.axes.iter().map(|axis| axis.greville()).collect();
                    lines[face.axis] = vec![block.axes[face.axis].domain()[face.end]];
                    let points = index::lattice_points(&lines);
                    let frames: Vec<_> = original.geometry()?.frames_at(&points).collect();
                    let values = value.values(original, (&points, &frames), FINITE)?;
                    let trace = block
                        .slice(face.axis, lines[face.axis][0])?
                        .through_greville(&["value"], values)?;
                    for (at, value) in face.controls(block).zip(trace.control()) {
                        let unknown = system.unknowns[face.block]
                            [index::flatten(&at, &block.steps) / block.width]
                            as usize;
                        (fixed[unknown], is_held[unknown]) =
                            ((fixed[unknown].0 + value, fixed[unknown].1 + 1.0), true);
                    }
                }
                Some(law) => {
                    for cell in Self::cells_on(*face, blocks) {
                        let element = self.element(&system, face.block, &cell, Some(*face))?;
                        let [transfer, inflow] = self.exchange(*face, &element, law)?;
                        let (numbers, load) =
                            (system.numbers(face.block, &element.controls), element.load(&inflow));
                        is_held[numbers[0]] |= dot(&transfer, &element.measures) > 0.0;
                        system.add(&numbers, &element.products(&element.values, &transfer), &load);
                    }
                }
                None => {}
            }
        }
        check_held(&system.unknowns, &is_held)?;
        let on_faces = std::mem::replace(&mut system.load, vec![0.0; count]);
        self.add_cells(&mut system)?;
        let source = system.load.iter().sum::<f64>();
        add_scaled(&mut system.load, 1.0, &on_faces);
        let fixed: Vec<Option<f64>> =
            fixed.iter().map(|&(sum, faces)| (faces > 0.0).then(|| sum / faces)).collect();
        let (solution, reactions, iterations) = self.constrained(&mut system, &fixed)?;
        let field = |(block, unknowns): (&Volume, &Vec<u32>)| {
            block.with_only(
                &["solution"],
                unknowns.iter().map(|&unknown| solution[unknown as usize]).collect(),
            )
        };
        let fields = blocks.iter().zip(&system.unknowns).map(field).collect::<Result<_, _>>()?;
        Ok(Solution {
            fields,
            unknowns: count,
            iterations,
            fluxes: self.fluxes(&system, &solution, reactions)?,
            source,
        })
    }

    fn add_cells(&self, system: &mut System) -> Result<(), Error> {
        for (b, original) in self.model.blocks().iter().enumerate() {
            let cells: Vec<Index> = index::all(&system.blocks[b].span_counts()).collect();
            self.progress.begin("assembling", cells.len())?;
            for cells in cells.chunks(BATCH) {
                let parts = parallel::try_map::<_, Error>(cells.len(), |at| {
                    let element = self.element(system, b, &cells[at], None)?;
                    let conductivity =
                        self.equation.conductivity.values(original, element.places(), POSITIVE)?;
                    let source = self.equation.source.values(original, element.places(), FINITE)?;
                    Ok((
                        system.numbers(b, &element.controls),
                        element.products(&element.gradients, &conductivity),
                        element.load(&source),
                    ))
                })?;
                parts
                    .iter()
                    .for_each(|(numbers, products, load)| system.add(numbers, products, load));
                self.progress.advance(cells.len())?;
            }
        }
        Ok(())
    }

    /// The solution with some unknowns fixed, what must flow in at each of those, and the steps.
    fn constrained(
        &self,
        system: &mut System,
        fixed: &[Option<f64>],
    ) -> Result<(Vec<f64>, Vec<f64>, usize), Error> {
        let matrix = &mut system.matrix;
        let mut solution: Vec<f64> = fixed.iter().map(|value| value.unwrap_or(0.0)).collect();
        let (mut side, mut change) = (vec![0.0; fixed.len()], vec![0.0; fixed.len()]);
        matrix.multiply(&solution, &mut side);
        (0..side.len()).for_each(|at| {
            side[at] = if fixed[at].is_some() { 0.0 } else { system.load[at] - side[at] }
        });
        // The entries that tie a fixed unknown are taken out, and put back for the reactions.
        let mut ties = Vec::new();
        for row in 0..fixed.len() {
            for at in matrix.row(row) {
                if fixed[row].is_some() || fixed[matrix.columns[at] as usize].is_some() {
                    ties.push((at, std::mem::take(&mut matrix.entries[at])));
                }
            }
        }
        self.progress.begin("solving", 1)?;
        let factor = matrix.factor(f64::MAX, self.progress)?;
        let (iterations, converged) = conjugate_gradients(
            &|vector, product| matrix.multiply(vector, product),
            &|residual| factor.apply(matrix, residual),
            &side,
            &mut change,
            EFFORT,
            self.progress,
        )?;
        require!(
            Degenerate,
            converged,
            "the equations did not converge in {iterations} steps; the cells or the conductivity are too uneven"
        );
        add_scaled(&mut solution, 1.0, &change);
        ties.into_iter().for_each(|(at, entry)| matrix.entries[at] = entry);
        matrix.multiply(&solution, &mut side);
        add_scaled(&mut side, -1.0, &system.load);
        Ok((solution, side, iterations))
    }

    /// What flows in through each face. Where the value is fixed that is the sum of the reactions,
    /// which balances the source exactly and converges twice as fast as the gradient. On an edge
    /// between two such faces, each takes what its own gradient shows, and the rest by its area.
    fn fluxes(
        &self,
        system: &System,
        solution: &[f64],
        mut reactions: Vec<f64>,
    ) -> Result<BTreeMap<String, f64>, Error> {
        let (mut fluxes, mut shares, mut areas) =
            (BTreeMap::new(), Vec::new(), vec![0.0; solution.len()]);
        for (face, name, law) in &self.equation.faces {
            let flux: &mut f64 = fluxes.entry(name.clone()).or_default();
            let Some(law) = law else { continue };
            for cell in Self::cells_on(*face, system.blocks) {
                let element = self.element(system, face.block, &cell, Some(*face))?;
                let numbers = system.numbers(face.block, &element.controls);
                let local: Vec<f64> = numbers.iter().map(|&unknown| solution[unknown]).collect();
                if let Law::Exchange(_) = law {
                    let [transfer, inflow] = self.exchange(*face, &element, law)?;
                    let values =
                        element.values.chunks(local.len()).map(|values| dot(values, &local));
                    *flux += values
                        .enumerate()
                        .map(|(q, u)| element.measures[q] * (inflow[q] - transfer[q] * u))
                        .sum::<f64>();
                    continue;
                }
                let original = &self.model.blocks()[face.block];
                let mut inflow =
                    self.equation.conductivity.values(original, element.places(), NOT_NEGATIVE)?;
                for ((inflow, frame), rows) in inflow
                    .iter_mut()
                    .zip(&element.frames)
                    .zip(element.gradients.chunks(3 * local.len()))
                {
                    let gradient = DVec3::from(
                        [0, 1, 2].map(|a| dot(&rows[a * local.len()..][..local.len()], &local)),
                    );
                    let normal = frame
                        .contravariant()
                        .map_or(DVec3::ZERO, |all| all[face.axis].normalize_or_zero());
                    *inflow *= gradient.dot(normal) * (2.0 * face.end as f64 - 1.0);
                }
                for ((&unknown, seen), area) in numbers
                    .iter()
                    .zip(element.load(&inflow))
                    .zip(element.load(&vec![1.0; inflow.len()]))
                {
                    if area > 0.0 {
                        (*flux, reactions[unknown], areas[unknown]) =
                            (*flux + seen, reactions[unknown] - seen, areas[unknown] + area);
                        shares.push((name, unknown, area));
                    }
                }
            }
        }
        for (name, unknown, area) in shares {
            fluxes
                .entry(name.clone())
                .and_modify(|flux| *flux += reactions[unknown] * area / areas[unknown]);
        }
        Ok(fluxes)
    }
}

/// Without a fixed value or a transfer, a body's solution is known only up to a constant.
fn check_held(unknowns: &[Vec<u32>], is_held: &[bool]) -> Result<(), Error> {
    let (mut bodies, ground) = (Classes::new(is_held.len() + 1), is_held.len());
    for block in unknowns {
        block.iter().for_each(|&unknown| bodies.unite(block[0] as usize, unknown as usize));
    }
    (0..ground)
        .filter(|&unknown| is_held[unknown])
        .for_each(|unknown| bodies.unite(unknown, ground));
    for (at, block) in unknowns.iter().enumerate() {
        let is_grounded = bodies.root(block[0] as usize) == bodies.root(ground);
        require!(
            Invalid,
            is_grounded,
            "no face of block {at}, or of one joined to it, has a value or a transfer, so the solution is not unique"
        );
    }
    Ok(())
}
