//! Cutting one triangle along its contacts.

use super::graph::{Node, PlanarGraph};
use super::{Arrangement, Origin, Stack, certified, chains, fallback};
use crate::kernel::exact::{Construction, ExactPoint, ImplicitPoint, sorted, turn, turn_unless};
use crate::mesh::triangle::{View, corners, reversed, sides, sign};
use geom_core::predicates::orient2d;
use geom_core::{DVec2, TriangleMesh};

pub enum Corner {
    Known(u32),
    /// A crossing of two contacts, which has no point number yet.
    New(ImplicitPoint),
}

#[derive(Default)]
pub struct Split {
    pub corners: Vec<Corner>,
    /// Indices into `corners`.
    pub facets: Vec<([u32; 3], Origin)>,
    /// Between operands, by index into `facets`.
    pub stacks: Vec<(u32, Stack)>,
    pub used_fallback: bool,
}

/// What a segment lies on, besides the triangle.
#[derive(Clone, Copy)]
enum Carrier {
    Plane(u32),
    Edge([u32; 2]),
}

struct Segment {
    ends: [u32; 2],
    low: DVec2,
    high: DVec2,
    carrier: Carrier,
}

pub fn split(arrangement: &Arrangement, triangle: u32) -> Split {
    let Some(view) = View::of(corners(arrangement.mesh, triangle)) else { return Split::default() };
    let graph = PlanarGraph::new(arrangement, triangle, view);
    let fast = chains::triangulate(&graph).or_else(|| certified::triangulate(&graph));
    let used_fallback = fast.is_none();
    let parts = fast.unwrap_or_else(|| fallback::triangulate(&graph));

    let coplanar = arrangement.contacts_of(triangle).filter(|contact| contact.edge.is_some());
    let mut partners: Vec<u32> = coplanar.map(|contact| contact.partner_of(triangle)).collect();
    partners.dedup();
    let covers: Vec<Cover> =
        partners.into_iter().map(|other| Cover::new(arrangement.mesh, other, &graph)).collect();
    let (mut facets, mut stacks) = (Vec::with_capacity(parts.len()), Vec::new());
    for part in parts {
        let over =
            covers.iter().filter(|cover| part.iter().all(|&node| cover.holds[node as usize]));
        let stack: Stack = over.map(|cover| (cover.triangle, cover.facing)).collect();
        // The first of the triangles that hold a part makes its facet.
        if stack.iter().any(|&(other, _)| other < triangle) {
            continue;
        } else if arrangement.stacks.is_none() {
            facets.push(weigh(part, triangle, &stack));
        } else {
            stacks.extend((!stack.is_empty()).then_some((facets.len() as u32, stack)));
            facets.push((part, Origin { triangle, weight: 1 }));
        }
    }
    let corner = |node: Node| node.number.map_or(Corner::New(node.point.implicit), Corner::Known);
    Split { corners: graph.nodes.into_iter().map(corner).collect(), facets, stacks, used_fallback }
}

/// A coplanar triangle, and the nodes that it holds.
struct Cover {
    triangle: u32,
    /// 1 if it faces as the one being split does, and otherwise -1.
    facing: i8,
    holds: Vec<bool>,
}

impl Cover {
    fn new(mesh: &TriangleMesh, triangle: u32, graph: &PlanarGraph) -> Self {
        let [a, b, c] = corners(mesh, triangle).map(|corner| graph.view.project(corner));
        let (facing, low, high) = (sign(orient2d(a, b, c)), a.min(b).min(c), a.max(b).max(c));
        let vertices = mesh.triangles[triangle as usize];
        let points =
            vertices.map(|vertex| ExactPoint::new(mesh, ImplicitPoint::vertex(mesh, vertex)));
        let holds = |node: &Node| {
            within(node.flat, low, high)
                && sides([0, 1, 2]).into_iter().all(|[i, j]| {
                    is_made_on(node.point.implicit.construction, [vertices[i], vertices[j]])
                        || turn([&points[i], &points[j], &node.point], graph.view) != -facing
                })
        };
        Self { triangle, facing, holds: graph.nodes.iter().map(holds).collect() }
    }
}

/// The facet for a part of `triangle`. Its weight is 0 if the triangles that hold it cancel.
fn weigh(part: [u32; 3], triangle: u32, stack: &Stack) -> ([u32; 3], Origin) {
    let (mut weight, mut opposed) = (1, triangle);
    for &(other, facing) in stack {
        weight += i32::from(facing);
        opposed = if facing < 0 { other } else { opposed };
    }
    match weight {
        0.. => (part, Origin { triangle, weight }),
        _ => (reversed(part), Origin { triangle: opposed, weight: -weight }),
    }
}

