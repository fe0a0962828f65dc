//! The function itself: axes, blocks and models, their evaluation, and changes of knots.

pub mod axis;
pub mod band;
pub mod evaluate;
pub mod jet;
pub mod kernel;
pub mod lattice;
pub mod levels;
pub mod mask;
pub mod masked;
pub mod model;
pub mod range;
pub mod refine;
pub mod span_tree;
pub mod volume;
