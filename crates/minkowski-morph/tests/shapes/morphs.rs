//! Known frames, the four evaluations, the blossom, and what goes beyond the paper.

use crate::oracle::{assert_near, assert_valid, excess};
use crate::samples::*;
use geom_core::Shape;
use minkowski_morph::Evaluation::{BottomUp, Cheapest, Convex, Explicit, Recursive};
use minkowski_morph::{self as minkowski, Error, LocalControl, Morph, MorphOptions};

fn blossom(controls: &[Shape], arguments: &[f64]) -> Shape {
    morph(controls, |_| ()).blossom(arguments).unwrap().0
}

#[test]
fn reference_frames() {
    let [l, u, v, f] = letters();
    assert_area(&at(&[l.clone(), l.clone()], 0.5), 6.0, 0);
    assert_area(&at(&letters()[..2], 0.25), 9.125, 0);
    assert_area(&at(&letters()[..2], 0.5), 12.0, 0);
    assert_area(&at(&letters()[..3], 0.5), 14.96875, 0);
    assert_area(&at(&letters(), 0.25), 14.326171875, 0);
    // Bernstein weights, which hold for convex shapes only, give less.
    let bernstein = |terms: &[(f64, &Shape)]| minkowski::combine(terms, &options()).unwrap().0;
    assert_area(&bernstein(&[(0.25, &l), (0.5, &u), (0.25, &v)]), 14.546875, 0);
    let cubic = [(27.0 / 64.0, &l), (27.0 / 64.0, &u), (9.0 / 64.0, &v), (1.0 / 64.0, &f)];
    assert_area(&bernstein(&cubic), 14.16796875, 0);
}

#[test]
fn the_blossom_is_not_multi_affine() {
    let [l, u, ..] = letters();
    let middle = at(&letters()[..2], 0.5);
    assert_area(&at(&[l.clone(), middle.clone()], 0.5), 9.875, 0);
    assert_area(&at(&[l, middle, u], 0.5), 13.375, 0);
}

#[test]
fn the_blossom_is_symmetric_with_the_morph_on_its_diagonal() {
    let t = [0.25, 0.5, 0.875];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let shape = blossom(&letters(), &order.map(|i| t[i]));
        assert_area(&shape, 23.462646484375, 0);
        assert_near(&shape, &blossom(&letters(), &t), 1e-10);
    }
    // One argument is a bit off, so that the levels are really worked through.
    assert_near(&blossom(&letters(), &[0.3, 0.3f64.next_up(), 0.3]), &at(&letters(), 0.3), 1e-10);
    assert_eq!(blossom(&letters(), &[0.3; 3]), at(&letters(), 0.3));
    assert_near(&blossom(&letters(), &[1.0, 0.0, 1.0]), &letters()[2], 0.0);
}

#[test]
fn the_evaluations_agree() {
    let bent = [frame(), key(), star().map(|p| p / 9.0), letters()[1].clone(), frame()];
    let convex_inside = [frame(), disc(), triangle(), key()];
    for t in [0.03, 0.3, 0.5, 0.91] {
        for evaluation in [Recursive, BottomUp, Explicit] {
            let (shape, report) = morph(&bent, |o| o.evaluation = evaluation).at(t).unwrap();
            assert_near(&shape, &at(&bent, t), 2.0 * report.deviation);
            assert_eq!(shape.vertex_count(), at(&bent, t).vertex_count());
        }
        let [convex, recursive] = [Convex, Recursive].map(|evaluation| {
            morph(&convex_inside, |o| o.evaluation = evaluation).at(t).unwrap().0
        });
        assert_near(&convex, &recursive, 1e-10);
    }
    let mut options = MorphOptions::default();
    options.evaluation = Convex;
    assert_eq!(Morph::new(&bent, &options).err(), Some(Error::NotConvex { index: 1 }));
}

#[test]
fn sums_are_counted_as_in_table_1() {
    const N: usize = 5;
    let count = |controls: &[Shape], evaluation| {
        morph(controls, |o| o.evaluation = evaluation).frames(N + 2).unwrap().1.sums
    };
    let convex = [triangle(), square(1.0), disc(), square(2.0)];
    for (evaluation, controls, sums) in [
        (Recursive, letters(), [N, 3 * N, 7 * N]),
        (BottomUp, letters(), [N, 3 * N, 6 * N]),
        (Explicit, letters(), [N, 2 * N + 1, 3 * N + 4]),
        (Cheapest, letters(), [N, 2 * N + 1, 3 * N + 4]),
        (Convex, convex.clone(), [N, 2 * N, 3 * N]),
        (Cheapest, convex, [N, 2 * N, 3 * N]),
    ] {
        assert_eq!([1, 2, 3].map(|degree| count(&controls[..=degree], evaluation)), sums);
    }
    for (degree, set_up) in [(4, 7), (5, 14), (6, 23), (8, 40), (10, 74)] {
        assert_eq!(count(&vec![triangle(); degree + 1], Explicit), degree * N + set_up);
    }
}

