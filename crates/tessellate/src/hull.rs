//! A certified bound on the distance from any Bezier piece to a chord.
//!
//! The distance to a segment is a convex function, so over the piece it is at most its greatest
//! value at a control point. Halving the parts whose bound exceeds the greatest distance found on
//! the curve closes the gap fourfold each time.

use geom_core::DVec3;
use geom_core::bezier::{halve, project};
use geom_core::glam::DVec4;

/// A segment from the origin.
#[derive(Clone, Copy)]
pub struct Chord {
    pub along: DVec3,
    /// 0 for a chord so short that it counts as its start.
    pub inverse_square: f64,
}

impl Chord {
    #[inline]
    pub fn new(along: DVec3) -> Self {
        let square = along.length_squared();
        Self { along, inverse_square: if square > 1e-120 { square.recip() } else { 0.0 } }
    }

    #[inline]
    pub fn distance_squared(&self, point: DVec3) -> f64 {
        let share = (point.dot(self.along) * self.inverse_square).clamp(0.0, 1.0);
        (point - self.along * share).length_squared()
    }
}

/// When a bound is close enough. Distances are squared.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The ratio of the bound to the greatest distance found that ends the search.
    pub ratio: f64,
    /// A distance too small to matter.
    pub negligible: f64,
    /// A distance beyond which a rough answer will do.
    pub hopeless: f64,
    /// The most halvings. A curve that circles its chord has no single farthest point to close in on.
    pub halvings: usize,
}

/// Squared distances between which the greatest lies, and where the lower one is reached.
#[derive(Clone, Copy, Default)]
pub struct Farthest {
    pub reached: f64,
    pub bound: f64,
    pub t: f64,
}

#[derive(Clone, Copy, Debug)]
struct Part {
    start: f64,
    width: f64,
    bound: f64,
}

/// A stack of parts, kept between calls so that measuring allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Hull {
    /// The caller puts a piece here, relative to the chord's start.
    pub controls: Vec<DVec4>,
    parts: Vec<Part>,
}

impl Hull {
    pub fn farthest(&mut self, chord: &Chord, effort: &Effort) -> Farthest {
        const ROUGH: f64 = 1.01;
        let Self { controls, parts } = self;
        let count = controls.len();
        let distance = |control: &DVec4| chord.distance_squared(project(*control));
        let bound = |part: &[DVec4]| part[1..count - 1].iter().map(distance).fold(0.0, f64::max);
        let (first, last) = (distance(&controls[0]), distance(&controls[count - 1]));
        let mut best =
            Farthest { reached: first.max(last), bound: 0.0, t: f64::from(last > first) };
        parts.clear();
        parts.push(Part { start: 0.0, width: 1.0, bound: bound(controls) });
        let mut halvings = 0;
        while let Some(part) = parts.pop() {
            let at = parts.len() * count;
            let ratio = if best.reached > effort.hopeless { ROUGH } else { effort.ratio };
            let settled = part.bound <= (best.reached * ratio).max(effort.negligible);
            if settled || halvings == effort.halvings {
                best.bound = best.bound.max(part.bound);
                continue;
            }
            halvings += 1;
            controls.resize(controls.len().max(at + 2 * count), DVec4::ZERO);
            let (second, first) = controls[at..at + 2 * count].split_at_mut(count);
            halve(second, first);
            let (width, middle) = (part.width / 2.0, distance(&second[0]));
            if middle > best.reached {
                (best.reached, best.t) = (middle, part.start + width);
            }
            let mut halves = [
                Part { start: part.start + width, width, bound: bound(second) },
                Part { start: part.start, width, bound: bound(first) },
            ];
            // Looking into the more promising half first lets the other be dismissed whole.
            if halves[0].bound > halves[1].bound {
                halves.swap(0, 1);
                second.swap_with_slice(first);
            }
            parts.extend(halves);
        }
        Farthest { bound: best.bound.max(best.reached), ..best }
    }
}

/// The exact squared deviation of a conic arc from its own chord, unless it overshoots the chord.
///
/// The farthest point is the shoulder, on the line from the chord's middle to the handle.
#[inline]
pub fn conic_deviation(controls: &[DVec4], chord: &Chord) -> Option<f64> {
    let &[first, handle, last] = controls else { return None };
    let point = project(handle);
    let share = point.dot(chord.along) * chord.inverse_square;
    let height = handle.w / (handle.w + (first.w * last.w).sqrt());
    (share > 0.0 && share < 1.0).then(|| chord.distance_squared(point) * height * height)
}
