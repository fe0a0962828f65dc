//! What comes before intersecting: a mesh is welded, oriented, and checked to be closed.

pub mod degenerate;
pub mod orient;
pub mod weld;

use crate::error::MAX_COORDINATE;
use crate::kernel::exact::flush;
use crate::mesh::edges::{Edges, imbalance};
use crate::mesh::surface::Surface;
use crate::{Error, Repairs};
use geom_core::{Progress, TriangleMesh};

/// Far enough above the coordinates that count as zero to lose no digit to that.
const MIN_SIZE: f64 = 1e-30;

/// Keeps the half-edges of the cut mesh within `u32`.
pub const MAX_TRIANGLES: usize = 100_000_000;

/// A weld wider than this share of the diagonal is not suggested: that is a hole, not a crack.
const WIDEST_CRACK: f64 = 1e-3;

/// A copy of the mesh on which the predicates are exact.
pub fn admit(mesh: &TriangleMesh) -> Result<TriangleMesh, Error> {
    mesh.validate()?;
    if mesh.triangles.len().max(mesh.vertices.len()) > MAX_TRIANGLES {
        return Err(Error::TooLarge { what: "triangles or vertices", limit: MAX_TRIANGLES });
    }
    let largest = mesh.vertices.iter().fold(0.0, |most, p| p.abs().max_element().max(most));
    if largest > MAX_COORDINATE || largest > 0.0 && largest < MIN_SIZE {
        return Err(Error::OutOfRange { largest });
    }
    let vertices = mesh.vertices.iter().map(|vertex| vertex.map(flush)).collect();
    Ok(TriangleMesh { vertices, triangles: mesh.triangles.clone() })
}

/// Refuses a result that could not be read back.
pub fn require_readable(result: &TriangleMesh) -> Result<(), Error> {
    let largest = result.bounds().map(|[low, high]| low.abs().max(high.abs()).max_element());
    match largest.filter(|largest| !(MIN_SIZE..=MAX_COORDINATE).contains(largest)) {
        Some(largest) => Err(Error::ResultOutOfRange { largest }),
        None => Ok(()),
    }
}

/// Welds and turns until every edge is run equally often in both directions, if that can be done.
fn try_to_close(surface: &mut Surface, weld: f64, repairs: &mut Repairs) -> Edges {
    let count = surface.sources.len();
    repairs.welded_vertices += weld::join_equal(surface);
    if weld > 0.0 {
        repairs.welded_vertices += weld::join_near(surface, weld);
    }
    repairs.degenerate_triangles += count - surface.sources.len();
    let mut edges = Edges::new(&surface.mesh);
    for step in 0..3 {
        if edges.unbalanced().next().is_none() {
            break;
        }
        match step {
            0 => repairs.t_junctions += weld::close_t_junctions(surface, &edges, weld),
            1 => {
                repairs.turned_triangles += orient::agree_within_patches(&mut surface.mesh, &edges)
            }
            _ => {
                repairs.turned_triangles += orient::agree_between_patches(&mut surface.mesh, &edges)
            }
        }
        edges = Edges::new(&surface.mesh);
    }
    edges
}

/// Closes the surface, which must be `mesh` as yet, and returns its edges.
pub fn close(
    surface: &mut Surface,
    mesh: &TriangleMesh,
    weld: f64,
    repairs: &mut Repairs,
    progress: &Progress,
) -> Result<Edges, Error> {
    let edges = try_to_close(surface, weld, repairs);
    let middle = |edge: &[crate::mesh::edges::Use]| {
        let [a, b] = edge[0].half_edge.ends(&surface.mesh.triangles);
        surface.mesh.vertices[a as usize].midpoint(surface.mesh.vertices[b as usize])
    };
    let open = || edges.iter().filter(|edge| imbalance(edge) % 2 != 0);
    if let Some(position) = open().next().map(middle) {
        let weld = closing_distance(mesh, weld, progress)?;
        let boundary_edges = Edges::new(mesh).iter().filter(|edge| edge.len() == 1).count();
        return Err(Error::Open { boundary_edges, position, weld });
    }
    if let Some(position) = edges.unbalanced().next().map(middle) {
        return Err(Error::NotOrientable { edges: edges.unbalanced().count(), position });
    }
    Ok(edges)
}

/// The least power of ten above `tried` that closes the mesh as a weld distance.
fn closing_distance(
    mesh: &TriangleMesh,
    tried: f64,
    progress: &Progress,
) -> Result<Option<f64>, Error> {
    let Some([low, high]) = mesh.bounds() else { return Ok(None) };
    let widest = (WIDEST_CRACK * low.distance(high)).log10().floor() as i32;
    // Parsing gives the very number that a user will type.
    let distances =
        (0..=14).rev().filter_map(|k| format!("1e{}", widest.checked_sub(k)?).parse().ok());
    let distances: Vec<f64> = distances.filter(|&distance| distance > tried).collect();
    let mut whole = Surface::new(admit(mesh)?);
    whole.compact();
    weld::join_equal(&mut whole);
    let stays_open = |&distance: &f64| {
        progress.check().is_err() || {
            let edges = try_to_close(&mut whole.clone(), distance, &mut Repairs::default());
            edges.unbalanced().next().is_some()
        }
    };
    // Too wide a weld can fail where a narrower one works, so the search starts in the middle.
    let found = distances.get(distances.partition_point(stays_open)).copied();
    progress.check()?;
    Ok(found)
}
