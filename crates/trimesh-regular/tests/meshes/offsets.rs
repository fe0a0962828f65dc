//! Offsets against closed forms and brute-force distances.

use crate::brute::{assert_regular, distance, winding};
use crate::closed_forms::PRECISIONS;
use crate::seeds;
use crate::solids::*;
use fastrand::Rng;
use geom_core::{DVec3, Precision, TriangleMesh};
use std::f64::consts::PI;
use trimesh_regular::{Error, OffsetOptions, OffsetReport, RegularizeOptions, offset, regularize};

#[derive(Debug)]
struct Offset {
    mesh: TriangleMesh,
    report: OffsetReport,
}

fn attempt(
    mesh: &TriangleMesh,
    by: f64,
    set: impl FnOnce(&mut OffsetOptions),
) -> Result<Offset, Error> {
    let mut options = OffsetOptions::new(by);
    set(&mut options);
    offset(mesh, &options).map(|(mesh, report)| Offset { mesh, report })
}

/// Offsets, and checks the guarantee on samples of the surface and of space.
fn in_band(source: &TriangleMesh, by: f64, tolerance: f64, precision: Precision) -> Offset {
    let set = |options: &mut OffsetOptions| {
        (options.tolerance, options.precision) = (Some(tolerance), precision)
    };
    let result = attempt(source, by, set).unwrap();
    let (mesh, report, mut random) = (&result.mesh, &result.report, Rng::with_seed(1));
    assert_regular(mesh, precision);
    assert!(report.least_distance >= by.abs() && report.greatest_distance <= by.abs() + tolerance);
    for [a, b, c] in mesh.corners().step_by(1 + mesh.triangles.len() / 300) {
        for place in [a, a.midpoint(b), a.lerp(b, random.f64()).lerp(c, random.f64())] {
            let gap = distance(source, place);
            assert!(
                (report.least_distance..=report.greatest_distance).contains(&gap),
                "{gap} {report:?}"
            );
        }
    }
    let [low, high] = source.bounds().unwrap();
    let margin = 1.5 * by.max(0.0);
    for place in (0..150).map(|_| low - margin + (high - low + 2.0 * margin) * point(&mut random)) {
        let inside = !report.thickened && winding(source, place) > 0;
        let depth = distance(source, place) * if inside == (by < 0.0) { 1.0 } else { -1.0 };
        if !(by.abs()..=by.abs() + tolerance).contains(&depth) {
            assert_eq!(
                winding(mesh, place),
                i32::from((depth < by.abs()) == (by > 0.0)),
                "{place}"
            );
        }
    }
    result
}

fn counts(source: &TriangleMesh, by: f64) -> [usize; 2] {
    let report = in_band(source, by, 0.1 * by.abs(), Precision::F32).report;
    [report.pieces, report.cavities]
}

#[test]
fn a_box_grows_by_steiners_formula() {
    let steiner = |r: f64| 6.0 + 22.0 * r + 6.0 * PI * r * r + 4.0 / 3.0 * PI * r.powi(3);
    for (angle, tolerance) in [(0.0, 0.05), (0.0, 0.002), (0.7, 0.01)] {
        let brick = turned(cuboid([0.0; 3], [1.0, 2.0, 3.0]), angle);
        let volume = in_band(&brick, 0.5, tolerance, Precision::F32).report.volume;
        assert!((steiner(0.5)..steiner(0.5 + tolerance)).contains(&volume), "{volume}");
    }
}

#[test]
fn faces_along_the_axes_move_by_little_more_than_the_distance() {
    let [low, high] = attempt(&cube(0.0, 10.0), 1.0, |_| {}).unwrap().mesh.bounds().unwrap();
    assert!(
        low.abs_diff_eq(DVec3::splat(-1.0), 0.003) && high.abs_diff_eq(DVec3::splat(11.0), 0.003)
    );
}

#[test]
fn a_box_shrinks_to_twelve_triangles() {
    for angle in [0.0, 0.7] {
        let result = in_band(&turned(cube(0.0, 4.0), angle), -1.0, 0.1, Precision::F64);
        assert_eq!(result.mesh.triangles.len(), 12);
    }
}

#[test]
fn a_fine_ball_stays_a_ball_with_no_more_triangles() {
    let source = ball(1.0, 48);
    for by in [0.25, -0.25] {
        let report = in_band(&source, by, 0.025, Precision::F32).report;
        let radius = (report.volume * 0.75 / PI).cbrt();
        // The source's own faces lie up to 0.001 inside the unit sphere.
        assert!((0.249..0.276).contains(&(radius - 1.0).abs()), "{radius}");
        assert!(report.triangles < source.triangles.len(), "{report:?}");
    }
}

#[test]
fn a_dumbbell_splits() {
    let side = [[2.0, 0.0], [2.0, 3.0], [0.5, 3.0], [0.5, 6.0], [2.0, 6.0], [2.0, 9.0]];
    let dumbbell = revolved(&[&[[0.0, 0.0]], &side[..], &[[0.0, 9.0]]].concat(), 12);
    assert_eq!([counts(&dumbbell, -0.3), counts(&dumbbell, -0.7)], [[1, 0], [2, 0]]);
}

#[test]
fn a_bottles_neck_closes() {
    let outside = [[0.0, 0.0], [4.0, 0.0], [4.0, 8.0], [0.5, 8.0]];
    let bottle =
        revolved(&[outside, [[0.5, 6.0], [3.0, 6.0], [3.0, 1.0], [0.0, 1.0]]].concat(), 12);
    assert_eq!([counts(&bottle, 0.3), counts(&bottle, 0.7)], [[1, 0], [1, 1]]);
}

