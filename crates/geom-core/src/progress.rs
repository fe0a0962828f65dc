//! Watching and stopping long work from another thread.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// The work was stopped by [`Progress::cancel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// A handle shared by a computation and whoever waits for it. Clones share one state.
///
/// ```
/// let progress = geom_core::Progress::default();
/// let watcher = progress.clone();
/// progress.begin("summing", 4)?;
/// progress.advance(1)?;
/// assert_eq!((watcher.stage(), watcher.fraction()), ("summing", 0.25));
/// watcher.cancel();
/// assert!(progress.advance(1).is_err());
/// # Ok::<(), geom_core::Cancelled>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    cancelled: AtomicBool,
    stage: Mutex<&'static str>,
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// Asks the computation to stop at its next check.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// The name of the stage under way.
    pub fn stage(&self) -> &'static str {
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How much of the stage is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        (self.0.done.load(Relaxed) as f64 / self.0.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// Starts a stage of `total` units of work, unless cancelled.
    pub fn begin(&self, stage: &'static str, total: usize) -> Result<(), Cancelled> {
        *self.0.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        self.0.done.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
        self.check()
    }

    /// Counts `units` of the stage as done, and fails if cancelled.
    pub fn advance(&self, units: usize) -> Result<(), Cancelled> {
        self.0.done.fetch_add(units, Relaxed);
        self.check()
    }

    /// Fails once [`cancel`](Self::cancel) has been called.
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.0.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}
