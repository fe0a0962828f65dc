//! The function in space: frames, point location, integrals, folds, quantities and sections.

pub mod edges;
pub mod folds;
pub mod frame;
pub mod integrate;
pub mod locate;
pub mod quantity;
pub mod section;
