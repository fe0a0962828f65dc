use crate::models::{FLOW, assert_near, grid, through};
use vnurbs::geom_core::{DVec3, Progress};
use vnurbs::{
    CriticalKind, Flow, FlowOptions, InterpolateOptions, Model, Stop, TraceOptions, interpolate,
};

#[test]
fn a_nan_node_empties_its_cells_and_disturbs_no_other() {
    let node = |s: DVec3| {
        let wind = if s == DVec3::splat(0.5) { f64::NAN } else { 1.0 + s.y };
        [(8.0 * s).to_array(), [wind, 0.0, 0.0]].concat()
    };
    let options = InterpolateOptions::default().with_lattice(true);
    let volume = interpolate(&grid(&[9; 3], &FLOW, node), &options).unwrap().0;
    assert!(volume.evaluate(&[3.1, 4.9, 4.0]).unwrap()[0].is_nan());
    assert_near(&volume.evaluate(&[3.0, 4.5, 4.0]).unwrap(), &[1.5625, 0.0, 0.0], 1e-12);
    assert!(volume.slice(2, 3.5).unwrap().evaluate(&[4.0, 4.0]).unwrap()[0].is_nan());
    let integral = volume.integrate("velocity_x", &Progress::default()).unwrap().value;
    assert_near(&[integral], &[1.5 * (512.0 - 8.0)], 1e-9);
    let model = Model::from(volume);
    let flow = Flow::new(&model, &FlowOptions::default()).unwrap();
    let line = &flow.streamlines(&[DVec3::new(1.0, 4.2, 4.2)], &TraceOptions::new(9.0)).unwrap()[0];
    assert!(line.stop == Stop::Boundary && (line.length - 2.0).abs() < 1e-4, "{line:?}");
}

#[test]
fn a_cell_between_coincident_nodes_is_straightened() {
    let node = |s: DVec3| vec![s.x, (s.y - if s.z == 0.0 { 0.125 } else { 0.1 }).max(0.0), s.z];
    let nodes = grid(&[6, 9, 5], &FLOW[..3], node);
    let folded = |volume: &vnurbs::Volume| volume.folds(&Progress::default()).unwrap().folded.len();
    let (creased, report) =
        interpolate(&nodes, &InterpolateOptions::default().with_unfold(true)).unwrap();
    let smooth = through(&nodes, 3);
    assert!(folded(&smooth) > 0 && folded(&creased) == 0 && report.unfolded > 0);
    let lattice: Vec<_> = smooth.axes().iter().map(|axis| axis.greville()).collect();
    assert_near(
        &creased.evaluate_lattice(&lattice, vnurbs::Order::Value).unwrap(),
        &nodes.values,
        1e-12,
    );
}

#[test]
fn the_range_is_that_of_the_values_and_not_of_the_controls() {
    let dome = through(&grid(&[4, 4], &["f"], |s| vec![s.x * (1.0 - s.x) + s.y * (0.6 - s.y)]), 3);
    let [low, high] = dome.range(0).unwrap();
    assert!(
        (-0.4001..=-0.4 + 1e-12).contains(&low) && (0.34..0.3401).contains(&high),
        "{low} {high}"
    );
}

#[test]
fn a_double_eigenvalue_is_no_spiral_but_a_faint_true_one_is() {
    let kind = |velocity: &dyn Fn(DVec3) -> DVec3| {
        let place = |s: DVec3| s * DVec3::new(2.0, 2.3, 1.7) - DVec3::new(0.9, 1.2, 0.7);
        let model = Model::from(crate::models::flow_block(&[11; 3], 3, place, velocity));
        let flow = Flow::new(&model, &FlowOptions::default()).unwrap();
        let points = flow.critical_points(&Progress::default()).unwrap().0;
        points.iter().find(|point| point.position.length() < 0.1).unwrap().kind
    };
    let curved = |p: DVec3| DVec3::new(p.x + p.y - p.y.sin(), p.y - p.x + p.x.sin(), -2.0 * p.z);
    assert_eq!(kind(&curved), CriticalKind::Saddle);
    let faint = |p: DVec3| DVec3::new(p.x - 1e-3 * p.y, p.y + 1e-3 * p.x, -2.0 * p.z);
    assert_eq!(kind(&faint), CriticalKind::SpiralSaddle);
}
