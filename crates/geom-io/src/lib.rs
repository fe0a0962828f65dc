//! Files to `geom-core`'s data and back, with a folder for each kind of data and a feature for each format.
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
pub mod drawing;
mod error;
mod file;
mod file_set;
#[cfg(feature = "image")]
pub mod image;
#[cfg(any(feature = "curve-json", feature = "geojson", feature = "volume-json"))]
mod json;
#[cfg(any(feature = "3mf", feature = "obj", feature = "off", feature = "ply", feature = "stl"))]
pub mod mesh;
mod number;
mod render;
mod shape;
#[cfg(feature = "step")]
pub mod step;
pub mod text;
mod volume;

// Each format is reached by its own name, whatever the kind of its data.
#[cfg(feature = "gcode")]
pub use drawing::gcode;
#[cfg(feature = "obj")]
pub use drawing::obj_lines;
#[cfg(feature = "frames")]
pub use render::frames;
#[cfg(feature = "picture")]
pub use render::picture;
#[cfg(feature = "geojson")]
pub use shape::geojson;
#[cfg(feature = "wkt")]
pub use shape::wkt;
#[cfg(feature = "grids")]
pub use volume::grids;
#[cfg(feature = "volume-json")]
pub use volume::json as volume_json;
#[cfg(feature = "volume-model")]
pub use volume::model as volume_model;
#[cfg(feature = "plot3d")]
pub use volume::plot3d;
#[cfg(feature = "vtk")]
pub use volume::vtk;

pub use error::{Error, Parsed, Place};
pub use file::{extension, read_file, write_file};
pub use file_set::FileSet;
pub use geom_core;

#[cfg(all(doctest, feature = "default"))]
#[doc = include_str!("../README.md")]
struct Readme;
