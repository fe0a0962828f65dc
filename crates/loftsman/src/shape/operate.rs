//! One shape from one or two others.

use super::input::{Inputs, Source};
use super::outlines::ReadOptions;
use super::output::Format;
use super::report::ShapeReport;
use crate::{Job, Named, Result, figure};
use geom_core::predicates::orient2d;
use geom_core::{DVec2, Shape};
use minkowski_morph::{self as minkowski, Fit, ShapeOptions};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// What [`combine`] makes of shapes A and B.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Binary {
    /// The Minkowski sum: every point of A added to every point of B.
    Sum,
    /// The points p for which p + B lies within A.
    Erode,
    /// The shifts that make B meet A: the no-fit polygon.
    NoFit,
    /// The shifts that keep B within A: the inner-fit polygon, which is the erosion.
    InnerFit,
    /// The area in A or B.
    Union,
    /// The area in both A and B.
    Intersection,
    /// The area in A and not in B.
    Difference,
}

/// What [`derive()`] makes of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unary {
    /// Its convex hull.
    Hull,
    /// The sum of this many copies of it.
    Power(u64),
    /// A valid form of it.
    Repair,
}

/// A valid shape from two, written as WKT, GeoJSON, SVG, DXF or PNG at the size that they have.
pub fn combine(
    job: &mut Job,
    operation: Binary,
    sources: [&Named<Source>; 2],
    output: Option<&Path>,
    options: &ReadOptions,
) -> Result<(Shape, ShapeReport)> {
    let (operate, fit): (fn(&Shape, &Shape, &ShapeOptions) -> _, _) = match operation {
        Binary::Sum => (minkowski::sum, None),
        Binary::Erode => (minkowski::erode, Some(Fit::Inside)),
        Binary::NoFit => (minkowski::no_fit, Some(Fit::Outside)),
        Binary::InnerFit => (minkowski::inner_fit, Some(Fit::Inside)),
        Binary::Union => (minkowski::union, None),
        Binary::Intersection => (minkowski::intersection, None),
        Binary::Difference => (minkowski::difference, None),
    };
    let (format, is_boolean) =
        (output.map(Format::of).transpose()?, fit.is_none() && operation != Binary::Sum);
    let inputs = Inputs::new(job, &sources, options, format, |index| index == 1 && !is_boolean)?;
    let ([a, b], settings) = (
        [0, 1].map(|at| &inputs.shapes[at]),
        ShapeOptions::default().with_progress(job.progress.clone()),
    );
    let outcome = job.compute(|_| operate(a, b, &settings));
    let (shape, work) = inputs.accept(job, outcome)?;
    if let Some(fit) = fit {
        let lost = job.compute(|_| minkowski::lost_fit(a, b, fit, &shape, &settings));
        warn_of_lost_fit(job, lost)?;
    } else if is_boolean {
        sources
            .iter()
            .zip([a, b])
            .for_each(|(source, shape)| warn_of_strokes(job, &source.name, shape));
    }
    finish(job, shape, &inputs, &work, output.zip(format))
}

/// A valid shape from one, written as [`combine`] writes.
pub fn derive(
    job: &mut Job,
    operation: Unary,
    source: &Named<Source>,
    output: Option<&Path>,
    options: &ReadOptions,
) -> Result<(Shape, ShapeReport)> {
    let format = output.map(Format::of).transpose()?;
    let inputs = Inputs::new(job, &[source], options, format, |_| false)?;
    let (shape, settings) =
        (&inputs.shapes[0], ShapeOptions::default().with_progress(job.progress.clone()));
    let outcome = job.compute(|_| match operation {
        Unary::Hull => minkowski::hull(shape, &settings),
        Unary::Power(count) => minkowski::power(shape, count, &settings),
        Unary::Repair => minkowski::repair(shape, &settings),
    });
    let (shape, work) = inputs.accept(job, outcome)?;
    finish(job, shape, &inputs, &work, output.zip(format))
}

fn finish(
    job: &mut Job,
    shape: Shape,
    inputs: &Inputs,
    work: &minkowski::ShapeReport,
    output: Option<(&Path, Format)>,
) -> Result<(Shape, ShapeReport)> {
    output
        .map(|(path, format)| format.write(job, path, &shape, &inputs.look(), inputs.frame))
        .transpose()?;
    let has_unit = output.is_some_and(|(_, format)| format.drawing().is_some());
    let report = ShapeReport::new(std::slice::from_ref(&shape), inputs, work, Vec::new(), has_unit);
    Ok((shape, report))
}

fn warn_of_lost_fit(job: &mut Job, lost: Result<Option<DVec2>, minkowski::Error>) -> Result<()> {
    match lost {
        Ok(None) => {}
        Ok(Some(place)) => {
            // The search gives the part a hair of play, which is no part of the answer.
            let [x, y] = place.to_array().map(|value| figure((value * 1e6).round() / 1e6));
            job.warn(format!(
                "an exact fit, with no play, at the shift ({x}, {y}) has no area and is missing \
                 from the result; shrink the second shape a little to find all such places"
            ));
        }
        Err(error @ minkowski::Error::Cancelled(_)) => return Err(error.into()),
        Err(error) => job.warn(format!("an exact fit may be missing; the search: {error}")),
    }
    Ok(())
}

/// Counts the points and segments, which a Boolean leaves out.
fn warn_of_strokes(job: &mut Job, path: &Path, shape: &Shape) {
    let is_flat = |ring: &&Vec<DVec2>| {
        let other = ring.iter().find(|&point| Some(point) != ring.first());
        other.is_none_or(|&other| ring.iter().all(|&point| orient2d(ring[0], other, point) == 0.0))
    };
    let length = |ring: &Vec<DVec2>| ring.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let lengths: Vec<f64> =
        shape.polygons.iter().map(|part| &part.outer).filter(is_flat).map(length).collect();
    if !lengths.is_empty() {
        let (count, length) = (lengths.len(), figure(lengths.iter().sum::<f64>() + 0.0));
        job.warn_of(
            path,
            format!("skipped {count} points and segments of length {length}, which have no area"),
        );
    }
}
