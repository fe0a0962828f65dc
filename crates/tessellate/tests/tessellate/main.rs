//! The crate against closed forms and dense sampling.

mod check;

mod options;
mod properties;
mod reference;
