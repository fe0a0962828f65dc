use crate::models::assert_near;
use fastrand::Rng;
use vnurbs::geom_core::NurbsVolume;
use vnurbs::{Axis, Error, Order, Volume};

/// Uneven knots, some of them double, with ends that need not be clamped.
fn random_volume(seed: u64) -> (Volume, Rng) {
    let mut random = Rng::with_seed(seed);
    let (n, width) = ([1, 2, 3, 2, 3, 4, 6][seed as usize % 7], random.usize(1..6));
    let axis = |_| {
        let (degree, mut at) = (random.usize(1..=[5, 4, 4, 3, 2, 2][n - 1]), -1.0);
        let count = 2 * degree + 2 + random.usize(0..if n > 3 { 2 } else { 5 });
        let knot = |i: usize| {
            let repeats = i != degree + 1 && i % 2 == 1 && degree > 1 && random.u8(0..4) == 0;
            at += if repeats { 0.0 } else { 0.05 + random.f64().powi(3) };
            at
        };
        Axis::new(degree, (0..count).map(knot).collect()).unwrap()
    };
    let axes: Vec<Axis> = (0..n).map(axis).collect();
    let count: usize = axes.iter().map(Axis::controls).product();
    let control = (0..count * width).map(|_| random.f64()).collect();
    let weights = random.bool().then(|| (0..count).map(|_| 0.5 + random.f64()).collect());
    let names = (0..width).map(|at| format!("f{at}")).collect();
    (Volume::new(axes, names, control, weights).unwrap(), random)
}

fn inside(volume: &Volume, random: &mut Rng) -> Vec<f64> {
    volume.axes().iter().map(|axis| axis.at(0.01 + 0.98 * random.f64())).collect()
}

#[test]
fn the_tuned_path_and_the_lattice_agree_with_the_general_path() {
    for (volume, mut random) in (0..140).map(random_volume) {
        let lines = volume
            .axes()
            .iter()
            .map(|axis| vec![axis.at(random.f64()), axis.at(random.u8(0..2).into())]);
        let lattice: Vec<Vec<f64>> = lines.collect();
        let corner =
            |at: usize| lattice.iter().enumerate().map(move |(axis, line)| line[at >> axis & 1]);
        let points: Vec<f64> = (0..1 << lattice.len()).flat_map(corner).collect();
        // Second derivatives always take the general path.
        let general = volume.evaluate_batch(&points, Order::Second).unwrap();
        assert_near(&volume.evaluate_lattice(&lattice, Order::Second).unwrap(), &general, 1e-9);
        for order in [Order::Value, Order::First] {
            let size = order.rows(lattice.len()) * volume.attributes().len();
            let rows =
                general.chunks(general.len() >> lattice.len()).flat_map(|rows| &rows[..size]);
            assert_near(
                &volume.evaluate_batch(&points, order).unwrap(),
                &rows.copied().collect::<Vec<_>>(),
                1e-11,
            );
        }
    }
}

#[test]
fn derivatives_match_differences() {
    for (volume, mut random) in (0..70).map(random_volume) {
        let (point, n, k) =
            (inside(&volume, &mut random), volume.axes().len(), volume.attributes().len());
        let jet = volume.evaluate_batch(&point, Order::Second).unwrap();
        for axis in 0..n {
            let [before, after] = [-1e-6, 1e-6].map(|step| {
                let mut moved = point.clone();
                moved[axis] += step;
                volume.evaluate_batch(&moved, Order::First).unwrap()
            });
            let slopes: Vec<f64> = before.iter().zip(after).map(|(a, b)| (b - a) / 2e-6).collect();
            assert_near(&slopes[..k], &jet[(1 + axis) * k..][..k], 1e-6);
            assert_near(&slopes[k..], &jet[(1 + n + axis * n) * k..][..n * k], 1e-4);
        }
    }
}

#[test]
fn refinement_and_slicing_change_nothing() {
    for (volume, mut random) in (0..70).map(random_volume) {
        let axis = random.usize(..volume.axes().len());
        let knot = volume.axes()[axis].at(0.05 + 0.9 * random.f64());
        let refined =
            volume.insert_knots(axis, &[knot, knot]).unwrap().elevate_degree(axis, 2).unwrap();
        assert_eq!(refined.axes()[axis].degree(), volume.axes()[axis].degree() + 2);
        for _ in 0..5 {
            let mut point = inside(&volume, &mut random);
            let value = volume.evaluate(&point).unwrap();
            assert_near(&refined.evaluate(&point).unwrap(), &value, 1e-12);
            if point.len() > 1 {
                let slice = volume.slice(axis, point.remove(axis)).unwrap();
                assert_near(&slice.evaluate(&point).unwrap(), &value, 1e-12);
            }
        }
    }
}

#[test]
fn the_stored_form_keeps_every_bit_and_is_checked() {
    let stored = NurbsVolume::from(&crate::models::hollow_cylinder());
    assert_eq!(NurbsVolume::from(&Volume::try_from(stored.clone()).unwrap()), stored);
    let spoil: [fn(&mut NurbsVolume); 7] = [
        |v| v.degrees[0] = usize::MAX,
        |v| v.knots[1].reverse(),
        |v| v.knots[0].fill(1.0),
        |v| v.control.shape[0] = 4_000_000_000,
        |v| v.control.values[3] = 1e300,
        |v| v.control.attributes[1] = "x".into(),
        |v| v.weights.iter_mut().for_each(|weights| weights[0] = 0.0),
    ];
    for spoil in spoil {
        let mut spoilt = stored.clone();
        spoil(&mut spoilt);
        assert!(Volume::try_from(spoilt).is_err());
    }
}

#[test]
fn a_point_outside_is_named() {
    let volume = crate::models::hollow_cylinder();
    let error = volume.evaluate_batch(&[1.0, 1.0, 1.0, 0.5, 1.001, 0.5], Order::Value).unwrap_err();
    assert!(matches!(error, Error::Outside { point: 1, axis: 1, .. }));
    assert!(volume.evaluate(&[0.5, f64::NAN, 0.5]).is_err() && volume.evaluate(&[0.5]).is_err());
}

#[test]
fn a_long_batch_of_a_large_model_equals_its_points_one_by_one() {
    let mut random = Rng::with_seed(4);
    let crowded = (0..34).map(|knot| 1.4f64.powi(knot)).collect();
    let even = |controls| Axis::uniform(3, controls, [0.0, 1.0]).unwrap();
    let axes = vec![even(27), Axis::new(3, crowded).unwrap(), even(19)];
    for width in [1, 3, 7, 11] {
        let control = (0..27 * 30 * 19 * width).map(|_| random.f64()).collect();
        let names = (0..width).map(|at| format!("f{at}")).collect();
        let volume = Volume::new(axes.clone(), names, control, None).unwrap();
        let mut points: Vec<f64> = (0..5000).flat_map(|_| inside(&volume, &mut random)).collect();
        points.extend(axes.iter().map(|axis| axis.at(1.0)));
        for order in [Order::Value, Order::First] {
            let (batch, size) =
                (volume.evaluate_batch(&points, order).unwrap(), order.rows(3) * width);
            for (point, found) in points.chunks(3).zip(batch.chunks(size)).step_by(10) {
                assert_near(
                    found,
                    &volume.evaluate_batch(point, Order::Second).unwrap()[..size],
                    1e-11,
                );
            }
        }
    }
}
