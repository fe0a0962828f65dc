//! Whether a mesh is regular, and if not, why.

use crate::Error;
use crate::kernel::exact::ImplicitPoint;
use crate::kernel::exact::position_key;
use crate::kernel::prepare::{admit, weld};
use crate::kernel::winding::bounds_material;
use crate::mesh::edges::Edges;
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::topology::Topology;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{View, corners};
use foldhash::HashSet;
use geom_core::{DVec3, Progress, TriangleMesh};

/// Options of [`check`] and [`intersections`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct CheckOptions {
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(CheckOptions {
    with_progress(progress: Progress),
});

/// What [`check`] found. Edges and vertices are counted by index, as the mesh stores them.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct CheckReport {
    /// Whether there are triangles and no fault of any kind below.
    pub regular: bool,
    /// Whether every edge is run equally often in both directions.
    pub closed: bool,
    /// Whether no edge and no shell is misoriented.
    pub oriented: bool,
    /// Whether no edge and no vertex is non-manifold.
    pub manifold: bool,
    /// The vertices that triangles use.
    pub vertices: usize,
    /// All triangles.
    pub triangles: usize,
    /// Edges of one triangle.
    pub boundary_edges: usize,
    /// Edges of more than two triangles.
    pub nonmanifold_edges: usize,
    /// Vertices whose triangles form more than one fan.
    pub nonmanifold_vertices: usize,
    /// Edges that both their triangles run in the same direction.
    pub misoriented_edges: usize,
    /// Shells that are inside out for where they lie. Looked for only if nothing else is wrong.
    pub misoriented_shells: usize,
    /// Vertices at the position of an earlier one.
    pub coincident_vertices: usize,
    /// Triangles of exactly no area.
    pub degenerate_triangles: usize,
    /// Pairs of triangles that meet anywhere but in a shared corner or side.
    pub intersecting_pairs: usize,
    /// Sets of triangles joined by edges.
    pub components: usize,
    /// The number of handles of all components, for a closed, oriented manifold.
    pub genus: Option<usize>,
    /// The signed volume, for a closed mesh. Overlaps count as often as they are covered.
    pub volume: Option<f64>,
}

/// A segment that two triangles have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Intersection {
    /// The triangles' indices, the lower first.
    pub triangles: [u32; 2],
    /// The nearest `f64` positions to the exact ends; equal where the triangles touch in a point.
    pub ends: [DVec3; 2],
    /// Whether the triangles lie in one plane. The segment is then a side of their overlap.
    pub coplanar: bool,
}

/// Decides exactly whether a mesh is regular: a closed, oriented 2-manifold with no degenerate
/// triangle and no two triangles that meet anywhere but in a shared vertex or edge.
///
/// # Errors
///
/// If the mesh is not valid or out of range, or the work is cancelled. A mesh that is not regular
/// is no error.
pub fn check(mesh: &TriangleMesh, options: &CheckOptions) -> Result<CheckReport, Error> {
    let welded = welded(mesh)?;
    let tree = Tree::new(&welded.mesh);
    let pairs = tree.meetings(
        &welded.mesh,
        &Stars::new(&welded.mesh, |_| true),
        Scope::All,
        &options.progress,
        |_, _, p| p.push(()),
    )?;
    let edges = Edges::new(mesh);
    let (topology, shells) = (Topology::of(mesh, &edges), edges.shells().into_groups());
    let mut is_used = vec![false; mesh.vertices.len()];
    mesh.triangles.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let used: Vec<u32> = (0..is_used.len() as u32).filter(|&v| is_used[v as usize]).collect();
    let places: HashSet<_> =
        used.iter().map(|&v| position_key(mesh.vertices[v as usize])).collect();
    let triangles = mesh.triangles.len();
    let has_area = |&triangle: &u32| View::of(corners(&welded.mesh, triangle)).is_some();
    let degenerate_triangles =
        triangles - (0..welded.sources.len() as u32).filter(has_area).count();
    let coincident_vertices = used.len() - places.len();
    let embedded = topology.is_closed_manifold()
        && degenerate_triangles + coincident_vertices + pairs.len() == 0;
    let is_misoriented = |shell: &&[u32]| embedded && !bounds_material(&welded.mesh, &tree, shell);
    let misoriented_shells = shells.lists().filter(is_misoriented).count();
    let (closed, components) = (edges.unbalanced().next().is_none(), shells.lists().count());
    // Euler's formula, with three halves of an edge to each triangle.
    let genus = (2 * components + triangles / 2).checked_sub(used.len()).map(|twice| twice / 2);
    Ok(CheckReport {
        regular: triangles > 0 && embedded && misoriented_shells == 0,
        closed,
        oriented: topology.misoriented_edges + misoriented_shells == 0,
        manifold: topology.is_manifold(),
        vertices: used.len(),
        triangles,
        boundary_edges: topology.boundary_edges,
        nonmanifold_edges: topology.nonmanifold_edges,
        nonmanifold_vertices: topology.nonmanifold_vertices,
        misoriented_edges: topology.misoriented_edges,
        misoriented_shells,
        coincident_vertices,
        degenerate_triangles,
        intersecting_pairs: pairs.len(),
        components,
        genus: genus.filter(|_| topology.is_closed_manifold()),
        volume: closed.then(|| mesh.volume()),
    })
}

/// Every segment along which two triangles of a mesh, open or closed, cross or touch.
///
/// Vertices at one position count as one, and triangles without area meet nothing.
///
/// # Errors
///
/// If the mesh is not valid or out of range, or the work is cancelled.
pub fn intersections(
    mesh: &TriangleMesh,
    options: &CheckOptions,
) -> Result<Vec<Intersection>, Error> {
    let Surface { mesh, sources, .. } = welded(mesh)?;
    let tree = Tree::new(&mesh);
    let mut found = tree.meetings(
        &mesh,
        &Stars::new(&mesh, |_| true),
        Scope::All,
        &options.progress,
        |pair, pieces, found| {
            found.extend(pieces.into_iter().map(|piece| Intersection {
                triangles: pair.map(|triangle| sources[triangle as usize]),
                ends:
                    piece.ends.map(|construction| ImplicitPoint::new(&mesh, construction).position),
                coplanar: piece.edge.is_some(),
            }));
        },
    )?;
    found.sort_by_key(|intersection| intersection.triangles);
    Ok(found)
}

fn welded(mesh: &TriangleMesh) -> Result<Surface, Error> {
    let mut surface = Surface::new(admit(mesh)?);
    weld::join_equal(&mut surface);
    Ok(surface)
}
