//! Paths of lines and circular arcs, on which machines move.

use crate::{Curve, Polyline, Segment, bounds};
use glam::{DVec2, DVec3};

/// Lines and circular arcs, each starting where the one before it ends.
///
/// ```
/// use geom_core::{ArcPath, DVec3, Move};
///
/// let moves = vec![Move::line(DVec3::X * 2.0), Move::arc(DVec3::ZERO, 1.0)];
/// let half_disc = ArcPath { start: DVec3::ZERO, moves, closed: true };
/// assert!((half_disc.length() - (2.0 + std::f64::consts::PI)).abs() < 1e-12);
/// assert_eq!(half_disc.bounds()[1].y, 1.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ArcPath {
    /// The first point.
    pub start: DVec3,
    /// The moves in order.
    pub moves: Vec<Move>,
    /// Whether it is a loop. Its last move then ends at the start.
    pub closed: bool,
}

/// A line, or an arc about an axis parallel to z. An arc whose ends differ in z is a helix.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Move {
    /// Where it ends.
    pub to: DVec3,
    /// The tangent of a quarter of the sweep, as in DXF: 0 for a line, 1 for half a turn from x
    /// towards y, and negative the other way. A full circle takes two moves.
    pub bulge: f64,
}

impl Move {
    /// A straight move.
    pub fn line(to: DVec3) -> Self {
        Self { to, bulge: 0.0 }
    }

    /// An arc with this [`bulge`](Self::bulge).
    pub fn arc(to: DVec3, bulge: f64) -> Self {
        Self { to, bulge }
    }

    /// Whether it is no line.
    pub fn is_arc(&self) -> bool {
        self.bulge != 0.0
    }

    /// The angle turned, in radians.
    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    fn chord(&self, from: DVec3) -> DVec2 {
        (self.to - from).truncate()
    }

    /// The centre of an arc that starts at `from`.
    pub fn center(&self, from: DVec3) -> Option<DVec2> {
        let aside = self.chord(from).perp() * (0.25 * (self.bulge.recip() - self.bulge));
        self.is_arc().then(|| from.midpoint(self.to).truncate() + aside)
    }

    /// The radius; infinite for a line.
    pub fn radius(&self, from: DVec3) -> f64 {
        match self.is_arc() {
            true => 0.25 * self.chord(from).length() * (self.bulge.recip() + self.bulge).abs(),
            false => f64::INFINITY,
        }
    }

    /// The distance from the chord's middle to the arc's.
    pub fn sagitta(&self, from: DVec3) -> f64 {
        0.5 * self.chord(from).length() * self.bulge.abs()
    }

    /// The length along the move.
    pub fn length(&self, from: DVec3) -> f64 {
        match self.is_arc() {
            true => (self.radius(from) * self.sweep()).hypot(self.to.z - from.z),
            false => from.distance(self.to),
        }
    }

    /// The point at this share of the length.
    pub fn point(&self, from: DVec3, share: f64) -> DVec3 {
        let (half, straight) = (0.5 * self.sweep(), from.lerp(self.to, share));
        if !self.is_arc() {
            return straight;
        }
        // Not going through the centre keeps the digits of a flat arc with a vast radius.
        let scale = (half * share).sin() * 0.5 * (self.bulge.recip() + self.bulge);
        let chord = DVec2::from_angle(half * (share - 1.0)).rotate(self.chord(from)) * scale;
        (from.truncate() + chord).extend(straight.z)
    }

    /// The unit directions at the start and at the end, seen from above; zero if it has no length.
    pub fn directions(&self, from: DVec3) -> [DVec2; 2] {
        let along = self.chord(from).normalize_or_zero();
        [-0.5, 0.5].map(|share| DVec2::from_angle(share * self.sweep()).rotate(along))
    }

    /// The same move in two equal parts.
    pub fn halves(&self, from: DVec3) -> [Self; 2] {
        let middle =
            from.midpoint(self.to) - self.chord(from).perp().extend(0.0) * 0.5 * self.bulge;
        let bulge = self.bulge / (1.0 + self.bulge.hypot(1.0));
        [Self { to: middle, bulge }, Self { to: self.to, bulge }]
    }

    /// The same move as an exact segment; `None` for a helix, which has none.
    pub fn to_segment(&self, from: DVec3) -> Option<Segment<DVec3>> {
        let Some(center) = self.center(from) else { return Some(Segment::bezier([from, self.to])) };
        let spoke = from.truncate() - center;
        let axes = [spoke, spoke.perp()].map(|axis| axis.extend(0.0));
        let mut arc = Segment::arc(center.extend(from.z), axes, 0.0, self.sweep());
        if let [first, inner @ .., last] = arc.points_mut() {
            (*first, *last) = (from, self.to);
            if let [handle] = inner {
                let height = self.bulge / (1.0 - self.bulge * self.bulge);
                *handle = from.midpoint(self.to) - self.chord(from).perp().extend(0.0) * height;
            }
        }
        (from.z == self.to.z).then_some(arc)
    }

