//! Loops that use rayon under the `parallel` feature. Results keep their order.

use crate::Error;
#[cfg(feature = "parallel")]
use rayon::prelude::*;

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
pub fn try_map<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    map(count, work).into_iter().collect()
}

/// Hands `work` the index and the content of each chunk of `size` values.
pub fn fill(values: &mut [f64], size: usize, work: &(dyn Fn(usize, &mut [f64]) + Sync)) {
    #[cfg(feature = "parallel")]
    if values.len() > size && rayon::current_num_threads() > 1 {
        return values.par_chunks_mut(size).enumerate().for_each(|(at, chunk)| work(at, chunk));
    }
    values.chunks_mut(size.max(1)).enumerate().for_each(|(at, chunk)| work(at, chunk));
}
