//! Solids united, intersected, subtracted and cut, regular as written.

use super::files::{Output, Part};
use super::losses::{solid_line, warn_of_repairs};
use super::regularize::solids;
use crate::error::fault;
use crate::{Advice, Error, Job, Result, Summary, figure};
use geom_core::{DVec3, Precision, setters};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use trimesh_regular::{Expression, OffsetOptions, Solid};

/// What [`boolean()`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Operation {
    /// What is in any part.
    Union,
    /// What is in every part.
    Intersection,
    /// What is in the first part and in no other.
    Difference,
}

/// How to make a [`boolean()`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BooleanOptions {
    /// What is kept.
    pub operation: Operation,
    /// The least gap that a difference leaves round what it takes away.
    pub clearance: f64,
    /// How much wider that gap may be. The default is that of an offset.
    pub tolerance: Option<f64>,
    /// The precision at which the result must be regular, if there is no output.
    pub precision: Precision,
}

setters!(BooleanOptions {
    with_operation(operation: Operation),
    with_clearance(clearance: f64),
    with_tolerance(tolerance: impl Into<Option<f64>>),
    with_precision(precision: Precision),
});

impl BooleanOptions {
    /// That operation, with no clearance.
    pub fn new(operation: Operation) -> Self {
        Self { operation, clearance: 0.0, tolerance: None, precision: Precision::F64 }
    }
}

/// What [`boolean()`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BooleanReport {
    /// The solid. Its `triangles_in` and `max_displacement` count from the parts as given.
    #[serde(flatten)]
    pub solid: trimesh_regular::BooleanReport,
    /// With a clearance, proved bounds on the gap between the new faces and what was taken away.
    pub clearance: Option<[f64; 2]>,
}

fn summary_of(found: &trimesh_regular::BooleanReport) -> String {
    solid_line([found.triangles, found.triangles_in], [found.pieces, found.cavities], found.volume)
}

impl Summary for BooleanReport {
    fn summary(&self) -> Vec<String> {
        let (pairs, moved) = (self.solid.intersecting_pairs, figure(self.solid.max_displacement));
        let mut lines = vec![
            summary_of(&self.solid),
            format!("{pairs} intersecting pairs; no vertex moved more than {moved}"),
        ];
        lines.extend(
            self.clearance.map(|band| format!("the gap is {} wide", band.map(figure).join(" to "))),
        );
        lines
    }
}

/// Combines any number of parts in one exact pass. An empty result is a warning, and no error.
pub fn boolean<'a>(
    job: &mut Job,
    parts: impl IntoIterator<Item = &'a Part>,
    output: Option<&Output>,
    options: &BooleanOptions,
) -> Result<(Solid, BooleanReport)> {
    let &BooleanOptions { operation, clearance, tolerance, .. } = options;
    if !(clearance >= 0.0 && clearance.is_finite()) {
        return Err(Error::option("clearance", format!("is {clearance}, but must be 0 or more")));
    }
    let grows = clearance > 0.0 && operation == Operation::Difference;
    job.warn_idle(&[("clearance", clearance > 0.0 && !grows)], "only a difference leaves a gap");
    job.warn_idle(&[("tolerance", tolerance.is_some() && !grows)], "there is no clearance");
    let precision = output.map_or(options.precision, Output::precision);
    // Rounding the operands first leaves only the new points to be rounded and tested.
    let stored = |index: usize| if grows && index > 0 { Precision::F64 } else { precision };
    let parts: Vec<_> =
        parts.into_iter().enumerate().map(|(index, part)| (part, stored(index))).collect();
    let &(first, _) = parts.first().ok_or_else(|| fault!(Empty, "there is nothing to combine"))?;
    let mut operands = solids(job, &parts)?;
    let mut band: Option<[f64; 2]> = None;
    for ((solid, own), (part, _)) in
        operands.iter_mut().zip(&parts).skip(1).filter(|((solid, _), _)| grows && !solid.is_empty())
    {
        let growth =
            OffsetOptions::new(clearance).with_tolerance(tolerance).with_precision(precision);
        let grown = job.compute(|progress| solid.offset(&growth.with_progress(progress.clone())));
        let (grown, found) = grown.map_err(|error| part.explain(error, &[]))?;
        let reach = [
            found.least_distance - own.max_displacement,
            found.greatest_distance + own.max_displacement,
        ];
        (*solid, band) =
            (grown, Some(band.map_or(reach, |band| geom_core::bounds::join(band, reach))));
    }
    let terms = Expression::operands(parts.len());
    let expression = match operation {
        Operation::Union => Expression::Union(terms),
        Operation::Intersection => Expression::Intersection(terms),
        Operation::Difference => Expression::Difference(terms),
    };
    let result = job.compute(|progress| {
        let options = trimesh_regular::BooleanOptions::default()
            .with_precision(precision)
            .with_progress(progress.clone());
        trimesh_regular::boolean(operands.iter().map(|(solid, _)| solid), &expression, &options)
    });
    let (result, mut found) = result
        .map_err(|error| Error::from(error).in_files(parts.iter().map(|(part, _)| &part.name)))?;
    let band =
        band.map(|[least, most]| [least - found.max_displacement, most + found.max_displacement]);
    if band.is_some_and(|[least, _]| least < clearance) {
        let error = fault!(Precision, "rounding for this format would narrow the gap");
        return Err(error.in_files(output.map(Output::path)).advise([Advice::Raise("tolerance")]));
    }
    found.max_displacement +=
        operands.iter().fold(0.0, |most, (_, own)| own.max_displacement.max(most));
    found.triangles_in = parts.iter().map(|(part, _)| part.mesh.triangles.len()).sum();
    output.map(|output| output.write_for(job, first, result.solid.mesh())).transpose()?;
    warn_of_result(job, &found, "nothing is left; the result holds no triangles");
    Ok((result.solid, BooleanReport { solid: found, clearance: band }))
}