#[test]
fn the_ends_are_exact_and_nothing_lies_beyond_them() {
    let controls = [star().map(|p| p * 0.1 + 1e9), key(), frame().map(|p| p / 3.0 - 0.7)];
    let morph = morph(&controls, |o| (o.keep_area, o.tolerance) = (true, 99.0));
    assert_eq!(morph.at(0.0).unwrap().0, controls[0]);
    assert_eq!(morph.at(1.0).unwrap().0, controls[2]);
    for t in [-1e-9, 2.0, f64::NAN] {
        assert!(matches!(morph.at(t), Err(Error::Parameter { .. })));
        assert!(matches!(morph.blossom(&[0.5, t]), Err(Error::Parameter { .. })));
    }
    assert_eq!(morph.blossom(&[0.5]), Err(Error::BlossomArguments { degree: 2, count: 1 }));
    assert!(matches!(morph.frames(1), Err(Error::BadOption { .. })));
}

#[test]
fn hulls_stay_within_the_tolerance_and_only_add() {
    let controls = [star(), key(), star().map(|p| p.perp()), frame(), letters()[1].clone(), star()];
    // At t = 1/2 the bounds √2·R/32 are 2.21 for a star, and 0.20, 0.38 and 0.14 for the others.
    for (t, tolerance, hulls) in
        [(0.5, 0.14, 0), (0.5, 0.15, 1), (0.5, 2.2, 3), (0.5, 2.22, 6), (0.2, 0.5, 3)]
    {
        let (rough, report) = morph(&controls, |o| o.tolerance = tolerance).at(t).unwrap();
        let exact = at(&controls, t);
        assert!(excess(&exact, &rough) < 1e-9 && excess(&rough, &exact) <= report.deviation);
        assert!(report.deviation <= tolerance);
        assert_eq!(report.hulls, hulls, "{t} {tolerance}");
    }
    let (_, report) = morph(&vec![star(); 11], |o| o.tolerance = 0.1).at(0.5).unwrap();
    assert_eq!((report.sums, report.hulls), (10, 11));
}

#[test]
fn in_betweens_are_fat_unless_the_area_is_kept() {
    let (fat, kept) = (at(&letters(), 0.25), morph(&letters(), |o| o.keep_area = true));
    let roots = letters().map(|shape| shape.area().sqrt());
    assert!(
        fat.area().sqrt() >= (27.0 * roots[0] + 27.0 * roots[1] + 9.0 * roots[2] + roots[3]) / 64.0
    );
    assert_area(&kept.at(0.25).unwrap().0, 0.75 * 5.0 + 0.25 * 128.0, 0);
    let crossing = [block([10.0, 19.0], [18.0, 21.0]), block([13.0, 16.0], [15.0, 24.0])];
    let halfway = morph(&crossing, |o| o.keep_area = true).at(0.5).unwrap().0;
    assert_near(&halfway, &block([12.0, 18.0], [16.0, 22.0]), 1e-11);
}

#[test]
fn a_chain_passes_through_its_keys() {
    let controls = [&letters()[..], &[key(), disc()]].concat();
    let chain = morph(&controls, |o| o.keys = vec![2, 3]);
    let (frames, _) = chain.frames(7).unwrap();
    assert_eq!([&frames[2], &frames[4]], [&controls[2], &controls[3]]);
    assert_eq!(chain.at(1.0 / 3.0).unwrap().0, controls[2]);
    assert_eq!(frames[1], at(&controls[..3], 0.5));
    assert_eq!(frames[5], at(&controls[3..], 0.5));
    for keys in [vec![0], vec![5], vec![2, 2]] {
        let mut options = MorphOptions::default();
        options.keys = keys;
        assert!(matches!(Morph::new(&controls, &options), Err(Error::Key { .. })));
    }
}

#[test]
fn a_local_control_acts_on_its_region_only() {
    let (bar, region) = (block([0.0; 2], [10.0, 1.0]), block([4.0, -5.0], [6.0, 5.0]));
    let swollen = |shape: Shape, t| {
        let local = vec![LocalControl::new(region.clone(), shape)];
        morph(&[bar.clone(), bar.clone()], |o| o.local = local).at(t).unwrap().0
    };
    let upwards = outline(&[0, 0, 0, 4]);
    assert_eq!(swollen(upwards.clone(), 0.0), bar);
    assert_area(&swollen(upwards.clone(), 0.25), 16.0, 0);
    let bump = outline(&[0, 0, 10, 0, 10, 1, 6, 1, 6, 5, 4, 5, 4, 1, 0, 1]);
    assert_near(&swollen(upwards, 0.5), &bump, 0.0);
    // A shape drawn away from the origin is held by its middle.
    let held = swollen(block([70.0; 2], [72.0; 2]), 0.5);
    assert_valid(&held);
    assert_area(&held, 18.0, 0);
}

#[test]
fn frames_in_parallel_are_the_frames_one_by_one() {
    let (frames, _) = morph(&letters(), |_| ()).frames(9).unwrap();
    for (index, frame) in frames.iter().enumerate() {
        assert_eq!(*frame, at(&letters(), index as f64 / 8.0));
    }
}
