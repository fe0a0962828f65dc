//! A curve as a chain of Bezier pieces, with its corners found and its gaps closed.

use crate::piece::{Kind, Piece};
use crate::plane::{Plane, larger};
use crate::{Error, Method, TessellateOptions};
use geom_core::bezier::{self, project, weighted};
use geom_core::glam::DVec4;
use geom_core::{Curve, DVec3, Point, Segment};

/// A gap between segments of up to this share of the tolerance is paid for out of the tolerance.
/// A wider one is bridged by a line.
const GAP_SHARE: f64 = 0.01;

/// The least tolerance, in rounding errors, which leaves most of it for the chords.
const LEAST_TOLERANCE: f64 = 16.0;

/// Tolerances are kept in this range so that the powers formed from them stay normal numbers. The
/// upper end is beyond the size of any valid curve.
const TOLERANCE_RANGE: [f64; 2] = [1e-20, 1e35];

#[derive(Clone, Debug, Default)]
pub struct Chain {
    pub pieces: Vec<Piece>,
    pub controls: Vec<DVec4>,
    pub start: DVec3,
    pub end: DVec3,
    /// Whether all of the curve lies at one height z.
    pub level: bool,
    /// Whether each piece is one whole Bezier segment, so that their parameters are the same.
    pub plain: bool,
    /// A bound on the rounding error of a distance.
    pub rounding: f64,
    /// The widest gap that was not bridged.
    pub gap: f64,
    /// What is left of the tolerance after the rounding and the gap.
    pub budget: f64,
    size: f64,
    degree: usize,
    tolerance: f64,
    corner_cosine: f64,
    keeps_joins: bool,
    /// The direction in which the last piece ends; zero after a bridge.
    heading: DVec3,
}

impl Chain {
    pub fn new(options: &TessellateOptions) -> Self {
        // A chord across a join turns by the join's angle, however short it is.
        let angle = options.corner_angle.min(options.max_turn.map_or(f64::INFINITY, |a| a / 2.0));
        Self {
            tolerance: options.tolerance.min(TOLERANCE_RANGE[1]),
            corner_cosine: if angle < std::f64::consts::PI { angle.cos() } else { -2.0 },
            keeps_joins: options.method != Method::Fewest,
            ..Self::default()
        }
    }

    pub fn build<P: Point>(&mut self, curve: &Curve<P>) -> Result<(), Error> {
        self.survey(&curve.segments)?;
        let least = TOLERANCE_RANGE[0].max(LEAST_TOLERANCE * self.rounding);
        if self.tolerance < least {
            // The message shows two digits, which must not be rounded down.
            return Err(Error::BelowRounding { tolerance: self.tolerance, least: least * 1.05 });
        }
        self.add_segments(&curve.segments);
        if curve.closed {
            let last = curve.segments.len().saturating_sub(1);
            self.reach(self.start, last, curve.segments.last().map_or(1.0, |s| s.domain()[1]));
            self.end = self.start;
        }
        self.budget = self.tolerance - self.rounding - self.gap;
        Ok(())
    }

    /// Validates the segments, and finds their size and whether they are level.
    pub fn survey<P: Point>(&mut self, segments: &[Segment<P>]) -> Result<(), Error> {
        const SURELY_VALID: f64 = 1e15;
        let height = segments.first().and_then(|s| s.points().first()).map(|p| p.to_space().z);
        let (height, mut level) = (height.unwrap_or(0.0), true);
        let (mut size, mut degree) = (0.0, 3);
        for (index, segment) in segments.iter().enumerate() {
            let mut simple = matches!(segment, Segment::Bezier(b) if b.weights.is_none())
                && (2..=4).contains(&segment.points().len());
            for point in segment.points().iter().map(|point| point.to_space()) {
                let norm = point.x.abs() + point.y.abs() + point.z.abs();
                simple &= norm < SURELY_VALID;
                level &= point.z == height;
                size = larger(norm, size);
            }
            if !simple {
                segment.validate().map_err(|cause| Error::Segment { index, cause })?;
                degree = degree.max(segment.degree());
            }
        }
        (self.size, self.degree, self.level) = (size, degree, level);
        // Each level of blending adds a few units in the last place.
        self.rounding = f64::EPSILON * size * (32 + 4 * degree) as f64;
        Ok(())
    }

