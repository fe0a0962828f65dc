//! Minkowski sums of polygons with holes, and morphing by control shapes.
//!
//! ```
//! use minkowski_morph::geom_core::Shape;
//! use minkowski_morph::{Morph, MorphOptions, ShapeOptions, sum};
//!
//! let square = Shape::from_outline([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
//! let triangle = Shape::from_outline([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
//! let (pentagon, report) = sum(&square, &triangle, &ShapeOptions::default())?;
//! assert_eq!(pentagon.area(), 3.5);
//! assert!(report.deviation < 1e-11);
//!
//! let morph = Morph::new(&[square, triangle], &MorphOptions::default())?;
//! let (halfway, _) = morph.at(0.5)?;
//! assert_eq!(halfway.area(), 3.5 / 4.0);
//! # Ok::<(), minkowski_morph::Error>(())
//! ```
//!
//! # What goes in
//!
//! Any [`Shape`](geom_core::Shape): non-convex, with holes, in several parts, or empty. A part of
//! one vertex is a point and one of two is a segment. Rings may run either way and repeat points.
//! A shape whose rings cross is taken as [`repair`] takes it, and named in the report.
//!
//! # What comes out
//!
//! Polygons that are valid by the OGC rules in the very `f64` values returned, which exact
//! predicates check. Their boundary lies within [`ShapeReport::deviation`] of the true one, about
//! 1e-12 of the result's size for one sum. Holes, cracks and spikes thinner than that may vanish,
//! so a part that fits a hole exactly leaves no trace; [`lost_fit`] tells when that is so.

mod bezier;
mod clean;
mod convex;
mod convolution;
mod cull;
mod cycles;
mod error;
mod fill;
mod fit;
mod hull;
mod join;
mod morph;
mod operations;
mod region;
mod repair;
mod ring;
mod snap;
mod strips;
mod sum;
mod sweep;

pub use bezier::Evaluation;
pub use error::Error;
pub use fill::FillRule;
pub use fit::{Fit, lost_fit};
pub use geom_core;
pub use join::{Joined, join};
pub use morph::{LocalControl, Morph, MorphOptions};
pub use operations::{
    Outcome, ShapeOptions, ShapeReport, combine, difference, enclose, erode, hull, inner_fit,
    intersection, no_fit, power, repair, sum, union,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
