//! The crate against closed forms and dense sampling.

mod check;

mod arcs;
mod options;
mod properties;
mod reference;
