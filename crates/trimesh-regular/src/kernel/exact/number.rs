//! The two arithmetics in which intersection points are computed: one fast, one exact.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign};

/// Magnitudes below this count as zero, which keeps the float predicates clear of underflow.
pub const TINY: f64 = 1e-60;

pub fn flush(value: f64) -> f64 {
    if value.abs() < TINY { 0.0 } else { value }
}

pub trait Number: Sized {
    fn from_f64(value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    fn difference(a: f64, b: f64) -> Self {
        Self::from_f64(a).minus(&Self::from_f64(b))
    }
}

/// `mantissa * 2^exponent`, without any rounding.
#[derive(Clone, Debug)]
pub struct Dyadic {
    mantissa: IBig,
    exponent: i32,
}

impl Dyadic {
    pub fn sign(&self) -> i8 {
        match self.mantissa.sign() {
            _ if self.mantissa.is_zero() => 0,
            Sign::Positive => 1,
            Sign::Negative => -1,
        }
    }

    /// The `f64` nearest to `self / divisor`, and whether it is the quotient itself.
    pub fn rounded_quotient(&self, divisor: &Self) -> (f64, bool) {
        if self.sign() == 0 || divisor.sign() == 0 {
            return (0.0, true);
        }
        let (top, bottom) = ((&self.mantissa).unsigned_abs(), (&divisor.mantissa).unsigned_abs());
        // A quotient of 62 or 63 bits, whose last also records a remainder, rounds as the true one.
        let shift = 62 + bottom.bit_len() as i32 - top.bit_len() as i32;
        let (top, bottom) = (top << shift.max(0) as usize, bottom << (-shift).max(0) as usize);
        let (quotient, remainder) = top.div_rem(bottom);
        let bits = u64::try_from(quotient).unwrap_or(u64::MAX) | u64::from(!remainder.is_zero());
        let scale = 2f64.powi(self.exponent - divisor.exponent - shift);
        let value = flush(f64::from(self.sign() * divisor.sign()) * bits as f64 * scale);
        (value, value != 0.0 && bits as f64 as u64 == bits)
    }

    fn aligned(&self, other: &Self, combine: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let (a, b) = (&self.mantissa, &other.mantissa);
        let gap = self.exponent - other.exponent;
        let (mantissa, exponent) = match gap {
            _ if b.is_zero() => (combine(a, b), self.exponent),
            _ if a.is_zero() || gap == 0 => (combine(a, b), other.exponent),
            1.. => (combine(&(a << gap as usize), b), other.exponent),
            _ => (combine(a, &(b << -gap as usize)), self.exponent),
        };
        Self { mantissa, exponent }
    }
}

impl Number for Dyadic {
    fn from_f64(value: f64) -> Self {
        if !value.is_normal() {
            return Self { mantissa: IBig::ZERO, exponent: 0 };
        }
        let bits = value.to_bits() as i64;
        let whole = bits & ((1 << 52) - 1) | 1 << 52;
        let zeros = whole.trailing_zeros() as i32;
        let exponent = (bits >> 52 & 0x7ff) as i32 - 1075 + zeros;
        Self { mantissa: IBig::from((whole >> zeros) * bits.signum()), exponent }
    }

    fn plus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }
}

/// A double-double `high + low`, within `error` of the true value.
#[derive(Clone, Copy, Debug)]
pub struct Bounded {
    high: f64,
    low: f64,
    error: f64,
}

/// 2^-100, some sixteen times what one double-double operation loses relative to its operands.
const LOSS: f64 = 16.0 * f64::EPSILON * f64::EPSILON;

/// Covers what a product loses to underflow.
const UNDERFLOW: f64 = 1e-150;

#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// Dekker's product, which needs no fused multiply-add.
#[inline]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let halves = |x: f64| {
        let scaled = 134_217_729.0 * x;
        let high = scaled - (scaled - x);
        (high, x - high)
    };
    let ((a1, a2), (b1, b2), product) = (halves(a), halves(b), a * b);
    (product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2)
}

