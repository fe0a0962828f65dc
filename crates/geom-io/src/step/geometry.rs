//! Units, points, directions, placements and knots.

use super::exchange::{Entity, File, Value, fault};
use crate::Error;
use geom_core::DVec3;
use geom_core::glam::{DAffine3, DMat3};

/// The most definitions that may stand on one another, as a trimmed curve does on its basis.
pub const MAX_DEPTH: usize = 32;

const PREFIXES: [(&str, f64); 8] = [
    ("KILO", 1e3),
    ("HECTO", 1e2),
    ("DECA", 10.0),
    ("DECI", 0.1),
    ("CENTI", 0.01),
    ("MILLI", 1e-3),
    ("MICRO", 1e-6),
    ("NANO", 1e-9),
];

/// The file, in the units of one representation.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub file: &'a File<'a>,
    /// Millimetres in a unit of length, if the file says.
    pub length: Option<f64>,
    /// Radians in a unit of angle.
    pub angle: f64,
    pub depth: usize,
    pub is_in_composite: bool,
}

impl<'a> Context<'a> {
    pub fn of(file: &'a File<'a>, representation: &Entity) -> Result<Self, Error> {
        let mut context = Self { file, length: None, angle: 1.0, depth: 0, is_in_composite: false };
        let Some(id) = representation.at(2).reference() else { return Ok(context) };
        let given = file.get(id)?;
        let units = given
            .record("GLOBAL_UNIT_ASSIGNED_CONTEXT")
            .and_then(|values| values.last()?.each(Value::reference));
        for unit in units.unwrap_or_default() {
            let unit = file.get(unit)?;
            if unit.is("LENGTH_UNIT") {
                context.length = Some(context.unit(&unit)?);
            } else if unit.is("PLANE_ANGLE_UNIT") {
                context.angle = context.unit(&unit)?;
            }
        }
        Ok(context)
    }

    /// The size of a unit in millimetres or radians.
    fn unit(self, unit: &Entity) -> Result<f64, Error> {
        let unknown = || unit.fault("the unit is not understood");
        if let Some([.., prefix, Value::Word(name)]) = unit.record("SI_UNIT") {
            let is_prefix = |known: &&(&str, f64)| matches!(prefix, Value::Word(word) if word.eq_ignore_ascii_case(known.0));
            let factor = if *prefix == Value::Omitted {
                1.0
            } else {
                PREFIXES.iter().find(is_prefix).ok_or_else(unknown)?.1
            };
            return Ok(factor * if name.eq_ignore_ascii_case("METRE") { 1e3 } else { 1.0 });
        }
        let factor =
            unit.record("CONVERSION_BASED_UNIT").and_then(|values| values.last()?.reference());
        let (inner, measure) = self.enter(factor.ok_or_else(unknown)?)?;
        let count = measure
            .values()
            .find_map(Value::number)
            .filter(|&count| count > 0.0)
            .ok_or_else(unknown)?;
        let base = measure.values().find_map(Value::reference).ok_or_else(unknown)?;
        Ok(count * inner.unit(&self.file.get(base)?)?)
    }

    /// An instance, and the context in which to read those that it stands on.
    pub fn enter(self, id: u64) -> Result<(Self, Entity<'a>), Error> {
        if self.depth == MAX_DEPTH {
            return Err(fault(
                id,
                format!("this refers to itself, or is nested past the limit of {MAX_DEPTH}"),
            ));
        }
        Ok((Self { depth: self.depth + 1, ..self }, self.file.get(id)?))
    }

    /// Millimetres in a unit of length.
    pub fn scale(self) -> f64 {
        self.length.unwrap_or(1.0)
    }

    pub fn distance(self, entity: &Entity, index: usize) -> Result<f64, Error> {
        Ok(entity.number(index)? * self.scale())
    }

    fn coordinates(self, id: u64, kind: &'static str) -> Result<DVec3, Error> {
        let entity = self.file.get(id)?;
        entity.kind("point or direction", &[kind])?;
        entity.get(1, |list| match list {
            Value::List(values) => match &values[..] {
                [x, y, z] => Some(DVec3::new(x.number()?, y.number()?, z.number()?)),
                [x, y] => Some(DVec3::new(x.number()?, y.number()?, 0.0)),
                _ => None,
            },
            _ => None,
        })
    }

