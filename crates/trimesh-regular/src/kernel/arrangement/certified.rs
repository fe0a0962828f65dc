//! Constrained Delaunay triangulation by spade on rounded points, certified on the exact ones.

use super::graph::PlanarGraph;
use crate::mesh::triangle::sides;
use spade::handles::FixedVertexHandle;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow,
};

/// A node's rounded position and its number, since loading reorders the points.
struct Numbered(Point2<f64>, u32);

impl HasPosition for Numbered {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// Counter-clockwise triangles of nodes, or none if rounding has misled spade.
pub fn triangulate(graph: &PlanarGraph) -> Option<Vec<[u32; 3]>> {
    let nodes = &graph.nodes;
    let points: Vec<_> = nodes
        .iter()
        .map(|node| mitigate_underflow(Point2::new(node.flat.x, node.flat.y)))
        .collect();
    // spade would merge two points that round to one, and renumber the rest.
    let mut distinct: Vec<_> =
        points.iter().map(|p| [p.x, p.y].map(|x| (x + 0.0).to_bits())).collect();
    distinct.sort_unstable();
    if distinct.windows(2).any(|pair| pair[0] == pair[1]) {
        return None;
    }
    let border = graph.border_edges();
    // spade's loader for points and constraints together goes through hash sets, so that its
    // answer can change from run to run.
    let points = points.into_iter().zip(0..).map(|(point, node)| Numbered(point, node));
    let mut delaunay =
        ConstrainedDelaunayTriangulation::<Numbered>::bulk_load(points.collect()).ok()?;
    let mut handles = vec![FixedVertexHandle::from_index(0); nodes.len()];
    delaunay.vertices().for_each(|vertex| handles[vertex.data().1 as usize] = vertex.fix());
    for edge in border.iter().chain(&graph.edges) {
        let [from, to] = edge.map(|node| handles[node as usize]);
        if delaunay.try_add_constraint(from, to).is_empty() {
            return None;
        }
    }
    // A side's nodes are rounded off its line, which leaves slivers between them and the hull.
    let is_sliver =
        |part: &[u32; 3]| part.iter().fold(7, |on, &n| on & nodes[n as usize].border) != 0;
    let faces = delaunay.inner_faces().map(|face| face.vertices().map(|v| v.data().1));
    let parts: Vec<[u32; 3]> = faces.filter(|part| !is_sliver(part)).collect();
    certify(graph, &border, &parts).then_some(parts)
}

/// Positive triangles whose outline is the border tile the triangle exactly. With their number
/// right they use every node, and they must hold every edge of the drawing.
fn certify(graph: &PlanarGraph, border: &[[u32; 2]], parts: &[[u32; 3]]) -> bool {
    let key = |[a, b]: [u32; 2]| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
    let mut uses: Vec<u64> = parts.iter().flat_map(|&part| sides(part)).map(key).collect();
    // Counting the border once more, each edge must be used twice.
    uses.extend(border.iter().copied().map(key));
    uses.sort_unstable();
    parts.len() + border.len() + 2 == 2 * graph.nodes.len()
        && uses.chunk_by(|a, b| a == b).all(|edge| edge.len() == 2)
        && graph.edges.iter().all(|&edge| uses.binary_search(&key(edge)).is_ok())
        && parts.iter().all(|&part| graph.turn(part) > 0)
}
