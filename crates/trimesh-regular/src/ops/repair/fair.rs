//! Refining a patch, and bending it to follow the surface round its hole.
//!
//! The steps are Liepa's (2003): split triangles until they are as fine as the rim, then minimize
//! the squared Laplacian. The surface round the hole enters by its slope at the rim alone, so its
//! triangles may have any shape.

use super::rims::Rim;
use crate::mesh::edit::Editor;
use crate::mesh::surface::{History, Surface};
use crate::mesh::triangle::{area, corners, normal, sides};
use geom_core::{DVec3, TriangleMesh};

/// A patch is refined to no more than about this many triangles, besides those at its rim.
const FINEST: f64 = 600.0;

/// Each round makes a triangle a third as large, so these reach that from a single one.
const ROUNDS: usize = 8;

/// A rim of fewer sides has lost no vertex worth restoring.
const LEAST_SIDES: usize = 6;

/// The most steps of conjugate gradients, which is ample for a patch of that size.
const MAX_STEPS: usize = 1500;

/// Bends the patch, whose vertices are the rim's, unless the surface there is not smooth.
pub fn fair(patch: &mut TriangleMesh, rim: &Rim) {
    if rim.sides.len() < LEAST_SIDES || !is_smooth(patch, rim) {
        return;
    }
    let mut surface = Surface::new(patch.clone());
    refine(&mut surface, rim);
    let moves = least_bending(&surface.mesh, rim);
    if moves.iter().all(|step| step.length() < rim.radius) {
        surface.mesh.vertices.iter_mut().zip(moves).for_each(|(vertex, step)| *vertex += step);
        *patch = surface.mesh;
    }
}

/// Machined faces show in long sides, in creases, and in a patch that continues them exactly.
fn is_smooth(patch: &TriangleMesh, rim: &Rim) -> bool {
    let (count, length) = (rim.sides.len() as u32, rim.length());
    let (mut continued, mut creases) = (0.0, 0);
    for (triangle, own) in patch.triangles.iter().zip(patch.corners()) {
        for [a, b] in sides(*triangle).into_iter().filter(|&[a, b]| (a + 1) % count == b) {
            let (side, next) = (&rim.sides[a as usize], &rim.sides[b as usize]);
            if normal(own).normalize_or_zero().dot(side.beyond) > 1.0 - 1e-7 {
                continued += side.from.distance(next.from);
            }
            creases += u32::from(side.beyond.dot(next.beyond) < 0.3);
        }
    }
    let longest = rim.segments().fold(0.0, |most, (_, [a, b])| a.distance(b).max(most));
    let is_even = longest < (0.05 * length).max(4.0 * length / f64::from(count));
    is_even && continued < 0.6 * length && 6 * creases < count && rim.agreement() > -0.3
}

fn cotangent(apex: DVec3, a: DVec3, b: DVec3) -> f64 {
    let (u, v) = (a - apex, b - apex);
    u.dot(v) / u.cross(v).length().max(1e-6 * u.length() * v.length()).max(f64::MIN_POSITIVE)
}

fn refine(surface: &mut Surface, rim: &Rim) {
    let largest =
        (0.6 * (rim.length() / rim.sides.len() as f64).powi(2)).max(surface.mesh.area() / FINEST);
    for _ in 0..ROUNDS {
        let count = surface.mesh.triangles.len();
        for triangle in 0..count {
            let own = corners(&surface.mesh, triangle as u32);
            if area(own) > 1.5 * largest {
                let centre =
                    surface.add_vertex(own.iter().sum::<DVec3>() / 3.0, History::default());
                let [first, second, third] =
                    sides(surface.mesh.triangles[triangle]).map(|[a, b]| [a, b, centre]);
                surface.mesh.triangles[triangle] = first;
                surface.mesh.triangles.extend([second, third]);
            }
        }
        if surface.mesh.triangles.len() == count {
            break;
        }
        flip_towards_delaunay(&mut Editor::new(surface));
    }
}

