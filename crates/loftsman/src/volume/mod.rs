//! Volume models: fitting, evaluating, grids, flow and solids.

mod critical;
mod evaluate;
mod fit;
mod flow;
mod grid;
mod implicit;
mod info;
mod interpolate;
mod picture;
mod points;
mod slice;

pub use critical::{CriticalPointReport, CriticalReport, critical_points};
pub use evaluate::{EvaluateOptions, EvaluateReport, Values, evaluate};
pub use fit::{FitOptions, FitReport, fit, read_samples};
pub use flow::{
    StreamOptions, StreamSurfaceReport, StreamlineReport, StreamlinesReport, stream_surface,
    streamlines,
};
pub use grid::{BlockReport, Build, GridOptions, GridReport, block, grid};
pub use implicit::{Boolean, IsoOptions, MeshReport, MeshingOptions, Operand, boolean, iso};
pub use info::{BlockInfo, FoldedCell, Folds, InfoReport, info};
pub use interpolate::{Grids, InterpolateOptions, InterpolateReport, interpolate, read_grids};
pub use picture::PictureOptions;
pub use points::read_positions;
pub use slice::{SliceOptions, SliceReport, slice};

use crate::error::check_extension;
use crate::{Job, Named, Result};
use geom_io::volume_json;
use std::path::Path;
use vnurbs::Model;

/// Reads a model.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Model>> {
    let Named { name, value } = job.read(path, volume_json::read)?;
    let model = crate::error::about(&name, Model::from_stored(value))?;
    Ok(Named::new(name, model))
}

/// Fails unless a model can be written under this name. It lets a caller refuse before the work.
pub fn check_output(path: &Path) -> Result<()> {
    check_extension(path, &["json"]).map(drop)
}

/// Writes a model, every bit of it.
pub fn write(job: &mut Job, path: &Path, model: &Model) -> Result<()> {
    check_output(path)?;
    job.write(path, |out| volume_json::write(out, &model.to_stored()))
}
