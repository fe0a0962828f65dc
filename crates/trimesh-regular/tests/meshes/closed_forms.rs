//! Volumes and shell counts for the kinds of case that break other libraries.

use crate::brute::{assert_regular, triangle_distance};
use crate::solids::*;
use geom_core::glam::{DQuat, dvec3};
use geom_core::{DVec3, Precision, TriangleMesh};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;
use trimesh_regular::{Fill, RegularizeOptions, RegularizeReport, regularize};

pub const PRECISIONS: [Precision; 2] = [Precision::F64, Precision::F32];

pub struct Checked {
    pub mesh: TriangleMesh,
    pub sources: Vec<u32>,
    pub report: RegularizeReport,
}

/// Regularizes, and checks all that holds for every result.
pub fn regularized(mesh: &TriangleMesh, set: impl FnOnce(&mut RegularizeOptions)) -> Checked {
    let mut options = RegularizeOptions::default();
    set(&mut options);
    let (result, report) = regularize(mesh, &options).unwrap();
    assert_regular(&result.mesh, options.precision);

    let size = mesh.vertices.iter().fold(0.0, |most, p| p.abs().max_element().max(most));
    let moved = 2.0 * report.max_displacement + 1e-12 * size;
    let sources: Vec<_> = mesh.corners().collect();
    for ([a, b, c], &source) in result.mesh.corners().zip(&result.sources) {
        let [p, q, r] = sources[source as usize];
        let gap = triangle_distance([p, q, r], (a + b + c) / 3.0);
        // A sliver's plane is known less well than its corners, by the ratio of its sides.
        let slender =
            ((q - p).length() * (r - p).length() / (q - p).cross(r - p).length()).min(1e9);
        let moved = moved + slender * f64::EPSILON * size;
        assert!(gap <= moved || options.min_angle > 0.0, "{gap} from its source, not {moved}");
    }

    let mut plain = RegularizeOptions::default();
    plain.precision = options.precision;
    let (again, second) = regularize(&result.mesh, &plain).unwrap();
    assert!(second.unchanged && again.mesh == result.mesh, "changed the second time");
    Checked { mesh: result.mesh, sources: result.sources, report }
}

/// The volume may be off by the area times a few spacings of the numbers.
#[track_caller]
fn assert_solid(mesh: &TriangleMesh, volume: f64, shells: RangeInclusive<usize>) {
    for (precision, spacing) in PRECISIONS.into_iter().zip([f64::EPSILON, f32::EPSILON.into()]) {
        let report = regularized(mesh, |options| options.precision = precision).report;
        let size = mesh.vertices.iter().fold(0.0, |most, p| p.abs().max_element().max(most));
        let allowed = 8.0 * spacing * size * mesh.area();
        assert!((report.volume - volume).abs() <= allowed, "{precision:?} {volume} {report:?}");
        assert!(shells.contains(&report.components), "{precision:?} {report:?}");
    }
}

/// A second box beside the cube from 0 to 2, the volume of both, their shells, and whether they
/// only touch.
fn box_pairs() -> [(TriangleMesh, f64, usize, bool); 8] {
    [
        (cube(1.0, 3.0), 15.0, 1, false),
        (cube(0.0, 2.0), 8.0, 1, false),
        (cuboid([1.0, 0.0, 0.0], [3.0, 2.0, 2.0]), 12.0, 1, false),
        (cuboid([2.0, 0.0, 0.0], [4.0, 2.0, 2.0]), 16.0, 1, true),
        (cuboid([2.0, 1.0, 0.5], [4.0, 3.0, 1.5]), 12.0, 1, true),
        (cuboid([2.0, 2.0, 0.0], [4.0, 4.0, 2.0]), 16.0, 2, true),
        (cuboid([2.0, 2.0, 1.0], [4.0, 4.0, 3.0]), 16.0, 2, true),
        (cube(2.0, 4.0), 16.0, 2, true),
    ]
}

#[test]
fn boxes_that_overlap_coincide_or_touch_at_every_scale() {
    for (second, volume, shells, _) in box_pairs() {
        for scale in [1.0, 1e-6, 1e6] {
            let mesh = mapped(union([cube(0.0, 2.0), second.clone()]), |p| scale * p);
            assert_solid(&mesh, volume * scale.powi(3), shells..=shells);
        }
    }
}

#[test]
fn the_same_boxes_turned_together() {
    for (second, volume, shells, touching) in box_pairs() {
        for angle in [0.7, 2.1, 1e-9] {
            // Rounding the turned corners decides whether boxes that touched now overlap.
            let shells = if touching { 1..=2 } else { shells..=shells };
            assert_solid(&turned(union([cube(0.0, 2.0), second.clone()]), angle), volume, shells);
        }
    }
}

#[test]
fn the_same_boxes_with_one_turned_by_1e_9() {
    for (second, volume, shells, touching) in box_pairs() {
        for precision in PRECISIONS {
            let mesh = union([cube(0.0, 2.0), turned(second.clone(), 1e-9)]);
            let report = regularized(&mesh, |options| options.precision = precision).report;
            let allowed = if precision == Precision::F64 { 1e-7 } else { 1e-4 };
            assert!((report.volume - volume).abs() < allowed, "{report:?}");
            assert!(
                report.components == shells || touching && report.components <= 2,
                "{report:?}"
            );
        }
    }
}

