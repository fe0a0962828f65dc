//! Curves: drawings to chords that keep a tolerance as written, and splines through points.

mod chords;
mod compare;
mod explain;
mod points;
mod spline;
mod surface;
mod tessellate;

pub use self::tessellate::{TessellateOptions, TessellateReport, read, tessellate};
pub use chords::{ChordOptions, ChordReport};
pub use compare::{ComparisonReport, MethodReport};
pub use explain::{Joint, comb};
pub use points::{Points, Rows, read_grid, read_points};
pub use spline::{SplineOptions, SplineReport, spline};
pub use surface::{SurfaceOptions, SurfaceReport, surface};
