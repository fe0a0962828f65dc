//! The faces among which the boundary of the sum of a mesh and a convex ball lies.
//!
//! A point of that boundary is the sum of two points that are extreme in one direction: a
//! triangle and a ball vertex, an edge and a ball edge, or a vertex and a ball face. Coordinates
//! are whole numbers, so every sum and every test is exact. Ties are broken as if the ball were
//! mapped by `I + eA` for a tiny e, which keeps the faces closed where they are in sight.

use super::ball::{Ball, Spoke};
use crate::mesh::edges::{Edges, Use};
use crate::mesh::jagged::Jagged;
use crate::mesh::triangle::{View, corners, reversed};
use foldhash::HashSet;
use geom_core::parallel;
use geom_core::{Cancelled, DVec3, Progress, TriangleMesh};
use smallvec::SmallVec;

/// Coordinates up to this keep every product below within `i128`.
pub const MAX_COORDINATE: f64 = (1 << 29) as f64;

type Whole = [i64; 3];

/// The matrix A: arbitrary numbers, so that nothing ties twice.
const SKEW: [Whole; 3] = [
    [113_902_411, -247_518_073, 61_377_529],
    [198_440_687, 29_761_343, -156_083_917],
    [-83_295_061, 221_649_779, 174_126_203],
];

fn step(from: DVec3, to: DVec3) -> Whole {
    (to - from).to_array().map(|x| x as i64)
}

fn dot(a: Whole, b: Whole) -> i128 {
    (0..3).map(|i| i128::from(a[i]) * i128::from(b[i])).sum()
}

fn cross(a: Whole, b: Whole) -> Whole {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn normal([a, b, c]: [DVec3; 3]) -> Whole {
    cross(step(a, b), step(a, c))
}

fn negated(a: Whole) -> Whole {
    a.map(|x| -x)
}

/// The sign of `normal · edge`, where the edge is the ball's for `skew` 1 and the normal for -1.
#[inline]
fn rise(normal: Whole, edge: Whole, skew: i8) -> i8 {
    match dot(normal, edge) {
        0 => skew * dot(normal, SKEW.map(|row| dot(row, edge) as i64)).signum() as i8,
        height => height.signum() as i8,
    }
}

pub struct Convolution<'a> {
    pub source: &'a TriangleMesh,
    /// The triangles that may be touched from behind too.
    pub two_sided: &'a [bool],
    pub ball: &'a Ball,
}

/// The part of a ball edge in a face, with the source edge that it is paired with.
#[derive(Clone, Copy)]
struct Strip {
    edge: [u32; 2],
    from: u32,
    spoke: Spoke,
}

