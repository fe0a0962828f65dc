//! Following the flow, by arc length in parameter space.
//!
//! Only the seed is inverted. Steps end on knots, since across one the error estimate fails. At a
//! face the line looks just ahead for another block, or the other side of a seam.

use super::step::Step;
use super::{Block, Flow, Stop, Streamline, TraceOptions};
use crate::spline::span_tree::Bounds;
use crate::{Error, Frame, Location};
use geom_core::DVec3;
use geom_core::glam::DVec4;

/// A line stalls below this share of the block's typical speed.
const STALL: f64 = 1e-8;

/// A line that is drawn to a sheet at rest creeps along it for ever. It has stalled after this many
/// short steps in one span, below this share of the typical speed.
const MAX_CREEPING: usize = 300;
const CREEP: f64 = 1e-2;

/// A line that meets a face at a smaller angle slides along it: on a plane of symmetry or a slip
/// wall the velocity is tangent only up to the solver's error.
const GRAZING: f64 = 1e-4;

/// A collapsed edge or a fold is stepped over in a straight line of this many tolerances.
const LEAP: f64 = 100.0;

/// The layers of a fold can hand a line to and fro. It stops after this many leaps.
const MAX_LEAPS: usize = 100;

/// The angle by which a line may turn between two of its points.
const MAX_TURN: f64 = 0.06;

impl Flow<'_> {
    /// The line from `seed`, upstream if `sign` is -1. With a `spacing`, the points are that far
    /// apart along the line.
    pub(super) fn trace(
        &self,
        seed: DVec3,
        sign: f64,
        spacing: Option<f64>,
        options: &TraceOptions,
    ) -> Result<Streamline, Error> {
        let (line, locations, times) = Default::default();
        let (length, stop, upstream_stop) = (0.0, Stop::Outside, None);
        let line = Streamline { line, locations, times, length, stop, upstream_stop, crossings: 0 };
        let Some(start) = self.model.locate(seed)? else { return Ok(line) };
        let mut tracer = Tracer {
            flow: self,
            options,
            sign,
            spacing,
            tolerance: options.tolerance * self.size().min(options.length),
            block: start.block,
            state: DVec3::from(start.parameters).extend(0.0),
            spans: [0; 3],
            creeping: 0,
            line,
        };
        tracer.enter(start);
        tracer.record(tracer.state, Some(seed));
        tracer.line.stop = tracer.run()?;
        if tracer.line.times.last() != Some(&tracer.state.w) {
            tracer.record(tracer.state, None);
        }
        Ok(tracer.line)
    }
}

/// The flow at a point.
#[derive(Clone, Copy)]
struct Sample {
    frame: Frame,
    /// The unit tangent.
    heading: DVec3,
    /// The change of the parameters and of time with arc length.
    rate: DVec4,
}

struct Tracer<'a> {
    flow: &'a Flow<'a>,
    options: &'a TraceOptions,
    sign: f64,
    spacing: Option<f64>,
    /// A distance.
    tolerance: f64,
    block: usize,
    /// The parameters and the time.
    state: DVec4,
    /// The knot spans that the line is in.
    spans: [usize; 3],
    creeping: usize,
    line: Streamline,
}

