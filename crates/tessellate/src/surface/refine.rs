//! Triangulating a face's polygon, and adding points until every triangle's bound holds.

use super::bound::{Place, SAMPLED_SHARE};
use super::budget::{Budget, CHORD_SHARE};
use super::chart::{Chart, Kind};
use super::domain::Domain;
use super::loops::{Added, Chord};
use geom_core::{DVec2, Progress, bounds};
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation,
    Triangulation,
};
use std::collections::BinaryHeap;

struct Node {
    position: Point2<f64>,
    place: Place,
    vertex: u32,
    gap: f64,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

type Triangle<'a> = FaceHandle<'a, InnerTag, Node, (), CdtEdge<Chord>, ()>;

pub enum Failure {
    /// Chords of these edges cross or coincide, or of the whole face if none is named. The text says
    /// what is wrong with the face, should finer chords not help.
    Tangled(Vec<u32>, &'static str),
    TooLarge,
    Cancelled,
    Unproved,
}

/// A triangle to be looked at; the greatest error comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    /// The bits of its sampled error over its limit, which order as the number does.
    excess: u64,
    corners: [FixedVertexHandle; 3],
}

pub struct Mesher<'a> {
    chart: &'a Chart,
    budget: Budget,
    graph: ConstrainedDelaunayTriangulation<Node, (), Chord>,
    /// For each triangle: `None` outside the face, and inside it the bound that was last proved.
    bounds: Vec<Option<f64>>,
    origin: DVec2,
    metric: DVec2,
}

/// What a triangle's corners and sides allow it.
struct Allowance {
    places: [Place; 3],
    limit: f64,
    gap: f64,
    strip: f64,
    /// For each side its sampled error over the limit, or 0 if it is a chord; then for the middle.
    excesses: [f64; 4],
}

impl<'a> Mesher<'a> {
    pub fn new(chart: &'a Chart, budget: Budget, domain: &Domain) -> Result<Self, Failure> {
        let (origin, metric) = (domain.loops[0].corners[0].at(chart), domain.metric);
        let mut mesher =
            Self { chart, budget, graph: Triangulation::new(), bounds: Vec::new(), origin, metric };
        let (mut chords, mut tangled) = (Vec::new(), Vec::new());
        for run in &domain.loops {
            let mut handles = Vec::with_capacity(run.corners.len());
            for corner in &run.corners {
                let node = mesher.node(corner.at(chart), corner.vertex, corner.gap);
                let handle = match mesher.graph.locate(node.position) {
                    PositionInTriangulation::OnVertex(same) => same,
                    _ => mesher.graph.insert(node).map_err(|_| Failure::Unproved)?,
                };
                tangled.extend(
                    corner
                        .chord
                        .edge
                        .filter(|_| mesher.graph.vertex(handle).data().vertex != corner.vertex),
                );
                handles.push(handle);
            }
            let next = handles.iter().cycle().skip(1);
            chords.extend(
                handles
                    .iter()
                    .zip(next)
                    .zip(&run.corners)
                    .map(|((&from, &to), corner)| (from, to, corner.chord)),
            );
        }
        let (graph, mut is_tangled) = (&mut mesher.graph, !tangled.is_empty());
        for (from, to, chord) in chords.into_iter().filter(|(from, to, _)| from != to) {
            let is_doubled = graph.exists_constraint(from, to);
            match graph.try_add_constraint(from, to)[..] {
                [edge] if !is_doubled => {
                    *graph.undirected_edge_data_mut(edge.as_undirected()).data_mut() = chord
                }
                _ => {
                    let crossed = graph.get_conflicting_edges_between_vertices(from, to);
                    tangled.extend(
                        crossed
                            .filter_map(|edge| edge.as_undirected().data().data().edge)
                            .chain(chord.edge),
                    );
                    is_tangled = true;
                }
            }
        }
        if is_tangled || graph.num_inner_faces() == 0 {
            return Err(Failure::Tangled(tangled, "its edges cross one another"));
        }
        mesher.flood();
        Ok(mesher)
    }

    fn node(&self, at: DVec2, vertex: u32, gap: f64) -> Node {
        let scaled = (at - self.origin) * self.metric;
        Node {
            position: spade::mitigate_underflow(Point2::new(scaled.x, scaled.y)),
            place: self.chart.place(at),
            vertex,
            gap,
        }
    }

    /// Marks the triangles that an odd number of chords part from the outside.
    fn flood(&mut self) {
        let mut seen = vec![false; self.graph.num_all_faces()];
        self.bounds = vec![None; seen.len()];
        let mut pending: Vec<_> =
            self.graph.convex_hull().map(|edge| (edge.rev(), false)).collect();
        while let Some((edge, was_inside)) = pending.pop() {
            let (is_inside, index) = (was_inside != edge.is_constraint_edge(), edge.face().index());
            if !edge.face().is_outer() && !std::mem::replace(&mut seen[index], true) {
                self.bounds[index] = is_inside.then_some(0.0);
                pending.extend([edge.next(), edge.prev()].map(|side| (side.rev(), is_inside)));
            }
        }
    }