    /// The end, and the points at which x or y turns back.
    fn extremes(self, from: DVec3) -> impl Iterator<Item = DVec3> {
        let turning = move |axis: DVec2| {
            let tip = self.center(from)? + axis * self.radius(from);
            let side = self.chord(from).perp_dot(tip - from.truncate()) * self.bulge;
            (side < 0.0).then(|| tip.extend(self.to.z))
        };
        [DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y].into_iter().filter_map(turning).chain([self.to])
    }
}

impl ArcPath {
    /// Each move, with the point at which it starts.
    pub fn steps(&self) -> impl Iterator<Item = (DVec3, Move)> + '_ {
        let starts = [self.start].into_iter().chain(self.moves.iter().map(|step| step.to));
        starts.zip(self.moves.iter().copied())
    }

    /// The last point.
    pub fn end(&self) -> DVec3 {
        self.moves.last().map_or(self.start, |step| step.to)
    }

    /// The summed length of the moves.
    pub fn length(&self) -> f64 {
        self.steps().map(|(from, step)| step.length(from)).sum()
    }

    /// The least and greatest coordinates of the path itself.
    pub fn bounds(&self) -> [DVec3; 2] {
        let extremes = self.steps().flat_map(|(from, step)| step.extremes(from));
        bounds::of(extremes.chain([self.start])).unwrap_or([self.start; 2])
    }

    /// The same path from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let back = |(from, step): (DVec3, Move)| Move { to: from, bulge: 0.0 - step.bulge };
        let mut moves: Vec<Move> = self.steps().map(back).collect();
        moves.reverse();
        Self { start: self.end(), moves, closed: self.closed }
    }

    /// The path under a map that keeps circles about z: a shift, a turn, an even scale or a mirror.
    #[must_use]
    pub fn map(&self, mut to: impl FnMut(DVec3) -> DVec3) -> Self {
        let (start, reach) = (to(self.start), 1.0 + self.start.length());
        let [x, y] = [DVec3::X, DVec3::Y].map(|axis| to(self.start + axis * reach) - start);
        let hand = x.cross(y).z.signum();
        let moves = self.moves.iter().map(|step| Move::arc(to(step.to), step.bulge * hand + 0.0));
        Self { start, moves: moves.collect(), closed: self.closed }
    }

    /// The same path as exact segments; `None` if it holds a helix.
    pub fn to_curve(&self) -> Option<Curve<DVec3>> {
        let segments = self.steps().map(|(from, step)| step.to_segment(from));
        Some(Curve { segments: segments.collect::<Option<_>>()?, closed: self.closed })
    }
}

/// A polyline with no points becomes the origin.
impl From<&Polyline<DVec3>> for ArcPath {
    fn from(polyline: &Polyline<DVec3>) -> Self {
        Self {
            start: polyline.points.first().copied().unwrap_or_default(),
            moves: polyline.chords().map(|[_, to]| Move::line(to)).collect(),
            closed: polyline.closed,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::dvec3;
    use std::f64::consts::PI;

    #[test]
    fn three_quarters_of_a_circle_have_their_closed_forms() {
        let (from, step) =
            (dvec3(3.0, 1.0, 0.0), Move::arc(dvec3(1.0, -1.0, 0.0), (3.0 * PI / 8.0).tan()));
        let path = ArcPath { start: from, moves: vec![step], closed: false };
        assert!(step.center(from).unwrap().abs_diff_eq(DVec2::ONE, 1e-14));
        assert!((path.length() - 3.0 * PI).abs() < 1e-14);
        assert!(step.point(from, 1.0 / 3.0).abs_diff_eq(dvec3(1.0, 3.0, 0.0), 1e-14));
        assert!(step.halves(from)[0].to.abs_diff_eq(step.point(from, 0.5), 1e-14));
        assert!(step.directions(from)[0].abs_diff_eq(DVec2::Y, 1e-14));
        assert!(path.bounds()[0].abs_diff_eq(dvec3(-1.0, -1.0, 0.0), 1e-14));
        let middle = path.to_curve().unwrap().segments[0].point_at(0.5).unwrap();
        assert!(middle.abs_diff_eq(step.point(from, 0.5), 1e-14));
        assert_eq!(path.reversed().reversed(), path);
        assert_eq!(path.map(|point| point * dvec3(1.0, -1.0, 1.0)).moves[0].bulge, -step.bulge);
    }
}
