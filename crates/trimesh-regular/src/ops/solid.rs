//! A mesh that is known to be regular.

use super::offset::offset_of;
use super::regularize::{Facing, regularize_facing};
use super::waterline::waterline_of;
use crate::kernel::prepare::require_readable;
use crate::{
    Error, Level, OffsetOptions, OffsetReport, RegularizeOptions, RegularizeReport,
    WaterlineOptions, WaterlineReport, regularize,
};
use geom_core::glam::DAffine3;
use geom_core::{Precision, TriangleMesh};

/// A mesh that has been verified as regular, or an empty one.
///
/// Its operations give solids and do not test their input again, so a chain of them verifies each
/// result once.
///
/// ```
/// use trimesh_regular::geom_core::{DVec3, TriangleMesh};
/// use trimesh_regular::{OffsetOptions, RegularizeOptions, Solid};
///
/// let cube = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(10.0));
/// let (solid, _) = Solid::new(&cube, &RegularizeOptions::default())?;
/// let (core, _) = solid.offset(&OffsetOptions::new(-2.0))?;
/// let (rounded, _) = core.offset(&OffsetOptions::new(2.0))?;
/// assert!((800.0..1000.0).contains(&rounded.mesh().volume()));
/// # Ok::<(), trimesh_regular::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solid {
    mesh: TriangleMesh,
    precision: Precision,
}

impl Solid {
    /// The solid that a closed mesh encloses, as [`regularize()`] finds it and with its errors.
    pub fn new(
        mesh: &TriangleMesh,
        options: &RegularizeOptions,
    ) -> Result<(Self, RegularizeReport), Error> {
        let (result, report) = regularize(mesh, options)?;
        Ok((Self { mesh: result.mesh, precision: options.precision }, report))
    }

    /// A mesh that the caller has verified.
    pub(crate) fn verified(mesh: TriangleMesh, precision: Precision) -> Self {
        Self { mesh, precision }
    }

    /// The solid under an affine map, which may mirror it. Moving rounds the vertices, so the
    /// result is regularized with these `options`.
    ///
    /// # Errors
    ///
    /// If the map flattens space or is not finite, or the result is out of range or too small for
    /// the precision.
    pub fn transform(
        &self,
        map: DAffine3,
        options: &RegularizeOptions,
    ) -> Result<(Self, RegularizeReport), Error> {
        let value = map.matrix3.determinant();
        if value == 0.0 || !map.is_finite() {
            return Err(Error::BadOption {
                name: "map's determinant",
                value,
                wanted: "finite and other than 0",
            });
        }
        match self.is_empty() {
            true => {
                Ok((Self::verified(TriangleMesh::default(), options.precision), Default::default()))
            }
            false => Self::new(&self.mesh.transformed(map), options),
        }
    }

    /// The material of a closed mesh that faces as it should, which may be none.
    pub(crate) fn facing_as_given(
        mesh: &TriangleMesh,
        options: &RegularizeOptions,
    ) -> Result<(Self, Vec<u32>, RegularizeReport), Error> {
        if mesh.triangles.is_empty() {
            return Ok((
                Self::verified(TriangleMesh::default(), options.precision),
                Vec::new(),
                Default::default(),
            ));
        }
        let (result, report) = regularize_facing(mesh, options, Facing::AsGiven)?;
        require_readable(&result.mesh)?;
        Ok((Self::verified(result.mesh, options.precision), result.sources, report))
    }

    /// Whether there is no material.
    pub fn is_empty(&self) -> bool {
        self.mesh.triangles.is_empty()
    }

    /// The triangles.
    pub fn mesh(&self) -> &TriangleMesh {
        &self.mesh
    }

    /// The precision at which it was verified, and in which its coordinates can be stored.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// As [`offset()`](crate::offset()).
    pub fn offset(&self, options: &OffsetOptions) -> Result<(Self, OffsetReport), Error> {
        let (mesh, report) = offset_of(&self.mesh, !self.mesh.triangles.is_empty(), options)?;
        Ok((Self { mesh, precision: options.precision }, report))
    }

    /// As [`waterline()`](crate::waterline()).
    pub fn waterline(
        &self,
        options: &WaterlineOptions,
    ) -> Result<(Vec<Level>, WaterlineReport), Error> {
        waterline_of(&self.mesh, !self.mesh.triangles.is_empty(), options)
    }
}

impl From<Solid> for TriangleMesh {
    fn from(solid: Solid) -> Self {
        solid.mesh
    }
}
