//! Taking curves apart: Bezier pieces, derivatives, splitting, reversing and bounds.

use super::{Bezier, Curve, Nurbs, Segment};
use crate::bezier::{self, project, weighted};
use crate::{Point, basis, bounds};
use glam::{DVec3, DVec4};

/// A box is at most this share of the control polygon's size larger than the curve's.
const BOX_SLACK: f64 = 1e-12;

/// Each halving quarters a piece's distance from its controls, so this many reach the slack.
const MAX_HALVINGS: u32 = 24;

impl<P: Point> Segment<P> {
    fn homogeneous(&self) -> Vec<DVec4> {
        let weight = |at: usize| self.weights().map_or(1.0, |weights| weights[at]);
        self.points().iter().enumerate().map(|(at, p)| weighted(p.to_space(), weight(at))).collect()
    }

    /// Points from homogeneous controls, with weights if this segment has them.
    fn bezier_of(&self, controls: &[DVec4]) -> Bezier<P> {
        let point = |&control: &DVec4| {
            if self.weights().is_some() { project(control) } else { control.truncate() }
        };
        Bezier {
            points: controls.iter().map(point).map(P::from_space).collect(),
            weights: self.weights().map(|_| controls.iter().map(|control| control.w).collect()),
        }
    }

    /// The homogeneous controls of each span and its range of parameters; none if not valid.
    fn spans(&self) -> Vec<([f64; 2], Vec<DVec4>)> {
        if self.validate().is_err() {
            return Vec::new();
        }
        let controls = self.homogeneous();
        let Self::Nurbs(Nurbs { degree, knots, .. }) = self else {
            return vec![([0.0, 1.0], controls)];
        };
        let piece = |span: usize| {
            let mut piece = controls[span - degree..=span].to_vec();
            bezier::extract_span(&mut piece, &knots[span + 1 - degree..=span + degree]);
            ([knots[span], knots[span + 1]], piece)
        };
        (*degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]).map(piece).collect()
    }

    /// The same curve as Bezier pieces, one for each knot span; none if the segment is not valid.
    pub fn to_beziers(&self) -> Vec<Bezier<P>> {
        self.spans().iter().map(|(_, controls)| self.bezier_of(controls)).collect()
    }

    /// The derivative at parameter `t`, or `None` outside the domain or if the counts do not agree.
    /// At a corner it is that of the side after `t`.
    pub fn derivative_at(&self, t: f64) -> Option<P> {
        let point = self.point_at(t)?;
        let Self::Nurbs(Nurbs { degree, knots, points, weights }) = self else {
            return Some(P::from_space(bezier::jet(&mut self.homogeneous(), t)[1]));
        };
        let (span, mut rates) = (basis::find_span(*degree, knots, t)?, vec![0.0; degree + 1]);
        let mut shares = rates.clone();
        basis::evaluate(knots, span, t, &mut shares);
        basis::derivative(knots, span, t, 1, &mut rates);
        let (mut sum, mut total) = (P::ZERO, 0.0);
        for (at, (rate, share)) in (span - degree..).zip(rates.iter().zip(shares)) {
            let weight = weights.as_ref().map_or(1.0, |weights| weights[at]);
            sum += (points[at] - point) * (rate * weight);
            total += share * weight;
        }
        Some(sum / total)
    }

    /// The parts before and after parameter `t`, if it is strictly inside the domain of a valid
    /// segment. A NURBS keeps its parameters, and each Bezier part runs from 0 to 1.
    pub fn split(&self, t: f64) -> Option<[Self; 2]> {
        let [start, end] = self.domain();
        (start < t && t < end && self.validate().is_ok())
            .then(|| [self.part(start, t), self.part(t, end)])
    }

    fn part(&self, start: f64, end: f64) -> Self {
        let mut controls = self.homogeneous();
        let Self::Nurbs(Nurbs { degree, knots, .. }) = self else {
            bezier::restrict(&mut controls, start, end);
            return Self::Bezier(self.bezier_of(&controls));
        };
        let inner = knots.iter().copied().filter(|&knot| start < knot && knot < end);
        let new = [vec![start; degree + 1], inner.collect(), vec![end; degree + 1]].concat();
        let control = |at: usize| {
            let (span, mut shares) = (
                basis::find_span(*degree, knots, new[at]).unwrap_or(*degree),
                vec![0.0; degree + 1],
            );
            basis::blossom(knots, span, new[at + 1..].iter().copied(), &mut shares);
            shares
                .iter()
                .zip(&controls[span - degree..])
                .map(|(share, control)| *control * *share)
                .sum()
        };
        let Bezier { points, weights } =
            self.bezier_of(&(0..new.len() - degree - 1).map(control).collect::<Vec<_>>());
        Self::Nurbs(Nurbs { degree: *degree, knots: new, points, weights })
    }

    /// The same points in the opposite order, over the same domain.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let ([start, end], mut reversed) = (self.domain(), self.clone());
        let (Self::Bezier(Bezier { points, weights }) | Self::Nurbs(Nurbs { points, weights, .. })) =
            &mut reversed;
        points.reverse();
        weights.iter_mut().for_each(|weights| weights.reverse());
        if let Self::Nurbs(Nurbs { knots, .. }) = &mut reversed {
            knots.reverse();
            knots.iter_mut().for_each(|knot| *knot = start + (end - *knot));
        }
        reversed
    }

    /// The box around the curve itself, to 1e-12 of its size, if the segment is valid.
    pub fn bounds(&self) -> Option<[P; 2]> {
        let mut pieces: Vec<_> =
            self.spans().into_iter().map(|(_, controls)| (controls, 0)).collect();
        let [low, high] = bounds::of(self.points().iter().map(|point| point.to_space()))?;
        let slack = DVec3::splat(BOX_SLACK * low.distance(high));
        let ends = pieces.iter().flat_map(|(piece, _)| [piece[0], piece[piece.len() - 1]]);
        let mut found = bounds::of(ends.map(project))?;
        while let Some((mut second, depth)) = pieces.pop() {
            let [low, high] = bounds::of(second.iter().copied().map(project))?;
            let sticks_out = (low.cmplt(found[0] - slack) | high.cmpgt(found[1] + slack)).any();
            if sticks_out && depth < MAX_HALVINGS {
                let mut first = second.clone();
                bezier::halve(&mut second, &mut first);
                found = bounds::join(found, [project(second[0]); 2]);
                pieces.extend([(first, depth + 1), (second, depth + 1)]);
            }
        }
        Some(found.map(P::from_space))
    }
}

