use crate::models::*;
use std::collections::BTreeSet;
use std::f64::consts::PI;
use vnurbs::geom_core::{DVec3, TriangleMesh};
use vnurbs::{
    FitOptions, FlowOptions, IsoOptions, Model, Quantity, Samples, Solid, fit, isosurface,
};

fn quantity<'a>(model: &'a Model, name: &str) -> Quantity<'a> {
    Quantity::new(model, name, &FlowOptions::default()).unwrap()
}

fn coarse(resolution: usize) -> IsoOptions {
    let mut options = IsoOptions::default();
    options.resolution = resolution;
    options
}

/// The Euler characteristic of a mesh in which every edge is used once in each direction.
fn euler(mesh: &TriangleMesh) -> isize {
    let edges: BTreeSet<_> =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    assert!(
        edges.len() == 3 * mesh.triangles.len()
            && edges.iter().all(|&(a, b)| edges.contains(&(b, a)))
    );
    mesh.vertices.len() as isize - mesh.triangles.len() as isize / 2
}

fn ball(centre: DVec3, reach: f64) -> Model {
    let mut random = fastrand::Rng::with_seed(3);
    let sample = |_| {
        let offset = reach * DVec3::from([(); 3].map(|()| 2.0 * random.f64() - 1.0));
        (centre + offset).extend(1.0 - offset.length()).to_array()
    };
    let rows = (0..4000).flat_map(sample).collect();
    let samples = Samples {
        parameters: names(&["x", "y", "z"]),
        attributes: names(&["f"]),
        rows,
        weights: None,
    };
    fit(&samples, &FitOptions::default()).unwrap().0.into()
}

#[test]
fn booleans_of_fitted_balls_have_their_volumes_and_nest() {
    let models = [ball(DVec3::ZERO, 1.3), ball(DVec3::X, 1.6)];
    let [a, b] = models.each_ref().map(|model| Solid::above(quantity(model, "f"), 0.0).unwrap());
    let (whole, lens) = (4.0 * PI / 3.0, 5.0 * PI / 12.0);
    let (union, both) = (a.clone().union(b.clone()), a.clone().intersection(b.clone()));
    for (solid, volume) in
        [(union.clone(), 2.0 * whole - lens), (both.clone(), lens), (a.difference(b), whole - lens)]
    {
        let mesh = solid.mesh(&coarse(48)).unwrap();
        assert_near(&[mesh.volume() / volume], &[1.0], 0.01);
        euler(&mesh);
    }
    let either = union.difference(both);
    assert_eq!(
        [-0.5, 0.5, 1.5, 2.5].map(|x| either.contains(x * DVec3::X)),
        [true, false, true, false]
    );
}

#[test]
fn vertices_lie_on_the_level_set_of_a_noisy_field() {
    let noise = |s: DVec3| (1e3 * s.dot(DVec3::new(1.0, 7.3, 31.7))).sin().round();
    for degree in [1, 3] {
        let model = through(
            &grid(&[9; 3], &["x", "y", "z", "f"], |s| bent(s).extend(noise(s)).to_array().to_vec()),
            degree,
        )
        .into();
        let (field, surface) =
            (quantity(&model, "f"), isosurface(&quantity(&model, "f"), 0.2, &coarse(8)).unwrap());
        euler(&surface.mesh);
        let level = &surface.mesh.triangles[..surface.mesh.triangles.len() - surface.cap_triangles];
        assert!(
            level
                .as_flattened()
                .iter()
                .all(|&v| (field.at(&surface.locations[v as usize]) - 0.2).abs() < 1e-9)
        );
    }
}

#[test]
fn caps_close_a_solid_but_not_across_a_seam() {
    for mirror in [1.0, -1.0] {
        let model =
            flow_block(&[4, 33, 3], 3, |s| ring(s) * DVec3::new(mirror, 1.0, 1.0), |p| p).into();
        let slab = isosurface(&quantity(&model, "z"), 0.5, &coarse(12)).unwrap().mesh;
        assert_eq!(euler(&slab), 0);
        assert_near(&[slab.volume()], &[4.0 * PI], 0.1);
        let cut = Solid::below(quantity(&model, "z"), 0.25).unwrap().mesh(&coarse(48)).unwrap();
        assert_near(&[cut.volume()], &[2.0 * PI], 0.1);
    }
}

#[test]
fn a_level_through_nodes_of_a_seam_leaves_no_crack() {
    let model = flow_block(&[4, 17, 5], 3, ring, |p| p).into();
    for eighths in 1..8 {
        let level = f64::from(eighths) / 8.0;
        assert_eq!(euler(&isosurface(&quantity(&model, "z"), level, &coarse(8)).unwrap().mesh), 0);
    }
    assert_eq!(euler(&isosurface(&quantity(&model, "y"), 0.0, &coarse(8)).unwrap().mesh), 2);
}
