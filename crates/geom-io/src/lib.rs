//! Files to `geom-core`'s data and back, with one module and one cargo feature a format.
//!
//! Readers take bytes and writers take any [`std::io::Write`], so both work without a file system.
//! A reader's [`Error`] names the line or byte at fault, and whatever it skips or repairs is in
//! [`Parsed::warnings`].
//!
//! ```
//! # #[cfg(all(feature = "off", feature = "stl"))] {
//! use geom_io::mesh::{self, Format};
//!
//! let off = b"OFF\n4 1 0\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3\n";
//! let plate = mesh::read(off, Format::Off)?.value;
//! assert_eq!((plate.triangles.len(), plate.area()), (2, 2.0));
//! let mut stl = Vec::new();
//! mesh::write(&mut stl, &plate, Format::Stl)?;
//! # }
//! # Ok::<(), geom_io::Error>(())
//! ```

// Shared helpers go unused in a build with only some of the formats.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports, unused_variables))]

#[cfg(feature = "csv")]
pub mod csv;
#[cfg(feature = "curve-json")]
mod curve_json;
pub mod drawing;
#[cfg(feature = "dxf")]
mod dxf;
mod error;
mod file;
mod file_set;
#[cfg(feature = "frames")]
pub mod frames;
#[cfg(feature = "gcode")]
pub mod gcode;
#[cfg(feature = "geojson")]
pub mod geojson;
#[cfg(feature = "image")]
pub mod image;
#[cfg(any(feature = "curve-json", feature = "geojson", feature = "volume-json"))]
mod json;
#[cfg(any(feature = "3mf", feature = "obj", feature = "off", feature = "ply", feature = "stl"))]
pub mod mesh;
mod number;
#[cfg(feature = "obj")]
pub mod obj_lines;
#[cfg(feature = "picture")]
pub mod picture;
#[cfg(feature = "plot3d")]
pub mod plot3d;
#[cfg(any(feature = "geojson", feature = "wkt"))]
mod simple_features;
#[cfg(feature = "svg")]
mod svg;
pub mod text;
#[cfg(feature = "volume-json")]
pub mod volume_json;
#[cfg(feature = "vtk")]
pub mod vtk;
#[cfg(feature = "wkt")]
pub mod wkt;

pub use error::{Error, Parsed, Place};
pub use file::{extension, read_file, write_file};
pub use file_set::FileSet;
pub use geom_core;

#[cfg(all(doctest, feature = "default"))]
#[doc = include_str!("../README.md")]
struct Readme;
