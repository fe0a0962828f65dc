//! From two SVG drawings to the polygon of the shifts at which the second would hit the first.

use loftsman::shape::{self, Binary, ReadOptions};
use loftsman::{Job, Summary};
use std::io::Write;

const PLATE: &str =
    r#"<svg width="60mm" viewBox="0 0 60 40"><path d="M0 0H60V40H35V15H0Z"/></svg>"#;
const WASHER: &str = r#"<svg width="10mm" viewBox="0 0 10 10"><circle r="5"/></svg>"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // With `Job::default()` the files would be on the disk.
    let mut job = Job::in_memory();
    job.provide("plate.svg", PLATE);
    job.provide("washer.svg", WASHER);
    let [plate, washer] =
        [shape::read(&mut job, "plate.svg")?, shape::read(&mut job, "washer.svg")?];
    let (output, options) =
        (Some("no-fit.dxf".as_ref()), ReadOptions::default().with_flatten(0.01));
    let (polygon, report) =
        shape::combine(&mut job, Binary::NoFit, [&plate, &washer], output, &options)?;

    let mut out = std::io::stdout().lock();
    writeln!(out, "{}", report.summary().join("\n"))?;
    writeln!(out, "the washer fits at (10, 10): {}", !polygon.contains([10.0, 10.0]))?;
    job.warnings.iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))?;
    Ok(())
}
