//! The paper's curve, its table, and what is refused.

use crate::{assert_near, options, vector};
use g1_spline::geom_core::{DVec2, DVec3, glam::dvec2};
use g1_spline::{Error, Node, Spacing, Spline, SplineOptions, Tangent, k_from_direction};

const POINTS: [DVec2; 4] = [dvec2(0., 0.), dvec2(1., 1.), dvec2(3., -2.), dvec2(4., -1.)];

fn steered(tangent: Tangent<DVec2>, options: SplineOptions) -> Result<Spline<DVec2>, Error> {
    let mut nodes = POINTS.map(Node::new);
    (nodes[1].tangent, nodes[2].tangent) = (tangent, tangent);
    Spline::new(&nodes, &options)
}

#[test]
fn k_and_derivatives_match_their_reference_values() {
    let (level, free) = (Tangent::Direction(DVec2::X), Tangent::Free);
    let cases = [
        (level, Spacing::Uniform, 0.366_025_403_8, [1.830_127_02, 0.0], [1.056_624_33, 0.0]),
        (Tangent::K(0.5), Spacing::Chordal, 0.5, [1.5, -1.0], [1.5, -1.0]),
        (free, Spacing::Uniform, 0.5, [1.5, -1.0], [1.5, -1.0]),
        (
            free,
            Spacing::Centripetal,
            0.385_101_436_9,
            [1.752_022_74, -0.173_484_44],
            [1.097_264_68, -0.108_650_62],
        ),
        (
            free,
            Spacing::Chordal,
            0.281_729_046_7,
            [2.394_696_9, 0.986_051_66],
            [0.939_277_4, 0.386_761_28],
        ),
    ];
    for strict in [false, true] {
        for (tangent, spacing, k, leaving, arriving) in cases {
            let report =
                steered(tangent, options(false, strict, spacing)).unwrap().report(1).unwrap();
            assert!((report.k.unwrap() - k).abs() < 1e-10);
            assert_near(report.derivatives[0].unwrap(), arriving.into(), 1e-8);
            assert_near(report.derivatives[1].unwrap(), leaving.into(), 1e-8);
        }
    }
    let middle = steered(level, SplineOptions::default()).unwrap().segment(1).unwrap();
    assert_near(middle[1], dvec2(1.610_042_34, 1.0), 1e-8);
    assert_near(middle[2], dvec2(2.389_957_66, -2.0), 1e-8);
}

/// The angles to the incoming and the outgoing chord, the printed k and the correct k, at the
/// third and the fourth point of each figure.
const TABLE_1: [[[f64; 4]; 2]; 5] = [
    [[45.0, 56.3, 0.40689, 0.36832], [56.3, 45.0, 0.59311, 0.63168]],
    [[1.2, 100.0, 0.81263, 0.08444], [100.0, 1.2, 0.18737, 0.91556]],
    [[100.0, 1.4, 0.09059, 0.80061], [1.4, 100.0, 0.90941, 0.19939]],
    [[1.2, 100.0, 0.81263, 0.08444], [1.4, 99.0, 0.90953, 0.19915]],
    [[99.0, 1.6, 0.09612, 0.78999], [99.0, 2.3, 0.24169, 0.88693]],
];

#[test]
fn table_1_is_corrected_and_its_printed_values_come_from_swapped_angles() {
    for row in TABLE_1 {
        for ([into, out, printed, correct], lengths) in
            row.into_iter().zip([[1.0, 2.5], [2.5, 1.0]])
        {
            let k = |into: f64, out: f64| {
                let chord = |degrees: f64| DVec2::from_angle(degrees.to_radians());
                let points = [-chord(into) * lengths[0], DVec2::ZERO, chord(-out) * lengths[1]];
                k_from_direction(points, DVec2::X).unwrap()
            };
            assert!((k(into, out) - correct).abs() < 1e-5, "{into} {out}");
            assert!((k(out, into) - printed).abs() < 1e-5, "{into} {out}");
        }
    }
}

