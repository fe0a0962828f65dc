//! Moves with a continuous tangent: the longest pair of arcs first, in the curve's own directions.

use super::circle::{Arc, bulge_of};
use super::march::{ArcLayer, IMPOSSIBLE, PROVED, Proved};
use crate::Error;
use crate::meter::{Stop, Trial, parts};
use crate::piece::{ChainParameter, Kind};
use crate::search::Search;
use geom_core::DVec2;

/// Directions that differ by less than this many radians are the same.
const SAME: f64 = 1e-5;

/// A pair shorter than this share of the budget is closing in on a cusp, which it cannot pass.
const SHORTEST: f64 = 0.01;

/// The cosine of the widest angle between a pair's chord and its end directions. Each arc then
/// turns by less than half a circle.
const WIDEST: f64 = -0.5;

/// A line this many times as long as its neighbour is no part of the same dense polyline.
const LONG_LINE: f64 = 8.0;

/// Intervals along each arc, for steering the search.
const INTERVALS: usize = 8;

impl ArcLayer<'_> {
    pub fn lay_biarcs(&mut self, mut first: usize, last: usize) -> Result<(), Error> {
        let mut heading = self.direction(first, 0.0);
        while first <= last {
            // Lines and true arcs are laid as drawn, and their neighbours take their directions.
            let end = (first..last).find(|&at| self.parts_after(at)).unwrap_or(last);
            let yields = end < last && self.rank(end + 1) > self.rank(end);
            let aim = if yields { self.direction(end + 1, 0.0) } else { self.direction(end, 1.0) };
            self.lay_stretch([first, end], [heading, aim])?;
            (first, heading) = (end + 1, aim);
        }
        Ok(())
    }

    /// Which of two pieces keeps its direction at their join: the longer line, then a true arc.
    fn rank(&self, at: usize) -> (f64, bool) {
        let piece = &self.meter.chain.pieces[at];
        let length = if piece.kind == Kind::Line { piece.start.distance(piece.end) } else { 0.0 };
        (length, self.links[at].true_arc.is_some())
    }

    fn parts_after(&self, at: usize) -> bool {
        let (own, next) = (self.rank(at).0, self.rank(at + 1).0);
        self.links[at].true_arc != self.links[at + 1].true_arc
            || own.max(next) > LONG_LINE * own.min(next)
    }

    /// A piece's unit direction. At a retracted handle it is that of a point nearby.
    fn direction(&mut self, piece: usize, t: f64) -> DVec2 {
        let chain = self.meter.chain;
        let mut velocity = |t: f64| {
            chain.pieces[piece].jet(&chain.controls, t, &mut self.meter.hull.controls)[1].truncate()
        };
        let own = velocity(t);
        let is_still = own.length() <= chain.rounding;
        (if is_still { velocity(t + 1e-6 * (0.5 - t)) } else { own }).normalize_or(DVec2::X)
    }

    /// The direction of the curve, or of the curve that a polyline stands for.
    fn smooth_direction(&mut self, param: ChainParameter, [first, last]: [usize; 2]) -> DVec2 {
        let own = self.direction(param.piece, param.t);
        let other =
            if param.t < 0.5 { param.piece.max(first + 1) - 1 } else { last.min(param.piece + 1) };
        let lengths = [param.piece, other].map(|at| self.rank(at).0);
        if lengths.contains(&0.0) {
            return own;
        }
        let share = 2.0 * (param.t - 0.5).abs() * lengths[0] / (lengths[0] + lengths[1]);
        own.lerp(self.direction(other, 0.5), share).normalize_or(own)
    }

    fn lay_stretch(
        &mut self,
        pieces: [usize; 2],
        [mut heading, aim]: [DVec2; 2],
    ) -> Result<(), Error> {
        let [first, last] = pieces;
        let end = ChainParameter { piece: last, t: 1.0 };
        let mut from =
            Stop { param: ChainParameter { piece: first, t: 0.0 }, point: self.path.end() };
        if let Some(step) = self.exactly(from, end) {
            let arc = Arc::new(from.point.truncate(), step.to.point.truncate(), step.bulge);
            if arc.directions[0].distance(heading).max(arc.directions[1].distance(aim))
                <= 0.5 * SAME
            {
                return self.emit(step);
            }
        }
        let mut guess = 1.0;
        while from.param < end {
            let (mut pair, mut arriving) = (None, aim);
            let search =
                Search { band: PROVED, rest: from.param.rest(last), lift: 0.0, known: (0.0, 0.0) };
            let found = search.run(guess, |step| {
                let to = self.stop(from.param.advance(step, last));
                arriving =
                    if to.param == end { aim } else { self.smooth_direction(to.param, pieces) };
                let is_speck = from.point.distance(to.point) < SHORTEST * self.budget;
                let (load, proved) = self.try_pair(from, to, [heading, arriving]);
                pair = proved.filter(|_| !is_speck || to.param == end);
                // A bad step that is too short to use counts as good, which ends the search there.
                let is_stuck = is_speck && step < 0.5 && load > 1.0;
                Trial { to, deviation: 0.0, load: if is_stuck { PROVED.aim } else { load } }
            });
            let to = if let Some((pair, (step, _))) = pair.zip(found) {
                pair.into_iter().try_for_each(|step| self.emit(step))?;
                (heading, guess) = (arriving, step);
                pair[1].to
            } else {
                let step = self.longest(from, last, guess)?;
                self.emit(step)?;
                heading = Arc::new(from.point.truncate(), step.to.point.truncate(), step.bulge)
                    .directions[1];
                if step.to.param < end {
                    let onward = self.smooth_direction(step.to.param.leaving(), pieces);
                    heading = if heading.dot(onward) > 0.9 { heading } else { onward };
                }
                self.report.kinks += 1;
                step.to
            };
            from = Stop { param: to.param.leaving(), ..to };
        }
        Ok(())
    }

    /// The load of the two arcs with equal chords, and the arcs if they hold.
    fn try_pair(
        &mut self,
        from: Stop,
        to: Stop,
        directions: [DVec2; 2],
    ) -> (f64, Option<[Proved; 2]>) {
        let (start, end) = (from.point.truncate(), to.point.truncate());
        let along = (end - start).normalize_or_zero();
        let turn = |from: DVec2, to: DVec2| DVec2::new(from.dot(to), from.perp_dot(to));
        let [leaving, arriving] = [turn(directions[0], along), turn(along, directions[1])];
        if along == DVec2::ZERO || leaving.x.min(arriving.x) < WIDEST {
            return (IMPOSSIBLE, None);
        }
        let mean = 0.25 * (leaving.to_angle() + arriving.to_angle());
        let join = start.midpoint(end) - (end - start).perp() * (0.5 * mean.tan());
        let halves = [
            turn(directions[0], (join - start).normalize()),
            turn((end - join).normalize(), directions[1]),
        ];
        let bulges =
            halves.map(bulge_of).map(|bulge| if bulge.abs() < 0.125 * SAME { 0.0 } else { bulge });
        let arcs = [Arc::new(start, join, bulges[0]), Arc::new(join, end, bulges[1])];
        let cut = self.crossing([from.param, to.param], join, arcs[1].directions[0]);
        let ranges = [[from.param, cut], [cut, to.param]];
        let powers = [0, 1].map(|side| self.sampled_power(&arcs[side], ranges[side]));
        let load = self.load(&arcs[0], powers[0]).max(self.load(&arcs[1], powers[1]));
        if load.is_nan() || load > 1.0 {
            return (load.min(1e6), None);
        }
        let stops = [Stop { param: cut, point: join.extend(to.point.z) }, to];
        let [first, second] = [0, 1].map(|side| {
            let deviation =
                self.prove(&arcs[side], ranges[side][0], ranges[side][1], powers[side])?;
            Some(Proved { to: stops[side], bulge: bulges[side], deviation })
        });
        match first.zip(second) {
            Some(pair) => (load, Some(pair.into())),
            None => (1.05, None),
        }
    }

    fn sampled_power(&mut self, arc: &Arc, [from, to]: [ChainParameter; 2]) -> f64 {
        let (chain, mut most) = (self.meter.chain, 0.0_f64);
        let count = (2 * INTERVALS / (2 + to.piece - from.piece)).max(2);
        for (piece, [start, end]) in parts(chain, from, to) {
            for t in (1..=count).map(|i| start + (end - start) * i as f64 / count as f64) {
                let point = piece.point(&chain.controls, t, &mut self.meter.hull.controls);
                most = most.max(arc.power(point.truncate() - arc.start).abs());
            }
        }
        most
    }
}
