//! One thread beside kurbo's `flatten` and lyon, each appending to a buffer that is used again.
//!
//! With no arguments it draws its own artwork. Otherwise each argument is a JSON file of plane
//! curves made of lines, quadratics and cubics. The contenders take turns, and each run goes through all
//! the curves. A figure sums the least time of each group of them, which a busy machine disturbs least.

use kurbo::PathEl;
use std::collections::BTreeMap;
use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::ops::Range;
use std::time::Instant;
use tessellate::geom_core::{Curve, DVec2, Segment};
use tessellate::{ArcOptions, Method, TessellateOptions, Tessellator};

/// Closed blobs up to 100 across, with a corner at one join in four.
fn artwork(degree: usize) -> Vec<Curve<DVec2>> {
    let mut random = fastrand::Rng::with_seed(1);
    let blob = |_| {
        let (size, count) = (5.0 + 45.0 * random.f64().powi(2), random.usize(5..14));
        let turn = std::f64::consts::TAU / count as f64;
        let spoke = |i| DVec2::from_angle(turn * i as f64) * size * (0.5 + 0.5 * random.f64());
        let frame: Vec<DVec2> = (0..count).map(spoke).collect();
        let at = |i: usize| frame[i % count];
        let join =
            |i: usize| at(i).midpoint(at(i + 1)) * if (i % count) % 4 == 3 { 0.8 } else { 1.0 };
        let segment = |i: usize| {
            let (start, handle, end) = (join(i), at(i + 1), join(i + 1));
            match degree {
                2 => Segment::bezier([start, handle, end]),
                _ => Segment::bezier([start, start.lerp(handle, 0.8), end.lerp(handle, 0.5), end]),
            }
        };
        Curve { segments: (0..count).map(segment).collect(), closed: true }
    };
    (0..200).map(blob).collect()
}

fn load(path: &str) -> Result<Vec<Curve<DVec2>>, Box<dyn Error>> {
    let file: serde_json::Value = serde_json::from_slice(&std::fs::read(path)?)?;
    let mut curves = Vec::new();
    for curve in file["curves"].as_array().ok_or("no curves")? {
        let mut segments = Vec::new();
        for segment in curve["segments"].as_array().ok_or("no segments")? {
            let points: Vec<[f64; 2]> = serde_json::from_value(segment["points"].clone())?;
            segments.push(Segment::bezier(points.into_iter().map(DVec2::from).collect::<Vec<_>>()));
        }
        curves.push(Curve { segments, closed: curve["closed"] == true });
    }
    Ok(curves)
}

fn kurbo_path(curve: &Curve<DVec2>) -> Vec<PathEl> {
    let point = |p: DVec2| kurbo::Point::new(p.x, p.y);
    let elements = curve.segments.iter().filter_map(|segment| match *segment.points() {
        [_, b] => Some(PathEl::LineTo(point(b))),
        [_, b, c] => Some(PathEl::QuadTo(point(b), point(c))),
        [_, b, c, d] => Some(PathEl::CurveTo(point(b), point(c), point(d))),
        _ => None,
    });
    [PathEl::MoveTo(point(curve.segments[0].points()[0]))].into_iter().chain(elements).collect()
}

fn lyon(segment: &Segment<DVec2>, tolerance: f64, out: &mut Vec<lyon_geom::Point<f64>>) {
    let at = |i: usize| lyon_geom::point(segment.points()[i].x, segment.points()[i].y);
    let push = &mut |chord: &lyon_geom::LineSegment<f64>| out.push(chord.to);
    match segment.degree() {
        2 => lyon_geom::QuadraticBezierSegment { from: at(0), ctrl: at(1), to: at(2) }
            .for_each_flattened(tolerance, push),
        3 => lyon_geom::CubicBezierSegment { from: at(0), ctrl1: at(1), ctrl2: at(2), to: at(3) }
            .for_each_flattened(tolerance, push),
        _ => out.push(at(1)),
    }
}

/// The curves that are timed together.
const GROUP: usize = 4;

/// Does these curves and returns the number of chords. The first of all empties its buffer.
type Contender<'a> = (&'static str, Box<dyn FnMut(Range<usize>) -> usize + 'a>);

fn resume<T>(out: &mut Vec<T>, range: &Range<usize>) -> usize {
    if range.start == 0 {
        out.clear();
    }
    out.len()
}