    pub fn point(self, id: u64) -> Result<DVec3, Error> {
        Ok(self.coordinates(id, "CARTESIAN_POINT")? * self.scale())
    }

    /// An attribute as a unit vector, or `None` if it is omitted.
    pub fn direction(self, entity: &Entity, index: usize) -> Result<Option<DVec3>, Error> {
        let Some(id) = entity.at(index).reference() else { return Ok(None) };
        self.coordinates(id, "DIRECTION")?
            .try_normalize()
            .map(Some)
            .ok_or_else(|| fault(id, "the direction has no length"))
    }

    pub fn vector(self, id: u64) -> Result<DVec3, Error> {
        let vector = self.file.get(id)?;
        let direction = self
            .direction(&vector, 1)?
            .ok_or_else(|| vector.fault("the vector has no direction"))?;
        Ok(direction * self.distance(&vector, 2)?)
    }

    /// The map from a placement's own axes. An operator may also scale and mirror.
    pub fn placement(self, id: u64) -> Result<DAffine3, Error> {
        let entity = self.file.get(id)?;
        let known =
            ["AXIS2_PLACEMENT_3D", "AXIS1_PLACEMENT", "CARTESIAN_TRANSFORMATION_OPERATOR_3D"];
        if entity.kind("placement", &known)? != known[2] {
            let origin = self.point(entity.reference(1)?)?;
            return Ok(frame(origin, self.direction(&entity, 2)?, self.direction(&entity, 3)?));
        }
        // Its names come first, and there are one to three of them.
        let first = entity.values().count().saturating_sub(5);
        let [x, y, z] = [0, 1, 4].map(|at| self.direction(&entity, first + at));
        let mut map = frame(self.point(entity.reference(first + 2)?)?, z?, x?);
        if y?.is_some_and(|y| y.dot(map.matrix3.y_axis) < 0.0) {
            map.matrix3.y_axis *= -1.0;
        }
        map.matrix3 *= entity.at(first + 3).number().filter(|&scale| scale > 0.0).unwrap_or(1.0);
        Ok(map)
    }
}

/// The rigid frame with this z axis, whose x axis is as near to `x` as can be.
pub fn frame(origin: DVec3, z: Option<DVec3>, x: Option<DVec3>) -> DAffine3 {
    let z = z.unwrap_or(DVec3::Z);
    let across = |axis: DVec3| Some(axis.reject_from_normalized(z)).filter(|x| x.length() > 1e-6);
    let x = x.and_then(across).or(across(DVec3::X)).unwrap_or(DVec3::Y);
    let y = z.cross(x).normalize();
    DAffine3::from_mat3_translation(DMat3::from_cols(y.cross(z), y, z), origin)
}

/// The knots along one direction of a B-spline: given at the attributes `[multiplicities, values]`,
/// or implied by its kind.
pub fn knots(
    entity: &Entity,
    degree: usize,
    controls: usize,
    at: [usize; 2],
) -> Result<Vec<f64>, Error> {
    let (is, count) =
        (|start: &str| entity.kinds().any(|kind| kind.starts_with(start)), controls + degree + 1);
    if degree == 0 || degree >= controls {
        return Err(
            entity.fault(format!("{controls} control points do not suit the degree {degree}"))
        );
    } else if is("UNIFORM_") {
        return Ok((0..count).map(|knot| knot as f64 - degree as f64).collect());
    } else if is("QUASI_UNIFORM_") {
        return Ok((0..count).map(|knot| (knot.clamp(degree, controls) - degree) as f64).collect());
    } else if is("BEZIER_") {
        return Ok((0..count)
            .map(|knot| ((knot.clamp(1, count - 2) - 1) / degree) as f64)
            .collect());
    }
    let [repeats, values] = at.map(|index| entity.get(index, |list| list.each(Value::number)));
    let runs = repeats?
        .into_iter()
        .zip(values?)
        .flat_map(|(repeats, value)| std::iter::repeat_n(value, repeats as usize));
    let knots: Vec<f64> = runs.take(count + 1).collect();
    match knots.len() == count {
        true => Ok(knots),
        false => Err(entity
            .fault(format!("degree {degree} with {controls} control points needs {count} knots"))),
    }
}
