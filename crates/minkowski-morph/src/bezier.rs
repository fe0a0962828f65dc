//! One Bezier piece of a morph: de Casteljau's scheme with Minkowski sums for additions.
//!
//! After Lee, Lee, Kim and Kim, "Interactive Control of Geometric Shape Morphing based on
//! Minkowski Sum", Transactions of the Society of CAD/CAM Engineers 7(4), 2002. Beyond Lee et al.,
//! powers are built by doubling, and the Shapley-Folkman-Starr theorem says when a term may be
//! swapped for its hull.

use crate::Error;
use crate::hull::{enclosing_radius, hull};
use crate::region::Region;
use crate::sum::Adder;
use std::borrow::Cow;
use std::f64::consts::SQRT_2;
use std::sync::{Arc, Mutex, PoisonError};

/// The recursion's sums double with each degree, and are past all patience beyond this many.
const MAX_RECURSIVE_SUMS: usize = 1 << 16;

/// A way to compute the frames of a morph. All give the same shapes, at different cost.
///
/// The counts are for N frames of degree n with t strictly between 0 and 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Evaluation {
    /// `Convex` where it holds. Otherwise `Explicit`, with powers only of the shapes that need them.
    #[default]
    Cheapest,
    /// The definition, in (2ⁿ − 1)N sums.
    Recursive,
    /// De Casteljau's triangle, in n(n + 1)N/2 sums.
    BottomUp,
    /// A weighted sum of cached powers of the control shapes, in nN sums and a set-up.
    Explicit,
    /// Bernstein weights, in nN sums. All control shapes but the ends must be convex.
    Convex,
}

/// A control shape and what is known of it for every t.
#[derive(Debug)]
struct Control {
    region: Region,
    convex: bool,
    hull: Region,
    /// The radius of the smallest enclosing circle.
    radius: f64,
    /// The binomial coefficient: how many copies of the shape a frame holds.
    copies: u64,
    /// The sum of those copies, once a frame has needed it.
    power: Mutex<Option<Arc<Region>>>,
}

impl Control {
    fn power(&self, adder: &Adder) -> Result<Arc<Region>, Error> {
        let mut cached = self.power.lock().unwrap_or_else(PoisonError::into_inner);
        match &*cached {
            Some(power) => Ok(power.clone()),
            None => Ok(cached.insert(Arc::new(adder.power(&self.region, self.copies)?)).clone()),
        }
    }
}

/// The morph from one key shape to the next.
#[derive(Debug)]
pub struct Piece {
    controls: Vec<Control>,
    evaluation: Evaluation,
    tolerance: f64,
}

/// A frame, and how many of its terms were swapped for hulls.
pub type Frame = (Region, usize);

impl Piece {
    /// `first` is the index of the first of `regions` among all control shapes.
    pub fn new(
        regions: Vec<Region>,
        first: usize,
        evaluation: Evaluation,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let degree = regions.len() - 1;
        if evaluation == Evaluation::Recursive {
            Error::unless_within((1 << degree.min(30)) - 1, MAX_RECURSIVE_SUMS, "sums a frame")?;
        }
        let (mut controls, mut copies) = (Vec::new(), 1);
        for (index, region) in regions.into_iter().enumerate() {
            let (convex, hull) = (region.is_convex(), hull(&region));
            if evaluation == Evaluation::Convex && copies > 1 && !convex {
                return Err(Error::NotConvex { index: first + index });
            }
            let radius = enclosing_radius(&hull);
            controls.push(Control {
                region,
                convex,
                hull,
                radius,
                copies,
                power: Mutex::default(),
            });
            copies = copies * (degree - index) as u64 / (index + 1) as u64;
        }
        Ok(Self { controls, evaluation, tolerance })
    }

    pub fn degree(&self) -> usize {
        self.controls.len() - 1
    }

    /// The areas of the two end shapes, blended linearly.
    pub fn blended_area(&self, t: f64) -> f64 {
        let area = |index: usize| self.controls[index].region.area.area();
        (1.0 - t) * area(0) + t * area(self.degree())
    }

