//! The paths of particles in a flow that changes with time.

use super::flow::warn_outside;
use super::points::columns;
use crate::error::check_extension;
use crate::{Job, Named, Result, Summary};
use geom_core::DVec3;
use geom_io::csv::Table;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use vnurbs::{Model, Pathline, PathlineOptions, Stop};

/// How [`pathlines`] ran.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PathlinesReport {
    /// For each seed, its last position and then its time there; none if it is outside.
    pub ends: Vec<Option<[f64; 4]>>,
    /// How many stopped for each reason.
    pub stops: BTreeMap<String, usize>,
}

impl Summary for PathlinesReport {
    fn summary(&self) -> Vec<String> {
        let counts: Vec<_> = self.stops.iter().map(|(stop, n)| format!("{stop} {n}")).collect();
        vec![format!("{} pathlines; stopped by: {}", self.ends.len(), counts.join(", "))]
    }
}

/// The path from each row of `seeds`, written with its times as VTK or CSV.
pub fn pathlines(
    job: &mut Job,
    model: &Named<Model>,
    seeds: &Named<Table>,
    output: Option<&Path>,
    options: &PathlineOptions,
) -> Result<(Vec<Pathline>, PathlinesReport)> {
    let extension = output.map(|path| check_extension(path, &["vtk", "csv"])).transpose()?;
    let mut names = model.blocks()[0].parameters();
    names.remove(model.about(vnurbs::time_axis(model))?);
    let numbers = seeds.about(seeds.numbers(&columns(job, seeds, &names)?))?;
    let start = |row: &[f64]| DVec3::new(row[0], row[1], *row.get(2).unwrap_or(&0.0));
    let starts: Vec<DVec3> = numbers.chunks(names.len()).map(start).collect();
    let options = options.clone().with_progress(job.progress.clone());
    let paths = model.about(job.compute(|_| vnurbs::pathlines(model, &starts, &options)))?;
    let outside: Vec<usize> =
        (0..paths.len()).filter(|&at| paths[at].stop == Stop::Outside).collect();
    warn_outside(job, &seeds.name, &outside);
    let mut stops = BTreeMap::<String, usize>::new();
    paths.iter().for_each(|path| *stops.entry(path.stop.to_string()).or_default() += 1);
    if let Some(count) = stops.get(&Stop::StepLimit.to_string()) {
        job.warn(format!("{count} line(s) are cut short at the step limit"));
    }
    let rows = paths.iter().zip(0..).flat_map(|(path, seed)| {
        path.line
            .points
            .iter()
            .zip(&path.times)
            .map(move |(p, &t)| [f64::from(seed), t, p.x, p.y, p.z])
    });
    let rows: Vec<[f64; 5]> = rows.collect();
    match output.zip(extension.as_deref()) {
        Some((path, "csv")) => job.write(path, |out| {
            geom_io::csv::write(out, &["seed", "time", "x", "y", "z"], rows.as_flattened())
        })?,
        Some((path, _)) => {
            let lines: Vec<_> = paths.iter().map(|path| path.line.clone()).collect();
            let [seed, time] = [0, 1].map(|at| rows.iter().map(|row| row[at]).collect::<Vec<_>>());
            job.write(path, |out| {
                geom_io::vtk::write_lines(out, &lines, &[("seed", &seed), ("time", &time)])
            })?;
        }
        None => {}
    }
    let end =
        |path: &Pathline| Some(path.line.points.last()?.extend(*path.times.last()?).to_array());
    let ends = paths.iter().map(end).collect();
    Ok((paths, PathlinesReport { ends, stops }))
}
