//! The operations that the crate offers.

pub mod boolean;
pub mod check;
pub mod clearance;
pub mod hull;
pub mod offset;
pub mod primitives;
pub mod regularize;
pub mod repair;
pub mod simplify;
pub mod solid;
pub mod source;
pub mod waterline;
