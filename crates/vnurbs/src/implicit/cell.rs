//! One cell of marching cubes, worked out from its faces and not from a table.
//!
//! Each face is cut by its own four values, so the two cells that share it agree, and the cuts join
//! up into loops. Corner i is at the bits of i, and an edge is `3 * corner + axis` from its lower end.

/// The corners of each face, counter-clockwise from outside. Face `2 * axis + end`.
pub const FACES: [[usize; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

pub fn edge(from: usize, to: usize) -> usize {
    3 * from.min(to) + (from ^ to).trailing_zeros() as usize
}

/// For each side of a face on which a walk round it enters the solid, the side on which that part
/// of the solid is left. Side i runs from corner i to the next.
fn cuts(values: [f64; 4]) -> impl Iterator<Item = (usize, usize)> {
    let inside = move |corner: usize| values[corner % 4] > 0.0;
    let alternate = inside(0) == inside(2) && inside(1) == inside(3);
    // The bilinear saddle is inside if the inside diagonal has the greater product.
    let products = [values[0] * values[2], values[1] * values[3]];
    let joined = alternate && products[usize::from(!inside(0))] > products[usize::from(inside(0))];
    (0..4).filter(move |&side| !inside(side) && inside(side + 1)).map(move |side| {
        let after = (side + 1..side + 4).find(|&next| !inside(next + 1)).unwrap_or(side);
        (side, if joined { side + 3 } else { after } % 4)
    })
}

/// The loops of edges around the solid in a cell, counter-clockwise from outside the solid.
pub fn loops(values: &[f64; 8]) -> Vec<Vec<usize>> {
    let mut next = [None; 24];
    for face in FACES {
        let side = |at: usize| edge(face[at], face[(at + 1) % 4]);
        cuts(face.map(|corner| values[corner]))
            .for_each(|(from, to)| next[side(from)] = Some(side(to)));
    }
    let walk = |start: usize| {
        let ring = std::iter::successors(next[start].take(), |&at| next[at].take());
        ring.collect::<Vec<_>>()
    };
    (0..24).map(walk).filter(|ring| !ring.is_empty()).collect()
}

/// A corner of a cap.
#[derive(Clone, Copy)]
pub enum Stop {
    Corner(usize),
    Edge(usize),
}

/// The convex polygons in which the solid meets a face, counter-clockwise from outside.
pub fn caps(face: [usize; 4], values: &[f64; 8]) -> Vec<Vec<Stop>> {
    let values = face.map(|corner| values[corner]);
    if values.iter().all(|&value| value > 0.0) {
        return vec![face.map(Stop::Corner).to_vec()];
    }
    let side = |at: usize| Stop::Edge(edge(face[at % 4], face[(at + 1) % 4]));
    let (mut polygons, mut joined) = (Vec::<Vec<Stop>>::new(), false);
    for (entry, partner) in cuts(values) {
        let corners: Vec<usize> =
            (entry + 1..entry + 4).take_while(|at| values[at % 4] > 0.0).collect();
        let exit = entry + corners.len();
        joined = exit % 4 != partner;
        let corners = corners.into_iter().map(|at| Stop::Corner(face[at % 4]));
        polygons.push([side(entry)].into_iter().chain(corners).chain([side(exit)]).collect());
    }
    if joined { vec![polygons.concat()] } else { polygons }
}

/// Whether two edges lie in one face.
fn share_a_face(a: usize, b: usize) -> bool {
    (0..3).any(|axis| a % 3 != axis && b % 3 != axis && ((a / 3) ^ (b / 3)) >> axis & 1 == 0)
}

/// The triangles, as places in the loop, whose diagonals are shortest in sum. `None` if some
/// diagonal would have to lie in a face, where the next cell might draw it too.
pub fn triangulate(
    ring: &[usize],
    distance: impl Fn(usize, usize) -> f64,
) -> Option<Vec<[usize; 3]>> {
    let count = ring.len();
    let mut best = [[(0.0, 0); 12]; 12];
    for (from, to) in
        (2..count).flat_map(|gap| (0..count - gap).map(move |from| (from, from + gap)))
    {
        let own = match to - from + 1 == count {
            true => 0.0,
            false if share_a_face(ring[from], ring[to]) => f64::INFINITY,
            false => distance(from, to),
        };
        let options =
            (from + 1..to).map(|apex| (own + best[from][apex].0 + best[apex][to].0, apex));
        best[from][to] = options.min_by(|a, b| a.0.total_cmp(&b.0))?;
    }
    let (mut triangles, mut open) = (Vec::new(), vec![(0, count - 1)]);
    while let Some((from, to)) = open.pop() {
        if to - from > 1 {
            let apex = best[from][to].1;
            triangles.push([from, apex, to]);
            open.extend([(from, apex), (apex, to)]);
        }
    }
    best[0][count - 1].0.is_finite().then_some(triangles)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn every_pattern_of_corners_gives_a_closed_capped_solid() {
        for (pattern, seed) in (0..256).flat_map(|pattern| (1..12).map(move |seed| (pattern, seed)))
        {
            let size = |corner: usize| 1.0 + (seed * (corner + 1) * (corner + 3) % 13) as f64;
            let values =
                std::array::from_fn(|c| if pattern >> c & 1 == 1 { size(c) } else { -size(c) });
            let id = |stop: Stop| match stop {
                Stop::Edge(edge) => edge,
                Stop::Corner(corner) => 24 + corner,
            };
            let caps = FACES.into_iter().flat_map(|face| caps(face, &values));
            let mut balance = BTreeMap::new();
            for ring in caps.map(|cap| cap.into_iter().map(id).collect()).chain(loops(&values)) {
                for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    assert!(balance.insert((from, to), ()).is_none(), "pattern {pattern}");
                }
            }
            assert!(
                balance.keys().all(|&(from, to)| balance.contains_key(&(to, from))),
                "pattern {pattern}"
            );
            assert_eq!(balance.is_empty(), pattern == 0);
        }
    }
}
