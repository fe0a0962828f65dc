//! Volume models with all that they can hold, as JSON or as the binary `.vnurbs`.
//!
//! Both read back bit for bit. Whether the numbers make a valid spline is for the model's own
//! constructors to say.

mod arrays;
mod binary;
mod range_coder;

pub use binary::write_binary;

use super::json;
pub use super::stored::{Block, Level, Mask};
use crate::{Error, Parsed};
use std::io::Write;

/// Reads a model in either format, of any version.
pub fn read(bytes: &[u8]) -> Result<Parsed<Vec<Block>>, Error> {
    match bytes.starts_with(&binary::MAGIC[..4]) {
        true => binary::read(bytes).map(Parsed::new),
        false => json::read_blocks(bytes).map(Parsed::new),
    }
}

/// Writes JSON: of version 2 if there are masks or levels, and otherwise of version 1.
pub fn write_json(out: &mut dyn Write, blocks: &[Block]) -> Result<(), Error> {
    json::write_blocks(out, blocks)
}
