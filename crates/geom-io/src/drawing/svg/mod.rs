//! Scalable Vector Graphics: outlines in, curves and polylines out.
//!
//! Coordinates are the root element's user units, with y down.

mod clip;
mod document;
mod outline;
mod paint;
mod property;
mod read;
mod sheet;
mod style;
mod viewport;
mod write;

pub use read::read;
pub use write::{write, write_arcs, write_curves};
