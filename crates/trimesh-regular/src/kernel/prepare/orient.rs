//! Turning the triangles that disagree with the rest of their shell.

use crate::mesh::edges::{Edges, HalfEdge, imbalance};
use crate::mesh::shell::measure;
use crate::mesh::triangle::reversed;
use geom_core::TriangleMesh;

/// Within each patch joined by edges of two triangles, turns the side of lesser area.
/// Returns how many triangles were turned.
pub fn agree_within_patches(mesh: &mut TriangleMesh, edges: &Edges) -> usize {
    let mut turned = 0;
    for [agreeing, disagreeing] in patches(mesh, edges) {
        let fewer = measure(mesh, &disagreeing).1 <= measure(mesh, &agreeing).1;
        turned += turn(mesh, if fewer { &disagreeing } else { &agreeing });
    }
    turned
}

/// Turns whole patches where that balances the edges at which they meet several others.
/// Returns how many triangles were turned.
pub fn agree_between_patches(mesh: &mut TriangleMesh, edges: &Edges) -> usize {
    let mut excess: Vec<i32> = edges.iter().map(imbalance).collect();
    let mut runs = vec![None; 3 * mesh.triangles.len()];
    for (number, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.len() > 2) {
        for run in edge {
            runs[run.half_edge.0 as usize] = Some((number, if run.ascends { 2 } else { -2 }));
        }
    }
    let mut turned = 0;
    for patch in patches(mesh, edges).into_iter().map(|sides| sides.concat()) {
        let sides = patch.iter().flat_map(|&triangle| HalfEdge::of(triangle));
        let border: Vec<(usize, i32)> = sides.filter_map(|side| runs[side.0 as usize]).collect();
        let cost = |excess: &[i32]| border.iter().map(|&(edge, _)| excess[edge].abs()).sum::<i32>();
        let before = cost(&excess);
        border.iter().for_each(|&(edge, step)| excess[edge] -= step);
        if before > 0 && cost(&excess) == 0 {
            turned += turn(mesh, &patch);
        } else {
            border.iter().for_each(|&(edge, step)| excess[edge] += step);
        }
    }
    turned
}

fn turn(mesh: &mut TriangleMesh, triangles: &[u32]) -> usize {
    for &triangle in triangles {
        mesh.triangles[triangle as usize] = reversed(mesh.triangles[triangle as usize]);
    }
    triangles.len()
}

/// For each patch, the triangles that agree with its first and those that do not.
pub fn patches(mesh: &TriangleMesh, edges: &Edges) -> Vec<[Vec<u32>; 2]> {
    let mut across = vec![None; 3 * mesh.triangles.len()];
    for edge in edges.iter() {
        if let [a, b] = edge {
            across[a.half_edge.0 as usize] = Some((b.half_edge.triangle(), a.ascends == b.ascends));
            across[b.half_edge.0 as usize] = Some((a.half_edge.triangle(), a.ascends == b.ascends));
        }
    }
    let mut seen = vec![false; mesh.triangles.len()];
    let mut patches = Vec::new();
    for first in 0..mesh.triangles.len() as u32 {
        let (mut patch, mut pending) = ([Vec::new(), Vec::new()], vec![(first, false)]);
        while let Some((triangle, disagrees)) = pending.pop() {
            if !std::mem::replace(&mut seen[triangle as usize], true) {
                patch[usize::from(disagrees)].push(triangle);
                let next = HalfEdge::of(triangle).into_iter().filter_map(|s| across[s.0 as usize]);
                pending.extend(next.map(|(other, opposed)| (other, disagrees != opposed)));
            }
        }
        patches.extend((!patch[0].is_empty()).then_some(patch));
    }
    patches
}
