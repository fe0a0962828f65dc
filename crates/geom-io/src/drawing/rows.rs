//! Polylines as CSV, one row a vertex.

use super::{Drawing, number::Number};
use crate::Error;
use crate::text::csv_cell;
use geom_core::{DVec3, Polyline};
use std::io::Write;

/// A closed polyline repeats its start, so that a spreadsheet's chart draws it closed.
pub(super) fn write(
    out: &mut dyn Write,
    drawing: &Drawing<Polyline<DVec3>>,
    decimals: Option<u8>,
) -> Result<(), Error> {
    drawing.check_finite()?;
    let layered = drawing.items.iter().any(|item| !item.layer.is_empty());
    let z = if drawing.spatial { ",z" } else { "" };
    writeln!(out, "polyline,x,y{z}{}", if layered { ",layer" } else { "" })?;
    for (index, item) in drawing.items.iter().enumerate() {
        let Polyline { points, closed } = &item.geometry;
        let layer = if layered { format!(",{}", csv_cell(&item.layer)) } else { String::new() };
        for point in points.iter().chain(points.first().filter(|_| *closed)) {
            write!(out, "{index}")?;
            for &coordinate in &point.to_array()[..2 + usize::from(drawing.spatial)] {
                write!(out, ",{}", Number(coordinate, decimals))?;
            }
            writeln!(out, "{layer}")?;
        }
    }
    Ok(())
}
