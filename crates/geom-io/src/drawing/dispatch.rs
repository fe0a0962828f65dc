//! Choosing the reader or writer of a drawing.

use super::{Drawing, Format};
use crate::{Error, Parsed};
use geom_core::{DVec3, Polyline};
use std::io::Write;

impl Format {
    fn unsupported(self, task: &str) -> Error {
        let name = format!("{self:?}").to_uppercase();
        Error::Invalid(format!("cannot {task} {name}; use JSON, SVG or DXF"))
    }
}

/// How [`write()`] writes polylines.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct WriteOptions {
    /// The most decimals of a coordinate. `None` keeps every digit, and six decimals in G-code.
    pub decimals: Option<u8>,
    /// The machine's settings.
    #[cfg(feature = "gcode")]
    pub gcode: crate::drawing::gcode::GcodeOptions,
}

geom_core::setters!(WriteOptions {
    with_decimals(decimals: impl Into<Option<u8>>),
});

#[cfg(feature = "gcode")]
geom_core::setters!(WriteOptions {
    with_gcode(gcode: crate::drawing::gcode::GcodeOptions),
});

/// Reads the curves of a JSON, SVG or DXF file, with true arcs and all transforms applied.
///
/// SVG is read in the root's user units with y down, and DXF from model space in drawing units.
/// Text, images, hatches and whatever is hidden or not painted are counted in the warnings.
#[allow(unused_variables, reason = "each format is optional")]
pub fn read(bytes: &[u8], format: Format) -> Result<Parsed<Drawing>, Error> {
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => crate::drawing::json::read(bytes),
        #[cfg(feature = "svg")]
        Format::Svg => crate::drawing::svg::read(bytes),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::drawing::dxf::read(bytes),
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
        Format::Json => crate::drawing::json::write(out, drawing, decimals),
        Format::Csv => super::rows::write(out, drawing, decimals),
        #[cfg(feature = "svg")]
        Format::Svg => crate::drawing::svg::write(out, drawing, decimals),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::drawing::dxf::write(out, drawing, decimals),
        #[cfg(feature = "gcode")]
        Format::Gcode => {
            drawing.check_finite()?;
            let drawn = drawing.items.iter().filter(|item| !item.geometry.points.is_empty());
            let items = drawn.map(|item| item.with_geometry((&item.geometry).into())).collect();
            let paths = Drawing { items, frame: drawing.frame, spatial: drawing.spatial };
            crate::drawing::gcode::write(out, &paths, decimals.unwrap_or(6), &options.gcode)
        }
        #[allow(unreachable_patterns, reason = "each format is optional")]
        _ => Err(Error::Invalid(format!("this build has no writer for {format:?}"))),
    }
}

/// Writes curves without loss as JSON, SVG or DXF.
#[allow(unused_variables, reason = "each format is optional")]
pub fn write_curves(out: &mut dyn Write, drawing: &Drawing, format: Format) -> Result<(), Error> {
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => crate::drawing::json::write_curves(out, drawing),
        #[cfg(feature = "svg")]
        Format::Svg => crate::drawing::svg::write_curves(out, drawing),
        #[cfg(feature = "dxf")]
        Format::Dxf => crate::drawing::dxf::write_curves(out, drawing),
        _ => Err(format.unsupported("write curves as")),
    }
}
