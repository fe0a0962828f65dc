use crate::models::{assert_near, names};
use fastrand::Rng;
use vnurbs::geom_core::Progress;
use vnurbs::{FitOptions, FitReport, Samples, Volume, fit};

fn samples(
    n: usize,
    count: usize,
    keep: impl Fn(&[f64]) -> bool,
    value: impl Fn(&[f64]) -> f64,
) -> Samples {
    let mut random = Rng::with_seed(count as u64);
    let points = std::iter::repeat_with(|| (0..n).map(|_| random.f64()).collect::<Vec<_>>());
    let rows = points
        .filter(|point| keep(point))
        .take(count)
        .flat_map(|point| [&point[..], &[value(&point)]].concat());
    Samples {
        parameters: names(&["a", "b", "c", "d", "e", "g"][..n]),
        attributes: names(&["f"]),
        rows: rows.collect(),
        weights: None,
    }
}

fn fitted(samples: &Samples, controls: &[usize], smoothing: f64) -> (Volume, FitReport) {
    let mut options = FitOptions::default();
    (options.controls, options.smoothing) = (controls.to_vec(), Some(smoothing));
    let (volume, report) = fit(samples, &options).unwrap();
    assert!(report.converged);
    (volume, report)
}

#[test]
fn cubics_are_reproduced_in_one_to_four_parameters() {
    let cubic = |p: &[f64]| p.iter().map(|t| t * t * t - t).sum::<f64>() + p[0] * p[p.len() - 1];
    for n in 1..=4 {
        let (volume, report) = fitted(&samples(n, 4000, |_| true, cubic), &[5, 6, 4, 4][..n], 0.0);
        assert!(report.residuals[0].max < 1e-10);
        assert_near(&volume.evaluate(&[0.4; 4][..n]).unwrap(), &[cubic(&[0.4; 4][..n])], 1e-10);
    }
}

/// Kaczmarz's projections, started from zero, tend to the interpolant of least norm.
#[test]
fn too_few_samples_give_the_interpolant_of_least_norm() {
    let mut few = samples(2, 14, |_| true, |p| p[0].sin() + p[1]);
    few.rows.extend_from_within(..6);
    let volume = fitted(&few, &[8, 8], 0.0).0;
    let identity = (0..64 * 64).map(|at| f64::from(at / 64 == at % 64)).collect();
    let basis = Volume::new(
        volume.axes().to_vec(),
        (0..64).map(|at| at.to_string()).collect(),
        identity,
        None,
    )
    .unwrap();
    let rows: Vec<(Vec<f64>, f64)> =
        few.rows.chunks(3).map(|row| (basis.evaluate(&row[..2]).unwrap(), row[2])).collect();
    let mut control = vec![0.0; 64];
    for (row, value) in rows.iter().cycle().take(200_000) {
        let dot = |other: &[f64]| row.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let step = (value - dot(&control)) / dot(row);
        control.iter_mut().zip(row).for_each(|(control, entry)| *control += step * entry);
    }
    assert_near(volume.control(), &control, 1e-8);
}

#[test]
fn a_hole_follows_its_rim_by_default() {
    let holed = samples(2, 2000, |p| (p[0] - 0.5).hypot(p[1] - 0.5) > 0.3, |p| 100.0 + p[0]);
    let (volume, report) = fitted(&holed, &[20, 20], 0.01);
    assert!(report.unsupported_controls > 0);
    assert_near(&volume.evaluate(&[0.5, 0.5]).unwrap(), &[100.5], 0.01);
    let (bare, report) = fitted(&holed, &[20, 20], 0.0);
    assert!(report.residuals[0].max < 1e-6 && bare.control()[210] == 0.0);
}

#[test]
fn collinear_single_and_far_samples_fit() {
    for (count, slope, smoothing) in
        [(50, 1.0, 0.0), (50, 1.0, 0.01), (50, 0.0, 0.0), (1, 0.0, 0.01)]
    {
        let rows = (0..count)
            .map(f64::from)
            .flat_map(|t| [5e8 + t, 4e9 + slope * t, 3.0 + 0.1 * t])
            .collect();
        let line = Samples { rows, ..samples(2, 0, |_| true, |_| 0.0) };
        assert!(fitted(&line, &[], smoothing).1.residuals[0].max < 1e-6 + 20.0 * smoothing);
    }
}

#[test]
fn weights_count_like_repeats_and_held_out_samples_show_overfitting() {
    let mut pairs = samples(1, 0, |_| true, |_| 0.0);
    (pairs.rows, pairs.weights) =
        (vec![0.0, 0.0, 0.0, 4.0, 1.0, 1.0, 1.0, 9.0], Some(vec![3.0, 1.0, 2.0, 0.0]));
    let line = fitted(&pairs, &[2], 0.0).0;
    assert_near(line.control(), &[1.0, 1.0], 1e-12);
    assert_near(&[line.integrate("f", &Progress::default()).unwrap().value], &[1.0], 1e-12);
    let mut options = FitOptions::default();
    (options.controls, options.holdout) = (vec![14, 14], 0.2);
    let report = fit(&samples(2, 200, |_| true, |p| (1e4 * p[0]).sin()), &options).unwrap().1;
    assert!(report.held_out.unwrap()[0].rms > 1.5 * report.residuals[0].rms);
    options.progress.cancel();
    options.controls.pop();
    assert!(matches!(fit(&pairs, &options), Err(vnurbs::Error::Cancelled(_))));
}

#[test]
fn rough_tracks_are_smoothed_until_the_gaps_stay_near_their_range() {
    let tracks = samples(
        2,
        3000,
        |p| (7.0 * p[0] + p[1]).fract() < 0.05,
        |p| (2e3 * p[0] + 300.0 * p[1]).sin(),
    );
    let (volume, report) = fit(&tracks, &FitOptions::default()).unwrap();
    let nodes: Vec<Vec<f64>> = volume.axes().iter().map(|axis| axis.greville()).collect();
    let values = volume.evaluate_lattice(&nodes, vnurbs::Order::Value).unwrap();
    assert!(report.smoothing > 0.01 && values.iter().all(|value| value.abs() <= 1.6));
}

#[test]
fn six_parameters_get_more_than_a_linear_model_by_default() {
    let bowl = samples(6, 3000, |_| true, |p| p.iter().map(|t| t * t).sum());
    let (volume, report) = fit(&bowl, &FitOptions::default()).unwrap();
    assert!(volume.shape() == [3; 6] && report.converged && report.residuals[0].rms < 0.01);
}
