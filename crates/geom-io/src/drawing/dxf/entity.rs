//! Entities as exact curves, in the coordinates of the block that holds them.

use super::{fit, record::Record};
use crate::Error;
use geom_core::glam::DMat3;
use geom_core::{Curve, DVec3, Nurbs, Segment};
use std::f64::consts::TAU;

const CLOSED: i64 = 1;
const SPATIAL_POLYLINE: i64 = 8;
const MESH_POLYLINE: i64 = 16 | 64;
/// A vertex of the frame around a smoothed polyline, which is not drawn.
const FRAME_VERTEX: i64 = 16;

/// A sweep this close to none or to a full turn, in radians, is that, written in few digits.
const FULL_TURN_SLACK: f64 = 1e-9;

/// The curve of an entity, or `None` for one that is not a curve. `vertices` follow a POLYLINE.
pub(super) fn curve(entity: Record, vertices: &[Record]) -> Result<Option<Curve<DVec3>>, Error> {
    let curve = match entity.kind().as_str() {
        "LINE" | "3DLINE" => {
            let line = Segment::bezier([entity.point(10)?, entity.point(11)?]);
            Curve { segments: vec![line], closed: false }
        }
        "CIRCLE" => circular(entity, 0.0, 360.0)?,
        "ARC" => circular(entity, entity.number_or(50, 0.0)?, entity.number_or(51, 360.0)?)?,
        "ELLIPSE" => {
            let major = entity.point(11)?;
            let across = object_axes(entity)?.z_axis.cross(major).normalize_or_zero();
            let minor = across * major.length() * entity.number_or(40, 1.0)?;
            let (start, end) = (entity.number_or(41, 0.0)?, entity.number_or(42, TAU)?);
            // 2π rounded up to five or more decimals would otherwise leave a speck of an arc.
            let end = if (end - start - TAU).abs() < 2e-5 { start + TAU } else { end };
            arc(entity.point(10)?, [major, minor], start, end)
        }
        "LWPOLYLINE" => {
            let corners = entity.repeats(10).collect::<Vec<_>>();
            polyline(entity, &corners, Some(entity.number_or(38, 0.0)?))?
        }
        "POLYLINE" if entity.integer(70)? & MESH_POLYLINE == 0 => {
            let on_path = |vertex: &Record| vertex.integer(70).unwrap_or(0) & FRAME_VERTEX == 0;
            let corners: Vec<Record> = vertices.iter().copied().filter(on_path).collect();
            // Some writers leave the elevation out of the header and put it in the vertices.
            let first_z = corners.first().map_or(Ok(0.0), |first| first.number_or(30, 0.0))?;
            let elevation = entity.number_or(30, first_z)?;
            let flat = entity.integer(70)? & SPATIAL_POLYLINE == 0;
            polyline(entity, &corners, flat.then_some(elevation))?
        }
        "SPLINE" | "HELIX" => spline(entity)?,
        _ => return Ok(None),
    };
    for segment in &curve.segments {
        segment.validate().map_err(|cause| entity.error(cause))?;
    }
    Ok(Some(curve))
}

