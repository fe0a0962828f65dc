//! The polyline to be followed: thinned, with its noise, and the curve that it suggests at a vertex.

use crate::wedge::unit;
use crate::{Node, Tangent};
use geom_core::{DVec3, Point, glam::DMat3};

/// Noise under this share of the budget is not worth smoothing.
const QUIET: f64 = 0.03;

/// The farthest that smoothing moves a knot from its vertex, as a share of the budget.
pub const MOST_SHIFT: f64 = 0.7;

/// The half widths, in vertices, of the windows over which noise is smoothed.
const WINDOWS: [usize; 9] = [2, 3, 5, 8, 13, 21, 34, 89, 233];

/// An edge that is this many times as long as its neighbours is a straight line of the drawing.
const LONG_EDGE: f64 = 4.0;

pub struct Trace {
    pub points: Vec<DVec3>,
    /// Free, a unit direction, or a corner.
    pub tangents: Vec<Tangent<DVec3>>,
    /// The length up to each vertex, once it is opened up.
    pub along: Vec<f64>,
    pub closed: bool,
    pub is_level: bool,
    /// The distance within which two points are one.
    pub rounding: f64,
    /// What is left of the tolerance.
    pub budget: f64,
    /// The standard deviation of the points across the curve.
    pub noise: f64,
}

pub fn distance_squared(point: DVec3, [start, end]: [DVec3; 2]) -> f64 {
    let (offset, along) = (point - start, end - start);
    let share = offset.dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    (offset - along * share.clamp(0.0, 1.0)).length_squared()
}

impl Trace {
    /// Leaves out the points that lie in order along a chord, and says how far from it they were.
    pub fn new<P: Point>(
        nodes: &[Node<P>],
        closed: bool,
        within: f64,
        rounding: f64,
    ) -> (Self, f64) {
        let count = nodes.len();
        let at = |i: usize| nodes[if i == count { 0 } else { i }].position.to_space();
        let tangent = |i: usize| match nodes[i % count].tangent {
            Tangent::Direction(direction) => Tangent::Direction(unit(direction).to_space()),
            Tangent::Corner if closed || (i > 0 && i + 1 < count) => Tangent::Corner,
            _ => Tangent::Free,
        };
        let strays = |from: usize, to: usize| {
            let (chord, mut most) = ([at(from), at(to)], 0.0_f64);
            let mut inner = from + 1..to;
            let holds = inner.all(|i| {
                most = most.max(distance_squared(at(i), chord));
                let goes_on = (at(i + 1) - at(i)).dot(chord[1] - chord[0]) > 0.0;
                most <= within * within && goes_on && tangent(i) == Tangent::Free
            });
            holds.then_some(most)
        };
        let (last, mut kept, mut worst) = (count - usize::from(!closed), vec![0], 0.0_f64);
        while let Some(&from) = kept.last().filter(|&&from| from < last) {
            let (mut good, mut bad, mut most) = (from + 1, None, 0.0);
            while good < last && bad != Some(good + 1) {
                let to = bad.map_or(last.min(2 * good - from), |bad: usize| good.midpoint(bad));
                match strays(from, to) {
                    Some(found) => (good, most) = (to, found),
                    None => bad = Some(to),
                }
            }
            worst = worst.max(most);
            kept.push(good);
        }
        kept.truncate(kept.len() - usize::from(closed));
        let (points, tangents): (Vec<_>, Vec<_>) =
            kept.iter().map(|&i| (at(i), tangent(i))).unzip();
        let rises =
            |tangent: &Tangent<DVec3>| matches!(tangent, Tangent::Direction(d) if d.z != 0.0);
        let is_level = points.iter().all(|p| p.z == points[0].z) && !tangents.iter().any(rises);
        let (along, budget, noise) = (Vec::new(), 0.0, 0.0);
        (Self { points, tangents, along, closed, is_level, rounding, budget, noise }, worst.sqrt())
    }

    /// Curvature changes little from one point of a smooth curve to the next. For white noise the
    /// median of that change, as a distance, is 1.5 standard deviations.
    pub fn measure_noise(&mut self, budget: f64) {
        const FEWEST_POINTS: usize = 12;
        let change = |four: &[DVec3]| {
            let edges = [0, 1, 2].map(|i| four[i + 1] - four[i]);
            let lengths = edges.map(DVec3::length);
            let bend = |i: usize| {
                let sine = edges[i].cross(edges[i + 1]) / (lengths[i] * lengths[i + 1]);
                sine / (lengths[i] + lengths[i + 1])
            };
            bend(0).distance(bend(1)) * lengths[1] * lengths[0].min(lengths[2])
        };
        let mut changes: Vec<f64> = self.points.windows(4).map(change).collect();
        self.budget = budget;
        if self.points.len() >= FEWEST_POINTS {
            let middle = changes.len() / 2;
            let noise = *changes.select_nth_unstable_by(middle, f64::total_cmp).1 / 1.5;
            // More than the budget is no noise, but the shape of a coarse polygon.
            self.noise = if (QUIET * budget..budget).contains(&noise) { noise } else { 0.0 };
        }
    }

    /// Makes a closed trace start at a point that must be a knot, and repeat it at the end. The ends
    /// of an open one become corners, unless they have a direction.
    pub fn open_up(&mut self) {
        let count = self.points.len();
        if self.closed {
            let given = self.tangents.iter().position(|&tangent| tangent != Tangent::Free);
            let start = given.or_else(|| (0..count).find(|&at| self.is_long(at))).unwrap_or(0);
            self.points.rotate_left(start);
            self.tangents.rotate_left(start);
            self.points.push(self.points[0]);
            self.tangents.push(self.tangents[0]);
        } else {
            for end in [0, count - 1] {
                if self.tangents[end] == Tangent::Free {
                    self.tangents[end] = Tangent::Corner;
                }
            }
        }
        let edges = self.points.windows(2).map(|ends| ends[0].distance(ends[1]));
        let sums = edges.scan(0.0, |sum, length| {
            *sum += length;
            Some(*sum)
        });
        self.along = [0.0].into_iter().chain(sums).collect();
    }

