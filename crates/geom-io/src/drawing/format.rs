//! Choosing the reader or writer of a drawing.

use super::Drawing;
use crate::{Error, Parsed};
use geom_core::{DVec3, Polyline};
use std::io::Write;

/// A file format for drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Loftsman's JSON for curves and polylines.
    Json,
    /// One row a vertex; written only.
    Csv,
    /// Scalable Vector Graphics.
    Svg,
    /// AutoCAD's Drawing Exchange Format.
    Dxf,
    /// A program for GRBL or LinuxCNC; written only.
    Gcode,
}

impl Format {
    /// The format of an extension in any letter case, without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "svg" => Some(Self::Svg),
            "dxf" => Some(Self::Dxf),
            "gcode" | "nc" | "ngc" | "tap" | "gc" | "cnc" => Some(Self::Gcode),
            _ => None,
        }
    }

    fn unsupported(self, task: &str) -> Error {
        let name = format!("{self:?}").to_uppercase();
        Error::Invalid(format!("cannot {task} {name}; use JSON, SVG or DXF"))
    }
}

/// How [`write()`] writes polylines.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The most decimals of a coordinate. `None` keeps every digit, and six decimals in G-code.
    pub decimals: Option<u8>,
    /// The machine's settings.
    #[cfg(feature = "gcode")]
    pub gcode: crate::gcode::GcodeOptions,
}

/// Reads the curves of a JSON, SVG or DXF file, with true arcs and all transforms applied.
///
/// SVG is read in the root's user units with y down, and DXF from model space in drawing units.
/// Text, images, hatches and whatever is hidden or not painted are counted in the warnings.
#[allow(unused_variables, reason = "each format is optional")]
pub fn read(bytes: &[u8], format: Format) -> Result<Parsed<Drawing>, Error> {
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => crate::curve_json::read(bytes),
        #[cfg(feature = "svg")]
        Format::Svg => crate::svg::read(bytes),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::dxf::read(bytes),
        _ => Err(format.unsupported("read curves from")),
    }
}

/// Writes polylines with their coordinates as they are; see [`Drawing::convert_for`].
pub fn write(
    out: &mut dyn Write,
    drawing: &Drawing<Polyline<DVec3>>,
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    let decimals = options.decimals;
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => crate::curve_json::write(out, drawing, decimals),
        Format::Csv => super::rows::write(out, drawing, decimals),
        #[cfg(feature = "svg")]
        Format::Svg => crate::svg::write(out, drawing, decimals),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::dxf::write(out, drawing, decimals),
        #[cfg(feature = "gcode")]
        Format::Gcode => crate::gcode::write(out, drawing, decimals.unwrap_or(6), &options.gcode),
        #[allow(unreachable_patterns, reason = "each format is optional")]
        _ => Err(Error::Invalid(format!("this build has no writer for {format:?}"))),
    }
}

/// Writes curves without loss as JSON, SVG or DXF.
#[allow(unused_variables, reason = "each format is optional")]
pub fn write_curves(out: &mut dyn Write, drawing: &Drawing, format: Format) -> Result<(), Error> {
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => crate::curve_json::write_curves(out, drawing),
        #[cfg(feature = "svg")]
        Format::Svg => crate::svg::write_curves(out, drawing),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::dxf::write_curves(out, drawing),
        _ => Err(format.unsupported("write curves as")),
    }
}
