//! Counting what regularizing leaves out, and remembering the triangles that it came from.

use crate::kernel::arrangement::Arrangement;
use crate::kernel::winding::winding_in_front;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{area, normal};
use crate::{Dropped, Fill};
use geom_core::parallel;
use geom_core::{Cancelled, Progress, TriangleMesh};

/// A triangle that keeps all but this share of its area has only had its corners rounded.
const ROUNDED_AREA: f64 = 1e-6;

pub struct Losses {
    pub dropped: Dropped,
    /// For each of the input's triangles, whether some of it may lie outside the solid.
    pub strays: Vec<bool>,
}

impl Losses {
    /// Starts with the triangles of `mesh` that the `prepared` surface no longer has.
    pub fn new(mesh: &TriangleMesh, prepared: &Surface) -> Self {
        let mut strays = vec![true; mesh.triangles.len()];
        prepared.sources.iter().for_each(|&source| strays[source as usize] = false);
        let gone = mesh.corners().zip(&strays).filter(|(_, stray)| **stray);
        let collapsed_area = gone.fold(0.0, |sum, (corners, _)| sum + area(corners));
        Self { dropped: Dropped { collapsed_area, ..Dropped::default() }, strays }
    }

    /// Adds the faces that cancel where there is no material to hold them.
    pub fn add_sheets(
        &mut self,
        arrangement: &Arrangement,
        sources: &[u32],
        fill: Fill,
        progress: &Progress,
    ) -> Result<(), Cancelled> {
        let Arrangement { mesh, tree, points, cancelled, .. } = arrangement;
        let mut bare = parallel::gather("finding sheets", cancelled.len(), progress, |i, bare| {
            let (part, triangle) = cancelled[i as usize];
            let part = part.map(|implicit| points.get(implicit));
            let winding = winding_in_front(mesh, tree, part, triangle, 0);
            if winding == 0 || winding < 0 && fill != Fill::NonZero {
                bare.push((triangle, area(part.map(|implicit| implicit.position))));
            }
        })?;
        self.dropped.sheet_area = bare.iter().fold(0.0, |sum, (_, area)| sum + area);
        bare.dedup_by_key(|(triangle, _)| *triangle);
        for (triangle, _) in bare {
            let coplanar = arrangement.contacts_of(triangle).filter(|c| c.edge.is_some());
            for member in coplanar.flat_map(|contact| contact.triangles) {
                self.strays[sources[member as usize] as usize] = true;
            }
        }
        Ok(())
    }

    /// Measures the regions of negative winding number by the facets round them.
    pub fn add_inside_out(&mut self, arrangement: &Arrangement, fronts: &[Option<i32>]) {
        let (mut apex, mut volume) = (None, 0.0);
        for ((facet, front), origin) in (0..).zip(fronts).zip(&arrangement.origins) {
            if front.is_some_and(|front| front < 0 && front + origin.weight >= 0) {
                let corners = arrangement.corners(facet);
                volume -= (corners[0] - *apex.get_or_insert(corners[0])).dot(normal(corners)) / 6.0;
                self.dropped.inside_out_area += area(corners);
            }
        }
        self.dropped.inside_out_volume = volume.max(0.0);
    }

    /// The area that a surface has of each of the input's triangles.
    pub fn areas(&self, surface: &Surface) -> Vec<f64> {
        let mut areas = vec![0.0; self.strays.len()];
        for (corners, &source) in surface.mesh.corners().zip(&surface.sources) {
            // Even a part without area is there or not.
            areas[source as usize] += area(corners).max(f64::MIN_POSITIVE);
        }
        areas
    }

    /// Adds what went in rounding, given the [`Self::areas`] from before.
    pub fn add_vanished(&mut self, before: &[f64], rounded: &Surface) {
        let (after, mut lost) = (self.areas(rounded), 0.0);
        for ((before, after), stray) in before.iter().zip(after).zip(&mut self.strays) {
            *stray |= after < before * (1.0 - ROUNDED_AREA);
            lost += before - after;
        }
        self.dropped.vanished_area += lost.max(0.0);
    }
}
