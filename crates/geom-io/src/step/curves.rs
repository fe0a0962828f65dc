//! Curves, and the part of one between two points.

use super::exchange::{Entity, Value};
use super::geometry::{Context, knots};
use crate::Error;
use geom_core::glam::DAffine3;
use geom_core::{Bezier, Curve, DVec2, DVec3, Nurbs, Segment};
use std::f64::consts::TAU;

/// The most segments of one composite curve, with all that it is made of.
const MAX_SEGMENTS: usize = 100_000;

/// Two points nearer than this share of a curve's size are one, as far as a file's digits tell.
const SAME: f64 = 1e-7;

const SPLINES: [&str; 4] =
    ["B_SPLINE_CURVE_WITH_KNOTS", "UNIFORM_CURVE", "QUASI_UNIFORM_CURVE", "BEZIER_CURVE"];

/// Curves that only wrap another, which is their first reference.
const WRAPPERS: [&str; 4] =
    ["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"];

/// A curve as the file defines it, which may have no ends.
pub enum Basis {
    /// A point, and the step for a unit of the parameter.
    Line(DVec3, DVec3),
    /// The image of the unit circle.
    Ellipse(DAffine3),
    /// The image of (cosh t, sinh t).
    Hyperbola(DAffine3),
    /// The image of (t², t).
    Parabola(DAffine3),
    Bounded(Curve<DVec3>),
}

fn open(segments: Vec<Segment<DVec3>>) -> Curve<DVec3> {
    Curve { segments, closed: false }
}

impl Context<'_> {
    /// A curve, and whether it runs the way its basis does. Its own trimming is applied only if it
    /// `is_swept` or joined to others, since an edge is trimmed by its vertices.
    pub fn curve(self, id: u64, is_swept: bool) -> Result<(Basis, bool), Error> {
        let (inner, entity) = self.enter(id)?;
        let plain = [
            "LINE",
            "CIRCLE",
            "ELLIPSE",
            "HYPERBOLA",
            "PARABOLA",
            "POLYLINE",
            "TRIMMED_CURVE",
            "COMPOSITE_CURVE",
            "CURVE_REPLICA",
        ];
        let conic =
            |x: f64, y: f64| match x > 0.0 && y != 0.0 {
                true => Ok(self.placement(entity.reference(1)?)?
                    * DAffine3::from_scale(DVec3::new(x, y, x))),
                false => Err(entity.fault("a radius is not positive")),
            };
        let size = |index: usize| self.distance(&entity, index);
        let basis = match entity.kind("curve", &[&plain[..], &SPLINES, &WRAPPERS].concat())? {
            "LINE" => {
                Basis::Line(self.point(entity.reference(1)?)?, self.vector(entity.reference(2)?)?)
            }
            "CIRCLE" => Basis::Ellipse(conic(size(2)?, size(2)?)?),
            "ELLIPSE" => Basis::Ellipse(conic(size(2)?, size(3)?)?),
            "HYPERBOLA" => Basis::Hyperbola(conic(size(2)?, size(3)?)?),
            "PARABOLA" => {
                let (focal, turn) = (
                    size(2)?,
                    DAffine3::from_rotation_z(if size(2)? < 0.0 { 0.5 * TAU } else { 0.0 }),
                );
                Basis::Parabola(conic(focal.abs(), 2.0 * focal.abs())? * turn)
            }
            "POLYLINE" => {
                let points = self.points(&entity, entity.at(1))?;
                let knots = (0..points.len() + 2)
                    .map(|knot| knot.clamp(1, points.len().max(1)) as f64)
                    .collect();
                spline(&entity, Nurbs { degree: 1, knots, points, weights: None })?
            }
            "TRIMMED_CURVE" => return inner.trimmed(&entity, is_swept),
            "COMPOSITE_CURVE" => inner.composite(&entity)?,
            "CURVE_REPLICA" => {
                let (basis, forwards) = inner.curve(entity.reference(1)?, is_swept)?;
                return Ok((basis.moved(self.placement(entity.reference(2)?)?), forwards));
            }
            kind if WRAPPERS.contains(&kind) => return inner.curve(entity.reference(1)?, is_swept),
            _ => {
                let (degree, points) =
                    (entity.number(1)? as usize, self.points(&entity, entity.at(2))?);
                let weights = entity
                    .record("RATIONAL_B_SPLINE_CURVE")
                    .map(|values| values.last()?.each(Value::number));
                let (knots, weights) = (
                    knots(&entity, degree, points.len(), [6, 7])?,
                    weights.map(Option::unwrap_or_default),
                );
                spline(&entity, Nurbs { degree, knots, points, weights })?
            }
        };
        Ok((basis, true))
    }

    pub fn points(self, entity: &Entity, list: &Value) -> Result<Vec<DVec3>, Error> {
        let ids = list
            .each(Value::reference)
            .ok_or_else(|| entity.fault("the list of points is malformed"))?;
        ids.into_iter().map(|id| self.point(id)).collect()
    }

    fn trimmed(self, entity: &Entity, is_swept: bool) -> Result<(Basis, bool), Error> {
        let (basis, forwards) = self.curve(entity.reference(1)?, false)?;
        let forwards = forwards == entity.flag(4);
        if !is_swept {
            return Ok((basis, forwards));
        }
        let end = |index: usize| {
            let given = entity.get(index, |list| list.each(Some))?;
            if let Some(point) = given.iter().find_map(|value| value.reference()) {
                return self.point(point);
            }
            let scale = if matches!(basis, Basis::Ellipse(_)) { self.angle } else { 1.0 };
            let point = given.iter().find_map(|value| basis.point_at(value.number()? * scale));
            point.ok_or_else(|| entity.fault("an end of the trimmed curve is not on it"))
        };
        Ok((Basis::Bounded(basis.between([end(2)?, end(3)?], forwards)), true))
    }

    fn composite(self, entity: &Entity) -> Result<Basis, Error> {
        let mut segments = Vec::new();
        for part in entity.references(1)? {
            let part = self.file.get(part)?;
            // Each level would multiply the work, and no exporter nests them.
            if self.is_in_composite || segments.len() > MAX_SEGMENTS {
                return Err(entity.fault(format!(
                    "a composite curve may not hold another, nor over {MAX_SEGMENTS} segments"
                )));
            }
            let inner = Self { is_in_composite: true, ..self };
            let (Basis::Bounded(curve), forwards) = inner.curve(part.reference(2)?, true)? else {
                return Err(part.fault("a segment of a composite curve has no ends"));
            };
            segments
                .extend(if forwards == part.flag(1) { curve } else { curve.reversed() }.segments);
        }
        if segments.is_empty() {
            Err(entity.fault("the curve has no segments"))
        } else {
            Ok(Basis::Bounded(open(segments)))
        }
    }
}

