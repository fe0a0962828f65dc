//! The Minkowski sum of a mesh and a ball, on which offsets and waterlines stand.

pub mod ball;
pub mod band;
pub mod boundary;
pub mod budget;
pub mod convolution;
pub mod crowding;
pub mod depth;
pub mod simplify;
pub mod source;
pub mod stages;
