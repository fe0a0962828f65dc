use crate::models::{assert_near, grid, hollow_cylinder, through};
use std::f64::consts::{LN_2, PI};
use vnurbs::geom_core::DVec3;
use vnurbs::{Condition, Model, Problem, SolveOptions, SolveReport, Tolerance, Volume, solve};

fn fixed(faces: &[&str], formula: &str) -> Problem {
    let condition = |face: &&str| ((*face).into(), Condition::default().with_value(formula.into()));
    let mut problem = Problem::default();
    problem.boundary = faces.iter().map(condition).collect();
    problem
}

/// The greatest error on a lattice that is no knots' own.
fn error(model: &Model, exact: impl Fn(DVec3) -> f64) -> f64 {
    let shares: Vec<f64> = (0..=41).map(|i| f64::from(i) / 41.0).collect();
    let of_block = |block: &Volume| {
        let values = block
            .evaluate_lattice(&vec![shares.clone(); model.dimension()], vnurbs::Order::Value)
            .unwrap();
        let rows = values.chunks(model.attributes().len());
        rows.map(|row| (row[row.len() - 1] - exact(DVec3::from_slice(row))).abs())
            .fold(0.0, f64::max)
    };
    model.blocks().iter().map(of_block).fold(0.0, f64::max)
}

fn solved(model: &Model, problem: &Problem) -> (Model, SolveReport) {
    solve(model, problem, &SolveOptions::default()).unwrap()
}

fn square(corner: [f64; 2], across: [f64; 2], up: [f64; 2]) -> Volume {
    let node = |s: DVec3| {
        vec![
            corner[0] + s.x * across[0] + s.y * up[0],
            corner[1] + s.x * across[1] + s.y * up[1],
            0.0,
        ]
    };
    through(&grid(&[2, 2], &["x", "y", "z"], node), 1)
}

#[test]
fn the_hollow_cylinder_has_its_logarithm_and_its_flux() {
    let problem =
        fixed(&["u0", "u1"], "ln(2/hypot(x,y))/ln(2)").with_degree(2).with_cells([12, 1, 1]);
    let (model, report) = solved(&hollow_cylinder().into(), &problem);
    let error = error(&model, |p| (2.0 / p.truncate().length()).ln() / LN_2);
    assert!(error < 2e-5 && (1.0..6.0).contains(&(report.error_estimate.unwrap() / error)));
    let flux = 6.0 * PI / LN_2;
    assert_near(
        &[report.fluxes["u0"], report.fluxes["u1"], report.fluxes["w0"]],
        &[flux, -flux, 0.0],
        1e-4,
    );
}

#[test]
fn errors_fall_with_order_p_plus_1_across_a_seam() {
    let ring = Model::from(hollow_cylinder().slice(2, 0.0).unwrap());
    let problem = fixed(&["u0", "u1"], "exp(x/2)*cos(y)").with_source("0.75*exp(x/2)*cos(y)");
    for degree in 2..=4 {
        let [coarse, fine] = [6, 12].map(|cells| {
            let problem = problem.clone().with_degree(degree).with_cells([cells, 4 * cells]);
            error(&solved(&ring, &problem).0, |p| (0.5 * p.x).exp() * p.y.cos())
        });
        assert!((coarse / fine).log2() > degree as f64 + 0.6, "{degree}: {coarse} {fine}");
    }
}

#[test]
fn a_flux_and_a_transfer_balance_the_source_in_turned_blocks() {
    let blocks = vec![
        square([0.0, 0.0], [1.0, 0.0], [0.0, 1.0]),
        square([2.0, 1.0], [0.0, -1.0], [-1.0, 0.0]),
    ];
    let boundary = [
        ("0:u0".into(), Condition::default().with_flux(3.0.into())),
        ("1:v0".into(), Condition::default().with_transfer(5.0.into()).with_ambient(20.0.into())),
    ];
    let problem =
        Problem::default().with_conductivity(2.0).with_source(1.0).with_boundary(boundary);
    let (model, report) = solved(&Model::new(blocks).unwrap(), &problem.with_cells([2, 3]));
    assert!(error(&model, |p| 25.0 - 1.5 * p.x - 0.25 * p.x * p.x) < 1e-9);
    assert_near(
        &[report.fluxes["0:u0"], report.fluxes["1:v0"], report.source],
        &[3.0, -5.0, 2.0],
        1e-9,
    );
}

#[test]
fn a_collapsed_edge_is_one_point() {
    let wedge = through(&grid(&[2, 2], &["x", "y", "z"], |s| vec![s.x, s.x * s.y, 0.0]), 1);
    let (model, _) =
        solved(&wedge.into(), &fixed(&["u1", "v0", "v1"], "x^2 - y^2 + 1").with_cells([3]));
    assert!(error(&model, |p| p.x * p.x - p.y * p.y + 1.0) < 1e-9);
}

#[test]
fn refinement_beats_even_knots_at_a_re_entrant_corner() {
    let blocks = [[0.0, 0.0], [-1.0, 0.0], [-1.0, -1.0]]
        .map(|corner| square(corner, [1.0, 0.0], [0.0, 1.0]));
    let formula = "hypot(x,y)^(2/3) * sin(2/3 * (mod(atan2(y,x) + 0.5, 2*pi) - 0.5))";
    let (model, problem) = (
        Model::new(blocks.into()).unwrap(),
        fixed(&["u0", "u1", "v0", "v1"], formula).with_degree(2),
    );
    let exact = |p: DVec3| {
        p.length().powf(2.0 / 3.0)
            * (((p.y.atan2(p.x) + 0.5).rem_euclid(2.0 * PI) - 0.5) / 1.5).sin()
    };
    let options = SolveOptions::default().with_error(Tolerance::Absolute(2e-3));
    let (refined, report) = solve(&model, &problem.clone().with_cells([2]), &options).unwrap();
    let (even, plain) = solved(&model, &problem.with_cells([20]));
    assert!(report.unknowns < plain.unknowns && error(&refined, exact) < 0.2 * error(&even, exact));
    assert!(error(&refined, exact) < 2e-3);
}

#[test]
fn bad_problems_name_the_face_the_cell_or_the_column() {
    let unit = || square([0.0, 0.0], [1.0, 0.0], [0.0, 1.0]);
    let bowtie = through(&grid(&[2, 2], &["x", "y"], |s| vec![s.x, s.y * (1.0 - 1.5 * s.x)]), 1);
    for (blocks, problem, cause) in [
        (vec![unit()], Problem::default(), "not unique"),
        (vec![unit()], fixed(&["w0"], "0"), "no face \"w0\""),
        (vec![unit()], fixed(&["u0"], "1 + sin(q)"), "column 9"),
        (vec![unit()], fixed(&["u0"], "1").with_conductivity("-x^2"), "must be positive"),
        (vec![bowtie], fixed(&["u0"], "1"), "first [0, 0]"),
        (
            vec![unit(), square([1.0, 0.3], [1.0, 0.0], [0.0, 1.0])],
            fixed(&["u0"], "1"),
            "touches block 1",
        ),
    ] {
        let error =
            solve(&Model::new(blocks).unwrap(), &problem, &SolveOptions::default()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
