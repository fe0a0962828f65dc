//! `loftsman mesh transform`, `simplify` and `hull`.

use super::combine::vector_and_number;
use super::files::{Output, Repairing};
use crate::cli::report::Run;
use crate::cli::values::{finite, vector};
use anyhow::Result;
use loftsman::geom_core::DVec3;
use loftsman::mesh::{self, SimplifyOptions, TransformOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Transform {
    /// The mesh to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// One factor, or one for each axis as X,Y,Z; a negative one mirrors
    #[arg(long, value_name = "S", value_parser = factors, default_value = "1")]
    scale: DVec3,
    /// An axis through the origin, and the angle to turn counter-clockwise round it
    #[arg(long, value_name = "AX,AY,AZ,DEGREES", value_parser = vector_and_number)]
    rotate: Option<(DVec3, f64)>,
    /// How far to move
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, default_value = "0,0,0")]
    translate: DVec3,
    #[command(flatten)]
    repairing: Repairing,
}

fn factors(text: &str) -> Result<DVec3, String> {
    if text.contains(',') { vector(text) } else { finite(text).map(DVec3::splat) }
}

impl Transform {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let rotate = self.rotate.map(|(axis, degrees)| (axis, (degrees % 360.0).to_radians()));
        let options = TransformOptions::default()
            .with_scale(self.scale)
            .with_rotate(rotate)
            .with_translate(self.translate);
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            mesh::transform(job, part, Some(output), &options)
        })
    }
}

#[derive(clap::Args)]
pub struct Simplify {
    /// The solid to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// How far any point of either surface may be from the other
    #[arg(long, value_name = "T")]
    tolerance: f64,
    #[command(flatten)]
    repairing: Repairing,
}

impl Simplify {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let options = SimplifyOptions::new(self.tolerance);
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            let (solid, report) = mesh::simplify(job, part, Some(output), &options)?;
            Ok((solid.into(), report))
        })
    }
}

#[derive(clap::Args)]
pub struct Hull {
    /// The mesh to read, which may be open
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    repairing: Repairing,
}

impl Hull {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            let (solid, report) = mesh::hull(job, part, Some(output))?;
            Ok((solid.into(), report))
        })
    }
}
