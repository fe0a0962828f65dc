//! One parameter of a model: its degree, its knots, and tables for finding and evaluating spans.

use crate::Error;
use crate::error::{bounded_product, require, require_finite, within};

/// The highest degree of an axis.
pub const MAX_DEGREE: usize = 15;

/// The most controls along one axis. Its tables take about 200 bytes for each.
const MAX_CONTROLS: usize = 1 << 22;

/// A parameter this far outside, as a share of the domain, is taken for a rounded end.
const END_SLACK: f64 = 1e-12;

/// Narrower spans would overflow the derivatives.
const NARROWEST: f64 = 1e-100;

/// The degree and knots of one parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    degree: usize,
    knots: Vec<f64>,
    pub(crate) spans: Vec<Span>,
    buckets: Vec<Bucket>,
    buckets_per_unit: f64,
    start: f64,
}

/// One of many equal parts of the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Bucket {
    /// The first span that can reach into it.
    span: u32,
    /// The number of later spans that start in it.
    more: u32,
    /// The last number before the first of those; infinite if there is none.
    split: f64,
}

/// An interval between two different knots.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Span {
    /// Up to degree 3: the basis functions' coefficients for each power of the share of the span.
    pub powers: [[f64; 4]; 4],
    pub start: f64,
    pub end: f64,
    pub inverse_width: f64,
    /// The first control that acts here.
    pub first: usize,
}

impl Span {
    pub fn at(&self, share: f64) -> f64 {
        between([self.start, self.end], share)
    }
}

/// The point at a share of an interval, exactly its ends at 0 and 1.
pub(crate) fn between([start, end]: [f64; 2], share: f64) -> f64 {
    if share == 1.0 { end } else { start + share * (end - start) }
}

impl Axis {
    /// An axis with `knots.len() - degree - 1` controls.
    ///
    /// # Errors
    ///
    /// If the degree is over 15, or the knots are too few or too many, decrease, or enclose no domain.
    pub fn new(degree: usize, knots: Vec<f64>) -> Result<Self, Error> {
        within("degree", degree as f64, 0.0..=MAX_DEGREE as f64, "at most 15")?;
        let least = 2 * degree + 2;
        require!(Knots, knots.len() >= least, "degree {degree} needs at least {least} knots");
        bounded_product([knots.len() - degree - 1], MAX_CONTROLS, "controls along an axis")?;
        require_finite(&knots, "knots")?;
        require!(Knots, knots.is_sorted(), "knots must not decrease");
        let span = |first: usize| {
            let (start, end) = (knots[first + degree], knots[first + degree + 1]);
            (start < end).then(|| {
                let powers =
                    if degree <= 3 { powers(degree, &knots[first..]) } else { [[0.0; 4]; 4] };
                Span { powers, start, end, inverse_width: 1.0 / (end - start), first }
            })
        };
        let spans: Vec<Span> = (0..=knots.len() - least).filter_map(span).collect();
        require!(Knots, !spans.is_empty(), "the knots enclose no domain");
        let wide = spans.iter().all(|span| span.end - span.start >= NARROWEST);
        require!(Knots, wide, "different knots must be at least {NARROWEST:e} apart");
        let (start, end) = (spans[0].start, spans[spans.len() - 1].end);
        let narrowest = spans.iter().map(|span| span.inverse_width).fold(0.0, f64::max);
        let count =
            ((2.0 * (end - start) * narrowest) as usize).clamp(1, 4096.max(2 * spans.len()));
        let buckets_per_unit = count as f64 / (end - start);
        let buckets = vec![Bucket { span: 0, more: 0, split: f64::INFINITY }; count];
        let mut axis = Self { degree, knots, spans, buckets, buckets_per_unit, start };
        for span in axis.spans[1..].iter().rev() {
            let at = axis.bucket(span.start);
            axis.buckets[at].more += 1;
            axis.buckets[at].split = span.start.next_down();
        }
        for at in 1..count {
            axis.buckets[at].span = axis.buckets[at - 1].span + axis.buckets[at - 1].more;
        }
        Ok(axis)
    }

    /// An axis whose domain is cut into equal spans, with the first and last control at its ends.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and unless there are more controls than the degree.
    pub fn uniform(degree: usize, controls: usize, domain: [f64; 2]) -> Result<Self, Error> {
        require!(Knots, controls > degree, "degree {degree} needs more than {degree} controls");
        bounded_product([controls], MAX_CONTROLS, "controls along an axis")?;
        let spans = controls - degree;
        Self::clamped(degree, domain, (1..spans).map(|i| between(domain, i as f64 / spans as f64)))
    }

