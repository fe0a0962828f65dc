//! `loftsman volume`.

mod flow;
mod grid;
mod implicit;
mod models;
mod shared;
mod solve;

use super::report::Run;
use loftsman::volume::Boolean;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Fit a smooth model to scattered samples, a table or a grid
    Fit(models::Fit),
    /// Make the model that passes through every node of a grid
    Interpolate(models::Interpolate),
    /// Evaluate a model at the points of a table
    Eval(models::Eval),
    /// Describe a model: its size, volume, ranges and folded cells
    Info(models::Info),
    /// Draw an attribute on a slice, with a colour scale, or write the slice as a model
    Slice(models::Slice),
    /// Solve for a potential, such as a steady temperature, on the model
    Solve(solve::Arguments),
    /// Generate a structured grid from one or more blocks
    Grid(grid::Arguments),
    /// Build a block from six boundary surfaces, or by extruding or revolving one
    Block(grid::BlockArguments),
    /// Trace streamlines from seeds
    Streamlines(flow::Tracing),
    /// Trace particles through a flow that changes with time
    Pathlines(flow::Paths),
    /// Sweep the curve through the seeds along the flow
    StreamSurface(flow::Surface),
    /// List the points at which the flow stands still
    CriticalPoints(flow::Critical),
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
    pub fn run(self, run: &mut Run) -> anyhow::Result<()> {
        match self {
            Self::Fit(arguments) => arguments.run(run),
            Self::Interpolate(arguments) => arguments.run(run),
            Self::Eval(arguments) => arguments.run(run),
            Self::Info(arguments) => arguments.run(run),
            Self::Slice(arguments) => arguments.run(run),
            Self::Solve(arguments) => arguments.run(run),
            Self::Pathlines(arguments) => arguments.run(run),
            Self::Grid(arguments) => arguments.run(run),
            Self::Block(arguments) => arguments.run(run),
            Self::Streamlines(arguments) => arguments.run(run),
            Self::StreamSurface(arguments) => arguments.run(run),
            Self::CriticalPoints(arguments) => arguments.run(run),
            Self::Iso(arguments) => arguments.run(run),
            Self::Union(arguments) => arguments.run(run, Boolean::Union),
            Self::Intersection(arguments) => arguments.run(run, Boolean::Intersection),
            Self::Difference(arguments) => arguments.run(run, Boolean::Difference),
        }
    }
}
