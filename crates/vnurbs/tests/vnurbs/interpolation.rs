use crate::models::*;
use vnurbs::geom_core::{DVec3, Progress, StructuredGrid};
use vnurbs::{InterpolateOptions, Order, interpolate};

#[test]
fn six_points_on_a_line_give_the_reference_knots_and_controls() {
    let values = vec![0.0, 1.0, 2.0, 4.0, 8.0, 16.0];
    let curve = through(&StructuredGrid { shape: vec![6], attributes: names(&["x"]), values }, 3);
    assert_near(&curve.axes()[0].knots()[4..6], &[0.16, 0.44], 1e-15);
    assert_near(
        &curve.axes()[0].greville(),
        &[0.0, 4.0, 15.0, 40.0, 61.0, 75.0].map(|n| n / 75.0),
        1e-15,
    );
    assert_near(curve.control(), &[0.0, 1.340236, 1.839324, 4.410743, 4.776120, 16.0], 1e-6);
    assert_near(&curve.evaluate(&[0.5]).unwrap(), &[3.8130305918254774], 1e-14);
}

#[test]
fn a_collapsed_edge_and_short_axes_are_met_and_reported() {
    let wedge = grid(&[7, 9, 2], &["x", "y", "z", "f"], |s| {
        vec![s.x * s.y.cos(), s.x * s.y.sin(), s.z, s.x.exp()]
    });
    let (volume, report) = interpolate(&wedge, &InterpolateOptions::default()).unwrap();
    let nodes: Vec<Vec<f64>> = volume.axes().iter().map(|axis| axis.greville()).collect();
    assert_near(&volume.evaluate_lattice(&nodes, Order::Value).unwrap(), &wedge.values, 1e-14);
    assert_eq!(report.lowered, [(2, 1)]);
    let folds = volume.folds(&Progress::default()).unwrap();
    assert_eq!((folds.folded.len(), folds.singular), (0, 8));
    let doubled = grid(&[9, 1, 3], &["x", "y"], |s| vec![(4.0 * s.x).floor(), s.z]);
    let mut options = InterpolateOptions::default();
    options.degree = 1;
    let report = interpolate(&doubled, &options).unwrap().1;
    assert_eq!((report.dropped, report.uniform), (vec![1], vec![0]));
}

#[test]
fn a_lattice_reproduces_polynomials_of_its_degree() {
    for degree in 1..=5 {
        let polynomial = |p: DVec3| (p.x - 0.3).powi(degree) * (1.0 + p.y.powi(degree)) - p.z * p.x;
        let place = |s: DVec3| DVec3::new(s.x * s.x + s.x, 2.0 * s.y - 1.0, s.z);
        let voxels = grid(&[8, 7, 40], &["x", "y", "z", "f"], |s| {
            place(s).extend(polynomial(place(s))).to_array().to_vec()
        });
        let mut options = InterpolateOptions::default();
        (options.degree, options.lattice) = (degree as usize, true);
        let (volume, point) =
            (interpolate(&voxels, &options).unwrap().0, DVec3::new(1.37, -0.21, 0.77));
        assert_near(&volume.evaluate(&point.to_array()).unwrap(), &[polynomial(point)], 1e-11);
    }
}

#[test]
fn nodes_that_a_high_degree_misses_are_reported() {
    let values =
        (0..16 * 16 * 16).map(|at: u32| f64::from(at.wrapping_mul(2_654_435_761) >> 13 & 63));
    let attributes = vec!["rough".into()];
    let grid = vnurbs::geom_core::StructuredGrid {
        shape: vec![16; 3],
        attributes,
        values: values.collect(),
    };
    let missed = |degree: usize| {
        let mut options = vnurbs::InterpolateOptions::default();
        options.degree = degree;
        vnurbs::interpolate(&grid, &options).unwrap().1.missed
    };
    assert!(missed(3).is_empty());
    assert!(missed(15)[0].1 > 1e-6);
}
