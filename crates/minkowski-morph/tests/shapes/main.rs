//! Tests of the public interface against closed forms, brute force and invariants.

mod oracle;
mod samples;

mod degenerate;
mod morphs;
mod properties;
mod sums;
