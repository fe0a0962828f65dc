//! The last check of an offset or a tool path: its distance from the triangles as they were given.

use crate::Error;
use crate::kernel::winding::winding_at;
use crate::mesh::distance::{closest_on_segment, closest_point, triangle_gap};
use crate::mesh::nearest::Nearest;
use crate::mesh::tree::{Bounds, Tree, bounds};
use crate::mesh::triangle::corners;
use geom_core::parallel;
use geom_core::{DVec3, Progress, TriangleMesh};

pub struct Clearance<'a> {
    input: &'a TriangleMesh,
    tree: Nearest,
    distance: f64,
    progress: &'a Progress,
}

impl<'a> Clearance<'a> {
    pub fn new(input: &'a TriangleMesh, distance: f64, progress: &'a Progress) -> Self {
        Self { input, tree: Nearest::new(input), distance, progress }
    }

    /// Requires that a solid holds every triangle, and that its surface keeps the distance.
    pub fn of_solid(&self, solid: &TriangleMesh) -> Result<(), Error> {
        self.require_none(solid.triangles.len(), |face| {
            let face = corners(solid, face);
            self.intruder(bounds(face), &[face], |point| closest_point(face, point))
        })?;
        // No triangle meets the surface, so one point answers for all that hang together.
        let (tree, pieces) = (Tree::new(solid), crate::mesh::shell::shells(self.input));
        let points: Vec<DVec3> =
            pieces.lists().map(|list| corners(self.input, list[0])[0]).collect();
        self.require_none(points.len(), |piece| {
            Some(points[piece as usize]).filter(|&point| winding_at(solid, &tree, point) <= 0)
        })
    }

    /// Requires that level chords, and all that is straight above them, keep the distance.
    pub fn of_chords(&self, chords: &[[DVec3; 2]]) -> Result<(), Error> {
        let top = self.input.bounds().map_or(0.0, |[_, high]| high.z);
        self.require_none(chords.len(), |chord| {
            let [a, b] = chords[chord as usize];
            let top = top.max(a.z);
            let wall = [[a, b, b.with_z(top)], [a, b.with_z(top), a.with_z(top)]];
            let closest = |p: DVec3| closest_on_segment([a, b], p).with_z(p.z.clamp(a.z, top));
            self.intruder([a.min(b), a.max(b).with_z(top)], &wall, closest)
        })
    }

    fn require_none(
        &self,
        count: usize,
        fault: impl Fn(u32) -> Option<DVec3> + Sync,
    ) -> Result<(), Error> {
        let faults = parallel::gather("measuring", count, self.progress, |index, faults| {
            faults.extend(fault(index));
        })?;
        faults.first().map_or(Ok(()), |&position| Err(Error::NotClear { position }))
    }

    /// A corner of a triangle that is too near a convex shape, which `faces` make up.
    fn intruder(
        &self,
        bounds: Bounds,
        faces: &[[DVec3; 3]],
        closest: impl Fn(DVec3) -> DVec3,
    ) -> Option<DVec3> {
        let limit = self.distance * self.distance;
        let gap = |triangle: u32| {
            let other = corners(self.input, triangle);
            // Most are settled by a plane that parts the two by the distance.
            let mut point = other[0];
            for _ in 0..3 {
                let foot = closest(point);
                let away = (point - foot).normalize_or_zero();
                let height = |corner: &DVec3| away.dot(*corner - foot);
                let reach = faces.as_flattened().iter().map(height).fold(0.0, f64::max);
                if other.iter().all(|corner| height(corner) - reach >= self.distance) {
                    return f64::MAX;
                }
                point = closest_point(other, foot);
            }
            faces.iter().map(|&face| triangle_gap(face, other)).fold(f64::MAX, f64::min)
        };
        let nearest = self.tree.nearest(bounds, limit, gap).filter(|&(_, gap)| gap < limit);
        nearest.map(|(triangle, _)| corners(self.input, triangle)[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use geom_core::glam::dvec3;

    #[test]
    fn it_finds_a_shank_too_near_and_a_body_left_outside() {
        let cube = |low, high| TriangleMesh::cuboid(DVec3::splat(low), DVec3::splat(high));
        let (mut input, progress) = (cube(0.0, 1.0), Progress::default());
        let clearance = Clearance::new(&input, 0.5, &progress);
        let below = |x: f64| [[dvec3(x, -9.0, -5.0), dvec3(x, 9.0, -5.0)]];
        assert!(
            clearance.of_chords(&below(1.51)).is_ok() && clearance.of_chords(&below(1.49)).is_err()
        );
        assert!(clearance.of_solid(&cube(-0.51, 2.0)).is_ok());
        assert!(clearance.of_solid(&cube(-0.49, 2.0)).is_err());
        input.append(&cube(5.0, 6.0));
        assert!(Clearance::new(&input, 0.5, &progress).of_solid(&cube(-1.0, 2.0)).is_err());
    }
}
