//! A solid with fewer triangles, within a tolerance of the original both ways.

use super::check::{CheckOptions, check};
use super::solid::Solid;
use crate::error::require;
use crate::mesh::surface::Surface;
use crate::sum::simplify::{simplify, simplify_apart};
use crate::{Error, RegularizeOptions};
use geom_core::{Precision, Progress, TriangleMesh};

/// How often the tolerance is halved when a wall has passed over a whole small shell.
const HALVINGS: i32 = 8;

/// Options of [`Solid::simplify`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SimplifyOptions {
    /// The greatest Hausdorff distance between the two surfaces, in the mesh's unit.
    pub tolerance: f64,
    /// The precision at which the result must be regular and within the tolerance.
    pub precision: Precision,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(SimplifyOptions {
    with_tolerance(tolerance: f64),
    with_precision(precision: Precision),
    with_progress(progress: Progress),
});

impl SimplifyOptions {
    /// That tolerance, in double precision.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, precision: Precision::F64, progress: Progress::default() }
    }
}

/// What [`Solid::simplify`] did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct SimplifyReport {
    /// The input's triangles.
    pub triangles_in: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// A proved bound on how far any point of either surface is from the other.
    pub max_distance: f64,
    /// The input's volume.
    pub volume_in: f64,
    /// The result's volume.
    pub volume: f64,
}

impl Solid {
    /// Removes vertices while every point of either surface provably stays within the tolerance of
    /// the other. The result is regular, with the same pieces, cavities and handles, and its
    /// vertices are among the input's, rounded to the precision.
    ///
    /// # Errors
    ///
    /// If the tolerance is not positive, or rounding alone would break it.
    pub fn simplify(&self, options: &SimplifyOptions) -> Result<(Self, SimplifyReport), Error> {
        let SimplifyOptions { tolerance, precision, ref progress } = *options;
        require("tolerance", tolerance, tolerance > 0.0, "positive")?;
        let (mut mesh, mut rounding) = (self.mesh().clone(), 0.0);
        if mesh.vertices.iter().any(|&vertex| precision.round(vertex) != vertex) {
            let stored = RegularizeOptions::default()
                .with_precision(precision)
                .with_progress(progress.clone());
            let (solid, report) = Self::new(&mesh, &stored)?;
            if report.max_displacement > tolerance || report.repairs.vanished_shells > 0 {
                return Err(Error::Precision { precision, position: mesh.vertices[0] });
            }
            (mesh, rounding) = (solid.into(), report.max_displacement);
        }
        let (mesh, moved) = regular_within(mesh, tolerance - rounding, progress)?;
        let report = SimplifyReport {
            triangles_in: self.mesh().triangles.len(),
            triangles: mesh.triangles.len(),
            max_distance: rounding + moved,
            volume_in: self.mesh().volume(),
            volume: mesh.volume(),
        };
        Ok((Self::verified(mesh, precision), report))
    }
}

/// Walls are seldom thinner than the tolerance, so the first attempt does not look for crossings.
fn regular_within(
    mesh: TriangleMesh,
    tolerance: f64,
    progress: &Progress,
) -> Result<(TriangleMesh, f64), Error> {
    for attempt in -1..HALVINGS {
        let mut surface = Surface::new(mesh.clone());
        let moved = match attempt {
            -1 => simplify(&mut surface, tolerance, progress)?,
            _ => simplify_apart(&mut surface, tolerance * 0.5f64.powi(attempt), progress)?,
        };
        if check(&surface.mesh, &CheckOptions::default().with_progress(progress.clone()))?.regular {
            return Ok((surface.mesh, moved));
        }
    }
    Ok((mesh, 0.0))
}
