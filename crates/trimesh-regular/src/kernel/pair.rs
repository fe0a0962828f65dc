//! Where two triangles meet, decided exactly.

use crate::kernel::exact::{Construction, Plane, sorted};
use crate::mesh::triangle::{View, corners, reversed, sides, sign};
use geom_core::predicates::orient2d;
use geom_core::{DVec2, DVec3, TriangleMesh};
use smallvec::SmallVec;

/// A segment, or a point twice, that lies in both triangles.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub ends: [Construction; 2],
    /// For coplanar triangles, the edge of one of them on which the piece lies.
    pub edge: Option<[u32; 2]>,
}

pub type Pieces = SmallVec<[Piece; 1]>;

#[derive(Clone, Copy)]
struct Triangle {
    index: u32,
    vertices: [u32; 3],
    corners: [DVec3; 3],
}

impl Triangle {
    #[inline]
    fn new(mesh: &TriangleMesh, index: u32) -> Self {
        Self { index, vertices: mesh.triangles[index as usize], corners: corners(mesh, index) }
    }

    fn edge(&self, [i, j]: [usize; 2]) -> [u32; 2] {
        sorted([self.vertices[i], self.vertices[j]])
    }

    /// The side of this triangle's plane on which each corner of `other` lies.
    #[inline]
    fn sides_of(&self, other: &Self) -> [i8; 3] {
        let plane = Plane::new(self.corners);
        let side = |i: usize| {
            if self.vertices.contains(&other.vertices[i]) {
                0
            } else {
                plane.side(other.corners[i])
            }
        };
        [side(0), side(1), side(2)]
    }
}

/// A triangle with area, ready to be tested against many others.
pub struct Probe<'a> {
    mesh: &'a TriangleMesh,
    own: Triangle,
    view: View,
    flat: [DVec2; 3],
    plane: Plane,
}

const EDGES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];

impl<'a> Probe<'a> {
    /// None for a triangle without area.
    #[inline]
    pub fn new(mesh: &'a TriangleMesh, triangle: u32) -> Option<Self> {
        let own = Triangle::new(mesh, triangle);
        let view = View::of(own.corners)?;
        let [a, b, c] = own.corners;
        let flat = [view.project(a), view.project(b), view.project(c)];
        Some(Self { mesh, own, view, flat, plane: Plane::new(own.corners) })
    }

    /// What the two triangles have in common beyond a vertex or an edge that they share by index:
    /// one piece if they cross or touch, the outline of the overlap if they are coplanar.
    /// A triangle without area meets nothing.
    #[inline]
    pub fn meet(&self, other: u32) -> Pieces {
        let other = Triangle::new(self.mesh, other);
        if self.is_apart(&other) { Pieces::new() } else { self.meet_in_space(&other) }
    }

    /// Whether the plane parts the two, or an edge parts their shadows. The shadows settle nearly
    /// all neighbours on a surface, which the tests in space find hardest, being close to coplanar.
    #[inline]
    fn is_apart(&self, other: &Triangle) -> bool {
        let shared = |[a, b, c]: [u32; 3], [p, q, r]: [u32; 3]| {
            let has = |vertex: u32| (vertex == p) | (vertex == q) | (vertex == r);
            [has(a), has(b), has(c)]
        };
        let theirs = shared(other.vertices, self.own.vertices);
        if theirs[0] & theirs[1] & theirs[2] {
            return false;
        }
        let [a, b, c] = other.corners;
        let sides = [self.plane.clear_side(a), self.plane.clear_side(b), self.plane.clear_side(c)];
        let free = 3 - i8::from(theirs[0]) - i8::from(theirs[1]) - i8::from(theirs[2]);
        // A shared corner is in the plane, so it is clear of neither side.
        if (sides[0] + sides[1] + sides[2]).abs() == free {
            return true;
        }
        let ours = shared(self.own.vertices, other.vertices);
        let flat = [self.view.project(a), self.view.project(b), self.view.project(c)];
        if an_edge_parts(self.flat, ours, flat, theirs) {
            return true;
        }
        match sign(orient2d(flat[0], flat[1], flat[2])) {
            0 => false,
            1 => an_edge_parts(flat, theirs, self.flat, ours),
            _ => an_edge_parts(reversed(flat), reversed(theirs), self.flat, ours),
        }
    }

