//! Joins a post to a plate, offsets the part for an STL file, and cuts waterlines round it.

use std::io::Write;
use trimesh_regular::geom_core::{Precision, TriangleMesh};
use trimesh_regular::{OffsetOptions, RegularizeOptions, Solid, WaterlineOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout().lock();
    let mut parts = TriangleMesh::cuboid([0.0, 0.0, 0.0].into(), [40.0, 30.0, 4.0].into());
    parts.append(&TriangleMesh::cuboid([15.0, 10.0, 2.0].into(), [25.0, 20.0, 20.0].into()));
    let (solid, report) = Solid::new(&parts, &RegularizeOptions::default())?;
    writeln!(out, "one solid of volume {:.1}", report.volume)?;

    let (_, grown) = solid.offset(&OffsetOptions::new(2.0).with_precision(Precision::F32))?;
    let (least, greatest) = (grown.least_distance, grown.greatest_distance);
    writeln!(out, "an offset of {} triangles, {least:.3} to {greatest:.3} away", grown.triangles)?;

    for level in solid.waterline(&WaterlineOptions::new(3.0, 5.0))?.0 {
        let length: f64 = level.loops.iter().map(|path| path.length()).sum();
        writeln!(out, "a pass of length {length:.1} at z = {}", level.height)?;
    }
    Ok(())
}
