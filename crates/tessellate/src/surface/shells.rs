//! Turning each shell of a solid to face out of the material.
//!
//! Exporters disagree on whether a void is turned by its shell, by its faces or by both, so only
//! how the shells nest can say.

use geom_core::{DVec3, TriangleMesh};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}

/// The corners of some triangles, as seen from a point.
fn seen<'a>(
    mesh: &'a TriangleMesh,
    shell: &'a [usize],
    from: DVec3,
) -> impl Iterator<Item = [DVec3; 3]> + 'a {
    shell
        .iter()
        .map(move |&at| mesh.triangles[at].map(|vertex| mesh.vertices[vertex as usize] - from))
}

/// The share of all directions that a triangle covers, by Van Oosterom and Strackee's formula.
fn cover(corners: [DVec3; 3]) -> f64 {
    let [a, b, c] = corners.map(DVec3::normalize_or_zero);
    a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a)) / TAU
}

pub fn orient(mesh: &mut TriangleMesh) {
    /// The points of a shell that vote on whether it is a void, since a thin wall may cross it.
    const VOTERS: usize = 5;
    let mut parents: Vec<u32> = (0..mesh.vertices.len() as u32).collect();
    for &[a, b, c] in &mesh.triangles {
        let [a, b, c] = [a, b, c].map(|vertex| root(&mut parents, vertex));
        (parents[b as usize], parents[c as usize]) = (a, a);
    }
    let mut shells = BTreeMap::<u32, Vec<usize>>::new();
    for (at, triangle) in mesh.triangles.iter().enumerate() {
        shells.entry(root(&mut parents, triangle[0])).or_default().push(at);
    }
    let corner = |mesh: &TriangleMesh, at: usize| mesh.vertices[mesh.triangles[at][0] as usize];
    let volume = |shell: &[usize]| {
        seen(mesh, shell, corner(mesh, shell[0])).map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>()
    };
    let mut shells: Vec<_> = shells.into_values().map(|shell| (volume(&shell), shell)).collect();
    shells.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let mut larger = Vec::new();
    for (volume, shell) in shells {
        let is_buried = |&voter: &usize| {
            let point = corner(mesh, shell[voter * shell.len() / VOTERS]);
            seen(mesh, &larger, point).map(cover).sum::<f64>() > 0.5
        };
        let is_void = 2 * (0..VOTERS).filter(is_buried).count() > VOTERS;
        if is_void != (volume < 0.0) {
            shell.iter().for_each(|&at| mesh.triangles[at].swap(1, 2));
        }
        larger.extend(shell);
    }
}
