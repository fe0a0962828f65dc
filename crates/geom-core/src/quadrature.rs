//! Rules for numerical integration.

use std::f64::consts::PI;

/// The Gauss-Legendre points and weights for the interval from 0 to 1. The rule is exact
/// for polynomials of degree up to `2 * count - 1`.
pub fn gauss_legendre(count: usize) -> Vec<[f64; 2]> {
    let n = count as f64;
    let point = |i: usize| {
        let (mut x, mut slope) = ((PI * (i as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
        // Newton's method on the Legendre polynomial; the start is right to two digits.
        for _ in 0..6 {
            let (mut lower, mut value) = (1.0, x);
            for k in (2..=count).map(|k| k as f64) {
                (lower, value) = (value, ((2.0 * k - 1.0) * x * value - (k - 1.0) * lower) / k);
            }
            slope = n * (x * value - lower) / (x * x - 1.0);
            x -= value / slope;
        }
        [0.5 - 0.5 * x, 1.0 / ((1.0 - x * x) * slope * slope)]
    };
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn four_points_integrate_the_seventh_power() {
        let integral: f64 = super::gauss_legendre(4).iter().map(|[x, w]| w * x.powi(7)).sum();
        assert!((integral - 0.125).abs() < 1e-15);
    }
}
