//! Lines and arcs, against closed forms and dense sampling.

use crate::check::{bezier, circle, distance, open};
use std::f64::consts::{PI, TAU};
use tessellate::geom_core::glam::{dvec2, dvec3};
use tessellate::geom_core::{ArcPath, Curve, DVec2, DVec3, Move, Polyline, Segment};
use tessellate::{ArcOptions, ArcReport, Error, TessellateOptions, fit_arcs, tessellate};

fn to_move(point: DVec3, from: DVec3, step: Move) -> f64 {
    let Some(center) = step.center(from) else { return distance(point, [from, step.to]) };
    let (spoke, first) = (point.truncate() - center, from.truncate() - center);
    let angle = first.perp_dot(spoke).atan2(first.dot(spoke)) * step.bulge.signum();
    match angle.rem_euclid(TAU) <= step.sweep().abs() {
        true => (spoke.length() - first.length()).abs(),
        false => point.distance(from).min(point.distance(step.to)),
    }
}

/// Fits, and measures both ways against chords that are a hundred times as close.
#[track_caller]
fn checked(curve: &Curve<DVec2>, options: &ArcOptions) -> (ArcPath, ArcReport) {
    let (path, report) = fit_arcs(curve, options).unwrap_or_else(|e| panic!("{e}: {curve:?}"));
    let fine = TessellateOptions::new(0.01 * options.tolerance).with_corner_angle(0.0);
    let dense = tessellate(curve, &fine).unwrap().0.map(|point| point.extend(0.0));
    let allowed = report.deviation + 0.01 * options.tolerance;
    assert!(report.deviation <= options.tolerance && report.deviations.len() == path.moves.len());
    for &point in &dense.points {
        let mut moves = path.steps().chain([(path.start, Move::line(path.start))]);
        assert!(moves.any(|(from, step)| to_move(point, from, step) <= allowed), "{curve:?}");
    }
    for (from, step) in path.steps() {
        for point in (0..8).map(|i| step.point(from, f64::from(i) / 8.0)) {
            assert!(dense.chords().any(|chord| distance(point, chord) <= allowed), "{curve:?}");
        }
    }
    assert_eq!(path.start, dense.points[0]);
    assert_eq!(path.end(), if curve.closed { path.start } else { *dense.points.last().unwrap() });
    (path, report)
}

fn of_lines(points: impl IntoIterator<Item = DVec2>, closed: bool) -> Curve<DVec2> {
    Curve {
        segments: Polyline::new(points, closed).chords().map(Segment::bezier).collect(),
        closed,
    }
}

fn kinks(path: &ArcPath) -> usize {
    let directions: Vec<_> = path.steps().map(|(from, step)| step.directions(from)).collect();
    directions.windows(2).filter(|pair| pair[0][1].distance(pair[1][0]) > 1e-5).count()
}

