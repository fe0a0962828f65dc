//! The command line: it parses arguments, calls the library and prints its reports.

mod process;
mod report;
mod values;

mod curve;
mod image;
mod mesh;
mod shape;
mod surface;
mod volume;

use anyhow::Context;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use loftsman::geom_io::FileSet;
use report::Run;
use std::num::NonZeroU16;
use std::path::PathBuf;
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
    /// Turn STEP files into meshes
    #[command(subcommand)]
    Surface(surface::Command),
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
    #[cfg(feature = "editor")]
    Edit(crate::edit::Arguments),
}

impl Command {
    fn run(self, run: &mut Run) -> anyhow::Result<()> {
        match self {
            Self::Mesh(command) => command.run(run),
            Self::Curve(command) => command.run(run),
            Self::Surface(command) => command.run(run),
            Self::Shape(command) => command.run(run),
            Self::Volume(command) => command.run(run),
            Self::Image(command) => command.run(run),
            Self::Completions { shell } => complete(run, shell),
            #[cfg(feature = "editor")]
            Self::Edit(arguments) => arguments.run(),
        }
    }
}

fn complete(run: &mut Run, shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "loftsman", &mut script);
    let script = String::from_utf8(script)?;
    run.script(script.trim_end());
    run.fields(&serde_json::json!({"script": script}));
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

/// Notes the options that were given, and fails at once if an output cannot be written.
fn prepare(
    run: &mut Run,
    command: &clap::Command,
    matches: &clap::ArgMatches,
) -> anyhow::Result<()> {
    if let Some((name, matches)) = matches.subcommand()
        && let Some(command) = command.find_subcommand(name)
    {
        return prepare(run, command, matches);
    }
    for argument in command.get_arguments() {
        let id = argument.get_id().as_str();
        let Some(long) = argument.get_long() else { continue };
        if matches.value_source(id) == Some(clap::parser::ValueSource::CommandLine) {
            run.given.push(long.into());
        }
        if ["output", "solution"].contains(&long)
            && let Some(path) = matches.get_one::<PathBuf>(id)
        {
            FileSet::probe(path).with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    Ok(())
}

pub fn main() -> ExitCode {
    let mut command = allow_negative_values(Arguments::command());
    let matches = command.get_matches_mut();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (mut run, json) = (Run::default(), arguments.json);
    let outcome = process::start(arguments.threads).and_then(|()| {
        prepare(&mut run, &command, &matches)?;
        run.job.hold();
        process::watched(&run.job.progress.clone(), || arguments.command.run(&mut run))?;
        process::begin_commit();
        Ok(run.job.commit()?)
    });
    run.print(json, outcome)
}
