//! Joining the kept facets into a manifold. Solids that only touch get vertices of their own.

use crate::kernel::arrangement::Arrangement;
use crate::kernel::exact::sorted;
use crate::kernel::grow::Fate;
use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::edges::HalfEdge;
use crate::mesh::surface::{History, SideSplit, Surface};
use crate::mesh::triangle::{reversed, sides};

/// The kept facets, and how many copies of vertices they needed. `input` is what was arranged.
pub fn stitch(arrangement: &Arrangement, fates: &[Fate], input: &Surface) -> (Surface, usize) {
    let is_kept = |facet: u32| fates[facet as usize] != Fate::Dropped;
    let kept = || (0..fates.len() as u32).filter(|&facet| is_kept(facet));
    let is_plain = |point: u32| arrangement.is_plain(point);

    // Corners that are joined across edges become one vertex.
    let mut corners = DisjointSets::new(3 * fates.len());
    let mut joined = vec![false; 3 * fates.len()];
    let mut pinched = Vec::new();
    let irregular =
        kept().filter(|&facet| !arrangement.facets[facet as usize].into_iter().all(is_plain));
    for side in irregular.flat_map(HalfEdge::of) {
        if joined[side.0 as usize] || arrangement.ends(side).into_iter().all(is_plain) {
            continue;
        }
        // Of several facets at an edge, the mate is the one on the far side of the material.
        let fan = arrangement.fan(side, is_kept);
        let turned = fates[side.triangle() as usize] == Fate::Turned;
        let mate = fan[if turned { 1 % fan.len() } else { fan.len() - 1 }];
        let mut ends = [mate.half_edge, mate.half_edge.next()];
        if !mate.forward {
            ends.reverse();
        }
        corners.unite(side.0, ends[0].0);
        corners.unite(side.next().0, ends[1].0);
        joined[mate.half_edge.0 as usize] = true;
        if fan.len() > 2 {
            pinched.push([side, mate.half_edge]);
        }
    }

    let mut surface = Surface::default();
    surface.mesh.triangles.reserve(kept().count());
    surface.sources.reserve(surface.mesh.triangles.capacity());
    surface.mesh.vertices.reserve(arrangement.points.len());
    surface.histories.reserve(arrangement.points.len());
    for implicit in 0..arrangement.points.len() {
        let drift = input.histories.get(implicit).map(|history| history.drift);
        let history =
            History { drift: drift.unwrap_or(0.0), suspect: drift.is_none(), cleared: false };
        surface.add_vertex(arrangement.points.position(implicit as u32), history);
    }
    let mut taken = vec![false; arrangement.points.len()];
    let mut vertices = arrangement.facets.clone();
    let mut slots = vec![0; fates.len()];
    for facet in kept() {
        let source = arrangement.origins[facet as usize].triangle as usize;
        for corner in HalfEdge::of(facet)
            .into_iter()
            .filter(|corner| !is_plain(corner.tail(&arrangement.facets)))
        {
            let (implicit, first) =
                (corner.tail(&arrangement.facets), HalfEdge(corners.find(corner.0)));
            let history = &mut surface.histories[implicit as usize];
            if implicit as usize >= input.histories.len() {
                let drifts =
                    input.mesh.triangles[source].map(|v| input.histories[v as usize].drift);
                history.drift = drifts.into_iter().fold(history.drift, f64::max);
            }
            vertices.as_flattened_mut()[corner.0 as usize] = if first != corner {
                first.tail(&vertices)
            } else if std::mem::replace(&mut taken[implicit as usize], true) {
                history.suspect = true;
                let history = *history;
                surface.add_vertex(arrangement.points.position(implicit), history)
            } else {
                implicit
            };
        }
        let (triangle, turned) = (vertices[facet as usize], fates[facet as usize] == Fate::Turned);
        slots[facet as usize] = surface.sources.len() as u32;
        surface.mesh.triangles.push(if turned { reversed(triangle) } else { triangle });
        // Of coplanar operands, one that faces as the result does is the source.
        let stack = arrangement.stacks.as_ref().filter(|_| turned).and_then(|all| all.get(&facet));
        let opposed = stack.and_then(|stack| stack.iter().find(|(_, facing)| *facing < 0));
        surface.sources.push(input.sources[opposed.map_or(source, |&(other, _)| other as usize)]);
    }

    let pinched = pinched.into_iter().map(|mates| {
        (sorted(mates[0].ends(&vertices)), mates.map(|side| slots[side.triangle() as usize]))
    });
    halve_doubled_edges(&mut surface, pinched.collect());
    let copies = surface.histories.len() - arrangement.points.len();
    surface.compact();
    (surface, copies)
}

/// Two wedges that are one solid at both ends of their common edge have the same two vertices.
/// A vertex in the middle of each lets them be parted.
fn halve_doubled_edges(surface: &mut Surface, mut wedges: Vec<([u32; 2], [u32; 2])>) {
    wedges.sort_unstable();
    let mut splits = Vec::new();
    let doubled = wedges.chunk_by(|a, b| a.0 == b.0).filter(|wedges| wedges.len() > 1);
    for &(edge, triangles) in doubled.flatten() {
        let [a, b] = edge.map(|vertex| surface.mesh.vertices[vertex as usize]);
        let [first, second] = edge.map(|vertex| surface.histories[vertex as usize].drift);
        let history = History::suspect(first.max(second));
        let middle = surface.add_vertex(a.midpoint(b), history);
        for triangle in triangles {
            let sides = sides(surface.mesh.triangles[triangle as usize]).into_iter();
            let on_edge = sides.filter(|&side| sorted(side) == edge);
            splits.extend(on_edge.map(|side| SideSplit { triangle, side, middle }));
        }
    }
    surface.split_sides(splits);
}
