//! From a grid of velocities to a model, its critical point and a streamline.

use std::io::Write;
use vnurbs::geom_core::{DVec3, Progress, StructuredGrid};
use vnurbs::{Flow, FlowOptions, InterpolateOptions, Model, TraceOptions, interpolate};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let node = |at: i32| {
        let [x, y, z] = [at % 9, at / 9 % 9, at / 81].map(|i| f64::from(i) / 4.0 - 1.1);
        [x, y, z, -y - 0.1 * x, x - 0.1 * y, 0.2 * z]
    };
    let grid = StructuredGrid {
        shape: vec![9; 3],
        attributes: ["x", "y", "z", "velocity_x", "velocity_y", "velocity_z"]
            .map(String::from)
            .to_vec(),
        values: (0..729).flat_map(node).collect(),
    };
    let model = Model::from(interpolate(&grid, &InterpolateOptions::default())?.0);
    let (flow, mut out) = (Flow::new(&model, &FlowOptions::default())?, std::io::stdout());
    writeln!(out, "volume {:.3}", model.measure(&Progress::default())?.value)?;
    for point in flow.critical_points(&Progress::default())?.0 {
        writeln!(out, "{} at {:.3}", point.kind, point.position)?;
    }
    for line in flow.streamlines(&[DVec3::new(0.8, 0.0, 0.01)], &TraceOptions::new(50.0))? {
        writeln!(out, "a streamline of length {:.3}, stopped by: {}", line.length, line.stop)?;
    }
    Ok(())
}