/// Whether the construction alone shows that its point is on the line of an edge.
fn is_made_on(construction: Construction, edge: [u32; 2]) -> bool {
    match construction {
        Construction::Vertex(vertex) => edge.contains(&vertex),
        Construction::EdgePlane(own, _) => own == sorted(edge),
        Construction::EdgeEdge(own, _) => own.contains(&sorted(edge)),
        Construction::Planes(_) => false,
    }
}

fn within(point: DVec2, low: DVec2, high: DVec2) -> bool {
    (point.cmpge(low) & point.cmple(high)).all()
}

impl<'a> PlanarGraph<'a> {
    fn new(arrangement: &Arrangement<'a>, triangle: u32, view: View) -> Self {
        let vertices = arrangement.mesh.triangles[triangle as usize];
        let mut numbers = vertices.to_vec();
        numbers.extend(arrangement.contacts_of(triangle).flat_map(|contact| contact.ends));
        numbers.sort_unstable();
        numbers.dedup();
        let outline = vertices.map(|vertex| arrangement.points.exact(vertex));
        let node = |&number: &u32| {
            let point = arrangement.points.exact(number);
            let is_on = |[i, j]: [usize; 2]| {
                is_made_on(point.implicit.construction, [vertices[i], vertices[j]])
                    || turn([&outline[i], &outline[j], &point], view) == 0
            };
            let border = sides([0, 1, 2]).map(|side| u8::from(is_on(side)) << side[0]).iter().sum();
            Node {
                flat: view.project(point.implicit.position),
                point,
                border,
                number: Some(number),
            }
        };
        let mut graph = Self {
            nodes: numbers.iter().map(node).collect(),
            edges: Vec::new(),
            view,
            mesh: arrangement.mesh,
            triangle,
        };

        let mut segments = Vec::new();
        for contact in arrangement.contacts_of(triangle) {
            let ends = contact.ends.map(|end| numbers.partition_point(|&n| n < end) as u32);
            let [a, b] = ends.map(|end| &graph.nodes[end as usize]);
            if ends[0] != ends[1] && a.border & b.border == 0 {
                let plane = Carrier::Plane(contact.partner_of(triangle));
                let (low, high) = (a.flat.min(b.flat), a.flat.max(b.flat));
                let carrier = contact.edge.map_or(plane, Carrier::Edge);
                segments.push(Segment { ends: sorted(ends), low, high, carrier });
            }
        }
        segments.sort_by(|a, b| a.low.x.total_cmp(&b.low.x).then(a.ends.cmp(&b.ends)));
        segments.dedup_by_key(|segment| segment.ends);
        let mut stops = graph.nodes_on(&segments);
        graph.add_crossings(&segments, &mut stops);
        graph.finish(stops);
        graph
    }

    #[inline]
    pub fn turn(&self, [a, b, c]: [u32; 3]) -> i8 {
        let [p, q, r] = [a, b, c].map(|node| &self.nodes[node as usize]);
        if a == b || b == c || c == a || p.border & q.border & r.border != 0 {
            return 0;
        }
        turn_unless([&p.point, &q.point, &r.point], self.view, || {
            // A plane that crosses this triangle's, as those of a crossing do, meets it in a line.
            let made = [p, q, r].map(|node| node.point.implicit.construction);
            let holds_all = |&plane: &u32| {
                plane != self.triangle
                    && made.iter().all(|own| own.is_in_plane_of(self.mesh, plane))
            };
            made.iter().any(|own| matches!(own, Construction::Planes(planes) if planes.contains(&self.triangle) && planes.iter().any(holds_all)))
        })
    }

    /// Each segment with each node that lies on it, its ends included.
    fn nodes_on(&self, segments: &[Segment]) -> Vec<[u32; 2]> {
        // A segment reaches the triangle's sides with its ends only.
        let mut inner: Vec<(DVec2, u32)> = self
            .nodes
            .iter()
            .zip(0..)
            .filter(|(n, _)| n.border == 0)
            .map(|(n, i)| (n.flat, i))
            .collect();
        inner.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        let mut stops = Vec::with_capacity(2 * segments.len());
        for (index, &Segment { ends: [a, b], low, high, .. }) in (0..).zip(segments) {
            stops.extend([[index, a], [index, b]]);
            let from = inner.partition_point(|(flat, _)| flat.x < low.x);
            for &(flat, node) in inner[from..].iter().take_while(|(flat, _)| flat.x <= high.x) {
                if within(flat, low, high)
                    && node != a
                    && node != b
                    && self.turn([a, b, node]) == 0
                    && self.order(a, node) == self.order(node, b)
                {
                    stops.push([index, node]);
                }
            }
        }
        stops
    }