/// The axes of an entity's own plane, by the format's "arbitrary axis" rule.
pub(super) fn object_axes(entity: Record) -> Result<DMat3, Error> {
    let z = entity.point_or(210, DVec3::Z)?.normalize_or(DVec3::Z);
    let near_pole = z.truncate().abs().max_element() < 1.0 / 64.0;
    let x = if near_pole { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    Ok(DMat3::from_cols(x, z.cross(x), z))
}

fn circular(entity: Record, start_degrees: f64, end_degrees: f64) -> Result<Curve<DVec3>, Error> {
    let (plane, radius) = (object_axes(entity)?, entity.required(40)?.abs());
    let axes = [plane.x_axis * radius, plane.y_axis * radius];
    Ok(arc(plane * entity.point(10)?, axes, start_degrees.to_radians(), end_degrees.to_radians()))
}

fn arc(center: DVec3, axes: [DVec3; 2], start: f64, end: f64) -> Curve<DVec3> {
    if (end - start).abs() < FULL_TURN_SLACK {
        return Curve::default();
    }
    let sweep = (end - start).rem_euclid(TAU);
    let closed = !(FULL_TURN_SLACK..TAU - FULL_TURN_SLACK).contains(&sweep);
    let sweep = if closed { TAU } else { sweep };
    Curve { segments: vec![Segment::arc(center, axes, start, sweep)], closed }
}

/// A polyline at `elevation` in the entity's plane, or without one in world coordinates.
fn polyline(
    entity: Record,
    corners: &[Record],
    elevation: Option<f64>,
) -> Result<Curve<DVec3>, Error> {
    let closed = entity.integer(70)? & CLOSED != 0;
    let plane = object_axes(entity)?;
    let corner = |corner: &Record| -> Result<(DVec3, f64), Error> {
        Ok(match elevation {
            Some(z) => (corner.point(10)?.with_z(z), corner.number_or(42, 0.0)?),
            None => (corner.point(10)?, 0.0),
        })
    };
    let mut corners: Vec<_> = corners.iter().map(corner).collect::<Result<_, _>>()?;
    if closed && corners.len() > 1 {
        corners.push(corners[0]);
    }
    let segments = corners.windows(2).map(|ends| bulged(ends[0].0, ends[1].0, ends[0].1));
    let curve = Curve { segments: segments.collect(), closed };
    // Arcs are found before the plane is turned, which would round the direction of a short chord.
    Ok(if elevation.is_some() { curve.map(|point| plane * point) } else { curve })
}

/// The bulge is the tangent of a quarter of the sweep, counter-clockwise about z.
fn bulged(from: DVec3, to: DVec3, bulge: f64) -> Segment<DVec3> {
    if bulge.abs() < f64::EPSILON || from == to {
        return Segment::bezier([from, to]);
    }
    let (middle, half) = (from.midpoint(to), (to - from) / 2.0);
    let outward = half.cross(DVec3::Z) * bulge.signum();
    let half_sweep = 2.0 * bulge.abs().atan();
    // Near a full turn the angle has lost the digits that its sine needs; the bulge has them.
    let sine = 2.0 / (bulge.abs() + bulge.abs().recip());
    let axes = [outward, half].map(|axis| axis / sine);
    let center = middle - axes[0] * half_sweep.cos();
    let mut arc = Segment::arc(center, axes, -half_sweep, 2.0 * half_sweep);
    if let [first, inner @ .., last] = arc.points_mut() {
        (*first, *last) = (from, to);
        if let [handle] = inner {
            // Not going through the centre keeps the digits of a flat arc with a vast radius.
            *handle = middle + outward * half_sweep.tan();
        }
    }
    arc
}

fn spline(entity: Record) -> Result<Curve<DVec3>, Error> {
    // A HELIX starts with a whole spline, then uses the same codes for its axis and radius.
    let helix = entity.0.iter().position(|pair| pair.code == 100 && pair.value == "AcDbHelix");
    let entity = Record(&entity.0[..helix.unwrap_or(entity.0.len())]);
    let points = entity.points(10)?;
    if points.is_empty() {
        return fitted_spline(entity);
    }
    let degree = entity.number_or(71, 3.0)? as usize;
    let mut knots = entity.numbers(40)?;
    if knots.is_empty() && degree < points.len() {
        let uniform = (0..=points.len() + degree).map(|i| i.clamp(degree, points.len()) - degree);
        knots.extend(uniform.map(|knot| knot as f64));
    }
    let weights = Some(entity.numbers(41)?).filter(|weights| weights.iter().any(|&w| w != 1.0));
    let size = points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max);
    let segment = Segment::Nurbs(Nurbs { degree, knots, points, weights });
    // The flag is often wrong either way, so the curve's own ends decide.
    let closed = match segment.domain().map(|t| segment.point_at(t)) {
        [Some(start), Some(end)] => start.distance(end) <= 1e-12 * size,
        _ => false,
    };
    Ok(Curve { segments: vec![segment], closed })
}

fn fitted_spline(entity: Record) -> Result<Curve<DVec3>, Error> {
    let mut points = entity.points(11)?;
    points.dedup();
    if points.len() < 2 {
        return Err(entity.error("it needs control points or two different fit points"));
    }
    let tangent = |code| Ok::<_, Error>(entity.point_or(code, DVec3::ZERO)?.try_normalize());
    let tangents = tangent(12)?.zip(tangent(13)?).map(<[DVec3; 2]>::from);
    let returns = points.first() == points.last();
    let periodic = entity.integer(70)? & CLOSED != 0 && !(returns && tangents.is_some());
    if periodic && returns {
        points.pop();
    }
    Ok(Curve {
        segments: fit::interpolate(&points, tangents, periodic),
        closed: periodic || returns,
    })
}
