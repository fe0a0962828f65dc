//! Empty shapes, points, segments, and numbers at the edge of the range.

use crate::oracle::assert_near;
use crate::samples::*;
use geom_core::Shape;
use minkowski_morph::{self as minkowski, Error};

#[test]
fn the_empty_shape_absorbs_and_the_origin_is_neutral() {
    assert_eq!(sum(&frame(), &Shape::default()), Shape::default());
    assert_near(&sum(&frame(), &outline(&[0, 0])), &frame(), 0.0);
    assert_eq!(minkowski::power(&frame(), 0, &options()).unwrap().0, outline(&[0, 0]));
    assert_eq!(at(&[frame(), Shape::default(), key()], 1e-200), Shape::default());
}

#[test]
fn points_shift_and_segments_sweep() {
    assert_eq!(sum(&outline(&[1, 2]), &outline(&[3, 4])), outline(&[4, 6]));
    assert_eq!(sum(&outline(&[0, 0, 1, 1]), &outline(&[3, 3, 1, 1])), outline(&[1, 1, 4, 4]));
    assert_area(&sum(&outline(&[0, 0, 2, 0]), &outline(&[0, 0, 1, 3])), 6.0, 0);
    assert_area(&sum(&frame(), &outline(&[0, 0, 3, 0])), 176.0, 1);
    assert_area(&sum(&frame(), &outline(&[0, 0, 2, 0, 5, 0])), 204.0, 0);
    assert_area(&sum(&frame(), &together([outline(&[0, 0]), outline(&[20, 0])])), 256.0, 2);
}

#[test]
fn a_stroke_is_kept_only_where_no_area_covers_it() {
    let dotted = together([square(1.0), outline(&[5, 5])]);
    let total = sum(&dotted, &together([outline(&[0, 0]), outline(&[0, 0, 0, 0])]));
    assert_eq!(total.polygons.len(), 2);
    let covered = sum(&together([square(4.0), outline(&[1, 1, 2, 2])]), &outline(&[1, 0]));
    assert_eq!(covered.polygons.len(), 1);
}

#[test]
fn a_point_far_from_the_area_is_within_the_culling_grid() {
    let cog = radial(120, |i| 9.0 + f64::from(i % 2));
    let alone = sum(&cog, &cog).area();
    let total = sum(&together([cog.clone(), outline(&[-90, 70])]), &cog);
    assert_area(&total, alone + cog.area(), 0);
}

#[test]
fn a_shape_grows_from_a_point_and_a_weight_may_be_tiny() {
    assert_area(&at(&[outline(&[7, 7]), frame()], 0.25), 8.0, 1);
    for t in [1e-13, 1e-15, 1e-40, 1e-300, 5e-324] {
        assert_near(&at(&letters(), t), &letters()[0], 1e-10);
    }
    assert_near(&at(&letters(), 1f64.next_down()), &frame(), 1e-10);
}

#[test]
fn coordinates_out_of_range_are_refused() {
    for value in [f64::NAN, f64::INFINITY, -1e300] {
        let bad = Shape::from_outline([[0.0, 0.0], [value, 0.0], [0.0, 1.0]]);
        assert!(matches!(
            minkowski::sum(&frame(), &bad, &options()),
            Err(Error::Coordinate { .. })
        ));
    }
    let huge = minkowski::combine(&[(1e300, &frame())], &options());
    assert!(matches!(huge, Err(Error::Coordinate { .. })));
    for scale in [1e-50, 1e50] {
        let total = sum(&frame().map(|p| p * scale), &square(scale));
        assert_area(&total, 160.0 * scale * scale, 1);
    }
}

#[test]
fn a_result_too_thin_to_resolve_is_an_error_and_not_empty() {
    let sliver = Shape::from_outline([[0.0, 0.0], [1.0, 0.0], [0.5, 1e-13]]);
    assert_eq!(minkowski::sum(&sliver, &sliver, &options()), Err(Error::TooThin));
}
