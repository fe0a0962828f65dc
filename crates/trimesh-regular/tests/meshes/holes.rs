//! Repair of damaged solids, against the solids as they were.

use crate::brute::{assert_regular, distance};
use crate::seeds;
use crate::solids::{ball, cube, cuboid, inside_out, point, revolved, torus, turned, union};
use fastrand::Rng;
use trimesh_regular::geom_core::glam::dvec3;
use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
use trimesh_regular::{CheckOptions, Error, RepairOptions, RepairReport, WallSide, check, repair};

fn without(mesh: &TriangleMesh, is_gone: impl Fn([DVec3; 3]) -> bool) -> TriangleMesh {
    let kept = mesh.triangles.iter().zip(mesh.corners()).filter(|(_, corners)| !is_gone(*corners));
    TriangleMesh::new(mesh.vertices.clone(), kept.map(|(triangle, _)| *triangle))
}

fn repaired_with(mesh: &TriangleMesh, options: RepairOptions) -> (TriangleMesh, RepairReport) {
    let (result, report) = repair(mesh, &options.with_precision(Precision::F32)).unwrap();
    assert!(check(result.solid.mesh(), &CheckOptions::default()).unwrap().regular);
    (result.solid.into(), report)
}

fn repaired(mesh: &TriangleMesh) -> (TriangleMesh, RepairReport) {
    repaired_with(mesh, RepairOptions::default())
}

fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found - wanted).abs() <= share * wanted.abs(), "{found} is not {wanted}");
}

#[test]
fn a_box_comes_back_without_any_two_triangles() {
    for (first, second) in (0..12).flat_map(|second| (0..=second).map(move |first| (first, second)))
    {
        let mut mesh = cuboid([0.0; 3], [1.0, 2.0, 3.0]);
        mesh.triangles =
            (0..12).filter(|t| ![first, second].contains(t)).map(|t| mesh.triangles[t]).collect();
        let (solid, report) = repaired(&mesh);
        assert_regular(&solid, Precision::F32);
        assert_eq!((report.volume, report.area), (6.0, 22.0), "without {first} and {second}");
    }
}

#[test]
fn a_flat_hole_is_filled_round_its_island() {
    let washer = revolved(&[[1.0, 0.0], [3.0, 0.0], [3.0, 2.0], [1.0, 2.0]], 24);
    let open = without(&washer, |corners| corners.iter().all(|corner| corner.z == 2.0));
    let (solid, report) = repaired(&turned(open, 0.6));
    assert_near(report.volume, washer.volume().abs(), 1e-6);
    assert_eq!(
        (report.holes, check(&solid, &CheckOptions::default()).unwrap().genus),
        (1, Some(1))
    );
}

#[test]
fn a_curved_hole_follows_the_surface() {
    let centre = dvec3(0.8, 0.0, 0.6);
    let open = without(&ball(1.0, 64), |[a, b, c]| ((a + b + c) / 3.0).distance(centre) < 0.55);
    // A flat patch would lie 0.15 below the sphere.
    assert!(distance(&repaired(&open).0, centre) < 0.03);
}

#[test]
fn the_rims_of_a_missing_band_are_joined() {
    let whole = turned(ball(1.0, 40), 0.3);
    let (_, report) = repaired(&without(&whole, |[a, b, c]| (a + b + c).z.abs() < 0.45));
    assert_eq!((report.holes, report.pieces), (1, 1));
    assert_near(report.volume, whole.volume(), 0.02);
}

#[test]
fn cavities_stay_and_bodies_that_are_inside_out_are_turned() {
    let mut cavity = inside_out(cube(1.0, 3.0));
    cavity.triangles.pop();
    let mesh = union([cube(0.0, 4.0), cavity, inside_out(cube(5.0, 6.0))]);
    for mesh in [mesh.clone(), inside_out(mesh)] {
        let (_, report) = repaired(&mesh);
        assert_eq!((report.pieces, report.cavities, report.volume), (2, 1, 57.0));
    }
}

#[test]
fn a_limb_pushed_into_a_body_adds_nothing() {
    let limb =
        without(&cuboid([1.0; 3], [2.0, 2.0, 6.0]), |corners| corners.iter().all(|c| c.z == 1.0));
    let (_, report) = repaired(&union([cube(0.0, 4.0), limb]));
    assert_eq!((report.volume, report.added_area, report.dropped_area), (66.0, 0.0, 0.0));
}

#[test]
fn a_fin_is_dropped_and_counted_or_thickened() {
    let mut mesh = cube(0.0, 4.0);
    mesh.vertices.push(dvec3(2.0, -1.0, 0.0));
    mesh.triangles.push([0, 1, 8]);
    let (_, report) = repaired(&mesh);
    assert_eq!((report.volume, report.dropped_area, report.triangles), (64.0, 2.0, 12));
    let (_, report) = repaired_with(&mesh, RepairOptions::default().with_thickness(0.5));
    assert_eq!((report.dropped_area, report.thickened_area), (0.0, 2.0));
    assert_near(report.volume, 65.0, 1e-6);
}

