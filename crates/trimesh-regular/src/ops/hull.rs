//! Convex hulls with exact predicates.
//!
//! Barber, Dobkin and Huhdanpaa, "The Quickhull Algorithm for Convex Hulls" (1996). A face goes only
//! if the new point is strictly in front of it, so no new face is without area.

use super::solid::Solid;
use crate::kernel::prepare::admit;
use crate::kernel::round::storable;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{View, normal, reversed, sides};
use crate::{Error, RegularizeOptions, RegularizeReport};
use foldhash::HashMap;
use geom_core::predicates::orient3d;
use geom_core::{DVec3, Progress, TriangleMesh};

struct Face {
    corners: [u32; 3],
    /// The points in front of it that no other face has taken.
    outside: Vec<u32>,
    is_gone: bool,
}

struct Hull<'a> {
    points: &'a [DVec3],
    faces: Vec<Face>,
    /// The face to the left of each directed edge.
    owners: HashMap<[u32; 2], usize>,
}

/// The convex hull of the points, once they are rounded to `options.precision`.
///
/// # Errors
///
/// If the points lie in one plane or are out of range.
pub fn hull(
    points: &[DVec3],
    options: &RegularizeOptions,
) -> Result<(Solid, RegularizeReport), Error> {
    let admitted = admit(&TriangleMesh { vertices: points.to_vec(), triangles: Vec::new() })?;
    let mut mesh = admitted.map(|point| storable(options.precision, point));
    mesh.triangles = faces(&mesh.vertices, &options.progress)?;
    let mut surface = Surface::new(mesh);
    surface.compact();
    Solid::new(&surface.mesh, options)
}

fn faces(points: &[DVec3], progress: &Progress) -> Result<Vec<[u32; 3]>, Error> {
    let [a, b, c, d] = tetrahedron(points).ok_or(Error::NoMaterial)?;
    let mut hull = Hull { points, faces: Vec::new(), owners: HashMap::default() };
    hull.add(&[[a, b, c], [b, a, d], [c, b, d], [a, c, d]], (0..points.len() as u32).collect());
    progress.begin("wrapping", 0)?;
    let mut next = 0;
    while let Some(face) = hull.faces.get(next) {
        let height = |point: &&u32| hull.height(face.corners, **point);
        if let Some(&apex) = face.outside.iter().max_by(|a, b| height(a).total_cmp(&height(b))) {
            progress.check()?;
            hull.raise(next, apex);
        }
        next += 1;
    }
    Ok(hull.faces.iter().filter(|face| !face.is_gone).map(|face| face.corners).collect())
}

/// Four points that span a volume, the last behind the first three.
fn tetrahedron(points: &[DVec3]) -> Option<[u32; 4]> {
    let best = |score: &dyn Fn(DVec3) -> f64| {
        (0..).zip(points.iter().copied()).max_by(|a, b| score(a.1).total_cmp(&score(b.1)))
    };
    let (a, p) = best(&|point| point.x)?;
    let (b, q) = best(&|point| point.distance_squared(p))?;
    let (c, r) =
        best(&|point| View::of([p, q, point]).map_or(-1.0, |_| normal([p, q, point]).length()))?;
    let (d, s) = best(&|point| orient3d(p, q, r, point).abs())?;
    let side = orient3d(p, q, r, s);
    let [a, b, c] = if side > 0.0 { reversed([a, b, c]) } else { [a, b, c] };
    (side != 0.0).then_some([a, b, c, d])
}

impl Hull<'_> {
    fn height(&self, corners: [u32; 3], point: u32) -> f64 {
        let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
        orient3d(a, b, c, self.points[point as usize])
    }

    fn add(&mut self, faces: &[[u32; 3]], mut points: Vec<u32>) {
        for &corners in faces {
            let outside =
                points.extract_if(.., |point| self.height(corners, *point) > 0.0).collect();
            self.owners.extend(sides(corners).map(|side| (side, self.faces.len())));
            self.faces.push(Face { corners, outside, is_gone: false });
        }
    }

    /// Replaces the faces that `apex` sees, of which `first` is one, by a cone on their outline.
    fn raise(&mut self, first: usize, apex: u32) {
        let (mut pending, mut cone, mut points) = (vec![first], Vec::new(), Vec::new());
        self.faces[first].is_gone = true;
        while let Some(face) = pending.pop() {
            points.extend(std::mem::take(&mut self.faces[face].outside));
            for [a, b] in sides(self.faces[face].corners) {
                let Some(other) = self.owners.get(&[b, a]).copied() else { continue };
                if self.faces[other].is_gone {
                    self.owners.remove(&[b, a]);
                } else if self.height(self.faces[other].corners, apex) > 0.0 {
                    self.faces[other].is_gone = true;
                    self.owners.remove(&[b, a]);
                    pending.push(other);
                } else {
                    cone.push([a, b, apex]);
                }
            }
        }
        self.add(&cone, points);
    }
}
