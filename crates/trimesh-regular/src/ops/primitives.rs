//! Boxes, cylinders and spheres.

use super::hull::hull;
use super::solid::Solid;
use crate::error::{MAX_OFFSET_TRIANGLES, require};
use crate::{Error, RegularizeOptions};
use geom_core::{DVec3, TriangleMesh};
use std::f64::consts::{FRAC_PI_2, TAU};

impl Solid {
    /// The axis-aligned box from `min` to `max`.
    ///
    /// # Errors
    ///
    /// Unless every side is positive and in range.
    pub fn cuboid(min: DVec3, max: DVec3) -> Result<Self, Error> {
        (max - min).to_array().into_iter().try_for_each(|side| positive("side", side))?;
        Ok(Self::new(&TriangleMesh::cuboid(min, max), &RegularizeOptions::default())?.0)
    }

    /// A prism round the axis from `from` to `to`. Its edges lie on the cylinder of that `radius`,
    /// and its faces at most `tolerance` inside.
    ///
    /// # Errors
    ///
    /// Unless length, radius and tolerance are positive, or if there would be too many triangles.
    pub fn cylinder(from: DVec3, to: DVec3, radius: f64, tolerance: f64) -> Result<Self, Error> {
        positive("length", from.distance(to))?;
        let count = 4 * quarter_steps(radius, tolerance, MAX_OFFSET_TRIANGLES / 16)?;
        let (u, v) = (to - from).normalize().any_orthonormal_pair();
        let mut mesh = TriangleMesh::default();
        for step in 0..count {
            let (sin, cos) = (TAU * f64::from(step) / f64::from(count)).sin_cos();
            mesh.vertices.extend([from, to].map(|end| end + radius * (cos * u + sin * v)));
            let [a, b] = [2 * step, 2 * ((step + 1) % count)];
            mesh.triangles.extend([[a, b, b + 1], [a, b + 1, a + 1]]);
        }
        // Halving the arcs closes the ends with no vertex of many triangles.
        let mut arcs = vec![[0, count / 2], [count / 2, count]];
        while let Some([first, last]) = arcs.pop() {
            if last - first > 1 {
                let middle = first.midpoint(last);
                let [a, b, c] = [first, middle, last].map(|step| 2 * (step % count));
                mesh.triangles.extend([[a, c, b], [a + 1, b + 1, c + 1]]);
                arcs.extend([[first, middle], [middle, last]]);
            }
        }
        Ok(Self::new(&mesh, &RegularizeOptions::default())?.0)
    }

    /// A convex polyhedron with its vertices on the sphere, and its faces at most `tolerance` inside.
    ///
    /// # Errors
    ///
    /// Unless radius and tolerance are positive, or if there would be too many triangles.
    pub fn sphere(centre: DVec3, radius: f64, tolerance: f64) -> Result<Self, Error> {
        // The rows lie a step apart, and the points of a row at most that, so no point of the
        // sphere is farther from a vertex than a step over √2: twice the sag of a chord.
        positive("tolerance", tolerance)?;
        let steps = quarter_steps(
            radius,
            0.45 * tolerance.min(radius),
            (MAX_OFFSET_TRIANGLES / 11).isqrt(),
        )? as i32;
        let step = FRAC_PI_2 / f64::from(steps);
        let mut points = vec![centre + radius * DVec3::Z, centre - radius * DVec3::Z];
        for row in 1 - steps..steps {
            let (z, across) = (step * f64::from(row)).sin_cos();
            let widest = (step * (f64::from(row.abs()) - 0.5).max(0.0)).cos();
            let count = 4 * (widest * f64::from(steps)).ceil() as i32;
            points.extend((0..count).map(|index| {
                let (y, x) = (TAU * f64::from(index) / f64::from(count)).sin_cos();
                centre + radius * DVec3::new(across * x, across * y, z)
            }));
        }
        Ok(hull(&points, &RegularizeOptions::default())?.0)
    }
}

fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    require(name, value, value > 0.0, "positive")
}

/// The fewest chords that stay within `tolerance` of a quarter circle.
fn quarter_steps(radius: f64, tolerance: f64, most: usize) -> Result<u32, Error> {
    positive("radius", radius)?;
    positive("tolerance", tolerance)?;
    let steps = (FRAC_PI_2 / (4.0 * (0.5 * (tolerance / radius).min(1.0)).sqrt().asin())).ceil();
    match steps <= most as f64 {
        true => Ok(steps as u32),
        false => Err(Error::TooLarge {
            what: "triangles at this tolerance",
            limit: MAX_OFFSET_TRIANGLES,
        }),
    }
}
