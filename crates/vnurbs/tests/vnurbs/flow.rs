use crate::models::*;
use std::f64::consts::TAU;
use vnurbs::geom_core::glam::dvec3;
use vnurbs::geom_core::{DVec3, Progress};
use vnurbs::{
    CriticalKind as Kind, CriticalPoint, CriticalReport, Direction, Flow, FlowOptions, Model, Stop,
    Streamline,
};
use vnurbs::{StreamSurfaceOptions, TraceOptions, Volume};

fn critical(volume: Volume) -> (Vec<CriticalPoint>, CriticalReport) {
    Flow::new(&volume.into(), &FlowOptions::default())
        .unwrap()
        .critical_points(&Progress::default())
        .unwrap()
}

fn trace(model: &Model, seed: DVec3, options: &TraceOptions) -> Streamline {
    Flow::new(model, &FlowOptions::default())
        .unwrap()
        .streamlines(&[seed], options)
        .unwrap()
        .remove(0)
}

#[test]
fn linear_flows_on_a_bent_grid_have_one_point_of_the_right_kind() {
    let centre = dvec3(0.21, -0.13, 0.3);
    for (real, spin, axial, kind) in [
        (1.0, 0.0, 1.0, Kind::Source),
        (-1.0, 0.0, -2.0, Kind::Sink),
        (-1.0, 0.0, 2.0, Kind::Saddle),
        (0.5, 2.0, 1.0, Kind::SpiralSource),
        (-0.5, 2.0, -1.0, Kind::SpiralSink),
        (-0.5, 2.0, 1.0, Kind::SpiralSaddle),
        (0.0, 2.0, 1.0, Kind::Centre),
    ] {
        let velocity =
            |p: DVec3| dvec3(real, real, axial) * (p - centre) + spin * DVec3::Z.cross(p - centre);
        let found = critical(flow_block(&[7, 6, 5], 3, bent, velocity)).0;
        assert_eq!(found.iter().map(|point| point.kind).collect::<Vec<_>>(), [kind]);
        assert!(found[0].position.distance(centre) < 1e-10);
        if spin > 0.0 {
            assert_near(
                found[0].eigenvalues.as_flattened(),
                &[real, spin, real, -spin, axial, 0.0],
                1e-9,
            );
        }
    }
}

#[test]
fn all_eight_zeros_of_a_quadratic_flow_are_found() {
    let found = critical(flow_block(&[14, 13, 12], 3, bent, |p| p * p - 0.36)).0;
    assert_eq!(found.len(), 8);
    for point in found {
        assert!((point.position.abs() - 0.6).length() < 2e-3);
        let rising = point.position.cmpgt(DVec3::ZERO);
        assert_eq!(matches!(point.kind, Kind::Source | Kind::SpiralSource), rising.all());
        assert_eq!(matches!(point.kind, Kind::Sink | Kind::SpiralSink), !rising.any());
    }
}

#[test]
fn walls_and_axes_give_no_points_but_a_plane_of_symmetry_does() {
    let sheared = |s: DVec3| dvec3(2.0 * s.x - 1.0 + 0.3 * s.z * s.z, s.y, s.z);
    for degree in [1, 3] {
        let (points, report) = critical(flow_block(&[9, 6, 12], degree, sheared, |p| {
            p.z * (p - dvec3(0.1, 0.0, 0.3))
        }));
        assert_eq!((points.len(), report.wall_faces, points[0].on_face), (1, 1, true));
        assert!(points[0].position.distance(dvec3(0.1, 0.0, 0.3)) < 0.01);
    }
    let patch =
        |p: DVec3| if p.x < 0.0 && p.z == 0.0 { DVec3::ZERO } else { dvec3(1.0, 0.2, -0.1) };
    let (points, partly) = critical(flow_block(&[9, 6, 6], 3, sheared, patch));
    assert!(points.is_empty() && partly.cells_at_rest > 0);
    let (points, whirl) = critical(flow_block(&[6, 6, 4], 3, bent, |p| DVec3::Z.cross(p - 0.1)));
    assert!(points.is_empty() && whirl.spans_not_isolated > 0);
}

#[test]
fn a_plane_flow_has_two_eigenvalues_and_lines_that_stall_in_its_sink() {
    let node = |s: DVec3| vec![bent(s).x, bent(s).y, -bent(s).x - bent(s).y, bent(s).x - bent(s).y];
    let plane = through(&grid(&[6, 6], &["x", "y", "velocity_x", "velocity_y"], node), 3);
    assert_near(
        critical(plane.clone()).0[0].eigenvalues.as_flattened(),
        &[-1.0, 1.0, -1.0, -1.0],
        1e-9,
    );
    let line = trace(&plane.into(), dvec3(0.5, 0.0, 0.0), &TraceOptions::new(9.0));
    assert_eq!(line.stop, Stop::Stalled);
    assert_near(&[line.length], &[0.5 * 2f64.sqrt()], 1e-3);
}

