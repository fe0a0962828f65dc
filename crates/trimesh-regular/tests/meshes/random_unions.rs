//! Seeded property tests on unions of boxes and tetrahedra.

use crate::brute::{distance, intersecting_pairs, winding};
use crate::closed_forms::{PRECISIONS, regularized};
use crate::seeds;
use crate::solids::*;
use fastrand::Rng;
use geom_core::{Precision, TriangleMesh};
use trimesh_regular::{CheckOptions, Fill, RegularizeOptions, check, intersections, regularize};

fn assert_same_solid(mesh: &TriangleMesh, fill: Fill, random: &mut Rng) {
    for precision in PRECISIONS {
        let result =
            regularized(mesh, |options| (options.precision, options.fill) = (precision, fill));
        let [low, high] = mesh.bounds().unwrap();
        let skin = low.distance(high) * if precision == Precision::F64 { 1e-11 } else { 2e-5 };
        assert!(result.report.max_displacement < skin, "{:?}", result.report);
        for place in (0..60).map(|_| low + (high - low) * point(random)) {
            let before = winding(mesh, place);
            let material = before > 0 || before < 0 && fill == Fill::NonZero;
            assert!(
                winding(&result.mesh, place) == i32::from(material) || distance(mesh, place) < skin
            );
        }
    }
}

fn for_unions(count: u64, on_grid: bool, test: impl Fn(TriangleMesh, &mut Rng)) {
    for seed in seeds(count) {
        let mut random = Rng::with_seed(seed);
        let parts = random.usize(2..9);
        let mesh = union([cube(1.0, 3.0), random_union(&mut random, parts, on_grid)]);
        let attempt = std::panic::AssertUnwindSafe(|| test(mesh, &mut random));
        assert!(std::panic::catch_unwind(attempt).is_ok(), "seed {seed}");
    }
}

#[test]
fn off_the_grid() {
    for_unions(20, false, |mesh, random| assert_same_solid(&mesh, Fill::Positive, random));
}

#[test]
fn on_the_grid() {
    for_unions(40, true, |mesh, random| assert_same_solid(&mesh, Fill::Positive, random));
}

#[test]
fn on_a_turned_grid() {
    for_unions(30, true, |mesh, random| {
        assert_same_solid(&turned(mesh, random.f64()), Fill::Positive, random);
    });
}

#[test]
fn a_hair_off_the_grid() {
    for_unions(30, true, |mut mesh, random| {
        let hair = [1e-15, 1e-9, 1e-7, 1e-6][random.usize(..4)];
        mesh.vertices.iter_mut().for_each(|vertex| *vertex += hair * (point(random) - 0.5) + 1.0);
        assert_same_solid(&mesh, Fill::Positive, random);
    });
}

#[test]
fn with_parts_inside_out() {
    for_unions(20, true, |mesh, random| {
        let hollow = inside_out(random_union(random, 2, true));
        let mesh = union([mesh, cuboid([-3.0, 0.0, 0.0], [2.0, 6.0, 6.0]), hollow]);
        assert_same_solid(&mesh, Fill::Positive, random);
        assert_same_solid(&mesh, Fill::NonZero, random);
    });
}

#[test]
fn the_outer_fill_is_the_positive_one_without_cavities() {
    for on_grid in [false, true] {
        for_unions(15, on_grid, |mesh, _| {
            let fill = |mesh: &TriangleMesh, fill| regularized(mesh, |options| options.fill = fill);
            let direct = fill(&mesh, Fill::Outer).report;
            let in_two_steps = fill(&fill(&mesh, Fill::Positive).mesh, Fill::Outer).report;
            assert!((direct.volume - in_two_steps.volume).abs() < 1e-10);
        });
    }
}

#[test]
fn intersections_agree_with_brute_force() {
    for seed in seeds(100) {
        let mut random = Rng::with_seed(seed);
        let vertices: Vec<_> =
            (0..27).map(|i| [i % 3, i / 3 % 3, i / 9].map(f64::from).into()).collect();
        let mut soup = TriangleMesh { vertices, triangles: Vec::new() };
        while soup.triangles.len() < 12 {
            let triangle = [(); 3].map(|()| random.u32(..27));
            let [a, b, c] = triangle.map(|vertex| soup.vertices[vertex as usize]);
            soup.triangles.extend(((b - a).cross(c - a).length() > 0.0).then_some(triangle));
        }
        let options = CheckOptions::default();
        assert_eq!(check(&soup, &options).unwrap().intersecting_pairs, intersecting_pairs(&soup));
        let corners: Vec<_> = soup.corners().collect();
        for segment in intersections(&soup, &options).unwrap() {
            for (triangle, end) in
                segment.triangles.iter().flat_map(|&t| segment.ends.map(|e| (t, e)))
            {
                assert!(crate::brute::triangle_distance(corners[triangle as usize], end) < 1e-14);
            }
        }
    }
}

#[test]
fn one_thread_and_two_give_the_same_bits() {
    let mesh = union([torus(2.0, 0.7, 48), turned(torus(2.0, 0.7, 40), 1.0), cube(-2.0, 0.0)]);
    let mut options = RegularizeOptions::default();
    options.precision = Precision::F32;
    let [(one, report), (two, _)] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| regularize(&mesh, &options).unwrap())
    });
    assert!(report.intersecting_pairs > 100);
    assert_eq!((one.mesh, one.sources), (two.mesh, two.sources));
}