    pub fn add_segments<P: Point>(&mut self, segments: &[Segment<P>]) {
        self.pieces.clear();
        self.controls.clear();
        (self.gap, self.plain, self.heading) = (0.0, true, DVec3::ZERO);
        self.start = match segments.first() {
            Some(spline @ Segment::Nurbs(_)) => spline.point_at(spline.domain()[0]),
            first => first.and_then(|segment| segment.points().first().copied()),
        }
        .map_or(DVec3::ZERO, P::to_space);
        self.end = self.start;
        for (index, segment) in segments.iter().enumerate() {
            let points = segment.points();
            match segment {
                Segment::Bezier(b) if b.weights.is_none() && self.has_closed_form(points.len()) => {
                    self.add_polynomial(points, index, [0.0, 1.0]);
                }
                Segment::Nurbs(nurbs) => {
                    self.plain = false;
                    for span in nurbs.degree..points.len() {
                        if nurbs.knots[span] < nurbs.knots[span + 1] {
                            let knots = &nurbs.knots[span + 1 - nurbs.degree..=span + nurbs.degree];
                            self.add_span(segment, index, span - nurbs.degree, knots);
                        }
                    }
                }
                _ => self.add_span(segment, index, 0, &[]),
            }
        }
        self.plain &= self.pieces.len() == segments.len();
    }

    fn has_closed_form(&self, count: usize) -> bool {
        count == 2 || (self.level && count <= 4)
    }

    #[inline(always)]
    fn add_polynomial<P: Point>(&mut self, points: &[P], segment: usize, domain: [f64; 2]) {
        let at = |i: usize| points[i].to_space();
        let (start, end) = (at(0), at(points.len() - 1));
        let leg = |i: usize| (at(i + 1) - at(i)).truncate();
        let (kind, plane) = match points.len() {
            2 => (Kind::Line, Plane::default()),
            3 => {
                let (linear, square) = (leg(0) * 2.0, leg(1) - leg(0));
                (Kind::Quadratic, Plane { linear, square, ..Plane::default() })
            }
            _ => {
                let (linear, square) = (leg(0) * 3.0, (leg(1) - leg(0)) * 3.0);
                (Kind::Cubic, Plane { linear, square, cube: leg(2) - leg(1) * 2.0 + leg(0) })
            }
        };
        let headings = self.headings(points.len(), at);
        self.add(Piece { start, end, kind, plane, segment, domain, starts_run: true }, headings);
    }

    /// Adds the B-spline span between `knots`, or with none a Bezier segment.
    fn add_span<P: Point>(&mut self, of: &Segment<P>, segment: usize, from: usize, knots: &[f64]) {
        let (degree, first) = (of.degree(), self.controls.len());
        let (points, count) = (&of.points()[from..=from + degree], degree + 1);
        let weights = of.weights().map(|weights| &weights[from..=from + degree]);
        let origin = points[0].to_space();
        let weight = |i: usize| weights.map_or(1.0, |weights| weights[i] / weights[0]);
        self.controls
            .extend((0..count).map(|i| weighted(points[i].to_space() - origin, weight(i))));
        let controls = &mut self.controls[first..];
        let (mut start, mut end, mut domain) = (origin, points[degree].to_space(), [0.0, 1.0]);
        if !knots.is_empty() {
            bezier::extract_span(controls, knots);
            domain = [knots[degree - 1], knots[degree]];
            // At a clamped end the control point is on the curve, and is kept to its last bit.
            if knots[0] != domain[0] {
                start = origin + project(controls[0]);
            }
            if knots[2 * degree - 1] != domain[1] {
                end = origin + project(controls[degree]);
            }
        }
        for control in controls.iter_mut() {
            *control -= ((start - origin) * control.w).extend(0.0);
        }
        let polynomial = weights.is_none_or(|weights| weights.iter().all(|&w| w == weights[0]));
        if polynomial && self.has_closed_form(count) {
            let inner = |i: usize| start + project(self.controls[first + i.min(degree)]);
            let mut points = [start, inner(1), inner(2), end];
            points[degree] = end;
            self.controls.truncate(first);
            return self.add_polynomial(&points[..count], segment, domain);
        }
        let (kind, plane) = (Kind::General { first, count }, Plane::default());
        let headings = self.headings(count, |i| project(self.controls[first + i]));
        self.add(Piece { start, end, kind, plane, segment, domain, starts_run: true }, headings);
    }

