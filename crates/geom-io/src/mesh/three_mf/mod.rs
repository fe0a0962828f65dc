//! The 3D Manufacturing Format: a zip archive of XML parts.
//!
//! Read are the core specification and the production extension, with which slicers keep each
//! object in a part of its own. An object keeps its name and one colour; textures and print
//! settings are passed over.

mod assemble;
mod model;
mod package;
#[cfg(test)]
mod tests;
mod write;

pub use assemble::read;
pub use write::write;