    /// Adds a node wherever two segments, sorted by their least x, cross.
    fn add_crossings(&mut self, segments: &[Segment], stops: &mut Vec<[u32; 2]>) {
        let (mesh, triangle) = (self.mesh, self.triangle);
        for (i, first) in (0..).zip(segments) {
            let later = (i + 1..).zip(&segments[i as usize + 1..]);
            for (j, second) in later.take_while(|(_, second)| second.low.x <= first.high.x) {
                if second.low.y > first.high.y
                    || second.high.y < first.low.y
                    || !self.cross(first.ends, second.ends)
                {
                    continue;
                }
                let construction = match (first.carrier, second.carrier) {
                    (Carrier::Plane(a), Carrier::Plane(b)) => {
                        Construction::Planes(sorted([triangle, a, b]))
                    }
                    (Carrier::Edge(a), Carrier::Edge(b)) => {
                        Construction::EdgeEdge(sorted([a, b]), self.view)
                    }
                    (Carrier::Edge(edge), Carrier::Plane(plane))
                    | (Carrier::Plane(plane), Carrier::Edge(edge)) => {
                        Construction::EdgePlane(edge, plane)
                    }
                };
                let point = ExactPoint::new(mesh, ImplicitPoint::new(mesh, construction));
                let (node, flat) =
                    (self.nodes.len() as u32, self.view.project(point.implicit.position));
                self.nodes.push(Node { point, flat, border: 0, number: None });
                stops.extend([[i, node], [j, node]]);
            }
        }
    }

    /// Whether two segments cross in a point inside both.
    pub fn cross(&self, [a, b]: [u32; 2], [c, d]: [u32; 2]) -> bool {
        ![a, b].iter().any(|end| [c, d].contains(end))
            && self.turn([a, b, c]) * self.turn([a, b, d]) < 0
            && self.turn([c, d, a]) * self.turn([c, d, b]) < 0
    }

    fn order(&self, a: u32, b: u32) -> std::cmp::Ordering {
        let ([u, v], [a, b]) = (self.view.axes(), [a, b].map(|n| &self.nodes[n as usize].point));
        a.compare(b, u).then_with(|| a.compare(b, v))
    }

    /// Sorts the nodes and merges equal ones. That also orders the stops along each segment.
    fn finish(&mut self, mut stops: Vec<[u32; 2]>) {
        let mut order: Vec<u32> = (0..self.nodes.len() as u32).collect();
        order.sort_by(|&a, &b| self.order(a, b));
        let mut ranks = vec![0; order.len()];
        for pair in order.windows(2) {
            // Nodes with point numbers are distinct already.
            let known = pair.iter().all(|&node| self.nodes[node as usize].number.is_some());
            let step = known || self.order(pair[0], pair[1]).is_ne();
            ranks[pair[1] as usize] = ranks[pair[0] as usize] + u32::from(step);
        }
        let mut ranked: Vec<_> = ranks.iter().copied().zip(self.nodes.drain(..)).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.dedup_by_key(|(rank, _)| *rank);
        self.nodes.extend(ranked.into_iter().map(|(_, node)| node));

        stops.iter_mut().for_each(|[_, node]| *node = ranks[*node as usize]);
        stops.sort_unstable();
        let steps = stops.windows(2).filter(|s| s[0][0] == s[1][0] && s[0][1] != s[1][1]);
        self.edges = steps.map(|step| [step[0][1], step[1][1]]).collect();
        self.edges.sort_unstable();
        self.edges.dedup();
    }

    /// The edges along the triangle's sides, each from its lower node to its higher.
    pub fn border_edges(&self) -> Vec<[u32; 2]> {
        let mut edges = Vec::new();
        let mut latest = [None; 3];
        for (index, node) in (0..).zip(&self.nodes) {
            for side in (0..3).filter(|side| node.border >> side & 1 == 1) {
                edges.extend(latest[side].replace(index).map(|before| [before, index]));
            }
        }
        edges
    }
}
