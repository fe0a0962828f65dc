//! What every command does around its geometry: read, compute with progress, write safely.

use crate::report::Report;
use anyhow::{Context, Result};
use axum::body::Bytes;
use geom_core::Progress;
use geom_io::{FileSet, Parsed};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::HashMap;
use std::io::{IsTerminal, Write};
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

/// Set once the command's files replace the old ones, when it is too late to interrupt it.
static COMMITTING: Mutex<bool> = Mutex::new(false);

/// How long an interrupt waits for a command whose files are in place to print its report.
const GRACE: Duration = Duration::from_millis(500);

/// The shell's exit code for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// More threads than this only exhaust the system.
const MAX_THREADS: u16 = 256;

/// Sets up the threads, and the handler of Ctrl-C and SIGTERM, once.
pub fn start(threads: Option<NonZeroU16>) -> Result<()> {
    let threads = threads.map_or(0, |count| count.get().min(MAX_THREADS));
    rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    Ok(ctrlc::set_handler(|| {
        let committing = COMMITTING.lock();
        if committing.as_deref().is_ok_and(|&committing| committing) {
            std::thread::sleep(GRACE);
        }
        FileSet::abandon_all(|| {
            // Standard error may be a full pipe, which must not hold up the exit.
            std::thread::spawn(|| writeln!(std::io::stderr(), "\ninterrupted"));
            std::thread::sleep(GRACE / 20);
            std::process::exit(INTERRUPTED);
        });
    })?)
}

/// One run of a command.
#[derive(Default)]
pub struct Job {
    pub report: Report,
    memory: Option<Memory>,
    files: FileSet,
    /// The long names of the options on the command line.
    given: Vec<String>,
}

/// What stands in for the disk and the terminal when the editor runs a command.
struct Memory {
    inputs: HashMap<PathBuf, Bytes>,
    written: Option<Vec<u8>>,
    progress: Progress,
}

impl Job {
    /// Notes the options of a command line, and fails at once if an output cannot be written.
    pub fn prepare(&mut self, command: &clap::Command, matches: &clap::ArgMatches) -> Result<()> {
        if let Some((name, matches)) = matches.subcommand()
            && let Some(command) = command.find_subcommand(name)
        {
            return self.prepare(command, matches);
        }
        for argument in command.get_arguments() {
            let id = argument.get_id().as_str();
            let Some(long) = argument.get_long() else { continue };
            if matches.value_source(id) == Some(clap::parser::ValueSource::CommandLine) {
                self.given.push(long.into());
            }
            if ["output", "solution"].contains(&long)
                && let Some(path) = matches.get_one::<PathBuf>(id)
            {
                FileSet::probe(path).with_context(|| format!("cannot write {}", path.display()))?;
            }
        }
        Ok(())
    }

    /// Warns of each of these options that was given, since it has no effect for that `reason`.
    pub fn warn_unused(&mut self, options: &[&str], reason: &str) {
        for option in options.iter().filter(|&&option| self.given.iter().any(|g| g == option)) {
            self.report.warn(format!("--{option} has no effect {reason}"));
        }
    }

    /// Replaces the old files with all that the command wrote.
    pub fn commit(&mut self) -> Result<()> {
        if let Ok(mut committing) = COMMITTING.lock() {
            *committing = true;
        }
        std::mem::take(&mut self.files).commit().context("cannot replace the old output")
    }

    /// A job that reads only what it is provided with, and writes nothing to disk.
    pub fn in_memory(progress: Progress) -> Self {
        let memory = Memory { inputs: HashMap::new(), written: None, progress };
        Self { memory: Some(memory), ..Self::default() }
    }

    /// Gives a job in memory a file to read.
    pub fn provide(&mut self, name: &str, content: Bytes) {
        if let Some(memory) = &mut self.memory {
            memory.inputs.insert(name.into(), content);
        }
    }

    /// The file that a job in memory last wrote.
    pub fn take_written(&mut self) -> Option<Vec<u8>> {
        self.memory.as_mut()?.written.take()
    }

    /// Parses a file. Errors and warnings get its name.
    pub fn read<T>(
        &mut self,
        path: &Path,
        parse: impl FnOnce(&[u8]) -> Result<Parsed<T>, geom_io::Error>,
    ) -> Result<T> {
        let parsed = match self.memory.as_ref().map(|memory| memory.inputs.get(path)) {
            None => geom_io::read_file(path).and_then(|bytes| parse(&bytes)),
            Some(Some(bytes)) => parse(bytes),
            Some(None) => Err(std::io::Error::from(std::io::ErrorKind::NotFound).into()),
        };
        let parsed = parsed.with_context(|| path.display().to_string())?;
        for warning in &parsed.warnings {
            self.report.warn(format!("{}: {warning}", path.display()));
        }
        Ok(parsed.value)
    }

    /// Runs `work`, counting its time in the report and showing its progress on a terminal.
    pub fn compute<T>(&mut self, work: impl FnOnce(&Progress) -> T) -> T {
        let progress = self.memory.as_ref().map_or_else(Progress::default, |m| m.progress.clone());
        std::thread::scope(|scope| {
            let (_running, finished) = mpsc::channel();
            if self.memory.is_none() && std::io::stderr().is_terminal() {
                let progress = &progress;
                scope.spawn(move || show_progress(progress, &finished));
            }
            let start = Instant::now();
            let result = work(&progress);
            self.report.seconds += start.elapsed().as_secs_f64();
            result
        })
    }

    /// Writes the draft of a file, for [`commit`](Self::commit). Errors get its name.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<(), geom_io::Error>,
    ) -> Result<()> {
        let outcome = if let Some(memory) = &mut self.memory {
            write(memory.written.insert(Vec::new()))
        } else {
            self.files.add(path, write)
        };
        outcome.with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Draws a bar from one second on, until the sender of `finished` is dropped.
fn show_progress(progress: &Progress, finished: &mpsc::Receiver<()>) {
    const STEPS: u64 = 100;
    let still_running_after = |milliseconds: u64| {
        finished.recv_timeout(Duration::from_millis(milliseconds))
            == Err(mpsc::RecvTimeoutError::Timeout)
    };
    if !still_running_after(1000) {
        return;
    }
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}");
    let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or(ProgressStyle::default_bar()));
    while still_running_after(100) {
        bar.set_message(progress.stage());
        bar.set_position((progress.fraction() * STEPS as f64) as u64);
    }
    bar.finish_and_clear();
}
