//! `loftsman shape`.

mod morph;
mod reading;

use super::report::Run;
use anyhow::Result;
use loftsman::shape::{self, Binary, Unary};
use reading::Reading;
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

impl Command {
    pub fn run(self, run: &mut Run) -> Result<()> {
        match self {
            Self::Sum(pair) => pair.run(run, Binary::Sum),
            Self::Erode(pair) => pair.run(run, Binary::Erode),
            Self::NoFit(pair) => pair.run(run, Binary::NoFit),
            Self::InnerFit(pair) => pair.run(run, Binary::InnerFit),
            Self::Union(pair) => pair.run(run, Binary::Union),
            Self::Intersection(pair) => pair.run(run, Binary::Intersection),
            Self::Difference(pair) => pair.run(run, Binary::Difference),
            Self::Hull(single) => single.run(run, Unary::Hull),
            Self::Power { single, count } => single.run(run, Unary::Power(count)),
            Self::Repair(single) => single.run(run, Unary::Repair),
            Self::Morph(arguments) => arguments.run(run),
        }
    }
}

impl Pair {
    fn run(self, run: &mut Run, operation: Binary) -> Result<()> {
        let (job, Files { output, reading }) = (&mut run.job, self.files);
        let (a, b) = (shape::read(job, self.a)?, shape::read(job, self.b)?);
        let (_, report) =
            shape::combine(job, operation, [&a, &b], Some(&output), &reading.options())?;
        run.show(&report);
        Ok(())
    }
}

impl Single {
    fn run(self, run: &mut Run, operation: Unary) -> Result<()> {
        let (job, Files { output, reading }) = (&mut run.job, self.files);
        let source = shape::read(job, self.input)?;
        let (_, report) =
            shape::derive(job, operation, &source, Some(&output), &reading.options())?;
        run.show(&report);
        Ok(())
    }
}
