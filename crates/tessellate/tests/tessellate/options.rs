//! Options, refusals, buffers and callers' own curves.

use crate::check::{bezier, checked, circle, distance, every_method, lengths, open};
use tessellate::geom_core::{DVec2, Nurbs, Segment, glam::dvec2};
use tessellate::{
    Error, Method, Parametric, TessellateOptions, Tessellator, tessellate, tessellate_all,
    tessellate_parametric,
};

#[test]
fn hopeless_tolerances_are_refused() {
    let refusal =
        |tolerance| tessellate(&circle(50.0), &TessellateOptions::new(tolerance)).unwrap_err();
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(refusal(tolerance), Error::BadOption { .. }));
    }
    assert!(matches!(refusal(1e-14), Error::BelowRounding { .. }));
    let mut options = TessellateOptions::new(0.01);
    options.max_points = 400;
    assert!(tessellate_all(&vec![circle(50.0); 2], &options).is_ok());
    assert_eq!(
        tessellate_all(&vec![circle(50.0); 3], &options),
        Err(Error::TooLarge { what: "points", limit: 400 })
    );
    options.max_length = Some(1e-300);
    let line = open([bezier(&[[0., 0.], [1., 0.]])]);
    assert_eq!(tessellate(&line, &options), Err(Error::TooLarge { what: "points", limit: 400 }));
}

#[test]
fn a_bad_segment_is_named_and_the_buffer_is_left_as_it_was() {
    let mut tessellator = Tessellator::new(&TessellateOptions::new(0.1)).unwrap();
    let mut out = Vec::new();
    tessellator.append(&circle(50.0), &mut out).unwrap();
    for x in [f64::NAN, 1e300] {
        let curve = open([bezier(&[[0., 0.], [1., 0.]]), bezier(&[[1., 0.], [x, 0.]])]);
        assert!(matches!(
            tessellator.append(&curve, &mut out),
            Err(Error::Segment { index: 1, .. })
        ));
    }
    tessellator.append(&circle(50.0), &mut out).unwrap();
    assert_eq!((out.len(), &out[..51]), (102, &out[51..]));
}

#[test]
fn cancelling_stops_the_work() {
    let options = TessellateOptions::new(0.1);
    options.progress.cancel();
    assert!(matches!(tessellate(&circle(1.0), &options), Err(Error::Cancelled(_))));
}

#[test]
fn sequential_keeps_each_chord_but_the_last_in_its_band() {
    let arch = open([bezier(&[[0., 0.], [10., 80.], [70., 60.], [100., 0.]])]);
    for (curve, alpha) in [(&arch, 0.5), (&arch, 0.9), (&arch, 0.999), (&circle(9.0), 0.9)] {
        let mut options = TessellateOptions::new(0.01);
        (options.method, options.alpha) = (Method::Sequential, alpha);
        let vertices = checked(curve, &options).vertices;
        assert!(vertices[1..vertices.len() - 1].iter().all(|v| v.deviation >= 0.009_999 * alpha));
    }
}

#[test]
fn a_line_is_cut_into_equal_parts_no_longer_than_the_limit() {
    let mut options = TessellateOptions::new(0.1);
    options.max_length = Some(10.0);
    assert_eq!(checked(&open([bezier(&[[0., 0.], [60., 80.]])]), &options).chords, 10);
}

#[test]
fn the_largest_turn_shows_a_path_that_doubles_back() {
    let curve = open([bezier(&[[0., 0.], [140., 0.], [-40., 0.], [100., 0.]])]);
    let mut options = TessellateOptions::new(0.01);
    assert_eq!(lengths(&checked(&curve, &options)).iter().sum::<f64>(), 100.0);
    options.max_turn = Some(1.0);
    assert!(lengths(&checked(&curve, &options)).iter().sum::<f64>() > 120.0);
}

#[test]
fn a_corner_at_a_multiple_knot_stays_exact() {
    let points = [[0., 0.], [1., 1.], [2.1, 0.3], [3., 1.], [4., 0.]].map(DVec2::from).to_vec();
    let (knots, weights) =
        (vec![0., 0., 0., 0.3, 0.3, 1., 1., 1.], Some(vec![1., 2., 0.7, 2., 1.]));
    let curve = open([Segment::Nurbs(Nurbs { degree: 2, knots, points, weights })]);
    for result in every_method(5.0).map(|options| checked(&curve, &options)) {
        assert_eq!((result.vertices[1].point, result.vertices[1].t), (dvec2(2.1, 0.3), 0.3));
    }
}

#[test]
fn a_wide_gap_becomes_a_line_and_a_narrow_one_is_absorbed() {
    let gapped = |gap| open([bezier(&[[0., 0.], [1., 0.]]), bezier(&[[1., gap], [1., 5.]])]);
    let chords = |gap| tessellate(&gapped(gap), &TessellateOptions::new(0.1)).unwrap().1.chords;
    assert_eq!([chords(1e-4), chords(-1.0)], [2, 3]);
}

struct Graph(fn(f64) -> f64);

impl Parametric for Graph {
    type Point = DVec2;
    fn domain(&self) -> [f64; 2] {
        [-3.0, 10.0]
    }
    fn point(&self, t: f64) -> DVec2 {
        dvec2(t, self.0(t))
    }
    fn corners(&self) -> Vec<f64> {
        vec![0.0]
    }
}

#[test]
fn a_callers_curve_holds_the_tolerance_and_keeps_its_corner() {
    for graph in [Graph(|x| (3.0 * x).sin().abs()), Graph(|x| x.abs().sqrt())] {
        for (_, result) in every_method(0.01).map(|o| tessellate_parametric(&graph, &o).unwrap()) {
            assert!(result.vertices.iter().any(|vertex| vertex.point == DVec2::ZERO));
            for pair in result.vertices.windows(2) {
                let at =
                    |i: u8| graph.point(pair[0].t + (pair[1].t - pair[0].t) * f64::from(i) / 50.0);
                let chord = [pair[0].point.extend(0.0), pair[1].point.extend(0.0)];
                assert!((0..=50).all(|i| distance(at(i).extend(0.0), chord) <= 0.01));
            }
        }
    }
}

#[test]
fn a_callers_curve_that_jumps_or_is_not_finite_is_an_error() {
    for graph in [Graph(f64::floor), Graph(f64::sqrt)] {
        let result = tessellate_parametric(&graph, &TessellateOptions::new(0.01));
        assert!(matches!(result, Err(Error::Unresolved { .. })), "{result:?}");
    }
}

#[test]
fn one_thread_and_three_give_the_same_chords() {
    use tessellate::geom_core::{Curve, DVec2, Segment};
    let ellipse = |i: i32| {
        let axes = [DVec2::X * f64::from(i), DVec2::new(1.0, 7.0)];
        Curve { segments: vec![Segment::arc(DVec2::ZERO, axes, 0.0, 5.0)], closed: false }
    };
    let curves: Vec<_> = (1..40).map(ellipse).collect();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            tessellate::tessellate_all(&curves, &tessellate::TessellateOptions::new(0.01)).unwrap()
        })
    };
    assert_eq!(on(1), on(3));
}
