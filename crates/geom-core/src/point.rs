//! What code that serves both the plane and space needs from a point.

use glam::{DVec2, DVec3};
use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

mod sealed {
    pub trait Sealed {}
    impl Sealed for glam::DVec2 {}
    impl Sealed for glam::DVec3 {}
}

/// A point or vector: [`DVec2`] in the plane or [`DVec3`] in space.
pub trait Point:
    sealed::Sealed
    + Copy
    + Debug
    + Default
    + PartialEq
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Neg<Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// The number of coordinates.
    const DIMENSION: usize;
    /// The origin.
    const ZERO: Self;

    /// The scalar product.
    fn dot(self, other: Self) -> f64;
    /// The point in space; the plane lies at z = 0.
    fn to_space(self) -> DVec3;
    /// The point from space; the plane drops z.
    fn from_space(point: DVec3) -> Self;

    /// The Euclidean length.
    #[inline]
    fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Whether no coordinate is infinite or NaN.
    #[inline]
    fn is_finite(self) -> bool {
        self.to_space().is_finite()
    }
}

impl Point for DVec2 {
    const DIMENSION: usize = 2;
    const ZERO: Self = DVec2::ZERO;

    #[inline]
    fn dot(self, other: Self) -> f64 {
        DVec2::dot(self, other)
    }
    #[inline]
    fn to_space(self) -> DVec3 {
        self.extend(0.0)
    }
    #[inline]
    fn from_space(point: DVec3) -> Self {
        point.truncate()
    }
}

impl Point for DVec3 {
    const DIMENSION: usize = 3;
    const ZERO: Self = DVec3::ZERO;

    #[inline]
    fn dot(self, other: Self) -> f64 {
        DVec3::dot(self, other)
    }
    #[inline]
    fn to_space(self) -> DVec3 {
        self
    }
    #[inline]
    fn from_space(point: DVec3) -> Self {
        point
    }
}
