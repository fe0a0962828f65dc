//! The crate against closed forms and invariants, through its public interface.

mod analysis;
mod equations;
mod evaluation;
mod fitting;
mod flow;
mod grids;
mod interpolation;
mod masks;
mod models;
mod morphing;
mod snapshots;
mod solids;
