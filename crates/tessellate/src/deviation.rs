//! The deviation of one chord, for callers who choose their own vertices.

use crate::Error;
use crate::chain::Chain;
use crate::hull::{Chord, Effort, Hull};
use geom_core::bezier;
use geom_core::{Point, Segment};

/// How far a part of a curve strays from its chord.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Deviation {
    /// An upper bound on the distance, certified up to rounding. It is within 1e-13 of the
    /// distance, relative to it, unless the curve keeps one distance over a whole stretch.
    pub distance: f64,
    /// The segment's parameter at the farthest point.
    pub t: f64,
}

/// The greatest distance from the part of `segment` between two parameters to the chord between
/// their points. The chord is a segment, not a line, so an overshoot along it counts.
///
/// ```
/// use tessellate::geom_core::{Segment, glam::dvec2};
///
/// // Straight, but it runs past its end and comes back.
/// let hairpin = Segment::bezier([dvec2(0.0, 0.0), dvec2(4.0, 0.0), dvec2(2.0, 0.0)]);
/// let deviation = tessellate::chord_deviation(&hairpin, 0.0, 1.0)?;
/// assert!((deviation.distance - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), tessellate::Error>(())
/// ```
///
/// # Errors
///
/// If the segment is invalid or a parameter is outside its domain.
pub fn chord_deviation<P: Point>(
    segment: &Segment<P>,
    from: f64,
    to: f64,
) -> Result<Deviation, Error> {
    let (mut chain, mut hull) = (Chain::default(), Hull::default());
    chain.survey(std::slice::from_ref(segment))?;
    chain.add_segments(std::slice::from_ref(segment));
    let point = |value: f64| {
        let (name, wanted) = ("chord's parameter", "in the segment's domain");
        segment.point_at(value).map(P::to_space).ok_or(Error::BadOption { name, value, wanted })
    };
    let (origin, end) = (point(from)?, point(to)?);
    let (chord, low, high) = (Chord::new(end - origin), from.min(to), from.max(to));
    let negligible = (0.25 * chain.rounding).powi(2);
    let effort = Effort { ratio: 1.0 + 2e-14, negligible, hopeless: f64::MAX, halvings: 100_000 };
    let (mut bound, mut reached, mut t) = (0.0_f64, 0.0, low);
    for piece in &chain.pieces {
        let [start, end] = piece.domain;
        if start < end && start < high && low < end {
            let [first, last] = [low, high].map(|t| ((t - start) / (end - start)).clamp(0.0, 1.0));
            piece.load(&chain.controls, origin, &mut hull.controls);
            bezier::restrict(&mut hull.controls, first, last);
            let farthest = hull.farthest(&chord, &effort);
            bound = bound.max(farthest.bound);
            if farthest.reached > reached {
                reached = farthest.reached;
                t = piece.parameter(first + (last - first) * farthest.t);
            }
        }
    }
    Ok(Deviation { distance: bound.sqrt(), t })
}
