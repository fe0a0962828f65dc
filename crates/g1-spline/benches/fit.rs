//! `fit` on one thread beside kurbo's optimal simplification, and on up to a million points.
//!
//! Each argument is a JSON file of plane polylines. kurbo is told to break only at turns of over 20
//! degrees, and its accuracy is then tightened until its measured error is within our tolerance.

use g1_spline::geom_core::{DVec2, Polyline, glam::dvec2};
use g1_spline::{FitOptions, Node, fit};
use kurbo::simplify::{SimplifyOptLevel, SimplifyOptions, simplify_bezpath};
use kurbo::{BezPath, ParamCurve, ParamCurveNearest, PathSeg};
use std::error::Error;
use std::io::Write;
use std::time::Instant;

const TOLERANCE: f64 = 0.02;

fn load(path: &str) -> Result<Vec<Polyline<DVec2>>, Box<dyn Error>> {
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
    let line = |line: &serde_json::Value| {
        let points: Vec<[f64; 2]> = serde_json::from_value(line["points"].clone())?;
        Ok(Polyline::new(points, line["closed"] == true))
    };
    file["polylines"].as_array().ok_or("no polylines")?.iter().map(line).collect()
}

/// The result, and the least seconds of three runs.
fn timed<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let mut least = f64::INFINITY;
    let mut once = || {
        let start = Instant::now();
        let result = work();
        least = least.min(start.elapsed().as_secs_f64());
        result
    };
    let [_, _, result] = [once(), once(), once()];
    (result, least)
}

fn ours(line: &Polyline<DVec2>) -> (usize, f64) {
    let nodes: Vec<_> = line.points.iter().copied().map(Node::new).collect();
    let options = FitOptions::new(TOLERANCE).with_closed(line.closed);
    timed(|| fit(&nodes, &options).map_or(0, |(spline, _)| spline.segments().len()))
}

/// Whether samples of one path are all within the tolerance of the other.
fn is_near(from: &BezPath, to: &BezPath, samples: u8) -> bool {
    let (targets, mut last): (Vec<PathSeg>, _) = (to.segments().collect(), 0);
    let shares = || (0..samples).map(|i| f64::from(i) / f64::from(samples));
    from.segments().flat_map(|segment| shares().map(move |t| segment.eval(t))).all(|point| {
        let mut order = (last..targets.len()).chain(0..last);
        let found =
            order.find(|&at| targets[at].nearest(point, 1e-6).distance_sq <= TOLERANCE.powi(2));
        found.inspect(|&at| last = at).is_some()
    })
}

/// The segments at the tolerance as given and once it really holds, and the seconds of the first.
fn kurbo(line: &Polyline<DVec2>) -> ([usize; 2], f64) {
    let mut path = BezPath::new();
    path.move_to((line.points[0].x, line.points[0].y));
    line.chords().for_each(|[_, to]| path.line_to((to.x, to.y)));
    let options = SimplifyOptions::default().opt_level(SimplifyOptLevel::Optimize);
    let options = options.angle_thresh(20_f64.to_radians().tan());
    let simplify = |accuracy: f64| simplify_bezpath(path.iter(), accuracy, &options);
    let (first, seconds) = timed(|| simplify(TOLERANCE));
    let tighter = (1..20).map(|i| simplify(TOLERANCE * 0.95_f64.powi(i)));
    let mut all = [first.clone()].into_iter().chain(tighter);
    let held = all.find(|fitted| is_near(&path, fitted, 1) && is_near(fitted, &path, 16));
    ([&first, held.as_ref().unwrap_or(&first)].map(|path| path.segments().count()), seconds)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = std::io::stdout();
    let files: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for path in &files {
        let (mut counts, mut times) = ([0; 3], [0.0; 2]);
        for line in load(path)?.iter().filter(|line| line.points.len() > 1) {
            let ((own, time), ([given, held], rival)) = (ours(line), kurbo(line));
            counts = [counts[0] + own, counts[1] + given, counts[2] + held];
            times = [times[0] + time, times[1] + rival];
        }
        let ([own, given, held], [time, rival]) = (counts, times);
        writeln!(
            out,
            "{path}: fit {own} segments in {time:.3} s; kurbo {given} in {rival:.3} s, and {held} within the tolerance; {:.2} x kurbo",
            time / rival
        )?;
    }
    for count in [10_000, 100_000, 1_000_000].into_iter().filter(|_| files.is_empty()) {
        for noise in [0.0, 0.01] {
            let mut random = fastrand::Rng::with_seed(1);
            let at = |x: f64| {
                dvec2(
                    x,
                    3.0 * (0.3 * x).sin() + (0.71 * x).sin() + noise * (2.0 * random.f64() - 1.0),
                )
            };
            let (segments, time) =
                ours(&Polyline::new((0..count).map(|i| 0.05 * f64::from(i)).map(at), false));
            let each = 1e9 * time / f64::from(count);
            writeln!(
                out,
                "{count:>8} points, noise {noise:<4}: {segments:>6} segments, {each:.0} ns a point"
            )?;
        }
    }
    Ok(())
}
