//! Intersection points, kept by what defines them.
//!
//! A point that is held as the construction that gives it, rather than as coordinates, is called
//! implicit. Predicates on it are exact, although no `f64` may lie on it.

use super::number::{Bounded, Dyadic, Number};
use crate::mesh::triangle::{View, corners};
use geom_core::{DVec3, TriangleMesh};

/// How a point follows from the vertices and triangles of a mesh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    Vertex(u32),
    /// Where an edge's line meets a triangle's plane.
    EdgePlane([u32; 2], u32),
    /// Where the lines of two coplanar edges meet, in a view that does not flatten their plane.
    EdgeEdge([[u32; 2]; 2], View),
    /// Where the planes of three triangles meet.
    Planes([u32; 3]),
}

/// An exact point with its nearest `f64` position. Since the rounding is correct, equal points
/// have equal positions, and positions that differ are ordered as the points are.
#[derive(Clone, Copy, Debug)]
pub struct ImplicitPoint {
    pub position: DVec3,
    /// The coordinates that are known to have needed no rounding.
    pub unrounded: [bool; 3],
    pub construction: Construction,
}

impl ImplicitPoint {
    pub fn vertex(mesh: &TriangleMesh, vertex: u32) -> Self {
        let position = mesh.vertices[vertex as usize];
        Self { position, unrounded: [true; 3], construction: Construction::Vertex(vertex) }
    }

    pub fn new(mesh: &TriangleMesh, construction: Construction) -> Self {
        if let Construction::Vertex(vertex) = construction {
            return Self::vertex(mesh, vertex);
        }
        let fast = construction.homogeneous::<Bounded>(mesh);
        let mut exact = None;
        let coordinates = [0, 1, 2].map(|axis| {
            let constant = construction.constant_coordinate(mesh, axis).map(|value| (value, true));
            constant
                .or_else(|| fast[axis].rounded_quotient(&fast[3]).map(|value| (value, false)))
                .unwrap_or_else(|| {
                    let exact =
                        exact.get_or_insert_with(|| construction.homogeneous::<Dyadic>(mesh));
                    exact[axis].rounded_quotient(&exact[3])
                })
        });
        let position = coordinates.map(|(value, _)| value).into();
        Self { position, unrounded: coordinates.map(|(_, unrounded)| unrounded), construction }
    }
}

pub fn sorted<const N: usize, T: Ord>(mut items: [T; N]) -> [T; N] {
    items.sort_unstable();
    items
}

impl Construction {
    /// Whether the construction alone shows that its point is in the plane of a triangle.
    pub fn is_in_plane_of(self, mesh: &TriangleMesh, triangle: u32) -> bool {
        let has = |vertex: &u32| mesh.triangles[triangle as usize].contains(vertex);
        match self {
            Self::Vertex(vertex) => has(&vertex),
            Self::EdgePlane(edge, plane) => plane == triangle || edge.iter().all(has),
            Self::EdgeEdge(edges, _) => edges.iter().any(|edge| edge.iter().all(has)),
            Self::Planes(planes) => planes.contains(&triangle),
        }
    }

    /// The coordinate, if one of the defining edges or triangles is level along `axis`.
    fn constant_coordinate(self, mesh: &TriangleMesh, axis: usize) -> Option<f64> {
        let level = |vertices: &[u32]| {
            let value = |&vertex: &u32| mesh.vertices[vertex as usize][axis];
            let first = value(&vertices[0]);
            vertices[1..].iter().all(|vertex| value(vertex) == first).then_some(first)
        };
        let level_plane = |triangle: u32| level(&mesh.triangles[triangle as usize]);
        match self {
            Self::Vertex(vertex) => level(&[vertex]),
            Self::EdgePlane(edge, triangle) => level(&edge).or_else(|| level_plane(triangle)),
            Self::EdgeEdge(edges, _) => edges.iter().find_map(|edge| level(edge)),
            Self::Planes(triangles) => triangles.into_iter().find_map(level_plane),
        }
    }

    /// `[x, y, z, w]` of the point `(x, y, z) / w`; `w` has either sign.
    pub fn homogeneous<N: Number>(self, mesh: &TriangleMesh) -> [N; 4] {
        let at = |vertex: u32| mesh.vertices[vertex as usize];
        // The point is `origin + offset / w`.
        let (origin, offset, w): (DVec3, [N; 3], N) = match self {
            Self::Vertex(vertex) => {
                return at(vertex).extend(1.0).to_array().map(N::from_f64);
            }
            Self::EdgePlane([p, q], triangle) => {
                let corners = corners(mesh, triangle);
                let (normal, along) = (normal::<N>(corners), vector(at(p), at(q)));
                let (rise, w) = (dot(&normal, &vector(at(p), corners[0])), dot(&normal, &along));
                (at(p), along.map(|x| x.times(&rise)), w)
            }
            Self::EdgeEdge([[p, q], [r, s]], view) => {
                let [u, v] = view.axes();
                let (along, other) = (vector::<N>(at(p), at(q)), vector::<N>(at(r), at(s)));
                let across = |a: &[N; 3]| a[u].times(&other[v]).minus(&a[v].times(&other[u]));
                let (rise, w) = (across(&vector(at(p), at(r))), across(&along));
                (at(p), along.map(|x| x.times(&rise)), w)
            }
            Self::Planes(triangles) => {
                // Cramer's rule, from a point of the first plane so that its term vanishes.
                let [first, second, third] = triangles.map(|triangle| corners(mesh, triangle));
                let [a, b, c] = [first, second, third].map(normal::<N>);
                let rise_b = dot(&b, &vector(first[0], second[0]));
                let rise_c = dot(&c, &vector(first[0], third[0]));
                let (ca, ab) = (cross(&c, &a), cross(&a, &b));
                let offset = [0, 1, 2].map(|i| ca[i].times(&rise_b).plus(&ab[i].times(&rise_c)));
                (first[0], offset, dot(&ab, &c))
            }
        };
        let [x, y, z] = [0, 1, 2].map(|i| N::from_f64(origin[i]).times(&w).plus(&offset[i]));
        [x, y, z, w]
    }
}

#[inline]
fn vector<N: Number>(from: DVec3, to: DVec3) -> [N; 3] {
    [N::difference(to.x, from.x), N::difference(to.y, from.y), N::difference(to.z, from.z)]
}

#[inline]
pub fn normal<N: Number>([a, b, c]: [DVec3; 3]) -> [N; 3] {
    cross(&vector(a, b), &vector(a, c))
}

#[inline]
pub fn dot<N: Number>(a: &[N; 3], b: &[N; 3]) -> N {
    a[0].times(&b[0]).plus(&a[1].times(&b[1])).plus(&a[2].times(&b[2]))
}

#[inline]
fn cross<N: Number>(a: &[N; 3], b: &[N; 3]) -> [N; 3] {
    let minor = |i: usize, j: usize| a[i].times(&b[j]).minus(&a[j].times(&b[i]));
    [minor(1, 2), minor(2, 0), minor(0, 1)]
}
