//! The workspace's own tasks, run as `cargo xtask TASK`.

#![expect(clippy::print_stdout, reason = "the tasks talk to a terminal")]

mod archive;
mod browser;
mod consumers;
mod corpus;
mod fuzz;
mod gallery;
mod imports;
mod process;
mod release;
mod rules;
mod scaling;
mod snapshots;

use anyhow::Result;
use clap::Parser;
use process::{cargo, run};
use std::path::PathBuf;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test
    Test {
        /// Fail, where the browser tests would be left out for want of Chromium or node
        #[arg(long)]
        require_browser: bool,
    },
    /// Run only the editor's browser tests
    Browser {
        /// Measure its frame rates instead
        #[arg(long)]
        bench: bool,
    },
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
    /// Fuzz the readers with cargo-fuzz
    Fuzz {
        /// Only these targets
        targets: Vec<String>,
        /// The time for each target
        #[arg(long, default_value_t = 300)]
        seconds: u32,
    },
    /// Redraw every picture in the docs
    Gallery {
        /// Draw with this `loftsman` instead of building one
        #[arg(long, value_name = "PATH")]
        binary: Option<PathBuf>,
    },
    /// Print each command's time and memory at a usual input and at ten times that; needs GNU time
    Scaling {
        /// Measure this `loftsman` instead of building one
        #[arg(long, value_name = "PATH")]
        binary: Option<PathBuf>,
    },
    /// Package and try every crate, build the archive and check the API, but publish nothing
    Release(release::Arguments),
}

fn test(require_browser: bool) -> Result<()> {
    run(cargo(["test", "--workspace", "--locked"]))?;
    browser::test(require_browser)
}

fn lint() -> Result<()> {
    run(cargo(["fmt", "--all", "--check"]))?;
    rules::check()?;
    imports::check()?;
    browser::lint()?;
    let everything = ["--workspace", "--all-features", "--locked"];
    let mut clippy = cargo(["clippy", "--all-targets"]);
    clippy.args(everything).args(["--", "--deny", "warnings"]);
    run(clippy)?;
    // Each library alone, as for a user who wants neither threads nor formats nor front doors.
    let mut bare = cargo(["clippy", "--workspace", "--no-default-features", "--locked"]);
    bare.args(rules::TOOLS.iter().flat_map(|name| ["--exclude", name]));
    bare.args(["--", "--deny", "warnings"]);
    run(bare)?;
    let mut rustdoc = cargo(["doc", "--no-deps"]);
    rustdoc.args(everything).env("RUSTDOCFLAGS", "--deny warnings");
    run(rustdoc)
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test { require_browser } => test(require_browser),
        Task::Browser { bench: false } => browser::test(true),
        Task::Browser { bench: true } => browser::bench(),
        Task::Ci { no_tests: true } => lint(),
        Task::Ci { no_tests: false } => lint().and_then(|()| test(true)),
        Task::Snapshots => snapshots::review(),
        Task::Bench { package: None } => run(cargo(["bench", "--workspace", "--bench", "*"])),
        Task::Bench { package: Some(name) } => run(cargo(["bench", "-p", &name, "--bench", "*"])),
        Task::Corpus { folder } => corpus::print_table(&folder),
        Task::Fuzz { targets, seconds } => fuzz::run_targets(targets, seconds),
        Task::Gallery { binary } => gallery::redraw(binary),
        Task::Scaling { binary } => scaling::print_table(binary),
        Task::Release(arguments) => release::prepare(&arguments),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_task_that_the_docs_show_exists_with_its_flags() {
        let mut pages = process::files_below(&process::root().join("docs")).unwrap();
        pages.push(process::root().join("README.md"));
        let mut count = 0;
        for page in pages.iter().filter(|page| page.extension().is_some_and(|end| end == "md")) {
            for shown in std::fs::read_to_string(page).unwrap().split("cargo xtask ").skip(1) {
                let shown = shown.split(['`', '#', '\n']).next().unwrap();
                let parsed =
                    Task::try_parse_from(["xtask"].into_iter().chain(shown.split_whitespace()));
                assert!(parsed.is_ok(), "{}: cargo xtask {shown}", page.display());
                count += 1;
            }
        }
        assert!(count > 0);
    }
}