    pub(crate) fn clamped(
        degree: usize,
        domain: [f64; 2],
        inner: impl IntoIterator<Item = f64>,
    ) -> Result<Self, Error> {
        let [start, end] = domain.map(|knot| std::iter::repeat_n(knot, degree.min(MAX_DEGREE) + 1));
        Self::new(degree, start.chain(inner).chain(end).collect())
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The knots.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The number of controls.
    pub fn controls(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The least and the greatest parameter; both are inside.
    #[inline]
    pub fn domain(&self) -> [f64; 2] {
        [self.start, self.knots[self.controls()]]
    }

    /// The parameter at a share of the domain from 0 to 1.
    pub fn at(&self, share: f64) -> f64 {
        between(self.domain(), share)
    }

    /// The Greville point of each control, where an interpolated grid has its nodes.
    pub fn greville(&self) -> Vec<f64> {
        let [start, end] = self.domain();
        let mean = |knots: &[f64]| {
            knots[0] + knots.iter().map(|knot| knot - knots[0]).sum::<f64>() / knots.len() as f64
        };
        let means = match self.degree {
            0 => self.knots.windows(2),
            degree => self.knots[1..self.knots.len() - 1].windows(degree),
        };
        means.map(|knots| mean(knots).clamp(start, end)).collect()
    }

    /// The edges of the cells between Greville points, from one end of the domain to the other.
    pub(crate) fn cell_edges(&self) -> Vec<f64> {
        let [start, end] = self.domain();
        let mut edges = [vec![start], self.greville(), vec![end]].concat();
        edges.dedup();
        edges
    }

    /// The cell edges with each cell cut evenly, so that there are at least `least` parts.
    pub(crate) fn subdivided(&self, least: usize) -> Vec<f64> {
        let edges = self.cell_edges();
        let cuts = least.div_ceil(edges.len() - 1).max(1);
        let cut = |cell: &[f64]| {
            let cell = [cell[0], cell[1]];
            (0..cuts).map(move |i| between(cell, i as f64 / cuts as f64))
        };
        edges.windows(2).flat_map(cut).chain([self.domain()[1]]).collect()
    }

    /// The knots strictly inside the domain.
    pub(crate) fn inner_knots(&self) -> &[f64] {
        let last = self.spans[self.spans.len() - 1].first;
        &self.knots[self.spans[0].first + self.degree + 1..=last + self.degree]
    }

    /// Whether `t` is in the domain, or outside by no more than 1e-12 of its size.
    #[inline(always)]
    pub fn contains(&self, t: f64) -> bool {
        let [start, end] = self.domain();
        let slack = END_SLACK * (end - start);
        (t >= start - slack) & (t <= end + slack)
    }

    #[inline(always)]
    fn bucket(&self, t: f64) -> usize {
        let last = self.buckets.len() - 1;
        (((t - self.start) * self.buckets_per_unit) as u32 as usize).min(last)
    }

    /// The index in `spans` of the span that holds `t`, or of the nearest.
    #[inline(always)]
    pub(crate) fn find(&self, t: f64) -> usize {
        let Bucket { span, more, split } = self.buckets[self.bucket(t)];
        if more <= 1 {
            span as usize + usize::from(t > split)
        } else {
            self.find_among(span as usize, more as usize, t)
        }
    }

    #[inline(never)]
    fn find_among(&self, first: usize, more: usize, t: f64) -> usize {
        first + self.spans[first..first + more].partition_point(|span| span.end <= t)
    }

    /// Fills `values` with a derivative of the basis functions that act in a span.
    #[inline]
    pub(crate) fn basis(&self, span: usize, t: f64, order: usize, values: &mut [f64]) {
        let knot = self.spans[span].first + self.degree;
        geom_core::basis::derivative(&self.knots, knot, t, order, &mut values[..=self.degree]);
    }
}

/// The Taylor coefficients of the basis functions, in the share of the span that starts at
/// `knots[degree]`.
fn powers(degree: usize, knots: &[f64]) -> [[f64; 4]; 4] {
    let (start, width) = (knots[degree], knots[degree + 1] - knots[degree]);
    let mut shares = [0.0; 8];
    for (share, knot) in shares.iter_mut().zip(knots) {
        *share = (knot - start) / width;
    }
    std::array::from_fn(|power| {
        let mut derivatives = [0.0; 4];
        geom_core::basis::derivative(&shares, degree, 0.0, power, &mut derivatives[..=degree]);
        derivatives.map(|derivative| derivative / [1.0, 1.0, 2.0, 6.0][power])
    })
}

/// For the degree that a model is to be made with.
pub(crate) fn check_degree(degree: usize) -> Result<(), Error> {
    within("degree", degree as f64, 1.0..=MAX_DEGREE as f64, "from 1 to 15")
}
