//! Length along a spline and its inverse.

use crate::Spline;
use crate::cubic::Cubic;
use geom_core::Point;
use geom_core::quadrature::gauss_legendre;
use std::sync::LazyLock;

/// The rule for one stretch, on `[0, 1]`.
static GAUSS: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| gauss_legendre(8));

/// The error allowed in one stretch, as a share of its segment's control polygon.
const ACCURACY: f64 = 1e-13;

/// A stretch of 2^-30 next to a cusp is shorter than the accuracy.
const MAX_DEPTH: u32 = 30;

/// Enough for bisection alone to run through every digit.
const MAX_ROUNDS: usize = 60;

/// A table of lengths along a spline, good to about 1e-11 of the whole. Each look-up takes
/// logarithmic time.
///
/// ```
/// use g1_spline::geom_core::glam::dvec2;
/// use g1_spline::{Spline, SplineOptions};
///
/// let points = [dvec2(0.0, 0.0), dvec2(1.0, 0.0), dvec2(10.0, 0.0)];
/// let spline = Spline::through(&points, &SplineOptions::default())?;
/// let lengths = spline.arc_length();
/// let halfway = spline.point(lengths.parameter_at(lengths.total() / 2.0));
/// assert!((halfway.x - 5.0).abs() < 1e-9);
/// # Ok::<(), g1_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ArcLength<'a, P> {
    spline: &'a Spline<P>,
    stretches: Vec<Stretch>,
    total: f64,
}

/// A part of a segment over which one Gauss rule is accurate.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    segment: usize,
    range: [f64; 2],
    length_before: f64,
}

impl<P: Point> Spline<P> {
    /// Measures the spline, in time proportional to the number of segments.
    pub fn arc_length(&self) -> ArcLength<'_, P> {
        let mut table = ArcLength { spline: self, stretches: Vec::new(), total: 0.0 };
        for (segment, cubic) in self.cubics.iter().enumerate() {
            // The speed has a kink at a cusp, which a rule could step over without noticing.
            let mut start = 0.0;
            for end in cubic.speed_extrema().chain([1.0]) {
                if end > start {
                    table.measure(segment, [start, end], length(cubic, [start, end]), 0);
                    start = end;
                }
            }
        }
        table
    }
}

impl<P: Point> ArcLength<'_, P> {
    /// The length of the whole spline.
    pub fn total(&self) -> f64 {
        self.total
    }

    /// The length from the start to the parameter `t`. A closed spline counts every lap.
    pub fn length_at(&self, t: f64) -> f64 {
        let (laps, t) = self.laps(t, self.spline.cubics.len() as f64);
        let Stretch { segment, range, length_before } =
            self.last_stretch(|stretch| stretch.segment as f64 + stretch.range[0] <= t);
        let rest = length(&self.spline.cubics[segment], [range[0], t - segment as f64]);
        laps * self.total + length_before + rest
    }

    /// The parameter at a length from the start: the inverse of [`length_at`](Self::length_at).
    /// Equal steps of length give motion at constant speed.
    pub fn parameter_at(&self, distance: f64) -> f64 {
        let count = self.spline.cubics.len() as f64;
        let (laps, distance) = self.laps(distance, self.total);
        if distance >= self.total || distance.is_nan() {
            return (laps + distance / self.total) * count;
        }
        let Stretch { segment, range, length_before } =
            self.last_stretch(|stretch| stretch.length_before <= distance);
        let (cubic, wanted) = (&self.spline.cubics[segment], distance - length_before);
        let ([mut low, mut high], mut s) = (range, range[0]);
        let close_enough = ACCURACY * cubic.polygon_length();
        for _ in 0..MAX_ROUNDS {
            let excess = length(cubic, [range[0], s]) - wanted;
            if excess.abs() <= close_enough {
                break;
            }
            *(if excess < 0.0 { &mut low } else { &mut high }) = s;
            let newton = s - excess / cubic.derivative(s).length();
            s = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        laps * count + segment as f64 + s
    }

    fn laps(&self, value: f64, lap: f64) -> (f64, f64) {
        match self.spline.options.closed {
            true => (value.div_euclid(lap), value.rem_euclid(lap)),
            false => (0.0, value.clamp(0.0, lap)),
        }
    }

    fn last_stretch(&self, starts_before: impl FnMut(&Stretch) -> bool) -> Stretch {
        self.stretches[self.stretches.partition_point(starts_before).saturating_sub(1)]
    }

    fn measure(&mut self, segment: usize, [start, end]: [f64; 2], whole: f64, depth: u32) {
        let (cubic, middle) = (&self.spline.cubics[segment], start.midpoint(end));
        let halves = [[start, middle], [middle, end]].map(|range| (range, length(cubic, range)));
        let settled =
            (halves[0].1 + halves[1].1 - whole).abs() <= ACCURACY * cubic.polygon_length();
        for (range, length) in halves {
            if settled || depth == MAX_DEPTH {
                self.stretches.push(Stretch { segment, range, length_before: self.total });
                self.total += length;
            } else {
                self.measure(segment, range, length, depth + 1);
            }
        }
    }
}

fn length<P: Point>(cubic: &Cubic<P>, [start, end]: [f64; 2]) -> f64 {
    let speed = |share: f64| cubic.derivative(start + (end - start) * share).length();
    (end - start) * GAUSS.iter().map(|&[share, weight]| weight * speed(share)).sum::<f64>()
}
