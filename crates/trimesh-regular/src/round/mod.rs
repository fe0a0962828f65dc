//! Making a mesh regular at the precision in which it will be stored.
//!
//! The exact result is regular but for solids that touch. Rounding its vertices can flatten
//! triangles and push them through each other, so the triangles at rounded vertices are tested
//! exactly and mended in place. What cannot be mended is shaken and regularized again, a little
//! harder each time: features much wider than the number spacing survive rounding.

mod crowds;
mod mend;
mod shake;

use crate::arrangement::Arrangement;
use crate::buckets::{Buckets, Sets};
use crate::check::Topology;
use crate::edges::Edges;
use crate::edit::Editor;
use crate::exact::flush;
use crate::prepare::weld;
use crate::shell::{bounds_material, measure};
use crate::surface::{Surface, is_erased};
use crate::tree::Tree;
use crate::triangle::corners;
use crate::{Error, Fill, Repairs, grow, parallel, stitch};
use geom_core::{DVec3, Precision, Progress, TriangleMesh};

const MAX_ROUNDS: i32 = 24;

/// The gap between neighbouring numbers, at the largest coordinate of `position`.
pub fn spacing(precision: Precision, position: DVec3) -> f64 {
    let largest = position.abs().max_element().max(1e-37);
    match precision {
        Precision::F32 => f64::from((largest as f32).next_up() - largest as f32),
        _ => largest.next_up() - largest,
    }
}

/// The number spacing at a vertex. Its neighbours count too, or it would vanish at the origin.
fn unit(editor: &Editor, precision: Precision, vertex: u32) -> f64 {
    let near = editor.around(vertex).map(|(_, [_, next, _])| editor.position(next).abs());
    spacing(precision, near.fold(editor.position(vertex).abs(), DVec3::max))
}

pub fn storable(precision: Precision, position: DVec3) -> DVec3 {
    precision.round(position).map(flush)
}

pub fn round_vertices(surface: &mut Surface, precision: Precision) {
    for vertex in 0..surface.mesh.vertices.len() {
        surface.move_vertex(vertex as u32, storable(precision, surface.mesh.vertices[vertex]));
    }
}

/// The shells of a manifold, which needs no table of edges.
pub fn shells(mesh: &TriangleMesh) -> Buckets<u32> {
    let mut shells = Sets::new(mesh.triangles.len());
    let mut firsts = vec![u32::MAX; mesh.vertices.len()];
    for (triangle, corners) in (0..).zip(&mesh.triangles).filter(|(_, t)| !is_erased(**t)) {
        for &vertex in corners {
            firsts[vertex as usize] = firsts[vertex as usize].min(triangle);
            shells.unite(firsts[vertex as usize], triangle);
        }
    }
    shells.into_groups()
}

/// Rounds a closed manifold and makes it regular. It is returned only once verified: the suspect
/// triangles against all others, the topology, and the side that each shell faces.
pub fn make_regular(
    mut surface: Surface,
    original: &TriangleMesh,
    precision: Precision,
    repairs: &mut Repairs,
    progress: &Progress,
) -> Result<Surface, Error> {
    let mut position = DVec3::ZERO;
    // How many offenders the round before left, unless the mesh has just been cut.
    let mut before: Option<usize> = None;
    for round in 0..MAX_ROUNDS {
        round_vertices(&mut surface, precision);
        // In double precision a wider step costs nothing that anyone could measure.
        let growth: f64 = if precision == Precision::F32 { 1.4 } else { 2.5 };
        let reach = 4.0 * growth.powi(round);
        if before.is_none() {
            repairs.rounding_edits += crowds::thin_out(&mut surface, precision, reach);
        }
        repairs.vanished_shells += drop_thin_shells(&mut surface, precision);
        let mut tree = Tree::new(&surface.mesh);
        let mut offenders = mend::offenders(&surface, &tree, progress)?;
        if !offenders.is_empty() {
            let scale = (original, precision, reach);
            offenders = mend::mend(&mut surface, &mut tree, offenders, scale, repairs, progress)?;
        }
        if let Some(&triangle) = offenders.first() {
            [position, ..] = corners(&surface.mesh, triangle);
            // Cutting again breeds slivers, so it waits until mending has stalled.
            if before.replace(offenders.len()).is_none_or(|before| 4 * offenders.len() < 3 * before)
            {
                surface.compact();
                continue;
            }
            shake::shake(&mut surface, &offenders, precision, reach, repairs.rounding_passes);
        } else if shells_face_outwards(&surface.mesh, &tree, progress)? {
            surface.compact();
            if Topology::of(&surface.mesh, &Edges::new(&surface.mesh)).is_closed_manifold() {
                return Ok(surface);
            }
            break;
        }
        drop(tree);
        before = None;
        repairs.rounding_passes += 1;
        surface = regularize_again(surface, progress)?;
    }
    Err(Error::Precision { precision, position })
}

fn regularize_again(mut surface: Surface, progress: &Progress) -> Result<Surface, Error> {
    surface.compact();
    weld::join_equal(&mut surface);
    let tree = Tree::new(&surface.mesh);
    let trusted = |triangle: u32| surface.is_trusted(triangle);
    let mut arrangement = Arrangement::new(&surface.mesh, &tree, trusted, |_| false, progress)?;
    let fates = grow::grow(&mut arrangement, Fill::Positive, None, progress)?;
    Ok(stitch::stitch(&arrangement, &fates, &surface).0)
}

/// Drops the shells with rounded vertices that are thinner on average than the number spacing.
fn drop_thin_shells(surface: &mut Surface, precision: Precision) -> usize {
    let mut dropped = 0;
    for shell in shells(&surface.mesh).lists() {
        let (volume, area) = measure(&surface.mesh, shell);
        let unit = spacing(precision, corners(&surface.mesh, shell[0])[0]);
        if 2.0 * volume.abs() <= unit * area && !shell.iter().all(|&t| surface.is_trusted(t)) {
            surface.erase(shell);
            dropped += 1;
        }
    }
    if dropped > 0 {
        surface.compact();
    }
    dropped
}

fn shells_face_outwards(
    mesh: &TriangleMesh,
    tree: &Tree,
    progress: &Progress,
) -> Result<bool, Error> {
    let shells = shells(mesh);
    let live = |shell: &&[u32]| !is_erased(mesh.triangles[shell[0] as usize]);
    let shells: Vec<&[u32]> = shells.lists().filter(live).collect();
    let wrong = parallel::gather("verifying", shells.len(), progress, |shell, wrong| {
        wrong.extend((!bounds_material(mesh, tree, shells[shell as usize])).then_some(()));
    })?;
    Ok(wrong.is_empty())
}
