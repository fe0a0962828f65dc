//! Any triangle mesh made a regular solid, exact Booleans, and offsets that never gouge.
//!
//! ```
//! use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
//! use trimesh_regular::{OffsetOptions, RegularizeOptions, offset, regularize};
//!
//! let mut boxes = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(2.0));
//! boxes.append(&TriangleMesh::cuboid(DVec3::ONE, DVec3::splat(3.0)));
//! let (solid, report) = regularize(&boxes, &RegularizeOptions::default())?;
//! assert_eq!((report.components, report.volume), (1, 15.0));
//!
//! let mut options = OffsetOptions::new(0.5);
//! options.precision = Precision::F32;
//! let (grown, report) = offset(&solid.mesh, &options)?;
//! assert!(report.least_distance >= 0.5 && report.greatest_distance <= 0.55);
//! assert!(grown.volume() > solid.mesh.volume());
//! # Ok::<(), trimesh_regular::Error>(())
//! ```
//!
//! A mesh is **regular** when it is watertight and free of self-intersections: a closed, oriented 2-manifold with no degenerate triangle and
//! no two triangles that meet anywhere but in a shared vertex or edge. Rounding can undo that, so
//! the caller names the [`Precision`](geom_core::Precision) in which a result will be stored, and
//! it is verified at that precision by exact predicates before it is returned.
//!
//! | Job | Function |
//! |---|---|
//! | Say whether a mesh is regular, and if not, why | [`check()`], [`intersections`] |
//! | Make it regular | [`regularize()`] |
//! | Make a solid of any triangles, with holes and cracks | [`repair()`] |
//! | Unite, intersect and subtract solids | [`boolean()`], [`Solid::split`] |
//! | Start from a shape | [`Solid::cuboid`], [`Solid::cylinder`], [`Solid::sphere`], [`hull()`] |
//! | Use fewer triangles, within a tolerance | [`Solid::simplify`] |
//! | Move its surface by at least a distance | [`offset()`] |
//! | Chain those, verifying each result once | [`Solid`] |
//! | Pass a ball-end tool round it | [`waterline()`] |
//!
//! The steps of regularizing follow W. H. Jung, C. S. Jeong, H. Y. Shin and B. K. Choi, "Extracting
//! a Regular Triangular Net for Offsetting" (2004).
//!
//! The feature `parallel` (default) works on all cores, and results do not depend on their number.
//! The feature `serde` derives its traits for meshes and reports.

mod error;
mod fill;
mod kernel;
mod mesh;
mod ops;
mod report;
mod sum;

pub use error::Error;
pub use fill::Fill;
pub use geom_core;
pub use ops::boolean::{BooleanOptions, BooleanReport, Combined, Expression, Source, boolean};
pub use ops::check::{CheckOptions, CheckReport, Intersection, check, intersections};
pub use ops::hull::hull;
pub use ops::offset::{OffsetOptions, OffsetReport, offset};
pub use ops::regularize::{RegularizeOptions, Regularized, regularize};
pub use ops::repair::{RepairOptions, RepairReport, Repaired, WallSide, repair};
pub use ops::simplify::{SimplifyOptions, SimplifyReport};
pub use ops::solid::Solid;
pub use ops::waterline::{Level, WaterlineOptions, WaterlineReport, waterline};
pub use report::{Dropped, RegularizeReport, Repairs, Step};
