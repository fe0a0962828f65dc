//! Whole jobs in geometry, from the file that you have to the file that you need.
//!
//! ```
//! use loftsman::geom_core::{DVec3, TriangleMesh};
//! use loftsman::{Job, mesh};
//!
//! let part = TriangleMesh::cuboid(DVec3::ZERO, DVec3::new(30.0, 20.0, 5.0));
//! let (mut job, options) = (Job::in_memory(), mesh::OffsetOptions::new(2.0));
//! let output = mesh::Output::new("grown.stl")?;
//! let (grown, report) = mesh::offset(&mut job, &part.into(), Some(&output), &options)?;
//! assert!(report.least_distance >= 2.0 && job.warnings.is_empty());
//! assert_eq!(job.take_written()[0].1.len(), 84 + 50 * grown.triangles.len());
//! # Ok::<(), loftsman::Error>(())
//! ```
//!
//! Each job is a function in [`mesh`], [`curve`], [`surface`], [`shape`], [`volume`] or [`image`]. It takes a
//! [`Job`], its data and its options, and gives its result and a report. Where the guarantee depends
//! on how a file rounds its numbers or which unit it has, the function also takes the output, and
//! the guarantee then holds in that file as written.
//!
//! The command line and the editor call these same functions. They are the default features `cli`
//! and `editor`; the default feature `parallel` works on all cores.

mod advice;
mod error;
mod frames;
mod job;
mod machine;
mod size;
mod summary;

pub mod curve;
pub mod image;
pub mod mesh;
pub mod shape;
pub mod surface;
pub mod volume;

pub use advice::{Advice, Warning, Wording};
pub use error::{Cause, Error, Result};
pub use job::{Job, Named};
pub use machine::Machine;
pub use size::{Size, Unit};
pub use summary::{Summary, figure};
pub use {g1_spline, geom_core, geom_io, minkowski_morph, tessellate, trimesh_regular, vnurbs};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
