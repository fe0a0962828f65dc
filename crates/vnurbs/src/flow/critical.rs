//! The points at which a flow stands still.
//!
//! Spans in which a component keeps its sign are dropped, the rest are halved until only small
//! boxes remain, and Newton's method finishes each. Faces are searched like the interior.

use super::eigen::eigenvalues;
use super::walls::Walls;
use super::zeros::Net;
use super::{Block, Flow};
use crate::analysis::locate::newton;
use crate::index::{self, Index, three};
use crate::spline::jet::EVERYWHERE;
use crate::spline::span_tree::Bounds;
use crate::spline::span_tree::NO_BOUNDS;
use geom_core::bounds::join;
use geom_core::parallel;

use crate::analysis::quantity::velocity_gradient;
use crate::{Error, Location};
use geom_core::glam::DMat3;
use geom_core::{DVec3, Progress};

/// A speed below this share of the block's typical one is rounding.
const NOISE: f64 = 1e-11;

/// A speed below this share of the greatest in its span counts as zero on a face: data in single
/// precision put a zero on a plane of symmetry just inside or just outside.
const ON_FACE: f64 = 1e-6;

/// A part of an eigenvalue below this share of the greatest counts as zero.
const NEUTRAL: f64 = 1e-6;

/// How the flow behaves around a critical point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum CriticalKind {
    /// All eigenvalues are positive.
    Source,
    /// All eigenvalues are negative.
    Sink,
    /// The eigenvalues are real, and of both signs.
    Saddle,
    /// As a source, with a complex pair.
    SpiralSource,
    /// As a sink, with a complex pair.
    SpiralSink,
    /// As a saddle, with a complex pair.
    SpiralSaddle,
    /// A complex pair has no real part: lines circle.
    Centre,
    /// An eigenvalue is zero, or the grid is singular, so the gradient does not decide.
    Degenerate,
}

impl std::fmt::Display for CriticalKind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Source => "source",
            Self::Sink => "sink",
            Self::Saddle => "saddle",
            Self::SpiralSource => "spiral source",
            Self::SpiralSink => "spiral sink",
            Self::SpiralSaddle => "spiral saddle",
            Self::Centre => "centre",
            Self::Degenerate => "degenerate",
        })
    }
}

impl CriticalKind {
    /// `rate` is a typical gradient, beside which all eigenvalues may be nothing.
    fn of(values: &[[f64; 2]], rate: f64) -> Self {
        let small = NEUTRAL * values.iter().fold(rate, |all, [re, im]| all.max(re.hypot(*im)));
        let any = |test: &dyn Fn(f64, f64) -> bool| values.iter().any(|&[re, im]| test(re, im));
        match (any(&|re, _| re > 0.0), any(&|re, _| re < 0.0), any(&|_, im| im != 0.0)) {
            _ if values.is_empty() || any(&|re, im| re.hypot(im) <= small) => Self::Degenerate,
            _ if any(&|re, _| re.abs() <= small) => Self::Centre,
            (true, true, false) => Self::Saddle,
            (true, true, true) => Self::SpiralSaddle,
            (true, false, false) => Self::Source,
            (true, false, true) => Self::SpiralSource,
            (false, _, false) => Self::Sink,
            (false, _, true) => Self::SpiralSink,
        }
    }
}

/// An isolated zero of the velocity.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CriticalPoint {
    /// Its position.
    pub position: DVec3,
    /// Where in the model it is.
    pub location: Location,
    /// How the flow behaves around it.
    pub kind: CriticalKind,
    /// Those of the velocity gradient, one for each parameter, as real and imaginary parts: a
    /// complex pair first, then the real ones rising. None where the grid is singular.
    pub eigenvalues: Vec<[f64; 2]>,
    /// Whether it lies on a face of its block.
    pub on_face: bool,
}

/// The zeros that [`Flow::critical_points`] does not list, and where it did not look.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CriticalReport {
    /// Faces that are no-slip walls throughout. The search goes right up to them.
    pub wall_faces: usize,
    /// Cells that were not searched because they touch neighbouring nodes at rest: a wall on part
    /// of a face, a solid within the grid, or a line of zeros along it.
    pub cells_at_rest: usize,
    /// Knot spans in which the zeros form a curve or a surface, and are not listed.
    pub spans_not_isolated: usize,
}

