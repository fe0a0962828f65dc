//! Removing vertices while the surface provably stays within a tolerance.
//!
//! A vertex's triangles and their replacements are both height fields over one polygon, so they
//! differ most at the vertex or where an old edge crosses a new one. Each triangle carries a bound
//! on the sum of such moves, which bounds the Hausdorff distance in both directions. The vertices
//! that stay do not move, so flat faces stay flat and creases sharp.

use crate::mesh::edit::{Change, Editor};
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{is_erased, normal};
use geom_core::parallel;
use geom_core::{Cancelled, DVec3, Progress, TriangleMesh};
use smallvec::{SmallVec, smallvec};

/// Trying a vertex costs the cube of its neighbours.
const MAX_RING: usize = 24;

/// Crossings this far outside an edge, relative to its length, are counted as on it.
const SLACK: f64 = 1e-9;

/// Each round removes a share of what can go, so few remain after this many.
const MAX_ROUNDS: usize = 200;

type List<T> = SmallVec<[T; 12]>;

/// The neighbours of a vertex in order. Triangle i lies between neighbours i and i + 1.
struct Ring {
    neighbours: List<u32>,
    triangles: List<u32>,
    errors: List<f64>,
    /// From the vertex, with z along its normal.
    points: List<DVec3>,
    /// The least z of a unit normal that a new triangle may have; none if the ring folds over.
    least_upright: Option<f64>,
}

/// A collapse, and the error bound that it leaves on each triangle.
struct Removal {
    gone: u32,
    kept: u32,
    cost: f64,
    errors: List<(u32, f64)>,
}

/// Simplifies where the surface is a manifold, and returns a bound on how far it moved.
/// The result may intersect itself.
pub fn simplify(
    surface: &mut Surface,
    tolerance: f64,
    progress: &Progress,
) -> Result<f64, Cancelled> {
    in_rounds(surface, tolerance, false, progress)
}

/// As [`simplify`], but a surface without intersections gains none.
pub fn simplify_apart(
    surface: &mut Surface,
    tolerance: f64,
    progress: &Progress,
) -> Result<f64, Cancelled> {
    in_rounds(surface, tolerance, true, progress)
}

fn in_rounds(
    surface: &mut Surface,
    tolerance: f64,
    stays_apart: bool,
    progress: &Progress,
) -> Result<f64, Cancelled> {
    let (mut errors, count) = (vec![0.0; surface.sources.len()], surface.histories.len());
    let mut editor = Editor::new(surface);
    let (mut stale, mut is_stale): (Vec<u32>, _) =
        ((0..count as u32).collect(), vec![false; count]);
    let (mut removals, mut is_barred) = (Vec::new(), vec![false; count]);
    for _ in 0..MAX_ROUNDS {
        removals.extend(parallel::gather("simplifying", stale.len(), progress, |index, found| {
            found.extend(best_removal(&editor, &errors, stale[index as usize], tolerance));
        })?);
        stale.drain(..).for_each(|vertex| is_stale[vertex as usize] = false);
        if removals.is_empty() {
            break;
        }
        // Errors add up, so the cheap removals go first and the dearest wait for the next round.
        removals.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost).then(a.gone.cmp(&b.gone)));
        let mut made = Vec::new();
        for removal in removals.drain(..(3 * removals.len()).div_ceil(4)) {
            let Removal { gone, kept, .. } = removal;
            if is_stale[gone as usize] || !editor.collapse_keeps_topology(gone, kept) {
                continue;
            }
            for (_, [_, next, _]) in editor.around(gone) {
                stale.extend(
                    (!std::mem::replace(&mut is_stale[next as usize], true)).then_some(next),
                );
            }
            let undo = if stays_apart { editor.around(gone).collect() } else { Change::new() };
            editor.apply(&editor.collapse(gone, kept));
            made.push((removal, undo));
        }
        if stays_apart {
            for gone in undo_crossings(&mut editor, &mut made, progress)? {
                is_barred[gone as usize] = true;
            }
            stale.retain(|&vertex| !is_barred[vertex as usize]);
        }
        for (triangle, error) in made.into_iter().flat_map(|(removal, _)| removal.errors) {
            errors[triangle as usize] = error;
        }
        removals.retain(|removal| !is_stale[removal.gone as usize]);
    }
    surface.compact();
    Ok(errors.into_iter().fold(0.0, f64::max))
}

/// Takes back the removals of one round that made triangles meet, and returns their vertices.
/// No two removals of a round change the same triangle.
fn undo_crossings(
    editor: &mut Editor,
    made: &mut Vec<(Removal, Change)>,
    progress: &Progress,
) -> Result<Vec<u32>, Cancelled> {
    let (mut barred, mut changed) = (Vec::new(), vec![false; editor.surface.sources.len()]);
    made.iter().flat_map(|(_, undo)| undo).for_each(|&(t, _)| changed[t as usize] = true);
    loop {
        let whole = &editor.surface.mesh;
        let live: Vec<usize> =
            (0..changed.len()).filter(|&t| !is_erased(whole.triangles[t])).collect();
        let triangles = live.iter().map(|&t| whole.triangles[t]).collect();
        let mesh = TriangleMesh { vertices: whole.vertices.clone(), triangles };
        let suspects: Vec<bool> = live.iter().map(|&t| std::mem::take(&mut changed[t])).collect();
        let meeting = Tree::new(&mesh).meetings(
            &mesh,
            &Stars::new(&mesh, |_| true),
            Scope::Suspects(&suspects),
            progress,
            |pair, _, found| found.extend(pair),
        )?;
        let mut offends = vec![false; changed.len()];
        meeting.into_iter().for_each(|t| offends[live[t as usize]] = true);
        let before = barred.len();
        for (removal, undo) in
            made.extract_if(.., |(_, undo)| undo.iter().any(|&(t, _)| offends[t as usize]))
        {
            editor.apply(&undo);
            undo.iter().for_each(|&(triangle, _)| changed[triangle as usize] = true);
            barred.push(removal.gone);
        }
        if barred.len() == before {
            return Ok(barred);
        }
    }
}

