//! The surface from which distances are measured: a solid, and the triangles that it does not hold.

use crate::exact::sorted;
use crate::prepare::{admit, weld};
use crate::surface::{History, Surface, is_erased};
use crate::{Dropped, Error, Fill, RegularizeOptions, Repairs, regularize};
use foldhash::HashSet;
use geom_core::{Progress, TriangleMesh};

/// The most of the tolerance that a solid may be off the input and still stand for it.
const SLACK_SHARE: f64 = 0.2;

#[derive(Default)]
pub struct Source {
    /// Regular, or empty if the input has no inside.
    pub solid: TriangleMesh,
    /// Triangles of the input that count from both sides.
    pub sheets: TriangleMesh,
    /// Whether the sheets are the whole input, and the solid only says what is inside it.
    pub solid_only_fills: bool,
    /// How far the surfaces that count may be from the input's.
    pub slack: f64,
    /// Whether they are the input's own triangles, all of them.
    pub is_as_given: bool,
    pub closing_weld: Option<f64>,
    pub intersecting_pairs: usize,
    pub repairs: Repairs,
    /// What the solid lacks.
    pub dropped: Dropped,
    strays: Vec<bool>,
}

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

    pub fn is_open(&self) -> bool {
        self.solid.triangles.is_empty()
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
