//! Telling how large a written drawing is, and in which unit.

use crate::figure;
use geom_core::DVec2;
use geom_io::drawing::Frame;
use serde::{Deserialize, Serialize};

/// The length of one unit in words, unless it is a millimetre or not known.
pub fn odd_unit(frame: Frame) -> Option<String> {
    let unit = frame.unit().filter(|unit| !unit.abs_diff_eq(DVec2::ONE, 1e-6))?;
    let [x, y] = unit.to_array().map(figure);
    Some(if x == y { format!("{x} mm") } else { format!("{x} mm in x and {y} mm in y") })
}

/// The warning for an output that keeps a drawing's numbers and cannot hold its unit.
pub fn lost_unit(frame: Frame) -> Option<String> {
    let unit = odd_unit(frame)?;
    Some(format!(
        "the numbers stay in the drawing's unit, which is {unit} and not a millimetre; only SVG \
         and DXF record a unit"
    ))
}

/// The unit of a machine's program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// Millimetres.
    #[default]
    Mm,
    /// Inches.
    In,
}

impl Unit {
    /// Its length in millimetres.
    pub fn millimetres(self) -> f64 {
        if self == Self::In { 25.4 } else { 1.0 }
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(if *self == Self::In { "in" } else { "mm" })
    }
}

/// How large a written drawing is.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Size {
    /// Its width and height.
    pub size: [f64; 2],
    /// Their unit.
    pub unit: Unit,
    /// Whether the input gave no unit.
    pub unit_assumed: bool,
}

impl Size {
    /// The size of an `extent` in the frame's units, or in inches if a program is in those.
    pub(crate) fn new(extent: DVec2, frame: Frame, unit: Unit) -> Self {
        let scale = frame.unit().filter(|_| unit == Unit::Mm).unwrap_or(DVec2::ONE);
        Self { size: (extent * scale).to_array(), unit, unit_assumed: frame.unit().is_none() }
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let note = if self.unit_assumed { ", as the input has no unit" } else { "" };
        write!(out, "size {} {}{note}", self.size.map(figure).join(" x "), self.unit)
    }
}