fn contenders(
    curves: &[Curve<DVec2>],
    tolerance: f64,
) -> Result<Vec<Contender<'_>>, Box<dyn Error>> {
    let paths: Vec<_> = curves.iter().map(kurbo_path).collect();
    let (mut kurbo_out, mut lyon_out) = (Vec::new(), Vec::new());
    let kurbo = move |range: Range<usize>| {
        let before = resume(&mut kurbo_out, &range);
        for path in &paths[range] {
            kurbo::flatten(path.iter().copied(), tolerance, |element| {
                if let PathEl::LineTo(point) = element {
                    kurbo_out.push(point);
                }
            });
        }
        black_box(&kurbo_out).len() - before
    };
    let lyon = move |range: Range<usize>| {
        let before = resume(&mut lyon_out, &range);
        curves[range]
            .iter()
            .flat_map(|c| &c.segments)
            .for_each(|s| lyon(s, tolerance, &mut lyon_out));
        black_box(&lyon_out).len() - before
    };
    let mut all: Vec<Contender> = vec![("kurbo", Box::new(kurbo)), ("lyon", Box::new(lyon))];
    let ours = [
        ("fewest", Method::Fewest, false),
        ("sequential", Method::Sequential, false),
        ("subdivide", Method::Subdivide, false),
        ("off-curve", Method::Fewest, true),
    ];
    for (name, method, off_curve) in ours {
        let mut options = TessellateOptions::new(tolerance);
        (options.method, options.off_curve) = (method, off_curve);
        let (mut tessellator, mut out) = (Tessellator::new(&options)?, Vec::new());
        let run = move |range: Range<usize>| {
            let (before, curves) = (resume(&mut out, &range), &curves[range]);
            curves.iter().for_each(|curve| tessellator.append(curve, &mut out).expect("valid"));
            black_box(&out).len() - before - curves.len()
        };
        all.push((name, Box::new(run)));
    }
    for (name, tangent) in [("arcs", false), ("biarcs", true)] {
        let options = ArcOptions::new(tolerance).with_tangent(tangent);
        let paths = move |range: Range<usize>| {
            tessellate::fit_arcs_all(&curves[range], &options).expect("valid")
        };
        all.push((
            name,
            Box::new(move |range: Range<usize>| {
                paths(range).iter().map(|(path, _)| path.moves.len()).sum()
            }),
        ));
    }
    Ok(all)
}

fn main() -> Result<(), Box<dyn Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let mut sets = Vec::new();
    for path in std::env::args().skip(1).filter(|word| !word.starts_with("--")) {
        sets.push((load(&path)?, path));
    }
    if sets.is_empty() {
        sets = vec![(artwork(3), "cubic blobs".into()), (artwork(2), "quadratic blobs".into())];
    }
    let (mut out, mut ratios) = (std::io::stdout(), BTreeMap::<_, Vec<f64>>::new());
    for (curves, set) in &sets {
        writeln!(out, "{set}\ntolerance  method        chords  microseconds  ns a chord  x kurbo")?;
        for tolerance in [0.1, 0.01, 0.001, 1e-5] {
            let mut contenders = contenders(curves, tolerance)?;
            let groups = curves.len().div_ceil(GROUP);
            let mut least = vec![vec![(0, f64::INFINITY); groups]; contenders.len()];
            for _ in 0..if tolerance < 1e-4 { 4 } else { 10 } {
                for ((_, run), least) in contenders.iter_mut().zip(&mut least) {
                    for (at, least) in least.iter_mut().enumerate() {
                        let (range, start) =
                            (at * GROUP..curves.len().min((at + 1) * GROUP), Instant::now());
                        *least = (run(range), least.1.min(start.elapsed().as_secs_f64() * 1e6));
                    }
                }
            }
            let sum = |groups: &Vec<(usize, f64)>| {
                groups.iter().fold((0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1))
            };
            let best: Vec<_> = least.iter().map(sum).collect();
            for ((name, _), &(chords, time)) in contenders.iter().zip(&best) {
                let (each, ratio) = (time * 1e3 / chords as f64, time / best[0].1);
                ratios.entry(*name).or_default().push(ratio.ln());
                writeln!(
                    out,
                    "{tolerance:<10} {name:<11} {chords:>8} {time:>13.1} {each:>11.1} {ratio:>8.2}"
                )?;
            }
        }
    }
    for (name, logs) in ratios {
        let mean = (logs.iter().sum::<f64>() / logs.len() as f64).exp();
        writeln!(out, "geometric mean: {name:<11} {mean:>6.2} x kurbo")?;
    }
    Ok(())
}
