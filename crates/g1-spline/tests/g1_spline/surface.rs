//! The Coons surface.

use crate::{assert_near, vector};
use fastrand::Rng;
use g1_spline::geom_core::{DVec2, DVec3, glam::dvec3};
use g1_spline::{Error, Node, Spline, Surface, SurfaceNode, SurfaceOptions, Tangent};
use std::f64::consts::PI;

/// An uneven 5 by 4 grid with some directions.
fn grid(random: &mut Rng) -> (Vec<SurfaceNode>, Surface) {
    let node = |i: u8| {
        let (x, y) = (f64::from(i % 5), f64::from(i / 5));
        let mut node =
            SurfaceNode::new(dvec3(x + 0.3 * x * x, 2.0 * y, 0.0) + vector::<DVec3>(random) * 0.4);
        node.directions = [DVec3::X, DVec3::Y]
            .map(|axis| (random.usize(..3) == 0).then(|| axis + vector::<DVec3>(random) * 0.4));
        node
    };
    let nodes: Vec<_> = (0..20).map(node).collect();
    let surface = Surface::new(&nodes, [5, 4], &SurfaceOptions::default()).unwrap();
    (nodes, surface)
}

#[test]
fn normals_agree_across_patch_borders() {
    for mut random in (0..200).map(Rng::with_seed) {
        let (_, surface) = grid(&mut random);
        let [u, v] = [f64::from(random.u8(1..4)), f64::from(random.u8(1..3))];
        let [any_u, any_v] = [4.0 * random.f64(), 3.0 * random.f64()];
        for [at, before] in
            [[[u, any_v], [u.next_down(), any_v]], [[any_u, v], [any_u, v.next_down()]]]
        {
            assert_near(surface.point(at), surface.point(before), 1e-12);
            assert_near(surface.normal(at).unwrap(), surface.normal(before).unwrap(), 1e-11);
        }
    }
}

#[test]
fn derivatives_are_those_of_the_position() {
    for mut random in (0..200).map(Rng::with_seed) {
        let (_, surface) = grid(&mut random);
        let at = DVec2::new(1.1 + 0.8 * random.f64(), 2.1 + 0.8 * random.f64());
        for (derivative, axis) in surface.derivatives(at.into()).into_iter().zip(DVec2::AXES) {
            let [ahead, behind] = [1e-6, -1e-6].map(|h| surface.point((at + axis * h).into()));
            assert_near(derivative, (ahead - behind) / 2e-6, 1e-7);
        }
    }
}

#[test]
fn rows_and_columns_are_the_splines_through_their_points() {
    let (nodes, surface) = grid(&mut Rng::with_seed(1));
    let spline = |axis: usize, indices: &[usize]| {
        let tangent =
            |i: usize| nodes[i].directions[axis].map_or(Tangent::Free, Tangent::Direction);
        let line: Vec<_> =
            indices.iter().map(|&i| Node::with_tangent(nodes[i].position, tangent(i))).collect();
        Spline::new(&line, &Default::default()).unwrap()
    };
    let (row, column) = (spline(0, &[5, 6, 7, 8, 9]), spline(1, &[2, 7, 12, 17]));
    for t in (0..=40).map(|i| f64::from(i) / 10.0) {
        assert_near(surface.point([t, 1.0]), row.point(t), 1e-13);
        assert_near(surface.point([2.0, t]), column.point(t), 1e-13);
    }
    assert_eq!(surface.point([3.0, 2.0]), nodes[13].position);
}

#[test]
fn a_globe_with_a_seam_and_poles_gives_a_closed_mesh() {
    let point = |i: u8| {
        let (around, up) = (f64::from(i % 13) * PI / 6.0, f64::from(i / 13) * PI / 8.0);
        (DVec2::from_angle(around) * up.sin()).extend(-up.cos())
    };
    let nodes: Vec<_> = (0..13 * 9).map(point).map(SurfaceNode::new).collect();
    let mut options = SurfaceOptions::default();
    options.closed = [true, false];
    let surface = Surface::new(&nodes, [13, 9], &options).unwrap();
    let mesh = surface.mesh(6).unwrap();
    assert_eq!(2 * mesh.vertices.len(), mesh.triangles.len() + 4, "Euler's formula for a sphere");
    assert!(mesh.vertices.iter().all(|vertex| (vertex.length() - 1.0).abs() < 0.005));
    assert!((mesh.volume() / (4.0 / 3.0 * PI) - 1.0).abs() < 0.01);
    assert!(matches!(surface.mesh(usize::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(surface.mesh(0), Err(Error::BadOption { .. })));
    options.progress.cancel();
    assert!(matches!(surface.mesh(1), Err(Error::Cancelled(_))));
    assert!(matches!(Surface::new(&nodes, [13, 8], &options), Err(Error::GridSize { .. })));
}
