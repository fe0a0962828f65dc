//! Building a spline, and asking it for points.

use crate::Error;
use crate::cubic::Cubic;
use crate::joint::{Joint, segment_derivatives};
use crate::node::{Node, Rule, SplineOptions, Tangent, resolution, size};
use crate::wedge::{Wedge, angle, unit};
use geom_core::{DVec3, Point};

/// A G1 chain of cubics through points.
///
/// The parameter is `i` at point `i`, and runs to the number of segments. Beyond that range a
/// closed spline goes round again and an open one stays at its end. At a point, derivatives are
/// those of the segment that leaves it.
#[derive(Clone, Debug)]
pub struct Spline<P> {
    pub(crate) nodes: Vec<Node<P>>,
    pub(crate) cubics: Vec<Cubic<P>>,
    pub(crate) options: SplineOptions,
    /// The largest coordinate when it was built.
    pub(crate) size: f64,
    merged: Vec<usize>,
}

/// Jou et al.'s quantities at one point. Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NodeReport<P> {
    /// The incoming and the outgoing chord, which bound the wedge. An end lacks one.
    pub chords: [Option<P>; 2],
    /// The derivatives on arriving and on leaving; a handle is a third of one. An end lacks one.
    pub derivatives: [Option<P>; 2],
    /// The angle between the chords.
    pub wedge: Option<f64>,
    /// The angle of the tangent to the incoming and to the outgoing chord.
    pub angles: [Option<f64>; 2],
    /// The arriving handle's share of both handles' length, which on Jou et al.'s curve is its k.
    /// Ends and corners have none.
    pub k: Option<f64>,
    /// How much of the handles' lengths is Jou et al.'s: 1 well inside the wedge, 0 outside it.
    pub paper_share: f64,
}

/// The point of a spline nearest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Nearest<P> {
    /// Its parameter.
    pub t: f64,
    /// Its position.
    pub point: P,
    /// Its distance.
    pub distance: f64,
}

impl<P: Point> Spline<P> {
    /// The spline through `nodes`, in time proportional to their number.
    ///
    /// A point that repeats the one before it, or in a closed spline ends on the first, is merged
    /// into that one and listed in [`merged`](Self::merged). The first tangent given is kept.
    ///
    /// # Errors
    ///
    /// If there are fewer than two distinct points, a number is invalid, or in strict mode the
    /// paper has no curve for a direction.
    pub fn new(nodes: &[Node<P>], options: &SplineOptions) -> Result<Self, Error> {
        nodes.iter().enumerate().try_for_each(|(index, node)| node.validate(index))?;
        let size = nodes.iter().map(|node| size(node.position)).fold(0.0, f64::max);
        let (nodes, merged) = merge_repeats(nodes, resolution(size), options.closed);
        let mut spline = Self { nodes, cubics: Vec::new(), options: *options, size, merged };
        let count = match spline.nodes.len() {
            0 => return Err(Error::NoPoints),
            1 => return Err(Error::OnePoint(0)),
            points => points - usize::from(!options.closed),
        };
        let as_given =
            |kept| spline.merged.iter().fold(kept, |at, &gone| at + usize::from(gone <= at));
        let joint = |index| spline.joint(index).map_err(|error| error.renumbered(as_given));
        let (mut cubics, mut start) = (Vec::with_capacity(count), joint(0)?);
        for index in 0..count {
            let end = joint(spline.after(index))?;
            cubics.push(spline.cubic(index, [start, end]));
            start = end;
        }
        spline.cubics = cubics;
        spline.reshape();
        Ok(spline)
    }

    /// The spline through points with no directions. It fails as [`new`](Self::new) does.
    pub fn through(points: &[P], options: &SplineOptions) -> Result<Self, Error> {
        Self::new(&points.iter().copied().map(Node::new).collect::<Vec<_>>(), options)
    }

    /// The points, without the merged ones. Edits and reports count in this list.
    pub fn nodes(&self) -> &[Node<P>] {
        &self.nodes
    }

