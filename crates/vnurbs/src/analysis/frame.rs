//! The model in physical space: Jacobian, bases, metrics, and derivatives with respect to position.

use crate::error::require;
use crate::index::{self, three};
use crate::spline::jet::{EVERYWHERE, Patch};
use crate::{Axis, Error, Order, Volume};
use geom_core::DVec3;
use geom_core::glam::DMat3;
use std::sync::Arc;

pub(crate) const POSITION: [&str; 3] = ["x", "y", "z"];

/// The position at a point, and how the parameters move it.
///
/// A surface or a curve gets unit normals as its missing base vectors, so the same formulas give
/// its elements and its derivatives along itself.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Frame {
    /// The position.
    pub position: DVec3,
    /// The Jacobian: its columns are the covariant base vectors.
    pub jacobian: DMat3,
}

impl Frame {
    /// The derivatives of the position along the parameters.
    pub fn covariant(&self) -> [DVec3; 3] {
        [self.jacobian.x_axis, self.jacobian.y_axis, self.jacobian.z_axis]
    }

    /// The gradients of the parameters, or `None` where the Jacobian is singular.
    #[inline]
    pub fn contravariant(&self) -> Option<[DVec3; 3]> {
        let [u, v, w] = self.covariant();
        let normals = [v.cross(w), w.cross(u), u.cross(v)];
        let inverse = 1.0 / u.dot(normals[0]);
        inverse
            .is_finite()
            .then(|| [normals[0] * inverse, normals[1] * inverse, normals[2] * inverse])
    }

    /// The Jacobian's determinant: the element of volume, negative in a left-handed block.
    pub fn determinant(&self) -> f64 {
        self.jacobian.determinant()
    }

    /// The determinant of the unit base vectors: 1 where they are orthogonal and right-handed, and
    /// 0 where one vanishes.
    pub fn scaled_jacobian(&self) -> f64 {
        let [u, v, w] = self.covariant().map(DVec3::normalize_or_zero);
        u.dot(v.cross(w))
    }

    /// The scalar products of the covariant base vectors.
    pub fn metric(&self) -> DMat3 {
        self.jacobian.transpose() * self.jacobian
    }

    /// The scalar products of the contravariant base vectors, the inverse of the metric.
    pub fn inverse_metric(&self) -> Option<DMat3> {
        let [u, v, w] = self.contravariant()?;
        let columns = DMat3::from_cols(u, v, w);
        Some(columns.transpose() * columns)
    }

    /// The length that a unit of each parameter covers.
    pub fn length_elements(&self) -> [f64; 3] {
        self.covariant().map(DVec3::length)
    }

    /// The area that a unit square covers on the surface where each parameter is fixed.
    pub fn area_elements(&self) -> [f64; 3] {
        let [u, v, w] = self.covariant();
        [v.cross(w), w.cross(u), u.cross(v)].map(DVec3::length)
    }

    /// The change of the parameters that moves the position by `step`.
    #[inline]
    pub(crate) fn pull_back(&self, step: DVec3) -> Option<DVec3> {
        let [u, v, w] = self.contravariant()?;
        Some(DVec3::new(u.dot(step), v.dot(step), w.dot(step)))
    }
}

/// The attributes at a point with their derivatives in space. Attributes go by index; a derivative
/// is `None` if there is no such attribute or the Jacobian is singular.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Probe {
    /// The position and the Jacobian.
    pub frame: Frame,
    /// The attributes.
    pub values: Vec<f64>,
    /// Each attribute's derivatives along the parameters.
    pub partials: Vec<DVec3>,
}

impl Probe {
    /// The gradient of an attribute.
    pub fn gradient(&self, attribute: usize) -> Option<DVec3> {
        let [u, v, w] = self.frame.contravariant()?;
        Some(DMat3::from_cols(u, v, w) * *self.partials.get(attribute)?)
    }

    /// The matrix whose rows are the gradients of a vector's three components.
    pub fn vector_gradient(&self, components: [usize; 3]) -> Option<DMat3> {
        let [x, y, z] = components.map(|attribute| self.gradient(attribute));
        Some(DMat3::from_cols(x?, y?, z?).transpose())
    }

    /// The divergence of a vector.
    pub fn divergence(&self, components: [usize; 3]) -> Option<f64> {
        self.vector_gradient(components).map(|g| g.x_axis.x + g.y_axis.y + g.z_axis.z)
    }

    /// The curl of a vector.
    pub fn curl(&self, components: [usize; 3]) -> Option<DVec3> {
        self.vector_gradient(components).map(curl)
    }

    /// An attribute's change for each unit of length in a direction. Along a coordinate line that
    /// is a covariant base vector, and normal to a coordinate surface a contravariant one.
    pub fn directional_derivative(&self, attribute: usize, direction: DVec3) -> Option<f64> {
        Some(self.gradient(attribute)?.dot(direction.try_normalize()?))
    }
}

pub(crate) fn curl(g: DMat3) -> DVec3 {
    DVec3::new(g.y_axis.z - g.z_axis.y, g.z_axis.x - g.x_axis.z, g.x_axis.y - g.y_axis.x)
}

impl Volume {
    /// Whether attributes are the position, and not the parameters.
    pub fn has_position(&self) -> bool {
        let has =
            |name: &&str| self.attributes().iter().any(|other| other.eq_ignore_ascii_case(name));
        has(&"x") && POSITION.into_iter().filter(has).count() >= self.axes.len().min(3)
    }

