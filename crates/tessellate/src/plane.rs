//! Closed forms for quadratics and cubics in the plane, of which most artwork is made.

use crate::hull::Chord;
use geom_core::DVec2;

/// The curve `linear t + square t² + cube t³`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Plane {
    pub linear: DVec2,
    pub square: DVec2,
    pub cube: DVec2,
}

impl Plane {
    #[inline(always)]
    pub fn point<const CUBIC: bool>(&self, t: f64) -> DVec2 {
        let square = if CUBIC { self.square + self.cube * t } else { self.square };
        (self.linear + square * t) * t
    }

    /// The first derivative and half the second.
    #[inline(always)]
    pub fn derivatives<const CUBIC: bool>(&self, t: f64) -> (DVec2, DVec2) {
        if CUBIC {
            let growth = self.cube * 3.0 * t;
            (self.linear + (self.square * 2.0 + growth) * t, self.square + growth)
        } else {
            (self.linear + self.square * 2.0 * t, self.square)
        }
    }

    /// The step at which the circle of curvature at `t` lies `sagitta` from its chord; infinite or
    /// NaN where there is no such circle.
    #[inline(always)]
    pub fn curvature_step<const CUBIC: bool>(&self, t: f64, sagitta: f64) -> f64 {
        let (velocity, bend) = self.derivatives::<CUBIC>(t);
        // A parabola's cross product is constant, so its division leaves the caller's loop.
        let cross = if CUBIC { velocity.perp_dot(bend) } else { self.linear.perp_dot(bend) };
        (velocity.length() * (4.0 * sagitta / cross.abs())).sqrt()
    }

    /// The squared deviation of the part from `t` to `t + step` from its own chord, in units of
    /// `1 / sqrt(scale)`, or NaN if the part may overshoot the chord.
    ///
    /// With `s` running from -1 to 1, the curve minus the chord is
    /// `(s² - 1) half² (bend + cube half s)`.
    #[inline(always)]
    pub fn own_deviation<const CUBIC: bool>(&self, t: f64, step: f64, scale: f64) -> f64 {
        // Passing the test by this ratio overshoots by its square, which is below the rounding. It
        // admits a retracted handle, which sits exactly on the limit.
        const LENIENCE: f64 = 1.0 + 1e-8;
        const SHORTEST: f64 = 1e-100;
        let half = 0.5 * step;
        let (velocity, bend) = self.derivatives::<CUBIC>(t + half);
        let quarter = half * half;
        let along = if CUBIC { velocity + self.cube * quarter } else { velocity };
        let square = along.length_squared();
        let twist = self.cube * half;
        let drift = along.dot(bend).abs() + if CUBIC { along.dot(twist).abs() } else { 0.0 };
        if step * drift + SHORTEST > square * LENIENCE {
            return f64::NAN;
        }
        let scale = scale * quarter * quarter;
        if !CUBIC {
            return self.linear.perp_dot(bend).powi(2) * scale / square;
        }
        // The height is (1 - s²)(even + odd s).
        let (even, odd) = (along.perp_dot(bend).abs(), along.perp_dot(twist).abs());
        if odd < 0.25 * even && even > 1e-50 {
            // The peak is at most even + odd² / (4 even), and here within 0.05% of that.
            let peak = even * even + 0.25 * odd * odd;
            return peak * peak * scale / (even * even * square);
        }
        let s = smaller(odd / (even + (even * even + 3.0 * odd * odd).sqrt()), THIRD.sqrt());
        ((1.0 - s * s) * (even + odd * s)).powi(2) * (scale / square)
    }

    /// The squared distance from the part between two parameters, moved by `offset`, to any chord,
    /// unless the part may overshoot the chord by more than `rounding`. A square beyond
    /// `hopeless` is returned all the same, as an overshoot could only add to it.
    #[inline(always)]
    pub fn deviation<const CUBIC: bool>(
        &self,
        offset: DVec2,
        range: [f64; 2],
        chord: &Chord,
        [rounding, hopeless]: [f64; 2],
    ) -> Option<f64> {
        let ([a, b, c, d], inside) = self.heights::<CUBIC>(offset, range, chord, rounding);
        let most = larger(larger(a.abs(), b.abs()), larger(c.abs(), d.abs()));
        let square = most * most * chord.inverse_square;
        (inside || square > hopeless).then_some(square)
    }

    /// The part's heights to the left of a chord, times the chord's length, at its ends and where
    /// they turn back; and whether it overshoots the chord by no more than `rounding`.
    #[inline(always)]
    pub fn heights<const CUBIC: bool>(
        &self,
        offset: DVec2,
        [start, end]: [f64; 2],
        chord: &Chord,
        rounding: f64,
    ) -> ([f64; 4], bool) {
        let along = chord.along.truncate();
        let terms = [offset, self.linear, self.square, self.cube];
        let (x, y) = (terms.map(|c| along.dot(c)), terms.map(|c| along.perp_dot(c)));
        let value = |c: &[f64; 4], t: f64| match CUBIC {
            true => c[0] + t * (c[1] + t * (c[2] + t * c[3])),
            false => c[0] + t * (c[1] + t * c[2]),
        };
        let handle = |t: f64| (x[1] + t * (2.0 * x[2] + 3.0 * x[3] * t)) * ((end - start) * THIRD);
        let (first, last) = (value(&x, start), value(&x, end));
        let (second, third) = (first + handle(start), last - handle(end));
        let half = 0.5 * along.length_squared();
        let outside = |x: f64| (x - half).abs();
        let outside =
            larger(larger(outside(first), outside(last)), larger(outside(second), outside(third)));
        let overshoot = larger(outside - half, 0.0);
        let inside =
            chord.inverse_square > 0.0 && overshoot * overshoot <= rounding * rounding * half;
        // A root that is missing or out of range is replaced by an end, which does no harm.
        let height = |root: f64| value(&y, smaller(larger(root, start), end));
        let inner = if CUBIC {
            let root = larger(y[2] * y[2] - 3.0 * y[1] * y[3], 0.0).sqrt();
            let sum = -(y[2] + root.copysign(y[2]));
            [height(sum / (3.0 * y[3])), height(y[1] / sum)]
        } else {
            [height(-0.5 * y[1] / y[2]); 2]
        };
        ([value(&y, start), value(&y, end), inner[0], inner[1]], inside)
    }
}

const THIRD: f64 = 1.0 / 3.0;

/// One instruction, unlike `f64::max`. It gives `other` if `value` is NaN.
#[inline(always)]
pub fn larger(value: f64, other: f64) -> f64 {
    if value > other { value } else { other }
}

/// One instruction, unlike `f64::min`. It gives `other` if `value` is NaN.
#[inline(always)]
pub fn smaller(value: f64, other: f64) -> f64 {
    if value < other { value } else { other }
}
