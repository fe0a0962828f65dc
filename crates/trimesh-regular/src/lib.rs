//! Self-intersecting triangle meshes made regular, and offsets that never gouge.

mod arrangement;
mod buckets;
mod check;
mod distance;
mod edges;
mod edit;
mod error;
mod exact;
mod grow;
mod offset;
mod pair;
mod parallel;
mod prepare;
mod random;
mod regularize;
mod report;
mod round;
mod shell;
mod stitch;
mod surface;
mod tree;
mod triangle;
mod waterline;
mod winding;

pub use check::{CheckOptions, CheckReport, Intersection, check, intersections};
pub use error::Error;
pub use offset::{MAX_OFFSET_TRIANGLES, Offset, OffsetOptions, OffsetReport, offset};
pub use regularize::{Fill, RegularizeOptions, Regularized, regularize};
pub use report::{RegularizeReport, Repairs, Step};
pub use waterline::{Level, MAX_LEVELS, WaterlineOptions, WaterlineReport, Waterlines, waterline};
