//! Real results, which neither a move of code nor the number of threads may change.

use crate::models::{bent, flow_block, names};
use vnurbs::geom_core::{DVec3, Progress};
use vnurbs::{
    FitOptions, Flow, FlowOptions, GridOptions, IsoOptions, Model, Order, Quantity, Samples,
    TraceOptions, fit, generate_grid, isosurface,
};

/// A fit, a grid, a streamline, a critical point and an isosurface, each as named numbers.
fn results() -> Vec<(&'static str, Vec<f64>)> {
    let sample = |i: i32| {
        let [u, v] = [0.754_877_666, 0.569_840_291].map(|step| (step * f64::from(i)).fract());
        [u, v, (3.0 * u).sin() * v]
    };
    let rows = (0..4000).flat_map(sample).collect();
    let samples =
        Samples { parameters: names(&["u", "v"]), attributes: names(&["f"]), rows, weights: None };
    let mut options = FitOptions::default();
    (options.controls, options.smoothing) = (vec![4, 4], Some(0.0));
    let fitted = fit(&samples, &options).unwrap().0;
    let many: Vec<f64> = (0..80_000).flat_map(|i| [0.01 + 0.98 * sample(i)[0], 0.5]).collect();

    let swirl = |p: DVec3| DVec3::new(-p.y - 0.2 * p.x, p.x - 0.2 * p.y, 0.4 * p.z);
    let model = Model::from(flow_block(&[7, 7, 7], 3, bent, swirl));
    let flow = Flow::new(&model, &FlowOptions::default()).unwrap();
    let seeds = [DVec3::new(0.8, 0.0, 0.1), DVec3::new(0.0, 0.5, -0.1)];
    let lines = flow.streamlines(&seeds, &TraceOptions::new(2.0)).unwrap();
    let critical = &flow.critical_points(&Progress::default()).unwrap().0[0];
    let grid = &generate_grid(&model, &GridOptions::new(vec![3, 2, 2])).unwrap().0[0];
    let speed = Quantity::new(&model, "speed", &FlowOptions::default()).unwrap();
    let mut options = IsoOptions::default();
    (options.resolution, options.below) = (12, true);
    let solid = isosurface(&speed, 0.3, &options).unwrap().mesh;
    vec![
        ("controls of the fit", fitted.control().to_vec()),
        (
            "its mean",
            vec![fitted.evaluate_batch(&many, Order::Value).unwrap().iter().sum::<f64>() / 8e4],
        ),
        (
            "ends of the streamlines",
            lines.iter().flat_map(|l| l.line.points.last().unwrap().to_array()).collect(),
        ),
        ("eigenvalues at rest", critical.eigenvalues.concat()),
        ("nodes of the grid", grid.positions().flat_map(|p| p.to_array()).collect()),
        (
            "triangles, area and volume of the solid",
            vec![solid.triangles.len() as f64, solid.area(), solid.volume()],
        ),
    ]
}

#[test]
fn a_fit_a_flow_a_grid_and_a_solid() {
    let line = |(name, numbers): &(&str, Vec<f64>)| {
        let numbers: Vec<_> =
            numbers.iter().map(|x| ((x * 1e5).round() / 1e5 + 0.0).to_string()).collect();
        format!("{name}: {}\n", numbers.join(" "))
    };
    insta::assert_snapshot!(results().iter().map(line).collect::<String>());
}

#[test]
fn one_thread_and_three_give_the_same_bits() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(results)
    };
    assert_eq!(on(1), on(3));
}
