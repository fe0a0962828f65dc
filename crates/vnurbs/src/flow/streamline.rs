//! Streamlines: what is asked for, and what comes back.

use super::Flow;
use crate::error::within;
use crate::{Error, Location};
use geom_core::parallel;
use geom_core::{DVec3, Polyline, Progress};

/// The most points of all lines together.
const MAX_POINTS: usize = 30_000_000;

/// Which way from its seed a line is traced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Direction {
    /// With the flow.
    #[default]
    Forward,
    /// Against the flow.
    Backward,
    /// Both ways, each to the full length.
    Both,
}

/// How to trace streamlines.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TraceOptions {
    /// The arc length at which a line stops.
    pub length: f64,
    /// Which way to go.
    pub direction: Direction,
    /// The estimated error allowed in one step, as a share of the model's diagonal, or of `length`
    /// if that is less: 1e-7 by default. Errors add up, and a flow can magnify them.
    pub tolerance: f64,
    /// The most steps in each direction: 100,000 by default.
    pub max_steps: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(TraceOptions {
    with_length(length: f64),
    with_direction(direction: Direction),
    with_tolerance(tolerance: f64),
    with_max_steps(max_steps: usize),
    with_progress(progress: Progress),
});

impl TraceOptions {
    /// Forwards, up to `length`.
    pub fn new(length: f64) -> Self {
        let (direction, progress) = Default::default();
        Self { length, direction, tolerance: 1e-7, max_steps: 100_000, progress }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        within("length", self.length, 1e-100.., "at least 1e-100")?;
        within("tolerance", self.tolerance, 1e-14..=0.1, "from 1e-14 to 0.1")
    }
}

/// Why a streamline ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Stop {
    /// It has the length asked for.
    Length,
    /// It reached a face with nothing behind it.
    Boundary,
    /// The flow stands still there.
    Stalled,
    /// The grid is singular or folded there, and no way past was found.
    Singular,
    /// It took the most steps allowed.
    StepLimit,
    /// Its seed is outside the model, so it has no points.
    Outside,
    /// A pathline reached the time asked for.
    Time,
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Length => "length",
            Self::Boundary => "boundary",
            Self::Stalled => "stalled",
            Self::Singular => "singular",
            Self::StepLimit => "step limit",
            Self::Outside => "outside",
            Self::Time => "time",
        })
    }
}

/// A line along the flow. Traced one way it starts at its seed; traced both ways it runs downstream.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Streamline {
    /// The positions.
    pub line: Polyline<DVec3>,
    /// Where in the model each position is.
    pub locations: Vec<Location>,
    /// The time from the seed to each position, negative upstream.
    pub times: Vec<f64>,
    /// The arc length.
    pub length: f64,
    /// Why it ends at its last point.
    pub stop: Stop,
    /// For a line traced both ways, why it ends at its first point.
    pub upstream_stop: Option<Stop>,
    /// How often it passed to another block or across a seam.
    pub crossings: usize,
}

impl Flow<'_> {
    /// One line for each seed, in parallel.
    ///
    /// # Errors
    ///
    /// If an option is out of range, the lines have over 30 million points, or the work is
    /// cancelled. A seed outside the model is no error: see [`Stop::Outside`].
    pub fn streamlines(
        &self,
        seeds: &[DVec3],
        options: &TraceOptions,
    ) -> Result<Vec<Streamline>, Error> {
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        options.check()?;
        options.progress.begin("tracing", seeds.len())?;
        let points = AtomicUsize::new(0);
        let within_limit = |count: usize| match count <= MAX_POINTS {
            true => Ok(()),
            false => Err(Error::TooLarge { what: "points on streamlines", limit: MAX_POINTS }),
        };
        parallel::try_map::<_, Error>(seeds.len(), |at| {
            within_limit(points.load(Relaxed))?;
            let sign = if options.direction == Direction::Backward { -1.0 } else { 1.0 };
            let mut line = self.trace(seeds[at], sign, None, options)?;
            if options.direction == Direction::Both {
                line = self.trace(seeds[at], -1.0, None, options)?.reversed_before(line);
            }
            within_limit(points.fetch_add(line.times.len(), Relaxed) + line.times.len())?;
            options.progress.advance(1)?;
            Ok(line)
        })
    }
}

impl Streamline {
    /// This upstream half, turned round, and then the downstream half from the same seed.
    fn reversed_before(self, after: Self) -> Self {
        fn joined<T>(before: Vec<T>, after: Vec<T>) -> Vec<T> {
            before.into_iter().skip(1).rev().chain(after).collect()
        }
        Self {
            line: Polyline { points: joined(self.line.points, after.line.points), closed: false },
            locations: joined(self.locations, after.locations),
            times: joined(self.times, after.times),
            length: self.length + after.length,
            stop: after.stop,
            upstream_stop: Some(self.stop),
            crossings: self.crossings + after.crossings,
        }
    }
}
