//! Curves to the fewest chords or arcs, never over the tolerance.
//!
//! ```
//! use tessellate::geom_core::{Curve, DVec2, Segment};
//! use tessellate::{TessellateOptions, tessellate};
//!
//! let axes = [DVec2::X * 50.0, DVec2::Y * 50.0];
//! let arc = Segment::arc(DVec2::ZERO, axes, 0.0, std::f64::consts::TAU);
//! let circle = Curve { segments: vec![arc], closed: true };
//!
//! let mut options = TessellateOptions::new(0.01);
//! let (polyline, report) = tessellate(&circle, &options)?;
//! assert_eq!(polyline.points.len(), 158);
//! assert!(report.deviation <= 0.01);
//!
//! options.off_curve = true;
//! assert_eq!(tessellate(&circle, &options)?.1.chords, 112);
//! # Ok::<(), tessellate::Error>(())
//! ```
//!
//! # The guarantee
//!
//! No point of the curve is farther than the tolerance from the polyline, and no point of the
//! polyline farther from the curve. Each chord is measured as a segment, by roots or by the convex
//! hull and never by sampling, and the rounding error is taken out of the tolerance first. Ends and
//! corners are exact, and a closed curve stays closed.
//!
//! The count is that of taking the longest chord first: very good, but not a proven minimum.
//! Distance cannot see a path that doubles back along itself; [`TessellateOptions::max_turn`] can.
//!
//! [`fit_arcs`] gives lines and circular arcs under the same guarantee.
//!
//! # Source
//!
//! Ju, "A Tessellation of a Polynomial Curve by a Sequential Method" (2005). We depart from it in
//! measuring to the chord rather than to its line, over all extrema rather than one, and in
//! correcting the step by the square root of the miss, inside a bracket.

mod arcs;
mod chain;
mod deviation;
mod error;
mod hull;
mod march;
mod meter;
mod off_curve;
mod options;
mod parametric;
mod piece;
mod plane;
mod report;
mod search;
mod stride;
mod subdivide;
#[cfg(feature = "surface")]
pub mod surface;
mod tessellator;

pub use arcs::{ArcOptions, ArcReport, fit_arcs, fit_arcs_all};
pub use deviation::{Deviation, chord_deviation};
pub use error::Error;
pub use geom_core;
pub use options::{Method, TessellateOptions};
pub use parametric::{Parametric, tessellate_parametric};
pub use report::{TessellateReport, Tessellation, Vertex};
pub use tessellator::{Tessellator, tessellate, tessellate_all};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
