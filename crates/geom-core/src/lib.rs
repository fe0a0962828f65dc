//! The plain data through which Loftsman's crates compose: curves, polylines, shapes, triangle
//! meshes and structured grids, with exact predicates and a handle for progress and cancelling.
//!
//! ```
//! use geom_core::{DVec3, TriangleMesh};
//!
//! let brick = TriangleMesh::cuboid(DVec3::ZERO, DVec3::new(1.0, 2.0, 3.0));
//! assert_eq!(brick.volume(), 6.0);
//! ```

mod arc_path;
pub mod basis;
pub mod bezier;
pub mod bounds;
mod brep;
mod convert;
mod curve;
mod grid;
mod mesh;
pub mod parallel;
mod point;
mod polyline;
pub mod predicates;
mod progress;
pub mod quadrature;
pub mod random;
mod setters;
mod shape;
mod stopwatch;
mod surface;

pub use arc_path::{ArcPath, Move};
pub use brep::{Body, Brep, Edge, Face, Placement};
pub use curve::{Bezier, Curve, CurveBuilder, Nurbs, Segment, SegmentError};
pub use glam::{self, DVec2, DVec3};
pub use grid::{NurbsVolume, StructuredGrid};
pub use mesh::{MeshError, Precision, TriangleMesh};
pub use point::{IntoPoint, Point};
pub use polyline::Polyline;
pub use progress::{Cancelled, Progress};
pub use shape::{Polygon, Shape};
pub use stopwatch::Stopwatch;
pub use surface::{NurbsSurface, Surface};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
