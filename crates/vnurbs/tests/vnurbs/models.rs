//! Models that several tests use.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use vnurbs::geom_core::{DVec3, StructuredGrid};
use vnurbs::{Axis, InterpolateOptions, Volume, interpolate};

pub const FLOW: [&str; 6] = ["x", "y", "z", "velocity_x", "velocity_y", "velocity_z"];

pub fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

#[track_caller]
pub fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    let near = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(near && found.len() == wanted.len(), "{found:?} is not {wanted:?}");
}

/// The grid whose node at shares of its axes has the values of `node`.
pub fn grid(
    shape: &[usize],
    attributes: &[&str],
    node: impl Fn(DVec3) -> Vec<f64>,
) -> StructuredGrid {
    let [i, j, k] = [0, 1, 2].map(|axis| *shape.get(axis).unwrap_or(&1));
    let share = |at: usize, count: usize| (at % count) as f64 / (count - 1).max(1) as f64;
    let values = (0..i * j * k)
        .flat_map(|at| node(DVec3::new(share(at, i), share(at / i, j), share(at / i / j, k))));
    StructuredGrid {
        shape: shape.to_vec(),
        attributes: names(attributes),
        values: values.collect(),
    }
}

pub fn through(grid: &StructuredGrid, degree: usize) -> Volume {
    let mut options = InterpolateOptions::default();
    options.degree = degree;
    interpolate(grid, &options).unwrap().0
}

pub fn flow_block(
    shape: &[usize],
    degree: usize,
    place: impl Fn(DVec3) -> DVec3,
    velocity: impl Fn(DVec3) -> DVec3,
) -> Volume {
    let node = |s: DVec3| {
        let position = place(s);
        [position.to_array(), velocity(position).to_array()].concat()
    };
    through(&grid(shape, &FLOW, node), degree)
}

/// A bent and sheared box around the cube from -1 to 1.
pub fn bent(s: DVec3) -> DVec3 {
    let p = 2.6 * s - 1.3;
    p + 0.15 * DVec3::new((2.0 * p.y).sin(), p.z * p.x, (1.5 * p.x).cos() - 0.5)
}

/// A ring of radii 1 and 3 and height 1, with its seam on the x axis.
pub fn ring(s: DVec3) -> DVec3 {
    let (radius, angle) = (1.0 + 2.0 * s.x, TAU * s.y.fract());
    DVec3::new(radius * angle.cos(), radius * angle.sin(), s.z)
}

/// Radii 1 and 2 and height 3, exactly, with the vector (-y, x, 0).
pub fn hollow_cylinder() -> Volume {
    let circle = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
    let (mut control, mut weights) = (Vec::new(), Vec::new());
    for at in 0..36 {
        let (radius, (x, y)) = (1 + at as i32 % 2, circle[at / 2 % 9]);
        control.extend(
            [radius * x, radius * y, 3 * (at as i32 / 18), -radius * y, radius * x, 0]
                .map(f64::from),
        );
        weights.push(if x * y == 0 { 1.0 } else { FRAC_1_SQRT_2 });
    }
    let around =
        Axis::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|k| f64::from(k) / 4.0).to_vec());
    let line = Axis::uniform(1, 2, [0.0, 1.0]).unwrap();
    Volume::new(vec![line.clone(), around.unwrap(), line], names(&FLOW), control, Some(weights))
        .unwrap()
}
