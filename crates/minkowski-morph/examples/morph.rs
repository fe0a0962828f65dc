//! Morphs a triangle into a square by way of a star, and prints each frame's measures.

use minkowski_morph::geom_core::{DVec2, Shape};
use minkowski_morph::{Morph, MorphOptions};
use std::io::Write;

/// A polygon whose corners take the radii in turn.
fn radial(corners: usize, radii: &[f64]) -> Shape {
    let direction = |i: usize| DVec2::from_angle(std::f64::consts::TAU * i as f64 / corners as f64);
    Shape::from_outline((0..corners).map(|i| direction(i) * radii[i % radii.len()]))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let controls = [radial(3, &[1.0]), radial(10, &[1.0, 0.4]), radial(4, &[1.0])];
    let (frames, report) = Morph::new(&controls, &MorphOptions::default())?.frames(6)?;
    let mut out = std::io::stdout().lock();
    for frame in &frames {
        writeln!(out, "area {:.4}, {} corners", frame.area(), frame.vertex_count())?;
    }
    writeln!(out, "{} sums, within {:.1e} of the true frames", report.sums, report.deviation)?;
    Ok(())
}
