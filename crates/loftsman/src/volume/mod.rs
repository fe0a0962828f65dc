//! `loftsman volume`.

pub mod critical;
mod eval;
pub mod files;
mod fit;
pub mod flow;
mod grid;
mod implicit;
mod info;
mod interpolate;
mod picture;
mod slice;
mod values;

pub use files::check_extension;
pub use values::pixels;

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Fit a smooth model to scattered samples
    Fit(fit::Arguments),
    /// Make the model that passes through every node of a PLOT3D or VTK grid
    Interpolate(interpolate::Arguments),
    /// Evaluate a model at the points of a table
    Eval(eval::Arguments),
    /// Describe a model: its size, volume, ranges and folded cells
    Info(info::Arguments),
    /// Draw an attribute on a slice, with a colour scale
    Slice(slice::Arguments),
    /// Generate a structured grid from one or more blocks
    Grid(grid::Arguments),
    /// Build a block from six boundary surfaces, or by extruding or revolving one
    Block(grid::BlockArguments),
    /// Trace streamlines from seeds
    Streamlines(flow::LineArguments),
    /// Sweep the curve through the seeds along the flow
    StreamSurface(flow::SurfaceArguments),
    /// List the points at which the flow stands still
    CriticalPoints(critical::Arguments),
    /// Mesh the solid in which an attribute is above a level
    Iso(implicit::IsoArguments),
    /// Mesh what is inside any of the models' solids
    Union(implicit::BooleanArguments),
    /// Mesh what is inside all of the models' solids
    Intersection(implicit::BooleanArguments),
    /// Mesh what is inside the first model's solid and no other's
    Difference(implicit::BooleanArguments),
}

impl Command {
    pub fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Fit(arguments) => arguments.run(job),
            Self::Interpolate(arguments) => arguments.run(job),
            Self::Eval(arguments) => arguments.run(job),
            Self::Info(arguments) => arguments.run(job),
            Self::Slice(arguments) => arguments.run(job),
            Self::Grid(arguments) => arguments.run(job),
            Self::Block(arguments) => arguments.run(job),
            Self::Streamlines(arguments) => arguments.run(job),
            Self::StreamSurface(arguments) => arguments.run(job),
            Self::CriticalPoints(arguments) => arguments.run(job),
            Self::Iso(arguments) => arguments.run(job),
            Self::Union(arguments) => arguments.run(job, |a, b| a.union(b)),
            Self::Intersection(arguments) => arguments.run(job, |a, b| a.intersection(b)),
            Self::Difference(arguments) => arguments.run(job, |a, b| a.difference(b)),
        }
    }
}
