//! The usual way in which a triangle is cut: along a few chains that run from side to side.
//!
//! The chains part it into polygons. Each is triangulated by taking, for one edge after another, the
//! corner that sees it under the widest angle, which gives the constrained Delaunay triangulation
//! unless a corner is hidden. Triangles that all turn the right way tile their outline exactly.

use super::graph::PlanarGraph;
use smallvec::SmallVec;

/// The work is quadratic, so spade is quicker for more nodes than this.
const MAX_NODES: usize = 96;

const NONE: u32 = u32::MAX;

type Polygon = SmallVec<[u32; 16]>;

/// Counter-clockwise triangles of nodes; none if the graph has a branch, a loose end or an island,
/// or the simple rule fails on it.
pub fn triangulate(graph: &PlanarGraph) -> Option<Vec<[u32; 3]>> {
    let nodes = &graph.nodes;
    if nodes.len() > MAX_NODES {
        return None;
    }
    let is_inner = |node: u32| nodes[node as usize].border == 0;
    let mut links = SmallVec::<[[u32; 2]; 16]>::from_elem([NONE; 2], nodes.len());
    let both_ways = || graph.edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]);
    for [from, to] in both_ways().filter(|&[from, _]| is_inner(from)) {
        *links[from as usize].iter_mut().find(|link| **link == NONE)? = to;
    }
    let mut polygons = SmallVec::<[Polygon; 4]>::new();
    polygons.push(outline(graph)?);
    let mut used = polygons[0].len();
    for [first, second] in both_ways().filter(|&[from, _]| !is_inner(from)) {
        let (mut chain, mut before, mut last) = (Polygon::new(), first, second);
        while is_inner(last) {
            chain.push(last);
            let [a, b] = links[last as usize];
            (before, last) =
                (last, Some(if a == before { b } else { a }).filter(|&next| next != NONE)?);
        }
        if last <= first {
            continue;
        }
        let mut holders =
            polygons.iter_mut().filter(|own| own.contains(&first) && own.contains(&last));
        let polygon = holders.next().filter(|_| holders.next().is_none())?;
        let start = polygon.iter().position(|&node| node == first)?;
        polygon.rotate_left(start);
        let end = polygon.iter().position(|&node| node == last)?;
        let other: Polygon = polygon[end..].iter().chain([&first]).chain(&chain).copied().collect();
        polygon.truncate(end + 1);
        polygon.extend(chain.iter().rev().copied());
        used += chain.len();
        polygons.push(other);
    }
    if used != nodes.len() {
        return None;
    }
    let mut parts = Vec::with_capacity(2 * nodes.len());
    polygons.iter().try_for_each(|polygon| span(graph, polygon, &mut parts))?;
    Some(parts)
}

/// The nodes on the triangle's sides, counter-clockwise. Each side has them in order already.
fn outline(graph: &PlanarGraph) -> Option<Polygon> {
    let mut outline = Polygon::new();
    for side in 0..3 {
        let (start, before) = (outline.len(), 1 << ((side + 2) % 3));
        outline.extend(
            (0..)
                .zip(&graph.nodes)
                .filter(|(_, node)| node.border >> side & 1 == 1)
                .map(|(index, _)| index),
        );
        if graph.nodes[*outline.get(start)? as usize].border & before == 0 {
            outline[start..].reverse();
        }
        outline.pop();
    }
    Some(outline)
}

/// Triangulates a polygon, starting on the edge from its last node to its first.
fn span(graph: &PlanarGraph, polygon: &[u32], parts: &mut Vec<[u32; 3]>) -> Option<()> {
    let &[first, _, .., last] = polygon else { return Some(()) };
    let flat = |node: u32| graph.nodes[node as usize].flat;
    let mut best: Option<(f64, usize)> = None;
    for (index, &apex) in polygon.iter().enumerate().take(polygon.len() - 1).skip(1) {
        let (u, v) = (flat(last) - flat(apex), flat(first) - flat(apex));
        let cotangent = u.dot(v) / u.perp_dot(v).abs().max(f64::MIN_POSITIVE);
        if best.is_none_or(|(least, _)| cotangent < least) && graph.turn([first, apex, last]) > 0 {
            best = Some((cotangent, index));
        }
    }
    let (_, index) = best?;
    parts.push([first, polygon[index], last]);
    span(graph, &polygon[..=index], parts)?;
    span(graph, &polygon[index..], parts)
}
