//! Waterline passes against closed forms.

use crate::solids::*;
use geom_core::{DVec2, DVec3, Polyline, TriangleMesh};
use trimesh_regular::{Error, Level, WaterlineOptions, waterline};

fn passes(mesh: &TriangleMesh, set: impl FnOnce(&mut WaterlineOptions)) -> Vec<Level> {
    let mut options = WaterlineOptions::new(1.0, 1.0);
    set(&mut options);
    waterline(mesh, &options).unwrap().0
}

fn signed_area(path: &Polyline<DVec3>) -> f64 {
    path.chords().map(|[a, b]| a.truncate().perp_dot(b.truncate())).sum::<f64>() / 2.0
}

#[test]
fn passes_keep_clear_of_an_overhang() {
    // A table on one leg: below its top, every pass must go round the top's shadow.
    let table = union([
        cuboid([-1.0, -1.0, 0.0], [1.0, 1.0, 4.0]),
        cuboid([-4.0, -4.0, 4.0], [4.0, 4.0, 5.0]),
    ]);
    let levels = passes(&table, |options| (options.stock, options.tolerance) = (0.25, Some(0.02)));
    let heights: Vec<f64> = levels.iter().map(|level| level.height).collect();
    assert_eq!(heights, [6.0, 5.0, 4.0, 3.0, 2.0, 1.0]);
    for level in &levels {
        let [path] = &level.loops[..] else { panic!("{level:?}") };
        for centre in path.chords().flat_map(|[a, b]| [a, a.midpoint(b)]) {
            let beside = (centre.truncate().abs() - 4.0).max(DVec2::ZERO);
            let gap = beside.extend((centre.z - 5.0).max(0.0)).length();
            assert!((1.25..=1.27).contains(&gap), "{gap} at {centre}");
        }
    }
}

#[test]
fn climb_milling_goes_clockwise_round_a_part_and_the_other_way_in_a_pocket() {
    // The pocket's floor is exactly at a level of the tip.
    let cup =
        revolved(&[[0.0, 0.0], [5.0, 0.0], [5.0, 4.0], [3.0, 4.0], [3.0, 1.0], [0.0, 1.0]], 16);
    for conventional in [false, true] {
        let levels = passes(&cup, |options| options.conventional = conventional);
        assert_eq!(levels.iter().map(|level| level.loops.len()).collect::<Vec<_>>(), [2, 2, 1, 1]);
        let sense = if conventional { 1.0 } else { -1.0 };
        let mut areas: Vec<f64> =
            levels[1].loops.iter().map(|path| sense * signed_area(path)).collect();
        areas.sort_by(f64::total_cmp);
        assert!((-13.0..-11.0).contains(&areas[0]) && areas[1] > 100.0, "{areas:?}");
    }
}

#[test]
fn an_open_face_has_passes_too() {
    let mut cone = revolved(&[[0.0, 0.0], [3.0, 0.0], [0.0, 3.0]], 12);
    cone.triangles.retain(|triangle| !triangle.contains(&0));
    let lengths: Vec<f64> = passes(&cone, |_| {}).iter().map(|l| l.loops[0].length()).collect();
    assert!(lengths.len() == 3 && lengths.is_sorted(), "{lengths:?}");
}

#[test]
fn too_many_levels_are_refused() {
    let refusal = waterline(&cube(0.0, 1.0), &WaterlineOptions::new(1.0, 1e-9)).unwrap_err();
    assert!(matches!(refusal, Error::BadOption { name: "step", .. }));
}
