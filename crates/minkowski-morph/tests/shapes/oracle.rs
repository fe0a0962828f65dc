//! Brute-force answers that share no code with the crate.

use geom_core::predicates::orient2d;
use geom_core::{DVec2, Shape};

pub type Edge = [DVec2; 2];

pub fn ring_edges(ring: &[DVec2]) -> impl Iterator<Item = Edge> + '_ {
    (0..ring.len()).map(|i| [ring[i], ring[(i + 1) % ring.len()]])
}

pub fn edges(shape: &Shape) -> Vec<Edge> {
    shape.rings().flat_map(ring_edges).collect()
}

fn sides([a, b]: Edge, [c, d]: Edge) -> f64 {
    let sign = |value: f64| if value == 0.0 { 0.0 } else { value.signum() };
    sign(orient2d(a, b, c)) * sign(orient2d(a, b, d))
}

fn cross(e: Edge, f: Edge) -> bool {
    sides(e, f) < 0.0 && sides(f, e) < 0.0
}

fn lies_on([a, b]: Edge, p: DVec2) -> bool {
    a.min(b).cmple(p).all() && p.cmple(a.max(b)).all() && orient2d(a, b, p) == 0.0
}

fn encloses(edges: impl IntoIterator<Item = Edge>, p: DVec2) -> bool {
    let passed =
        |&[a, b]: &Edge| (a.y > p.y) != (b.y > p.y) && (orient2d(a, b, p) > 0.0) == (b.y > a.y);
    edges.into_iter().filter(passed).count() % 2 == 1
}

pub fn contains(shape: &Shape, p: DVec2) -> bool {
    shape.polygons.iter().any(|part| encloses(part.rings().flat_map(ring_edges), p))
}

fn edge_distance([a, b]: Edge, p: DVec2) -> f64 {
    let along = (p - a).dot(b - a) / (b - a).length_squared().max(1e-300);
    (p - a).distance((b - a) * along.clamp(0.0, 1.0))
}

pub fn boundary_distance(shape: &Shape, p: DVec2) -> f64 {
    shape
        .rings()
        .flat_map(ring_edges)
        .map(|edge| edge_distance(edge, p))
        .fold(f64::INFINITY, f64::min)
}

pub fn distance(shape: &Shape, p: DVec2) -> f64 {
    if contains(shape, p) { 0.0 } else { boundary_distance(shape, p) }
}

pub fn boundaries_cross(a: &Shape, b: &Shape) -> bool {
    let others = edges(b);
    edges(a).into_iter().any(|e| others.iter().any(|&f| cross(e, f)))
}

/// The distance between two shapes, 0 if they meet.
pub fn gap(a: &Shape, b: &Shape) -> f64 {
    if boundaries_cross(a, b) {
        return 0.0;
    }
    let nearest = |a: &Shape, b: &Shape| {
        a.rings().flatten().map(|&p| distance(b, p)).fold(f64::INFINITY, f64::min)
    };
    nearest(a, b).min(nearest(b, a))
}

/// How far the vertices and the middles of the edges of `a` are from `b`, at most.
pub fn excess(a: &Shape, b: &Shape) -> f64 {
    let points = edges(a).into_iter().flat_map(|[p, q]| [p, p.midpoint(q)]);
    points.map(|p| distance(b, p)).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(a: &Shape, b: &Shape, tolerance: f64) {
    let apart = excess(a, b).max(excess(b, a));
    assert!(apart <= tolerance, "{apart} apart, over {tolerance}");
}

/// Checks the OGC rules, and the direction of the rings, on the parts that have area.
#[track_caller]
pub fn assert_valid(shape: &Shape) {
    let parts: Vec<_> = shape.polygons.iter().filter(|part| part.outer.len() > 2).collect();
    let rings: Vec<(usize, usize, &[DVec2])> = (parts.iter().enumerate())
        .flat_map(|(p, part)| part.rings().enumerate().map(move |(r, ring)| (p, r, ring)))
        .collect();
    // Rings of one part, and the points where they touch, must form no loop.
    let mut groups: Vec<usize> = (0..rings.len()).collect();
    let mut touches: Vec<(usize, DVec2, Vec<usize>)> = Vec::new();
    for (i, &(part, place, ring)) in rings.iter().enumerate() {
        let n = ring.len();
        let lowest =
            (0..n).min_by(|&a, &b| ring[a].to_array().partial_cmp(&ring[b].to_array()).unwrap());
        let turn =
            lowest.map(|k| orient2d(ring[(k + n - 1) % n], ring[k], ring[(k + 1) % n])).unwrap();
        assert!(n > 2 && turn != 0.0 && (turn > 0.0) == (place == 0), "a ring runs the wrong way");
        for (j, &(other_part, _, other)) in rings.iter().enumerate() {
            for (k, e) in ring_edges(ring).enumerate() {
                for (l, f) in ring_edges(other).enumerate() {
                    if e[0].min(e[1]).cmpgt(f[0].max(f[1])).any() || (i, k) == (j, l) {
                        continue;
                    }
                    assert!(!cross(e, f), "edges cross");
                    let mut shared = e.into_iter().filter(|&p| lies_on(f, p)).collect::<Vec<_>>();
                    shared.extend(f.into_iter().filter(|&p| lies_on(e, p)));
                    assert!(shared.iter().all(|&p| p == shared[0]), "edges overlap");
                    let neighbours = (k + 1) % n == l || (l + 1) % n == k;
                    assert!(i != j || neighbours || shared.is_empty(), "a ring touches itself");
                    if let (true, Some(&point)) = (i != j && part == other_part, shared.first()) {
                        match touches.iter_mut().find(|touch| (touch.0, touch.1) == (part, point)) {
                            Some(touch) if touch.2.contains(&i) => {}
                            Some(touch) => touch.2.push(i),
                            None => touches.push((part, point, vec![i])),
                        }
                    }
                }
            }
            let free = ring.iter().find(|&&p| !ring_edges(other).any(|edge| lies_on(edge, p)));
            if let (true, Some(&free)) = (i != j && part == other_part, free) {
                let expected = rings[j].1 == 0;
                assert_eq!(encloses(ring_edges(other), free), expected, "a hole is out of place");
            }
        }
        for other in parts.iter().enumerate().filter(|(p, _)| *p != part).map(|(_, other)| other) {
            let boundary = || other.rings().flat_map(ring_edges);
            let free = ring.iter().find(|&&p| !boundary().any(|edge| lies_on(edge, p)));
            assert!(free.is_none_or(|&p| !encloses(boundary(), p)), "parts overlap");
        }
    }
    for (_, _, members) in touches {
        for &member in &members[1..] {
            let (kept, merged) = (groups[members[0]], groups[member]);
            assert_ne!(kept, merged, "the inside of a part is in pieces");
            groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
    }
}
