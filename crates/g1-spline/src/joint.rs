//! The derivatives at a point, for any direction, and the segment between two points.
//!
//! A given direction is always kept; only the handles' lengths are chosen. Inside the wedge they are
//! Jou et al.'s. Those grow as one over the root of the angle to an edge, so within a margin of the
//! edge they fade smoothly into the centripetal lengths, which hold everywhere else.

use crate::Error;
use crate::node::{Spacing, SplineOptions, Tangent};
use crate::wedge::{Bearing, Wedge, angle, unit};
use geom_core::Point;
use std::f64::consts::PI;

const DEGREE: f64 = PI / 180.0;

/// The margin at each edge is this share of the wedge, kept within [`MARGIN_RANGE`]. Jou et al.'s
/// handles there are at most 1.5 times the longer chord.
const MARGIN_SHARE: f64 = 0.1;

/// Fading in less than a degree would look like a jump.
const MARGIN_RANGE: [f64; 2] = [DEGREE, 5.0 * DEGREE];

/// The sine of the angle out of the chords' plane at which nothing is left of Jou et al.'s lengths.
const MAX_LIFT: f64 = 0.5;

/// The centripetal lengths shrink with the cosine of half the wedge, to nothing where the chords
/// double back. A handle that must show a direction shrinks no further than this.
const LEAST_COSINE: f64 = 0.5;

/// The range of an end's handle with a direction, in chords. The upper end also limits a free end.
const END_HANDLE: [f64; 2] = [1.0 / 6.0, 2.9];

/// How a point holds the segments on its two sides.
#[derive(Clone, Copy)]
pub enum Joint<P> {
    /// With these derivatives, on arriving and on leaving, of which `paper` is Jou et al.'s share.
    Smooth { derivatives: [P; 2], paper: f64 },
    /// As an end or a corner, with a unit direction or with none.
    End(Option<P>),
}

impl<P: Point> Joint<P> {
    /// `wedge` is `None` at an end.
    pub fn new(
        wedge: Option<Wedge<P>>,
        tangent: Tangent<P>,
        options: &SplineOptions,
        index: usize,
    ) -> Result<Self, Error> {
        let from_k =
            |wedge: Wedge<P>, k| Self::Smooth { derivatives: wedge.derivatives(k), paper: 1.0 };
        Ok(match (wedge, tangent) {
            (_, Tangent::Handles(handles)) => {
                Self::Smooth { derivatives: handles.map(|handle| handle * 3.0), paper: 0.0 }
            }
            (None, Tangent::Direction(_)) if options.strict => {
                return Err(Error::DirectionAtEnd(index));
            }
            (None, Tangent::Direction(direction)) => Self::End(Some(unit(direction))),
            (None, _) | (_, Tangent::Corner) => Self::End(None),
            (Some(wedge), Tangent::Free) => from_k(wedge, wedge.k(options.spacing)),
            (Some(wedge), Tangent::K(k)) => from_k(wedge, k),
            (Some(wedge), Tangent::Direction(direction)) if options.strict => {
                let direction = unit(direction);
                let k = match wedge.locate(direction).filter(Bearing::is_in_plane) {
                    _ if wedge.is_along(direction) => wedge.k(options.spacing),
                    Some(bearing) => bearing.k,
                    None => {
                        let [incoming, outgoing] =
                            [wedge.incoming, wedge.outgoing].map(P::to_space);
                        return Err(Error::OutsideWedge { index, incoming, outgoing });
                    }
                };
                let derivatives = wedge.derivatives(k).map(|paper| direction * paper.length());
                Self::Smooth { derivatives, paper: 1.0 }
            }
            (Some(wedge), Tangent::Direction(direction)) => Self::steered(&wedge, unit(direction)),
        })
    }

    fn steered(wedge: &Wedge<P>, direction: P) -> Self {
        let opening = angle(wedge.incoming, wedge.outgoing);
        let (k, shrink) = (wedge.k(Spacing::Centripetal), (0.5 * opening).cos().max(LEAST_COSINE));
        let mut speeds =
            [(1.0 - k) * wedge.lengths[0], k * wedge.lengths[1]].map(|s| 2.0 * shrink * s);
        let mut paper = 0.0;
        if let Some(Bearing { k, angles, lift }) = wedge.locate(direction) {
            let margin = (MARGIN_SHARE * opening).clamp(MARGIN_RANGE[0], MARGIN_RANGE[1]);
            paper = fade(angles[0].min(angles[1]) / margin)
                * fade(1.0 - lift / MAX_LIFT)
                * fade((PI - opening) / MARGIN_RANGE[0]);
            for (speed, derivative) in speeds.iter_mut().zip(wedge.derivatives(k)) {
                *speed += paper * (derivative.length() - *speed);
            }
        }
        Self::Smooth { derivatives: speeds.map(|speed| direction * speed), paper }
    }
}

/// Rises smoothly from 0 at 0 to 1 at 1.
fn fade(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The derivatives at the two ends of the segment along `chord`.
///
/// An end takes the parabola that the segment's other end fixes, which next to a smooth point is
/// Jou et al.'s own parabola through three points.
pub fn segment_derivatives<P: Point>(chord: P, ends: [Joint<P>; 2], strict: bool) -> [P; 2] {
    let given = |joint: Joint<P>, side: usize| match joint {
        Joint::Smooth { derivatives, .. } => derivatives[side],
        Joint::End(direction) => direction.map_or(chord, |unit| unit * chord.length()),
    };
    let given = [given(ends[0], 1), given(ends[1], 0)];
    [0, 1].map(|side| {
        let Joint::End(direction) = ends[side] else { return given[side] };
        let parabola = chord * 2.0 - given[1 - side];
        let (speed, [least, most]) =
            (parabola.length(), END_HANDLE.map(|h| 3.0 * h * chord.length()));
        match direction {
            Some(unit) => unit * speed.max(least).min(most),
            None if speed > most && !strict => parabola * (most / speed),
            None => parabola,
        }
    })
}