fn flip_towards_delaunay(editor: &mut Editor) {
    let all = editor.surface.mesh.triangles.iter().flat_map(|&triangle| sides(triangle));
    let mut pending: Vec<[u32; 2]> = all.filter(|[a, b]| a < b).collect();
    // In space, flips need not come to an end.
    for _ in 0..20 * pending.len() {
        let Some([a, b]) = pending.pop() else { break };
        let Some(flip) = editor.flip([a, b]) else { continue };
        let [left, _, right] = flip[0].1;
        let [p, q, r, s] = [a, b, left, right].map(|vertex| editor.position(vertex));
        if cotangent(r, p, q) + cotangent(s, p, q) < -1e-9 {
            editor.apply(&flip);
            pending.extend([[a, left], [left, b], [b, right], [right, a]]);
        }
    }
}

/// How each vertex must move for the least sum of squared mean curvature, by conjugate gradients.
fn least_bending(patch: &TriangleMesh, rim: &Rim) -> Vec<DVec3> {
    let (count, fixed) = (patch.vertices.len(), rim.sides.len());
    let (mut masses, mut halves) = (vec![f64::MIN_POSITIVE; count], Vec::new());
    for (triangle, own) in patch.triangles.iter().zip(patch.corners()) {
        for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
            let ends = [triangle[i].min(triangle[j]), triangle[i].max(triangle[j])];
            halves.push((
                ends.map(|end| end as usize),
                0.5 * cotangent(own[k], own[i], own[j]).clamp(-20.0, 20.0),
            ));
            masses[triangle[i] as usize] += area(own) / 3.0;
        }
    }
    halves.sort_by_key(|&(ends, _)| ends);
    let springs: Vec<([usize; 2], f64)> = halves
        .chunk_by(|a, b| a.0 == b.0)
        .map(|edge| (edge[0].0, edge.iter().map(|half| half.1).sum()))
        .collect();
    let least = 0.1 * masses.iter().sum::<f64>() / count as f64;
    masses.iter_mut().for_each(|mass| *mass = mass.max(least));
    let laplacian = |values: &[DVec3]| {
        let mut sums = vec![DVec3::ZERO; count];
        for &([a, b], weight) in &springs {
            let pull = weight * (values[b] - values[a]);
            sums[a] += pull;
            sums[b] -= pull;
        }
        sums
    };
    let gradient = |mut curvatures: Vec<DVec3>| {
        curvatures.iter_mut().zip(&masses).for_each(|(curvature, mass)| *curvature /= *mass);
        let mut forces = laplacian(&curvatures);
        forces[..fixed].fill(DVec3::ZERO);
        forces
    };
    // At the rim, the surface outside pulls against the patch, along its own slope.
    let mut curvatures = laplacian(&patch.vertices);
    for (index, (side, [a, b])) in rim.segments().enumerate() {
        let beyond =
            if side.beyond == DVec3::ZERO { rim.area.normalize_or_zero() } else { side.beyond };
        for end in [index, (index + 1) % fixed] {
            curvatures[end] -= 0.5 * beyond.cross(b - a);
        }
    }
    let dot = |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum::<f64>();
    let mut residual: Vec<DVec3> = gradient(curvatures).into_iter().map(|force| -force).collect();
    let (mut moves, mut direction) = (vec![DVec3::ZERO; count], residual.clone());
    let mut size = dot(&residual, &residual);
    let enough = 1e-8 * size;
    for _ in 0..MAX_STEPS {
        if size <= enough {
            break;
        }
        let response = gradient(laplacian(&direction));
        let step = size / dot(&direction, &response);
        for index in fixed..count {
            moves[index] += step * direction[index];
            residual[index] -= step * response[index];
        }
        let before = std::mem::replace(&mut size, dot(&residual, &residual));
        direction
            .iter_mut()
            .zip(&residual)
            .for_each(|(own, rest)| *own = *rest + size / before * *own);
    }
    moves
}