fn spline(entity: &Entity, nurbs: Nurbs<DVec3>) -> Result<Basis, Error> {
    let segment = Segment::Nurbs(nurbs);
    segment.validate().map_err(|error| entity.fault(error))?;
    Ok(Basis::Bounded(open(vec![segment])))
}

impl Basis {
    fn moved(self, map: DAffine3) -> Self {
        match self {
            Self::Line(origin, step) => {
                Self::Line(map.transform_point3(origin), map.transform_vector3(step))
            }
            Self::Ellipse(own) => Self::Ellipse(map * own),
            Self::Hyperbola(own) => Self::Hyperbola(map * own),
            Self::Parabola(own) => Self::Parabola(map * own),
            Self::Bounded(curve) => Self::Bounded(curve.map(|point| map.transform_point3(point))),
        }
    }

    pub fn point_at(&self, t: f64) -> Option<DVec3> {
        Some(match self {
            Self::Line(origin, step) => origin + step * t,
            Self::Ellipse(map) => map.transform_point3(DVec2::from_angle(t).extend(0.0)),
            Self::Hyperbola(map) => map.transform_point3(DVec3::new(t.cosh(), t.sinh(), 0.0)),
            Self::Parabola(map) => map.transform_point3(DVec3::new(t * t, t, 0.0)),
            Self::Bounded(curve) => {
                let (segment, [start, end]) =
                    (curve.segments.first()?, curve.segments.first()?.domain());
                segment.point_at(t.clamp(start, end))?
            }
        })
    }

    /// The part from one point to another, which on a closed curve is all of it if they are equal.
    pub fn between(&self, [from, to]: [DVec3; 2], forwards: bool) -> Curve<DVec3> {
        if !forwards {
            return self.between([to, from], true).reversed();
        }
        let own = |map: &DAffine3| {
            [from, to].map(|point| map.inverse().transform_point3(point).truncate())
        };
        let conic = |map: &DAffine3, points: [DVec2; 3], weight: f64| {
            let points = points.map(|point| map.transform_point3(point.extend(0.0))).into();
            Segment::Bezier(Bezier { points, weights: Some(vec![1.0, weight, 1.0]) })
        };
        open(vec![match self {
            Self::Line(..) => Segment::bezier([from, to]),
            Self::Ellipse(map) => {
                let [start, end] = own(map).map(DVec2::to_angle);
                let sweep = Some((end - start).rem_euclid(TAU))
                    .filter(|&sweep| sweep > SAME)
                    .unwrap_or(TAU);
                Segment::arc(
                    map.translation,
                    [map.matrix3.x_axis, map.matrix3.y_axis],
                    start,
                    sweep,
                )
            }
            Self::Hyperbola(map) => {
                let ([start, end], at) = (own(map).map(|point| point.y.asinh()), |t: f64| {
                    DVec2::new(t.cosh(), t.sinh())
                });
                let weight = (0.5 * (end - start)).cosh();
                conic(map, [at(start), at(start.midpoint(end)) / weight, at(end)], weight)
            }
            Self::Parabola(map) => {
                let ([start, end], blossom) = (own(map).map(|point| point.y), |a: f64, b: f64| {
                    DVec2::new(a * b, a.midpoint(b))
                });
                conic(map, [blossom(start, start), blossom(start, end), blossom(end, end)], 1.0)
            }
            Self::Bounded(curve) => return part(curve, from, to),
        }])
    }
}

