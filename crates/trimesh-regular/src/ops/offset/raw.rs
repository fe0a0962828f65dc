//! Jung et al.'s offset: each vertex moves along its normal, and the result is regularized.

use crate::mesh::distance::{segment_gap, triangle_gap};
use crate::mesh::edit::Editor;
use crate::mesh::nearest::Nearest;
use crate::mesh::surface::Surface;
use crate::mesh::tree::bounds;
use crate::mesh::triangle::corners;
use crate::ops::regularize::{Facing, regularize_facing};
use crate::{Error, RegularizeOptions};
use geom_core::parallel;
use geom_core::{Precision, Progress, TriangleMesh};

pub fn raw_offset(
    source: &TriangleMesh,
    distance: f64,
    precision: Precision,
    progress: &Progress,
) -> Result<TriangleMesh, Error> {
    let mut surface = Surface::new(source.clone());
    let editor = Editor::new(&mut surface);
    let moved = (0..).zip(&source.vertices).map(|(v, &at)| at + distance * editor.normal(v));
    let moved = TriangleMesh { vertices: moved.collect(), triangles: source.triangles.clone() };
    let options = RegularizeOptions { precision, progress: progress.clone(), ..Default::default() };
    // What the offset has turned inside out is gone, not to be turned back.
    Ok(regularize_facing(&moved, &options, Facing::AsGiven)?.0.mesh)
}

/// The least distance between two meshes, or `limit` if that is less.
pub fn least_distance(
    mesh: &TriangleMesh,
    source: &TriangleMesh,
    limit: f64,
    progress: &Progress,
) -> Result<f64, Error> {
    let tree = Nearest::new(source);
    // The vertices alone give a bound that spares most of the triangles any search.
    let mut least = limit * limit;
    for &vertex in &mesh.vertices {
        let cost = |triangle| segment_gap([vertex; 2], corners(source, triangle));
        least = tree.nearest([vertex; 2], least, cost).map_or(least, |(_, gap)| gap);
    }
    let gaps = parallel::gather("measuring", mesh.triangles.len(), progress, |triangle, gaps| {
        let own = corners(mesh, triangle);
        gaps.extend(
            tree.nearest(bounds(own), least, |other| triangle_gap(own, corners(source, other))),
        );
    })?;
    Ok(gaps.into_iter().fold(least, |least, (_, gap)| least.min(gap)).sqrt())
}
