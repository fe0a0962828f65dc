//! The entry points: one curve, many curves, and appending to the caller's buffer.

use crate::chain::Chain;
use crate::hull::Hull;
use crate::meter::DeviationMeter;
use crate::piece::{ChainParameter, Kind};
use crate::report::{self, Tessellation};
use crate::{Error, Method, TessellateOptions, Vertex};
use geom_core::{Curve, Point};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Tessellates one curve; see the [crate's guarantee](crate#the-guarantee).
///
/// A gap between segments, or between the ends of a closed curve, counts as a line. A curve with
/// no segments has no vertices.
///
/// # Errors
///
/// If an option or a segment is invalid, the tolerance is below about 2e-13 of the largest
/// coordinate, or the result would have more than `max_points`.
pub fn tessellate<P: Point>(
    curve: &Curve<P>,
    options: &TessellateOptions,
) -> Result<Tessellation<P>, Error> {
    Tessellator::new(options)?.tessellate(curve)
}

/// Tessellates many curves, in parallel under the feature of that name. `max_points` limits all of
/// them together.
///
/// # Errors
///
/// As [`tessellate`]. An error that concerns one curve is wrapped in [`Error::Curve`].
pub fn tessellate_all<'a, P: Point>(
    curves: impl IntoIterator<Item = &'a Curve<P>>,
    options: &TessellateOptions,
) -> Result<Vec<Tessellation<P>>, Error> {
    let curves: Vec<&Curve<P>> = curves.into_iter().collect();
    let mut tessellator = Tessellator::new(options)?;
    let too_many = || Error::TooLarge { what: "points", limit: options.max_points };
    let mut total = |count: fn(&Chain, &TessellateOptions) -> f64| -> Result<f64, Error> {
        curves.iter().enumerate().try_fold(0.0, |sum, (index, curve)| {
            tessellator.chain.build(curve).map_err(|error| error.of_curve(index))?;
            Ok(sum + count(&tessellator.chain, options))
        })
    };
    let limit = options.max_points as f64;
    if total(Chain::rough_count)? > limit && total(Chain::expected_count)? > limit {
        return Err(too_many());
    }
    options.progress.begin("tessellating", curves.len())?;
    let points = AtomicUsize::new(0);
    let one = |tessellator: &mut Tessellator, (index, curve): (usize, &&Curve<P>)| {
        if points.load(Relaxed) <= options.max_points {
            let result = tessellator.tessellate(curve).map_err(|error| error.of_curve(index))?;
            points.fetch_add(result.1.vertices.len(), Relaxed);
            options.progress.advance(1)?;
            return Ok(result);
        }
        Err(too_many())
    };
    let results = geom_core::parallel::map_with(curves.len(), tessellator, |own, at| {
        one(own, (at, &curves[at]))
    });
    if points.into_inner() > options.max_points {
        Err(too_many())
    } else {
        results.into_iter().collect()
    }
}

/// Tessellates curve after curve into the caller's buffer. Once its working memory and the buffer
/// have grown, it allocates nothing.
///
/// ```
/// use tessellate::geom_core::{Curve, Segment, glam::dvec2};
/// use tessellate::{TessellateOptions, Tessellator};
///
/// let arch = Segment::bezier([dvec2(0.0, 0.0), dvec2(5.0, 9.0), dvec2(10.0, 0.0)]);
/// let curve = Curve { segments: vec![arch], closed: false };
/// let mut vertices = Vec::new();
/// Tessellator::new(&TessellateOptions::new(0.01))?.append(&curve, &mut vertices)?;
/// assert_eq!(vertices.last().map(|vertex| vertex.t), Some(1.0));
/// # Ok::<(), tessellate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tessellator {
    options: TessellateOptions,
    chain: Chain,
    hull: Hull,
}

impl Tessellator {
    /// Fails if an option is out of range.
    pub fn new(options: &TessellateOptions) -> Result<Self, Error> {
        options.validate()?;
        Ok(Self { options: options.clone(), chain: Chain::new(options), hull: Hull::default() })
    }

    /// Appends the vertices from the curve's start to its end, which for a closed curve is its
    /// start again. It fails as [`tessellate`] does, and then leaves `out` as it was.
    pub fn append<P: Point>(
        &mut self,
        curve: &Curve<P>,
        out: &mut Vec<Vertex<P>>,
    ) -> Result<(), Error> {
        let before = out.len();
        self.lay(curve, out).inspect_err(|_| out.truncate(before))
    }

    fn tessellate<P: Point>(&mut self, curve: &Curve<P>) -> Result<Tessellation<P>, Error> {
        let mut vertices = Vec::new();
        self.append(curve, &mut vertices)?;
        Ok(report::from_vertices(vertices, curve.closed))
    }

    fn lay<P: Point>(&mut self, curve: &Curve<P>, out: &mut Vec<Vertex<P>>) -> Result<(), Error> {
        let Self { options, chain, hull } = self;
        let (Some(first), Some(last)) = (curve.segments.first(), curve.segments.last()) else {
            return Ok(());
        };
        options.progress.check()?;
        chain.build(curve)?;
        let limit = options.max_points;
        if chain.rough_count(options) > limit as f64 && chain.expected_count(options) > limit as f64
        {
            return Err(Error::TooLarge { what: "points", limit });
        }
        let before = out.len();
        let start = P::from_space(chain.start);
        out.push(Vertex { point: start, segment: 0, t: first.domain()[0], deviation: 0.0 });
        let (full, limited) = (before.saturating_add(limit), options.limits_chords());
        let inverse_budget = chain.budget.recip();
        DeviationMeter { chain, options, hull, out, full, inverse_budget, limited }.lay_runs()?;
        if !chain.plain || chain.gap > chain.rounding {
            for vertex in &mut out[before + 1..] {
                let piece = &chain.pieces[vertex.segment];
                (vertex.segment, vertex.t) = (piece.segment, piece.parameter(vertex.t));
                vertex.deviation += chain.gap;
            }
        }
        // The end is the curve's own, also where segments of no length come last.
        let deviation = if chain.pieces.is_empty() { None } else { out.pop().map(|v| v.deviation) };
        out.push(Vertex {
            point: P::from_space(chain.end),
            segment: curve.segments.len() - 1,
            t: last.domain()[1],
            deviation: deviation.unwrap_or(0.0),
        });
        if out.len() > full { Err(Error::TooLarge { what: "points", limit }) } else { Ok(()) }
    }
}

impl<P: Point> DeviationMeter<'_, P> {
    fn lay_runs(&mut self) -> Result<(), Error> {
        let mut first = 0;
        for run in self.chain.pieces.chunk_by(|_, next| !next.starts_run) {
            let last = first + run.len() - 1;
            match self.options.method {
                _ if first == last && run[0].kind == Kind::Line => self.lay_line(first)?,
                Method::Fewest if self.options.off_curve => self.off_curve(first, last)?,
                Method::Fewest => self.fewest(first, last)?,
                Method::Sequential => self.sequential(first, last)?,
                Method::Subdivide => {
                    self.subdivide(
                        ChainParameter { piece: first, t: 0.0 },
                        ChainParameter { piece: last, t: 1.0 },
                        0,
                    )?;
                }
            }
            first = last + 1;
        }
        Ok(())
    }
}