    fn inside(&self) -> impl Iterator<Item = Triangle<'_>> {
        self.graph.inner_faces().filter(|triangle| self.bounds[triangle.index()].is_some())
    }

    fn allowance(&self, triangle: Triangle) -> Allowance {
        let sides = triangle.adjacent_edges();
        let (places, chart) = (sides.map(|side| side.from().data().place), self.chart);
        let gap = sides.iter().map(|side| side.from().data().gap).fold(chart.slack, f64::max);
        let chords = sides.map(|side| {
            if side.is_constraint_edge() {
                *side.as_undirected().data().data()
            } else {
                Chord::default()
            }
        });
        let (strip, least) = chords
            .iter()
            .fold((0.0, 0.0), |(strip, error), c| (c.strip.max(strip), c.error.max(error)));
        // A chord cannot be cut again, so no triangle on it is asked to be better than it.
        let limit = self.budget.limit(gap, strip).max(least / CHORD_SHARE);
        let sampled =
            if matches!(chart.kind, Kind::Cone { .. }) { limit } else { SAMPLED_SHARE * limit };
        let excesses = std::array::from_fn(|at| match sides.get(at) {
            Some(side) if side.is_constraint_edge() => 0.0,
            Some(_) => {
                let (from, to) = (&places[at], &places[(at + 1) % 3]);
                let span = chart.span(from, to);
                (chart.sag(from, to) / sampled).max(if span > 1.0 { span } else { 0.0 })
            }
            None => chart.bulge(&places) / sampled,
        });
        Allowance { places, limit, gap, strip, excesses }
    }

    fn pending(&self, triangle: Triangle) -> Pending {
        let excess = self.allowance(triangle).excesses.into_iter().fold(0.0, f64::max).to_bits();
        Pending { excess, corners: triangle.vertices().map(|corner| corner.fix()) }
    }

    /// Adds points, the worst triangle's first, until every bound holds or there are `most` of them.
    pub fn refine(
        &mut self,
        added: &mut Added,
        most: usize,
        progress: &Progress,
    ) -> Result<(), Failure> {
        if matches!(self.chart.kind, Kind::Plane) {
            return Ok(());
        }
        let mut queue: BinaryHeap<_> =
            self.inside().map(|triangle| self.pending(triangle)).collect();
        let mut coarse: Option<Vec<u32>> = None;
        while let Some(Pending { corners: [a, b, c], .. }) = queue.pop() {
            let side =
                self.graph.get_edge_from_neighbors(a, b).filter(|side| side.next().to().fix() == c);
            let Some(triangle) = side.and_then(|side| side.face().as_inner()) else { continue };
            let Allowance { places, limit, gap, strip, excesses } = self.allowance(triangle);
            let worst = (0..4).max_by(|&a, &b| excesses[a].total_cmp(&excesses[b])).unwrap_or(3);
            if let Some(error) = (excesses[worst] <= 1.0)
                .then(|| self.chart.prove_triangle(&places, limit))
                .flatten()
            {
                let (index, bound) = (triangle.index(), (error + gap).hypot(strip));
                // Each chord kept its own limit, but one's error may meet another's gap or strip.
                if bound > self.budget.tolerance * (1.0 + 1e-12) {
                    let edges = triangle
                        .adjacent_edges()
                        .map(|side| side.as_undirected().data().data().edge);
                    coarse.get_or_insert_default().extend(edges.into_iter().flatten());
                }
                self.bounds[index] = Some(bound);
                continue;
            }
            progress.check().map_err(|_| Failure::Cancelled)?;
            if added.points.len() >= most {
                return Err(Failure::TooLarge);
            }
            let centroid = places.iter().map(|place| place.at).sum::<DVec2>() / 3.0;
            let on_side = places
                .get(worst)
                .map(|from| self.chart.parting(from.at, places[(worst + 1) % 3].at, limit));
            let new = on_side
                .into_iter()
                .chain([centroid])
                .find_map(|at| self.insert(at, a, added))
                .ok_or(Failure::Unproved)?;
            let around =
                self.graph.vertex(new).out_edges().filter_map(|edge| edge.face().as_inner());
            queue.extend(around.map(|triangle| self.pending(triangle)));
            // A point on a side that rounding moved off it may have left this triangle as it was.
            queue.push(Pending { excess: 0, corners: [a, b, c] });
        }
        coarse.map_or(Ok(()), |edges| {
            Err(Failure::Tangled(edges, "no triangles along its edges keep the tolerance"))
        })
    }

    /// Adds a point, unless rounding has put it on a chord, on a vertex or outside the face.
    fn insert(
        &mut self,
        at: DVec2,
        near: FixedVertexHandle,
        added: &mut Added,
    ) -> Option<FixedVertexHandle> {
        let mut node = self.node(at, 0, 0.0);
        let triangle = match self.graph.locate_with_hint(node.position, near) {
            PositionInTriangulation::OnFace(face) => face.index(),
            PositionInTriangulation::OnEdge(edge)
                if !self.graph.is_constraint_edge(edge.as_undirected()) =>
            {
                self.graph.directed_edge(edge).face().index()
            }
            _ => return None,
        };
        self.bounds[triangle]?;
        node.vertex = added.push(node.place.point);
        let new = self.graph.insert_with_hint(node, near).ok()?;
        self.bounds.resize(self.graph.num_all_faces(), Some(0.0));
        Some(new)
    }

    /// The triangles that have area in space, and the greatest bound of any.
    pub fn finish(&self, reversed: bool) -> (Vec<[u32; 3]>, f64) {
        let triangles =
            self.inside().map(|triangle| triangle.vertices().map(|corner| corner.data().vertex));
        let proper = triangles.filter(|[a, b, c]| a != b && b != c && c != a);
        let gaps = self.graph.vertices().map(|corner| corner.data().gap);
        let greatest =
            bounds::of(self.bounds.iter().flatten().copied().chain(gaps)).unwrap_or_default()[1];
        (proper.map(|[a, b, c]| if reversed { [a, c, b] } else { [a, b, c] }).collect(), greatest)
    }
}
