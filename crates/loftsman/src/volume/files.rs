//! Reading and writing what the volume commands share.

use crate::job::Job;
use crate::report::Usage;
use anyhow::{Context, Result};
use geom_core::DVec3;
use geom_io::{Parsed, volume_json};
use std::path::Path;
use vnurbs::Model;

/// The extension of an output, if it is one of `allowed`.
pub fn check_extension(path: &Path, allowed: &[&str]) -> Result<String> {
    let extension = geom_io::extension(path);
    if !allowed.contains(&&*extension) {
        let (name, allowed) = (path.display(), allowed.join(", ."));
        return Err(Usage(format!("{name}: cannot write this kind of file; use .{allowed}")).into());
    }
    Ok(extension)
}

/// Puts a file's name before an error.
pub fn about<T, E>(path: &Path, result: Result<T, E>) -> Result<T>
where
    Result<T, E>: Context<T, E>,
{
    result.with_context(|| path.display().to_string())
}

pub fn read_model(job: &mut Job, path: &Path) -> Result<Model> {
    about(path, Model::from_stored(job.read(path, volume_json::read)?))
}

pub fn write_model(job: &mut Job, path: &Path, model: &Model) -> Result<()> {
    job.write(path, |out| volume_json::write(out, &model.to_stored()))
}

/// The positions in a table, and how many coordinates it gives; a model of `least` parameters needs
/// that many.
pub fn read_positions(
    job: &mut Job,
    path: &Path,
    names: &[String],
    least: usize,
) -> Result<(Vec<DVec3>, usize)> {
    job.read(path, |bytes| {
        let Parsed { value: table, mut warnings, .. } = geom_io::csv::read(bytes)?;
        let named = names.iter().take_while(|name| table.column(name).is_some()).count();
        let count = if named >= least {
            named
        } else {
            table.numeric_columns().len().clamp(least, names.len())
        };
        let columns = table.assign(&names[..count])?;
        warnings.extend(columns.warnings);
        let numbers = table.numbers(&columns.value)?;
        let position = |row: &[f64]| [0, 1, 2].map(|axis| *row.get(axis).unwrap_or(&0.0)).into();
        let mut parsed = Parsed::new((numbers.chunks(count).map(position).collect(), count));
        parsed.warnings = warnings;
        Ok(parsed)
    })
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
