//! Volume models: fitting, evaluating, equations, grids, flow and solids.

mod critical;
mod evaluate;
mod files;
mod fit;
mod flow;
mod grid;
mod implicit;
mod info;
mod interpolate;
mod pathlines;
mod picture;
mod points;
mod slice;
mod solve;

pub use critical::{CriticalPointReport, CriticalReport, critical_points};
pub use evaluate::{EvaluateOptions, EvaluateReport, Values, evaluate};
pub use files::{check_output, read, write};
pub use fit::{FitOptions, FitReport, fit, read_samples, samples_of};
pub use flow::{
    StreamOptions, StreamSurfaceReport, StreamlineReport, StreamlinesReport, stream_surface,
    streamlines,
};
pub use grid::{BlockReport, Build, GridOptions, GridReport, block, grid};
pub use implicit::{Boolean, IsoOptions, MeshReport, MeshingOptions, Operand, boolean, iso};
pub use info::{BlockInfo, FoldedCell, Folds, InfoReport, info};
pub use interpolate::{Grids, InterpolateOptions, InterpolateReport, interpolate, read_grids};
pub use pathlines::{PathlinesReport, pathlines};
pub use picture::PictureOptions;
pub use points::read_positions;
pub use slice::{SliceOptions, SliceReport, slice, slice_model};
pub use solve::{read_problem, solve};