fn best_removal(editor: &Editor, errors: &[f64], gone: u32, tolerance: f64) -> Option<Removal> {
    let ring = Ring::new(editor, errors, gone)?;
    let mut best: Option<Removal> = None;
    for (target, &kept) in ring.neighbours.iter().enumerate() {
        let length = ring.points[target].length();
        // Of equal errors, the shorter edge leaves the better triangles.
        let penalty = 1e-4 * length;
        let limit = best.as_ref().map_or(tolerance, |best| tolerance.min(best.cost - penalty));
        let by_length = || {
            let error =
                ring.errors.iter().fold(0.0, |most, &error| length + error.max(most - length));
            (error <= limit && length <= 0.1 * tolerance)
                .then(|| smallvec![error; ring.errors.len()])
        };
        let Some(new) = ring.errors_after(target, limit).or_else(by_length) else { continue };
        if editor.collapse_keeps_topology(gone, kept) {
            let cost = new.iter().copied().fold(0.0, f64::max) + penalty;
            let errors = ring.triangles.iter().copied().zip(new).collect();
            best = Some(Removal { gone, kept, cost, errors });
        }
    }
    best
}

fn across(a: DVec3, b: DVec3) -> f64 {
    a.x * b.y - a.y * b.x
}

impl Ring {
    /// None unless the triangles form one closed fan.
    fn new(editor: &Editor, errors: &[f64], vertex: u32) -> Option<Self> {
        if !(3..=MAX_RING).contains(&editor.star(vertex).len()) {
            return None;
        }
        let mut fan: List<(u32, [u32; 3])> = editor.around(vertex).collect();
        for done in 1..fan.len() {
            let next = fan[done..].iter().position(|t| t.1[1] == fan[done - 1].1[2])?;
            fan.swap(done, done + next);
        }
        let neighbours: List<u32> = fan.iter().map(|t| t.1[1]).collect();
        let repeats = (1..fan.len()).any(|i| neighbours[..i].contains(&neighbours[i]));
        if repeats || fan[fan.len() - 1].1[2] != neighbours[0] {
            return None;
        }
        let up = editor.normal(vertex).try_normalize().unwrap_or(DVec3::Z);
        let (x, y) = up.any_orthonormal_pair();
        let spokes = neighbours.iter().map(|&n| editor.position(n) - editor.position(vertex));
        let points: List<DVec3> =
            spokes.map(|p| DVec3::new(p.dot(x), p.dot(y), p.dot(up))).collect();
        let pairs = || points.iter().zip(points.iter().cycle().skip(1));
        let upright = pairs().map(|(a, b)| a.cross(*b).normalize_or_zero().z).fold(1.0, f64::min);
        let turns = pairs().filter(|(a, b)| a.y <= 0.0 && b.y > 0.0).count();
        Some(Self {
            least_upright: (upright > 1e-3 && turns == 1).then(|| (upright - 0.2).max(0.05)),
            errors: fan.iter().map(|t| errors[t.0 as usize]).collect(),
            triangles: fan.iter().map(|t| t.0).collect(),
            neighbours,
            points,
        })
    }

    /// Each triangle's error once they all fan out from neighbour `target`, if within `limit`.
    fn errors_after(&self, target: usize, limit: f64) -> Option<List<f64>> {
        let (least_upright, count) = (self.least_upright?, self.points.len());
        let wrap = |index: usize| if index >= count { index - count } else { index };
        let (hub, worst) = (self.points[target], self.errors.iter().copied().fold(0.0, f64::max));
        let (mut errors, mut holds_vertex) = (self.errors.clone(), false);
        for rim in (1..count - 1).map(|k| wrap(target + k)) {
            let (b, c) = (self.points[rim], self.points[wrap(rim + 1)]);
            let (normal, size) =
                (normal([hub, b, c]), hub.distance_squared(b) + hub.distance_squared(c));
            if normal.z <= 1e-6 * size
                || normal.z.powi(2) < least_upright.powi(2) * normal.length_squared()
            {
                return None;
            }
            if across(hub, b).min(across(c, hub)) >= -SLACK * size {
                holds_vertex = true;
                errors[rim] = worst + (normal.dot(hub) / normal.z).abs();
                if errors[rim] > limit {
                    return None;
                }
            }
        }
        for far in (2..count - 1).map(|k| wrap(target + k)) {
            let diagonal = self.points[far] - hub;
            for (index, &spoke) in
                self.points.iter().enumerate().filter(|&(i, _)| i != far && i != target)
            {
                let scale = 1.0 / across(spoke, diagonal);
                let (s, t) = (across(hub, diagonal) * scale, across(hub, spoke) * scale);
                if [s, t].iter().all(|share| (-SLACK..=1.0 + SLACK).contains(share)) {
                    let before = self.errors[index].max(self.errors[wrap(index + count - 1)]);
                    let error = before + (s * spoke.z - hub.z - t * diagonal.z).abs();
                    for beside in [far, wrap(far + count - 1)] {
                        errors[beside] = errors[beside].max(error);
                    }
                }
            }
        }
        (holds_vertex && errors.iter().all(|&error| error <= limit)).then_some(errors)
    }
}
