//! Fitting, against closed forms and dense sampling.

use g1_spline::geom_core::glam::{dvec2, dvec3};
use g1_spline::geom_core::{DVec2, Point, Polyline};
use g1_spline::{Error, FitOptions, FitReport, Node, Spline, fit};
use std::f64::consts::TAU;

/// Fits, and checks the distance both ways and the number of corners.
#[track_caller]
fn checked<P: Point>(nodes: &[Node<P>], options: &FitOptions) -> (Spline<P>, FitReport) {
    let (spline, report) = fit(nodes, options).unwrap_or_else(|error| panic!("{error}: {nodes:?}"));
    let line = Polyline {
        points: nodes.iter().map(|node| node.position).collect(),
        closed: options.closed,
    };
    let allowed = report.deviation * (1.0 + 1e-6) + 1e-7;
    assert!(report.deviation <= options.tolerance);
    for [a, b] in line.chords() {
        let far = [0.0, 0.3, 0.6].map(|share| spline.nearest(a + (b - a) * share).distance);
        assert!(far.iter().all(|&distance| distance <= allowed), "{far:?} > {allowed}: {line:?}");
    }
    for point in (0..=40 * spline.segments().len()).map(|i| spline.point(i as f64 / 40.0)) {
        let is_near = |[a, b]: [P; 2]| {
            let share = (point - a).dot(b - a) / (b - a).dot(b - a).max(1e-300);
            (point - a - (b - a) * share.clamp(0.0, 1.0)).length() <= allowed
        };
        assert!(line.chords().any(is_near), "{line:?}");
    }
    let turns = |&index: &usize| match spline.report(index).unwrap().derivatives {
        [Some(a), Some(b)] => (a / a.length() - b / b.length()).length() > 1e-7,
        _ => false,
    };
    assert!((0..spline.nodes().len()).filter(turns).count() <= report.corners, "{line:?}");
    (spline, report)
}

fn sampled<P: Point>(count: u32, mut at: impl FnMut(f64) -> P) -> Vec<Node<P>> {
    (0..=count).map(|i| Node::new(at(f64::from(i) / f64::from(count)))).collect()
}

#[test]
fn the_points_of_one_cubic_give_it_back() {
    let at = |t: f64| dvec3(30.0 * t, 40.0 * t * (1.0 - t) * (1.0 - 1.5 * t), 9.0 * t * t);
    let (spline, _) = checked(&sampled(400, at), &FitOptions::new(0.01));
    assert_eq!(spline.segments().len(), 1);
    assert_eq!([spline.point(0.0), spline.point(1.0)], [at(0.0), at(1.0)]);
}

#[test]
fn a_circle_takes_no_more_than_its_four_quarters() {
    // The usual cubic strays from a quarter circle by 2.7e-4 of the radius.
    let nodes = sampled(2000, |t| DVec2::from_angle(TAU * t) * 100.0);
    let (spline, report) = checked(&nodes, &FitOptions::new(0.028).with_closed(true));
    assert_eq!((spline.segments().len(), report.corners, report.merged), (4, 0, 1));
}

#[test]
fn a_densely_traced_square_is_four_lines_even_with_noise() {
    let mut random = fastrand::Rng::with_seed(3);
    for noise in [0.0, 0.02] {
        let corners =
            [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, 0.0]].map(DVec2::from);
        let at = |t: f64| {
            let t = (4.0 * t + 0.5) % 4.0;
            corners[t as usize].lerp(corners[t as usize + 1], t.fract())
                + (dvec2(random.f64(), random.f64()) - 0.5) * noise
        };
        let (spline, report) =
            checked(&sampled(400, at)[..400], &FitOptions::new(0.05).with_closed(true));
        let degrees: Vec<_> =
            spline.to_lines_and_cubics().segments.iter().map(|s| s.degree()).collect();
        assert_eq!((degrees, report.corners), (vec![1; 4], 4));
    }
}

#[test]
fn noise_within_the_tolerance_makes_no_corners_and_few_more_cubics() {
    let mut random = fastrand::Rng::with_seed(4);
    let wave = |t: f64| dvec2(40.0 * t, 5.0 * (3.0 * TAU * t).sin());
    let clean = checked(&sampled(1500, wave), &FitOptions::new(0.05)).0.segments().len();
    let noisy = sampled(1500, |t| wave(t) + (dvec2(random.f64(), random.f64()) - 0.5) * 0.04);
    let (spline, report) = checked(&noisy, &FitOptions::new(0.05));
    assert_eq!(report.corners, 0);
    assert!(spline.segments().len() <= 2 * clean, "{} against {clean}", spline.segments().len());
}

#[test]
fn given_directions_are_kept_and_the_result_can_be_steered() {
    let mut nodes = sampled(100, |t| dvec2(10.0 * t, (3.0 * t).sin()));
    let (point, direction) = (nodes[40].position, dvec2(1.0, -1.0));
    nodes[40] = Node::directed(point, direction);
    let (mut spline, _) = checked(&nodes, &FitOptions::new(0.01));
    let at = spline.nodes().iter().position(|node| node.position == point).unwrap();
    let before = spline.derivative(at as f64);
    assert!(before.normalize().abs_diff_eq(direction.normalize(), 1e-9));
    assert_eq!(spline.set_direction(at, DVec2::Y).unwrap().segments, [at - 1, at]);
    assert!(spline.derivative(at as f64).abs_diff_eq(DVec2::Y * before.length(), 1e-9));
}

#[test]
fn repeats_single_points_and_doubling_back_are_sensible() {
    let options = FitOptions::new(0.01);
    assert_eq!(fit(&[Node::new(DVec2::ONE); 3], &options).err(), Some(Error::OnePoint(0)));
    assert_eq!(fit::<DVec2>(&[], &options).err(), Some(Error::NoPoints));
    let nodes = [0.0, 0.0, 2.0, 5.0, 5.0, 3.0, 1.0, 4.0, 9.0].map(|x| Node::new(dvec2(x, x)));
    let (spline, report) = checked(&nodes, &options);
    assert_eq!(
        spline.nodes().iter().map(|n| n.position.x).collect::<Vec<_>>(),
        [0.0, 5.0, 1.0, 9.0]
    );
    assert_eq!(report.merged, 2);
}

#[test]
fn random_walks_hold_the_tolerance_both_ways() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..300 {
        let (mut at, mut heading) = (dvec3(0.0, 0.0, 0.0), 0.0);
        let (wobble, rise) = ([0.1, 0.6, 7.0][case % 3], f64::from(case % 4 == 0));
        let mut nodes = sampled(random.u32(1..60), |_| {
            heading += wobble * (random.f64() - 0.4);
            at += DVec2::from_angle(heading).extend(rise * random.f64()) * random.f64().powi(2);
            // A coarse grid brings repeats, and returns to earlier points.
            if case % 7 == 0 { at.round() } else { at }
        });
        nodes.push(Node::directed(at + 2.0, dvec3(1.0, 0.0, rise)));
        let options =
            FitOptions::new([0.003, 0.05, 0.4, 3.0, 100.0][case % 5]).with_closed(random.bool());
        checked(&nodes, &options.with_corner_angle((case % 11 == 0).then_some(TAU / 2.0)));
    }
}

#[test]
fn the_pixels_of_a_traced_ellipse_make_no_corners() {
    let nodes = sampled(5000, |t| (DVec2::from_angle(TAU * t) * dvec2(60.0, 40.0)).round());
    let (spline, report) = checked(&nodes, &FitOptions::new(1.5).with_closed(true));
    assert!(report.corners == 0 && spline.segments().len() <= 6, "{report:?}");
}
