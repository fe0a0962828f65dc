//! Chains of straight chords.

use crate::{IntoPoint, Point, bounds};

/// Points joined by chords. A closed polyline does not repeat its start.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Polyline<P> {
    /// The vertices in order.
    pub points: Vec<P>,
    /// Whether a last chord returns to the first point.
    pub closed: bool,
}

impl<P: Point> Polyline<P> {
    /// A polyline through arrays, tuples or vectors.
    pub fn new(points: impl IntoIterator<Item = impl IntoPoint<P>>, closed: bool) -> Self {
        Self { points: points.into_iter().map(IntoPoint::into_point).collect(), closed }
    }

    /// The box around the points, if there are any.
    pub fn bounds(&self) -> Option<[P; 2]> {
        bounds::of(self.points.iter().copied())
    }

    /// The same points in the opposite order.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self { points: self.points.iter().rev().copied().collect(), closed: self.closed }
    }

    /// The two ends of every chord, the closing one included.
    pub fn chords(&self) -> impl Iterator<Item = [P; 2]> + '_ {
        let closing = match self.points[..] {
            [first, .., last] if self.closed => Some([last, first]),
            _ => None,
        };
        self.points.windows(2).map(|ends| [ends[0], ends[1]]).chain(closing)
    }

    /// The polyline with every vertex moved.
    pub fn map<Q>(&self, to: impl FnMut(P) -> Q) -> Polyline<Q> {
        Polyline { points: self.points.iter().copied().map(to).collect(), closed: self.closed }
    }

    /// The summed length of the chords.
    pub fn length(&self) -> f64 {
        self.chords().map(|[from, to]| (to - from).length()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec2;

    #[test]
    fn closing_adds_one_chord() {
        let points = vec![dvec2(0.0, 0.0), dvec2(3.0, 0.0), dvec2(3.0, 4.0)];
        assert_eq!(Polyline { points: points.clone(), closed: false }.length(), 7.0);
        assert_eq!(Polyline { points, closed: true }.length(), 12.0);
    }
}
