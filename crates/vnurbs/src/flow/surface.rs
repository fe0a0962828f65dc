//! Stream surfaces: ribbons between neighbouring streamlines.
//!
//! Where two lines part, the seed curve between them is halved and the new line joins in there, so
//! every vertex lies on a streamline from the seed curve. Lines that part however near they start
//! pass on two sides of something, and the surface tears.

use super::{Direction, Flow, Streamline, TraceOptions};
use crate::error::{bounded_product, require, within};
use crate::{Error, Location};
use geom_core::parallel;
use geom_core::{DVec3, TriangleMesh};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How often the gap between two seeds is halved before the surface tears.
const MAX_DEPTH: usize = 18;

/// The most vertices of the lines traced for one surface.
const MAX_VERTICES: usize = 20_000_000;

/// The most lines that start on the seed curve.
const MAX_SEEDS: usize = 100_000;

/// Neighbours may be this many spacings apart.
const WIDEST: f64 = 2.0;

/// How to build a stream surface.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StreamSurfaceOptions {
    /// How its lines are traced.
    pub trace: TraceOptions,
    /// The distance between vertices along a line; lines are added to keep neighbours within twice
    /// that. By default 1/200 of the model's diagonal, or of the length if that is less.
    pub spacing: Option<f64>,
}

geom_core::setters!(StreamSurfaceOptions {
    with_trace(trace: TraceOptions),
    with_spacing(spacing: impl Into<Option<f64>>),
});

impl StreamSurfaceOptions {
    /// Forwards, up to `length`.
    pub fn new(length: f64) -> Self {
        Self { trace: TraceOptions::new(length), spacing: None }
    }
}

/// The surface that a curve sweeps out in a flow.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StreamSurface {
    /// The surface, open at its edges.
    pub mesh: TriangleMesh,
    /// Where in the model each vertex is.
    pub locations: Vec<Location>,
}

/// How a [`StreamSurface`] came about.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct StreamSurfaceReport {
    /// The number of streamlines traced.
    pub lines: usize,
    /// The places where it tears.
    pub tears: Vec<DVec3>,
    /// The indices of the seeds that are outside the model.
    pub outside: Vec<usize>,
}

/// A line, as its index in a strip, and a point on it.
type Vertex = [usize; 2];

/// All between two neighbouring seeds. Its first two lines are theirs.
struct Strip<'a> {
    flow: &'a Flow<'a>,
    options: &'a TraceOptions,
    sign: f64,
    spacing: f64,
    /// The vertices traced for all strips. In a chaotic flow each alone would reach the limit.
    traced: &'a AtomicUsize,
    lines: Vec<(DVec3, Streamline)>,
    triangles: Vec<[Vertex; 3]>,
    tears: Vec<DVec3>,
}

impl Strip<'_> {
    fn add_line(&mut self, seed: DVec3) -> Result<usize, Error> {
        let line = self.flow.trace(seed, self.sign, Some(self.spacing), self.options)?;
        let traced = self.traced.fetch_add(line.times.len(), Relaxed) + line.times.len();
        bounded_product(
            [traced],
            MAX_VERTICES,
            "vertices; shorten the length or widen the spacing",
        )?;
        self.lines.push((seed, line));
        Ok(self.lines.len() - 1)
    }

    fn point(&self, [line, at]: Vertex) -> Option<DVec3> {
        self.lines[line].1.line.points.get(at).copied()
    }

    /// Fills the space between two lines from these points on, always across the shorter diagonal.
    fn ribbon(&mut self, mut left: Vertex, mut right: Vertex, depth: usize) -> Result<(), Error> {
        let next = |[line, at]: Vertex| [line, at + 1];
        while let (Some(a), Some(b)) = (self.point(left), self.point(right)) {
            let ahead = [self.point(next(left)), self.point(next(right))];
            let gap =
                |point: Option<DVec3>, to: DVec3| point.map_or(f64::INFINITY, |p| p.distance(to));
            let gaps = [gap(ahead[0], b), gap(ahead[1], a)];
            let opposed = match ahead {
                [None, None] => break,
                [Some(c), Some(d)] => (c - a).dot(d - b) < 0.0 && c.distance(d) > a.distance(b),
                _ => false,
            };
            if opposed || gaps[0].min(gaps[1]) > WIDEST * self.spacing {
                if depth < MAX_DEPTH {
                    return self.split(left, right, a.midpoint(b), depth + 1);
                }
                self.tears.push(a.midpoint(b));
                break;
            }
            let advanced =
                if gaps[0] <= gaps[1] { [next(left), right] } else { [left, next(right)] };
            self.triangles.push([left, right, advanced[usize::from(gaps[0] > gaps[1])]]);
            [left, right] = advanced;
        }
        Ok(())
    }

    fn split(
        &mut self,
        left: Vertex,
        right: Vertex,
        middle: DVec3,
        depth: usize,
    ) -> Result<(), Error> {
        /// A line that passes a slow spot can be this many points ahead of or behind its neighbours.
        const LEEWAY: usize = 6;
        let line = self.add_line(self.lines[left[0]].0.midpoint(self.lines[right[0]].0))?;
        let near = left[1].min(right[1]).saturating_sub(LEEWAY)..=left[1].max(right[1]) + LEEWAY;
        let distances = near.filter_map(|at| Some((self.point([line, at])?.distance(middle), at)));
        match distances.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, at)) if distance <= WIDEST * self.spacing => {
                self.triangles.push([left, right, [line, at]]);
                self.ribbon(left, [line, at], depth)?;
                self.ribbon([line, at], right, depth)
            }
            // The line between them has gone elsewhere, so what parts them lies upstream.
            _ => {
                self.tears.push(middle);
                Ok(())
            }
        }
    }
}