#[test]
fn free_points_give_catmull_rom_by_the_barry_goldman_pyramid() {
    let mut random = fastrand::Rng::with_seed(3);
    for (spacing, power) in
        [(Spacing::Uniform, 0.0), (Spacing::Centripetal, 0.5), (Spacing::Chordal, 1.0)]
    {
        for _ in 0..50 {
            let p: [DVec3; 4] = std::array::from_fn(|_| vector(&mut random));
            let mut knots = [0.0; 4];
            (1..4).for_each(|i| knots[i] = knots[i - 1] + p[i].distance(p[i - 1]).powf(power));
            let s = random.f64();
            let t = knots[1] + s * (knots[2] - knots[1]);
            let mix =
                |a: DVec3, b, i: usize, j: usize| a.lerp(b, (t - knots[i]) / (knots[j] - knots[i]));
            let [a, b, c] = [0, 1, 2].map(|i| mix(p[i], p[i + 1], i, i + 1));
            let spline = Spline::through(&p, &options(false, false, spacing)).unwrap();
            assert_near(spline.point(1.0 + s), mix(mix(a, b, 0, 2), mix(b, c, 1, 3), 1, 2), 1e-13);
        }
    }
}

#[test]
fn well_inside_the_wedge_the_default_is_the_strict_curve() {
    for degrees in -51..=39 {
        let tangent = Tangent::Direction(DVec2::from_angle(f64::from(degrees).to_radians()));
        let [a, b] = [false, true]
            .map(|strict| steered(tangent, options(false, strict, Spacing::default())).unwrap());
        (0..=30)
            .map(|i| f64::from(i) / 10.0)
            .for_each(|t| assert_near(a.point(t), b.point(t), 1e-13));
    }
}

#[test]
fn strict_mode_names_the_point_as_given_and_its_range() {
    let strict = options(false, true, Spacing::default());
    for direction in [-DVec2::X, DVec2::Y, DVec2::ONE] {
        let nodes = [
            Node::new(POINTS[0]),
            Node::new(POINTS[0]),
            Node::directed(POINTS[1], direction),
            Node::new(POINTS[2]),
        ];
        let message = Spline::new(&nodes, &strict).unwrap_err().to_string();
        assert!(
            message.starts_with("point 2") && message.contains("45.00° and -56.31°"),
            "{message}"
        );
    }
    let mut spline = Spline::through(&POINTS.map(|point| point.extend(0.0)), &strict).unwrap();
    let lifted = spline.set_direction(1, DVec3::new(1.0, 0.0, 0.01));
    assert!(matches!(lifted, Err(Error::OutsideWedge { index: 1, .. })));
    assert_eq!(spline.set_direction(0, DVec3::X), Err(Error::DirectionAtEnd(0)));
    assert!(spline.nodes().iter().all(|node| node.tangent == Tangent::Free));
}

#[test]
fn repeats_are_merged_and_bad_points_are_named() {
    let [a, b, c, _] = POINTS.map(Node::new);
    let turned = Node::directed(POINTS[0], DVec2::Y);
    let closed =
        Spline::new(&[a, b, b, c, turned], &options(true, false, Spacing::default())).unwrap();
    assert_eq!((closed.merged(), closed.nodes()), (&[2, 4][..], &[turned, b, c][..]));
    let error = |nodes: &[Node<DVec2>]| Spline::new(nodes, &SplineOptions::default()).unwrap_err();
    assert_eq!(error(&[]), Error::NoPoints);
    assert_eq!(error(&[a, a]), Error::OnePoint(0));
    assert_eq!(error(&[a, Node::new(DVec2::NAN)]), Error::Position(1));
    assert_eq!(error(&[a, b, Node::directed(POINTS[2], DVec2::ZERO)]), Error::Direction(2));
}

#[test]
fn a_corner_splits_the_curve_in_two() {
    let mut nodes = POINTS.map(Node::new);
    nodes[2].tangent = Tangent::Corner;
    let build = |nodes: &[Node<DVec2>]| Spline::new(nodes, &SplineOptions::default()).unwrap();
    let (before, after) = (build(&nodes[..3]), build(&nodes[2..]));
    assert!(build(&nodes).segments().eq(before.segments().chain(after.segments())));
    assert_near(after.point(0.25), POINTS[2].lerp(POINTS[3], 0.25), 1e-15);
}
