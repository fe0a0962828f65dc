//! Solids of trimmed surfaces, as STEP files hold them.

mod tessellate;

pub use tessellate::{TessellateOptions, TessellateReport, tessellate};

use crate::error::check_extension;
use crate::{Job, Named, Result};
use geom_core::Brep;
use std::path::Path;

/// Reads a STEP file, in millimetres.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Brep>> {
    check_extension(path.as_ref(), &geom_io::step::EXTENSIONS)?;
    job.read(path, geom_io::step::read)
}
