//! Booleans against closed forms and brute force.

use crate::brute::{assert_regular, distance, winding};
use crate::seeds;
use crate::solids::{ball, cube, cuboid, point, random_union, torus, turned};
use fastrand::Rng;
use trimesh_regular::Expression::{self, Difference, Intersection, Operand, Union};
use trimesh_regular::geom_core::glam::{DAffine3, dvec3};
use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
use trimesh_regular::{
    BooleanOptions, CheckOptions, Error, RegularizeOptions, Solid, boolean, check,
};

fn solid(mesh: TriangleMesh) -> Solid {
    match Solid::new(&mesh, &RegularizeOptions::default()) {
        Err(Error::NoMaterial) => Solid::default(),
        result => result.unwrap().0,
    }
}

fn single() -> BooleanOptions {
    BooleanOptions::default().with_precision(Precision::F32)
}

fn volumes(solids: &[Solid]) -> [f64; 3] {
    [Union, Intersection, Difference].map(|operation| {
        let (result, report) =
            boolean(solids, &operation(Expression::operands(solids.len())), &single()).unwrap();
        if !result.solid.is_empty() {
            assert_regular(result.solid.mesh(), Precision::F32);
        }
        (report.volume * 1e4).round() / 1e4
    })
}

#[test]
fn boxes_that_overlap_touch_nest_or_coincide() {
    let with = |other| volumes(&[solid(cube(0.0, 2.0)), solid(other)]);
    assert_eq!(with(cube(1.0, 3.0)), [15.0, 1.0, 7.0]);
    assert_eq!(with(cube(0.0, 2.0)), [8.0, 8.0, 0.0]);
    assert_eq!(with(cube(0.0, 1.0)), [8.0, 1.0, 7.0]);
    assert_eq!(with(cube(0.5, 1.5)), [8.0, 1.0, 7.0]);
    assert_eq!(with(cube(2.0, 3.0)), [9.0, 0.0, 8.0]);
    assert_eq!(with(cube(5.0, 6.0)), [9.0, 0.0, 8.0]);
    assert_eq!(with(cuboid([2.0, 0.0, 0.0], [3.0, 2.0, 2.0])), [12.0, 0.0, 8.0]);
    assert_eq!(with(cuboid([2.0, 2.0, 0.0], [3.0, 3.0, 2.0])), [10.0, 0.0, 8.0]);
    assert_eq!(volumes(&[solid(cube(0.0, 2.0)), Solid::default()]), [8.0, 0.0, 8.0]);
    assert_eq!(volumes(&[]), [0.0; 3]);
}

#[test]
fn random_expressions_agree_with_winding_numbers() {
    for seed in seeds(24) {
        let mut random = Rng::with_seed(seed);
        let solids = [(); 4].map(|()| solid(random_union(&mut random, 2, seed % 2 == 0)));
        let expression = ((Operand(0) | Operand(1)) - Operand(2)) | (Operand(2) & Operand(3));
        let (result, _) = boolean(&solids, &expression, &single()).unwrap();
        let mesh = result.solid.mesh();
        assert!(result.solid.is_empty() || check(mesh, &CheckOptions::default()).unwrap().regular);
        let [low, high] = TriangleMesh::merged(solids.iter().map(Solid::mesh)).bounds().unwrap();
        for _ in 0..200 {
            let probe = low + (high - low) * point(&mut random).map(|x| x.abs().fract());
            if solids.iter().all(|solid| distance(solid.mesh(), probe) > 1e-3) {
                let [a, b, c, d] = solids.each_ref().map(|solid| winding(solid.mesh(), probe) == 1);
                assert_eq!(
                    winding(mesh, probe),
                    i32::from((a || b) && !c || c && d),
                    "seed {seed}"
                );
            }
        }
        for (corners, source) in mesh.corners().zip(&result.sources) {
            let operand = solids[source.operand as usize].mesh();
            let own = operand.corners().nth(source.triangle as usize).unwrap();
            assert!(
                crate::brute::triangle_distance(own, corners.iter().sum::<DVec3>() / 3.0) < 1e-3,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_block_less_its_bars_is_a_menger_sponge() {
    let mut solids = vec![solid(cube(0.0, 9.0))];
    for (width, starts) in [(3.0, &[3.0][..]), (1.0, &[1.0, 4.0, 7.0])] {
        for (axis, &u, &v) in (0..3)
            .flat_map(|a| starts.iter().flat_map(move |u| starts.iter().map(move |v| (a, u, v))))
        {
            let (mut low, mut high) = ([0.0, u, v], [9.0, u + width, v + width]);
            low.rotate_right(axis);
            high.rotate_right(axis);
            solids.push(solid(cuboid(low, high)));
        }
    }
    let (sponge, report) =
        boolean(&solids, &Difference(Expression::operands(31)), &single()).unwrap();
    assert!((report.volume - 400.0).abs() < 1e-9);
    assert_eq!(check(sponge.solid.mesh(), &CheckOptions::default()).unwrap().genus, Some(81));
}

#[test]
fn a_chain_in_single_precision_stays_regular() {
    let (mut random, mut part) = (Rng::with_seed(5), solid(ball(1.0, 8)));
    for step in 0..20 {
        let map = DAffine3::from_translation(point(&mut random).normalize())
            * DAffine3::from_rotation_y(f64::from(step));
        let (tool, _) =
            solid(cube(-0.3, 0.3)).transform(map, &RegularizeOptions::default()).unwrap();
        let expression =
            if step % 2 == 0 { Operand(0) | Operand(1) } else { Operand(0) - Operand(1) };
        part = boolean([&part, &tool], &expression, &single()).unwrap().0.solid;
        assert!(check(part.mesh(), &CheckOptions::default()).unwrap().regular);
    }
    assert_regular(part.mesh(), Precision::F32);
}

#[test]
fn the_sides_of_a_plane_make_up_the_whole() {
    let ring = solid(turned(torus(3.0, 1.0, 12), 0.4));
    for (normal, distance) in [(DVec3::Z, 0.1), (dvec3(1.0, -2.0, 0.5), 1.0), (DVec3::NEG_X, 1e20)]
    {
        let [below, above] =
            [1.0, -1.0].map(|sign| ring.split(sign * normal, sign * distance, &single()).unwrap());
        assert!((below.1.volume + above.1.volume - ring.mesh().volume()).abs() < 1e-4);
        assert!(
            below
                .0
                .solid
                .mesh()
                .vertices
                .iter()
                .all(|vertex| normal.dot(*vertex) < distance + 1e-5)
        );
        assert!(
            above
                .0
                .solid
                .mesh()
                .vertices
                .iter()
                .all(|vertex| normal.dot(*vertex) > distance - 1e-5)
        );
    }
    let block = solid(cube(0.0, 2.0));
    let at = |level| block.split(DVec3::Z, level, &single()).unwrap().1.volume;
    assert_eq!([0.0, 0.5, 2.0].map(at), [0.0, 2.0, 8.0]);
}

#[test]
fn a_missing_operand_and_a_plane_without_a_normal_are_refused() {
    let block = solid(cube(0.0, 1.0));
    assert!(matches!(boolean([&block], &Operand(1), &single()), Err(Error::BadOption { .. })));
    assert!(matches!(block.split(DVec3::ZERO, 0.0, &single()), Err(Error::BadOption { .. })));
}
