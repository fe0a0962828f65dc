//! Local changes of a few ulps, each kept only if exact tests find fewer faults.

use super::{local_ulp, storable};
use crate::Repairs;
use crate::kernel::pair::Probe;
use crate::mesh::distance::{closest_on_segment, closest_point};
use crate::mesh::edit::{Change, Editor, Indices};
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{corners, is_erased, sides, starting_at};
use geom_core::parallel;
use geom_core::random::Random;
use geom_core::{Cancelled, Precision, Progress, TriangleMesh};

/// A triangle without area hides its intersections, so it counts as this many.
const FLAT_FAULTS: usize = 4;

/// Trying a vertex costs the square of its triangles; one with more than this is left alone.
const MAX_STAR: usize = 128;

/// With this many faults in one place, no single change sets things right.
const TANGLE: usize = 48;

/// The share of the reach that each pass may use, so that small changes are tried first.
const REACH_SHARES: [f64; 6] = [0.25, 0.25, 0.5, 0.5, 1.0, 1.0];

const RANDOM_DIRECTIONS: usize = 8;

struct Mender<'a> {
    editor: Editor<'a>,
    tree: &'a mut Tree,
    /// The mesh that the surface's sources index.
    original: &'a TriangleMesh,
    precision: Precision,
    /// How far a change may move the surface, in ulps.
    reach: f64,
    random: Random,
    /// The triangles of the changes made.
    changed: Vec<u32>,
    edits: usize,
}

/// The faults that involve `triangles`, counted until there are `enough`.
fn faults(mesh: &TriangleMesh, tree: &Tree, triangles: &[u32], enough: usize) -> usize {
    let is_live = |triangle: u32| !is_erased(mesh.triangles[triangle as usize]);
    let mut count = 0;
    for (index, &triangle) in triangles.iter().enumerate().filter(|(_, t)| is_live(**t)) {
        if count >= enough {
            break;
        }
        let Some(probe) = Probe::new(mesh, triangle) else {
            count += FLAT_FAULTS;
            continue;
        };
        let meets = |other: u32| is_live(other) && !probe.meet(other).is_empty();
        // The tree may not know where these triangles are now, so they are tested directly.
        count += triangles[..index].iter().filter(|&&other| meets(other)).count();
        tree.while_near_triangle(mesh, triangle, |other| {
            count += usize::from(!triangles.contains(&other) && meets(other));
            count < enough
        });
    }
    count
}

/// The triangles that have no area or meet another, in order, and whether the mesh is a closed manifold.
pub fn offenders(
    surface: &Surface,
    tree: &Tree,
    progress: &Progress,
) -> Result<(Vec<u32>, bool), Cancelled> {
    let mesh = &surface.mesh;
    let suspects = surface.suspects();
    let stars = surface.stars_at(&suspects);
    let mut found =
        tree.meetings(mesh, &stars, Scope::Suspects(&suspects), progress, |pair, _, found| {
            found.extend(pair)
        })?;
    let all = 0..mesh.triangles.len() as u32;
    found.extend(
        all.filter(|&triangle| suspects[triangle as usize] && Probe::new(mesh, triangle).is_none()),
    );
    found.sort_unstable();
    found.dedup();
    Ok((found, stars.are_all_fans()))
}

/// Mends what it can of the `pending` triangles within `reach` ulps, and returns the
/// triangles that are still at fault.
pub fn mend(
    surface: &mut Surface,
    tree: &mut Tree,
    mut pending: Vec<u32>,
    (original, precision, reach): (&TriangleMesh, Precision, f64),
    repairs: &mut Repairs,
    progress: &Progress,
) -> Result<Vec<u32>, Cancelled> {
    let (editor, random) = (Editor::new(surface), Random::new(reach.to_bits()));
    let mut mender =
        Mender { editor, tree, original, precision, reach, random, changed: Vec::new(), edits: 0 };
    let mut is_stuck = false;
    for share in REACH_SHARES {
        if pending.is_empty() {
            break;
        }
        // Where a pass changed nothing, another of the same reach would fare no better.
        if std::mem::replace(&mut mender.reach, share * reach) == share * reach && is_stuck {
            continue;
        }
        progress.begin("rounding", pending.len())?;
        let mut tried = vec![false; mender.editor.surface.histories.len()];
        for &triangle in &pending {
            mender.mend_triangle(triangle, &mut tried);
            progress.advance(1)?;
        }
        is_stuck = mender.changed.is_empty();
        if is_stuck {
            continue;
        }
        pending.append(&mut mender.changed);
        pending.sort_unstable();
        pending.dedup();
        let (mesh, tree) = (&mender.editor.surface.mesh, &*mender.tree);
        pending = parallel::gather("rounding", pending.len(), progress, |index, left| {
            let triangle = pending[index as usize];
            left.extend((faults(mesh, tree, &[triangle], 1) > 0).then_some(triangle));
        })?;
    }
    repairs.rounding_edits += mender.edits;
    // Every fault involves a first offender or a changed triangle, and all those were tested anew.
    // But `pending` may hold only one of a pair.
    if pending.is_empty() { Ok(pending) } else { Ok(offenders(surface, tree, progress)?.0) }
}

