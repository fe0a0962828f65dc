//! `loftsman mesh`.

mod check;
pub mod files;
mod regularize;

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say whether a mesh is regular, and if not, why (exit code 1)
    Check(check::Arguments),
    /// Resolve self-intersections into a solid that is regular as written
    Regularize(regularize::Arguments),
}

impl Command {
    pub fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Check(arguments) => check::run(&arguments, job),
            Self::Regularize(arguments) => regularize::run(&arguments, job),
        }
    }
}
