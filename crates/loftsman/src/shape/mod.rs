//! Shapes in the plane: Minkowski sums, fits, Booleans and morphs, from any drawing or polygon file.

mod input;
mod morph;
mod operate;
mod outlines;
mod output;
mod report;
mod units;

pub use input::{Source, read};
pub use morph::{MorphOptions, When, morph};
pub use operate::{Binary, Unary, combine, derive};
pub use outlines::ReadOptions;
pub use report::{FramesReport, Measures, ShapeReport};
