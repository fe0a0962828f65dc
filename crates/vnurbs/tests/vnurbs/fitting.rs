use crate::models::{assert_near, names};
use fastrand::Rng;
use vnurbs::geom_core::Progress;
use vnurbs::{FitOptions, FitReport, Samples, Tolerance, Volume, fit};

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
    options.smoothing = Some(0.01);
    let report = fit(&samples(2, 200, |_| true, |p| (1e4 * p[0]).sin()), &options).unwrap().1;
    assert!(report.held_out.unwrap()[0].rms > 1.5 * report.residuals[0].rms);
    options.progress.cancel();
    options.controls.pop();
    assert!(matches!(fit(&pairs, &options), Err(vnurbs::Error::Cancelled(_))));
}

fn greatest_miss(volume: &Volume, samples: &Samples) -> f64 {
    let n = samples.parameters.len();
    let miss = |row: &[f64]| (volume.evaluate(&row[..n]).unwrap()[0] - row[n]).abs();
    samples.rows.chunks(n + 1).map(miss).fold(0.0, f64::max)
}

#[test]
fn gaps_between_steep_tracks_stay_within_the_range() {
    let tracks = samples(2, 400, |p| (3.0 * p[0] + p[1]).fract() < 0.1, |p| (25.0 * p[0]).sin());
    let [low, high] = fit(&tracks, &FitOptions::default()).unwrap().0.range(0).unwrap();
    assert!(low > -1.1 && high < 1.1 && high - low > 1.5, "{low} {high}");
}

#[test]
fn more_controls_do_not_fit_the_noise() {
    let truth = |p: &[f64]| (4.0 * p[0]).sin() * p[1];
    let noisy = samples(2, 500, |_| true, |p| truth(p) + 0.3 * (1e5 * p[0] + 7e4 * p[1]).sin());
    let inside = samples(2, 300, |p| p.iter().all(|t| (0.1..0.9).contains(t)), truth);
    for controls in [vec![], vec![25, 25]] {
        let volume = fit(&noisy, &FitOptions::default().with_controls(controls)).unwrap().0;
        assert!(greatest_miss(&volume, &inside) < 0.15);
    }
}

#[test]
fn a_parameter_that_says_nothing_gets_no_knots() {
    let waves = samples(2, 600, |_| true, |p| (20.0 * p[0]).sin());
    let (volume, report) = fit(&waves, &FitOptions::default()).unwrap();
    assert!(volume.shape()[0] > 16 && volume.shape()[1] == 4 && report.residuals[0].max < 1e-2);
}

#[test]
fn a_full_table_is_met_and_does_not_sag_between_its_rows() {
    let node = |i: i32| [f64::from(i % 7).powi(2), f64::from(i / 7), f64::from(i % 7).exp()];
    let table = Samples {
        rows: (0..14).rev().flat_map(node).collect(),
        ..samples(2, 0, |_| true, |_| 0.0)
    };
    let volume = fit(&table, &FitOptions::default()).unwrap().0;
    assert_near(&volume.evaluate(&[9.0, 0.5]).unwrap(), &[3f64.exp()], 1e-9);
}

#[test]
fn levels_bring_every_sample_within_the_error_and_add_up_again() {
    let mut front = samples(2, 6000, |_| true, |p| (30.0 * (p[0].hypot(p[1]) - 0.6)).tanh());
    let options =
        FitOptions::default().with_controls([7, 7]).with_error(Tolerance::Absolute(0.004));
    let volume = fit(&front, &options).unwrap().0;
    let (base, levels) = volume.levels();
    let stored: usize = levels.iter().map(|level| level.controls.len()).sum();
    assert!(greatest_miss(&volume, &front) <= 0.004 && stored < volume.control().len());
    assert_eq!(base.clone().with_levels(levels.to_vec()).unwrap().control(), volume.control());
    front.rows.extend([front.rows[0], front.rows[1], front.rows[2] + 0.01]);
    assert!(fit(&front, &options).unwrap_err().to_string().contains("is both"));
}

#[test]
fn six_parameters_get_more_than_a_linear_model_by_default() {
    let bowl = samples(6, 3000, |_| true, |p| p.iter().map(|t| t * t).sum());
    let (volume, report) = fit(&bowl, &FitOptions::default()).unwrap();
    assert!(
        volume.shape().iter().all(|&count| count > 2)
            && report.converged
            && report.residuals[0].rms < 0.01,
        "{:?} {report:?}",
        volume.shape()
    );
}
