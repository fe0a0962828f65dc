//! Known sums, and the ways in which sums are known to go wrong.

use crate::oracle::{assert_near, assert_valid, contains, excess};
use crate::samples::*;
use geom_core::glam::dvec2;
use geom_core::{DVec2, Shape};
use minkowski_morph::{self as minkowski, Error, FillRule};

#[test]
fn parallel_edges_are_emitted_once() {
    let pentagon = sum(&square(1.0), &triangle());
    assert_area(&pentagon, 3.5, 0);
    assert_eq!(pentagon.vertex_count(), 5);
}

#[test]
fn covering_a_hole_leaves_no_false_hole() {
    assert_area(&sum(&frame(), &square(6.0)), 324.0, 0);
    assert_area(&sum(&frame(), &frame()), 576.0, 0);
}

#[test]
fn a_key_whose_head_alone_fits_leaves_no_hole() {
    assert_area(&sum(&frame(), &key()), 303.0, 0);
}

#[test]
fn placements_wholly_inside_count() {
    assert_area(&sum(&square(10.0), &square(1.0)), 121.0, 0);
}

#[test]
fn a_shape_that_fits_in_a_hole_leaves_a_hole() {
    assert_eq!(sum(&frame(), &square(1.0)).polygons[0].holes[0].len(), 4);
    assert_near(
        &sum(&frame(), &square(1.0)),
        &pierced(square(13.0), &block([5.0; 2], [8.0; 2])),
        0.0,
    );
    assert_area(&sum(&frame(), &square(1.0)), 160.0, 1);
    assert_area(&sum(&frame(), &frame().map(|p| p / 4.0)), 224.0, 1);
}

#[test]
fn an_exact_fit_leaves_no_hole_even_when_turned_and_rounded() {
    assert_area(&sum(&frame(), &square(4.0)), 256.0, 0);
    for angle in 1..40 {
        let turn = |p: DVec2| DVec2::from_angle(f64::from(angle)).rotate(p) * 0.1;
        let slit = sum(&frame().map(turn), &block([0.0; 2], [4.0, 1.0]).map(turn));
        assert_area(&slit, 2.08, 0);
        assert_eq!(slit.vertex_count(), 4);
    }
}

#[test]
fn vertices_do_not_pile_up() {
    for degree in 1..=5 {
        let controls = vec![disc(); degree + 1];
        let bottom_up = morph(&controls, |o| o.evaluation = minkowski::Evaluation::BottomUp);
        assert_eq!(bottom_up.at(0.3).unwrap().0.vertex_count(), 64);
        assert_eq!(at(&controls, 0.3).vertex_count(), 64);
    }
    let hundred =
        (0..99).fold(disc(), |total, _| minkowski::sum(&total, &disc(), &options()).unwrap().0);
    assert_eq!(hundred.vertex_count(), 64);
}

#[test]
fn bundles_of_almost_coincident_segments_leave_no_slivers() {
    let flower = radial(60, |i| 40.0 + 12.0 * (f64::from(i) * 0.2 * std::f64::consts::PI).cos());
    let controls = [star(), flower, key(), star().map(|p| p.perp()), letters()[2].map(|p| p * 9.0)];
    let [a, b] = [&controls[..4], &controls[1..]].map(|controls| at(controls, 0.3));
    let total = sum(&a.map(|p| p * 0.7), &b.map(|p| p * 0.3));
    let expected = at(&controls, 0.3);
    assert_area(&total, expected.area(), 0);
    assert_eq!(total.vertex_count(), expected.vertex_count());
}

#[test]
fn an_operand_that_crosses_itself_once_snapped_loses_nothing() {
    // Each corner carries a hairline that runs back just outside the edge before it.
    let corners = &disc().polygons[0].outer;
    let whiskers = crate::oracle::ring_edges(corners).flat_map(|[from, to]| {
        let along = |share: f64, lift: f64| from.lerp(to, share) * (1.0 + lift);
        [from, along(0.9, 0.0), along(0.3, 4e-15), along(0.95, 9e-15)]
    });
    let hairy = Shape::from_outline(whiskers);
    assert_valid(&hairy);
    let total = sum(&hairy.map(|p| p * 0.7), &hairy.map(|p| p * 0.3));
    assert_area(&total, disc().area(), 0);
    assert_eq!(total.vertex_count(), 64);
}