    /// The directions at both ends, past any retracted handles; `None` for a mere point.
    #[inline(always)]
    fn headings(&self, count: usize, at: impl Fn(usize) -> DVec3) -> Option<[DVec3; 2]> {
        let long = |leg: &DVec3| leg.length_squared() > (0.25 * self.rounding).powi(2);
        let leaving = (1..count).map(|i| at(i) - at(0)).find(long)?;
        let arriving = (0..count - 1).rev().map(|i| at(count - 1) - at(i)).find(long);
        Some([leaving, arriving.unwrap_or(leaving)])
    }

    #[inline(always)]
    fn add(&mut self, mut piece: Piece, headings: Option<[DVec3; 2]>) {
        if piece.start != self.last_end() {
            self.reach(piece.start, piece.segment, piece.domain[0]);
        }
        self.end = piece.end;
        let Some([leaving, arriving]) = headings else {
            self.gap = self.gap.max(piece.end.distance(self.last_end()));
            return;
        };
        if let Some(before) = self.pieces.last()
            && !(self.keeps_joins && before.segment != piece.segment)
        {
            let cosine = self.heading.dot(leaving);
            let squares = self.heading.length_squared() * leaving.length_squared();
            let limit = self.corner_cosine * self.corner_cosine.abs();
            piece.starts_run = squares == 0.0 || cosine * cosine.abs() < limit * squares;
        }
        self.heading = arriving;
        self.pieces.push(piece);
    }

    #[inline]
    fn last_end(&self) -> DVec3 {
        self.pieces.last().map_or(self.start, |piece| piece.end)
    }

    /// Accounts for the gap from the last piece to `end`.
    #[cold]
    fn reach(&mut self, end: DVec3, segment: usize, t: f64) {
        let start = self.last_end();
        let gap = start.distance(end);
        if gap <= self.rounding.max(GAP_SHARE * self.tolerance) {
            self.gap = self.gap.max(gap);
        } else {
            let (kind, plane, domain) = (Kind::Line, Plane::default(), [t; 2]);
            self.pieces.push(Piece { start, end, kind, plane, segment, domain, starts_run: true });
            (self.plain, self.heading) = (false, DVec3::ZERO);
        }
    }

    /// A generous count of chords from the size alone, which spares most curves the integral.
    pub fn rough_count(&self, options: &TessellateOptions) -> f64 {
        if options.limits_chords() {
            return f64::INFINITY;
        }
        let each = 2.0 + 2.0 * self.degree as f64 * (self.size / self.budget).sqrt();
        each * self.pieces.len() as f64
    }

    /// The number of chords to expect: the integral of `sqrt(curvature / (8 tolerance))` over the
    /// length, or of what a limit on the chords demands.
    pub fn expected_count(&self, options: &TessellateOptions) -> f64 {
        const SAMPLES: u32 = 16;
        let sagitta = self.budget * if options.off_curve { 2.0 } else { 1.0 };
        let scratch = &mut Vec::new();
        let mut total = 0.0;
        let counts = |piece: &&Piece| piece.kind != Kind::Line || options.max_length.is_some();
        for (piece, sample) in
            self.pieces.iter().filter(counts).flat_map(|p| (0..SAMPLES).map(move |i| (p, i)))
        {
            let t = (f64::from(sample) + 0.5) / f64::from(SAMPLES);
            let [_, velocity, acceleration] = piece.jet(&self.controls, t, scratch);
            let (speed, cross) = (velocity.length(), velocity.cross(acceleration).length());
            // No sample stands for more than half a turn, however close it falls to a cusp.
            let turn = (cross / (speed * speed)).min(3.0 * f64::from(SAMPLES));
            let densities = [
                (cross / (8.0 * sagitta * speed)).sqrt(),
                options.max_length.map_or(0.0, |length| speed / length),
                options.max_turn.filter(|_| cross > 0.0).map_or(0.0, |angle| turn / angle),
            ];
            total += densities.into_iter().fold(0.0, f64::max) / f64::from(SAMPLES);
        }
        total
    }
}
