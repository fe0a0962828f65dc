//! How the tolerance is shared out, and whether it can be met at all.

use super::ball::excess;
use super::convolution::MAX_COORDINATE;
use crate::Error;
use crate::error::MAX_OFFSET_TRIANGLES;
use crate::kernel::round::ulp;
use crate::mesh::edges::Edges;
use crate::mesh::triangle::{corners, normal, starting_at};
use geom_core::{DVec3, Precision, TriangleMesh};
use std::f64::consts::{PI, TAU};

/// The most of the tolerance that goes to the ball's facets and the fixed reserves.
const BALL_SHARE: f64 = 0.8;

/// The least tolerance, in ulps of the result. It leaves 32 for mending the rounding.
const LEAST_SPACINGS: f64 = 640.0;

/// The least tolerance, in steps of the grid.
const LEAST_STEPS: f64 = 256.0;

/// Lengths in the mesh's unit. All but the ball's share count on both sides of the surface.
pub struct Budget {
    distance: f64,
    tolerance: f64,
    /// The step of the grid on which the sum is exact: a power of two.
    pub grid: f64,
    /// For removing slivers from the result.
    pub tidying: f64,
    /// For rounding the result to its precision.
    pub rounding: f64,
    /// For simplifying the source.
    pub simplifying: f64,
    /// Of each side of the ball's cube.
    pub divisions: u32,
}

/// A number of two digits, as a user would type it, a fifth above `value`. A waterline's own
/// reserves take up a tenth.
pub fn rounded_up(value: f64) -> f64 {
    format!("{:.1e}", 1.2 * value).parse().unwrap_or(value)
}

/// Runs `work` at the tolerance `given`, or else at the `default`. A default that proves too fine
/// is widened, up to `widest`. Returns the tolerance that was used too.
pub fn at_tolerance<T>(
    given: Option<f64>,
    [default, widest]: [f64; 2],
    mut work: impl FnMut(f64) -> Result<T, Error>,
) -> Result<(T, f64), Error> {
    let mut tolerance = given.unwrap_or(default);
    loop {
        let result = work(tolerance);
        match result.as_ref().err().and_then(Error::workable_tolerance) {
            Some(wider) if given.is_none() && wider > tolerance && wider <= widest => {
                tolerance = wider
            }
            _ => return result.map(|result| (result, tolerance)),
        }
    }
}

impl Budget {
    /// `bounds` hold the result, and the shank if there is one.
    pub fn new(
        [low, high]: [DVec3; 2],
        distance: f64,
        tolerance: f64,
        precision: Precision,
    ) -> Result<Self, Error> {
        let spacing = ulp(precision, low.abs().max(high.abs()));
        let finest_grid = 2.0 * (high - low).max_element() / MAX_COORDINATE;
        let least = (LEAST_SPACINGS * spacing).max(LEAST_STEPS * finest_grid);
        let grid = (tolerance / 1024.0).max(finest_grid).log2().floor().exp2();
        let (tidying, rounding) = (0.01 * tolerance, (0.005 * tolerance).max(32.0 * spacing));
        let reserve = tidying + rounding + 2.0 * grid;
        let needs = |n: u32| excess(n) * (distance + reserve) + 2.0 * (reserve + grid);
        let divisions = (3..100_000).step_by(2).find(|&n| needs(n) <= BALL_SHARE * tolerance);
        let Some(divisions) = divisions.filter(|_| tolerance >= least) else {
            let least = least.max(Self::tolerance_for(distance, 12.0, 0.0));
            return Err(Error::ToleranceTooFine { tolerance, least: rounded_up(least) });
        };
        let simplifying = 0.999 * (tolerance - needs(divisions)) / (2.0 + excess(divisions));
        Ok(Self { distance, tolerance, grid, tidying, rounding, simplifying, divisions })
    }

    /// What the surface may lose to the grid and the later steps, on either side.
    pub fn reserve(&self) -> f64 {
        self.tidying + self.rounding + 2.0 * self.grid
    }

    /// A tolerance at which `square * n² + linear * n` triangles are within the limit.
    fn tolerance_for(distance: f64, square: f64, linear: f64) -> f64 {
        // Half the limit, since a coarser tolerance also simplifies the source differently.
        let room = 0.5 * MAX_OFFSET_TRIANGLES as f64;
        let most = ((linear * linear + 4.0 * square * room).sqrt() - linear) / (2.0 * square);
        distance * excess((most as u32).saturating_sub(2).max(3)) / (BALL_SHARE - 0.15)
    }

    /// Refuses a tolerance that would give too many triangles. A vertex gets its share of the
    /// ball's faces, and an edge a strip for each division that it turns through.
    pub fn check_size(&self, source: &TriangleMesh) -> Result<(), Error> {
        let mut defects = vec![TAU; source.vertices.len()];
        for &triangle in &source.triangles {
            for vertex in triangle {
                let [a, b, c] = starting_at(triangle, vertex).map(|v| source.vertices[v as usize]);
                defects[vertex as usize] -= normal([a, b, c]).length().atan2((b - a).dot(c - a));
            }
        }
        let facing =
            |run: &crate::mesh::edges::Use| normal(corners(source, run.half_edge.triangle()));
        let turning: f64 = (Edges::new(source).iter())
            .map(|edge| match edge {
                [a, b] => facing(a).cross(facing(b)).length().atan2(facing(a).dot(facing(b))),
                _ => PI,
            })
            .sum();
        let square =
            12.0 * (defects.iter().map(|d| d.max(0.0)).sum::<f64>() / (2.0 * TAU)).max(1.0);
        let (linear, n) = (1.5 * turning, f64::from(self.divisions));
        let triangles = (square * n * n + linear * n) as usize;
        if triangles > MAX_OFFSET_TRIANGLES && self.divisions > 3 {
            let enough = rounded_up(Self::tolerance_for(self.distance, square, linear));
            return Err(Error::TooManyTriangles { tolerance: self.tolerance, triangles, enough });
        }
        Ok(())
    }
}
