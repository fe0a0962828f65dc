//! Checks that share no geometry with the crate, and try every pair.

use geom_core::predicates::{orient2d, orient3d};
use geom_core::{DVec2, DVec3, Precision, TriangleMesh};
use std::collections::BTreeMap;

fn shadows<const N: usize>(points: [DVec3; N]) -> [[DVec2; N]; 3] {
    [(0, 1), (1, 2), (2, 0)].map(|(u, v)| points.map(|p| DVec2::new(p[u], p[v])))
}

fn mixed(signs: &[f64]) -> bool {
    signs.iter().any(|&s| s > 0.0) && signs.iter().any(|&s| s < 0.0)
}

fn segment_meets([p, q]: [DVec3; 2], [a, b, c]: [DVec3; 3]) -> bool {
    let ends = [orient3d(a, b, c, p), orient3d(a, b, c, q)];
    if ends != [0.0; 2] {
        let round = [orient3d(p, q, a, b), orient3d(p, q, b, c), orient3d(p, q, c, a)];
        return (mixed(&ends) || ends.contains(&0.0)) && !mixed(&round);
    }
    let mut views = shadows([p, q, a, b, c]).into_iter();
    let [p, q, a, b, c] = views.find(|s| orient2d(s[2], s[3], s[4]) != 0.0).unwrap();
    let facing = orient2d(a, b, c).signum();
    let beyond =
        |[from, to]: [DVec2; 2]| [p, q].iter().all(|&x| facing * orient2d(from, to, x) < 0.0);
    let beside = [a, b, c].map(|corner| orient2d(p, q, corner));
    ![[a, b], [b, c], [c, a]].into_iter().any(beyond) && (mixed(&beside) || beside.contains(&0.0))
}

fn pair_meets(mesh: &TriangleMesh, first: [u32; 3], second: [u32; 3]) -> bool {
    let at = |vertex: u32| mesh.vertices[vertex as usize];
    let (shared, own): (Vec<u32>, Vec<u32>) = first.iter().partition(|v| second.contains(v));
    if let [a, b] = shared[..] {
        let other = *second.iter().find(|v| !first.contains(v)).unwrap();
        let [a, b, c, d] = [a, b, own[0], other].map(at);
        let alike = |[a, b, c, d]: [DVec2; 4]| !mixed(&[orient2d(a, b, c), orient2d(a, b, d)]);
        return orient3d(a, b, c, d) == 0.0 && shadows([a, b, c, d]).into_iter().all(alike);
    }
    shared.len() == 3
        || [(first, second), (second, first)].into_iter().any(|([a, b, c], other)| {
            let free = [[a, b], [b, c], [c, a]]
                .into_iter()
                .filter(|s| !s.iter().any(|v| shared.contains(v)));
            free.into_iter().any(|side| segment_meets(side.map(at), other.map(at)))
        })
}

/// The pairs of triangles, all with area, that meet beyond the vertices they share.
pub fn intersecting_pairs(mesh: &TriangleMesh) -> usize {
    let boxes: Vec<_> =
        mesh.corners().map(|[a, b, c]| (a.min(b).min(c), a.max(b).max(c))).collect();
    let pairs = (0..boxes.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs
        .filter(|&(i, j)| boxes[i].0.cmple(boxes[j].1).all() && boxes[j].0.cmple(boxes[i].1).all())
        .filter(|&(i, j)| pair_meets(mesh, mesh.triangles[i], mesh.triangles[j]))
        .count()
}

pub fn assert_regular(mesh: &TriangleMesh, precision: Precision) {
    assert!(mesh.vertices.iter().all(|&p| precision.round(p) == p), "not storable");
    let has_area = |corners| shadows(corners).iter().any(|&[a, b, c]| orient2d(a, b, c) != 0.0);
    assert!(mesh.corners().all(has_area), "a triangle has no area");
    let mut fans: BTreeMap<u32, BTreeMap<u32, u32>> = BTreeMap::new();
    for &[a, b, c] in &mesh.triangles {
        for [hub, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            assert_eq!(fans.entry(hub).or_default().insert(from, to), None, "an edge is doubled");
        }
    }
    for fan in fans.values() {
        let start = *fan.keys().next().unwrap();
        let walk = std::iter::successors(Some(fan[&start]), |at| Some(fan[at]));
        assert_eq!(walk.take(fan.len()).position(|at| at == start), Some(fan.len() - 1), "pinched");
    }
    assert_eq!(intersecting_pairs(mesh), 0);
}

/// By solid angles.
pub fn winding(mesh: &TriangleMesh, point: DVec3) -> i32 {
    let half_angle = |corners: [DVec3; 3]| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    (mesh.corners().map(half_angle).sum::<f64>() / std::f64::consts::TAU).round() as i32
}

pub fn triangle_distance([a, b, c]: [DVec3; 3], point: DVec3) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a), [[a, b], [b, c], [c, a]]);
    let above = sides.iter().all(|&[p, q]| (q - p).cross(point - p).dot(normal) > 0.0);
    let height = if above { (point - a).dot(normal).abs() / normal.length() } else { f64::MAX };
    let gap = |[p, q]: [DVec3; 2]| {
        p.lerp(q, ((point - p).dot(q - p) / p.distance_squared(q)).clamp(0.0, 1.0)).distance(point)
    };
    sides.into_iter().map(gap).fold(height, f64::min)
}

pub fn distance(mesh: &TriangleMesh, point: DVec3) -> f64 {
    mesh.corners().map(|corners| triangle_distance(corners, point)).fold(f64::INFINITY, f64::min)
}
