//! `loftsman surface`.

use super::report::Run;
use super::values::positive;
use anyhow::Result;
use loftsman::mesh::Output;
use loftsman::surface::{self, TessellateOptions};
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn the solids of a STEP file into a regular mesh within a tolerance
    Tessellate(Arguments),
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A STEP file
    input: PathBuf,
    /// The mesh to write: STL, OBJ, PLY, OFF or 3MF
    #[arg(short, long)]
    output: PathBuf,
    /// The greatest distance between the mesh and the true faces, in millimetres
    #[arg(long, value_name = "T", value_parser = positive)]
    tolerance: f64,
    /// Keep the bodies apart, with their names and colours, rather than unite them
    #[arg(long)]
    parts: bool,
}

impl Command {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let Self::Tessellate(Arguments { input, output, tolerance, parts }) = self;
        let (output, brep) = (Output::new(output)?, surface::read(&mut run.job, input)?);
        let options = TessellateOptions::new(tolerance).with_parts(parts);
        let (_, report) = surface::tessellate(&mut run.job, &brep, Some(&output), &options)?;
        run.show(&report);
        Ok(())
    }
}
