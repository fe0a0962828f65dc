//! Edge collapses and flips, with the adjacency kept up to date.

use crate::mesh::distance::closest_on_segment;
use crate::mesh::surface::{History, Surface};
use crate::mesh::triangle::{corner_normal, is_erased, normal, starting_at};
use geom_core::DVec3;
use smallvec::{SmallVec, smallvec};

pub type Indices = SmallVec<[u32; 8]>;

/// New corners for some triangles; three equal ones erase a triangle.
pub type Change = SmallVec<[(u32, [u32; 3]); 8]>;

pub struct Editor<'a> {
    pub surface: &'a mut Surface,
    stars: Vec<Indices>,
}

impl<'a> Editor<'a> {
    /// No triangle may use a vertex exactly twice.
    pub fn new(surface: &'a mut Surface) -> Self {
        let mut stars = vec![Indices::new(); surface.mesh.vertices.len()];
        for (triangle, &corners) in (0..).zip(&surface.mesh.triangles) {
            if !is_erased(corners) {
                corners.into_iter().for_each(|vertex| stars[vertex as usize].push(triangle));
            }
        }
        Self { surface, stars }
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> DVec3 {
        self.surface.mesh.vertices[vertex as usize]
    }

    #[inline]
    pub fn triangle(&self, triangle: u32) -> [u32; 3] {
        self.surface.mesh.triangles[triangle as usize]
    }

    /// The triangles at a vertex.
    #[inline]
    pub fn star(&self, vertex: u32) -> &[u32] {
        &self.stars[vertex as usize]
    }

    /// The triangles at a vertex, each with its corners starting there.
    #[inline]
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = (u32, [u32; 3])> {
        self.star(vertex).iter().map(move |&t| (t, starting_at(self.triangle(t), vertex)))
    }

    /// The unit normal at a vertex, or zero.
    pub fn normal(&self, vertex: u32) -> DVec3 {
        let normals = self.around(vertex).map(|(_, t)| corner_normal(t.map(|v| self.position(v))));
        normals.sum::<DVec3>().normalize_or_zero()
    }

    /// The direction that is farthest in front of all triangles at a vertex, if there is one: that
    /// of the point nearest to zero in the hull of their normals, found by Gilbert's iteration.
    pub fn clearest_direction(&self, vertex: u32) -> DVec3 {
        let face = |(_, corners): (u32, [u32; 3])| normal(corners.map(|v| self.position(v)));
        let normals: Vec<DVec3> =
            self.around(vertex).filter_map(|t| face(t).try_normalize()).collect();
        let mut nearest = self.normal(vertex);
        for _ in 0..32 {
            let worst = normals.iter().min_by(|a, b| a.dot(nearest).total_cmp(&b.dot(nearest)));
            nearest = closest_on_segment([nearest, *worst.unwrap_or(&nearest)], DVec3::ZERO);
        }
        nearest.normalize_or_zero()
    }

    /// A suspect vertex at the same position, as yet without triangles.
    pub fn copy_vertex(&mut self, vertex: u32) -> u32 {
        self.stars.push(Indices::new());
        let history = History { suspect: true, ..self.surface.histories[vertex as usize] };
        self.surface.add_vertex(self.position(vertex), history)
    }

    /// Erases the shell at a vertex if it is just two triangles back to back.
    pub fn erase_pillow(&mut self, vertex: u32) {
        if let [front, back] = *self.star(vertex) {
            self.apply(&smallvec![(front, [vertex; 3]), (back, [vertex; 3])]);
        }
    }

    /// The triangles that run from `tail` to `head`, each with its third corner.
    pub fn along(&self, [tail, head]: [u32; 2]) -> impl Iterator<Item = (u32, u32)> {
        let fewer = if self.star(tail).len() <= self.star(head).len() { tail } else { head };
        self.star(fewer).iter().filter_map(move |&triangle| {
            let [a, b, apex] = starting_at(self.triangle(triangle), tail);
            ([a, b] == [tail, head]).then_some((triangle, apex))
        })
    }

    pub fn has_edge(&self, [a, b]: [u32; 2]) -> bool {
        self.along([a, b]).chain(self.along([b, a])).next().is_some()
    }

    /// Whether a manifold stays one when the edge collapses: its ends have no common neighbours
    /// but the two beside it, and it is not part of a tetrahedron.
    pub fn collapse_keeps_topology(&self, gone: u32, kept: u32) -> bool {
        let common = self.around(gone).filter(|&(_, [_, next, _])| self.has_edge([kept, next]));
        self.star(gone).len() + self.star(kept).len() > 6 && common.count() == 2
    }

    /// Moves the triangles of `gone` over to `kept`, erasing those that have both.
    pub fn collapse(&self, gone: u32, kept: u32) -> Change {
        let moved = |(triangle, [_, b, c]): (u32, [u32; 3])| match b == kept || c == kept {
            true => (triangle, [kept; 3]),
            false => (triangle, [kept, b, c]),
        };
        self.around(gone).map(moved).collect()
    }

    /// Swaps an edge of two triangles for the other diagonal, unless that is an edge already.
    /// The triangle that runs from `a` to `b` comes first.
    pub fn flip(&self, [a, b]: [u32; 2]) -> Option<Change> {
        let only = |edge: [u32; 2]| {
            let mut along = self.along(edge);
            along.next().filter(|_| along.next().is_none())
        };
        let ((first, left), (second, right)) = (only([a, b])?, only([b, a])?);
        (left != right && !self.has_edge([left, right]))
            .then(|| smallvec![(first, [left, a, right]), (second, [left, right, b])])
    }

    pub fn apply(&mut self, change: &Change) {
        for &(triangle, new) in change {
            let old = std::mem::replace(&mut self.surface.mesh.triangles[triangle as usize], new);
            for vertex in old.into_iter().filter(|v| is_erased(new) || !new.contains(v)) {
                self.stars[vertex as usize].retain(|other| *other != triangle);
            }
            for vertex in
                new.into_iter().filter(|v| !is_erased(new) && (is_erased(old) || !old.contains(v)))
            {
                self.stars[vertex as usize].push(triangle);
            }
        }
    }

    /// Applies the flip of a sliver's long side. Both new triangles are parts of its neighbour.
    pub fn apply_sliver_flip(&mut self, flip: &Change) {
        self.apply(flip);
        self.surface.sources[flip[0].0 as usize] = self.surface.sources[flip[1].0 as usize];
        self.surface.histories[flip[0].1[0] as usize].suspect = true;
    }
}
