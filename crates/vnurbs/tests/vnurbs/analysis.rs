use crate::models::*;
use std::f64::consts::PI;
use vnurbs::geom_core::glam::DMat3;
use vnurbs::geom_core::{DVec3, Progress};
use vnurbs::{FlowOptions, Location, Model, Quantity, Volume};

#[test]
fn the_hollow_cylinder_has_its_closed_forms() {
    let (cylinder, progress) = (hollow_cylinder(), Progress::default());
    let size = |volume: &Volume| volume.measure(&progress).unwrap().value / PI;
    let face = |axis, at| cylinder.slice(axis, at).unwrap();
    let sizes = [
        cylinder.clone(),
        face(0, 0.0),
        face(0, 1.0),
        face(2, 1.0),
        face(0, 1.0).slice(1, 0.5).unwrap(),
    ];
    assert_near(&sizes.each_ref().map(size), &[9.0, 6.0, 12.0, 3.0, 4.0], 1e-11);
    assert_near(&[cylinder.integrate("z", &progress).unwrap().value], &[13.5 * PI], 1e-10);
    let probe = cylinder.probe(&[0.25, 0.1, 0.75]).unwrap();
    let frame = probe.frame;
    assert_near(&frame.position.to_array(), &[1.017282545064, 0.726385726394, 2.25], 1e-12);
    assert_near(&frame.covariant()[1].to_array(), &[-4.781247812802, 6.696001541407, 0.0], 1e-12);
    assert_near(&[frame.determinant(), frame.scaled_jacobian()], &[24.68341357287462, 1.0], 1e-12);
    assert!((frame.metric() * frame.inverse_metric().unwrap()).abs_diff_eq(DMat3::IDENTITY, 1e-13));
    assert_near(
        &[frame.area_elements()[0], frame.length_elements()[2]],
        &[frame.determinant(), 3.0],
        1e-12,
    );
    assert_near(&probe.curl([3, 4, 5]).unwrap().to_array(), &[0.0, 0.0, 2.0], 1e-13);
    assert_near(&[[3, 4, 5], [0, 1, 2]].map(|v| probe.divergence(v).unwrap()), &[0.0, 3.0], 1e-13);
    assert_near(
        &[probe.directional_derivative(4, DVec3::new(3.0, 4.0, 0.0)).unwrap()],
        &[0.6],
        1e-13,
    );
}

#[test]
fn inversion_undoes_evaluation_and_knows_the_outside() {
    let far = |s: DVec3| ring(s.with_x(s.x.powi(4))) + 1e6;
    let volumes = [
        hollow_cylinder(),
        flow_block(&[6, 5, 4], 3, bent, |p| p),
        flow_block(&[12, 25, 2], 2, far, |p| p),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for (volume, trial) in
        volumes.iter().flat_map(|volume| (0..400).map(move |trial| (volume, trial)))
    {
        let point = [0, 1, 2]
            .map(|axis| if trial % 7 == axis { random.u8(0..2).into() } else { random.f64() });
        let position = volume.frame(&point).unwrap().position;
        let found = volume.locate(position).unwrap().unwrap();
        assert!(volume.frame(&found).unwrap().position.distance(position) < 2e-8);
    }
    let positions: Vec<DVec3> =
        (0..3000).map(|_| DVec3::new(random.f64(), random.f64(), 0.8) * 5.0 - 2.5).collect();
    let found =
        Model::from(hollow_cylinder()).locate_all(&positions, &Progress::default()).unwrap();
    for (position, found) in positions.iter().zip(found) {
        let radius =
            Some(position.truncate().length()).filter(|radius| (1.0..=2.0).contains(radius));
        assert_near(found.map(|at| 1.0 + at.parameters[0]).as_slice(), radius.as_slice(), 1e-9);
    }
    for outside in [
        DVec3::new(0.7, 0.7, 1.0),
        DVec3::new(1.415, -1.415, 1.0),
        DVec3::new(1.5, 0.0, 3.00001),
        DVec3::NAN,
    ] {
        assert_eq!(volumes[0].locate(outside), Ok(None));
    }
}

#[test]
fn a_mirrored_block_is_sound_and_a_crossed_one_folds() {
    let block = |place: fn(DVec3) -> DVec3| flow_block(&[5, 5, 2], 1, place, |p| p);
    let mirrored = block(|s| s.with_x(-2.0 * s.x));
    let report = mirrored.folds(&Progress::default()).unwrap();
    assert!(report.left_handed && report.folded.is_empty());
    assert_near(&[mirrored.measure(&Progress::default()).unwrap().value], &[2.0], 1e-14);
    let crossed = block(|s| if s == DVec3::new(0.5, 0.5, 0.0) { s.with_x(0.8) } else { s });
    assert_eq!(crossed.folds(&Progress::default()).unwrap().folded, [[2, 1, 0], [2, 2, 0]]);
}

#[test]
fn derived_quantities_match_a_rigid_rotation() {
    let attributes = [&FLOW[..], &["density", "energy"]].concat();
    let gas = grid(&[5, 5, 5], &attributes, |s| {
        [&bent(s).to_array()[..], &[-bent(s).y, bent(s).x, 0.0, 2.0, 7.0]].concat()
    });
    let model = Model::from(through(&gas, 3));
    let at = model.locate(DVec3::new(0.3, 0.4, 0.1)).unwrap().unwrap();
    let value = |name| Quantity::new(&model, name, &FlowOptions::default()).unwrap().at(&at);
    let density = Quantity::new(&model, "density", &FlowOptions::default()).unwrap();
    assert_near(&[density.at(&Location::new(0, [0.5; 3]))], &[2.0], 1e-12);
    assert!(density.at(&Location::new(1, [0.5; 3])).is_nan());
    let wanted = [0.5, 5.6, 0.5 / 3.92f64.sqrt(), 2.0, 1.0];
    assert_near(
        &["speed", "pressure", "Mach", "vorticity", "q-criterion"].map(value),
        &wanted,
        1e-12,
    );
}