#[test]
fn a_circular_streamline_closes_across_a_seam() {
    let whirl = |p: DVec3| DVec3::Z.cross(p);
    for volume in [
        hollow_cylinder(),
        flow_block(&[5, 33, 2], 1, ring, whirl),
        flow_block(&[5, 33, 4], 3, ring, whirl),
    ] {
        for seed in [dvec3(-0.9, 1.2, 0.5), dvec3(-0.9, 1.2, 0.0)] {
            let line = trace(&volume.clone().into(), seed, &TraceOptions::new(1.5 * TAU));
            assert_eq!((line.stop, line.crossings), (Stop::Length, 1));
            assert_near(&line.line.points.last().unwrap().to_array(), &seed.to_array(), 1e-5);
            assert_near(&[*line.times.last().unwrap()], &[TAU], 1e-5);
        }
    }
}

#[test]
fn lines_pass_between_blocks_both_ways_and_over_a_polar_axis() {
    let wind = |_| dvec3(1.0, 0.1, 0.0);
    let halves = [
        flow_block(&[4; 3], 3, |s| s, wind),
        flow_block(&[3, 5, 4], 2, |s| dvec3(2.0 - s.z, s.x, s.y), wind),
    ];
    let (model, mut options) = (Model::new(halves.to_vec()).unwrap(), TraceOptions::new(9.0));
    options.direction = Direction::Both;
    let line = trace(&model, dvec3(0.5, 0.5, 0.5), &options);
    assert_eq!(
        (line.stop, line.upstream_stop, line.crossings),
        (Stop::Boundary, Some(Stop::Boundary), 1)
    );
    assert_near(&[line.line.points[0].y, line.line.points.last().unwrap().y], &[0.45, 0.65], 1e-6);
    assert_eq!(trace(&model, dvec3(3.0, 0.5, 0.5), &options).stop, Stop::Outside);
    for (degree, offset) in [(1, 0.0), (3, 0.0), (3, 1e-3)] {
        let disc =
            flow_block(&[6, 25, 2], degree, |s| ring(s.with_x(1.5 * s.x - 0.5)), |_| DVec3::Y);
        let line = trace(&disc.into(), dvec3(offset, -2.0, 0.5), &TraceOptions::new(4.0));
        assert!(
            line.line.points.last().unwrap().distance(dvec3(offset, 2.0, 0.5)) < 1e-3,
            "{:?}",
            line.stop
        );
    }
}

#[test]
fn a_stream_surface_widens_with_the_flow_and_tears_round_a_post() {
    let source = Model::from(flow_block(&[9, 33, 2], 3, ring, |p| p.with_z(0.0)));
    let arc: Vec<DVec3> =
        (0..=12).map(|at| ring(dvec3(0.005, 0.1 + f64::from(at) / 48.0, 0.5))).collect();
    let mut options = StreamSurfaceOptions::new(1.8);
    options.spacing = Some(0.05);
    let (fan, report) = Flow::new(&source, &FlowOptions::default())
        .unwrap()
        .stream_surface(&arc, &options)
        .unwrap();
    assert_near(&[fan.mesh.area()], &[TAU / 8.0 * (2.81f64.powi(2) - 1.01f64.powi(2))], 0.02);
    assert!(report.tears.is_empty() && report.lines > 37);
    assert!(
        fan.mesh
            .corners()
            .all(|[a, b, c]| a.distance(b).max(b.distance(c)).max(c.distance(a)) <= 0.13)
    );
    let potential = |p: DVec3| {
        DVec3::X
            - dvec3(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y, 0.0) / p.truncate().length().powi(4)
    };
    let post = Model::from(flow_block(&[17, 65, 2], 3, ring, potential));
    options.trace.length = 5.0;
    let seeds = [dvec3(-2.5, -0.52, 0.5), dvec3(-2.5, 0.47, 0.5)];
    let (torn, report) = Flow::new(&post, &FlowOptions::default())
        .unwrap()
        .stream_surface(&seeds, &options)
        .unwrap();
    assert!(!report.tears.is_empty() && torn.mesh.vertices.iter().any(|p| p.x > 1.5));
    assert!(torn.mesh.corners().all(|[a, b, c]| (a + b + c).truncate().length() > 2.97));
}

#[test]
fn a_line_that_creeps_along_a_sheet_at_rest_stalls() {
    let sheet = flow_block(&[4; 3], 3, bent, |p| dvec3(1e-6, 0.0, 0.1 - p.z));
    assert_eq!(
        trace(&sheet.into(), dvec3(0.0, 0.0, 0.6), &TraceOptions::new(9.0)).stop,
        Stop::Stalled
    );
}

#[test]
fn a_line_passes_a_layer_that_the_spline_folds() {
    const HEIGHTS: [f64; 8] = [0.0, 0.2, 0.4, 0.6, 0.61, 0.8, 1.05, 1.3];
    let layered = |s: DVec3| s.with_z(HEIGHTS[(7.0 * s.z).round() as usize]);
    let volume = flow_block(&[4, 4, 8], 3, layered, |_| dvec3(0.5, 0.1, 1.0));
    assert!(!volume.folds(&Progress::default()).unwrap().folded.is_empty());
    let line = trace(&volume.into(), dvec3(0.1, 0.2, 0.1), &TraceOptions::new(9.0));
    assert!(line.stop == Stop::Boundary && line.times.len() < 200);
    assert_near(&line.line.points.last().unwrap().to_array(), &[0.7, 0.32, 1.3], 1e-4);
}