impl Flow<'_> {
    /// Every isolated zero of the model's velocity, on faces too, by rising x. Two that are within a
    /// thousandth of a knot span count as one.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn critical_points(
        &self,
        progress: &Progress,
    ) -> Result<(Vec<CriticalPoint>, CriticalReport), Error> {
        let (mut report, mut found) = (CriticalReport::default(), Vec::new());
        for (index, block) in self.blocks.iter().enumerate() {
            let (walls, counts) =
                (Walls::find(&block.velocity, block.noise())?, block.velocity.span_counts());
            report.wall_faces += walls.faces.as_flattened().iter().filter(|&&wall| wall).count();
            report.cells_at_rest += walls.ringing_cells();
            let (lines, before) = (counts[1..].iter().product(), report.spans_not_isolated);
            progress.begin("looking for zeros", lines)?;
            let spans = parallel::try_map::<_, Error>(lines, |line| {
                progress.advance(1)?;
                let cells = (line * counts[0]..(line + 1) * counts[0])
                    .map(|at| index::unflatten(at, &counts));
                let zeros = cells.map(|cell| block.zeros_in(&cell, &walls));
                Ok(zeros
                    .filter(|zeros| zeros.as_ref().is_none_or(|z| !z.is_empty()))
                    .collect::<Vec<_>>())
            })?;
            report.spans_not_isolated +=
                spans.iter().flatten().filter(|zeros| zeros.is_none()).count();
            let has_curves = report.spans_not_isolated > before || walls.ringing_cells() > 0;
            for (point, nearness) in spans.into_iter().flatten().flatten().flatten() {
                let point = block.describe(index, point);
                // A curve of zeros that clips the corner of a span looks like a point there.
                let is_masked = block.velocity.lacks(&point.location.parameters);
                if !(is_masked || has_curves && point.kind == CriticalKind::Degenerate) {
                    found.push((point, nearness));
                }
            }
        }
        found.sort_by(|a, b| a.0.position.x.total_cmp(&b.0.position.x));
        let mut points: Vec<CriticalPoint> = Vec::new();
        for (point, nearness) in found {
            let near = |other: &&CriticalPoint| point.position.x - other.position.x <= nearness;
            let is_same =
                |other: &CriticalPoint| other.position.distance(point.position) <= nearness;
            if !points.iter().rev().take_while(near).any(is_same) {
                points.push(point);
            }
        }
        Ok((points, report))
    }
}