impl Mender<'_> {
    fn faults(&self, triangles: &[u32], enough: usize) -> usize {
        faults(&self.editor.surface.mesh, self.tree, triangles, enough)
    }

    fn step(&self, vertex: u32) -> f64 {
        self.reach * local_ulp(&self.editor, self.precision, vertex)
    }

    fn mend_triangle(&mut self, triangle: u32, tried: &mut [bool]) {
        if !(1..TANGLE / 4).contains(&self.faults(&[triangle], TANGLE / 4)) {
            return;
        }
        let vertices = self.editor.triangle(triangle);
        // The later vertex is the newer, so the input's own are the last to move.
        let mut edges = sides(vertices).map(|[a, b]| [[a, b], [b, a]]).concat();
        edges.sort_unstable_by_key(|&[gone, _]| std::cmp::Reverse(gone));
        if edges.iter().any(|&[gone, kept]| self.try_collapse(gone, kept))
            || vertices.iter().any(|&apex| self.try_flip(starting_at(vertices, apex)))
        {
            return;
        }
        for [vertex, _] in edges {
            if !std::mem::replace(&mut tried[vertex as usize], true)
                && self.try_nudge(vertex)
                && self.faults(&[triangle], 1) == 0
            {
                return;
            }
        }
    }

    /// Whether the change leaves no more faults than there are, less `gain`.
    fn improves(&mut self, change: &Change, gain: usize) -> bool {
        let triangles: Indices = change.iter().map(|&(triangle, _)| triangle).collect();
        let enough = self.faults(&triangles, TANGLE).min(TANGLE) + 1 - gain;
        let mut swapped = change.clone();
        let mut swap = |mesh: &mut TriangleMesh| {
            for (triangle, corners) in &mut swapped {
                std::mem::swap(&mut mesh.triangles[*triangle as usize], corners);
            }
        };
        swap(&mut self.editor.surface.mesh);
        let after = self.faults(&triangles, enough);
        swap(&mut self.editor.surface.mesh);
        after < enough
    }

    fn note(&mut self, triangles: impl IntoIterator<Item = u32>) {
        for triangle in triangles {
            self.tree.update(&self.editor.surface.mesh, triangle);
            self.changed.push(triangle);
        }
        self.edits += 1;
    }

    /// How far the surface moves if the edge collapses, unless that is too far. A long edge may
    /// go too if every triangle stays on its source: the vertex then slides along a sliver.
    fn collapse_drift(&self, collapse: &Change, gone: u32, kept: u32) -> Option<f64> {
        let (target, step) = (self.editor.position(kept), self.step(gone));
        let length = self.editor.position(gone).distance(target);
        if length <= 2.0 * step {
            return Some(length);
        }
        let mut staying = collapse.iter().filter(|(_, corners)| !is_erased(*corners));
        staying.try_fold(0.0, |most, &(triangle, _)| {
            let source = corners(self.original, self.editor.surface.sources[triangle as usize]);
            let gap = closest_point(source, target).distance(target);
            (gap <= step).then_some(gap.max(most))
        })
    }

    fn try_collapse(&mut self, gone: u32, kept: u32) -> bool {
        if self.editor.star(gone).len() > MAX_STAR {
            return false;
        }
        let collapse = self.editor.collapse(gone, kept);
        let Some(drift) = self.collapse_drift(&collapse, gone, kept) else { return false };
        let done = self.editor.collapse_keeps_topology(gone, kept) && self.improves(&collapse, 0);
        if done {
            self.editor.surface.absorb(gone, kept, drift);
            self.editor.apply(&collapse);
            self.note(collapse.iter().map(|&(triangle, _)| triangle));
        }
        done
    }

    /// Flips the side across from `apex`, if the apex is all but on it.
    fn try_flip(&mut self, [apex, a, b]: [u32; 3]) -> bool {
        let [tip, from, to] = [apex, a, b].map(|vertex| self.editor.position(vertex));
        let height = closest_on_segment([from, to], tip).distance(tip);
        let flip = self.editor.flip([a, b]).filter(|_| height <= self.step(apex));
        let Some(flip) = flip.filter(|flip| self.improves(flip, 1)) else { return false };
        self.editor.apply_sliver_flip(&flip);
        self.editor.surface.histories[apex as usize].drift += height;
        self.note(flip.iter().map(|&(triangle, _)| triangle));
        true
    }

    fn try_nudge(&mut self, vertex: u32) -> bool {
        let star = Indices::from_slice(self.editor.star(vertex));
        if star.len() > MAX_STAR {
            return false;
        }
        let (home, step) = (self.editor.position(vertex), self.step(vertex));
        let spoke = |(_, [_, next, _]): (u32, [u32; 3])| {
            (self.editor.position(next) - home).normalize_or_zero()
        };
        // Inwards first, which is what parts two solids that touch.
        let outwards = self.editor.clearest_direction(vertex);
        let mut directions = vec![-outwards, self.editor.around(vertex).map(spoke).sum(), outwards];
        directions.extend((0..RANDOM_DIRECTIONS).map(|_| self.random.vector()));
        let mut best = (self.faults(&star, TANGLE).min(TANGLE), home);
        for direction in directions {
            let target = storable(self.precision, home + step * direction.normalize_or_zero());
            if best.0 > 0 && target != home {
                self.editor.surface.mesh.vertices[vertex as usize] = target;
                let count = self.faults(&star, best.0);
                if count < best.0 {
                    best = (count, target);
                }
            }
        }
        self.editor.surface.mesh.vertices[vertex as usize] = home;
        if best.1 != home {
            self.editor.surface.move_vertex(vertex, best.1);
            self.note(star);
        }
        best.1 != home
    }
}