    /// The vertex so many steps on, if the trace goes that far.
    pub fn step(&self, from: usize, steps: isize) -> Option<usize> {
        let count =
            (self.points.len() - usize::from(self.closed && !self.along.is_empty())) as isize;
        let to = from as isize + steps;
        match self.closed {
            true => (2 * steps.abs() <= count).then(|| to.rem_euclid(count) as usize),
            false => (0..count).contains(&to).then_some(to as usize),
        }
    }

    /// Whether the edge that leaves a vertex is a straight line among the short chords of curves.
    pub fn is_long(&self, from: usize) -> bool {
        let Some(to) = self.step(from, 1) else { return false };
        let length = self.points[from].distance(self.points[to]);
        let outdoes = |at: usize, side: isize| {
            let other = self.step(at, side).filter(|_| self.tangents[at] != Tangent::Corner);
            other.is_none_or(|other| {
                length > LONG_EDGE * self.points[at].distance(self.points[other])
            })
        };
        length > 10.0 * self.budget + 100.0 * self.noise && outdoes(from, -1) && outdoes(to, 1)
    }

    /// The place of a knot at a vertex, and the direction there unless it is a corner.
    pub fn anchor(&self, at: usize) -> (DVec3, Option<DVec3>) {
        let point = self.points[at];
        let (before, after) = match (self.tangents[at], self.step(at, -1), self.step(at, 1)) {
            (Tangent::Direction(direction), ..) => return (point, Some(direction)),
            (Tangent::Free, Some(before), Some(after)) => (before, after),
            _ => return (point, None),
        };
        let edges = [point - self.points[before], self.points[after] - point];
        let [arriving, leaving] = edges.map(DVec3::normalize);
        if self.is_long(before) || self.is_long(at) {
            return (point, Some(if self.is_long(at) { leaving } else { arriving }));
        }
        // The circle through three points, unless they are so uneven that it would bulge.
        let [first, second] = edges.map(DVec3::length);
        let bulges = arriving.distance(leaving) * first.max(second) > 2.0 * self.budget;
        let weights = if bulges { [first, second] } else { [second, first] };
        let direction = (arriving * weights[0] + leaving * weights[1]).normalize_or(leaving);
        let windows = WINDOWS.iter().filter(|_| self.noise > 0.0);
        let smoothed = windows.map_while(|&width| self.parabola(at, width)).last();
        let (point, direction) = smoothed.unwrap_or((point, direction));
        (point, Some(direction))
    }

    /// The place and direction at a vertex of the least squares parabola through a window about it,
    /// if that misses the points by no more than their noise explains.
    fn parabola(&self, at: usize, width: usize) -> Option<(DVec3, DVec3)> {
        let Regression { shift, slope, missed, count } = self.regress(at, [width; 2], |x| x * x)?;
        let explained = (count + 4.0 * count.sqrt()) * 1.3 * self.noise.powi(2);
        let point = self.points[at] + shift.clamp_length_max(MOST_SHIFT * self.budget);
        (width <= WINDOWS[1] || missed <= explained).then_some((point, slope.try_normalize()?))
    }

    /// Fits a line plus a multiple of `shape` to the points so many steps before and after a vertex,
    /// but short of any corner.
    pub fn regress(
        &self,
        at: usize,
        widths: [usize; 2],
        shape: fn(f64) -> f64,
    ) -> Option<Regression> {
        let side = |sign: isize| {
            let steps = 0..=widths[usize::from(sign > 0)] as isize;
            let near = steps.map_while(move |steps| self.step(at, sign * steps));
            near.take_while(|&other| self.tangents[other] != Tangent::Corner)
        };
        let ends =
            [side(-1).last()?, side(1).last()?].map(|end| self.points[end] - self.points[at]);
        let axis = (ends[1].normalize_or_zero() - ends[0].normalize_or_zero()).try_normalize()?;
        let scale = ends[0].distance(ends[1]);
        let outer = |a: DVec3, b: DVec3| DMat3::from_cols(a * b.x, a * b.y, a * b.z);
        let (mut normal, mut sums, mut squares) = (DMat3::ZERO, DMat3::ZERO, 0.0);
        for other in side(-1).skip(1).chain(side(1)) {
            let offset = self.points[other] - self.points[at];
            let (x, aside) = (offset.dot(axis) / scale, offset.reject_from_normalized(axis));
            let basis = DVec3::new(1.0, x, shape(x));
            (normal, sums) = (normal + outer(basis, basis), sums + outer(aside, basis));
            squares += aside.length_squared();
        }
        let terms = sums * Some(normal).filter(|normal| normal.determinant() > 1e-9)?.inverse();
        let missed = squares - (0..3).map(|i| terms.col(i).dot(sums.col(i))).sum::<f64>();
        let slope = axis * scale + terms.y_axis;
        Some(Regression { shift: terms.x_axis, slope, missed, count: normal.x_axis.x })
    }
}

/// A least squares fit about a vertex.
pub struct Regression {
    /// From the vertex to the fit.
    shift: DVec3,
    /// The direction of its linear part.
    slope: DVec3,
    /// The sum of the squared misses, and the number of points.
    pub missed: f64,
    count: f64,
}