impl Block<'_> {
    fn noise(&self) -> f64 {
        NOISE * self.typical_speed
    }

    /// The zeros in a span, each with the distance within which another is the same; `None` if they
    /// are not isolated.
    fn zeros_in(&self, cell: &Index, walls: &Walls) -> Option<Vec<(DVec3, f64)>> {
        let (velocity, domain) = (&self.velocity, self.velocity.cell_domain(cell));
        let controls = velocity
            .active(cell)
            .map(|at| [DVec3::from_slice(&velocity.control()[at / velocity.width * 3..]); 2]);
        let [low, high] = controls.fold(NO_BOUNDS, join);
        let small = ON_FACE * low.abs().max(high.abs()).length();
        if low.max_element() > small || high.min_element() < -small || walls.cover(domain) {
            return Some(Vec::new());
        }
        let net = velocity.bezier(cell);
        let weight = net
            .chunks(velocity.width)
            .filter_map(|c| c.get(3).copied())
            .reduce(f64::max)
            .unwrap_or(1.0);
        let controls = net.chunks(velocity.width).map(|c| DVec3::from_slice(c) / weight).collect();
        let orders: Vec<usize> = velocity.axes.iter().map(|axis| axis.degree() + 1).collect();
        let mut net = Net { controls, shape: three(&orders, 1), domain };
        net.strip_walls(self.noise());
        let (span, ends) = (domain[1] - domain[0], velocity.domain());
        let is_on =
            |point: DVec3, a: usize, end: usize| (point[a] - ends[end][a]).abs() <= 2e-3 * span[a];
        let touches_face =
            (0..orders.len()).any(|a| is_on(domain[0], a, 0) || is_on(domain[1], a, 1));
        let margin = if touches_face { 0.1 * small } else { 1e-6 * small };
        let mut zeros: Vec<(DVec3, f64)> = Vec::new();
        for [low, high] in net.candidates(orders.len(), margin, |part| !walls.cover(part))? {
            let reach: Bounds = [(2.0 * low - high).max(ends[0]), (2.0 * high - low).min(ends[1])];
            let (point, speed) = newton(velocity, DVec3::ZERO, low.midpoint(high), reach, 0.0);
            let on_wall = (0..6)
                .any(|face| walls.faces[face / 2][face % 2] && is_on(point, face / 2, face % 2));
            let on_face =
                (0..orders.len()).any(|a| point[a] == ends[0][a] || point[a] == ends[1][a]);
            let is_new =
                zeros.iter().all(|(other, _)| (point - *other).abs().cmpgt(1e-3 * span).any());
            if speed <= if on_face { small } else { 1e-4 * small } && !on_wall && is_new {
                let sides = DVec3::from(self.geometry.frame_at(point).length_elements()) * span;
                let sides = sides.to_array().into_iter().take(orders.len());
                let nearness =
                    1e-3 * sides.clone().fold(f64::MAX, f64::min) + 1e-6 * sides.sum::<f64>();
                zeros.push((point, nearness));
            }
        }
        Some(zeros)
    }

    /// How far the spline's gradient may be from that of the flow which it samples: a quarter of its
    /// difference from the secants across the spans around, and at most 2% of itself. An error of
    /// that size splits a double eigenvalue into a complex pair.
    fn doubt(&self, point: DVec3) -> f64 {
        let Some(gradient) = velocity_gradient(self.geometry, &self.velocity, point) else {
            return 0.0;
        };
        let [low, high] = self.velocity.domain();
        let along = |(a, axis): (usize, &crate::Axis)| {
            let step = DVec3::AXES[a] / axis.spans[axis.find(point[a])].inverse_width;
            let ends = [(point - step).max(low), (point + step).min(high)];
            let [chord, change] = [self.geometry, &self.velocity]
                .map(|of| of.vector_at(ends[1]) - of.vector_at(ends[0]));
            (change - gradient * chord).length() / chord.length()
        };
        let size = gradient.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>().sqrt();
        (0.25 * self.velocity.axes.iter().enumerate().map(along).fold(0.0, f64::max))
            .min(0.02 * size)
    }

    fn describe(&self, block: usize, point: DVec3) -> CriticalPoint {
        let (n, frame, [low, high]) =
            (self.velocity.axes.len(), self.geometry.frame_at(point), self.velocity.domain());
        // On a collapsed edge the gradient is the limit from inside.
        let is_regular = frame.scaled_jacobian().abs() > 1e-6 && {
            let sides = (DVec3::from(frame.length_elements()) * (high - low)).to_array();
            sides[..n].iter().all(|side| *side > 1e-7 * sides.iter().sum::<f64>())
        };
        let inside = if is_regular { point } else { point.lerp(low.midpoint(high), 1e-5) };
        let gradient = match n {
            // In the basis of the parameters, the gradient along a surface is a leading block.
            2 => self.geometry.frame_at(inside).contravariant().map(|[u, v, _]| {
                DMat3::from_cols(u, v, DVec3::ZERO).transpose()
                    * self.velocity.jet_in(inside, &EVERYWHERE).1
            }),
            _ => velocity_gradient(self.geometry, &self.velocity, inside),
        };
        let eigenvalues =
            gradient.map_or(Vec::new(), |gradient| eigenvalues(gradient, n, self.doubt(inside)));
        let bounds = self.geometry.locator().bounds();
        let slack = 1e-8 * (high - low);
        CriticalPoint {
            position: frame.position,
            location: Location { block, parameters: point.into() },
            kind: CriticalKind::of(
                &eigenvalues,
                self.typical_speed / bounds[0].distance(bounds[1]),
            ),
            eigenvalues,
            on_face: (0..n).any(|a| (point - low).min(high - point)[a] <= slack[a]),
        }
    }
}