impl Flow<'_> {
    /// The surface through the polyline of `seeds`. Parts of it outside the model are left out.
    ///
    /// # Errors
    ///
    /// If there are fewer than two seeds, an option is out of range, the surface would have over 20
    /// million vertices, or the work is cancelled.
    pub fn stream_surface(
        &self,
        seeds: &[DVec3],
        options: &StreamSurfaceOptions,
    ) -> Result<(StreamSurface, StreamSurfaceReport), Error> {
        self.sweep(seeds, options, &AtomicUsize::new(0))
    }

    fn sweep(
        &self,
        seeds: &[DVec3],
        options: &StreamSurfaceOptions,
        traced: &AtomicUsize,
    ) -> Result<(StreamSurface, StreamSurfaceReport), Error> {
        let trace = &options.trace;
        trace.check()?;
        require!(TooFew, seeds.len() > 1, "a stream surface needs at least two seeds");
        let spacing = options.spacing.unwrap_or(self.size().min(trace.length) / 200.0);
        let least = 1e-5 * self.size().min(trace.length);
        within("spacing", spacing, least..f64::MAX, "at least 1e-5 of the length or of the model")?;
        let pieces = |ends: &[DVec3]| (ends[0].distance(ends[1]) / spacing).ceil().max(1.0);
        let count: f64 = seeds.windows(2).map(pieces).sum();
        bounded_product(
            [count as usize],
            MAX_SEEDS,
            "spacings along the seeds; widen the spacing",
        )?;
        let cut = |ends: &[DVec3]| {
            let (from, to, pieces) = (ends[0], ends[1], pieces(ends));
            (0..pieces as usize).map(move |at| from.lerp(to, at as f64 / pieces))
        };
        let mut starts: Vec<DVec3> =
            seeds.windows(2).flat_map(cut).chain(seeds.last().copied()).collect();
        starts.dedup();
        let signs: &[f64] = match trace.direction {
            Direction::Forward => &[1.0],
            Direction::Backward => &[-1.0],
            Direction::Both => &[1.0, -1.0],
        };
        let found = self.model.locate_all(seeds, &trace.progress)?;
        let outside = (0..seeds.len()).filter(|&at| found[at].is_none()).collect();
        let mut surface = StreamSurface::default();
        let mut report = StreamSurfaceReport { outside, lines: signs.len(), tears: Vec::new() };
        let mut ids = HashMap::new();
        let work: Vec<_> =
            signs.iter().flat_map(|&sign| starts.windows(2).map(move |s| (sign, s))).collect();
        trace.progress.begin("tracing", work.len())?;
        for batch in work.chunks(16) {
            let strips = parallel::try_map::<_, Error>(batch.len(), |at| {
                let ((sign, ends), (lines, triangles, tears)) = (batch[at], Default::default());
                let mut strip = Strip {
                    flow: self,
                    options: trace,
                    sign,
                    spacing,
                    traced,
                    lines,
                    triangles,
                    tears,
                };
                let (left, right) = (strip.add_line(ends[0])?, strip.add_line(ends[1])?);
                strip.ribbon([left, 0], [right, 0], 0)?;
                trace.progress.advance(1)?;
                Ok(strip)
            })?;
            for strip in strips {
                surface.add(&strip, &mut ids);
                report.lines += strip.lines.len() - 1;
                report.tears.extend(strip.tears);
            }
        }
        Ok((surface, report))
    }
}

impl StreamSurface {
    /// Strips share the vertices of a line from the same seed, and the two directions its start.
    fn add(&mut self, strip: &Strip, ids: &mut HashMap<([u64; 3], isize), u32>) {
        let mut id = |[line, at]: Vertex| {
            let (seed, line) = &strip.lines[line];
            let key = (seed.to_array().map(f64::to_bits), at as isize * strip.sign as isize);
            *ids.entry(key).or_insert_with(|| {
                self.mesh.vertices.push(line.line.points[at]);
                self.locations.push(line.locations[at]);
                self.locations.len() as u32 - 1
            })
        };
        for &[a, b, c] in &strip.triangles {
            let triangle = if strip.sign > 0.0 { [a, b, c] } else { [b, a, c] }.map(&mut id);
            self.mesh.triangles.push(triangle);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, FlowOptions, Model, Volume};

    #[test]
    fn strips_do_not_each_spend_the_whole_limit() {
        let names = ["velocity_x", "velocity_y", "velocity_z"].map(String::from).to_vec();
        let axes = vec![Axis::uniform(1, 2, [0.0, 1.0]).unwrap(); 3];
        let wind = Model::from(Volume::new(axes, names, [1.0, 0.0, 0.0].repeat(8), None).unwrap());
        let flow = Flow::new(&wind, &FlowOptions::default()).unwrap();
        let seeds = [0.1, 0.9].map(|y| DVec3::new(0.0, y, 0.5));
        let options = StreamSurfaceOptions { spacing: Some(0.1), ..StreamSurfaceOptions::new(2.0) };
        // There are eight strips, of two lines of 11 vertices.
        let sweep = |left| flow.sweep(&seeds, &options, &AtomicUsize::new(MAX_VERTICES - left));
        assert!(matches!(sweep(100), Err(Error::TooLarge { .. })));
        assert!(sweep(250).is_ok());
    }
}
