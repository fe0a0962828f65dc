//! From an STL file to G-code that clears every triangle of it as written.

use loftsman::geom_core::{DVec3, TriangleMesh};
use loftsman::mesh::{self, Output, WaterlineOptions};
use loftsman::{Job, Machine, Summary};
use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut job, folder) = (Job::default(), std::env::temp_dir());
    let [stl, program] = ["loftsman-block.stl", "loftsman-block.nc"].map(|name| folder.join(name));
    let block = TriangleMesh::cuboid(DVec3::ZERO, DVec3::new(40.0, 30.0, 12.0));
    Output::new(&stl)?.write(&mut job, &block)?;

    let part = mesh::read(&mut job, &stl)?;
    let options = WaterlineOptions::new(3.0, 2.0).with_machine(Machine::default().with_feed(900.0));
    let (_, report) = mesh::waterline(&mut job, &part, Some(&program), &options)?;

    let mut out = std::io::stdout().lock();
    writeln!(out, "{}: {}", program.display(), report.summary().join("\n"))?;
    job.warnings.iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))?;
    Ok(())
}
