//! Hobby's rule and the fair spline.

use g1_spline::geom_core::glam::{dvec2, dvec3};
use g1_spline::geom_core::{DVec2, Point};
use g1_spline::{Node, Rule, Spline, SplineOptions, Tangent};
use std::f64::consts::TAU;

fn build<P: Point>(nodes: &[Node<P>], rule: Rule, closed: bool) -> Spline<P> {
    Spline::new(nodes, &SplineOptions::default().with_rule(rule).with_closed(closed)).unwrap()
}

/// The greatest jump of the curvature vector at a point, measured on either side of it.
fn jump<P: Point>(spline: &Spline<P>) -> f64 {
    let inner = usize::from(!spline.options().closed)..spline.segments().len();
    let at = |t: f64| spline.curvature_vector(t).unwrap();
    inner.map(|i| (at(i as f64 - 1e-9) - at(i as f64 + 1e-9)).length()).fold(0.0, f64::max)
}

/// The integral of the squared derivative of the curvature, in which a jump counts heavily.
fn variation<P: Point>(spline: &Spline<P>) -> f64 {
    let places: Vec<f64> =
        (0..50 * spline.segments().len()).map(|i| (i as f64 + 0.5) / 50.0).collect();
    let term = |t: &[f64]| {
        let step = (spline.point(t[1]) - spline.point(t[0])).length();
        (spline.curvature(t[1]) - spline.curvature(t[0])).powi(2) / step
    };
    places.windows(2).map(term).sum()
}

#[test]
fn hobbys_rule_gives_the_usual_circle() {
    let nodes = [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].map(Node::new);
    let handle = build(&nodes, Rule::Hobby, true).segment(0).unwrap()[1];
    assert!(handle.abs_diff_eq(dvec2(1.0, 4.0 * (2f64.sqrt() - 1.0) / 3.0), 1e-12));
}

#[test]
fn uneven_points_of_a_circle_give_nearly_that_circle() {
    let nodes = [0.0, 0.3, 1.2, 1.5, 2.4, 3.3, 3.5, 4.4, 5.4]
        .map(|a| Node::new(DVec2::from_angle(a) * 5.0));
    for closed in [false, true] {
        let spline = build(&nodes, Rule::Fair, closed);
        assert!((0..80).all(|i| (spline.curvature(f64::from(i) / 10.0) - 0.2).abs() < 2e-3));
    }
}

#[test]
fn curvature_is_continuous_and_varies_less_than_by_the_other_rules() {
    let mut random = fastrand::Rng::with_seed(2);
    for (case, count) in [3, 4, 5, 6, 7, 9, 12, 20, 41, 50, 70, 100].into_iter().enumerate() {
        let mut node = |i: usize| {
            let angle = TAU * (i as f64 + 0.5 * random.f64()) / count as f64;
            let place = DVec2::from_angle(angle) * (count as f64 + 2.0 * random.f64());
            Node::new(place.extend(if case % 3 == 2 { 2.0 * random.f64() } else { 0.0 }))
        };
        let nodes: Vec<_> = (0..count).map(&mut node).collect();
        for closed in [false, true] {
            let [local, hobby, fair] =
                [Rule::Local, Rule::Hobby, Rule::Fair].map(|rule| build(&nodes, rule, closed));
            assert!(
                jump(&fair) < 1e-5 && fair.curvature_jumps().is_empty(),
                "{count}: {}",
                jump(&fair)
            );
            assert!(count == 3 || !local.curvature_jumps().is_empty());
            assert!(variation(&fair) < variation(&hobby).min(variation(&local)), "{count}");
        }
    }
}

#[test]
fn directions_and_corners_are_kept() {
    let mut nodes: Vec<_> =
        (0..8).map(f64::from).map(|x| Node::new(dvec3(x, (0.8 * x).sin(), 0.0))).collect();
    nodes[2].tangent = Tangent::Direction(dvec3(1.0, 0.1, 0.0));
    nodes[5].tangent = Tangent::Corner;
    let mut spline = build(&nodes, Rule::Fair, false);
    assert!((spline.derivative(2.0).y / spline.derivative(2.0).x - 0.1).abs() < 1e-12);
    assert!(spline.curvature_jumps().is_empty());
    nodes[6].position.y = 2.0;
    let edit = spline.move_point(6, nodes[6].position).unwrap();
    assert!(
        edit.segments.contains(&6)
            && spline.segments().eq(build(&nodes, Rule::Fair, false).segments())
    );
}

#[test]
fn a_jump_that_the_directions_force_is_left_alone_and_listed() {
    // A straight span, and then one that can only bend left.
    let given = [([0.0, 0.0], [1.0, 0.0]), ([1.0, 0.0], [1.0, 0.0]), ([2.0, 1.0], [0.0, 1.0])];
    let mut nodes = given.map(|(at, direction)| Node::directed(DVec2::from(at), direction.into()));
    assert!(build(&nodes, Rule::Fair, false).curvature_jumps().is_empty());
    // An S whose end bends right meets a span that starts to the left, however long the handles.
    nodes[0] = Node::directed(dvec2(0.0, -1.0), DVec2::X);
    nodes[2] = Node::directed(dvec2(2.0, 1.0), DVec2::X);
    let spline = build(&nodes, Rule::Fair, false);
    assert_eq!(spline.curvature_jumps(), [1]);
    assert!((0..=20).all(|i| spline.curvature(f64::from(i) / 10.0) < 10.0));
}

#[test]
fn any_points_give_a_finite_smooth_curve() {
    let mut random = fastrand::Rng::with_seed(6);
    for case in 0..60 {
        let mut node = |_| {
            Node::new(
                dvec2(f64::from(random.u8(0..4)), f64::from(random.u8(0..2)))
                    * [1e-20, 1.0, 1e20][case % 3],
            )
        };
        let nodes: Vec<_> = (0..2 + case % 9).map(&mut node).collect();
        let options = SplineOptions::default().with_rule(Rule::Fair).with_closed(case % 2 == 0);
        let Ok(spline) = Spline::new(&nodes, &options) else { continue };
        let direction = |t: f64| spline.derivative(t).normalize();
        let is_smooth =
            |i: usize| direction(i as f64 - 1e-12).abs_diff_eq(direction(i as f64), 1e-6);
        assert!(spline.segments().flatten().all(DVec2::is_finite));
        assert!((1..spline.segments().len()).all(is_smooth), "{nodes:?}");
    }
}