    /// The indices, among the points given to [`new`](Self::new), of the repeats that it merged.
    pub fn merged(&self) -> &[usize] {
        &self.merged
    }

    /// The options that it was built with.
    pub fn options(&self) -> &SplineOptions {
        &self.options
    }

    /// The Bezier control points of each segment. Segment `i` leaves point `i`.
    pub fn segments(&self) -> impl ExactSizeIterator<Item = [P; 4]> + '_ {
        self.cubics.iter().map(|cubic| cubic.points)
    }

    /// The Bezier control points of one segment.
    pub fn segment(&self, index: usize) -> Option<[P; 4]> {
        self.cubics.get(index).map(|cubic| cubic.points)
    }

    /// The position at `t`.
    #[inline]
    pub fn point(&self, t: f64) -> P {
        // Adding this rounds to a whole number and leaves it in the low bits, at a fraction of the
        // cost of a cast. At a point it may pick either segment, and both give that point exactly.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let rounded = (t - 0.5) + ROUNDER;
        let index = usize::try_from(rounded.to_bits().wrapping_sub(ROUNDER.to_bits()));
        let (cubic, s) = match self.cubics.get(index.unwrap_or(usize::MAX)) {
            Some(cubic) => (cubic, t - (rounded - ROUNDER)),
            None => self.locate(t),
        };
        cubic.point(s)
    }

    /// The first derivative at `t`.
    #[inline]
    pub fn derivative(&self, t: f64) -> P {
        let (cubic, s) = self.locate(t);
        cubic.derivative(s)
    }

    /// The second derivative at `t`.
    #[inline]
    pub fn second_derivative(&self, t: f64) -> P {
        let (cubic, s) = self.locate(t);
        cubic.second_derivative(s)
    }

    /// The vector towards the centre of curvature whose length is the curvature; `None` at a cusp.
    pub fn curvature_vector(&self, t: f64) -> Option<P> {
        let (velocity, acceleration) = (self.derivative(t), self.second_derivative(t));
        let square = velocity.dot(velocity);
        let bend = (acceleration - velocity * (velocity.dot(acceleration) / square)) / square;
        bend.is_finite().then_some(bend)
    }

    /// One over the radius of curvature; infinite at a cusp.
    pub fn curvature(&self, t: f64) -> f64 {
        self.curvature_vector(t).map_or(f64::INFINITY, P::length)
    }

    /// The least and greatest coordinates of the curve itself.
    pub fn bounds(&self) -> [P; 2] {
        let extremes = self.cubics.iter().flat_map(Cubic::extremes).map(P::to_space);
        let nothing = [DVec3::INFINITY, DVec3::NEG_INFINITY];
        geom_core::bounds::of(extremes).unwrap_or(nothing).map(P::from_space)
    }

    /// The nearest point of the whole curve, in time proportional to the number of segments.
    pub fn nearest(&self, target: P) -> Nearest<P> {
        let to_node = |(i, node): (usize, &Node<P>)| (i as f64, (node.position - target).length());
        let nearest_node =
            self.nodes.iter().enumerate().map(to_node).min_by(|a, b| a.1.total_cmp(&b.1));
        let (mut t, mut distance) = nearest_node.unwrap_or_default();
        for (index, cubic) in self.cubics.iter().enumerate() {
            let ([low, high], spot) = (cubic.loose_bounds(), target.to_space());
            if spot.max(low).min(high).distance(spot) < distance {
                let (s, found) = cubic.nearest(target);
                if found < distance {
                    (t, distance) = (index as f64 + s, found);
                }
            }
        }
        Nearest { t, point: self.point(t), distance }
    }

    /// The wedge, angles and k at a point, for display.
    pub fn report(&self, index: usize) -> Option<NodeReport<P>> {
        self.nodes.get(index)?;
        let before = self.before(index).map(|i| &self.cubics[i]);
        let sides = [before.map(|cubic| (cubic, 1.0)), self.cubics.get(index).map(|c| (c, 0.0))];
        let chords = sides.map(|side| side.map(|(cubic, _)| cubic.points[3] - cubic.points[0]));
        let derivatives = sides.map(|side| side.map(|(cubic, s)| cubic.derivative(s)));
        let tangent = |side: usize| derivatives[side].filter(|&derivative| derivative != P::ZERO);
        let angles = [0, 1].map(|side| Some(angle(unit(tangent(side)?), chords[side]?)));
        let (k, paper_share) = match self.joint(index).ok()? {
            Joint::Smooth { .. } if self.options.rule != Rule::Local => {
                let [arriving, leaving] = derivatives.map(|side| side.map_or(f64::NAN, P::length));
                (Some(arriving / (arriving + leaving)).filter(|k| k.is_finite()), 0.0)
            }
            Joint::Smooth { derivatives, paper } => {
                let [arriving, leaving] = derivatives.map(P::length);
                (Some(arriving / (arriving + leaving)).filter(|k| k.is_finite()), paper)
            }
            Joint::End(_) => (None, 0.0),
        };
        let wedge = chords[0].zip(chords[1]).map(|(incoming, outgoing)| angle(incoming, outgoing));
        Some(NodeReport { chords, derivatives, wedge, angles, k, paper_share })
    }

    /// The segment that holds `t`, and its own parameter.
    #[inline(never)]
    fn locate(&self, t: f64) -> (&Cubic<P>, f64) {
        let count = self.cubics.len() as f64;
        let wraps = self.options.closed && !(0.0..count).contains(&t);
        let t = if wraps { t.rem_euclid(count) } else { t.clamp(0.0, count) };
        let index = (t as usize).min(self.cubics.len() - 1);
        (&self.cubics[index], t - index as f64)
    }

    pub(crate) fn before(&self, index: usize) -> Option<usize> {
        index.checked_sub(1).or(self.options.closed.then_some(self.nodes.len() - 1))
    }

    /// The point at which segment `index` ends.
    pub(crate) fn after(&self, index: usize) -> usize {
        if index + 1 == self.nodes.len() { 0 } else { index + 1 }
    }

    pub(crate) fn joint(&self, index: usize) -> Result<Joint<P>, Error> {
        let (node, at) = (&self.nodes[index], |i: usize| self.nodes[i].position);
        let goes_on = self.options.closed || index + 1 < self.nodes.len();
        let wedge = self.before(index).filter(|_| goes_on).map(|before| {
            Wedge::new(node.position - at(before), at(self.after(index)) - node.position)
        });
        Joint::new(wedge, node.tangent, &self.options, index)
    }

    pub(crate) fn cubic(&self, index: usize, joints: [Joint<P>; 2]) -> Cubic<P> {
        let (start, end) = (self.nodes[index].position, self.nodes[self.after(index)].position);
        Cubic::from_derivatives(
            start,
            end,
            segment_derivatives(end - start, joints, self.options.strict),
        )
    }
}

pub(crate) fn merge_repeats<P: Point>(
    given: &[Node<P>],
    within: f64,
    closed: bool,
) -> (Vec<Node<P>>, Vec<usize>) {
    let (mut kept, mut merged) = (Vec::<Node<P>>::with_capacity(given.len()), Vec::new());
    let absorb = |into: &mut Node<P>, node: &Node<P>| {
        let repeats = size(node.position - into.position) <= within;
        if repeats && into.tangent == Tangent::Free {
            into.tangent = node.tangent;
        }
        repeats
    };
    let mut end = given.len();
    if let Some(first) = given.first() {
        kept.push(*first);
    }
    let mut seam = kept.clone();
    while closed && end > 1 && absorb(&mut seam[0], &given[end - 1]) {
        end -= 1;
    }
    for (index, node) in given[..end].iter().enumerate().skip(1) {
        match kept.last_mut().is_some_and(|last| absorb(last, node)) {
            true => merged.push(index),
            false => kept.push(*node),
        }
    }
    if let Some((first, seam)) = kept.first_mut().zip(seam.first()) {
        absorb(first, seam);
    }
    merged.extend(end..given.len());
    (kept, merged)
}
