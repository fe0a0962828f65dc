//! A model's values at the points of a table.

use super::points::{columns, coordinate_names, positions};
use crate::error::fault;
use crate::{Advice, Error, Job, Named, Result, Summary, Warning};
use geom_core::{parallel, setters};
use geom_io::csv::Table;
use serde::{Deserialize, Serialize};
use std::path::Path;
use vnurbs::{FlowOptions, Location, Model, Order, Quantity};

/// The points that one thread takes at a time.
const CHUNK: usize = 4096;

/// How to [`evaluate`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct EvaluateOptions {
    /// Whether the points are positions in space, in whichever block, rather than parameters.
    pub physical: bool,
    /// Adds each attribute's derivatives: along the parameters, or along x, y and z.
    pub gradient: bool,
    /// The block that the parameters belong to, counted from 0.
    pub block: Option<usize>,
    /// For positions: adds the block and the parameters of each.
    pub locate: bool,
    /// For positions: adds these derived quantities, such as `speed`.
    pub derived: Vec<String>,
    /// How the model is read as a flow.
    pub flow: FlowOptions,
}

setters!(EvaluateOptions {
    with_physical(physical: bool),
    with_gradient(gradient: bool),
    with_block(block: impl Into<Option<usize>>),
    with_locate(locate: bool),
    with_derived(derived: impl Into<Vec<String>>),
    with_flow(flow: FlowOptions),
});

/// A table of results.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Values {
    /// The columns' names.
    pub names: Vec<String>,
    /// Row after row. A point outside the model has NaN for its values.
    pub rows: Vec<f64>,
    /// The indices of those points.
    pub outside: Vec<usize>,
}

impl Values {
    /// Writes the table as CSV, with every bit.
    pub fn write(&self, job: &mut Job, path: &Path) -> Result<()> {
        crate::error::check_extension(path, &["csv"])?;
        job.write(path, |out| geom_io::csv::write(out, &self.names, &self.rows))
    }
}

/// What [`evaluate`] did.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EvaluateReport {
    /// The points asked for.
    pub points: usize,
    /// Those that are outside the model.
    pub outside: usize,
    /// The names of the result's columns.
    pub columns: Vec<String>,
}

impl Summary for EvaluateReport {
    fn summary(&self) -> Vec<String> {
        vec![format!("evaluated {} of {} points", self.points - self.outside, self.points)]
    }
}

/// The model's attributes at each row of `points`, whose columns are found by their names.
pub fn evaluate(
    job: &mut Job,
    model: &Named<Model>,
    points: &Named<Table>,
    options: &EvaluateOptions,
) -> Result<(Values, EvaluateReport)> {
    let values =
        match options.physical && (model.blocks()[0].has_position() || model.dimension() <= 3) {
            true => options.in_space(job, model, points)?,
            false => options.by_parameters(job, model, points)?,
        };
    let (outside, columns) = (values.outside.len(), values.names.clone());
    if let Some(first) = values.outside.first().map(|index| index + 1) {
        job.warn(format!(
            "{outside} point(s) are outside the model or in a hole, first number {first}; their cells are empty"
        ));
    }
    Ok((values, EvaluateReport { points: points.rows(), outside, columns }))
}

impl EvaluateOptions {
    fn by_parameters(
        &self,
        job: &mut Job,
        model: &Named<Model>,
        table: &Named<Table>,
    ) -> Result<Values> {
        let (count, index) = (model.blocks().len(), self.block.unwrap_or(0));
        let missing =
            || fault!(Missing, "there is no block {index}; it has {count}, counted from 0");
        let volume = model.about(model.blocks().get(index).ok_or_else(missing))?;
        if !self.derived.is_empty() || self.locate {
            let name = if self.locate { "locate" } else { "derived" };
            return Err(Error::option(
                name,
                "needs positions in a model of at most three parameters",
            ));
        }
        if count > 1 && self.block.is_none() {
            let warning =
                Warning::new(format!("it has {count} blocks; the parameters are taken in block 0"));
            job.warn_of(&model.name, warning.advise([Advice::Give("block")]));
        }
        let (mut names, n, k) = (volume.parameters(), model.dimension(), model.attributes().len());
        let columns = columns(job, table, &names)?;
        let points = table.about(table.numbers(&columns))?;
        let given = table
            .names()
            .map(|header| columns.iter().map(|&at| header[at].clone()).collect::<Vec<_>>());
        if let Some(given) = given
            .filter(|given| !given.iter().any(|g| g.is_empty() || model.attributes().contains(g)))
        {
            names = given;
        }
        let order = if self.gradient { Order::First } else { Order::Value };
        let is_inside =
            |point: &&[f64]| volume.axes().iter().zip(*point).all(|(axis, &t)| axis.contains(t));
        let values = job.compute(|_| match volume.evaluate_batch(&points, order) {
            Err(vnurbs::Error::Outside { .. }) => {
                let inside: Vec<f64> =
                    points.chunks(n).filter(is_inside).flatten().copied().collect();
                volume.evaluate_batch(&inside, order)
            }
            done => done,
        });
        let values = table.about(values)?;
        let slopes = self.derivative_names(model.attributes(), &names);
        names.extend(model.attributes().iter().cloned().chain(slopes));
        let mut results = Values {
            rows: Vec::with_capacity(table.rows() * names.len()),
            names,
            outside: Vec::new(),
        };
        let mut values = values.chunks(order.rows(n) * k);
        for (at, point) in points.chunks(n).enumerate() {
            results.rows.extend(point);
            let jet = is_inside(&point).then(|| values.next()).flatten();
            if let Some(jet) = jet.filter(|jet| !jet.iter().all(|value| value.is_nan())) {
                results.rows.extend(&jet[..k]);
                results
                    .rows
                    .extend((0..k).flat_map(|attribute| jet.iter().skip(k + attribute).step_by(k)));
            } else {
                results.outside.push(at);
                results.rows.resize((at + 1) * results.names.len(), f64::NAN);
            }
        }
        Ok(results)
    }