fn warn_of_result(job: &mut Job, found: &trimesh_regular::BooleanReport, if_empty: &str) {
    warn_of_repairs(job, &found.repairs);
    if found.repairs.vanished_shells > 0 {
        job.warn(format!(
            "{} shells were too thin for the file's precision, and were lost",
            found.repairs.vanished_shells
        ));
    }
    if found.triangles == 0 {
        job.warn(if_empty);
    }
}

/// Where to [`split`]: at the points p with `normal · p = distance`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SplitOptions {
    /// The plane's normal, of any length.
    pub normal: DVec3,
    /// Its product with the points of the plane.
    pub distance: f64,
    /// Make the side above the plane too. A numbered output implies this.
    pub both: bool,
    /// The precision at which the result must be regular, if there is no output.
    pub precision: Precision,
}

setters!(SplitOptions {
    with_normal(normal: DVec3),
    with_distance(distance: f64),
    with_both(both: bool),
    with_precision(precision: Precision),
});

impl SplitOptions {
    /// The side of that plane where `normal · p ≤ distance`.
    pub fn new(normal: DVec3, distance: f64) -> Self {
        Self { normal, distance, both: false, precision: Precision::F64 }
    }
}

/// One side of a [`split`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Side {
    /// The file that holds it.
    pub file: Option<PathBuf>,
    /// The solid.
    #[serde(flatten)]
    pub solid: trimesh_regular::BooleanReport,
}

/// What [`split`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SplitReport {
    /// The side below the plane, and then the one above it if that was made.
    pub sides: Vec<Side>,
}

impl Summary for SplitReport {
    fn summary(&self) -> Vec<String> {
        let line = |(side, name): (&Side, &str)| {
            let file = side
                .file
                .iter()
                .filter(|_| self.sides.len() > 1)
                .map(|file| format!(", in {}", file.display()));
            format!("{name} the plane{}: {}", file.collect::<String>(), summary_of(&side.solid))
        };
        self.sides.iter().zip(["below", "above"]).map(line).collect()
    }
}

/// Cuts a solid with a plane, and closes the cut with flat faces.
pub fn split(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &SplitOptions,
) -> Result<(Vec<Solid>, SplitReport)> {
    let precision = output.map_or(options.precision, Output::precision);
    let (solid, own) = solids(job, &[(part, precision)])?.remove(0);
    let stored = trimesh_regular::BooleanOptions::default()
        .with_precision(precision)
        .with_progress(job.progress.clone());
    let count = if options.both || output.is_some_and(Output::is_numbered) { 2 } else { 1 };
    let (mut halves, mut sides) = (Vec::new(), Vec::new());
    for (sign, name) in [(1.0, "below"), (-1.0, "above")].into_iter().take(count) {
        let result =
            job.compute(|_| solid.split(sign * options.normal, sign * options.distance, &stored));
        let (half, mut found) = result.map_err(|error| part.explain(error, &[]))?;
        found.max_displacement += own.max_displacement;
        found.triangles_in = part.mesh.triangles.len();
        warn_of_result(
            job,
            &found,
            &format!("nothing is {name} the plane; that side holds no triangles"),
        );
        halves.push(half.solid);
        sides.push(Side { file: None, solid: found });
    }
    if let Some(output) = output {
        let label = part.label();
        let objects: Vec<_> = halves.iter().map(|half| (&label, half.mesh())).collect();
        sides
            .iter_mut()
            .zip(output.write_apart(job, &objects)?)
            .for_each(|(side, file)| side.file = Some(file));
    }
    Ok((halves, SplitReport { sides }))
}
