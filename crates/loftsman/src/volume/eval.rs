//! `loftsman volume eval`.

use super::files::{about, check_extension, coordinate_names, read_model, read_positions};
use super::values::FlowArguments;
use crate::job::Job;
use crate::report::Usage;
use anyhow::{Result, ensure};
use geom_io::Parsed;
use rayon::prelude::*;
use serde_json::json;
use std::path::PathBuf;
use vnurbs::{Location, Model, Order, Quantity};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table with the parameters, or with --physical x, y and z, in its first columns
    #[arg(value_name = "POINTS.csv")]
    points: PathBuf,
    /// The table to write; a point outside the model gets empty cells
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    /// The points are positions in space, in whichever block
    #[arg(long)]
    physical: bool,
    /// Add each attribute's derivatives: along the parameters, or with --physical along x, y and z
    #[arg(long)]
    gradient: bool,
    /// The block that the parameters belong to, counted from 0
    #[arg(long, value_name = "N", conflicts_with = "physical")]
    block: Option<usize>,
    /// With --physical: add the block and the parameters of each point
    #[arg(long, requires = "physical")]
    locate: bool,
    /// With --physical: add any of speed, pressure, mach, vorticity and q_criterion
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "physical")]
    derived: Vec<String>,
    #[command(flatten)]
    flow: FlowArguments,
}

/// Names and rows of results, and the indices of the points that are outside.
struct Results {
    names: Vec<String>,
    rows: Vec<f64>,
    outside: Vec<usize>,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        check_extension(&self.output, &["csv"])?;
        let model = read_model(job, &self.model)?;
        self.flow.warn_unless_used(job, &self.derived);
        let in_space =
            self.physical && (model.blocks()[0].has_position() || model.dimension() <= 3);
        let Results { names, rows, outside } = match in_space {
            true => self.in_space(job, &model)?,
            false => self.by_parameters(job, &model)?,
        };
        let count = rows.len() / names.len();
        if let Some(first) = outside.first() {
            let (number, first) = (outside.len(), first + 1);
            job.report.warn(format!("{number} point(s) are outside the model, first number {first}; their cells are empty"));
        }
        job.report.say(format!("evaluated {} of {count} points", count - outside.len()));
        job.report.fields(json!({"points": count, "outside": outside.len(), "columns": names}));
        job.write(&self.output, |out| geom_io::csv::write(out, &names, &rows))
    }

    fn by_parameters(&self, job: &mut Job, model: &Model) -> Result<Results> {
        let (name, count, index) =
            (self.model.display(), model.blocks().len(), self.block.unwrap_or(0));
        ensure!(index < count, "{name}: there is no block {index}; it has {count}, counted from 0");
        if !self.derived.is_empty() || self.locate {
            return Err(Usage(
                "--derived and --locate need a model of at most three parameters".into(),
            )
            .into());
        }
        if count > 1 && self.block.is_none() {
            job.report.warn(format!(
                "{name} has {count} blocks; the parameters are taken in block 0 (see --block)"
            ));
        }
        let (volume, table) = (&model.blocks()[index], job.read(&self.points, geom_io::csv::read)?);
        let (mut names, n, k) = (volume.parameters(), model.dimension(), model.attributes().len());
        let Parsed { value: columns, warnings, .. } = about(&self.points, table.assign(&names))?;
        warnings
            .iter()
            .for_each(|text| job.report.warn(format!("{}: {text}", self.points.display())));
        let points = about(&self.points, table.numbers(&columns))?;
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
        let values = about(&self.points, values)?;
        let slopes = self.derivative_names(model.attributes(), &names);
        names.extend(model.attributes().iter().cloned().chain(slopes));
        let mut results = Results {
            rows: Vec::with_capacity(table.rows() * names.len()),
            names,
            outside: Vec::new(),
        };
        let mut values = values.chunks(order.rows(n) * k);
        for (at, point) in points.chunks(n).enumerate() {
            results.rows.extend(point);
            if let Some(jet) = is_inside(&point).then(|| values.next()).flatten() {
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

    fn in_space(&self, job: &mut Job, model: &Model) -> Result<Results> {
        let (first, n, all) = (&model.blocks()[0], model.dimension(), model.attributes());
        let coordinates = coordinate_names(model);
        let (positions, given) = read_positions(job, &self.points, &coordinates, n.min(3))?;
        let is_position = |name: &String| {
            first.has_position() && coordinates.iter().any(|c| c.eq_ignore_ascii_case(name))
        };
        let kept: Vec<usize> = (0..all.len()).filter(|&at| !is_position(&all[at])).collect();
        let attributes: Vec<String> = kept.iter().map(|&at| all[at].clone()).collect();
        let derived =
            self.derived.iter().map(|name| Quantity::new(model, name, &self.flow.options()));
        let derived = about(&self.model, derived.collect::<Result<Vec<_>, _>>())?;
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
            let chunks =
                positions.par_chunks(4096).zip(found.par_chunks(4096)).map(|(positions, found)| {
                    let (mut rows, mut values) = (Vec::new(), vec![0.0; all.len()]);
                    for (at, (position, location)) in positions.iter().zip(found).enumerate() {
                        rows.extend(&position.to_array()[..given]);
                        location
                            .iter()
                            .try_for_each(|location| fill(&mut rows, &mut values, location))?;
                        rows.resize((at + 1) * names.len(), f64::NAN);
                    }
                    Ok(rows)
                });
            let rows = chunks.collect::<Result<Vec<_>, vnurbs::Error>>()?.concat();
            Ok::<_, vnurbs::Error>((
                rows,
                (0..found.len()).filter(|&at| found[at].is_none()).collect(),
            ))
        });
        let (rows, outside) = about(&self.model, done)?;
        Ok(Results { names, rows, outside })
    }
}