#[test]
fn many_cubes_turned_round_one_axis() {
    for copies in [2, 5, 24] {
        let step = FRAC_PI_2 / f64::from(copies);
        let copy = |k| mapped(cube(-1.0, 1.0), |p| DQuat::from_rotation_z(step * f64::from(k)) * p);
        // A star of 4n points at radius √2, with its notches where neighbours' sides cross.
        let notch = 1.0 / (PI / 4.0 - step / 2.0).cos();
        let area = f64::from(4 * copies) * 2f64.sqrt() * notch * (step / 2.0).sin();
        let mesh = union((0..copies).map(copy));
        assert_solid(&mesh, 2.0 * area, 1..=1);
        assert_solid(&turned(mesh, 0.4), 2.0 * area, 1..=1);
    }
}

fn nested() -> TriangleMesh {
    union([cube(-4.0, 4.0), inside_out(cube(-3.0, 3.0)), cube(-2.0, 2.0), cube(-1.0, 1.0)])
}

#[test]
fn nested_shells_keep_their_cavity_and_island() {
    assert_solid(&nested(), 512.0 - 216.0 + 64.0, 3..=3);
}

#[test]
fn the_outer_fill_keeps_every_piece_but_no_cavity() {
    let mesh = union([nested(), cube(5.0, 7.0), cube(6.0, 8.0)]);
    let report = regularized(&mesh, |options| options.fill = Fill::Outer).report;
    assert_eq!((report.volume, report.components), (512.0 + 15.0, 2));
}

#[test]
fn the_outer_fill_does_not_cut_what_is_buried() {
    let mesh = union([cube(0.0, 9.0), turned(cube(3.0, 5.0), 0.1), turned(cube(3.5, 5.5), 0.2)]);
    let [outer, positive] = [Fill::Outer, Fill::Positive]
        .map(|fill| regularized(&mesh, |options| options.fill = fill).report);
    assert_eq!((outer.volume, positive.volume), (729.0, 729.0));
    // The buried part costs only the triangles at its seed vertex.
    assert!(outer.cut_triangles <= 6 && positive.cut_triangles > 12, "{outer:?} {positive:?}");
}

#[test]
fn a_seed_picks_the_nearest_shell() {
    let mesh = union([nested(), cube(5.0, 7.0), cube(6.0, 8.0)]);
    for (seed, volume) in [(4.2, 512.0), (2.9, 216.0), (0.0, 64.0), (6.5, 15.0), (20.0, 15.0)] {
        let report = regularized(&mesh, |options| options.seed = Some(DVec3::splat(seed))).report;
        assert_eq!((report.volume, report.components), (volume, 1), "{seed}");
    }
}

#[test]
fn a_shell_that_passes_through_itself() {
    // The profile is a bow tie: a large loop one way round and a small one the other.
    let steps = 16;
    let mesh = revolved(&[[1.0, 1.0], [4.0, -2.0], [4.0, 2.0], [1.0, -1.0]], steps);
    let sweep = f64::from(steps) * (TAU / f64::from(steps)).sin();
    let (large, small) = (sweep * 4.0 * 10.0 / 3.0, sweep * 4.0 / 3.0);
    assert_solid(&mesh, large, 1..=1);
    let report = regularized(&mesh, |options| options.fill = Fill::NonZero).report;
    assert!((report.volume - large - small).abs() < 1e-11, "{report:?}");
}

#[test]
fn many_faces_through_one_point() {
    // The profile crosses the axis, so all its faces pass through the apex of two cones.
    let steps = 24;
    let mesh = revolved(&[[0.0, -1.0], [1.0, -1.0], [-2.0, 2.0], [0.0, 2.0]], steps);
    let base = f64::from(steps) * (TAU / f64::from(steps)).sin() / 2.0;
    assert_solid(&mesh, 3.0 * base, 1..=2);
    assert_solid(&mapped(turned(mesh, 0.3), |p| p + 5.0), 3.0 * base, 1..=2);
}

#[test]
fn slivers() {
    let sheet = cuboid([-1.0, -1.0, 0.5], [2.0, 2.0, 0.5 + 1e-5]);
    let needle = cuboid([0.25, 0.25, -1e3], [0.25 + 1e-3, 0.25 + 1e-3, 0.25]);
    assert_solid(&union([cube(0.0, 1.0), sheet.clone()]), 1.0 + 8e-5, 1..=1);
    assert_solid(&turned(union([cube(0.0, 1.0), sheet]), 1.0), 1.0 + 8e-5, 1..=1);
    assert_solid(&union([cube(0.0, 1.0), needle]), 1.0 + 1e-3, 1..=1);
}

#[test]
fn a_small_part_far_from_the_origin() {
    let pair = turned(union([cube(0.0, 2e-3), cube(1e-3, 3e-3)]), 0.7);
    let mesh = mapped(pair, |p| p + dvec3(1e6, -2e6, 3e6));
    let report = regularized(&mesh, |_| {}).report;
    assert!((report.volume / 15e-9 - 1.0).abs() < 1e-5 && report.components == 1, "{report:?}");
    let mut single = RegularizeOptions::default();
    single.precision = Precision::F32;
    assert!(matches!(regularize(&mesh, &single), Err(trimesh_regular::Error::Precision { .. })));
}

#[test]
fn a_solid_pinched_along_an_edge_is_parted() {
    // Two columns touch along an edge, and plates join them at both its ends.
    let plates = [cuboid([0.0; 3], [2.0, 2.0, 1.0]), cuboid([0.0, 0.0, 2.0], [2.0, 2.0, 3.0])];
    let columns = [cuboid([0.0, 0.0, 1.0], [1.0, 1.0, 2.0]), cuboid([1.0; 3], [2.0; 3])];
    assert_solid(&union(plates.into_iter().chain(columns)), 10.0, 1..=1);
}
