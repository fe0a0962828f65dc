//! Known deviations and counts.

use crate::check::{bezier, checked, circle, every_method, lengths, open};
use std::f64::consts::PI;
use tessellate::geom_core::{Segment, glam::dvec3};
use tessellate::{TessellateOptions, chord_deviation};

#[test]
fn deviations_match_their_reference_values() {
    let cases: [(&[[f64; 2]], f64, f64); 5] = [
        (&[[0., 0.], [1., 3.], [2., 1.], [3., 0.]], 1.584_458_843_2, 0.392_375),
        (&[[0., 0.], [30., 60.], [70., -60.], [100., 0.]], 17.320_508_075_7, 0.211_325),
        (&[[0., 0.], [1., 10.], [2., -8.], [3., 3.], [4., 3.], [5., 0.]], 2.897_574_38, 0.140_38),
        (&[[0., 10.], [-10., 10.], [180., 10.], [60., 10.]], 39.883_568_25, 0.758_46),
        (&[[0., 0.], [100., 100.], [30., 30.]], 40.762_626_21, 10.0 / 17.0),
    ];
    for (index, (points, distance, t)) in cases.into_iter().enumerate() {
        let found = chord_deviation(&bezier(points), 0.0, 1.0).unwrap();
        // The symmetric S has two farthest points.
        let at = if index == 1 { found.t.min(1.0 - found.t) } else { found.t };
        assert!((found.distance - distance).abs() < 1e-8 && (at - t).abs() < 1e-5, "{found:?}");
    }
    let points = [dvec3(0., 0., 0.), dvec3(1., 3., 0.), dvec3(2., -1., 2.), dvec3(3., 0., 0.)];
    let found = chord_deviation(&Segment::bezier(points), 0.0, 1.0).unwrap();
    assert!((found.distance - 1.198_029_418_2).abs() < 1e-10 && (found.t - 0.319_282).abs() < 1e-6);
}

#[test]
fn a_chord_across_knots_has_the_sagitta_of_its_circle() {
    let circle = &circle(2.0).segments[0];
    let found = chord_deviation(circle, 0.625, 0.125).unwrap();
    assert!((found.distance - 2.0).abs() < 1e-12 && (found.t - 0.375).abs() < 1e-6, "{found:?}");
    assert!((chord_deviation(circle, 0.0, 1.0).unwrap().distance - 4.0).abs() < 1e-12);
    assert!(chord_deviation(circle, 0.0, 1.1).is_err());
}

#[test]
fn circles_take_the_counts_of_their_closed_forms() {
    for (tolerance, on, off) in [(0.1, 50, 36), (0.01, 158, 112), (0.001, 497, 352)] {
        let [fewest, .., off_curve] = every_method(tolerance);
        let counts = [fewest, off_curve].map(|options| checked(&circle(50.0), &options).chords);
        assert_eq!(counts, [on, off]);
    }
    for radius in (1..60).map(|i| 0.37 * f64::from(i)) {
        let count = (PI / (1.0 - 0.02 / radius).acos()).ceil() as usize;
        assert_eq!(checked(&circle(radius), &TessellateOptions::new(0.02)).chords, count);
    }
}

#[test]
fn the_slack_is_spread_so_that_no_sliver_is_left() {
    let arch = open([bezier(&[[0., 0.], [20., 40.], [80., 40.], [100., 0.]])]);
    for tolerance in (0..60).map(|i| 0.5 * 0.93_f64.powi(i)) {
        let [fewest, .., off_curve] = every_method(tolerance);
        let cases =
            [(&circle(50.0), &fewest, 0.95), (&arch, &fewest, 0.4), (&arch, &off_curve, 0.4)];
        for (curve, options, least) in cases {
            let lengths = lengths(&checked(curve, options));
            let ratios = lengths.windows(2).map(|pair| pair[1] / pair[0]);
            assert!(ratios.fold(1.0, f64::min) > least, "{options:?}: {lengths:?}");
        }
    }
}

#[test]
fn fewest_crosses_smooth_joins_and_every_method_keeps_corners() {
    let curve = open([
        bezier(&[[0., 0.], [5., 0.]]),
        bezier(&[[5., 0.], [5., 0.], [5., 0.]]),
        bezier(&[[5., 0.], [10., 0.001]]),
        bezier(&[[10., 0.001], [10., 0.004]]),
    ]);
    assert_eq!(every_method(0.01).map(|options| checked(&curve, &options).chords), [2, 3, 3, 2]);
}

#[test]
fn a_run_that_ends_just_past_an_inflection_leaves_no_sliver() {
    let neck = open([
        bezier(&[[94., 20.], [96., 48.], [80., 65.], [50., 65.]]),
        bezier(&[[50., 65.], [20., 65.], [11., 54.], [16., 39.]]),
        bezier(&[[16., 39.], [19., 30.], [28., 24.], [27., 18.]]),
    ]);
    for tolerance in (0..100).map(|i| 0.3 - 0.001 * f64::from(i)) {
        let lengths = lengths(&checked(&neck, &TessellateOptions::new(tolerance)));
        assert!(lengths.iter().all(|&length| length > 1.0), "{tolerance}: {lengths:?}");
    }
}
