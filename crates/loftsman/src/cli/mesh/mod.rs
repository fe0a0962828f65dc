//! `loftsman mesh`.

mod inspect;
mod output;
mod solids;
mod waterline;

use super::report::Run;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say whether a mesh is regular, and if not, why (exit code 1)
    Check(inspect::Check),
    /// Resolve self-intersections into a solid that is regular as written
    Regularize(solids::Regularize),
    /// Move a solid's surface outwards or inwards, never by less than the distance
    Offset(solids::Offset),
    /// Make waterline passes for a ball-end tool on a three-axis machine
    Waterline(waterline::Arguments),
    /// Draw meshes as a picture, with their self-intersections marked
    Draw(inspect::Draw),
}

impl Command {
    pub fn run(self, run: &mut Run) -> anyhow::Result<()> {
        match self {
            Self::Check(arguments) => arguments.run(run),
            Self::Regularize(arguments) => arguments.run(run),
            Self::Offset(arguments) => arguments.run(run),
            Self::Waterline(arguments) => arguments.run(run),
            Self::Draw(arguments) => arguments.run(run),
        }
    }
}
