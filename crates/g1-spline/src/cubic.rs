//! One cubic Bezier segment over `[0, 1]`.

use geom_core::{DVec3, Point};
use polycool::Poly;

/// How closely roots are found, in the parameter.
const ROOT_ERROR: f64 = 1e-14;

#[derive(Clone, Copy, Debug)]
pub struct Cubic<P> {
    pub points: [P; 4],
    /// The curve minus its chord is `s (1 - s) (bulge[0] + bulge[1] s)`, which takes fewer
    /// operations than the Bernstein form.
    bulge: [P; 2],
}

impl<P: Point> Cubic<P> {
    pub fn from_derivatives(start: P, end: P, [leaving, arriving]: [P; 2]) -> Self {
        let chord = end - start;
        Self {
            points: [start, start + leaving / 3.0, end - arriving / 3.0, end],
            bulge: [leaving - chord, chord * 2.0 - leaving - arriving],
        }
    }

    /// Exact at both ends.
    #[inline]
    pub fn point(&self, s: f64) -> P {
        let ([start, .., end], r) = (self.points, 1.0 - s);
        start * r + (end + (self.bulge[0] + self.bulge[1] * s) * r) * s
    }

    #[inline]
    pub fn derivative(&self, s: f64) -> P {
        let ([a, b, c, d], r) = (self.points, 1.0 - s);
        ((b - a) * (r * r) + (c - b) * (2.0 * r * s) + (d - c) * (s * s)) * 3.0
    }

    #[inline]
    pub fn second_derivative(&self, s: f64) -> P {
        let [a, b, c, d] = self.points;
        (((c - b) - (b - a)) * (1.0 - s) + ((d - c) - (c - b)) * s) * 6.0
    }

    /// The curvature times the binormal, which is constant along a circle.
    #[inline]
    pub fn binormal(&self, s: f64) -> DVec3 {
        let velocity = self.derivative(s).to_space();
        velocity.cross(self.second_derivative(s).to_space()) / velocity.length().powi(3)
    }

    pub fn polygon_length(&self) -> f64 {
        self.points.windows(2).map(|leg| (leg[1] - leg[0]).length()).sum()
    }

    /// The coefficients of `s`, `s²` and `s³`.
    fn powers(&self) -> [P; 3] {
        let legs = [0, 1, 2].map(|i| self.points[i + 1] - self.points[i]);
        [legs[0] * 3.0, (legs[1] - legs[0]) * 3.0, legs[2] - legs[1] * 2.0 + legs[0]]
    }

    /// Where the speed is least or greatest, in increasing order. Any cusp is among them.
    pub fn speed_extrema(&self) -> impl Iterator<Item = f64> {
        let [a, b, c] = self.powers();
        let terms = [a.dot(b), 2.0 * b.dot(b) + 3.0 * a.dot(c), 9.0 * b.dot(c), 9.0 * c.dot(c)];
        roots([terms[0], terms[1], terms[2], terms[3], 0.0, 0.0])
    }

    /// The parameter of the nearest point, and its distance.
    pub fn nearest(&self, target: P) -> (f64, f64) {
        let (offset, [a, b, c]) = (self.points[0] - target, self.powers());
        let stationary = roots([
            offset.dot(a),
            2.0 * offset.dot(b) + a.dot(a),
            3.0 * (offset.dot(c) + a.dot(b)),
            4.0 * a.dot(c) + 2.0 * b.dot(b),
            5.0 * b.dot(c),
            3.0 * c.dot(c),
        ]);
        let found = |s: f64| (s, (self.point(s) - target).length());
        let nearer =
            |best: (f64, f64), other: (f64, f64)| if other.1 < best.1 { other } else { best };
        stationary.chain([1.0]).map(found).fold(found(0.0), nearer)
    }

    /// The box around the control points, which holds the curve.
    pub fn loose_bounds(&self) -> [DVec3; 2] {
        let [a, b, c, d] = self.points.map(P::to_space);
        [a.min(b).min(c.min(d)), a.max(b).max(c.max(d))]
    }

    /// The ends, and the points where a coordinate turns back.
    pub fn extremes(&self) -> impl Iterator<Item = P> {
        let [a, b, c] = self.powers().map(P::to_space);
        let turns = move |axis: usize| Poly::new([a[axis], 2.0 * b[axis], 3.0 * c[axis]]).roots();
        let inside = (0..P::DIMENSION).flat_map(turns).filter(|s| (0.0..1.0).contains(s));
        inside.chain([0.0, 1.0]).map(|s| self.point(s))
    }
}

/// The sign changes in `[0, 1]` of a polynomial, in increasing order.
fn roots(terms: [f64; 6]) -> impl Iterator<Item = f64> {
    let scale = Poly::new(terms).max_abs_coefficient().max(f64::MIN_POSITIVE);
    Poly::new(terms.map(|term| term / scale)).roots_between(0.0, 1.0, ROOT_ERROR).into_iter()
}
