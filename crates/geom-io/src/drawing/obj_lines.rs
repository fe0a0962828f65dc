//! Polylines as Wavefront OBJ, which Blender and MeshLab open as edges.

use crate::Error;
use geom_core::{DVec3, Polyline};
use std::io::Write;

/// Writes one `l` element for each line of at least two points.
pub fn write(out: &mut dyn Write, lines: &[Polyline<DVec3>]) -> Result<(), Error> {
    let mut first = 1;
    for Polyline { points, closed } in lines.iter().filter(|line| line.points.len() > 1) {
        points.iter().try_for_each(|p| writeln!(out, "v {:?} {:?} {:?}", p.x, p.y, p.z))?;
        let indices = (first..first + points.len()).chain(closed.then_some(first));
        writeln!(out, "l{}", indices.map(|index| format!(" {index}")).collect::<String>())?;
        first += points.len();
    }
    Ok(())
}
