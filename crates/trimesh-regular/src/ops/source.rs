//! Making the source of an offset from the triangles as they were given.

use crate::kernel::exact::sorted;
use crate::kernel::prepare::{admit, weld};
use crate::mesh::surface::{History, Surface};
use crate::mesh::triangle::is_erased;
use crate::ops::regularize::regularize;
use crate::sum::source::Source;
use crate::{Error, Fill, RegularizeOptions};
use foldhash::HashSet;
use geom_core::{Progress, TriangleMesh};

/// The most of the tolerance that a solid may be off the input and still stand for it.
const SLACK_SHARE: f64 = 0.2;

impl Source {
    /// The material alone.
    pub fn solid(
        mesh: &TriangleMesh,
        fill: Fill,
        weld: f64,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let options =
            RegularizeOptions { fill, weld, progress: progress.clone(), ..Default::default() };
        let (solid, report) = regularize(mesh, &options)?;
        let mut surface = Surface::new(solid.mesh);
        surface.compact();
        Ok(Self {
            solid: surface.mesh,
            slack: report.max_displacement,
            is_as_given: report.unchanged,
            intersecting_pairs: report.intersecting_pairs,
            repairs: report.repairs,
            dropped: report.dropped,
            strays: solid.strays,
            ..Self::default()
        })
    }

    /// All that must be kept `distance` away from: the material, whichever way it faces, and
    /// every triangle that lies outside it.
    pub fn whole(
        mesh: &TriangleMesh,
        weld: f64,
        [distance, tolerance]: [f64; 2],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let mut source = match Self::solid(mesh, Fill::NonZero, weld, progress) {
            Ok(source) => source,
            Err(Error::Open { weld, .. }) => Self { closing_weld: weld, ..Self::default() },
            // A sheet with triangles on both sides is closed, but holds nothing.
            Err(Error::NoMaterial | Error::NotOrientable { .. } | Error::Precision { .. }) => {
                Self::default()
            }
            Err(error) => return Err(error),
        };
        // A crack that is narrower than the ball closes in the sum without any welding.
        let is_far_off = source.slack > SLACK_SHARE * tolerance && source.slack < distance;
        if source.is_open() || is_far_off {
            source.strays = vec![true; mesh.triangles.len()];
            (source.solid_only_fills, source.is_as_given, source.slack) = (true, true, 0.0);
        }
        if source.strays.contains(&true) {
            source.sheets = sheets(mesh, &source.strays)?;
        }
        // The sheets hold these.
        (source.repairs.degenerate_triangles, source.repairs.vanished_shells) = (0, 0);
        Ok(source)
    }

    /// A mesh that is known to be regular.
    pub fn verified(mesh: &TriangleMesh) -> Self {
        let mut surface = Surface::new(mesh.clone());
        surface.compact();
        Self { solid: surface.mesh, is_as_given: true, ..Self::default() }
    }
}

/// The chosen triangles, joined where they have equal corners, and each only once.
fn sheets(mesh: &TriangleMesh, chosen: &[bool]) -> Result<TriangleMesh, Error> {
    let mut surface = Surface::new(admit(mesh)?);
    surface.retain(|_, triangle| chosen[triangle as usize]);
    let points = surface.mesh.corners().filter(|[a, b, c]| a == b && b == c);
    let points: Vec<_> = points.map(|[point, ..]| point).collect();
    weld::join_equal(&mut surface);
    let mut seen = HashSet::default();
    let is_new = |&triangle: &[u32; 3]| !is_erased(triangle) && seen.insert(sorted(triangle));
    let is_new: Vec<bool> = surface.mesh.triangles.iter().map(is_new).collect();
    surface.retain(|_, triangle| is_new[triangle as usize]);
    // With one vertex for all three corners, a triangle would count as erased.
    for point in points {
        let corners = [(); 3].map(|()| surface.add_vertex(point, History::default()));
        surface.mesh.triangles.push(corners);
        surface.sources.push(0);
    }
    surface.compact();
    Ok(surface.mesh)
}