#[test]
fn turned_rectilinear_parts_gain_no_stray_triangle() {
    let stairs = outline(&[3, 3, 5, 3, 4, 4, 4, 6, 3, 7]);
    let blocks = [[0, 0], [0, 1], [1, 1], [0, 3], [2, 3], [3, 2], [2, 0]];
    let blocks =
        together(blocks.map(|low| square(1.0).map(|p| p + dvec2(low[0].into(), low[1].into()))));
    for (a, b) in [(&stairs, &blocks), (&blocks, &key()), (&blocks, &blocks)] {
        let straight = sum(a, b).area();
        for angle in 1..100 {
            let turn = |p: DVec2| DVec2::from_angle(0.7 * f64::from(angle)).rotate(p) * 0.1;
            let turned = minkowski::sum(&a.map(turn), &b.map(turn), &options()).unwrap().0;
            assert!((turned.area() * 100.0 - straight).abs() < 1e-9, "at {angle}");
        }
    }
}

#[test]
fn a_hairline_thinner_than_the_grid_still_sweeps_out_area() {
    let hair = [[0.0, 0.0], [9.0, 0.0], [1.0, 1e-15], [1.0, 1.0], [0.0, 1.0]];
    assert_area(&sum(&Shape::from_outline(hair), &square(1.0)), 12.0, 0);
}

#[test]
fn combs_make_a_grid_of_holes() {
    let teeth = (0..9).map(|i| block([4.0 * f64::from(i), 0.0], [4.0 * f64::from(i) + 1.0, 40.0]));
    let comb = together(teeth);
    let cross = outline(&[0, 0, 1, 0, 1, 1, 0, 1]);
    let lattice = minkowski::union(&comb, &comb.map(|p| dvec2(p.y, p.x)), &options()).unwrap().0;
    assert_eq!(sum(&lattice, &cross).hole_count(), 64);
}

#[test]
fn a_star_converges_to_its_hull() {
    let hull = minkowski::hull(&star(), &options()).unwrap().0;
    for k in [1u32, 2, 3, 4, 5, 7, 10, 16, 33, 101] {
        let (power, report) = minkowski::power(&star(), k.into(), &options()).unwrap();
        let mean = power.map(|p| p / f64::from(k));
        assert!((mean.area() - (5944.103227 - 3137.678373 / f64::from(k))).abs() < 1e-5);
        assert_eq!(mean.vertex_count(), 10 * k as usize);
        // Past 200 notches, six copies are added at a time.
        assert_eq!(
            report.sums as u32,
            if k == 101 { 7 + 8 + 3 } else { k.ilog2() + k.count_ones() - 1 }
        );
        let depths = mean.rings().flatten().map(|&p| crate::oracle::boundary_distance(&hull, p));
        // Seen from the hull, the far point of a notch is its middle: nearer than the notch is deep.
        let notch =
            |[a, b]: [DVec2; 2]| crate::oracle::distance(&mean, a.lerp(b, 0.5 / f64::from(k)));
        let distance = crate::oracle::edges(&hull).into_iter().map(notch).fold(0.0, f64::max);
        assert!((distance * f64::from(k) - 17.2746).abs() < 1e-4);
        assert!(depths.fold(0.0, f64::max) <= 2f64.sqrt() * 50.0 / f64::from(k));
        assert!(excess(&mean, &hull) < 1e-9);
    }
}

#[test]
fn erosion_and_fit_polygons() {
    let eroded = minkowski::erode(&frame(), &square(1.0), &options()).unwrap().0;
    assert_near(&eroded, &pierced(square(11.0), &block([3.0; 2], [8.0; 2])), 0.0);
    assert_area(&eroded, 96.0, 1);
    assert_eq!(minkowski::inner_fit(&frame(), &square(1.0), &options()).unwrap().0, eroded);
    for too_large in [4.0, 5.0, 12.0, 13.0] {
        let nothing = minkowski::erode(&frame(), &square(too_large), &options()).unwrap().0;
        assert_eq!(nothing, Shape::default());
    }
    // A ring can lie around the hole.
    let ring = pierced(square(10.0), &block([1.0; 2], [9.0; 2]));
    assert_area(&minkowski::erode(&frame(), &ring, &options()).unwrap().0, 4.0, 0);
    let no_fit = minkowski::no_fit(&square(2.0), &triangle(), &options()).unwrap().0;
    assert_near(&no_fit, &outline(&[0, -1, 2, -1, 2, 2, -1, 2, -1, 0]), 0.0);
    assert_eq!(minkowski::erode(&frame(), &Shape::default(), &options()), Err(Error::Unbounded));
}

