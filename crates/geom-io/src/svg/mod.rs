//! Scalable Vector Graphics: outlines in, curves and polylines out.
//!
//! Coordinates are the root element's user units, with y down.

mod document;
mod outline;
mod read;
mod style;
mod viewport;
mod write;

pub use read::read;
pub use write::{write, write_curves};
