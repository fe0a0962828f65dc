//! Giving sheets a thickness.

use crate::mesh::edges::{Edges, imbalance};
use crate::mesh::edit::Editor;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{normal, reversed};
use geom_core::{DVec3, TriangleMesh};

/// At a crease a vertex moves farther, so that the faces keep the thickness, but by at most this factor.
const MITRE_LIMIT: f64 = 3.0;

/// The closed surface between a sheet moved `back` behind itself and `front` before itself. Its first
/// triangles are the sheet's at the back, and the next as many those at the front.
pub fn wall(sheet: &TriangleMesh, [back, front]: [f64; 2]) -> TriangleMesh {
    let mut surface = Surface::new(sheet.clone());
    let editor = Editor::new(&mut surface);
    let count = sheet.vertices.len() as u32;
    let steps: Vec<DVec3> = (0..count).map(|vertex| mitre(&editor, vertex)).collect();
    let moved =
        |by: f64| sheet.vertices.iter().zip(&steps).map(move |(&vertex, &step)| vertex + by * step);
    let mut triangles: Vec<[u32; 3]> = sheet.triangles.iter().map(|&own| reversed(own)).collect();
    triangles.extend(sheet.triangles.iter().map(|own| own.map(|vertex| vertex + count)));
    for edge in Edges::new(sheet).unbalanced() {
        let (excess, [a, b]) = (imbalance(edge), edge[0].half_edge.ends(&sheet.triangles));
        let [a, b] = if edge[0].ascends == (excess > 0) { [a, b] } else { [b, a] };
        for _ in 0..excess.abs() {
            triangles.extend([[a, b, b + count], [a, b + count, a + count]]);
        }
    }
    TriangleMesh::new(moved(-back).chain(moved(front)), triangles)
}

/// The step that takes a vertex a unit away from the planes of its triangles.
fn mitre(editor: &Editor, vertex: u32) -> DVec3 {
    let direction = editor.clearest_direction(vertex).normalize_or(DVec3::Z);
    let facings = editor
        .around(vertex)
        .filter_map(|(_, own)| normal(own.map(|v| editor.position(v))).try_normalize());
    direction
        / facings.fold(1.0, |least, facing| facing.dot(direction).min(least)).max(1.0 / MITRE_LIMIT)
}