impl Tracer<'_> {
    fn block(&self) -> &Block<'_> {
        &self.flow.blocks[self.block]
    }

    fn enter(&mut self, location: Location) {
        (self.block, self.state) =
            (location.block, DVec3::from(location.parameters).extend(self.state.w));
        let block = &self.flow.blocks[location.block];
        for (a, axis) in block.velocity.axes.iter().enumerate() {
            self.spans[a] = axis.find(self.state[a]);
        }
    }

    fn span_domain(&self) -> Bounds {
        self.block().velocity.cell_domain(&self.spans)
    }

    /// The span next to the line's along an axis, if there is one.
    fn next_span(&self, axis: usize, rising: bool) -> Option<usize> {
        let next = self.spans[axis].checked_add_signed(if rising { 1 } else { -1 });
        next.filter(|&next| next < self.block().velocity.axes[axis].spans.len())
    }

    fn sample(&self, state: DVec4) -> Result<Sample, Stop> {
        let (block, point) = (self.block(), state.truncate());
        if block.velocity.lacks(&point.to_array()) {
            return Err(Stop::Boundary);
        }
        // Where the parameters are the position, the geometry is a single span.
        let is_box = block.geometry.axes.iter().all(|axis| axis.spans.len() == 1);
        let frame = block.geometry.frame_in(point, &Some(if is_box { [0; 3] } else { self.spans }));
        let mut velocity = block.velocity.vector_in(point, &Some(self.spans));
        if block.velocity.axes.len() == 2 {
            velocity = velocity.reject_from_normalized(frame.jacobian.z_axis);
        }
        let speed = velocity.length();
        if speed <= STALL * block.typical_speed {
            return Err(Stop::Stalled);
        }
        let heading = velocity * (self.sign / speed);
        let mut rate = frame.pull_back(heading).ok_or(Stop::Singular)?.extend(self.sign / speed);
        if block.velocity.axes.len() == 2 {
            rate.z = 0.0;
        }
        if rate.is_finite() { Ok(Sample { frame, heading, rate }) } else { Err(Stop::Singular) }
    }

    fn record(&mut self, state: DVec4, position: Option<DVec3>) {
        let [low, high] = self.block().geometry.domain();
        let point = state.truncate().clamp(low, high);
        self.line
            .line
            .points
            .push(position.unwrap_or_else(|| self.block().geometry.vector_at(point)));
        self.line.locations.push(Location { block: self.block, parameters: point.into() });
        self.line.times.push(state.w);
    }

    /// The size of the knot span here, in parameters.
    fn span_size(&self) -> DVec3 {
        let [low, high] = self.span_domain();
        high - low
    }

    fn run(&mut self) -> Result<Stop, Error> {
        let (mut known, mut wanted, mut leaps) = (None, f64::INFINITY, 0);
        for _ in 0..self.options.max_steps {
            self.options.progress.check()?;
            let remaining = self.options.length - self.line.length;
            if remaining <= 1e-13 * self.line.length {
                return Ok(Stop::Length);
            }
            let here = known.take().map_or_else(|| self.sample(self.state), Ok);
            let advanced =
                here.and_then(|here| self.leave_faces(here)).and_then(|here| match here {
                    Some(here) => self.advance(here, &mut wanted, remaining),
                    None => Ok(None),
                });
            match advanced {
                Ok(next) => known = next,
                Err(Stop::Singular) if leaps < MAX_LEAPS && self.leap_singularity() => {
                    (wanted, leaps) = (f64::INFINITY, leaps + 1);
                }
                // Where one block has a hole, another may overlap it.
                Err(Stop::Boundary)
                    if self.block().velocity.is_masked() && self.leap_singularity() =>
                {
                    wanted = f64::INFINITY;
                }
                Err(stop) => return Ok(stop),
            }
        }
        Ok(Stop::StepLimit)
    }

    /// Passes the knots that the line stands on and heads across. `None` if it passed a face.
    fn leave_faces(&mut self, mut here: Sample) -> Result<Option<Sample>, Stop> {
        for a in 0..self.block().velocity.axes.len() {
            let ([low, high], rate) = (self.span_domain(), here.rate[a]);
            let (falls, rises) =
                (self.state[a] <= low[a] && rate < 0.0, self.state[a] >= high[a] && rate > 0.0);
            if !(falls || rises) {
                continue;
            }
            if let Some(next) = self.next_span(a, rises) {
                self.spans[a] = next;
                here = self.sample(self.state)?;
                continue;
            }
            let steepness =
                rate.abs() / here.frame.contravariant().ok_or(Stop::Singular)?[a].length();
            if steepness > GRAZING {
                let cell = self.span_size()[a] / rate.abs();
                let cell = cell.min(self.span_diagonal(&here.frame));
                // Blocks that share their nodes still part a little between them.
                let gaps = [1e-6, 1e-3, 0.03, 0.25].map(|share| share * cell);
                let passed = gaps.into_iter().any(|gap| self.leap(&here, gap, Some(a)));
                self.line.crossings += usize::from(passed);
                return if passed { Ok(None) } else { Err(Stop::Boundary) };
            }
        }
        Ok(Some(here))
    }

    fn span_diagonal(&self, frame: &Frame) -> f64 {
        let sides = DVec3::from(frame.length_elements()) * self.span_size();
        if self.block().velocity.axes.len() == 2 {
            sides.truncate().length()
        } else {
            sides.length()
        }
    }

    /// Goes straight on by `distance`, if that is in the model, and not back on the `face` left.
    fn leap(&mut self, here: &Sample, distance: f64, face: Option<usize>) -> bool {
        let distance = distance.min(self.options.length - self.line.length);
        let target = here.frame.position + distance * here.heading;
        let [low, high] = self.block().geometry.domain();
        let is_new = |found: &Location| {
            let moved =
                |a: usize| (found.parameters[a] - self.state[a]).abs() > 1e-6 * (high - low)[a];
            (found.block != self.block || face.is_none_or(moved))
                && !self.flow.blocks[found.block].velocity.lacks(&found.parameters)
        };
        let mut blocks = self.flow.model.blocks().iter().enumerate();
        let Some(found) = blocks.find_map(|(block, volume)| {
            Some(Location { block, parameters: volume.locate(target).ok()?? }).filter(is_new)
        }) else {
            return false;
        };
        self.state.w += distance * here.rate.w;
        self.line.length += distance;
        self.enter(found);
        true
    }

    /// Steps over a collapsed edge, such as the axis of a polar grid, or off the edge of a fold.
    fn leap_singularity(&mut self) -> bool {
        let (block, point) = (self.block(), self.state.truncate());
        let (frame, velocity) = (block.geometry.frame_at(point), block.velocity.vector_at(point));
        let rate = DVec4::W * self.sign / velocity.length();
        let here = Sample { frame, heading: velocity * rate.w, rate };
        rate.is_finite() && self.leap(&here, LEAP * self.tolerance, None)
    }

    /// Takes one accepted step, and returns the flow at its end if that is known.
    fn advance(
        &mut self,
        here: Sample,
        wanted: &mut f64,
        remaining: f64,
    ) -> Result<Option<Sample>, Stop> {
        let ([low, high], point) = (self.span_domain(), self.state.truncate());
        let rate = here.rate.truncate();
        let ahead = DVec3::select(rate.cmpgt(DVec3::ZERO), high - point, point - low);
        let sliding = ahead.cmple(DVec3::ZERO);
        // Aiming a little past the face lands on it in one step, and extrapolates but little.
        let span = high - low;
        let reach = (1.1 * ahead + 0.03 * span) / rate.abs();
        let reach = DVec3::select(sliding, DVec3::INFINITY, reach).min_element();
        let mut length = wanted.min(reach).min(remaining).min(self.flow.size());
        let is_mirrored = |sample: &Sample| sample.frame.determinant() < 0.0;
        let mirrored = is_mirrored(&here);
        loop {
            let mut last = Ok(here);
            let step = Step::take(self.state, here.rate, length, |state| {
                last = self.sample(state);
                // Past the edge of a fold the parameters lead back to it, and the line would chatter.
                if last.as_ref().is_ok_and(|sample| is_mirrored(sample) != mirrored) {
                    last = Err(Stop::Singular);
                }
                last.ok().map(|sample| sample.rate)
            });
            let mut error = f64::INFINITY;
            if let (Some(step), Ok(there)) = (step, last) {
                let end = step.end.truncate();
                // What goes out through a face that the line stood on is cut off, and is an error.
                let stood =
                    (point.cmple(low) & end.cmplt(low)) | (point.cmpge(high) & end.cmpgt(high));
                let cut = DVec3::select(stood, end - end.clamp(low, high), DVec3::ZERO);
                let in_space = |change: DVec3| (there.frame.jacobian * change).length();
                // Near a collapsed edge a small error in parameters can hide a wild step.
                let stretch = there.frame.position.distance(here.frame.position) - length;
                let slipped = in_space(cut) - 2.0 * GRAZING * length;
                error = in_space(step.error().truncate()).max(slipped).max(0.1 * stretch)
                    / self.tolerance;
                if error <= 1.0 {
                    let turn = here.heading.distance(there.heading);
                    let is_slow = there.rate.w.abs() * CREEP * self.block().typical_speed > 1.0;
                    let is_short = length < 1e3 * self.tolerance;
                    self.creeping += usize::from(is_short && is_slow);
                    if (is_short && turn > 1.0) || self.creeping > MAX_CREEPING {
                        return Err(Stop::Stalled);
                    }
                    let grown = length * (0.9 * error.powf(-0.2)).min(5.0);
                    *wanted = if length < *wanted && error < 0.1 {
                        wanted.min(50.0 * grown)
                    } else {
                        grown
                    };
                    return Ok(self.accept(&step, length, turn, there));
                }
            }
            length *= (0.9 * error.powf(-0.2)).max(0.1);
            *wanted = length;
            let least = if matches!(last, Err(Stop::Singular)) { 0.01 * LEAP } else { 1e-4 };
            if length < least * self.tolerance {
                return Err(last.err().unwrap_or(Stop::Singular));
            }
        }
    }

    /// Moves along a step up to the first face of the span that it crosses, recording points.
    fn accept(&mut self, step: &Step, length: f64, turn: f64, there: Sample) -> Option<Sample> {
        let ([low, high], start, end) =
            (self.span_domain(), step.start.truncate(), step.end.truncate());
        let (inside, mut share, mut state) = (end.clamp(low, high), 1.0, step.end);
        for a in (0..3).filter(|&a| inside[a] != end[a] && inside[a] != start[a]) {
            let side = (inside[a] - start[a]).signum();
            let before = |share: f64| side * (inside[a] - step.at(share)[a]);
            let crossing =
                crate::root::between(before, side * (inside - start)[a], side * (inside - end)[a]);
            if crossing <= share {
                (share, state) = (crossing, step.at(crossing));
                state[a] = inside[a];
            }
        }
        let (from, to) = (self.line.length, self.line.length + share * length);
        let whole = inside == end;
        (self.state, self.line.length) = (state.truncate().clamp(low, high).extend(state.w), to);
        if let Some(spacing) = self.spacing {
            let due = (self.line.times.len()..).map(|point| point as f64 * spacing);
            for due in due.take_while(|&due| due < to - 1e-6 * spacing) {
                self.record(step.at(((due - from) / length).max(0.0)), None);
            }
        } else if share * length > 1e-3 * self.tolerance {
            let parts = (share * turn / MAX_TURN).ceil() as usize;
            (1..parts)
                .for_each(|part| self.record(step.at(share * part as f64 / parts as f64), None));
            self.record(self.state, whole.then_some(there.frame.position));
        }
        for a in (0..3)
            .filter(|&a| inside[a] != end[a] && inside[a] != start[a] && state[a] == inside[a])
        {
            self.spans[a] = self.next_span(a, end[a] > start[a]).unwrap_or(self.spans[a]);
        }
        self.creeping *= usize::from(whole);
        whole.then_some(there)
    }
}
