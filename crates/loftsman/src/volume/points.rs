//! Positions from the columns of a table.

use crate::{Job, Named, Result};
use geom_core::DVec3;
use geom_io::csv::Table;
use std::path::Path;
use vnurbs::Model;

/// Reads positions in a model's space from a table, such as the seeds of streamlines.
pub fn read_positions(
    job: &mut Job,
    path: impl AsRef<Path>,
    model: &Model,
) -> Result<Named<Vec<DVec3>>> {
    let table = job.read(path, geom_io::csv::read)?;
    let (positions, _) = positions(job, &table, model)?;
    Ok(Named::new(table.name, positions))
}

/// The columns that stand for `names`.
pub fn columns(job: &mut Job, table: &Named<Table>, names: &[String]) -> Result<Vec<usize>> {
    let found = table.about(table.assign(names))?;
    found.warnings.into_iter().for_each(|warning| job.warn_of(&table.name, warning));
    Ok(found.value)
}

/// The positions in a table, and how many coordinates it gives.
pub fn positions(
    job: &mut Job,
    table: &Named<Table>,
    model: &Model,
) -> Result<(Vec<DVec3>, usize)> {
    let (names, least) = (coordinate_names(model), model.dimension().min(3));
    let named = names.iter().take_while(|name| table.column(name).is_some()).count();
    let count = if named >= least {
        named
    } else {
        table.numeric_columns().len().clamp(least, names.len())
    };
    let numbers = table.about(table.numbers(&columns(job, table, &names[..count])?))?;
    let position = |row: &[f64]| [0, 1, 2].map(|axis| *row.get(axis).unwrap_or(&0.0)).into();
    Ok((numbers.chunks(count).map(position).collect(), count))
}

/// What a model calls the coordinates of space.
pub fn coordinate_names(model: &Model) -> Vec<String> {
    let first = &model.blocks()[0];
    let is_named = first.parameters().first().is_some_and(|name| name != "u");
    if !first.has_position() && is_named {
        first.parameters()
    } else {
        ["x", "y", "z"].map(String::from).to_vec()
    }
}
