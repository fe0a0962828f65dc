//! Work spread over threads, with results that do not depend on their number.

use geom_core::{Cancelled, Progress};
#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// Calls `work` for each index below `count`, and returns all that it pushed in index order.
pub fn gather<T: Send>(
    stage: &'static str,
    count: usize,
    progress: &Progress,
    work: impl Fn(u32, &mut Vec<T>) + Sync,
) -> Result<Vec<T>, Cancelled> {
    progress.begin(stage, count)?;
    // Enough batches to even out the threads' loads, each large enough to pay for itself.
    let size = (count / 256).clamp(8, 2048);
    let batch = |number: usize| {
        let mut found = Vec::new();
        let indices = number * size..count.min((number + 1) * size);
        indices.clone().for_each(|index| work(index as u32, &mut found));
        progress.advance(indices.len()).map(|()| found)
    };
    let numbers = 0..count.div_ceil(size);
    #[cfg(feature = "parallel")]
    let numbers = numbers.into_par_iter();
    let batches: Vec<Vec<T>> = numbers.map(batch).collect::<Result<_, _>>()?;
    let mut all = Vec::with_capacity(batches.iter().map(Vec::len).sum());
    batches.into_iter().for_each(|batch| all.extend(batch));
    Ok(all)
}

/// Runs both at once if there are threads.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    return rayon::join(a, b);
    #[cfg(not(feature = "parallel"))]
    (a(), b())
}
