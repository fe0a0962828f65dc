//! Closed loops where horizontal planes cut a regular mesh.

use crate::kernel::exact::sorted;
use crate::mesh::distance::closest_on_segment;
use crate::mesh::jagged::Jagged;
use crate::mesh::tree::bounds;
use crate::mesh::triangle::sides;
use geom_core::parallel;
use geom_core::{Cancelled, DVec3, Progress, TriangleMesh};
use std::collections::BTreeMap;

/// The loops at each of `heights`, which descend. Seen from above, material is on their left.
/// Each is within `tolerance` of the exact section.
pub fn slice(
    mesh: &TriangleMesh,
    heights: &[f64],
    tolerance: f64,
    progress: &Progress,
) -> Result<Vec<Vec<Vec<DVec3>>>, Cancelled> {
    // A vertex at a level counts as below it, so no plane passes through a vertex or a face.
    let first_below = |z: f64| heights.partition_point(|&height| height >= z) as u32;
    let spans: Vec<_> = mesh
        .corners()
        .map(bounds)
        .map(|[low, high]| first_below(high.z)..first_below(low.z))
        .collect();
    let crossings =
        (0..).zip(&spans).flat_map(|(t, span)| span.clone().map(move |level| (level, t)));
    let crossed: Jagged<u32> = Jagged::new(heights.len(), crossings);
    parallel::gather("slicing", heights.len(), progress, |level, levels| {
        let loops = section(mesh, crossed.get(level), heights[level as usize]);
        let simpler = loops.iter().map(|ring| simplified(ring, tolerance));
        levels.push(simpler.filter(|ring| ring.len() >= 3).collect());
    })
}

/// Loops are joined by the edges that they cross, so they close whatever the rounding.
fn section(mesh: &TriangleMesh, triangles: &[u32], height: f64) -> Vec<Vec<DVec3>> {
    let at = |vertex: u32| mesh.vertices[vertex as usize];
    let step = |&triangle: &u32| {
        let passing = |above: [bool; 2]| {
            let mut sides = sides(mesh.triangles[triangle as usize]).into_iter();
            sides.find(|side| side.map(|vertex| at(vertex).z > height) == above).map(sorted)
        };
        passing([true, false]).zip(passing([false, true]))
    };
    let mut steps: BTreeMap<[u32; 2], [u32; 2]> = triangles.iter().filter_map(step).collect();
    let point = |edge: [u32; 2]| {
        let [a, b] = edge.map(at);
        a.lerp(b, (height - a.z) / (b.z - a.z)).with_z(height)
    };
    let mut loops = Vec::new();
    while let Some((start, mut edge)) = steps.pop_first() {
        let mut ring = vec![point(start)];
        while let Some(next) = steps.remove(&edge) {
            ring.push(point(std::mem::replace(&mut edge, next)));
        }
        loops.push(ring);
    }
    loops
}

/// Douglas and Peucker's simplification, from an extreme point, which is a corner.
fn simplified(ring: &[DVec3], tolerance: f64) -> Vec<DVec3> {
    let least = |a: usize, b: usize| if ring[b].to_array() < ring[a].to_array() { b } else { a };
    let first = (0..ring.len()).fold(0, least);
    let point = |index: usize| ring[(first + index) % ring.len()];
    let (mut kept, mut pending) = (Vec::new(), vec![(0, ring.len())]);
    while let Some((from, to)) = pending.pop() {
        let gap =
            |i: usize| closest_on_segment([point(from), point(to)], point(i)).distance(point(i));
        match (from + 1..to).map(|i| (gap(i), i)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gap, middle)) if gap > tolerance => {
                pending.extend([(middle, to), (from, middle)])
            }
            _ => kept.push(point(from)),
        }
    }
    kept
}
