//! The workspace's own tasks, run as `cargo xtask TASK`.

#![expect(clippy::print_stdout, reason = "the tasks talk to a terminal")]

mod corpus;
mod process;
mod rules;
mod snapshots;

use anyhow::Result;
use clap::Parser;
use process::{cargo, run};
use std::path::PathBuf;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test
    Test,
    /// Check format, lints, documentation and dependency rules, then run every test
    Ci {
        /// Leave the tests out
        #[arg(long)]
        no_tests: bool,
    },
    /// Run the tests and review each snapshot that changed
    Snapshots,
    /// Run the benchmarks
    Bench {
        /// Only those of this crate
        package: Option<String>,
    },
    /// Run the product over every file in a folder and print a table
    Corpus { folder: PathBuf },
}

fn test() -> Result<()> {
    run(cargo(["test", "--workspace", "--locked"]))
}

fn lint() -> Result<()> {
    run(cargo(["fmt", "--all", "--check"]))?;
    rules::check()?;
    let everything = ["--workspace", "--all-features", "--locked"];
    let mut clippy = cargo(["clippy", "--all-targets"]);
    clippy.args(everything).args(["--", "--deny", "warnings"]);
    run(clippy)?;
    let mut rustdoc = cargo(["doc", "--no-deps"]);
    rustdoc.args(everything).env("RUSTDOCFLAGS", "--deny warnings");
    run(rustdoc)
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test => test(),
        Task::Ci { no_tests: true } => lint(),
        Task::Ci { no_tests: false } => lint().and_then(|()| test()),
        Task::Snapshots => snapshots::review(),
        Task::Bench { package: None } => run(cargo(["bench", "--workspace", "--bench", "*"])),
        Task::Bench { package: Some(name) } => run(cargo(["bench", "-p", &name, "--bench", "*"])),
        Task::Corpus { folder } => corpus::print_table(&folder),
    }
}
