//! The facets round an edge, and their radial order.

use super::Arrangement;
use crate::mesh::edges::HalfEdge;
use crate::mesh::triangle::{corners, sides};
use smallvec::SmallVec;
use std::cmp::Ordering;

const END: u32 = u32::MAX;

/// The half-edges without a plain end, joined into a ring for each edge. They can be added to.
#[derive(Default)]
pub struct Links {
    /// For each half-edge, the next along the same edge.
    rings: Vec<HalfEdge>,
    /// For each point, the first of the edges that it lists.
    first: Vec<u32>,
    /// A half-edge of the edge, its other point, and the next entry of the list.
    entries: Vec<(HalfEdge, u32, u32)>,
}

impl Links {
    #[inline]
    fn add(&mut self, half_edge: HalfEdge, [home, other]: [u32; 2]) {
        let mut index = self.first[home as usize];
        while let Some(&(known, end, next)) = self.entries.get(index as usize) {
            if end == other {
                return self.rings.swap(known.0 as usize, half_edge.0 as usize);
            }
            index = next;
        }
        let next = std::mem::replace(&mut self.first[home as usize], self.entries.len() as u32);
        self.entries.push((half_edge, other, next));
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
    /// The point that lists an edge, then the other. The hub of a large fan lists none.
    #[inline]
    fn ordered(&self, [a, b]: [u32; 2]) -> [u32; 2] {
        let is_vertex = |point: u32| (point as usize) < self.mesh.vertices.len();
        let rank = |point: u32| {
            (if is_vertex(point) { 1 + self.stars.corners(point).len() / 8 } else { 0 }, !point)
        };
        if rank(a) < rank(b) { [a, b] } else { [b, a] }
    }

    pub(super) fn link_new_facets(&mut self) {
        let (linked, count) = (self.links.rings.len() as u32 / 3, self.facets.len() as u32);
        self.links.first.resize(self.points.len(), END);
        self.links.rings.extend((3 * linked..3 * count).map(HalfEdge));
        for facet in linked..count {
            for (half_edge, ends) in
                HalfEdge::of(facet).into_iter().zip(sides(self.facets[facet as usize]))
            {
                if !self.is_plain(ends[0]) && !self.is_plain(ends[1]) {
                    let ends = self.ordered(ends);
                    self.links.add(half_edge, ends);
                }
            }
        }
    }

    /// The one other half-edge between two vertices, of which at least one is plain.
    #[inline]
    fn twin(&self, [tail, head]: [u32; 2]) -> Option<HalfEdge> {
        let [at_tail, at_head] = [tail, head].map(|vertex| self.stars.corners(vertex));
        let others = |corner: &HalfEdge| corner.others(&self.mesh.triangles);
        let own = match at_head.len() <= at_tail.len() {
            true => *at_head.iter().find(|corner| others(corner)[0] == tail)?,
            false => at_tail.iter().find(|corner| others(corner)[1] == head)?.next().next(),
        };
        Some(HalfEdge(3 * self.facets_of(own.triangle())?.start + own.0 % 3))
    }

    /// The `wanted` facets at an edge, starting with that of `start` and turning towards its front.
    #[inline]
    pub fn fan(&self, start: HalfEdge, wanted: impl Fn(u32) -> bool) -> Fan {
        let ends = self.ends(start);
        let mut fan = Fan::new();
        fan.push(Leaf { half_edge: start, forward: true });
        if self.is_plain(ends[0]) || self.is_plain(ends[1]) {
            let twin = self.twin(ends).filter(|twin| wanted(twin.triangle()));
            fan.extend(twin.map(|half_edge| Leaf { half_edge, forward: false }));
            return fan;
        }
        let mut half_edge = self.links.rings[start.0 as usize];
        while half_edge != start {
            if wanted(half_edge.triangle()) {
                fan.push(Leaf { half_edge, forward: half_edge.tail(&self.facets) == ends[0] });
            }
            half_edge = self.links.rings[half_edge.0 as usize];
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
