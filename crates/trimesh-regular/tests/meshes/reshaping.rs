//! Hulls, primitives and simplifying.

use crate::brute::{assert_regular, distance};
use crate::seeds;
use crate::solids::{ball, inside_out, point, torus, turned, union};
use fastrand::Rng;
use std::f64::consts::PI;
use trimesh_regular::geom_core::glam::dvec3;
use trimesh_regular::geom_core::predicates::orient3d;
use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
use trimesh_regular::{
    CheckOptions, Error, RegularizeOptions, SimplifyOptions, Solid, check, hull,
};

#[test]
fn a_hull_holds_every_point_even_of_a_grid() {
    for seed in seeds(20) {
        let mut random = Rng::with_seed(seed);
        let snap = |point: DVec3| if seed % 2 == 0 { (3.0 * point).round() } else { point };
        let points: Vec<DVec3> = (0..150).map(|_| snap(point(&mut random))).collect();
        let (solid, report) = hull(&points, &RegularizeOptions::default()).unwrap();
        assert!(
            report.unchanged && solid.mesh().vertices.iter().all(|vertex| points.contains(vertex))
        );
        assert!(
            solid
                .mesh()
                .corners()
                .all(|[a, b, c]| points.iter().all(|&d| orient3d(a, b, c, d) <= 0.0))
        );
    }
    let flat = [DVec3::ZERO, DVec3::X, DVec3::Y, dvec3(1.0, 1.0, 0.0)];
    assert_eq!(hull(&flat, &RegularizeOptions::default()), Err(Error::NoMaterial));
}

#[test]
fn primitives_keep_their_tolerance() {
    for tolerance in [5.0, 0.3, 0.05, 0.004] {
        let sphere = Solid::sphere(DVec3::ONE, 2.0, tolerance).unwrap();
        assert!(distance(sphere.mesh(), DVec3::ONE) >= 2.0 - tolerance);
        let axis = dvec3(4.0, 4.0, 2.0);
        let rod = Solid::cylinder(-axis, axis, 2.0, tolerance).unwrap();
        assert!(
            distance(rod.mesh(), DVec3::ZERO) >= 2.0 - tolerance && rod.mesh().volume() < 48.0 * PI
        );
    }
    assert!(Solid::cuboid(DVec3::ONE, DVec3::ZERO).is_err());
    assert!(matches!(Solid::sphere(DVec3::ZERO, 1.0, 1e-12), Err(Error::TooLarge { .. })));
}

fn farthest(from: &TriangleMesh, to: &TriangleMesh) -> f64 {
    let probes =
        from.corners().step_by(3).flat_map(|[a, b, c]| [a, a.midpoint(b), (a + b + c) / 3.0]);
    probes.fold(0.0, |most, probe| distance(to, probe).max(most))
}

#[test]
fn simplifying_keeps_the_tolerance_both_ways_and_thin_walls_apart() {
    let thin_shell = union([ball(1.0, 32), inside_out(turned(ball(0.98, 32), 0.7))]);
    for mesh in [torus(1.0, 0.4, 40), thin_shell] {
        let (solid, _) = Solid::new(&mesh, &RegularizeOptions::default()).unwrap();
        let (light, report) =
            solid.simplify(&SimplifyOptions::new(0.08).with_precision(Precision::F32)).unwrap();
        assert_regular(light.mesh(), Precision::F32);
        assert!(
            2 * report.triangles < report.triangles_in && report.max_distance <= 0.08,
            "{report:?}"
        );
        assert!(
            farthest(&mesh, light.mesh()).max(farthest(light.mesh(), &mesh)) <= report.max_distance
        );
        let [before, after] =
            [&mesh, light.mesh()].map(|mesh| check(mesh, &CheckOptions::default()).unwrap());
        assert_eq!((before.components, before.genus), (after.components, after.genus));
    }
}
