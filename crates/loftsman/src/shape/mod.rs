//! `loftsman shape`.

pub mod input;
mod morph;
pub mod outlines;
pub mod output;

use crate::job::Job;
use anyhow::Result;
use geom_core::Shape;
use input::Inputs;
use minkowski_morph::{self as minkowski, ShapeOptions, ShapeReport};
use outlines::Reading;
use output::Format;
use serde_json::json;
use std::path::PathBuf;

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

impl Command {
    pub fn run(self, job: &mut Job) -> Result<()> {
        match self {
            Self::Sum(pair) => pair.run(job, minkowski::sum),
            Self::Erode(pair) => pair.run(job, minkowski::erode),
            Self::NoFit(pair) => pair.run(job, minkowski::no_fit),
            Self::InnerFit(pair) => pair.run(job, minkowski::inner_fit),
            Self::Union(pair) => pair.run(job, minkowski::union),
            Self::Intersection(pair) => pair.run(job, minkowski::intersection),
            Self::Difference(pair) => pair.run(job, minkowski::difference),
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
        operate: fn(&Shape, &Shape, &ShapeOptions) -> Outcome,
    ) -> Result<()> {
        let paths = [self.a, self.b];
        self.files.run(job, &paths, |shapes, options| operate(&shapes[0], &shapes[1], options))
    }
}

impl Single {
    fn run(self, job: &mut Job, operate: impl Fn(&Shape, &ShapeOptions) -> Outcome) -> Result<()> {
        self.files.run(job, &[self.input], |shapes, options| operate(&shapes[0], options))
    }
}

impl Files {
    fn run(
        self,
        job: &mut Job,
        paths: &[PathBuf],
        operate: impl FnOnce(&[Shape], &ShapeOptions) -> Outcome,
    ) -> Result<()> {
        let format = Format::of(&self.output)?;
        let inputs = Inputs::read(job, paths, &self.reading, format)?;
        let outcome = job.compute(|progress| {
            let mut options = ShapeOptions::default();
            options.progress = progress.clone();
            operate(&inputs.shapes, &options)
        });
        let (shape, report) = inputs.accept(job, outcome)?;
        format.write(job, &self.output, &shape, &inputs.look(), inputs.frame)?;
        describe(job, &shape, &report);
        Ok(())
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
