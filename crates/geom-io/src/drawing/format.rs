//! The file formats of drawings.

/// A file format for drawings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
}
