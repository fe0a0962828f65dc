//! Trimmed surfaces to triangles within a tolerance, both ways.
//!
//! ```
//! use tessellate::geom_core::glam::DAffine3;
//! use tessellate::geom_core::{Body, Face, Surface};
//! use tessellate::surface::{SurfaceOptions, tessellate_body};
//!
//! let sphere = Surface::Torus { frame: DAffine3::IDENTITY, major: 0.0, minor: 10.0 };
//! let face = Face { id: 1, surface: sphere, reversed: false, loops: Vec::new() };
//! let ball = Body { solid: true, faces: vec![face], ..Body::default() };
//! let meshed = tessellate_body(&ball, &SurfaceOptions::new(0.05))?;
//! assert!(meshed.deviation <= 0.05 && meshed.mesh.volume() > 4100.0);
//! # Ok::<(), tessellate::Error>(())
//! ```
//!
//! # The guarantee
//!
//! Each triangle's distance from its surface, and each chord's from its edge, is bounded and not
//! sampled. Each edge is cut once for all its faces, so a closed body gives a closed mesh. What a
//! file leaves open is measured at the ends and the middle of each chord, and charged to the
//! tolerance: how far an edge lies off its faces, and how far it runs to the side of its chord.
//!
//! Walls thinner than the tolerance can pass through each other. [`SurfaceOptions::finer`] parts them.

mod body;
mod bound;
mod budget;
mod chart;
mod domain;
mod edges;
mod loops;
mod patches;
mod refine;
mod seam;
mod shells;

use crate::Error;
use geom_core::{Body, Progress, TriangleMesh};
use std::collections::BTreeMap;

/// How to tessellate a body.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SurfaceOptions {
    /// The greatest two-sided Hausdorff distance, in the unit of the coordinates.
    pub tolerance: f64,
    /// Faces, by their index, that are held to a share of the tolerance.
    pub finer: BTreeMap<usize, f64>,
    /// The most triangles of one body. The default is twenty million.
    pub max_triangles: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(SurfaceOptions {
    with_tolerance(tolerance: f64),
    with_finer(finer: BTreeMap<usize, f64>),
    with_max_triangles(max_triangles: usize),
    with_progress(progress: Progress),
});

impl SurfaceOptions {
    /// Every face within `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            finer: BTreeMap::new(),
            max_triangles: 20_000_000,
            progress: Progress::default(),
        }
    }
}

/// The triangles of a body.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BodyMesh {
    /// The triangles, facing out of the material. Some vertices may be unused.
    pub mesh: TriangleMesh,
    /// The index of each triangle's face.
    pub faces: Vec<u32>,
    /// A bound on the distance between the mesh and the faces, both ways.
    pub deviation: f64,
    /// The farthest that an edge was found from one of its faces.
    pub gap: f64,
}

/// Triangles for every face of a body.
///
/// # Errors
///
/// [`Error::Gap`] if the body's own gaps leave nothing of the tolerance, and [`Error::Face`] if a
/// face cannot be meshed. No face is left out.
pub fn tessellate_body(body: &Body, options: &SurfaceOptions) -> Result<BodyMesh, Error> {
    body::Prepared::new(body, options)?
        .mesh(budget::Budget { tolerance: options.tolerance, share: 1.0 })
}
