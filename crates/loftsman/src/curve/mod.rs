//! `loftsman curve`.

pub mod chords;
mod compare;
pub mod explain;
mod points;
pub mod size;
pub mod spline;
mod surface;
mod tessellate;

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn the curves of a drawing into the fewest chords within a tolerance
    Tessellate(tessellate::Arguments),
    /// Draw a smooth curve through points, in the directions given at some of them
    Spline(spline::Arguments),
    /// Span a smooth surface over a grid of points, and write it as a mesh
    Surface(surface::Arguments),
}

impl Command {
    pub fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Tessellate(arguments) => arguments.run(job),
            Self::Spline(arguments) => arguments.run(job),
            Self::Surface(arguments) => arguments.run(job),
        }
    }
}
