//! Tessellates one cubic with each method.

use std::io::Write;
use tessellate::geom_core::{Curve, Segment, glam::dvec2};
use tessellate::{Method, TessellateOptions, tessellate};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = [dvec2(0.0, 0.0), dvec2(10.0, 80.0), dvec2(70.0, 60.0), dvec2(100.0, 0.0)];
    let arch = Curve { segments: vec![Segment::bezier(points)], closed: false };
    let mut options = TessellateOptions::new(0.01);
    for method in [Method::Subdivide, Method::Sequential, Method::Fewest] {
        options.method = method;
        let (_, report) = tessellate(&arch, &options)?;
        let (chords, deviation) = (report.chords, report.deviation);
        writeln!(std::io::stdout(), "{method:?}: {chords} chords, at most {deviation:.5} off")?;
    }
    Ok(())
}
