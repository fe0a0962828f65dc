//! Files to `geom-core`'s data and back, with one module and one cargo feature a format.
//!
//! Readers take bytes and writers take any [`std::io::Write`], so both work without a file system.
//! A reader's [`Error`] names the line or byte at fault, and whatever it skips or repairs is in
//! [`Parsed::warnings`].

#[cfg(feature = "csv")]
pub mod csv;
#[cfg(feature = "curve-json")]
pub mod curve_json;
pub mod drawing;
#[cfg(feature = "dxf")]
pub mod dxf;
mod error;
mod file;
#[cfg(feature = "frames")]
pub mod frames;
#[cfg(feature = "gcode")]
pub mod gcode;
#[cfg(feature = "geojson")]
pub mod geojson;
#[cfg(feature = "image")]
pub mod image;
#[cfg(any(feature = "obj", feature = "off", feature = "ply", feature = "stl"))]
pub mod mesh;
#[cfg(feature = "obj")]
pub mod obj_lines;
#[cfg(feature = "picture")]
pub mod picture;
#[cfg(feature = "plot3d")]
pub mod plot3d;
#[cfg(any(feature = "geojson", feature = "wkt"))]
mod simple_features;
#[cfg(feature = "svg")]
pub mod svg;
pub mod text;
#[cfg(feature = "volume-json")]
pub mod volume_json;
#[cfg(feature = "vtk")]
pub mod vtk;
#[cfg(feature = "wkt")]
pub mod wkt;

pub use error::{Error, Parsed, Place};
pub use file::{MAX_FILE_BYTES, extension, read_file, write_file};
