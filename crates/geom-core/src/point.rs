//! What code that serves both the plane and space needs from a point.

use glam::{DVec2, DVec3, Vec2, Vec3};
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

/// What can stand for a point: an array, a tuple or a glam vector, of `f64` or `f32`.
pub trait IntoPoint<P> {
    /// The point, with no loss.
    fn into_point(self) -> P;
}

macro_rules! into_point {
    ($point:ty, $single:ty, [$($exact:ty),+], [$($widened:ty),+]) => {
        $(impl IntoPoint<$point> for $exact {
            fn into_point(self) -> $point {
                self.into()
            }
        })+
        $(impl IntoPoint<$point> for $widened {
            fn into_point(self) -> $point {
                <$single>::from(self).into()
            }
        })+
    };
}

into_point!(DVec2, Vec2, [DVec2, [f64; 2], (f64, f64)], [Vec2, [f32; 2], (f32, f32)]);
into_point!(DVec3, Vec3, [DVec3, [f64; 3], (f64, f64, f64)], [Vec3, [f32; 3], (f32, f32, f32)]);
