//! Analytic and NURBS surfaces.

use crate::{Nurbs, Segment, SegmentError, basis};
use glam::{DAffine3, DVec2, DVec3};

/// A surface over the parameters u and v. Its normal is the derivative along u crossed with that
/// along v.
///
/// A frame is a rigid motion from the surface's own axes. On the round ones u is the angle about
/// their z axis, and the normal points away from it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Surface {
    /// The points (u, v, 0).
    Plane {
        /// Where it lies.
        frame: DAffine3,
    },
    /// A cone, or with no slope a cylinder; v is the height.
    Cone {
        /// Where it lies.
        frame: DAffine3,
        /// The radius at height 0.
        radius: f64,
        /// How much the radius grows for each unit of height.
        slope: f64,
    },
    /// A torus, or with a major radius of 0 a sphere; v is the angle round the tube, from its
    /// outermost circle. Where the tube crosses the axis, only the part on this side of it counts.
    Torus {
        /// Where it lies.
        frame: DAffine3,
        /// The distance from the axis to the tube's centre; negative for the shape of a lemon.
        major: f64,
        /// The tube's radius.
        minor: f64,
    },
    /// A B-spline surface, rational or not.
    Nurbs(NurbsSurface),
}

/// A tensor-product NURBS surface.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct NurbsSurface {
    /// The degree along u and along v.
    pub degrees: [usize; 2],
    /// For each, as many knots as it has controls, plus its degree, plus one.
    pub knots: [Vec<f64>; 2],
    /// The control points, u fastest, not multiplied by their weights.
    pub points: Vec<DVec3>,
    /// One positive weight a point, for a rational surface.
    pub weights: Option<Vec<f64>>,
}

impl Surface {
    /// The point at these parameters, or `None` outside the domain of a NURBS surface.
    #[inline]
    pub fn point_at(&self, at: DVec2) -> Option<DVec3> {
        let round = |radius: f64, height: f64| (DVec2::from_angle(at.x) * radius).extend(height);
        Some(match *self {
            Self::Plane { frame } => frame.transform_point3(at.extend(0.0)),
            Self::Cone { frame, radius, slope } => {
                frame.transform_point3(round(radius + slope * at.y, at.y))
            }
            Self::Torus { frame, major, minor } => {
                let tube = DVec2::from_angle(at.y) * minor;
                frame.transform_point3(round(major + tube.x, tube.y))
            }
            Self::Nurbs(ref surface) => surface.point_at(at)?,
        })
    }

    /// Whether every number is in range, and a frame is a rigid motion.
    pub fn is_valid(&self) -> bool {
        let is_usable = |frame: DAffine3, numbers: [f64; 2]| {
            let square = frame.matrix3.transpose() * frame.matrix3;
            let is_rigid = square.abs_diff_eq(glam::DMat3::IDENTITY, 1e-9)
                && frame.matrix3.determinant() > 0.0;
            is_rigid && frame.translation.to_array().iter().chain(&numbers).all(|x| x.abs() <= 1e30)
        };
        match *self {
            Self::Plane { frame } => is_usable(frame, [0.0; 2]),
            Self::Cone { frame, radius, slope } => {
                is_usable(frame, [radius, slope]) && (radius > 0.0 || slope != 0.0)
            }
            Self::Torus { frame, major, minor } => {
                is_usable(frame, [major, minor]) && minor > 0.0 && major > -minor
            }
            Self::Nurbs(ref surface) => surface.validate().is_ok(),
        }
    }
}

impl NurbsSurface {
    /// The number of controls along u and along v.
    pub fn shape(&self) -> [usize; 2] {
        [0, 1]
            .map(|axis| self.knots[axis].len().saturating_sub(self.degrees[axis].saturating_add(1)))
    }

    /// The least and the greatest parameters; NaN where a knot is missing.
    pub fn domain(&self) -> [DVec2; 2] {
        let knots = |at: [usize; 2]| {
            [0, 1].map(|axis| *self.knots[axis].get(at[axis]).unwrap_or(&f64::NAN))
        };
        [self.degrees, self.shape()].map(|at| knots(at).into())
    }

    /// Checks the counts, the order of the knots and the range of every number.
    pub fn validate(&self) -> Result<(), SegmentError> {
        let ([columns, rows], found) = (self.shape(), self.points.len());
        if columns.checked_mul(rows) != Some(found) {
            return Err(SegmentError::TooFewPoints { needed: columns.saturating_mul(rows), found });
        }
        for (axis, count) in [columns, rows].into_iter().enumerate() {
            let (degree, knots) = (self.degrees[axis], self.knots[axis].clone());
            Segment::Nurbs(Nurbs {
                degree,
                knots,
                points: vec![DVec3::ZERO; count],
                weights: None,
            })
            .validate()?;
        }
        // As a polyline the net has its numbers checked, whatever their count.
        let knots = (0..found + 2).map(|knot| knot as f64).collect();
        let (points, weights) = (self.points.clone(), self.weights.clone());
        Segment::Nurbs(Nurbs { degree: 1, knots, points, weights }).validate()
    }

    /// The point at these parameters, or `None` outside the domain or if the counts do not agree.
    pub fn point_at(&self, at: DVec2) -> Option<DVec3> {
        let [u, v] = [0, 1].map(|axis| {
            let (degree, knots) = (self.degrees[axis], &self.knots[axis]);
            let (span, mut shares) =
                (basis::find_span(degree, knots, at[axis])?, vec![0.0; degree + 1]);
            basis::evaluate(knots, span, at[axis], &mut shares);
            Some((span - degree..).zip(shares).collect::<Vec<_>>())
        });
        let (u, v, mut sum) = (u?, v?, glam::DVec4::ZERO);
        for (&(column, along), &(row, across)) in
            v.iter().flat_map(|row| u.iter().map(move |column| (column, row)))
        {
            let index = row * self.shape()[0] + column;
            let weight = self.weights.as_ref().map_or(Some(&1.0), |weights| weights.get(index))?;
            sum += self.points.get(index)?.extend(1.0) * (weight * along * across);
        }
        Some(crate::bezier::project(sum))
    }

    /// The curve along the side where parameter `axis` is least, or greatest if `high`; `None` if
    /// the surface is not valid. It runs the way the other parameter grows.
    pub fn side(&self, axis: usize, high: bool) -> Option<Segment<DVec3>> {
        self.validate().ok().filter(|()| axis < 2)?;
        let (degree, knots, shape) = (self.degrees[axis], &self.knots[axis], self.shape());
        let (t, steps) = (self.domain()[usize::from(high)][axis], [1, shape[0]]);
        let (span, mut shares) = (basis::find_span(degree, knots, t)?, vec![0.0; degree + 1]);
        basis::evaluate(knots, span, t, &mut shares);
        let control = |along: usize| -> glam::DVec4 {
            let indices =
                (span - degree..).map(|across| across * steps[axis] + along * steps[1 - axis]);
            let weight = |index: usize| self.weights.as_ref().map_or(1.0, |weights| weights[index]);
            indices
                .zip(&shares)
                .map(|(index, share)| self.points[index].extend(1.0) * (weight(index) * share))
                .sum()
        };
        let controls: Vec<_> = (0..shape[1 - axis]).map(control).collect();
        Some(Segment::Nurbs(Nurbs {
            degree: self.degrees[1 - axis],
            knots: self.knots[1 - axis].clone(),
            points: controls.iter().copied().map(crate::bezier::project).collect(),
            weights: self
                .weights
                .as_ref()
                .map(|_| controls.iter().map(|control| control.w).collect()),
        }))
    }
}