impl Convolution<'_> {
    /// The faces that have area, each with the sum behind it.
    pub fn faces(&self, progress: &Progress) -> Result<Vec<[DVec3; 3]>, Cancelled> {
        let Self { source, ball, .. } = *self;
        let edges = Edges::new(source);
        let edges: Vec<&[Use]> = edges.iter().collect();
        let strips = parallel::gather("convolving", edges.len(), progress, |edge, strips| {
            self.strips(edges[edge as usize], strips);
        })?;
        let ends = edges.iter().map(|edge| edge[0].half_edge.ends(&source.triangles));
        let neighbours =
            Jagged::new(source.vertices.len(), ends.flat_map(|[a, b]| [(a, b), (b, a)]));
        let beside = strips.iter().flat_map(|strip| strip.edge.map(|vertex| (vertex, strip.spoke)));
        let beside = Jagged::new(source.vertices.len(), beside);

        let mut faces =
            parallel::gather("convolving", source.vertices.len(), progress, |v, faces| {
                self.caps(source.vertices[v as usize], neighbours.get(v), beside.get(v), faces);
            })?;
        for Strip { edge, from, spoke } in strips {
            let [v, w] = edge.map(|vertex| source.vertices[vertex as usize]);
            let [p, q] = [from, spoke.to].map(|vertex| ball.mesh.vertices[vertex as usize]);
            faces.extend([[v + p, w + p, w + q], [v + p, w + q, v + q]]);
        }
        for (corners, &two_sided) in source.corners().zip(self.two_sided) {
            for side in [corners, reversed(corners)].into_iter().take(1 + usize::from(two_sided)) {
                let shift = ball.mesh.vertices[self.extreme(normal(side)) as usize];
                faces.push(side.map(|corner| corner + shift));
            }
        }
        faces.retain(|&face| View::of(face).is_some());
        Ok(faces)
    }

    fn ball_edge(&self, from: u32, spoke: &Spoke) -> Whole {
        step(self.ball.mesh.vertices[from as usize], self.ball.mesh.vertices[spoke.to as usize])
    }

    fn face_normal(&self, face: u32) -> Whole {
        normal(corners(&self.ball.mesh, face))
    }

    /// The ball's vertex that is farthest in a direction, by climbing.
    fn extreme(&self, direction: Whole) -> u32 {
        let mut at = 0;
        let climbs = |at: u32, spoke: &Spoke| rise(direction, self.ball_edge(at, spoke), 1) > 0;
        while let Some(spoke) = self.ball.spokes.get(at).iter().find(|spoke| climbs(at, spoke)) {
            at = spoke.to;
        }
        at
    }

    /// Follows the ball's outline, as seen along a source edge, for as long as none of the edge's
    /// triangles stands out beyond it.
    fn strips(&self, edge: &[Use], strips: &mut Vec<Strip>) {
        let triangles = &self.source.triangles;
        let ends = edge[0].half_edge.ends(triangles);
        let [v, w] = ends.map(|vertex| self.source.vertices[vertex as usize]);
        let apex =
            |run: &Use| self.source.vertices[run.half_edge.next().next().tail(triangles) as usize];
        let along = step(v, w);
        let wings: SmallVec<[Whole; 2]> =
            edge.iter().map(|run| normal([v, w, apex(run)])).collect();
        let is_plain = |run: &Use| !self.two_sided[run.half_edge.triangle() as usize];
        let mut pending = SmallVec::<[u32; 8]>::new();
        match edge {
            [first, second] if is_plain(first) && is_plain(second) => {
                if dot(wings[0], step(v, apex(second))) < 0 {
                    pending.push(self.extreme(wings[0]));
                }
            }
            _ => {
                // Triangles without area give no direction to start from.
                let least_axis = (w - v).abs().min_position();
                let across = cross(along, [0, 1, 2].map(|axis| i64::from(axis == least_axis)));
                let directions =
                    wings.iter().flat_map(|&wing| [wing, negated(wing)]).chain([across]);
                pending.extend(directions.filter(|&d| d != [0; 3]).map(|d| self.extreme(d)));
            }
        }
        let mut visited = HashSet::default();
        while let Some(from) = pending.pop() {
            if !visited.insert(from) {
                continue;
            }
            for &spoke in self.ball.spokes.get(from) {
                let [left, right] =
                    [spoke.left, spoke.right].map(|f| rise(self.face_normal(f), along, -1));
                let (sense, chord) = ((right - left).signum(), self.ball_edge(from, &spoke));
                if sense != 0 && wings.iter().all(|&wing| sense * rise(wing, chord, 1) >= 0) {
                    pending.push(spoke.to);
                    // Each is met from both ends; from this one, `along × chord` points outwards.
                    strips.extend((sense > 0).then_some(Strip { edge: ends, from, spoke }));
                }
            }
        }
    }

    /// Spreads from the strips `beside` a vertex over the ball's faces that no neighbour passes.
    fn caps(
        &self,
        vertex: DVec3,
        neighbours: &[u32],
        beside: &[Spoke],
        faces: &mut Vec<[DVec3; 3]>,
    ) {
        let mut pending: Vec<u32> =
            beside.iter().flat_map(|spoke| [spoke.left, spoke.right]).collect();
        let mut visited = HashSet::default();
        while let Some(face) = pending.pop() {
            let normal = self.face_normal(face);
            let is_below =
                |&n: &u32| rise(normal, step(vertex, self.source.vertices[n as usize]), -1) <= 0;
            if visited.insert(face) && neighbours.iter().all(is_below) {
                faces.push(corners(&self.ball.mesh, face).map(|corner| vertex + corner));
                let spokes =
                    self.ball.mesh.triangles[face as usize].map(|v| self.ball.spokes.get(v));
                let own = spokes.into_iter().flatten().filter(|spoke| spoke.left == face);
                pending.extend(own.map(|spoke| spoke.right));
            }
        }
    }
}
