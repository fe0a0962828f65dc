//! The operations that the crate offers.

pub mod check;
pub mod clearance;
pub mod offset;
pub mod regularize;
pub mod solid;
pub mod source;
pub mod waterline;
