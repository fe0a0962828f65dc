//! Curves and surfaces through points, steered by tangent directions.
//!
//! ```
//! use g1_spline::geom_core::glam::dvec2;
//! use g1_spline::{Node, Spline, SplineOptions};
//!
//! let nodes = [
//!     Node::new(dvec2(0.0, 0.0)),
//!     Node::directed(dvec2(1.0, 1.0), dvec2(1.0, 0.0)),
//!     Node::new(dvec2(3.0, -2.0)),
//!     Node::new(dvec2(4.0, -1.0)),
//! ];
//! let mut spline = Spline::new(&nodes, &SplineOptions::default())?;
//! assert_eq!(spline.point(1.0), dvec2(1.0, 1.0));
//! assert_eq!(spline.derivative(1.0).y, 0.0);
//!
//! let edit = spline.set_direction(2, dvec2(0.0, -1.0))?;
//! assert_eq!(edit.segments, [1, 2]);
//! let curve = spline.to_curve();
//! # assert_eq!(curve.segments.len(), 3);
//! # Ok::<(), g1_spline::Error>(())
//! ```
//!
//! # The guarantee
//!
//! The curve is one cubic a span. It passes exactly through every point, in the direction given
//! there, and its tangent is continuous except at corners. Curvature jumps at the points, unless
//! the rule is [`Rule::Fair`]. Under the default rule, unless
//! the mode is strict or a k is given by hand, no handle is longer than three times the longer chord
//! at its point, and the curve changes continuously as a direction turns.
//!
//! The curve may loop or cross itself, and has a cusp where a point with no direction sends it
//! straight back.
//!
//! [`fit()`] goes the other way, from many points to a spline of few.
//!
//! # Source
//!
//! Jou, Park and Lee, "Interactive G1 Splines with Tangent Specification Method" (1994), with its
//! Eq. 4 and Eq. 7 corrected. Jou et al. have an answer only for a direction inside the wedge between
//! a point's two chords, and draws no end segments; we add both.

mod arc_length;
mod cubic;
mod edit;
mod error;
mod export;
mod fit;
mod joint;
mod node;
mod normal_equations;
mod patch;
mod shaping;
mod spline;
mod surface;
mod wedge;

pub use arc_length::ArcLength;
pub use edit::Edit;
pub use error::Error;
pub use fit::{FitOptions, FitReport, fit};
pub use geom_core;
pub use node::{Node, Rule, Spacing, SplineOptions, Tangent};
pub use spline::{Nearest, NodeReport, Spline};
pub use surface::{Surface, SurfaceNode, SurfaceOptions};
pub use wedge::k_from_direction;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