/// A segment's index and a parameter in it.
type Place = (usize, f64);

fn part(curve: &Curve<DVec3>, from: DVec3, to: DVec3) -> Curve<DVec3> {
    let (segments, last) = (&curve.segments, curve.segments.len() - 1);
    let [start, end] = [(0, segments[0].domain()[0]), (last, segments[last].domain()[1])];
    let at = |(segment, t): Place| segments[segment].point_at(t).unwrap_or(DVec3::NAN);
    let [low, high] = geom_core::bounds::of(segments.iter().flat_map(|s| s.points()).copied())
        .unwrap_or_default();
    let same = SAME * low.distance(high);
    // A vertex that is about as near to an end as to any other place is at that end.
    let place = |point: DVec3, ends: [Place; 2]| {
        let inner =
            if at(ends[0]).distance(point) <= same { ends[0] } else { nearest(curve, point) };
        ends.into_iter()
            .find(|&end| at(end).distance(point) <= same + 2.0 * at(inner).distance(point))
            .unwrap_or(inner)
    };
    let (first, second) = (place(from, [start, end]), place(to, [end, start]));
    let stretch = |from: Place, to: Place| -> Vec<Segment<DVec3>> {
        let piece = |index: usize| {
            let (whole, [start, end]) = (&segments[index], segments[index].domain());
            let (low, high) = (
                if index == from.0 { from.1 } else { start },
                if index == to.0 { to.1 } else { end },
            );
            let head = whole.split(high).map_or(whole.clone(), |[head, _]| head);
            // The part of a Bezier segment runs from 0 to 1 again.
            let cut = if matches!(whole, Segment::Bezier(_)) { low / high } else { low };
            (low < high).then(|| head.split(cut).map_or(head, |[_, tail]| tail))
        };
        (from.0..=to.0).filter_map(piece).collect()
    };
    let is_closed = from == to || at(start).distance(at(end)) <= 1e3 * same;
    let found = match first < second {
        true => open(stretch(first, second)),
        false if is_closed => open([stretch(first, end), stretch(start, second)].concat()),
        false => open(stretch(second, first)).reversed(),
    };
    if found.segments.is_empty() { open(vec![Segment::bezier([from, to])]) } else { found }
}

/// The place nearest to a point: the best of a few on each span, polished by Gauss and Newton.
fn nearest(curve: &Curve<DVec3>, point: DVec3) -> Place {
    const SAMPLES: u8 = 4;
    let mut best = (f64::INFINITY, (0, 0.0));
    for (index, segment) in curve.segments.iter().enumerate() {
        let [start, end] = segment.domain();
        let knots = if let Segment::Nurbs(nurbs) = segment {
            nurbs.knots.clone()
        } else {
            vec![start, end]
        };
        let spans =
            knots.windows(2).filter(|span| start <= span[0] && span[0] < span[1] && span[1] <= end);
        let inner = spans.flat_map(|span| {
            (0..SAMPLES)
                .map(|at| span[0] + (span[1] - span[0]) * f64::from(at) / f64::from(SAMPLES))
        });
        let miss = |t: f64| segment.point_at(t).unwrap_or(DVec3::NAN) - point;
        let samples: Vec<(f64, f64)> = inner.chain([end]).map(|t| (t, miss(t).length())).collect();
        for (at, &(mut t, distance)) in samples.iter().enumerate() {
            let [before, after] =
                [at.saturating_sub(1), (at + 1).min(samples.len() - 1)].map(|at| samples[at]);
            if distance > before.1.min(after.1) {
                continue;
            }
            for _ in 0..24 {
                let tangent = segment.derivative_at(t).unwrap_or_default();
                let step = miss(t).dot(tangent) / tangent.length_squared().max(f64::MIN_POSITIVE);
                t = (t - step).clamp(before.0, after.0);
                if step.abs() <= 1e-13 * (end - start) {
                    break;
                }
            }
            if miss(t).length() < best.0 {
                best = (miss(t).length(), (index, t));
            }
        }
    }
    best.1
}
