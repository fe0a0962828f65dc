//! The surface of a face.

use super::exchange::{Entity, Value};
use super::geometry::{Context, knots};
use super::sweeps;
use crate::Error;
use geom_core::glam::DAffine3;
use geom_core::{DVec3, NurbsSurface, Surface};

const KINDS: [&str; 16] = [
    "PLANE",
    "CYLINDRICAL_SURFACE",
    "CONICAL_SURFACE",
    "SPHERICAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
    "TOROIDAL_SURFACE",
    "SURFACE_OF_LINEAR_EXTRUSION",
    "SURFACE_OF_REVOLUTION",
    "RECTANGULAR_TRIMMED_SURFACE",
    "CURVE_BOUNDED_SURFACE",
    "OFFSET_SURFACE",
    "SURFACE_REPLICA",
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "UNIFORM_SURFACE",
    "QUASI_UNIFORM_SURFACE",
    "BEZIER_SURFACE",
];

impl Context<'_> {
    /// A surface, and whether its normal is the file's. One that has no ends is made large enough
    /// for a face whose edges have the control points `extent`.
    pub fn surface(self, id: u64, extent: &[DVec3]) -> Result<(Surface, bool), Error> {
        let (inner, entity) = self.enter(id)?;
        let (frame, size) =
            (|| self.placement(entity.reference(1)?), |index| self.distance(&entity, index));
        let basis = |extent: &[DVec3]| inner.surface(entity.reference(1)?, extent);
        let (surface, agrees) = match entity.kind("surface", &KINDS)? {
            "PLANE" => (Surface::Plane { frame: frame()? }, true),
            "CYLINDRICAL_SURFACE" => {
                (Surface::Cone { frame: frame()?, radius: size(2)?, slope: 0.0 }, true)
            }
            "CONICAL_SURFACE" => {
                let slope = (entity.number(3)? * self.angle).tan();
                (Surface::Cone { frame: frame()?, radius: size(2)?, slope }, true)
            }
            "SPHERICAL_SURFACE" => {
                (Surface::Torus { frame: frame()?, major: 0.0, minor: size(2)?.abs() }, true)
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let (major, minor) = (size(2)?, size(3)?.abs());
                let is_lemon = major.abs() < minor && (major < 0.0 || !entity.flag(4));
                // Some exporters write a negative radius for a torus that faces inwards.
                (
                    Surface::Torus {
                        frame: frame()?,
                        major: if is_lemon { -major.abs() } else { major.abs() },
                        minor,
                    },
                    major >= 0.0 || is_lemon,
                )
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (profile, forwards) = inner.curve(entity.reference(1)?, true)?;
                let surface =
                    sweeps::extruded(&profile, self.vector(entity.reference(2)?)?, extent);
                (surface.ok_or_else(|| entity.fault("the curve sweeps no surface"))?, forwards)
            }
            "SURFACE_OF_REVOLUTION" => {
                let (profile, forwards) = inner.curve(entity.reference(1)?, true)?;
                let swept =
                    sweeps::revolved(&profile, self.placement(entity.reference(2)?)?, extent);
                swept
                    .map(|(surface, agrees)| (surface, agrees == forwards))
                    .ok_or_else(|| entity.fault("the curve sweeps no surface"))?
            }
            "RECTANGULAR_TRIMMED_SURFACE" => basis(extent)
                .map(|(s, agrees)| (s, agrees == (entity.flag(6) == entity.flag(7))))?,
            "CURVE_BOUNDED_SURFACE" => basis(extent)?,
            "OFFSET_SURFACE" => {
                let (surface, agrees) = basis(extent)?;
                let moved = offset(surface, if agrees { size(2)? } else { -size(2)? });
                let cause =
                    "an OFFSET_SURFACE of a free-form surface is not read; export it as a B-spline";
                (moved.ok_or_else(|| entity.fault(cause))?, agrees)
            }
            "SURFACE_REPLICA" => {
                let map = self.placement(entity.reference(2)?)?;
                let extent: Vec<_> =
                    extent.iter().map(|&point| map.inverse().transform_point3(point)).collect();
                let (surface, agrees) = basis(&extent)?;
                let copy =
                    replica(surface, map).ok_or_else(|| entity.fault("the replica is not read"))?;
                (copy, agrees)
            }
            _ => (Surface::Nurbs(self.spline_surface(&entity)?), true),
        };
        match &surface {
            Surface::Nurbs(nurbs) => nurbs.validate().map_err(|error| entity.fault(error))?,
            _ if !surface.is_valid() => {
                return Err(entity.fault("a radius or an angle is out of range"));
            }
            _ => {}
        }
        Ok((surface, agrees))
    }

    fn spline_surface(self, entity: &Entity) -> Result<NurbsSurface, Error> {
        let degrees = [entity.number(1)? as usize, entity.number(2)? as usize];
        let lists = entity.get(3, |net| net.each(Some))?;
        let net = lists
            .into_iter()
            .map(|list| self.points(entity, list))
            .collect::<Result<Vec<_>, _>>()?;
        let shape = [net.len(), net.first().map_or(0, Vec::len)];
        let ragged = || entity.fault("the control points or their weights are no rectangle");
        let weights = entity.record("RATIONAL_B_SPLINE_SURFACE").map(|values| {
            transposed(&values.last()?.each(|list| list.each(Value::number))?, shape)
        });
        Ok(NurbsSurface {
            degrees,
            knots: [
                knots(entity, degrees[0], shape[0], [8, 10])?,
                knots(entity, degrees[1], shape[1], [9, 11])?,
            ],
            points: transposed(&net, shape).ok_or_else(ragged)?,
            weights: weights.map(|weights| weights.ok_or_else(ragged)).transpose()?,
        })
    }
}

/// The file lists v fastest, and we list u fastest.
fn transposed<T: Copy>(lists: &[Vec<T>], shape: [usize; 2]) -> Option<Vec<T>> {
    let fits = lists.len() == shape[0] && lists.iter().all(|list| list.len() == shape[1]);
    fits.then(|| (0..shape[1]).flat_map(|v| lists.iter().map(move |list| list[v])).collect())
}

/// An analytic surface moved along its normal.
fn offset(mut surface: Surface, distance: f64) -> Option<Surface> {
    match &mut surface {
        Surface::Plane { frame } => frame.translation += frame.matrix3.z_axis * distance,
        Surface::Cone { radius, slope, .. } => *radius += distance * slope.hypot(1.0),
        Surface::Torus { minor, .. } => *minor += distance,
        _ => return None,
    }
    Some(surface)
}

/// The surface under a similarity. A mirror is allowed only on a B-spline, which has no frame.
fn replica(mut surface: Surface, map: DAffine3) -> Option<Surface> {
    let scale = map.matrix3.determinant().cbrt();
    let (frame, lengths) = match &mut surface {
        Surface::Plane { frame } => (frame, Vec::new()),
        Surface::Cone { frame, radius, .. } => (frame, vec![radius]),
        Surface::Torus { frame, major, minor } => (frame, vec![major, minor]),
        Surface::Nurbs(nurbs) => {
            nurbs.points.iter_mut().for_each(|point| *point = map.transform_point3(*point));
            return Some(surface);
        }
        _ => return None,
    };
    *frame = map * *frame * DAffine3::from_scale(DVec3::splat(scale.recip()));
    lengths.into_iter().for_each(|length| *length *= scale);
    (scale > 0.0).then_some(surface)
}
