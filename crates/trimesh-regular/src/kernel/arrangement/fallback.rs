//! Constrained triangulation by exact predicates alone: a sweep, then edge flips.

use super::graph::PlanarGraph;
use crate::kernel::exact::sorted;
use crate::mesh::triangle::sides;
use foldhash::HashMap;
use std::collections::VecDeque;

struct Triangulation<'a> {
    graph: &'a PlanarGraph<'a>,
    /// The third corner of the triangle on the left of each directed edge.
    apexes: HashMap<[u32; 2], u32>,
    neighbours: Vec<Vec<u32>>,
}

/// Counter-clockwise triangles of nodes.
pub fn triangulate<'a>(graph: &'a PlanarGraph<'a>) -> Vec<[u32; 3]> {
    let neighbours = vec![Vec::new(); graph.nodes.len()];
    let mut mesh = Triangulation { graph, apexes: HashMap::default(), neighbours };
    mesh.sweep();
    // Short edges first, so that few of them cross a constraint.
    mesh.flip_towards_delaunay(&[]);
    graph.edges.iter().for_each(|&edge| mesh.enforce(edge));
    mesh.flip_towards_delaunay(&graph.edges);
    let corners = mesh.directed_edges().map(|[a, b]| [a, b, mesh.apexes[&[a, b]]]);
    let mut parts: Vec<_> = corners.filter(|&[a, b, c]| a < b && a < c).collect();
    parts.sort_unstable();
    parts
}

impl Triangulation<'_> {
    fn directed_edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..).zip(&self.neighbours).flat_map(|(from, ends)| ends.iter().map(move |&to| [from, to]))
    }

    fn add(&mut self, [a, b, c]: [u32; 3]) {
        for (edge, apex) in [([a, b], c), ([b, c], a), ([c, a], b)] {
            if self.apexes.insert(edge, apex).is_none() {
                self.neighbours[edge[0] as usize].push(edge[1]);
            }
        }
    }

    /// Each node in turn lies outside the hull of those before, and is joined to what it sees.
    fn sweep(&mut self) {
        let mut hulls = [(Vec::new(), -1), (Vec::new(), 1)];
        for node in 0..self.graph.nodes.len() as u32 {
            for (hull, outward) in &mut hulls {
                while let [.., a, b] = hull[..]
                    && self.graph.turn([a, b, node]) == *outward
                {
                    self.add(if *outward > 0 { [a, b, node] } else { [b, a, node] });
                    hull.pop();
                }
                hull.push(node);
            }
        }
    }

    /// The corners to the left and right of an inner edge.
    fn wings(&self, [a, b]: [u32; 2]) -> Option<[u32; 2]> {
        Some([*self.apexes.get(&[a, b])?, *self.apexes.get(&[b, a])?])
    }

    /// Swaps an edge for the one between its wings, if their quadrilateral is strictly convex.
    fn flip(&mut self, [a, b]: [u32; 2], [left, right]: [u32; 2]) -> bool {
        let parts = [[a, right, left], [b, left, right]];
        let convex = parts.iter().all(|&part| self.graph.turn(part) > 0);
        if convex {
            for [from, to] in [[a, b], [b, a]] {
                self.apexes.remove(&[from, to]);
                self.neighbours[from as usize].retain(|&node| node != to);
            }
            parts.into_iter().for_each(|part| self.add(part));
        }
        convex
    }

    /// Each flip lowers the rounded points' lifting to a paraboloid, so this ends.
    fn flip_towards_delaunay(&mut self, fixed: &[[u32; 2]]) {
        let mut pending: Vec<[u32; 2]> = self.directed_edges().filter(|[a, b]| a < b).collect();
        pending.sort_unstable();
        while let Some([a, b]) = pending.pop() {
            let Some([left, right]) = self.wings([a, b]) else { continue };
            let [p, q, r, s] = [a, b, left, right].map(|node| {
                let flat = self.graph.nodes[node as usize].flat;
                robust::Coord { x: flat.x, y: flat.y }
            });
            if robust::incircle(p, q, r, s) > 0.0
                && fixed.binary_search(&sorted([a, b])).is_err()
                && self.flip([a, b], [left, right])
            {
                pending.extend([[a, left], [left, b], [b, right], [right, a]]);
            }
        }
    }

    /// Flips away the edges that cross a constraint (Sloan, 1993): one of them always can be.
    fn enforce(&mut self, [from, to]: [u32; 2]) {
        let mut crossing = self.edges_across([from, to]);
        while let Some(edge) = crossing.pop_front() {
            let Some(wings) = self.wings(edge) else { continue };
            if !self.flip(edge, wings) {
                crossing.push_back(edge);
            } else if self.graph.cross([from, to], wings) {
                crossing.push_back(wings);
            }
        }
    }

    /// The edges that a segment crosses, each from its right to its left.
    fn edges_across(&self, [from, to]: [u32; 2]) -> VecDeque<[u32; 2]> {
        if self.apexes.contains_key(&[from, to]) {
            return VecDeque::new();
        }
        let side = |node: u32| self.graph.turn([from, to, node]);
        let opposite = |&right: &u32| sides([from, right, self.apexes[&[from, right]]])[1];
        let mut around = self.neighbours[from as usize].iter().map(opposite);
        let first = around.find(|&[right, left]| side(right) < 0 && side(left) > 0);
        let next = |&[right, left]: &[u32; 2]| {
            let apex = *self.apexes.get(&[left, right]).filter(|&&apex| apex != to)?;
            Some(if side(apex) < 0 { [apex, left] } else { [right, apex] })
        };
        std::iter::successors(first, next).collect()
    }
}
