//! The `loftsman` command line: it reads files, calls the crates and writes files.

mod job;
mod report;

mod curve;
mod edit;
mod image;
mod mesh;
mod shape;
mod volume;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use job::Job;
use std::num::NonZeroU16;
use std::process::ExitCode;

/// Geometry with stated guarantees: meshes, curves, shapes and volumes.
#[derive(Parser)]
#[command(name = "loftsman", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object instead of the summary
    #[arg(long, global = true)]
    json: bool,
    /// Threads to compute with [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroU16>,
}

#[derive(Subcommand)]
enum Command {
    /// Check, regularize and offset triangle meshes
    #[command(subcommand)]
    Mesh(mesh::Command),
    /// Tessellate drawings, and draw curves and surfaces through points
    #[command(subcommand)]
    Curve(Box<curve::Command>),
    /// Sum, erode and morph shapes in the plane
    #[command(subcommand)]
    Shape(Box<shape::Command>),
    /// Fit and analyse volume models; make grids, streamlines and solids from them
    #[command(subcommand)]
    Volume(Box<volume::Command>),
    /// Morph one image into another
    #[command(subcommand)]
    Image(Box<image::Command>),
    /// Print the script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Steer curves and morphs by hand, and see meshes and volumes, in a browser
    Edit(edit::Arguments),
}

impl Command {
    fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Mesh(command) => command.run(job),
            Self::Curve(command) => command.run(job),
            Self::Shape(command) => command.run(job),
            Self::Volume(command) => command.run(job),
            Self::Image(command) => command.run(job),
            Self::Completions { shell } => complete(job, shell),
            Self::Edit(arguments) => arguments.run(),
        }
    }
}

fn complete(job: &mut Job, shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "loftsman", &mut script);
    let script = String::from_utf8(script)?;
    job.report.script(script.trim_end());
    job.report.fields(serde_json::json!({"script": script}));
    Ok(())
}

/// Lets every option take a value such as `-2` or `-1,0,3`.
fn allow_negative_values(command: clap::Command) -> clap::Command {
    command.mut_subcommands(allow_negative_values).mut_args(|argument| {
        let takes_one_value = !argument.is_positional()
            && argument.get_action().takes_values()
            && argument.get_num_args().is_none_or(|count| count.max_values() == 1);
        if takes_one_value { argument.allow_hyphen_values(true) } else { argument }
    })
}

fn main() -> ExitCode {
    let mut command = allow_negative_values(Arguments::command());
    let matches = command.get_matches_mut();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut job = Job::default();
    let outcome = (job::start(arguments.threads))
        .and_then(|()| job.prepare(&command, &matches))
        .and_then(|()| arguments.command.run(&mut job))
        .and_then(|()| job.commit());
    job.report.print(arguments.json, outcome)
}
