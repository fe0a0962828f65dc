//! `loftsman mesh`.

mod check;
mod draw;
pub mod files;
mod offset;
mod regularize;
pub mod waterline;

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say whether a mesh is regular, and if not, why (exit code 1)
    Check(check::Arguments),
    /// Resolve self-intersections into a solid that is regular as written
    Regularize(regularize::Arguments),
    /// Move a solid's surface outwards or inwards, never by less than the distance
    Offset(offset::Arguments),
    /// Make waterline passes for a ball-end tool on a three-axis machine
    Waterline(waterline::Arguments),
    /// Draw meshes as a picture, with their self-intersections marked
    Draw(draw::Arguments),
}

impl Command {
    pub fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Check(arguments) => check::run(&arguments, job),
            Self::Regularize(arguments) => regularize::run(&arguments, job),
            Self::Offset(arguments) => offset::run(&arguments, job),
            Self::Waterline(arguments) => waterline::run(&arguments, job),
            Self::Draw(arguments) => draw::run(&arguments, job),
        }
    }
}