impl<P: Point> Curve<P> {
    /// The same points in the opposite order.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            segments: self.segments.iter().rev().map(Segment::reversed).collect(),
            closed: self.closed,
        }
    }

    /// The box around the curve itself, if it has a valid segment.
    pub fn bounds(&self) -> Option<[P; 2]> {
        self.segments.iter().filter_map(Segment::bounds).reduce(bounds::join)
    }

    /// The two open curves before and after parameter `t` of a segment, if that is in its domain.
    pub fn split(&self, segment: usize, t: f64) -> Option<[Self; 2]> {
        let (cut, mut before) = (self.segments.get(segment)?, self.segments.clone());
        let [start, end] = cut.domain();
        let mut after = before.split_off(segment + usize::from(t == end));
        if t != start && t != end {
            let [first, second] = cut.split(t)?;
            before.push(first);
            after[0] = second;
        }
        Some([before, after].map(|segments| Self { segments, closed: false }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::{DVec2, dvec2};

    fn samples() -> [Segment<DVec2>; 3] {
        let points = vec![
            dvec2(0.0, 0.0),
            dvec2(1.0, 3.0),
            dvec2(4.0, -2.0),
            dvec2(5.0, 1.0),
            dvec2(3.0, 2.0),
        ];
        let knots = vec![-2.0, -1.0, 0.0, 0.2, 0.7, 1.0, 1.5, 3.0];
        [
            Segment::bezier(points.clone()),
            Segment::arc(DVec2::ONE, [dvec2(2.0, 1.0), dvec2(-0.5, 1.0)], 0.3, 5.0),
            Segment::Nurbs(Nurbs {
                degree: 2,
                knots,
                points,
                weights: Some(vec![1.0, 2.0, 0.5, 1.0, 3.0]),
            }),
        ]
    }

    #[test]
    fn parts_reversals_and_derivatives_agree_with_the_points() {
        for segment in samples() {
            let at = |t: f64| segment.point_at(t).unwrap();
            let [first, second] = segment.split(0.4).unwrap();
            for share in [0.0, 0.13, 0.61, 1.0] {
                let along = |part: &Segment<DVec2>| {
                    let [start, end] = part.domain();
                    part.point_at(start + (end - start) * share).unwrap()
                };
                assert!(along(&first).abs_diff_eq(at(0.4 * share), 1e-12));
                assert!(along(&second).abs_diff_eq(at(0.4 + 0.6 * share), 1e-12));
                assert!(along(&segment.reversed()).abs_diff_eq(at(1.0 - share), 1e-12));
            }
            let slope = (at(0.3 + 1e-6) - at(0.3 - 1e-6)) / 2e-6;
            assert!(segment.derivative_at(0.3).unwrap().abs_diff_eq(slope, 1e-7));
            assert!(segment.to_beziers()[0].points[0].abs_diff_eq(at(0.0), 1e-12));
            assert_eq!(segment.split(1.0), None);
        }
    }

    #[test]
    fn the_box_is_that_of_dense_samples() {
        for segment in samples() {
            let dense =
                bounds::of((0..=20_000).filter_map(|i| segment.point_at(f64::from(i) / 2e4)));
            let (dense, found) = (dense.unwrap(), segment.bounds().unwrap());
            assert!((0..2).all(|end| dense[end].abs_diff_eq(found[end], 1e-6)), "{found:?}");
        }
    }
}
