//! Triangle meshes: checking, repair, Booleans, offsets, waterlines and pictures.

mod boolean;
mod check;
mod draw;
mod files;
mod losses;
mod offset;
mod parts;
mod regularize;
mod repair;
mod reshape;
mod waterline;

pub use boolean::{
    BooleanOptions, BooleanReport, Operation, Side, SplitOptions, SplitReport, boolean, split,
};
pub use check::check;
pub use draw::{DrawOptions, DrawReport, draw};
pub use files::{Output, Part, read};
pub(crate) use losses::warn_of_dropped;
pub use offset::offset;
pub use parts::{PartReport, PartsReport, each_part};
pub use regularize::regularize;
pub use repair::{repair, repaired};
pub use reshape::{ShapeReport, TransformOptions, hull, simplify, transform};
pub use trimesh_regular::{
    CheckReport, Fill, OffsetOptions, OffsetReport, RegularizeOptions, RegularizeReport,
    RepairOptions, RepairReport, SimplifyOptions, SimplifyReport, Solid, WallSide,
};
pub use waterline::{WaterlineOptions, WaterlineReport, waterline};
