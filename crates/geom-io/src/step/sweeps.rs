//! Surfaces of extrusion and of revolution, as analytic surfaces or exact NURBS.

use super::curves::Basis;
use super::geometry::frame;
use geom_core::bezier::{project, weighted};
use geom_core::glam::{DAffine3, DVec4};
use geom_core::{DVec3, Nurbs, NurbsSurface, Segment, Surface, bounds};
use std::f64::consts::TAU;

/// Directions whose cosine or sine is under this count as square or parallel.
const ALIGNED: f64 = 1e-9;

/// A surface that is cut to size reaches this share beyond its face.
const MARGIN: f64 = 0.01;

fn widened([low, high]: [f64; 2]) -> [f64; 2] {
    [low - MARGIN * (high - low), high + MARGIN * (high - low)]
}

/// The profile as one NURBS, reaching at least `reach` from its own origin if it has no ends.
fn as_nurbs(profile: &Basis, reach: impl Fn(DVec3) -> f64) -> Option<Nurbs<DVec3>> {
    let cut = |t: f64| Some(profile.between([profile.point_at(-t)?, profile.point_at(t)?], true));
    let curve = match profile {
        Basis::Line(origin, step) => cut(reach(*origin) / step.length())?,
        Basis::Ellipse(_) => cut(0.0)?,
        Basis::Hyperbola(map) => {
            cut((reach(map.translation) / map.matrix3.y_axis.length()).asinh())?
        }
        Basis::Parabola(map) => cut(reach(map.translation) / map.matrix3.y_axis.length())?,
        Basis::Bounded(curve) => curve.clone(),
    };
    if let [Segment::Nurbs(only)] = &curve.segments[..] {
        return Some(only.clone());
    }
    // Bezier pieces of one degree, with their weights scaled to agree where they meet.
    let pieces: Vec<_> = curve.segments.iter().flat_map(Segment::to_beziers).collect();
    let degree = pieces.iter().map(|piece| piece.points.len() - 1).max()?;
    let (mut controls, mut knots) = (Vec::<DVec4>::new(), vec![0.0; degree + 1]);
    for (index, piece) in (1..).zip(&pieces) {
        let weight =
            |at: usize| piece.weights.as_ref().map_or(1.0, |weights| weights[at] / weights[0]);
        let scale = controls.pop().map_or(1.0, |last| last.w);
        let mut own: Vec<_> = (0..piece.points.len())
            .map(|at| weighted(piece.points[at], scale * weight(at)))
            .collect();
        while own.len() <= degree {
            let raised = |at: usize| {
                own[at.min(own.len() - 1)].lerp(own[at.max(1) - 1], at as f64 / own.len() as f64)
            };
            own = (0..=own.len()).map(raised).collect();
        }
        controls.extend(own);
        knots.extend(vec![f64::from(index); degree]);
    }
    knots.push(pieces.len() as f64);
    let weights = Some(controls.iter().map(|control| control.w).collect());
    Some(Nurbs { degree, knots, points: controls.into_iter().map(project).collect(), weights })
}

fn farthest(extent: &[DVec3], from: DVec3) -> f64 {
    extent.iter().map(|point| point.distance(from)).fold(0.0, f64::max)
}

/// The profile along u, moved along `step` by v.
pub fn extruded(profile: &Basis, step: DVec3, extent: &[DVec3]) -> Option<Surface> {
    let along = step.try_normalize()?;
    if let Basis::Line(origin, across) = *profile {
        let normal = across.cross(along).try_normalize()?;
        return Some(Surface::Plane { frame: frame(origin, Some(normal), Some(along)) });
    }
    // A slanted extrusion shows a face nearer to the origin than its place on the profile is.
    let Nurbs { degree, knots, points, weights } =
        as_nurbs(profile, |origin| 4.0 * farthest(extent, origin))?;
    let [face, own] =
        [extent, &points].map(|points| bounds::of(points.iter().map(|point| point.dot(along))));
    let [low, high] = widened([face?[0] - own?[1], face?[1] - own?[0]]);
    Some(Surface::Nurbs(NurbsSurface {
        degrees: [degree, 1],
        knots: [knots, vec![low, low, high, high]],
        points: [low, high]
            .iter()
            .flat_map(|&v| points.iter().map(move |point| point + along * v))
            .collect(),
        weights: weights.map(|weights| weights.repeat(2)),
    }))
}

/// The profile along v, turned by u about the z axis of `axis`; and whether the normal is that of
/// those parameters.
pub fn revolved(profile: &Basis, axis: DAffine3, extent: &[DVec3]) -> Option<(Surface, bool)> {
    let (origin, up) = (axis.translation, axis.matrix3.z_axis);
    let split =
        |point: DVec3| ((point - origin).reject_from_normalized(up), (point - origin).dot(up));
    let level = |height: f64| DAffine3::from_translation(up * height) * axis;
    match *profile {
        // A line or a circle in a plane through the axis sweeps a surface that we know.
        Basis::Line(start, step)
            if split(start).0.cross(up).dot(step.try_normalize()?).abs()
                <= ALIGNED * farthest(extent, origin) =>
        {
            let (rise, spread) = (step.dot(up), step.reject_from_normalized(up));
            let outward =
                split(start + step).0.try_normalize().or(split(start).0.try_normalize())?;
            let (radius, height) = (split(start).0.dot(outward), split(start).1);
            return Some(match rise.abs() <= ALIGNED * step.length() {
                true => (Surface::Plane { frame: level(height) }, spread.dot(outward) < 0.0),
                false => (
                    Surface::Cone {
                        frame: level(height),
                        radius,
                        slope: spread.dot(outward) / rise,
                    },
                    rise > 0.0,
                ),
            });
        }
        Basis::Ellipse(map) => {
            let ([x, y, normal], (spoke, height)) =
                (map.matrix3.to_cols_array_2d().map(DVec3::from), split(map.translation));
            let (minor, normal) = (x.length(), normal.normalize());
            let misses = [normal.dot(up), normal.dot(spoke) / minor, y.length() / minor - 1.0];
            if misses.iter().all(|miss| miss.abs() <= ALIGNED) {
                let major =
                    Some(spoke.length()).filter(|&major| major > ALIGNED * minor).unwrap_or(0.0);
                let outward = if major > 0.0 {
                    spoke
                } else {
                    x.reject_from_normalized(up).try_normalize().unwrap_or(y)
                };
                return Some((
                    Surface::Torus { frame: level(height), major, minor },
                    normal.dot(outward.cross(up)) > 0.0,
                ));
            }
        }
        _ => {}
    }
    let reach = |own: DVec3| (1.0 + MARGIN) * (farthest(extent, origin) + own.distance(origin));
    let Nurbs { degree, knots, points, weights } = as_nurbs(profile, reach)?;
    let (mut net, mut factors, mut around) = (Vec::new(), Vec::new(), Vec::new());
    for (at, &point) in points.iter().enumerate() {
        let spoke = split(point).0;
        let Segment::Nurbs(circle) =
            Segment::arc(point - spoke, [spoke, up.cross(spoke)], 0.0, TAU)
        else {
            return None;
        };
        factors.extend(
            circle
                .weights?
                .iter()
                .map(|own| own * weights.as_ref().map_or(1.0, |weights| weights[at])),
        );
        net.extend(circle.points);
        around = circle.knots;
    }
    Some((
        Surface::Nurbs(NurbsSurface {
            degrees: [2, degree],
            knots: [around, knots],
            points: net,
            weights: Some(factors),
        }),
        true,
    ))
}
