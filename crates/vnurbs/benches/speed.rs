//! Evaluation, interpolation and fitting: the least wall time of several runs, in seconds.
//!
//! Set `RAYON_NUM_THREADS=1` for the figures of one thread. Arguments choose cases by name.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::time::Instant;
use vnurbs::geom_core::StructuredGrid;
use vnurbs::{Axis, FitOptions, InterpolateOptions, Order, Samples, Volume, fit, interpolate};

fn time<T>(
    name: &str,
    runs: usize,
    work: impl Fn() -> Result<T, vnurbs::Error>,
) -> Result<(), Box<dyn Error>> {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if !chosen.is_empty() && !chosen.iter().any(|word| name.contains(word)) {
        return Ok(());
    }
    let mut least = f64::INFINITY;
    for _ in 0..runs {
        let start = Instant::now();
        black_box(work()?);
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(writeln!(std::io::stdout(), "{name} {least:.5}")?)
}

fn field([x, y, z]: [f64; 3]) -> f64 {
    (6.0 * x).sin() * (5.0 * y).cos() + (-8.0 * (z - 0.4).powi(2)).exp() * x
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut generator = fastrand::Rng::with_seed(1);
    let mut random = |count: usize| (0..count).map(|_| generator.f64()).collect::<Vec<_>>();
    let (points, steps) =
        (random(3_000_000), (0..128).map(|i| f64::from(i) / 127.0).collect::<Vec<_>>());
    for width in [1, 8] {
        let names = (0..width).map(|at| format!("f{at}")).collect();
        let volume = Volume::new(
            vec![Axis::uniform(3, 32, [0.0, 1.0])?; 3],
            names,
            random(width << 15),
            None,
        )?;
        time(&format!("values-{width}"), 7, || volume.evaluate_batch(&points, Order::Value))?;
        time(&format!("gradients-{width}"), 7, || volume.evaluate_batch(&points, Order::First))?;
        if width == 1 {
            time("lattice", 15, || volume.evaluate_lattice(&vec![steps.clone(); 3], Order::Value))?;
        }
    }
    let values =
        (0..1 << 21).map(|at| field([0, 7, 14].map(|shift| steps[at >> shift & 127]))).collect();
    let grid = StructuredGrid { shape: vec![128; 3], attributes: vec!["f".into()], values };
    time("interpolate", 9, || interpolate(&grid, &InterpolateOptions::default()))?;
    for (count, controls, smoothing) in
        [(100_000, 16, 0.0), (100_000, 16, 0.01), (1_000_000, 32, 0.01)]
    {
        let rows = points.as_chunks().0[..count].iter().flat_map(|&p| [p[0], p[1], p[2], field(p)]);
        let parameters = ["x", "y", "z"].map(String::from).to_vec();
        let samples = Samples {
            parameters,
            attributes: vec!["f".into()],
            rows: rows.collect(),
            weights: None,
        };
        let mut options = FitOptions::default();
        (options.controls, options.smoothing) = (vec![controls; 3], Some(smoothing));
        time(&format!("fit-{controls}-smooth-{smoothing}"), 48 / controls, || {
            fit(&samples, &options)
        })?;
    }
    Ok(())
}
