//! NURBS volumes: one smooth function from any number of parameters to named attributes, made from
//! scattered samples or a structured grid, and put to work on grids, flow, solids and images.
//!
//! ```
//! use vnurbs::{FitOptions, Samples, fit};
//!
//! // A hundred measurements of a sloping plane.
//! let sample = |i: i32| [i % 10, i / 10, 2 * (i % 10) - i / 10].map(f64::from);
//! let samples = Samples {
//!     parameters: vec!["east".into(), "north".into()],
//!     attributes: vec!["height".into()],
//!     rows: (0..100).flat_map(sample).collect(),
//!     weights: None,
//! };
//! let mut options = FitOptions::default();
//! options.smoothing = Some(0.0);
//! let (volume, report) = fit(&samples, &options)?;
//! assert!(report.converged && report.residuals[0].max < 1e-9);
//! assert!((volume.evaluate(&[4.5, 1.0])?[0] - 8.0).abs() < 1e-9);
//! assert!(volume.evaluate(&[9.5, 1.0]).is_err());
//! # Ok::<(), vnurbs::Error>(())
//! ```
//!
//! A [`Volume`] is one block and a [`Model`] one or more. They come from [`fit`], [`interpolate`] or
//! [`Volume::new`], and are evaluated, refined, sliced, integrated and inverted by their methods.
//!
//! | job | start from |
//! |---|---|
//! | structured grids | [`generate_grid`], [`block_from_boundaries`], [`Volume::extrude`], [`Volume::revolve`] |
//! | streamlines, stream surfaces, critical points | [`Flow`] |
//! | slices and isosurfaces of a [`Quantity`] | [`section`], [`plane_section`], [`isosurface`] |
//! | particles through time | [`pathlines`] |
//! | steady heat and other potentials | [`solve`] |
//! | Booleans of solids | [`Solid`] |
//! | image morphs | [`Warp`] |
//!
//! The method is that of S. K. Park, "Volumetric NURBS Representation of Multidimensional and
//! Heterogeneous Objects: Modeling and Applications" (2005). We add a penalty and a least-norm solve
//! of any rank to its fit, and correct its Greville points and its velocity gradient.

mod analysis;
mod error;
mod fit;
mod flow;
mod implicit;
mod index;
mod meshing;
mod morph;
mod pde;
mod root;
mod sparse;
mod spline;

pub use analysis::folds::FoldReport;
pub use analysis::frame::{Frame, Probe};
pub use analysis::integrate::Integral;
pub use analysis::locate::Location;
pub use analysis::quantity::{FlowOptions, Quantity};
pub use analysis::section::{Section, SectionOptions, plane_section, section};
pub use error::Error;
pub use fit::{
    FitOptions, FitReport, InterpolateOptions, InterpolateReport, Residual, Samples, Tolerance,
    fit, interpolate,
};
pub use flow::{
    CriticalKind, CriticalPoint, CriticalReport, Direction, Flow, Pathline, PathlineOptions, Stop,
    StreamSurface, StreamSurfaceOptions, StreamSurfaceReport, Streamline, TraceOptions, pathlines,
    time_axis,
};
pub use geom_core;
pub use implicit::{IsoOptions, Isosurface, Solid, isosurface};
pub use meshing::{
    BlockReport, GridOptions, GridReport, Stretch, Towards, block_from_boundaries, generate_grid,
    grid_outline,
};
pub use morph::{Match, MorphOptions, MorphReport, Warp};
pub use pde::{Coefficient, Condition, Problem, SolveOptions, SolveReport, solve};
pub use spline::axis::Axis;
pub use spline::jet::Order;
pub use spline::mask::Mask;
pub use spline::model::Model;
pub use spline::volume::{Level, Volume};
