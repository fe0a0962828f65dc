//! Triangle meshes: checking, regular solids, offsets, waterlines and pictures.

mod check;
mod draw;
mod files;
mod losses;
mod offset;
mod regularize;
mod waterline;

pub use check::check;
pub use draw::{DrawOptions, DrawReport, draw};
pub use files::{Output, Part, read};
pub(crate) use losses::warn_of_dropped;
pub use offset::offset;
pub use regularize::regularize;
pub use trimesh_regular::{
    CheckReport, Fill, OffsetOptions, OffsetReport, RegularizeOptions, RegularizeReport,
};
pub use waterline::{WaterlineOptions, WaterlineReport, waterline};
