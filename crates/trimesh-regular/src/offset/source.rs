//! The surface from which distances are measured.

use super::Side;
use crate::prepare::{admit, weld};
use crate::surface::Surface;
use crate::{Error, RegularizeOptions, RegularizeReport, Repairs, regularize};
use geom_core::{Progress, TriangleMesh};

#[derive(Default)]
pub struct Source {
    /// Regular, unless it is open.
    pub mesh: TriangleMesh,
    pub is_open: bool,
    pub closing_weld: Option<f64>,
    pub intersecting_pairs: usize,
    pub repairs: Repairs,
}

impl Source {
    pub fn new(
        mesh: &TriangleMesh,
        weld: f64,
        may_be_open: bool,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let options = RegularizeOptions { weld, progress: progress.clone(), ..Default::default() };
        let closing_weld = match regularize(mesh, &options) {
            Ok((solid, report)) => {
                let mut surface = Surface::new(solid.mesh);
                surface.compact();
                let RegularizeReport { intersecting_pairs, repairs, .. } = report;
                return Ok(Self {
                    mesh: surface.mesh,
                    intersecting_pairs,
                    repairs,
                    ..Self::default()
                });
            }
            Err(Error::Open { weld, .. }) if may_be_open => weld,
            // A sheet with triangles on both sides is closed, but holds nothing.
            Err(Error::NoMaterial | Error::NotOrientable { .. }) if may_be_open => None,
            Err(error) => return Err(error),
        };
        let mut surface = Surface::new(admit(mesh)?);
        weld::join_equal(&mut surface);
        surface.compact();
        Ok(Self { mesh: surface.mesh, is_open: true, closing_weld, ..Self::default() })
    }

    pub fn outside(&self) -> Side {
        if self.is_open { Side::Both } else { Side::Outward }
    }
}
