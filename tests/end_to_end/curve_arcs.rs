//! `loftsman curve tessellate --arcs`.

use crate::sandbox::Sandbox;
use geom_core::{ArcPath, DVec2, DVec3, Move, glam::dvec2};
use geom_io::drawing::{self, Drawing, Format, Frame, WriteOptions, arc_rounding_error};
use std::f64::consts::{PI, TAU};

/// Points along the cuts as GRBL draws them, and the number of arcs. It holds GRBL's rules.
fn drawn(program: &[u8]) -> (Vec<DVec2>, usize) {
    let text = str::from_utf8(program).unwrap();
    let millimetres = if text.starts_with("G20") { 25.4 } else { 1.0 };
    let (mut at, mut points, mut arcs) = (DVec2::ZERO, Vec::new(), 0);
    for line in text.lines().filter(|line| line.contains(" X")) {
        assert!(line.replace(' ', "").len() < 80);
        let word =
            |letter| line.split(' ').find_map(|w| w.strip_prefix(letter)?.parse().ok()).unwrap();
        let (to, shares) = (dvec2(word('X'), word('Y')), (0..=16).map(|i| f64::from(i) / 16.0));
        if word('G') == 1.0 {
            points.extend(shares.map(|share| at.lerp(to, share)));
        } else if word('G') > 1.0 {
            let center = at + dvec2(word('I'), word('J'));
            let (first, last, hand) = (at - center, to - center, 2.0 * word('G') - 5.0);
            let gap = (first.length() - last.length()).abs();
            assert!(gap * millimetres <= 0.005 || gap <= 0.001 * first.length(), "{line}");
            assert_ne!(at, to, "{line}");
            let sweep = hand * (hand * first.perp_dot(last).atan2(first.dot(last))).rem_euclid(TAU);
            points.extend(
                shares.map(|share| center + DVec2::from_angle(sweep * share).rotate(first)),
            );
            arcs += 1;
        }
        at = to;
    }
    (points, arcs)
}

#[test]
fn rounding_keeps_tiny_flat_nearly_full_and_mirrored_arcs_where_they_are_meant() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..600 {
        let radius = 10f64.powf(6.0 * random.f64() - 4.0);
        let sweep = [1e-3, 1.0, PI - 1e-5, PI, 5.0, TAU - 1e-3][case % 6] * [1.0, -1.0][case / 300];
        let (center, start) = (dvec2(random.f64(), random.f64()) * 9.0, TAU * random.f64());
        let at = |share: f64| center + DVec2::from_angle(start + sweep * share) * radius;
        let moves = vec![Move::arc(at(1.0).extend(0.0), (sweep / 4.0).tan())];
        let paths = Drawing::of_paths(
            [ArcPath { start: at(0.0).extend(0.0), moves, closed: false }],
            Frame::Bare,
        );
        let mut options = WriteOptions::default().with_decimals(random.u8(1..7));
        options.gcode.inches = random.bool();
        let allowed = arc_rounding_error(options.decimals, false);
        for format in [Format::Gcode, Format::Svg, Format::Dxf, Format::Json] {
            let mut bytes = Vec::new();
            drawing::write_arcs(&mut bytes, &paths, format, &options).unwrap();
            let points = if format == Format::Gcode {
                drawn(&bytes).0
            } else {
                let items = drawing::read(&bytes, format).unwrap().value.items;
                let segments = items.iter().flat_map(|item| &item.geometry.segments);
                let along =
                    segments.flat_map(|s| (0..=16).filter_map(|i| s.point_at(f64::from(i) / 16.0)));
                along.map(DVec3::truncate).collect()
            };
            let distance = |point: &DVec2| {
                let angle = ((*point - center).to_angle() - start) * sweep.signum();
                let nearest = at((angle.rem_euclid(TAU) / sweep.abs()).min(1.0));
                point.distance(nearest).min(point.distance(at(0.0)))
            };
            let context = format!("{format:?} {radius} {sweep} {:?}", options.decimals);
            assert!(points.iter().all(|point| distance(point) <= allowed), "{context}");
            let length: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
            assert!(length >= 0.9 * radius * sweep.abs() - 8.0 * allowed, "{context}");
        }
    }
}

#[test]
fn a_drawn_arc_keeps_its_side_when_y_is_turned_up() {
    let sandbox = Sandbox::new();
    let page = r#"<svg width="40mm" height="40mm" viewBox="0 0 40 40" stroke="black">"#;
    sandbox.write("bow.svg", format!(r#"{page}<path d="M10 20A10 10 0 0 1 30 20"/></svg>"#));
    for (units, scale) in [("mm", 1.0), ("in", 25.4)] {
        sandbox.report(&format!(
            "curve tessellate bow.svg -o bow.nc --tolerance 0.001 --arcs --units {units}"
        ));
        let (points, arcs) = drawn(&sandbox.read("bow.nc"));
        assert!(arcs == 1 && points[8].abs_diff_eq(dvec2(20.0, 30.0) / scale, 0.001));
    }
}

#[test]
fn arcs_read_back_as_the_same_arcs_from_every_format() {
    let sandbox = Sandbox::new();
    let run = |from: &str, to: &str| {
        let report =
            sandbox.report(&format!("curve tessellate {from} -o {to} --tolerance 0.01 --arcs"));
        assert!(report["max_deviation"].as_f64().unwrap() < 0.01);
        ["lines", "arcs"].map(|key| report[key].as_u64().unwrap())
    };
    let counts = run("samples/swan.svg", "swan.nc");
    assert_eq!(drawn(&sandbox.read("swan.nc")).1 as u64, counts[1]);
    let chords = sandbox.report("curve tessellate samples/swan.svg -o a.nc --tolerance 0.01");
    assert!(2 * (counts[0] + counts[1]) < chords["chords"].as_u64().unwrap());
    for name in ["swan.json", "swan.svg", "swan.dxf"] {
        let written = run("samples/swan.svg", name);
        let again = run(name, &format!("again-{name}"));
        assert!(again[1] <= written[1] && 10 * again[1] >= 9 * written[1], "{name}");
    }
}

#[test]
fn what_cannot_be_arcs_is_said() {
    let sandbox = Sandbox::new();
    let line = "curve tessellate samples/swan.svg --tolerance 0.01 --arcs";
    for (rest, words) in [
        ("-o a.csv", "CSV holds no arcs"),
        ("-o a.nc --decimals 2", "--decimals"),
        ("-o a.nc --max-radius 0", "radius"),
    ] {
        let outcome = sandbox.run(&format!("{line} {rest}"));
        assert!(outcome.code == 2 && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
    assert!(
        sandbox
            .run(&format!("{line} -o a.nc --off-curve"))
            .stderr
            .contains("--off-curve has no effect")
    );
    sandbox.write("rise.csv", "0,0,0\n5,5,1\n9,0,3\n");
    let report = sandbox.report("curve spline rise.csv -o a.dxf --tolerance 0.01 --arcs");
    assert!(report["arcs"] == 0 && report["warnings"].to_string().contains("not level"));
}
