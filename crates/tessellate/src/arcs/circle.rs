//! An arc in a form that stays exact as it flattens into a line.

use geom_core::DVec2;

/// An arc from `start` along `chord`.
#[derive(Clone, Copy)]
pub struct Arc {
    pub start: DVec2,
    pub chord: DVec2,
    pub bulge: f64,
    /// Positive for a left turn.
    pub curvature: f64,
    /// The unit directions at the start and at the end.
    pub directions: [DVec2; 2],
}

impl Arc {
    pub fn new(start: DVec2, end: DVec2, bulge: f64) -> Self {
        let (chord, square) = (end - start, bulge * bulge);
        let inverse = chord.length_recip();
        // The cosine and sine of half the sweep.
        let half = DVec2::new(1.0 - square, 2.0 * bulge) / (1.0 + square);
        let directions = [half.with_y(-half.y), half].map(|turn| turn.rotate(chord * inverse));
        Self { start, chord, bulge, curvature: 2.0 * half.y * inverse, directions }
    }

    /// For a point relative to the start, `(|point - centre|² - radius²) curvature / 2`. At a signed
    /// distance d from the circle it is `d + curvature d² / 2`.
    #[inline(always)]
    pub fn power(&self, point: DVec2) -> f64 {
        0.5 * self.curvature * point.length_squared() - self.directions[0].perp_dot(point)
    }

    /// The greatest power that keeps a point within `distance` of the circle. The distance is cut to
    /// half the radius, so that the ring keeps its hole.
    pub fn power_within(&self, distance: f64) -> f64 {
        let distance = distance.min(0.5 / self.curvature.abs());
        distance * (1.0 - 0.5 * self.curvature.abs() * distance)
    }

    /// The greatest distance of a point whose power is no larger than this.
    pub fn distance_at(&self, power: f64) -> f64 {
        2.0 * power / (1.0 + (1.0 - 2.0 * self.curvature.abs() * power).max(0.0).sqrt())
    }

    /// The direction of travel abreast of a point relative to the start.
    pub fn direction_at(&self, point: DVec2) -> DVec2 {
        (self.directions[0] + point.perp() * self.curvature).normalize_or_zero()
    }
}

/// The bulge of the arc that turns by twice the angle of `half`, a unit vector.
pub fn bulge_of(half: DVec2) -> f64 {
    if half.x > 0.0 { half.y / (1.0 + half.x) } else { (1.0 - half.x) / half.y }
}
