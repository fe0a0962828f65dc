//! Derivatives, lengths, nearest points and bounds, against closed forms and brute force.

use crate::{assert_near, options, random_spline, vector};
use g1_spline::geom_core::{DVec2, DVec3, glam::dvec2};
use g1_spline::{Spacing, Spline};

#[test]
fn three_points_make_a_parabola_with_its_known_curvature_and_length() {
    let points = [dvec2(-1.0, 1.0), DVec2::ZERO, dvec2(1.0, 1.0)];
    let spline = Spline::through(&points, &Default::default()).unwrap();
    assert_near(spline.derivative(1.5), dvec2(1.0, 1.0), 1e-14);
    assert_near(spline.second_derivative(0.3), dvec2(0.0, 2.0), 1e-14);
    assert_near(spline.curvature_vector(1.0).unwrap(), dvec2(0.0, 2.0), 1e-14);
    assert!((spline.curvature(1.5) - 0.5_f64.sqrt()).abs() < 1e-14);
    assert!((spline.arc_length().total() - (5f64.sqrt() + 0.5 * 2f64.asinh())).abs() < 1e-13);
    assert_eq!(spline.to_bspline().knots, [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0, 2.0]);
}

#[test]
fn parameters_beyond_the_ends_wrap_or_stay() {
    let points = [DVec2::ZERO, DVec2::X, DVec2::Y];
    let [open, closed] = [false, true]
        .map(|c| Spline::through(&points, &options(c, false, Spacing::default())).unwrap());
    assert_eq!(
        [-0.1, -1e300, 2.1, f64::INFINITY].map(|t| open.point(t)),
        [0, 0, 2, 2].map(|i| points[i])
    );
    assert_eq!([-0.5, 5.5].map(|t| closed.point(t)), [closed.point(2.5); 2]);
    let lengths = closed.arc_length();
    assert!((lengths.parameter_at(lengths.length_at(7.25)) - 7.25).abs() < 1e-10);
    assert!(open.point(f64::NAN).is_nan() && lengths.parameter_at(f64::NAN).is_nan());
}

#[test]
fn lengths_nearest_points_and_bounds_agree_with_dense_samples() {
    const STEPS: usize = 2000;
    for seed in 0..300 {
        let (nodes, options, mut random) = random_spline::<DVec3>(seed);
        let spline = Spline::new(&nodes, &options).unwrap();
        let samples: Vec<DVec3> = (0..=STEPS * spline.segments().len())
            .map(|i| spline.point(i as f64 / STEPS as f64))
            .collect();
        let (lengths, upto) = (spline.arc_length(), random.usize(..samples.len()));
        let size = lengths.total();
        let summed: f64 = samples[..=upto].windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        assert!(
            (lengths.length_at(upto as f64 / STEPS as f64) - summed).abs() < 2e-6 * size,
            "seed {seed}"
        );
        assert!((lengths.length_at(lengths.parameter_at(summed)) - summed).abs() < 1e-10 * size);

        for _ in 0..10 {
            let target = samples[random.usize(..samples.len())]
                + vector::<DVec3>(&mut random) * random.f64();
            let nearest = spline.nearest(target);
            assert!(
                samples.iter().all(|p| p.distance(target) >= nearest.distance - 1e-12),
                "seed {seed}"
            );
            assert!((nearest.point.distance(target) - nearest.distance).abs() < 1e-12);
        }

        let [low, high] = spline.bounds();
        assert_near(samples.iter().copied().fold(DVec3::MAX, DVec3::min), low, 1e-6 * size);
        assert_near(samples.iter().copied().fold(DVec3::MIN, DVec3::max), high, 1e-6 * size);
    }
}
