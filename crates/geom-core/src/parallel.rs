//! Loops that run on rayon's threads under the `parallel` feature, and on one without it.
//!
//! Results keep their order, so they do not depend on the number of threads.

use crate::{Cancelled, Progress};
#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// The result of `work` for each index below `count`.
pub fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    // One instance of rayon's machinery for each result type, not for each closure.
    let work: &(dyn Fn(usize) -> T + Sync) = &work;
    #[cfg(feature = "parallel")]
    if count > 1 && rayon::current_num_threads() > 1 {
        return (0..count).into_par_iter().map(work).collect();
    }
    (0..count).map(work).collect()
}

/// As [`map`], with the error of the lowest index.
pub fn try_map<T: Send, E: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    map(count, work).into_iter().collect()
}

/// As [`map`], where each thread works with its own copy of `scratch`.
pub fn map_with<S: Clone + Send, T: Send>(
    count: usize,
    mut scratch: S,
    work: impl Fn(&mut S, usize) -> T + Sync,
) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if count > 1 && rayon::current_num_threads() > 1 {
        return (0..count).into_par_iter().map_with(scratch, &work).collect();
    }
    (0..count).map(|index| work(&mut scratch, index)).collect()
}

/// Hands `work` the index and the content of each chunk of `size` values.
pub fn fill<T: Send>(values: &mut [T], size: usize, work: &(dyn Fn(usize, &mut [T]) + Sync)) {
    let size = size.max(1);
    #[cfg(feature = "parallel")]
    if values.len() > size && rayon::current_num_threads() > 1 {
        return values.par_chunks_mut(size).enumerate().for_each(|(at, chunk)| work(at, chunk));
    }
    values.chunks_mut(size).enumerate().for_each(|(at, chunk)| work(at, chunk));
}

/// Calls `work` for each index below `count` as one `stage` of `progress`, and returns all that it
/// pushed in index order.
pub fn gather<T: Send>(
    stage: &'static str,
    count: usize,
    progress: &Progress,
    work: impl Fn(u32, &mut Vec<T>) + Sync,
) -> Result<Vec<T>, Cancelled> {
    progress.begin(stage, count)?;
    // Enough batches to even out the threads' loads, each large enough to pay for itself.
    let size = (count / 256).clamp(8, 2048);
    let batches = try_map(count.div_ceil(size), |number| {
        progress.check()?;
        let mut found = Vec::new();
        let indices = number * size..count.min((number + 1) * size);
        indices.clone().for_each(|index| work(index as u32, &mut found));
        progress.advance(indices.len()).map(|()| found)
    })?;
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