#[test]
fn true_arcs_stay_whole_whether_tiny_nearly_straight_nearly_full_or_mirrored() {
    let arcs = [(5.0, 1.0), (1e-4, 2.0), (1e6, 1e-4), (5.0, PI), (5.0, 4.0), (5.0, TAU - 0.01)];
    for ((radius, sweep), hand) in arcs.into_iter().flat_map(|arc| [(arc, 1.0), (arc, -1.0)]) {
        let axes = [DVec2::X * radius, DVec2::Y * radius * hand];
        let curve = open([Segment::arc(dvec2(3.0, 4.0), axes, 0.7, sweep)]);
        for tangent in [false, true] {
            let (path, _) = checked(&curve, &ArcOptions::new(0.001).with_tangent(tangent));
            assert_eq!(path.moves.len(), 1, "{radius} {sweep}");
            assert!((path.moves[0].sweep() / (sweep * hand) - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn a_circle_is_two_halves_and_so_is_its_dense_polyline() {
    let spoke = |i| DVec2::from_angle(TAU * f64::from(i) / 120.0) * 10.0;
    for curve in [circle(10.0), of_lines((0..120).map(spoke), true)] {
        let (path, _) = checked(&curve, &ArcOptions::new(0.01));
        assert_eq!(path.moves.len(), 2);
        assert!(path.moves.iter().all(|step| (step.bulge - 1.0).abs() < 1e-3));
    }
}

#[test]
fn a_rounded_plate_keeps_its_lines_and_fillets() {
    let pen = Curve::builder([0.0, 0.0]).line_to([30.0, 0.0]).arc_about([30.0, 2.0], PI / 2.0);
    let plate =
        pen.line_to([32.0, 20.0]).arc_about([27.0, 20.0], PI / 2.0).line_to([0.0, 25.0]).close();
    for tangent in [false, true] {
        let (path, _) = checked(&plate, &ArcOptions::new(0.05).with_tangent(tangent));
        let radii = path.steps().map(|(from, step)| (step.radius(from) * 1e9).round() / 1e9);
        let line = f64::INFINITY;
        assert_eq!(radii.collect::<Vec<_>>(), [line, 2.0, line, 5.0, line, line]);
    }
}

#[test]
fn a_shallow_corner_in_a_dense_polyline_stays_sharp() {
    let at =
        |i: i32| dvec2(0.05 * f64::from(i), 0.01 * f64::from(i.abs()) + 1e-5 * f64::from(i * i));
    let (path, _) = checked(&of_lines((-100..=100).map(at), false), &ArcOptions::new(0.01));
    assert_eq!(path.moves.len(), 2);
    assert_eq!(path.moves[0].to, DVec3::ZERO);
}

#[test]
fn random_curves_hold_the_tolerance_both_ways() {
    let mut random = fastrand::Rng::with_seed(7);
    for case in 0..240 {
        // A coarse grid brings cusps, repeated points and paths that double back.
        let mut number =
            || if case % 3 == 0 { f64::from(random.u8(0..3)) * 5.0 } else { 10.0 * random.f64() };
        let points: Vec<_> = (0..3 + case % 4).map(|_| [number(), number()]).collect();
        let mut segment = bezier(&points);
        if let (0, Segment::Bezier(curve)) = (case % 5, &mut segment) {
            curve.weights = Some(points.iter().map(|_| 0.2 + 3.0 * random.f64()).collect());
        }
        let tolerance = [0.3, 0.01][case / 120];
        let (curve, options) = (open([segment]), ArcOptions::new(tolerance));
        checked(&curve, &options);
        let (path, report) = checked(&curve, &options.with_tangent(true));
        assert!(kinks(&path) <= 2 * report.kinks, "{curve:?}");
        // Only a turn within a speck of the tolerance may break the tangent.
        let velocity = |i: u16| curve.segments[0].derivative_at(f64::from(i) / 4000.0).unwrap();
        let radius =
            |i: u16| velocity(i).length() / 4000.0 / velocity(i).angle_to(velocity(i + 1)).abs();
        let is_tight =
            |i: u16| velocity(i).dot(velocity(i + 1)) <= 0.0 || radius(i) < 0.05 * tolerance;
        assert!(report.kinks == 0 || (0..4000).any(is_tight), "{curve:?}");
    }
}

#[test]
fn moves_grow_with_the_cube_root_of_the_precision() {
    let curve = open([bezier(&[[0.0, 0.0], [30.0, 60.0], [70.0, 40.0], [100.0, 0.0]])]);
    let count = |tolerance| fit_arcs(&curve, &ArcOptions::new(tolerance)).unwrap().0.moves.len();
    assert!((9 * count(1e-4)..=11 * count(1e-4)).contains(&count(1e-7)));
}

#[test]
fn limits_hold_and_a_curve_in_space_becomes_chords() {
    let (path, _) = checked(&circle(50.0), &ArcOptions::new(0.1).with_max_radius(10.0));
    assert!(path.steps().all(|(from, step)| !step.is_arc() || step.radius(from) <= 10.0));
    let few = ArcOptions::new(0.1).with_max_moves(1);
    assert!(matches!(fit_arcs(&circle(50.0), &few), Err(Error::TooLarge { .. })));
    let rising = open([Segment::bezier([DVec3::ZERO, dvec3(5.0, 5.0, 1.0), dvec3(9.0, 0.0, 3.0)])]);
    let (path, report) = fit_arcs(&rising, &ArcOptions::new(0.01)).unwrap();
    assert!(report.in_space && !path.moves.iter().any(Move::is_arc));
}
