//! A grid of points to a smooth surface, as a mesh.

use super::points::Rows;
use crate::error::fault;
use crate::mesh::Output;
use crate::{Advice, Job, Named, Result, Summary};
use g1_spline::{Surface, SurfaceNode};
use geom_core::{TriangleMesh, setters};
use serde::{Deserialize, Serialize};

/// By default a patch is divided 8 times each way, or fewer if that would pass this many cells.
const DEFAULT_CELLS: usize = 1_000_000;

/// How to span a [`surface()`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SurfaceOptions {
    /// How the surface passes its points.
    pub surface: g1_spline::SurfaceOptions,
    /// Mesh cells along each side of a patch; by default 8, or fewer for a very large grid.
    pub divisions: Option<usize>,
}

setters!(SurfaceOptions {
    with_surface(surface: g1_spline::SurfaceOptions),
    with_divisions(divisions: impl Into<Option<usize>>),
});

/// What [`surface()`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SurfaceReport {
    /// The patches.
    pub patches: usize,
    /// How many of them there are along each index.
    pub layout: [usize; 2],
    /// The mesh's vertices.
    pub vertices: usize,
    /// Its triangles.
    pub triangles: usize,
    /// Its area.
    pub area: f64,
}

impl Summary for SurfaceReport {
    fn summary(&self) -> Vec<String> {
        let Self { layout: [columns, rows], triangles, area, .. } = self;
        vec![format!("{columns} by {rows} patches, {triangles} triangles, area {area:.6}")]
    }
}

/// The mesh of the surface over a grid of that `size`, whose first index runs fastest.
pub fn surface(
    job: &mut Job,
    grid: &Named<Rows<SurfaceNode>>,
    size: [usize; 2],
    output: Option<&Output>,
    options: &SurfaceOptions,
) -> Result<(TriangleMesh, SurfaceReport)> {
    let divisions =
        options.divisions.unwrap_or((DEFAULT_CELLS / grid.nodes.len().max(1)).isqrt().clamp(1, 8));
    let built = job.compute(|progress| {
        let surface = Surface::new(
            &grid.nodes,
            size,
            &options.surface.clone().with_progress(progress.clone()),
        )?;
        Ok((surface.patches(), surface.mesh(divisions)?))
    });
    let (layout, mesh) = grid.about(built.map_err(|error| grid.placed(error)))?;
    let (vertices, triangles, area) = (mesh.vertices.len(), mesh.triangles.len(), mesh.area());
    if area == 0.0 {
        return grid.about(Err(fault!(Empty, "the points span no area in a grid of this size")
            .advise([Advice::Give("size")])));
    }
    output.map(|output| output.write(job, &mesh)).transpose()?;
    Ok((mesh, SurfaceReport { patches: layout[0] * layout[1], layout, vertices, triangles, area }))
}
