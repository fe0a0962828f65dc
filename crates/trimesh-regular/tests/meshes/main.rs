//! Closed forms, brute force and invariants.

mod brute;
mod solids;

mod booleans;
mod closed_forms;
mod growth;
mod holes;
mod offsets;
mod random_unions;
mod repairs;
mod reshaping;
mod snapshots;
mod waterlines;

/// The seeds of a property test. `LOFTSMAN_SEEDS=100` tries a hundred times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("LOFTSMAN_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}