#[test]
fn booleans_and_combinations() {
    let (a, b) = (frame(), block([6.0, 6.0], [14.0, 7.0]));
    assert_area(&minkowski::union(&a, &b, &options()).unwrap().0, 132.0, 1);
    assert_area(&minkowski::intersection(&a, &b, &options()).unwrap().0, 4.0, 0);
    assert_area(&minkowski::difference(&a, &b, &options()).unwrap().0, 124.0, 0);
    let terms =
        [(0.25, &square(4.0)), (0.25, &triangle().map(|p| p * 4.0)), (0.5, &outline(&[2, 2]))];
    let combined = minkowski::combine(&terms, &options()).unwrap().0;
    assert_near(&combined, &sum(&square(1.0), &triangle()).map(|p| p + 1.0), 0.0);
    assert!(matches!(minkowski::combine(&[(-1.0, &a)], &options()), Err(Error::BadOption { .. })));
    assert_area(&minkowski::hull(&letters()[0], &options()).unwrap().0, 7.0, 0);
}

#[test]
fn rings_may_run_either_way_and_repeat_points() {
    let mut untidy = frame();
    untidy.polygons[0].outer.reverse();
    untidy.polygons[0].holes[0].reverse();
    untidy.polygons[0].outer.extend([DVec2::ZERO, dvec2(0.0, 12.0)]);
    let (total, report) = minkowski::sum(&untidy, &square(1.0), &options()).unwrap();
    assert_area(&total, 160.0, 1);
    assert!(report.repaired.is_empty());
}

#[test]
fn crossing_rings_are_repaired_and_reported() {
    let bow = outline(&[0, 0, 2, 2, 2, 0, 0, 2]);
    let pinched = outline(&[0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2]);
    let overlapping = together([square(2.0), block([1.0; 2], [3.0; 2])]);
    let stray_hole = pierced(square(2.0), &block([1.0; 2], [3.0; 2]));
    for (shape, area) in [(bow, 2.0), (pinched, 2.0), (overlapping, 7.0), (stray_hole, 3.0)] {
        let (repaired, report) = minkowski::sum(&outline(&[0, 0]), &shape, &options()).unwrap();
        assert_valid(&repaired);
        assert_area(&repaired, area, 0);
        assert_eq!(report.repaired, [1]);
    }
}

#[test]
fn a_hole_listed_under_the_wrong_outline_comes_back_valid() {
    let strayed = pierced(block([20.0; 2], [21.0; 2]), &block([1.0; 2], [2.0; 2]));
    assert_valid(&minkowski::repair(&together([square(4.0), strayed]), &options()).unwrap().0);
}

#[test]
fn loose_rings_follow_their_fill_rule() {
    let nested = [square(4.0), block([1.0; 2], [2.0; 2])].map(|s| s.polygons[0].outer.clone());
    let pentagram = [0, 4, 8, 2, 6].map(|i| star().polygons[0].outer[i]).to_vec();
    for (rule, filled) in [(FillRule::NonZero, true), (FillRule::EvenOdd, false)] {
        let (shape, report) = minkowski::enclose(&nested, rule, &options()).unwrap();
        assert_eq!((contains(&shape, dvec2(1.5, 1.5)), report.repaired.len()), (filled, 0));
        let (shape, report) =
            minkowski::enclose(std::slice::from_ref(&pentagram), rule, &options()).unwrap();
        assert_valid(&shape);
        assert_eq!((contains(&shape, DVec2::ZERO), report.repaired.len()), (filled, 1));
    }
}

#[test]
fn cancelled_work_stops() {
    let options = options();
    options.progress.cancel();
    assert!(matches!(minkowski::sum(&star(), &star(), &options), Err(Error::Cancelled(_))));
}
