//! `loftsman volume solve`.

use super::shared::tolerance;
use crate::cli::report::Run;
use anyhow::Result;
use loftsman::vnurbs::{SolveOptions, Tolerance};
use loftsman::volume;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// The conductivity, the source, and a value, a flux or a transfer on each face
    #[arg(value_name = "PROBLEM.json")]
    problem: PathBuf,
    /// The model to write, with the solution as one more attribute: .json or .vnurbs
    #[arg(short, long, value_name = "OUT.json")]
    output: PathBuf,
    /// Refine until the estimated error is within this, or this share of the solution's range
    #[arg(long, value_name = "E|E%", value_parser = tolerance)]
    error: Option<Tolerance>,
}

impl Arguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        volume::check_output(&self.output)?;
        let model = volume::read(&mut run.job, &self.model)?;
        let problem = volume::read_problem(&mut run.job, &self.problem)?;
        let options = SolveOptions::default().with_error(self.error);
        let (solved, report) = volume::solve(&mut run.job, &model, &problem, &options)?;
        run.show(&report);
        Ok(volume::write(&mut run.job, &self.output, &solved)?)
    }
}