    fn derivative_names(&self, attributes: &[String], along: &[String]) -> Vec<String> {
        let attributes = attributes.iter().filter(|_| self.gradient);
        attributes
            .flat_map(|name| along.iter().map(move |axis| format!("d{name}_d{axis}")))
            .collect()
    }

    fn in_space(
        &self,
        job: &mut Job,
        model: &Named<Model>,
        table: &Named<Table>,
    ) -> Result<Values> {
        let (first, n, all) = (&model.blocks()[0], model.dimension(), model.attributes());
        let coordinates = coordinate_names(model);
        let (positions, given) = positions(job, table, model)?;
        let is_position = |name: &String| {
            first.has_position() && coordinates.iter().any(|c| c.eq_ignore_ascii_case(name))
        };
        let kept: Vec<usize> = (0..all.len()).filter(|&at| !is_position(&all[at])).collect();
        let attributes: Vec<String> = kept.iter().map(|&at| all[at].clone()).collect();
        let derived = self.derived.iter().map(|name| Quantity::new(model, name, &self.flow));
        let derived = model.about(derived.collect::<Result<Vec<_>, _>>())?;
        let slopes = self.derivative_names(&attributes, &coordinates[..given]);
        let mut names = [&coordinates[..given], &attributes, &slopes, &self.derived].concat();
        let locate = self.locate || attributes.is_empty();
        names.extend(["block".to_owned()].into_iter().chain(first.parameters()).filter(|_| locate));
        let fill =
            |row: &mut Vec<f64>, values: &mut [f64], at: &Location| -> Result<(), vnurbs::Error> {
                let (block, point) = (&model.blocks()[at.block], &at.parameters[..n]);
                block.evaluate_into(point, Order::Value, values)?;
                row.extend(kept.iter().map(|&attribute| values[attribute]));
                if self.gradient {
                    let probe = block.probe(point)?;
                    let gradients =
                        kept.iter().map(|&a| probe.gradient(a).map_or([f64::NAN; 3], Into::into));
                    row.extend(gradients.flat_map(|gradient| gradient.into_iter().take(given)));
                }
                row.extend(derived.iter().map(|quantity| quantity.at(at)));
                row.extend([at.block as f64].iter().chain(point).filter(|_| locate));
                Ok(())
            };
        let done = job.compute(|progress| {
            let found = model.locate_all(&positions, progress)?;
            let chunks = parallel::try_map(positions.len().div_ceil(CHUNK), |chunk| {
                let points = positions.iter().zip(&found).skip(chunk * CHUNK).take(CHUNK);
                let (mut rows, mut values) = (Vec::new(), vec![0.0; all.len()]);
                for (at, (position, location)) in points.enumerate() {
                    rows.extend(&position.to_array()[..given]);
                    location
                        .iter()
                        .try_for_each(|location| fill(&mut rows, &mut values, location))?;
                    rows.resize((at + 1) * names.len(), f64::NAN);
                }
                Ok::<_, vnurbs::Error>(rows)
            });
            let rows = chunks?.concat();
            Ok::<_, vnurbs::Error>((
                rows,
                (0..found.len()).filter(|&at| found[at].is_none()).collect(),
            ))
        });
        let (rows, outside) = model.about(done)?;
        Ok(Values { names, rows, outside })
    }
}
