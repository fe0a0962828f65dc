//! The facets round an edge, and their radial order.

use super::Arrangement;
use crate::mesh::edges::HalfEdge;
use crate::mesh::triangle::corners;
use geom_core::TriangleMesh;
use smallvec::SmallVec;
use std::cmp::Ordering;

const END: u32 = u32::MAX;

/// Each half-edge is listed at one of its two points, in a linked list that can grow.
pub struct Links {
    valences: Vec<u32>,
    first: Vec<u32>,
    /// The next half-edge in the list, and this one's other point.
    entries: Vec<(u32, u32)>,
}

impl Links {
    pub fn new(mesh: &TriangleMesh) -> Self {
        let mut valences = vec![0; mesh.vertices.len()];
        mesh.triangles.as_flattened().iter().for_each(|&vertex| valences[vertex as usize] += 1);
        Self { valences, first: Vec::new(), entries: Vec::new() }
    }

    /// The point that lists an edge, then the other. The hub of a large fan lists none.
    #[inline]
    fn ordered(&self, [a, b]: [u32; 2]) -> [u32; 2] {
        let rank =
            |implicit: u32| (self.valences.get(implicit as usize).map_or(0, |n| n / 8), !implicit);
        if rank(a) < rank(b) { [a, b] } else { [b, a] }
    }

    /// Lists the facets that are not listed yet.
    pub fn extend(&mut self, facets: &[[u32; 3]], points: usize) {
        self.first.resize(points, END);
        self.entries.reserve(3 * facets.len() - self.entries.len());
        for index in self.entries.len() as u32..3 * facets.len() as u32 {
            let [home, other] = self.ordered(HalfEdge(index).ends(facets));
            self.entries.push((std::mem::replace(&mut self.first[home as usize], index), other));
        }
    }
}

/// One facet at an edge.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub half_edge: HalfEdge,
    /// Whether it runs as the fan's first does. If so its front faces the next leaf, and
    /// otherwise the one before.
    pub forward: bool,
}

impl Leaf {
    pub fn facet(self) -> u32 {
        self.half_edge.triangle()
    }
}

pub type Fan = SmallVec<[Leaf; 4]>;

impl Arrangement<'_> {
    /// The `wanted` facets at an edge, starting with that of `start` and turning towards its front.
    #[inline]
    pub fn fan(&self, start: HalfEdge, wanted: impl Fn(u32) -> bool) -> Fan {
        let ends = self.ends(start);
        let [home, other] = self.links.ordered(ends);
        let mut fan = Fan::new();
        fan.push(Leaf { half_edge: start, forward: true });
        let mut index = self.links.first[home as usize];
        while index != END {
            let (half_edge, (next, implicit)) =
                (HalfEdge(index), self.links.entries[index as usize]);
            if implicit == other && half_edge != start && wanted(half_edge.triangle()) {
                fan.push(Leaf { half_edge, forward: half_edge.tail(&self.facets) == ends[0] });
            }
            index = next;
        }
        if fan.len() > 2 {
            self.sort_radially(&mut fan);
        }
        fan
    }

    fn sort_radially(&self, fan: &mut Fan) {
        // Positive if the second leaf is less than half a turn ahead of the first.
        let ahead = |from: Leaf, to: Leaf| {
            let [plane, other] =
                [from, to].map(|leaf| self.origins[leaf.facet() as usize].triangle);
            if plane == other {
                return 0;
            }
            let apex = self.points.exact(to.half_edge.next().next().tail(&self.facets));
            apex.side(corners(self.mesh, plane)) * if from.forward { 1 } else { -1 }
        };
        let mut halves: SmallVec<[(i8, Leaf); 4]> =
            fan[1..].iter().map(|&leaf| (-ahead(fan[0], leaf), leaf)).collect();
        halves.sort_by(|a, b| match a.0.cmp(&b.0) {
            Ordering::Equal => 0.cmp(&ahead(a.1, b.1)),
            unequal => unequal,
        });
        fan.truncate(1);
        fan.extend(halves.into_iter().map(|(_, leaf)| leaf));
    }
}
