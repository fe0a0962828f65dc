//! The range of the numbers that readers take.

/// The greatest magnitude. Products of three such numbers are still finite.
const LARGEST: f64 = 1e100;

/// Whether a number is neither NaN nor too large.
#[inline]
pub fn is_usable(number: f64) -> bool {
    number.abs() <= LARGEST
}

/// What is said of one that is not usable.
pub const UNUSABLE: &str = "is not a finite number of at most 1e100";
