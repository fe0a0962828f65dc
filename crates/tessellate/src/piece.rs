//! One polynomial or rational piece of a curve, and places on a chain of them.

use crate::plane::{Plane, smaller};
use geom_core::DVec3;
use geom_core::bezier::{self, weighted};
use geom_core::glam::DVec4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Line,
    /// In a curve that lies at one height z.
    Quadratic,
    /// In a curve that lies at one height z.
    Cubic,
    /// The control points, relative to the start, lie in a list that all pieces share.
    General {
        first: usize,
        count: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub start: DVec3,
    pub end: DVec3,
    pub kind: Kind,
    /// A quadratic or cubic, relative to the start.
    pub plane: Plane,
    pub segment: usize,
    /// The segment's parameters at the piece's ends.
    pub domain: [f64; 2],
    /// Whether the start must be a vertex.
    pub starts_run: bool,
}

impl Piece {
    /// Replaces `out` by the control points, relative to `origin`.
    pub fn load(&self, shared: &[DVec4], origin: DVec3, out: &mut Vec<DVec4>) {
        let shift = self.start - origin;
        let Plane { linear, square, cube } = self.plane;
        let lifted = |point: geom_core::DVec2| weighted(point.extend(0.0) + shift, 1.0);
        out.clear();
        match self.kind {
            Kind::Line => out.extend([shift, self.end - origin].map(|end| weighted(end, 1.0))),
            Kind::Quadratic => {
                out.extend([linear * 0.0, linear / 2.0, linear + square].map(lifted))
            }
            Kind::Cubic => {
                let handles = [linear / 3.0, (linear * 2.0 + square) / 3.0];
                out.extend(
                    [linear * 0.0, handles[0], handles[1], linear + square + cube].map(lifted),
                );
            }
            Kind::General { first, count } => {
                let moved = |control: &DVec4| *control + (shift * control.w).extend(0.0);
                out.extend(shared[first..first + count].iter().map(moved));
            }
        }
    }

    /// The point relative to the start, and its first two derivatives.
    #[inline(always)]
    pub fn jet(&self, shared: &[DVec4], t: f64, scratch: &mut Vec<DVec4>) -> [DVec3; 3] {
        if let Kind::Quadratic | Kind::Cubic = self.kind {
            let (velocity, bend) = self.plane.derivatives::<true>(t);
            let point = self.plane.point::<true>(t);
            return [point.extend(0.0), velocity.extend(0.0), (bend * 2.0).extend(0.0)];
        }
        self.general_jet(shared, t, scratch)
    }

    fn general_jet(&self, shared: &[DVec4], t: f64, scratch: &mut Vec<DVec4>) -> [DVec3; 3] {
        if self.kind == Kind::Line {
            let along = self.end - self.start;
            return [along * t, along, DVec3::ZERO];
        }
        self.load(shared, self.start, scratch);
        bezier::jet(scratch, t)
    }

    #[inline(always)]
    pub fn point(&self, shared: &[DVec4], t: f64, scratch: &mut Vec<DVec4>) -> DVec3 {
        match self.kind {
            _ if t == 1.0 => self.end,
            Kind::Line => self.start + (self.end - self.start) * t,
            Kind::Quadratic | Kind::Cubic => self.start + self.plane.point::<true>(t).extend(0.0),
            Kind::General { .. } => self.start + self.jet(shared, t, scratch)[0],
        }
    }

    /// The step at which the circle of curvature at `t` lies `sagitta` from its chord, or infinity.
    ///
    /// This is the leading term `sqrt(8 sagitta / curvature)` of Ju's Eq. 12, whose further
    /// terms measure along the tangent, overshoot and have a pole.
    #[inline(always)]
    pub fn curvature_step(
        &self,
        shared: &[DVec4],
        t: f64,
        sagitta: f64,
        scratch: &mut Vec<DVec4>,
    ) -> f64 {
        let step = match self.kind {
            Kind::Line => f64::INFINITY,
            Kind::Quadratic | Kind::Cubic => self.plane.curvature_step::<true>(t, sagitta),
            Kind::General { .. } => {
                let [_, velocity, acceleration] = self.jet(shared, t, scratch);
                (8.0 * sagitta * velocity.length() / velocity.cross(acceleration).length()).sqrt()
            }
        };
        smaller(step, f64::INFINITY)
    }

    /// The segment's parameter at the piece's own `t`.
    pub fn parameter(&self, t: f64) -> f64 {
        let [start, end] = self.domain;
        if t == 1.0 { end } else { smaller(start + (end - start) * t, end) }
    }
}

/// A place on a chain of pieces.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct ChainParameter {
    pub piece: usize,
    pub t: f64,
}

impl ChainParameter {
    /// The same place, on the piece that leaves it.
    #[inline]
    pub fn leaving(self) -> Self {
        if self.t == 1.0 { Self { piece: self.piece + 1, t: 0.0 } } else { self }
    }

    /// The step to the end of piece `last`, where each piece counts 1.
    #[inline]
    pub fn rest(self, last: usize) -> f64 {
        (last - self.piece + 1) as f64 - self.t
    }

    /// The step to a later place.
    #[inline]
    pub fn steps_to(self, to: Self) -> f64 {
        (to.piece - self.piece) as f64 + to.t - self.t
    }

    /// The place `step` further on, but not past the end of piece `last`.
    #[inline]
    pub fn advance(self, step: f64, last: usize) -> Self {
        let sum = self.t + step;
        let whole = sum as u32;
        let (piece, t) = (self.piece + whole as usize, sum - f64::from(whole));
        match step >= self.rest(last) || piece > last {
            true => Self { piece: last, t: 1.0 },
            false if t == 0.0 && whole > 0 => Self { piece: piece - 1, t: 1.0 },
            false => Self { piece, t },
        }
    }
}
