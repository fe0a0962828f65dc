//! Axis-aligned boxes, each given by its least and its greatest corner.

use crate::Point;

/// What has a box: a number or a [`Point`].
pub trait Corner: Copy {
    /// The lesser of each coordinate.
    fn lower(self, other: Self) -> Self;
    /// The greater of each coordinate.
    fn upper(self, other: Self) -> Self;
}

impl Corner for f64 {
    #[inline]
    fn lower(self, other: Self) -> Self {
        self.min(other)
    }
    #[inline]
    fn upper(self, other: Self) -> Self {
        self.max(other)
    }
}

impl<P: Point> Corner for P {
    #[inline]
    fn lower(self, other: Self) -> Self {
        P::from_space(self.to_space().min(other.to_space()))
    }
    #[inline]
    fn upper(self, other: Self) -> Self {
        P::from_space(self.to_space().max(other.to_space()))
    }
}

/// The box around two boxes.
#[inline]
pub fn join<T: Corner>(a: [T; 2], b: [T; 2]) -> [T; 2] {
    [a[0].lower(b[0]), a[1].upper(b[1])]
}

/// The box around the points, if there are any.
#[inline]
pub fn of<T: Corner>(points: impl IntoIterator<Item = T>) -> Option<[T; 2]> {
    points.into_iter().map(|point| [point; 2]).reduce(join)
}
