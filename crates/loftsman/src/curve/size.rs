//! Telling how large a written drawing is, and in which unit.

use crate::report::{Report, figure};
use geom_core::DVec2;
use geom_io::drawing::Frame;
use serde_json::json;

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

/// Reports a width and a height, given in the frame's units. A program may be in `inches`.
pub fn report(report: &mut Report, extent: DVec2, frame: Frame, inches: bool) {
    let (size, unit) = match inches {
        true => (extent, "in"),
        false => (extent * frame.unit().unwrap_or(DVec2::ONE), "mm"),
    };
    report.fields(json!({"size": size.to_array(), "unit": unit}));
    let note = if frame.unit().is_none() { ", as the input has no unit" } else { "" };
    report.say(format!("size {} x {} {unit}{note}", figure(size.x), figure(size.y)));
}