#[test]
fn a_thin_plate_vanishes_even_at_exactly_half_its_thickness() {
    let plate = cuboid([0.0; 3], [9.0, 9.0, 1.0]);
    assert_eq!(counts(&plate, -0.4), [1, 0]);
    for by in [-0.5, -0.8, -20.0] {
        let result = in_band(&plate, by, 0.05, Precision::F32);
        assert!(result.report.vanished && result.mesh.triangles.is_empty());
    }
}

#[test]
fn a_wall_of_exactly_twice_the_distance_leaves_no_film() {
    let parts = union([cube(0.0, 4.0), cuboid([4.0, 0.0, 1.0], [9.0, 4.0, 3.0])]);
    let solid = regularize(&parts, &RegularizeOptions::default()).unwrap().0.mesh;
    let result = in_band(&solid, -1.0, 0.1, Precision::F32);
    assert!(result.report.components == 1 && result.mesh.bounds().unwrap()[1].x < 4.0);
}

#[test]
fn a_swallowed_ring_leaves_no_cavity() {
    let rings = union([torus(1.0, 0.2, 8), mapped(torus(1.0, 0.2, 8), |p| p + 0.6 * DVec3::Z)]);
    assert_eq!([counts(&torus(1.0, 0.3, 10), 1.6), counts(&rings, 2.0)], [[1, 0]; 2]);
}

#[test]
fn an_open_surface_is_thickened_on_both_sides() {
    let mut sheet = cube(0.0, 4.0);
    sheet.triangles.truncate(2);
    let report = in_band(&sheet, 0.5, 0.01, Precision::F32).report;
    let steiner = |r: f64| 32.0 * r + 8.0 * PI * r * r + 4.0 / 3.0 * PI * r.powi(3);
    assert!(report.thickened && (steiner(0.5)..steiner(0.51)).contains(&report.volume));
    assert!(matches!(attempt(&sheet, -0.5, |_| {}), Err(Error::Open { .. })));
}

#[test]
fn a_speck_grows_into_a_ball() {
    assert_eq!(counts(&union([cube(0.0, 1e-7), cube(5.0, 6.0)]), 1.0), [2, 0]);
}

#[test]
fn a_shell_is_the_wall_between_source_and_offset() {
    for by in [-1.0, 1.0] {
        let solid = attempt(&cube(0.0, 5.0), by, |_| {}).unwrap().report.volume;
        let hollow = attempt(&cube(0.0, 5.0), by, |options| options.shell = true).unwrap();
        assert_regular(&hollow.mesh, Precision::F64);
        assert_eq!([hollow.report.pieces, hollow.report.cavities], [1, 1]);
        assert!((hollow.report.volume - (solid - 125.0).abs()).abs() < 1e-9);
    }
}

#[test]
fn a_raw_offset_says_how_far_it_falls_short() {
    // A cube's corners move along its diagonals, so its faces move by 1 / √3 only.
    let report = attempt(&cube(0.0, 5.0), 1.0, |options| options.raw = true).unwrap().report;
    assert!((report.shortfall - (1.0 - 3f64.sqrt().recip())).abs() < 1e-12, "{report:?}");
    assert!(attempt(&cube(0.0, 1.0), -5.0, |options| options.raw = true).unwrap().report.vanished);
}

#[test]
fn a_distance_of_zero_regularizes() {
    let report = attempt(&union([cube(0.0, 2.0), cube(1.0, 3.0)]), 0.0, |_| {}).unwrap().report;
    assert_eq!((report.volume, report.pieces), (15.0, 1));
}

#[test]
fn too_fine_a_tolerance_is_refused_with_one_that_would_do() {
    let refusal = |tolerance: f64, precision| {
        let set = |o: &mut OffsetOptions| (o.tolerance, o.precision) = (Some(tolerance), precision);
        attempt(&cube(1000.0, 1001.0), 10.0, set).unwrap_err()
    };
    let Error::ToleranceTooFine { least, .. } = refusal(1e-3, Precision::F32) else { panic!() };
    in_band(&cube(1000.0, 1001.0), 10.0, least, Precision::F32);
    let many = refusal(2.6e-5, Precision::F64);
    assert!(matches!(many, Error::TooManyTriangles { enough, .. } if enough < 1e-3), "{many}");
    assert!(matches!(refusal(-1.0, Precision::F64), Error::BadOption { .. }));
}

#[test]
fn random_solids_stay_in_the_band() {
    for seed in seeds(16) {
        let mut random = Rng::with_seed(seed);
        let parts = union([cube(1.0, 3.0), random_union(&mut random, 4, seed % 2 == 0)]);
        let parts = turned(parts, if seed % 4 == 0 { random.f64() } else { 0.0 });
        let solid = regularize(&parts, &RegularizeOptions::default()).unwrap().0.mesh;
        let by: f64 = [-0.5, -0.1, 0.1, 0.5, 1.0, 3.0][random.usize(..6)];
        let (share, precision) =
            ([0.03, 0.1, 1.0][random.usize(..3)], PRECISIONS[random.usize(..2)]);
        let attempt = || in_band(&solid, by, share * by.abs(), precision);
        assert!(std::panic::catch_unwind(attempt).is_ok(), "seed {seed}");
    }
}