    fn meet_in_space(&self, b: &Triangle) -> Pieces {
        let a = &self.own;
        let is_shared = |end: Construction| matches!(end, Construction::Vertex(v) if a.vertices.contains(&v) && b.vertices.contains(&v));
        // A triangle that reaches the other's plane only in shared vertices meets it only there.
        let stays_off = |triangle: &Triangle, sides: [i8; 3]| {
            let free = (0..3).filter(|&i| !is_shared(Construction::Vertex(triangle.vertices[i])));
            let (count, sum) = free.fold((0, 0), |(count, sum), i| (count + 1, sum + sides[i]));
            count > 0 && sum.abs() == count
        };
        let sides_b = a.sides_of(b);
        if stays_off(b, sides_b) {
            return Pieces::new();
        }
        let mut pieces = if sides_b == [0; 3] {
            self.overlap(b)
        } else {
            let sides_a = b.sides_of(a);
            if sides_a == [0; 3] || stays_off(a, sides_a) {
                return Pieces::new();
            }
            crossing([a, b], [sides_a, sides_b]).into_iter().collect()
        };
        if sorted(a.vertices) != sorted(b.vertices) {
            pieces.retain(|piece| !piece.ends.into_iter().all(is_shared));
        }
        pieces
    }

    /// Each edge of either triangle, clipped to the other.
    fn overlap(&self, other: &Triangle) -> Pieces {
        let triangles = [&self.own, other];
        let flat = [self.flat, other.corners.map(|corner| self.view.project(corner))];
        let facing = [1, sign(orient2d(flat[1][0], flat[1][1], flat[1][2]))];
        let mut pieces = Pieces::new();
        if facing[1] == 0 {
            return pieces;
        }
        // `inward[t][e][c]` is positive if the other's corner c is on the inner side of t's edge e.
        let inward = [0, 1].map(|t| {
            sides(flat[t]).map(|[p, q]| flat[1 - t].map(|r| facing[t] * sign(orient2d(p, q, r))))
        });
        let holds = |t: usize, corner: usize| inward[t].iter().all(|edge| edge[corner] >= 0);
        let straddles =
            |t: usize, edge: usize, [i, j]: [usize; 2]| inward[t][edge][i] * inward[t][edge][j] < 0;
        for (t, o) in [(0, 1), (1, 0)] {
            for (e, edge) in EDGES.into_iter().enumerate() {
                let mut ends = SmallVec::<[Construction; 2]>::new();
                let inside = edge.into_iter().filter(|&c| holds(o, c));
                ends.extend(inside.map(|c| Construction::Vertex(triangles[t].vertices[c])));
                for (f, other_edge) in EDGES.into_iter().enumerate() {
                    let is_new = edge.iter().all(|&c| flat[t][c] != flat[o][f]);
                    if inward[t][e][f] == 0 && holds(t, f) && is_new {
                        ends.push(Construction::Vertex(triangles[o].vertices[f]));
                    } else if straddles(t, e, other_edge) && straddles(o, f, edge) {
                        let edges = [triangles[t].edge(edge), triangles[o].edge(other_edge)];
                        ends.push(Construction::EdgeEdge(sorted(edges), self.view));
                    }
                }
                if let (Some(&first), Some(&last)) = (ends.first(), ends.last()) {
                    pieces.push(Piece { ends: [first, last], edge: Some(triangles[t].edge(edge)) });
                }
            }
        }
        pieces
    }
}