    pub(crate) fn position_columns(&self) -> [Option<usize>; 3] {
        POSITION.map(|name| self.attribute(name).ok())
    }

    /// The position and the Jacobian at a point.
    ///
    /// # Errors
    ///
    /// If the point is outside, or there are more than three parameters.
    pub fn frame(&self, point: &[f64]) -> Result<Frame, Error> {
        let geometry = self.geometry()?;
        geometry.evaluate_into(point, Order::First, &mut [0.0; 12][..3 * (1 + self.axes.len())])?;
        Ok(geometry.frame_at(three(point, 0.0).into()))
    }

    /// The attributes and their derivatives in space at a point, given by its parameters.
    ///
    /// # Errors
    ///
    /// As [`frame`](Self::frame).
    pub fn probe(&self, point: &[f64]) -> Result<Probe, Error> {
        let (frame, k) = (self.frame(point)?, self.attributes().len());
        let mut values = vec![0.0; 4 * k];
        self.fill(point, Order::First, &EVERYWHERE, &mut values[..k * (1 + point.len())]);
        self.blank(point, &mut values);
        let partials = (0..k).map(|at| [1, 2, 3].map(|row| values[row * k + at]).into()).collect();
        values.truncate(k);
        Ok(Probe { frame, values, partials })
    }

    /// The volume whose attributes are exactly x, y and z.
    pub(crate) fn geometry(&self) -> Result<&Volume, Error> {
        let n = self.axes.len();
        require!(
            Dimension,
            n <= 3,
            "space has three dimensions, but the model has {n} parameters; slice it"
        );
        if let Some(geometry) = self.geometry.get() {
            return Ok(geometry);
        }
        let geometry = if self.has_position() {
            Self { extras: Default::default(), ..self.gather(&self.position_columns(), &POSITION) }
        } else {
            let axes = self.axes.iter().map(|axis| Axis::uniform(1, 2, axis.domain()));
            let coordinate =
                |a: usize, end: usize| self.axes.get(a).map_or(0.0, |x| x.domain()[end]);
            let net =
                index::all(&[2; 3][..n]).flat_map(|at| [0, 1, 2].map(|a| coordinate(a, at[a])));
            let names = POSITION.map(String::from).to_vec();
            Self::from_net(axes.collect::<Result<_, _>>()?, names, net.collect(), false)
        };
        Ok(self.geometry.get_or_init(|| Arc::new(geometry)))
    }

    /// The least and the greatest parameters; 0 past the last axis.
    pub(crate) fn domain(&self) -> [DVec3; 2] {
        let mut domain = [DVec3::ZERO; 2];
        for (a, axis) in self.axes.iter().enumerate().take(3) {
            [domain[0][a], domain[1][a]] = axis.domain();
        }
        domain
    }

    /// For a volume of three attributes: their values at a point that is not checked.
    #[inline]
    pub(crate) fn vector_in(&self, point: DVec3, patch: &Patch) -> DVec3 {
        let mut value = [0.0; 3];
        self.fill(&point.to_array()[..self.axes.len()], Order::Value, patch, &mut value);
        value.into()
    }

    #[inline]
    pub(crate) fn vector_at(&self, point: DVec3) -> DVec3 {
        self.vector_in(point, &EVERYWHERE)
    }

    /// For a volume of three attributes: their values and their derivatives by columns.
    #[inline]
    pub(crate) fn jet_in(&self, point: DVec3, patch: &Patch) -> (DVec3, DMat3) {
        let (n, mut rows) = (self.axes.len(), [0.0; 12]);
        self.fill(&point.to_array()[..n], Order::First, patch, &mut rows[..3 * (1 + n)]);
        (DVec3::from_slice(&rows), DMat3::from_cols_slice(&rows[3..]))
    }

    /// For a geometry: the frame at a point that is not checked.
    #[inline]
    pub(crate) fn frame_in(&self, point: DVec3, patch: &Patch) -> Frame {
        let (position, jacobian) = self.jet_in(point, patch);
        self.completed(position, jacobian)
    }

    /// For a geometry: the frames at points that follow each other in one list, and are not checked.
    pub(crate) fn frames_at(&self, points: &[f64]) -> impl Iterator<Item = Frame> {
        let (n, count) = (self.axes.len(), points.len() / self.axes.len());
        let mut rows = vec![0.0; count * 3 * (1 + n)];
        self.fill(points, Order::First, &EVERYWHERE, &mut rows);
        (0..count).map(move |at| {
            let row = |row: usize| DVec3::from_slice(&rows[3 * (at * (1 + n) + row.min(n))..]);
            self.completed(row(0), DMat3::from_cols(row(1), row(2), row(3)))
        })
    }

    /// Puts unit normals in the columns past the last parameter.
    #[inline]
    fn completed(&self, position: DVec3, mut jacobian: DMat3) -> Frame {
        if self.axes.len() == 1 {
            jacobian.y_axis = jacobian.x_axis.normalize_or(DVec3::X).any_orthonormal_vector();
        }
        if self.axes.len() < 3 {
            jacobian.z_axis = jacobian.x_axis.cross(jacobian.y_axis).normalize_or_zero();
        }
        Frame { position, jacobian }
    }

    #[inline]
    pub(crate) fn frame_at(&self, point: DVec3) -> Frame {
        self.frame_in(point, &EVERYWHERE)
    }
}
