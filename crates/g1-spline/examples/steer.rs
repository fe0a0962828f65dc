//! Steers a curve through four points, then walks along it at constant speed.

use g1_spline::geom_core::glam::dvec2;
use g1_spline::{Spline, SplineOptions};
use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let points = [dvec2(0.0, 0.0), dvec2(1.0, 1.0), dvec2(3.0, -2.0), dvec2(4.0, -1.0)];
    let mut spline = Spline::through(&points, &SplineOptions::default())?;
    let edit = spline.set_direction(1, dvec2(1.0, 0.0))?;

    let mut out = std::io::stdout();
    writeln!(out, "steering point 1 changed segments {:?}", edit.segments)?;
    let lengths = spline.arc_length();
    for step in 0..=8 {
        let distance = lengths.total() * f64::from(step) / 8.0;
        writeln!(out, "{distance:.3}: {:.3}", spline.point(lengths.parameter_at(distance)))?;
    }
    Ok(())
}
