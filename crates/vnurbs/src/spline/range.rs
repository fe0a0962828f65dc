//! Tight bounds on an attribute, by subdividing the Bezier pieces that may hold its extremes.

use crate::{Volume, index};
use std::collections::BinaryHeap;

/// The search ends when a bound is within this share of the controls' range of a value.
const TIGHT: f64 = 1e-5;

/// The most control values that are looked at for one bound.
const MAX_WORK: usize = 1 << 22;

/// A span, or a part of one with its Bezier net.
struct Piece {
    cell: index::Index,
    net: Vec<f64>,
    corners: [Vec<f64>; 2],
}

/// An integer in the same order as the number.
fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Volume {
    /// Bounds that enclose an attribute's values, up to rounding. They are within 1e-5 of its
    /// controls' range of the true extremes, unless very many spans come near those. `None` if there
    /// is no such attribute, or it is masked everywhere.
    pub fn range(&self, attribute: usize) -> Option<[f64; 2]> {
        let [low, high] = self.control_range(attribute)?;
        let scalar = self.gather(&[Some(attribute)], &["value"]);
        let slack = TIGHT * (high - low);
        Some([-scalar.greatest(-1.0, slack)?.min(-low), scalar.greatest(1.0, slack)?.min(high)])
    }

    fn greatest(&self, sign: f64, slack: f64) -> Option<f64> {
        let (width, counts) = (self.width, self.span_counts());
        let value = |control: &[f64]| sign * control[0] / control.get(1).unwrap_or(&1.0);
        let orders: Vec<usize> = self.axes.iter().map(|axis| axis.degree() + 1).collect();
        let strides = index::strides(&orders).map(|stride| stride * width);
        // The greatest control of each span, one axis at a time.
        let (mut hulls, mut inner) =
            (self.control().iter().map(|c| sign * c).collect::<Vec<_>>(), 1);
        for axis in &self.axes {
            let mut next = Vec::with_capacity(hulls.len());
            for slab in hulls.chunks(inner * axis.controls()) {
                for start in axis.spans.iter().flat_map(|s| s.first * inner..(s.first + 1) * inner)
                {
                    next.push(
                        (0..=axis.degree())
                            .map(|i| slab[start + i * inner])
                            .fold(f64::MIN, f64::max),
                    );
                }
            }
            (hulls, inner) = (next, inner * axis.spans.len());
        }
        let mut heap: BinaryHeap<_> = hulls.iter().map(|&hull| rank(hull)).zip(0..).collect();
        let (spans, mut parts) = (hulls.len(), Vec::<Option<Piece>>::new());
        let (mut reached, mut work) = (f64::MIN, 0);
        while let Some((_, id)) = heap.pop() {
            if hulls[id] <= reached + slack || work > MAX_WORK {
                return Some(hulls[id].max(reached));
            }
            let pieces = match id.checked_sub(spans).and_then(|part| parts[part].take()) {
                Some(piece) => piece.halves(&orders, &strides, &value).into(),
                None => {
                    let cell = index::unflatten(id, &counts);
                    let side =
                        |end| self.axes.iter().zip(cell).map(|(a, s)| a.spans[s].at(end)).collect();
                    vec![Piece { cell, net: Vec::new(), corners: [side(0.0), side(1.0)] }]
                }
            };
            for mut piece in pieces {
                let [low, high] = &piece.corners;
                if self.mask(0).is_some_and(|mask| mask.covers(low, high)) {
                    continue;
                }
                if piece.net.is_empty() {
                    piece.net = self.bezier(&piece.cell);
                }
                for (corner, at) in [(low, 0), (high, piece.net.len() - width)] {
                    if !self.lacks(corner) {
                        reached = reached.max(value(&piece.net[at..at + width]));
                    }
                }
                let hull = piece.net.chunks(width).map(value).fold(f64::MIN, f64::max);
                work += piece.net.len() + 64;
                heap.push((rank(hull), hulls.len()));
                hulls.push(hull);
                parts.push(Some(piece));
            }
        }
        None
    }
}

impl Piece {
    /// De Casteljau's halving, along the axis on which the net varies most.
    fn halves(
        self,
        orders: &[usize],
        strides: &[usize],
        value: &dyn Fn(&[f64]) -> f64,
    ) -> [Self; 2] {
        let (width, size) = (strides[0], self.net.len());
        let variation = |a: usize| {
            let at = |start: usize| value(&self.net[start..start + width]);
            let later =
                (0..size).step_by(width).filter(|i| !(i / strides[a]).is_multiple_of(orders[a]));
            rank(later.map(|i| (at(i) - at(i - strides[a])).abs()).fold(0.0, f64::max))
        };
        let axis = (0..orders.len()).max_by_key(|&a| variation(a)).unwrap_or(0);
        let (count, stride) = (orders[axis], strides[axis]);
        let mut lower =
            Self { cell: self.cell, net: self.net.clone(), corners: self.corners.clone() };
        let mut upper = self;
        for start in (0..size).filter(|at| (at / stride).is_multiple_of(count)) {
            for level in 1..count {
                for at in (0..count - level).map(|i| start + i * stride) {
                    upper.net[at] = upper.net[at].midpoint(upper.net[at + stride]);
                }
                lower.net[start + level * stride] = upper.net[start];
            }
        }
        let middle = lower.corners[0][axis].midpoint(lower.corners[1][axis]);
        (lower.corners[1][axis], upper.corners[0][axis]) = (middle, middle);
        [lower, upper]
    }
}
