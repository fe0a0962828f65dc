//! Building, editing and evaluating, the last beside kurbo's cubic. Each figure is the least of
//! many short runs, which is what a busy machine disturbs least.

use g1_spline::geom_core::{DVec2, glam::dvec2};
use g1_spline::{Node, Spline, SplineOptions};
use kurbo::{CubicBez, ParamCurve};
use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

fn nanoseconds(rounds: usize, items: usize, mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e9 / items as f64
    };
    (0..rounds).map(timed).fold(f64::INFINITY, f64::min)
}

/// A zigzag with a direction at every third point.
fn nodes(count: usize) -> Vec<Node<DVec2>> {
    let mut random = fastrand::Rng::with_seed(1);
    let node = |i: usize| {
        let position = dvec2(i as f64 + 0.5 * random.f64(), random.f64());
        match i % 3 {
            0 => Node::directed(position, DVec2::from_angle(random.f64() - 0.5)),
            _ => Node::new(position),
        }
    };
    (0..count).map(node).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut out, options) = (std::io::stdout(), SplineOptions::default());
    writeln!(out, "{:>9} {:>18} {:>12}", "points", "build, ns a point", "move, ns")?;
    for count in [1_000, 10_000, 100_000, 1_000_000] {
        let nodes = nodes(count);
        let build = nanoseconds(5 + 200_000 / count, count, || {
            black_box(Spline::new(&nodes, &options).is_ok());
        });
        let mut spline = Spline::new(&nodes, &options)?;
        let moving = nanoseconds(100, 1000, || {
            for index in (0..1000).map(|i| i * (count / 1000)) {
                black_box(spline.move_point(index, nodes[index].position + 0.1).is_ok());
            }
        });
        writeln!(out, "{count:>9} {build:>18.1} {moving:>12.1}")?;
    }

    let spline = Spline::new(&nodes(1001), &options)?;
    let bare = |points: [DVec2; 4]| {
        let [a, b, c, d] = points.map(|point| (point.x, point.y));
        CubicBez::new(a, b, c, d)
    };
    let cubics: Vec<CubicBez> = spline.segments().map(bare).collect();
    let parameters: Vec<f64> = (0..10_000).map(|i| f64::from(i) * 0.099_99).collect();
    // kurbo is handed the segment and its own parameter; we must find both.
    let split: Vec<(usize, f64)> = parameters.iter().map(|t| (*t as usize, t.fract())).collect();
    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..50 {
        ours = ours.min(nanoseconds(20, parameters.len(), || {
            parameters.iter().for_each(|&t| _ = black_box(spline.point(t)));
        }));
        theirs = theirs.min(nanoseconds(20, parameters.len(), || {
            split.iter().for_each(|&(index, s)| _ = black_box(cubics[index].eval(s)));
        }));
    }
    writeln!(out, "evaluation: {ours:.2} ns, kurbo {theirs:.2} ns, ratio {:.2}", ours / theirs)?;
    Ok(())
}