/// Whether `other` lies beyond an edge of the counter-clockwise `own`, but for shared vertices.
#[inline]
fn an_edge_parts(own: [DVec2; 3], shared: [bool; 3], other: [DVec2; 3], skip: [bool; 3]) -> bool {
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let (mut is_beyond, mut may_be, along) = (true, !shared[k], own[j] - own[i]);
        for (&point, &skip) in other.iter().zip(&skip) {
            let (left, right) = (along.x * (point.y - own[i].y), along.y * (point.x - own[i].x));
            let doubt = 2.0 * f64::EPSILON * (left.abs() + right.abs());
            is_beyond &= skip | (left - right < -doubt);
            may_be &= skip | (left - right <= doubt);
        }
        if may_be
            && (is_beyond
                || parts_exactly([own[i], own[j], own[k]], [shared[i], shared[j]], other, skip))
        {
            return true;
        }
    }
    false
}

/// The same for the first edge alone, where a corner is too near its line to tell at a glance.
#[inline(never)]
fn parts_exactly(
    [a, b, c]: [DVec2; 3],
    shared: [bool; 2],
    other: [DVec2; 3],
    skip: [bool; 3],
) -> bool {
    // A corner on the edge's line is clear of the triangle if it is behind the one shared end.
    let behind = |point: DVec2| match shared {
        [true, false] => orient2d(c, a, point) < 0.0,
        [false, true] => orient2d(b, c, point) < 0.0,
        _ => false,
    };
    let beyond = |point: DVec2| {
        let area = orient2d(a, b, point);
        area < 0.0 || area == 0.0 && behind(point)
    };
    (0..3).all(|corner| skip[corner] || beyond(other[corner]))
}

/// Each triangle meets the other's plane in an interval of one line; the piece is their overlap.
/// `sides[t]` places t's corners against the other's plane.
fn crossing(triangles: [&Triangle; 2], sides: [[i8; 3]; 2]) -> Option<Piece> {
    // An interval's end is on an edge from a corner off the plane to one on or past it.
    let ends_of = |side: [i8; 3]| {
        let off = (0..3).find(|&i| side[i] != 0)?;
        let on = (0..3).filter(|&i| side[i] == 0).map(|i| [off, i]);
        let mut ends = on.chain(EDGES.into_iter().filter(|&[i, j]| side[i] * side[j] < 0));
        let first = ends.next()?;
        Some([first, ends.next().unwrap_or(first)])
    };
    let ends = [ends_of(sides[0])?, ends_of(sides[1])?];
    let [a, b] = triangles;
    // The order of two ends along the line is the sense in which their edges pass each other.
    let order = ends[0].map(|[p, q]| {
        ends[1].map(|[r, s]| {
            if [p, q].iter().any(|&i| [b.vertices[r], b.vertices[s]].contains(&a.vertices[i])) {
                return 0;
            }
            let passing = Plane::new([a.corners[p], a.corners[q], b.corners[r]]).side(b.corners[s]);
            passing * sides[0][p] * sides[1][r]
        })
    });
    let construction = |t: usize, end: usize| match ends[t][end] {
        [_, on] if sides[t][on] == 0 => Construction::Vertex(triangles[t].vertices[on]),
        edge => Construction::EdgePlane(triangles[t].edge(edge), triangles[1 - t].index),
    };
    let mut found = SmallVec::<[Construction; 4]>::new();
    for i in (0..2).filter(|&i| order[i][0] * order[i][1] <= 0) {
        let same = (0..2).find(|&j| order[i][j] == 0).map(|j| construction(1, j));
        found.push(
            same.filter(|end| matches!(end, Construction::Vertex(_))).unwrap_or(construction(0, i)),
        );
    }
    found.extend((0..2).filter(|&j| order[0][j] * order[1][j] < 0).map(|j| construction(1, j)));
    Some(Piece { ends: [*found.first()?, *found.last()?], edge: None })
}
