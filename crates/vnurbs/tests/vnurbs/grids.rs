use crate::models::*;
use std::f64::consts::{PI, TAU};
use vnurbs::geom_core::glam::dvec3;
use vnurbs::geom_core::{DVec3, Progress};
use vnurbs::{GridOptions, Model, Stretch, Towards, Volume, block_from_boundaries, generate_grid};

fn block(shape: &[usize], degree: usize, place: impl Fn(DVec3) -> DVec3) -> Volume {
    through(&grid(shape, &["x", "y", "z"], |s| place(s).to_array().to_vec()), degree)
}

fn size(volume: &Volume) -> f64 {
    volume.measure(&Progress::default()).unwrap().value
}

#[test]
fn turned_blocks_get_the_same_nodes_where_they_meet() {
    let left = block(&[5, 6, 7], 3, |s| s + DVec3::X * 0.2 * s.y * s.z);
    let right = block(&[5, 5, 5], 3, |s| {
        dvec3(1.0 + s.z + 0.2 * s.y * (1.0 - s.x), s.y, 1.0 - s.x) + s.z * s.y * s.y * DVec3::Y
    });
    let mut options = GridOptions::new(vec![4, 6, 9]);
    options.stretch = vec![Stretch::new(2, Towards::Start, 10.0)];
    let (grids, report) = generate_grid(&Model::new(vec![left, right]).unwrap(), &options).unwrap();
    assert_eq!((report.interfaces, &grids[1].shape[..]), (1, &[9, 6, 9][..]));
    assert_eq!(grids[0].positions().filter(|p| grids[1].positions().any(|q| q == *p)).count(), 54);
    assert!(report.blocks.iter().all(|block| block.folded.is_empty()));
    let heights: Vec<f64> = grids[0].positions().step_by(24).map(|p| p.z).collect();
    assert_near(&[(heights[8] - heights[7]) / heights[1]], &[10.0], 0.1);
}

#[test]
fn sweeps_have_their_closed_form_volumes() {
    let section = block(&[2, 2], 1, |s| dvec3(1.0 + s.x, 0.0, 3.0 * s.y));
    let tube = section.revolve(DVec3::ZERO, DVec3::Z, TAU).unwrap();
    assert_near(
        &[size(&tube), size(&section.extrude(dvec3(5.0, 2.0, 1.0)).unwrap())],
        &[9.0 * PI, 6.0],
        1e-10,
    );
    assert_eq!(
        generate_grid(&tube.into(), &GridOptions::new(vec![3, 3, 17])).unwrap().1.interfaces,
        1
    );
}

#[test]
fn six_shuffled_faces_give_back_their_block() {
    for whole in [
        block(&[5, 6, 4], 3, bent),
        block(&[2, 2], 1, |s| s + DVec3::X).revolve(DVec3::ZERO, DVec3::Y, 1.0).unwrap(),
    ] {
        let mut faces =
            [3, 4, 0, 5, 2, 1].map(|face| whole.slice(face / 2, (face % 2) as f64).unwrap());
        faces[2] = faces[2].elevate_degree(0, 1).unwrap().insert_knots(1, &[0.37]).unwrap();
        let (built, report) = block_from_boundaries(&faces).unwrap();
        assert_near(&[report.gap, size(&built)], &[0.0, size(&whole)], 1e-9);
        faces[0] = faces[1].clone();
        assert!(block_from_boundaries(&faces).is_err());
    }
}

#[test]
fn the_smoother_unfolds_a_grid_and_keeps_its_stretching() {
    let swirl = |s: DVec3| s + 0.45 * (PI * s.x).sin() * (PI * s.y).sin() * DVec3::X;
    for model in
        [block(&[9; 2], 3, swirl), block(&[9; 3], 3, |s| s.lerp(swirl(s), (PI * s.z).sin()))]
            .map(Model::from)
    {
        let mut options = GridOptions::new(vec![11; model.dimension()]);
        assert!(!generate_grid(&model, &options).unwrap().1.blocks[0].folded.is_empty());
        options.sweeps = 500;
        assert!(generate_grid(&model, &options).unwrap().1.blocks[0].least_scaled_jacobian > 0.9);
    }
    let (cube, mut options) =
        (Model::from(block(&[2; 3], 1, |s| s)), GridOptions::new(vec![5, 9, 5]));
    options.stretch = vec![Stretch::new(1, Towards::Both, 30.0)];
    let algebraic = generate_grid(&cube, &options).unwrap().0;
    options.sweeps = 50;
    assert_near(&generate_grid(&cube, &options).unwrap().0[0].values, &algebraic[0].values, 1e-12);
}
