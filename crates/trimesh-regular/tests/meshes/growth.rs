//! The shapes that once took quadratic time or worse, against brute force and closed forms.

use crate::brute::{distance, intersecting_pairs};
use crate::seeds;
use crate::solids::{ball, mapped, point, revolved, turned, union};
use fastrand::Rng;
use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
use trimesh_regular::{CheckOptions, OffsetOptions, check, offset};

fn pairs(mesh: &TriangleMesh) -> usize {
    check(mesh, &CheckOptions::default()).unwrap().intersecting_pairs
}

#[test]
fn turned_boxes_hide_no_crossing_of_long_thin_triangles() {
    for seed in seeds(4) {
        let mut random = Rng::with_seed(seed);
        let rod = revolved(&[[0.0, -4.0], [0.3, -4.0], [0.3, 4.0], [0.0, 4.0]], 40);
        let (cone, shift) =
            (revolved(&[[0.0, 0.0], [1.0, 0.0], [0.0, 9.0]], 70), 0.3 * point(&mut random));
        let mesh = union([
            turned(rod, random.f64()),
            turned(mapped(cone, |p| p + shift), 2.0 * random.f64()),
        ]);
        assert!(pairs(&mesh) > 0);
        assert_eq!(pairs(&mesh), intersecting_pairs(&mesh), "seed {seed}");
    }
}

#[test]
fn a_fan_that_winds_twice_crosses_itself() {
    for count in [5, 41] {
        let rim = (0..count).map(|k| {
            let angle = 2.0 * std::f64::consts::TAU * f64::from(k) / f64::from(count);
            DVec3::new(angle.cos(), angle.sin(), 0.1 * (0.5 * angle + 0.3).sin())
        });
        let fan = TriangleMesh::new(
            rim.chain([DVec3::ZERO]),
            (0..count).map(|k| [k, (k + 1) % count, count]),
        );
        assert!(pairs(&fan) > 0);
        assert_eq!(pairs(&fan), intersecting_pairs(&fan));
    }
}

#[test]
fn a_ball_shrunk_almost_to_its_centre_keeps_the_band() {
    let source = turned(ball(10.0, 28), 0.4);
    let options = OffsetOptions::new(-9.6).with_tolerance(0.1).with_precision(Precision::F32);
    let (core, report) = offset(&source, &options).unwrap();
    assert!(check(&core, &CheckOptions::default()).unwrap().regular);
    assert!(report.least_distance >= 9.6 && report.greatest_distance <= 9.7);
    let band = report.least_distance..=report.greatest_distance;
    assert!(
        core.corners()
            .flat_map(|[a, b, c]| [a, (a + b + c) / 3.0])
            .all(|p| band.contains(&distance(&source, p)))
    );
}
