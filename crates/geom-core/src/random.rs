//! Seeded numbers that look random, so that the same input gives the same output.
//!
//! This is SplitMix64: G. L. Steele, D. Lea and C. H. Flood, "Fast Splittable Pseudorandom Number
//! Generators", OOPSLA 2014.

use glam::DVec3;

/// The golden ratio's share of 2^64, by which the state advances.
const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The number with this index in the sequence of seed 0.
#[inline]
pub fn scramble(index: usize) -> u64 {
    Random::new((index as u64).wrapping_mul(STEP)).bits()
}

/// A sequence of numbers that depends on its seed alone.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The start of the sequence.
    #[inline]
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The next 64 bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(STEP);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// Uniform between -1 and 1.
    #[inline]
    pub fn signed(&mut self) -> f64 {
        self.bits() as i64 as f64 / i64::MAX as f64
    }

    /// Uniform in the cube from -1 to 1.
    pub fn vector(&mut self) -> DVec3 {
        DVec3::new(self.signed(), self.signed(), self.signed())
    }
}
