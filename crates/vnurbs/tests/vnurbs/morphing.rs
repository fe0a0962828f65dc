use crate::models::*;
use vnurbs::geom_core::glam::dvec2;
use vnurbs::geom_core::{DVec2, Progress, StructuredGrid};
use vnurbs::{MorphOptions, Warp};

const SIZES: [[usize; 2]; 2] = [[41, 41]; 2];

fn image(colour: impl Fn(DVec2) -> [f64; 4]) -> StructuredGrid {
    grid(&SIZES[0], &["red", "green", "blue", "alpha"], |s| colour(40.0 * s.truncate()).to_vec())
}

fn spot(centre: DVec2) -> StructuredGrid {
    image(|p| [(-p.distance_squared(centre) / 8.0).exp(), 0.0, 0.0, 1.0])
}

#[test]
fn a_marked_spot_travels_and_the_ends_are_the_inputs() {
    let marks = [[dvec2(12.0, 20.0), dvec2(28.0, 14.0)]];
    let [a, b] = marks[0].map(spot);
    for warp in [
        Warp::from_landmarks(SIZES, &marks, &Progress::default()),
        Warp::from_grid(SIZES, [1, 1], &marks),
    ] {
        let warp = warp.unwrap();
        let frame = |time| warp.frame(&a, &b, &MorphOptions::new(time)).unwrap();
        let (middle, report) = frame(0.5);
        assert!(
            warp.miss(&marks) < 0.1
                && report.folded_share == 0.0
                && middle.values[4 * (20 + 41 * 17)] > 0.99
        );
        assert_near(&frame(1e-9).0.values, &a.values, 1e-4);
        assert_near(&frame(1.0 - 1e-9).0.values, &b.values, 1e-4);
        let point = warp.volume().unwrap().evaluate(&[0.3, 0.6, 0.25]).unwrap();
        assert_near(&[point[0], point[2]], &[0.75 * point[3] + 0.25 * point[5], 0.25], 1e-12);
    }
}

#[test]
fn a_cross_dissolve_takes_no_colour_from_what_is_transparent() {
    let (red, clear) = (image(|_| [1.0, 0.0, 0.0, 1.0]), image(|_| [0.0, 1.0, 0.0, 0.0]));
    let frame =
        Warp::identity(SIZES).unwrap().frame(&red, &clear, &MorphOptions::new(0.25)).unwrap().0;
    assert_near(&frame.values, &image(|_| [1.0, 0.0, 0.0, 0.75]).values, 1e-12);
}

#[test]
fn crossed_features_fold_and_stray_ones_are_refused() {
    let (left, right, plain) = (dvec2(10.0, 20.0), dvec2(30.0, 20.0), image(|_| [1.0; 4]));
    let crossed = Warp::from_grid(SIZES, [2, 1], &[[left, right], [right, left]]).unwrap();
    assert!(crossed.frame(&plain, &plain, &MorphOptions::new(0.9)).unwrap().1.folded_share > 0.01);
    assert!(Warp::from_grid(SIZES, [1, 1], &[[left, 9.0 * right]]).is_err());
}

#[test]
fn a_shape_that_moves_rigidly_keeps_its_edges_between_the_landmarks() {
    let moved = |x: f64, y: f64| [x, x + 60.0].map(|x| vnurbs::geom_core::DVec2::new(x, y));
    let corners = [moved(50.0, 50.0), moved(120.0, 50.0), moved(120.0, 200.0), moved(50.0, 200.0)];
    let warp = Warp::from_landmarks([[256; 2]; 2], &corners, &Default::default()).unwrap();
    assert!(warp.miss(&[moved(50.0, 125.0), moved(120.0, 110.0), moved(85.0, 200.0)]) < 0.5);
}