    /// The frame at a `t` strictly between 0 and 1.
    pub fn at(&self, t: f64, adder: &Adder) -> Result<Frame, Error> {
        let arguments = vec![t; self.degree()];
        match self.evaluation {
            Evaluation::BottomUp => self.blossom(&arguments, adder),
            Evaluation::Recursive => self.with_hulls(&arguments, |row, _| recurse(row, t, adder)),
            _ => self.with_hulls(&arguments, |row, weights| self.explicit(row, weights, adder)),
        }
    }

    /// De Casteljau's triangle with one argument a level.
    pub fn blossom(&self, arguments: &[f64], adder: &Adder) -> Result<Frame, Error> {
        self.with_hulls(arguments, |row, _| {
            let mut row: Vec<Cow<Region>> =
                row.iter().map(|&region| Cow::Borrowed(region)).collect();
            for &t in arguments {
                let level = row.windows(2).map(|pair| lerp(&pair[0], &pair[1], t, adder));
                row = level.map(|region| region.map(Cow::Owned)).collect::<Result<_, _>>()?;
            }
            Ok(row.swap_remove(0).into_owned())
        })
    }

    fn explicit(&self, row: &[&Region], weights: &[f64], adder: &Adder) -> Result<Region, Error> {
        let mut powers = Vec::new();
        for (control, &region) in self.controls.iter().zip(row) {
            let swapped = std::ptr::eq(region, &control.hull);
            // The copies of a convex shape add up to a scaled one.
            let scaled = swapped || (control.convex && self.evaluation != Evaluation::Explicit);
            powers.push(if scaled || control.copies == 1 {
                None
            } else {
                Some(control.power(adder)?)
            });
        }
        let term = |index: usize| {
            // A weight that underflows must not make an empty shape count as a point.
            let weight = weights[index].max(f64::MIN_POSITIVE);
            match &powers[index] {
                Some(power) => (weight, &**power),
                None => (weight * self.controls[index].copies as f64, row[index]),
            }
        };
        adder.combine((0..row.len()).map(term).collect())
    }

    /// Calls `evaluate` with the control shapes, or their hulls where the tolerance allows, and
    /// with the weight of the heaviest copy of each.
    ///
    /// A sum is within √2 times the radius of its largest term from its hull, however many terms
    /// it has. So the errors of the swaps do not add up: the largest one bounds them all.
    fn with_hulls(
        &self,
        arguments: &[f64],
        evaluate: impl FnOnce(&[&Region], &[f64]) -> Result<Region, Error>,
    ) -> Result<Frame, Error> {
        let mut falling = arguments.to_vec();
        falling.sort_by(|a, b| b.total_cmp(a));
        let (mut row, mut weights, mut hulls, mut bound) = (Vec::new(), Vec::new(), 0, 0.0f64);
        for (index, control) in self.controls.iter().enumerate() {
            let (taken, left) = falling.split_at(index);
            let weight = taken.iter().copied().chain(left.iter().map(|t| 1.0 - t)).product::<f64>();
            let error = SQRT_2 * weight * control.radius;
            let swap = !control.convex && self.tolerance > 0.0 && error <= self.tolerance;
            if swap && weight > 0.0 {
                (hulls, bound) = (hulls + 1, bound.max(error));
            }
            row.push(if swap { &control.hull } else { &control.region });
            weights.push(weight);
        }
        let mut frame = evaluate(&row, &weights)?;
        // Each factor of a weight is rounded, which moves the shape that it scales.
        let farthest = row.iter().map(|set| set.origin.length() + set.reach()).fold(0.0, f64::max);
        frame.deviation += bound + arguments.len() as f64 * f64::EPSILON * farthest;
        Ok((frame, hulls))
    }
}

fn lerp(a: &Region, b: &Region, t: f64, adder: &Adder) -> Result<Region, Error> {
    adder.combine(vec![(1.0 - t, a), (t, b)])
}

fn recurse(row: &[&Region], t: f64, adder: &Adder) -> Result<Region, Error> {
    match row {
        [a, b] => lerp(a, b, t, adder),
        _ => lerp(
            &recurse(&row[..row.len() - 1], t, adder)?,
            &recurse(&row[1..], t, adder)?,
            t,
            adder,
        ),
    }
}
