//! Sums of growing size and one frame of a cubic morph. Each figure is the least of several runs.

use minkowski_morph::geom_core::{DVec2, Shape};
use minkowski_morph::{Error, Morph, MorphOptions, ShapeOptions, sum};
use std::io::Write;
use std::time::Instant;

/// An island whose coast has bays of `octaves` sizes.
fn island(vertices: u32, radius: f64, octaves: i32) -> Shape {
    Shape::from_outline((0..vertices).map(|index| {
        let angle = std::f64::consts::TAU * f64::from(index) / f64::from(vertices);
        let bay = |k: i32| {
            ((2.0 * 1.3f64.powi(k)).floor() * angle + f64::from(k * k)).sin() / 1.25f64.powi(k)
        };
        DVec2::from_angle(angle) * radius * (1.0 + 0.15 * (0..octaves).map(bay).sum::<f64>())
    }))
}

fn milliseconds<T>(work: impl Fn() -> Result<T, Error>) -> Result<f64, Error> {
    (0..5).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        std::hint::black_box(work()?);
        Ok(least.min(start.elapsed().as_secs_f64() * 1e3))
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut out, disc) = (std::io::stdout(), island(64, 1.5, 0));
    for vertices in [1_000, 10_000, 100_000] {
        let coast = island(vertices, 50.0, 36);
        let time = milliseconds(|| sum(&coast, &disc, &ShapeOptions::default()))?;
        writeln!(out, "coast of {vertices} vertices + 64-gon: {time:.2} ms")?;
    }
    let morph = Morph::new(
        &[4, 6, 8, 10].map(|octaves| island(100, 50.0, octaves)),
        &MorphOptions::default(),
    )?;
    writeln!(
        out,
        "frame of a cubic morph, 100 vertices a shape: {:.2} ms",
        milliseconds(|| morph.at(0.4))?
    )?;
    Ok(())
}