#[test]
fn a_sheet_needs_a_thickness_and_gets_it_on_the_side_asked_for() {
    let sheet = without(&cube(0.0, 4.0), |corners| corners.iter().any(|corner| corner.z < 4.0));
    assert!(matches!(repair(&sheet, &RepairOptions::default()), Err(Error::Sheets { .. })));
    for (side, low) in [(WallSide::Both, 3.5), (WallSide::Front, 4.0), (WallSide::Back, 3.0)] {
        let (wall, _) =
            repaired_with(&sheet, RepairOptions::default().with_thickness(1.0).with_side(side));
        assert_eq!(wall.bounds(), Some([dvec3(0.0, 0.0, low), dvec3(4.0, 4.0, low + 1.0)]));
    }
}

#[test]
fn seeded_damage_is_undone() {
    for seed in seeds(16) {
        let mut random = Rng::with_seed(seed);
        let whole =
            turned(if seed % 2 == 0 { torus(2.0, 1.0, 24) } else { ball(2.0, 32) }, seed as f64);
        let mut mesh = TriangleMesh::default();
        for corners in whole.corners() {
            let first = mesh.vertices.len() as u32;
            let crack = if seed % 4 < 2 { 0.0 } else { 1e-4 };
            mesh.vertices.extend(corners.map(|corner| corner + crack * point(&mut random)));
            let (own, flipped) = ([first, first + 1, first + 2], [first, first + 2, first + 1]);
            match random.u32(0..20) {
                0 => {}
                1 | 2 => mesh.triangles.push(flipped),
                3 => mesh.triangles.extend([own, own]),
                4 => mesh.triangles.extend([own, flipped]),
                _ => mesh.triangles.push(own),
            }
        }
        let (_, report) = repaired(&mesh);
        assert_near(report.volume, whole.volume(), 0.005);
        assert_eq!((report.pieces, report.cavities), (1, 0), "seed {seed}");
    }
}

#[test]
fn random_triangles_give_a_solid_or_a_clear_error() {
    for seed in seeds(40) {
        let mut random = Rng::with_seed(seed);
        let vertices: Vec<DVec3> = (0..9).map(|_| (2.0 * point(&mut random)).round()).collect();
        let mesh =
            TriangleMesh::new(vertices, (0..seed % 30).map(|_| [(); 3].map(|()| random.u32(0..9))));
        match repair(
            &mesh,
            &RepairOptions::default().with_thickness((seed % 3 == 0).then_some(0.1)),
        ) {
            Ok((result, _)) => {
                assert!(check(result.solid.mesh(), &CheckOptions::default()).unwrap().regular)
            }
            Err(error) => assert!(
                matches!(error, Error::Sheets { .. } | Error::NoMaterial | Error::NoTriangles),
                "seed {seed}: {error}"
            ),
        }
    }
}

#[test]
fn a_fold_through_the_surface_is_kept() {
    // The ball's top is pushed down through its bottom, where it is inside out.
    let mesh =
        ball(1.0, 24).map(|p| if p.z > 0.0 { p.with_z(-2.0 * p.z.powi(6) + 0.3 * p.z) } else { p });
    let (solid, report) = repaired(&turned(mesh, 0.5));
    assert_eq!(report.dropped_area, 0.0);
    assert_near(solid.area(), report.area_in, 1e-3);
}

#[test]
fn missing_slivers_are_filled_and_not_welded_shut() {
    let rod = revolved(&[[0.0, 0.0], [1.0, 0.0], [1.0, 60.0], [0.0, 60.0]], 200);
    let (mut mesh, mut random) = (rod.clone(), Rng::with_seed(1));
    mesh.triangles.retain(|_| random.u32(0..10) > 0);
    let (_, report) = repaired(&mesh);
    assert_eq!(report.welded_vertices, 0);
    assert_near(report.volume, rod.volume(), 1e-3);
}

#[test]
fn cracks_wider_than_the_finest_edges_still_close() {
    let rod =
        revolved(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1e-5], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]], 24);
    let mut random = Rng::with_seed(2);
    let corners = rod.corners().flatten().map(|corner| corner + 1e-5 * point(&mut random));
    let soup = TriangleMesh::new(
        corners,
        (0..rod.triangles.len() as u32).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]),
    );
    let (_, report) = repaired(&soup);
    assert_eq!((report.pieces, report.holes), (1, 0));
    assert_near(report.volume, rod.volume(), 1e-4);
}
