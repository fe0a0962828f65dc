//! The process around a command: its threads, signals and progress bar.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use loftsman::geom_core::Progress;
use loftsman::geom_io::FileSet;
use std::io::{IsTerminal, Write};
use std::num::NonZeroU16;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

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

/// From now on an interrupt lets the command finish, since its files are replacing the old ones.
pub fn begin_commit() {
    if let Ok(mut committing) = COMMITTING.lock() {
        *committing = true;
    }
}

/// Runs `work`, and shows its progress if there is a terminal.
pub fn watched<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel();
        if std::io::stderr().is_terminal() {
            scope.spawn(move || show_progress(progress, &finished));
        }
        work()
    })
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
        // Nothing has begun while a file is read, or ever in the editor's own run.
        if progress.stage().is_empty() {
            continue;
        }
        bar.set_message(progress.stage());
        bar.set_position((progress.fraction() * STEPS as f64) as u64);
    }
    bar.finish_and_clear();
}
