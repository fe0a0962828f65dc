//! STEP files (ISO 10303-21) of AP203, AP214 and AP242: solids, voids, open shells and assemblies.
//!
//! Instances are indexed first and decoded when they are needed, so annotations cost little and
//! cannot make a file unreadable.

mod assembly;
mod curves;
mod exchange;
mod geometry;
mod style;
mod surfaces;
mod sweeps;
mod topology;

use crate::{Error, Parsed, text};
use geom_core::Brep;

/// The extensions that such files have.
pub const EXTENSIONS: [&str; 3] = ["step", "stp", "p21"];

/// Reads every body that the file's products place, in millimetres.
///
/// # Errors
///
/// If the file is cut short, or something that a body needs is missing, refers to itself or is of
/// a kind that is not read. The message gives its number, as in `#12`.
pub fn read(bytes: &[u8]) -> Result<Parsed<Brep>, Error> {
    // Line ends mean nothing, and some writers put them inside numbers.
    let text = text::decode(bytes).replace('\n', "");
    assembly::read(&exchange::File::index(&text)?)
}
