//! The two chords at a point, and Jou et al.'s relations between k, direction and derivatives.

use crate::node::{Spacing, size};
use geom_core::Point;

/// The sine of the angle by which a direction may leave the chords' plane, or their line, and still
/// count as in it. It admits directions written with six digits.
const FLAT: f64 = 2e-6;

/// Jou et al.'s k that gives `direction` at the middle one of three points, if the direction lies
/// strictly inside the wedge from the incoming to the outgoing chord, and in its plane.
///
/// ```
/// use g1_spline::geom_core::glam::dvec2;
///
/// let points = [dvec2(0.0, 0.0), dvec2(1.0, 1.0), dvec2(3.0, -2.0)];
/// let k = g1_spline::k_from_direction(points, dvec2(1.0, 0.0));
/// assert!(k.is_some_and(|k| (k - 0.3660254038).abs() < 1e-10));
/// assert_eq!(g1_spline::k_from_direction(points, dvec2(-1.0, 0.0)), None);
/// ```
pub fn k_from_direction<P: Point>([before, at, after]: [P; 3], direction: P) -> Option<f64> {
    let wedge = Wedge::new(at - before, after - at);
    wedge.locate(unit(direction)).filter(Bearing::is_in_plane).map(|bearing| bearing.k)
}

/// The vector of length 1, whatever the size of `direction`.
pub fn unit<P: Point>(direction: P) -> P {
    let scaled = direction / size(direction);
    scaled / scaled.length()
}

/// The angle between two vectors, accurate near none and near half a turn.
pub fn angle<P: Point>(from: P, to: P) -> f64 {
    from.to_space().cross(to.to_space()).length().atan2(from.dot(to))
}

#[derive(Clone, Copy)]
pub struct Wedge<P> {
    pub incoming: P,
    pub outgoing: P,
    pub lengths: [f64; 2],
}

/// Where a direction, projected on the chords' plane, lies inside their wedge.
pub struct Bearing {
    pub k: f64,
    /// The angles to the incoming and to the outgoing chord.
    pub angles: [f64; 2],
    /// The sine of the angle to the plane.
    pub lift: f64,
}

impl Bearing {
    pub fn is_in_plane(&self) -> bool {
        self.lift <= FLAT
    }
}

impl<P: Point> Wedge<P> {
    pub fn new(incoming: P, outgoing: P) -> Self {
        Self { incoming, outgoing, lengths: [incoming.length(), outgoing.length()] }
    }

    pub fn k(&self, spacing: Spacing) -> f64 {
        let [before, after] = match spacing {
            Spacing::Uniform => [1.0; 2],
            Spacing::Centripetal => self.lengths.map(f64::sqrt),
            Spacing::Chordal => self.lengths,
        };
        before / (before + after)
    }

    /// The derivatives on arriving and on leaving (Eq. 5). They are parallel, as k to 1 - k.
    pub fn derivatives(&self, k: f64) -> [P; 2] {
        let velocity = self.incoming * ((1.0 - k) / k) + self.outgoing * (k / (1.0 - k));
        [velocity * k, velocity * (1.0 - k)]
    }

    /// `None` unless the unit `direction` projects strictly inside the wedge.
    pub fn locate(&self, direction: P) -> Option<Bearing> {
        let from = self.incoming.to_space() / self.lengths[0];
        let to = self.outgoing.to_space() / self.lengths[1];
        let (direction, normal) = (direction.to_space(), from.cross(to).try_normalize()?);
        // Both sines must be positive: their ratio is positive against the wedge too.
        let sines = [from.cross(direction).dot(normal), direction.cross(to).dot(normal)];
        let k = 1.0 / (1.0 + (sines[1] / sines[0] * self.lengths[1] / self.lengths[0]).sqrt());
        // Within rounding of an edge, the sign of a sine means nothing.
        (sines[0].min(sines[1]) > 4.0 * f64::EPSILON && k > 0.0 && k < 1.0).then(|| Bearing {
            k,
            angles: [sines[0].atan2(from.dot(direction)), sines[1].atan2(to.dot(direction))],
            lift: direction.dot(normal).abs(),
        })
    }

    /// Whether the chords and `direction` all point one way, so that every k gives it.
    pub fn is_along(&self, direction: P) -> bool {
        angle(self.incoming, direction).max(angle(self.outgoing, direction)) <= FLAT
    }
}