impl Bounded {
    /// A number that is `high + low` but for the rounding of `low`.
    pub fn refined(high: f64, low: f64) -> Self {
        Self { high, low, error: f64::EPSILON * low.abs() + TINY }
    }

    /// The sign, if the error bound leaves no doubt about it.
    #[inline]
    pub fn sign(&self) -> Option<i8> {
        (self.high.abs() > 2.0 * self.error).then_some(if self.high > 0.0 { 1 } else { -1 })
    }

    /// `self / divisor`, if its error is under `most`.
    #[inline]
    pub fn quotient(&self, divisor: &Self, most: f64) -> Option<Self> {
        let first = self.high / divisor.high;
        let rest = self.minus(&divisor.times(&Self::from_f64(first)));
        let (high, low) = two_sum(first, rest.high / divisor.high);
        // The factor covers the divisor's doubt, and the rounding of the bounds themselves.
        let error = 2.0 * rest.error / divisor.high.abs() + LOSS * high.abs();
        let is_sound =
            divisor.error < 1e-18 * divisor.high.abs() && high.is_finite() && error < most;
        is_sound.then_some(Self { high, low, error })
    }

    /// The `f64` nearest to `self / divisor`, if the error bounds leave no doubt about it.
    #[inline]
    pub fn rounded_quotient(&self, divisor: &Self) -> Option<f64> {
        let Self { high, low, error } = self.quotient(divisor, f64::MAX)?;
        let certain =
            high + (low + error) == high && high + (low - error) == high && high.abs() > 2.0 * TINY;
        certain.then_some(high)
    }
}

impl Number for Bounded {
    #[inline]
    fn from_f64(value: f64) -> Self {
        Self { high: value, low: 0.0, error: 0.0 }
    }

    #[inline]
    fn difference(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, -b);
        Self { high, low, error: 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        let (sum, rest) = two_sum(self.high, other.high);
        let (high, low) = two_sum(sum, rest + (self.low + other.low));
        let error = self.error + other.error + LOSS * (self.high.abs() + other.high.abs());
        Self { high, low, error }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { high: -other.high, low: -other.low, error: other.error })
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let (product, rest) = two_product(self.high, other.high);
        let (high, low) = two_sum(product, rest + (self.high * other.low + self.low * other.high));
        let carried = self.error * (other.high.abs() + other.error) + other.error * self.high.abs();
        Self { high, low, error: carried + LOSS * product.abs() + UNDERFLOW }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use geom_core::random::Random;

    #[test]
    fn the_exact_quotient_rounds_as_division_does() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let (a, b) = (random.signed() * 1e9, random.signed() * 1e-7);
            assert_eq!(Dyadic::from_f64(a).rounded_quotient(&Dyadic::from_f64(b)).0, a / b);
        }
        let quotient = |a, b| Dyadic::from_f64(a).rounded_quotient(&Dyadic::from_f64(b));
        assert_eq!([quotient(-3.0, 4.0), quotient(1.0, 3.0)], [(-0.75, true), (1.0 / 3.0, false)]);
    }

    #[test]
    fn the_fast_quotient_is_right_or_silent_under_cancellation() {
        fn cancelling<N: Number>([a, b, c]: [f64; 3], nudge: f64) -> N {
            let product =
                |a: f64| N::from_f64(a).times(&N::difference(b, c)).times(&N::from_f64(c));
            product(a).minus(&product(a * (1.0 + nudge)))
        }
        let (mut random, mut answers) = (Random::new(2), 0);
        for trial in 0..4000 {
            let [top, bottom] = [(); 2].map(|()| random.vector().to_array());
            let nudge = 0.5f64.powi(trial % 53);
            let fast =
                cancelling::<Bounded>(top, nudge).rounded_quotient(&cancelling(bottom, nudge));
            let exact =
                cancelling::<Dyadic>(top, nudge).rounded_quotient(&cancelling(bottom, nudge));
            assert!(fast.is_none_or(|value| value == exact.0));
            answers += usize::from(fast.is_some());
        }
        assert!((2000..4000).contains(&answers), "{answers}");
    }
}
