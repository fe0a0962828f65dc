//! Turning the polygons of a file into triangles.

use crate::{Error, Parsed, Place};
use geom_core::predicates::orient2d;
use geom_core::{DVec2, DVec3, TriangleMesh};

/// Clipping ears is quadratic or worse. This many tests take seconds, and serve a concave face
/// of some 30,000 corners.
const MAX_EAR_TESTS: usize = 500_000_000;

/// Faces as a file lists them, kept until all vertices are known.
#[derive(Default)]
pub struct Faces {
    corners: Vec<u32>,
    /// Each face's end in `corners`, and where it stands in the file.
    ends: Vec<(usize, Place)>,
}

impl Faces {
    /// Adds a corner, counted from 0, to the face being read.
    pub fn corner(&mut self, index: i64, place: Place) -> Result<(), Error> {
        let cause = || "a face uses a vertex that does not exist".into();
        self.corners
            .push(index.try_into().map_err(|_| Error::Malformed { place, cause: cause() })?);
        Ok(())
    }

    pub fn end_face(&mut self, place: Place) {
        self.ends.push((self.corners.len(), place));
    }

    /// `first` is what the format calls its first vertex.
    pub fn into_mesh(
        self,
        vertices: Vec<DVec3>,
        first: u64,
    ) -> Result<Parsed<TriangleMesh>, Error> {
        let mut triangles = Vec::with_capacity(self.ends.len());
        let (mut start, mut tangled, mut budget) = (0, 0, MAX_EAR_TESTS);
        for (end, place) in self.ends {
            let fault = |cause: String| Err(Error::Malformed { place, cause });
            let face = &self.corners[start..end];
            start = end;
            if let Some(&index) = face.iter().find(|&&index| index as usize >= vertices.len()) {
                let (index, count) = (u64::from(index) + first, vertices.len());
                return fault(format!("a face uses vertex {index}, but there are only {count}"));
            }
            let rest = match *face {
                [] | [_] | [_, _] => {
                    return fault(format!("a face has {} corners; it needs 3", face.len()));
                }
                [a, b, c] => {
                    triangles.push([a, b, c]);
                    continue;
                }
                _ => clip_ears(face, &vertices, &mut triangles, &mut budget),
            };
            if budget == 0 {
                return fault("too many corners in concave faces; export triangles".into());
            }
            // A fan still has the face's outline, so a closed mesh stays closed.
            tangled += usize::from(rest.len() > 3);
            triangles.extend(rest[1..].windows(2).map(|side| [rest[0], side[0], side[1]]));
        }
        let mut parsed = Parsed::new(TriangleMesh { vertices, triangles });
        if tangled > 0 {
            let warning = format!("{tangled} faces cross themselves or have no area; made fans");
            parsed.warnings.push(warning);
        }
        Ok(parsed)
    }
}

/// The face seen along the axis nearest to its normal, counter-clockwise.
fn flatten(face: &[u32], vertices: &[DVec3]) -> Vec<DVec2> {
    let spoke = |index: u32| vertices[index as usize] - vertices[face[0] as usize];
    let normal: DVec3 = face.windows(2).map(|side| spoke(side[0]).cross(spoke(side[1]))).sum();
    let axis = normal.abs().max_position();
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let mirror = normal[axis].signum();
    face.iter().map(|&i| vertices[i as usize]).map(|p| DVec2::new(mirror * p[u], p[v])).collect()
}

/// Cuts off corners while it can, and returns those that are left: three, for a simple polygon.
fn clip_ears(
    face: &[u32],
    vertices: &[DVec3],
    triangles: &mut Vec<[u32; 3]>,
    budget: &mut usize,
) -> Vec<u32> {
    let (flat, count) = (flatten(face, vertices), face.len());
    let mut next: Vec<usize> = (1..=count).map(|i| i % count).collect();
    // Only a corner that is not convex can reach into an ear.
    let blockers: Vec<usize> = (0..count)
        .filter(|&i| orient2d(flat[(i + count - 1) % count], flat[i], flat[next[i]]) <= 0.0)
        .collect();
    let (mut at, mut left, mut misses) = (0, count, 0);
    while left > 3 && misses < left && *budget > 0 {
        let ear = [at, next[at], next[next[at]]];
        let [a, b, c] = ear.map(|i| flat[i]);
        let inside =
            |p: DVec2| [[a, b], [b, c], [c, a]].iter().all(|s| orient2d(s[0], s[1], p) >= 0.0);
        let blocks =
            |&i: &usize| next[i] != usize::MAX && ![a, b, c].contains(&flat[i]) && inside(flat[i]);
        *budget = budget.saturating_sub(1 + blockers.len());
        if orient2d(a, b, c) > 0.0 && !blockers.iter().any(blocks) {
            triangles.push(ear.map(|i| face[i]));
            (next[ear[0]], next[ear[1]]) = (ear[2], usize::MAX);
            (left, misses) = (left - 1, 0);
        } else {
            (at, misses) = (ear[1], misses + 1);
        }
    }
    std::iter::successors(Some(at), |&i| Some(next[i])).take(left).map(|i| face[i]).collect()
}
