//! Making a mesh regular at the precision in which it will be stored.
//!
//! The exact result is regular but for solids that touch. Rounding its vertices can flatten
//! triangles and push them through each other, so the triangles at rounded vertices are tested
//! exactly and mended in place. What cannot be mended is shaken and regularized again, a little
//! harder each time: features much wider than the ulp survive rounding.

mod crowds;
mod mend;
mod shake;

use crate::kernel::arrangement::Arrangement;
use crate::kernel::exact::flush;
use crate::kernel::grow;
use crate::kernel::prepare::weld;
use crate::kernel::stitch;
use crate::kernel::winding::bounds_material;
use crate::mesh::edit::Editor;
use crate::mesh::jagged::Jagged;
use crate::mesh::shell::{measure, shells};
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{corners, is_erased};
use crate::{Error, Fill, Repairs};
use geom_core::parallel;
use geom_core::{DVec3, Precision, Progress, TriangleMesh};

/// After this many rounds the reach is thousands of ulps, and the result is refused instead.
const MAX_ROUNDS: i32 = 24;

/// How many ulps the first round may move a vertex: enough to pass a few rounded neighbours.
const FIRST_REACH: f64 = 4.0;

/// The factor by which the reach grows each round, in single and in double precision. In double
/// precision a wider step costs nothing that anyone could measure.
const GROWTH: [f64; 2] = [1.4, 2.5];

/// Mending goes on while a round leaves less than this share of the offenders before it.
const PROGRESS_SHARE: f64 = 0.75;

/// About the least normal `f32`, below which its ulp shrinks no further.
const LEAST_MAGNITUDE: f64 = 1e-37;

/// The unit in the last place, or ulp: the gap between neighbouring numbers, at the largest coordinate of `position`.
pub fn ulp(precision: Precision, position: DVec3) -> f64 {
    let largest = position.abs().max_element().max(LEAST_MAGNITUDE);
    match precision {
        Precision::F32 => f64::from((largest as f32).next_up() - largest as f32),
        _ => largest.next_up() - largest,
    }
}

/// The ulp at a vertex. Its neighbours count too, or it would vanish at the origin.
fn local_ulp(editor: &Editor, precision: Precision, vertex: u32) -> f64 {
    let near = editor.around(vertex).map(|(_, [_, next, _])| editor.position(next).abs());
    ulp(precision, near.fold(editor.position(vertex).abs(), DVec3::max))
}

pub fn storable(precision: Precision, position: DVec3) -> DVec3 {
    precision.round(position).map(flush)
}

pub fn round_vertices(surface: &mut Surface, precision: Precision) {
    for vertex in 0..surface.mesh.vertices.len() {
        surface.move_vertex(vertex as u32, storable(precision, surface.mesh.vertices[vertex]));
    }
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
        let reach = FIRST_REACH * GROWTH[usize::from(precision != Precision::F32)].powi(round);
        if before.is_none() {
            repairs.rounding_edits += crowds::collapse(&mut surface, precision, reach);
        }
        let (mut tree, mut all) =
            parallel::join(|| Tree::new(&surface.mesh), || shells(&surface.mesh));
        if let dropped @ 1.. = drop_thin_shells(&mut surface, &all, precision) {
            repairs.vanished_shells += dropped;
            (tree, all) = (Tree::new(&surface.mesh), shells(&surface.mesh));
        }
        let (mut offenders, is_manifold) = mend::offenders(&surface, &tree, progress)?;
        let is_unchanged = offenders.is_empty();
        if !offenders.is_empty() {
            surface.clear_all_but(&offenders);
            let scale = (original, precision, reach);
            offenders = mend::mend(&mut surface, &mut tree, offenders, scale, repairs, progress)?;
        }
        if let Some(&triangle) = offenders.first() {
            surface.clear_all_but(&offenders);
            [position, ..] = corners(&surface.mesh, triangle);
            // Cutting again breeds slivers, so it waits until mending has stalled.
            if before
                .replace(offenders.len())
                .is_none_or(|before| (offenders.len() as f64) < PROGRESS_SHARE * before as f64)
            {
                surface.compact();
                continue;
            }
            shake::shake(&mut surface, &offenders, precision, reach, repairs.rounding_passes);
        } else if shells_face_outwards(&surface.mesh, &all, &tree, progress)? {
            surface.compact();
            if is_manifold && is_unchanged || Stars::new(&surface.mesh, |_| false).are_all_fans() {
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
    let suspects = surface.suspects();
    let stars = surface.stars_at(&suspects);
    let mut arrangement = Arrangement::new(
        &surface.mesh,
        &tree,
        &stars,
        Scope::Suspects(&suspects),
        |_| false,
        progress,
    )?;
    let fates = grow::grow(&mut arrangement, Fill::Positive, None, progress)?;
    Ok(stitch::stitch(&arrangement, &fates, &surface).0)
}

/// Drops the shells with rounded vertices that are thinner on average than the ulp.
fn drop_thin_shells(surface: &mut Surface, shells: &Jagged<u32>, precision: Precision) -> usize {
    let mut dropped = 0;
    for shell in shells.lists() {
        let mut vertices =
            shell.iter().flat_map(|&triangle| surface.mesh.triangles[triangle as usize]);
        if !vertices.any(|vertex| surface.histories[vertex as usize].is_changed()) {
            continue;
        }
        let (volume, area) = measure(&surface.mesh, shell);
        let unit = ulp(precision, corners(&surface.mesh, shell[0])[0]);
        if 2.0 * volume.abs() <= unit * area {
            surface.erase(shell);
            dropped += 1;
        }
    }
    if dropped > 0 {
        surface.compact();
    }
    dropped
}

/// Mending erases some of a shell's triangles, but never joins or parts shells.
fn shells_face_outwards(
    mesh: &TriangleMesh,
    shells: &Jagged<u32>,
    tree: &Tree,
    progress: &Progress,
) -> Result<bool, Error> {
    let is_live = |triangle: &u32| !is_erased(mesh.triangles[*triangle as usize]);
    let shells: Vec<&[u32]> = shells
        .lists()
        .filter_map(|shell| Some(&shell[shell.iter().position(is_live)?..]))
        .collect();
    let wrong = parallel::gather("verifying", shells.len(), progress, |shell, wrong| {
        wrong.extend((!bounds_material(mesh, tree, shells[shell as usize])).then_some(()));
    })?;
    Ok(wrong.is_empty())
}
