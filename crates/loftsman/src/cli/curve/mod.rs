//! `loftsman curve`.

mod chords;
mod fit;
mod tessellate;
mod through;

use super::report::Run;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Turn the curves of a drawing into the fewest chords or arcs within a tolerance
    Tessellate(tessellate::Arguments),
    /// Turn polylines or noisy points into the fewest cubics and lines within a tolerance
    Fit(fit::Arguments),
    /// Draw a smooth curve through points, in the directions given at some of them
    Spline(through::Spline),
    /// Span a smooth surface over a grid of points, and write it as a mesh
    Surface(through::Surface),
}

impl Command {
    pub fn run(self, run: &mut Run) -> anyhow::Result<()> {
        match self {
            Self::Tessellate(arguments) => arguments.run(run),
            Self::Fit(arguments) => arguments.run(run),
            Self::Spline(arguments) => arguments.run(run),
            Self::Surface(arguments) => arguments.run(run),
        }
    }
}
