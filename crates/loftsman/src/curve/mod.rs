//! Curves: drawings to chords or arcs that keep a tolerance as written, and splines through or near
//! points.

mod arcs;
mod chords;
mod compare;
mod explain;
mod fit;
mod points;
mod rules;
mod spline;
mod surface;
mod tessellate;

pub use self::tessellate::{
    TessellateOptions, TessellateReport, read, tessellate, tessellate_arcs,
};
pub use chords::{ArcStyle, ChordOptions, ChordReport, MoveCounts};
pub use compare::{ComparisonReport, MethodReport};
pub use explain::{Joint, comb};
pub use fit::{FitOptions, FitReport, Outlines, fit, read_outlines};
pub use points::{Points, Rows, read_grid, read_points};
pub use rules::{RuleReport, RulesReport};
pub use spline::{SplineOptions, SplineReport, spline};
pub use surface::{SurfaceOptions, SurfaceReport, surface};
