//! Collapsing vertices that crowd within a few ulps.
//!
//! Where many faces all but pass through one point, their crossings form a knot with handles and
//! bubbles of its own. It is too fine to be mended step by step, so it is collapsed untested.

use super::{local_ulp, ulp};
use crate::mesh::edit::{Change, Editor};
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{sides, starting_at};
use geom_core::Precision;

/// The share of the reach that each pass may use, so that the shortest edges collapse first.
const REACH_SHARES: [f64; 6] = [0.0, 0.25, 0.5, 0.5, 1.0, 1.0];

/// Collapses short edges at suspect vertices that have three of them, the shortest first.
/// No vertex drifts by more than `reach` ulps. Returns the number of collapses.
pub fn collapse(surface: &mut Surface, precision: Precision, reach: f64) -> usize {
    let mesh = &surface.mesh;
    let mut short_edges = vec![0u32; mesh.vertices.len()];
    for [a, b] in mesh.triangles.iter().flat_map(|&triangle| sides(triangle)) {
        if surface.histories[a as usize].is_changed() {
            let [from, to] = [a, b].map(|vertex| mesh.vertices[vertex as usize]);
            short_edges[a as usize] += u32::from(from.distance(to) <= reach * ulp(precision, from));
        }
    }
    let mut crowd: Vec<u32> =
        (0..).zip(short_edges).filter(|&(_, n)| n >= 3).map(|(v, _)| v).collect();
    if crowd.is_empty() {
        return 0;
    }
    let base = crowd.iter().fold(0.0, |most, &v| surface.histories[v as usize].drift.max(most));
    let (mut editor, mut collapses) = (Editor::new(surface), 0);
    for share in REACH_SHARES {
        let first_new = editor.surface.histories.len() as u32;
        for &gone in crowd.iter().rev() {
            let step = reach * local_ulp(&editor, precision, gone);
            let left = base + step - editor.surface.histories[gone as usize].drift;
            let span = |vertex: u32| editor.position(gone).distance(editor.position(vertex));
            let spokes = editor.around(gone).map(|(_, [_, next, _])| (span(next), next));
            if let Some((length, kept)) = spokes.min_by(|a, b| a.0.total_cmp(&b.0))
                && length <= left.min(share * step)
            {
                collapse_by_force(&mut editor, gone, kept);
                collapses += 1;
            }
        }
        crowd.extend(first_new..editor.surface.histories.len() as u32);
    }
    surface.compact();
    collapses
}

/// Collapses an edge of a manifold. Every neck of three edges that it is part of has no width
/// afterwards, so the surface is first cut there and closed on both sides.
fn collapse_by_force(editor: &mut Editor, gone: u32, kept: u32) {
    editor.surface.absorb(gone, kept, editor.surface.distance(gone, kept));
    while let Some(change) = cut_neck(editor, [gone, kept]) {
        editor.apply(&change);
        editor.erase_pillow(change[1].1[0]);
    }
    editor.apply(&editor.collapse(gone, kept));
    editor.erase_pillow(kept);
}

/// The triangles at `vertex` from its edge to `first`, counter-clockwise, each with its far corner.
fn turning(editor: &Editor, vertex: u32, first: u32) -> impl Iterator<Item = (u32, u32)> {
    let next = move |&(_, corner): &(u32, u32)| editor.along([vertex, corner]).next();
    std::iter::successors(next(&(0, first)), next).take(editor.star(vertex).len())
}

/// Cuts along the first neck to the left of the edge. The left side gets vertices of its own and
/// the edge collapses there; the triangle that this frees closes the right side.
fn cut_neck(editor: &mut Editor, [a, b]: [u32; 2]) -> Option<Change> {
    let ((cap, _), (_, right_wing)) = (editor.along([a, b]).next()?, editor.along([b, a]).next()?);
    let neighbours = turning(editor, a, b).map(|(_, corner)| corner).skip(1);
    let c = neighbours.take_while(|&c| c != right_wing).find(|&c| editor.has_edge([b, c]))?;
    let [joined, copy] = [b, c].map(|vertex| editor.copy_vertex(vertex));
    let mut change = Change::from_slice(&[(cap, [a, b, c])]);
    for ([vertex, first, last], new) in
        [([a, b, c], joined), ([b, c, a], joined), ([c, a, b], copy)]
    {
        for (triangle, corner) in turning(editor, vertex, first) {
            if triangle != cap {
                let at = change.iter().position(|&(t, _)| t == triangle).unwrap_or_else(|| {
                    change.push((triangle, starting_at(editor.triangle(triangle), vertex)));
                    change.len() - 1
                });
                change[at].1 = change[at].1.map(|v| if v == vertex { new } else { v });
            }
            if corner == last {
                break;
            }
        }
    }
    Some(change)
}
