//! `loftsman shape`.

pub mod input;
mod morph;
pub mod outlines;
pub mod output;
mod units;

use crate::curve::size;
use crate::job::Job;
use crate::report::figure;
use anyhow::Result;
use geom_core::predicates::orient2d;
use geom_core::{DVec2, Progress, Shape};
use geom_io::drawing::Frame;
use input::Inputs;
use minkowski_morph::{self as minkowski, Fit, ShapeOptions, ShapeReport};
use outlines::Reading;
use output::Format;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// The Minkowski sum: every point of A added to every point of B
    Sum(Pair),
    /// The points p for which p + B lies within A
    Erode(Pair),
    /// The shifts that make B meet A: the no-fit polygon
    NoFit(Pair),
    /// The shifts that keep B within A: the inner-fit polygon, which is the erosion
    InnerFit(Pair),
    /// The area in A or B
    Union(Pair),
    /// The area in both A and B
    Intersection(Pair),
    /// The area in A and not in B
    Difference(Pair),
    /// The convex hull
    Hull(Single),
    /// The sum of several copies of a shape
    Power {
        #[command(flatten)]
        single: Single,
        /// How many copies
        #[arg(long, value_name = "K")]
        count: u64,
    },
    /// A valid form of a shape, in any format
    Repair(Single),
    /// Morph from the first shape to the last, steered by those between
    Morph(morph::Arguments),
}

#[derive(clap::Args)]
pub struct Pair {
    /// A shape: WKT, GeoJSON, SVG or DXF
    a: PathBuf,
    /// The other shape
    b: PathBuf,
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
pub struct Single {
    /// A shape: WKT, GeoJSON, SVG or DXF
    input: PathBuf,
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
struct Files {
    /// The result: .wkt, .geojson, .svg, .dxf or .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

type Outcome = Result<(Shape, ShapeReport), minkowski::Error>;

/// What an operation makes of its operands.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The second is a tool that moves over the first.
    Sum,
    /// The same, where a fit without play can be lost.
    Fit(Fit),
    /// Only the parts that have area count.
    Boolean,
    Single,
}

impl Command {
    pub fn run(self, job: &mut Job) -> Result<()> {
        match self {
            Self::Sum(pair) => pair.run(job, Kind::Sum, minkowski::sum),
            Self::Erode(pair) => pair.run(job, Kind::Fit(Fit::Inside), minkowski::erode),
            Self::NoFit(pair) => pair.run(job, Kind::Fit(Fit::Outside), minkowski::no_fit),
            Self::InnerFit(pair) => pair.run(job, Kind::Fit(Fit::Inside), minkowski::inner_fit),
            Self::Union(pair) => pair.run(job, Kind::Boolean, minkowski::union),
            Self::Intersection(pair) => pair.run(job, Kind::Boolean, minkowski::intersection),
            Self::Difference(pair) => pair.run(job, Kind::Boolean, minkowski::difference),
            Self::Hull(single) => single.run(job, minkowski::hull),
            Self::Power { single, count } => {
                single.run(job, |shape, options| minkowski::power(shape, count, options))
            }
            Self::Repair(single) => single.run(job, minkowski::repair),
            Self::Morph(arguments) => arguments.run(job),
        }
    }
}

impl Pair {
    fn run(
        self,
        job: &mut Job,
        kind: Kind,
        operate: fn(&Shape, &Shape, &ShapeOptions) -> Outcome,
    ) -> Result<()> {
        let paths = [self.a, self.b];
        self.files
            .run(job, &paths, kind, |shapes, options| operate(&shapes[0], &shapes[1], options))
    }
}

impl Single {
    fn run(self, job: &mut Job, operate: impl Fn(&Shape, &ShapeOptions) -> Outcome) -> Result<()> {
        self.files
            .run(job, &[self.input], Kind::Single, |shapes, options| operate(&shapes[0], options))
    }
}

impl Files {
    fn run(
        self,
        job: &mut Job,
        paths: &[PathBuf],
        kind: Kind,
        operate: impl FnOnce(&[Shape], &ShapeOptions) -> Outcome,
    ) -> Result<()> {
        let format = Format::of(&self.output)?;
        let is_tool = |index| index == 1 && kind != Kind::Boolean;
        let inputs = Inputs::read_with_tools(job, paths, &self.reading, format, is_tool)?;
        let options = |progress: &Progress| {
            let mut options = ShapeOptions::default();
            options.progress = progress.clone();
            options
        };
        let outcome = job.compute(|progress| operate(&inputs.shapes, &options(progress)));
        let (shape, report) = inputs.accept(job, outcome)?;
        if let (Kind::Fit(fit), [fixed, part]) = (kind, &inputs.shapes[..]) {
            let lost = job.compute(|p| minkowski::lost_fit(fixed, part, fit, &shape, &options(p)));
            warn_of_lost_fit(job, lost)?;
        } else if kind == Kind::Boolean {
            paths
                .iter()
                .zip(&inputs.shapes)
                .for_each(|(path, shape)| warn_of_strokes(job, path, shape));
        }
        format.write(job, &self.output, &shape, &inputs.look(), inputs.frame)?;
        describe(job, &shape, &report);
        describe_size(job, std::slice::from_ref(&shape), format, inputs.frame);
        Ok(())
    }
}

fn warn_of_lost_fit(job: &mut Job, lost: Result<Option<DVec2>, minkowski::Error>) -> Result<()> {
    match lost {
        Ok(None) => {}
        Ok(Some(place)) => {
            // The search gives the part a hair of play, which is no part of the answer.
            let [x, y] = place.to_array().map(|value| figure((value * 1e6).round() / 1e6));
            job.report.warn(format!(
                "an exact fit, with no play, at the shift ({x}, {y}) has no area and is missing \
                 from the result; shrink the second shape a little to find all such places"
            ));
        }
        Err(error @ minkowski::Error::Cancelled(_)) => return Err(error.into()),
        Err(error) => job.report.warn(format!("an exact fit may be missing; the search: {error}")),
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
        let (name, count, length) =
            (path.display(), lengths.len(), figure(lengths.iter().sum::<f64>() + 0.0));
        job.report.warn(format!(
            "{name}: skipped {count} points and segments of length {length}, which have no area"
        ));
    }
}

/// Reports the size of all the shapes together, for the formats that machines take.
fn describe_size(job: &mut Job, shapes: &[Shape], format: Format, frame: Frame) {
    let boxes = shapes.iter().filter_map(Shape::bounds);
    let bounds = boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    if let Some([low, high]) = bounds.filter(|_| format.drawing().is_some()) {
        size::report(&mut job.report, high - low, frame, false);
    }
}

/// Reports one resulting shape.
fn describe(job: &mut Job, shape: &Shape, report: &ShapeReport) {
    let (area, parts) = (shape.area() + 0.0, shape.polygons.len());
    let (holes, vertices) = (shape.hole_count(), shape.vertex_count());
    job.report
        .fields(json!({"area": area, "components": parts, "holes": holes, "vertices": vertices}));
    job.report.say(match parts {
        0 => "the result is empty".into(),
        _ => format!("area {area}; parts {parts}, holes {holes}, vertices {vertices}"),
    });
    describe_work(job, report);
}

fn describe_work(job: &mut Job, &ShapeReport { deviation, sums, hulls, .. }: &ShapeReport) {
    job.report.fields(json!({"deviation": deviation, "sums": sums, "hulls": hulls}));
    let swaps =
        if hulls > 0 { format!(", terms swapped for hulls {hulls}") } else { String::new() };
    job.report
        .say(format!("valid, within {deviation:.1e} of the true boundary; sums {sums}{swaps}"));
}
