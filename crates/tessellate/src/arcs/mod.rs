//! Curves to the fewest lines and circular arcs.
//!
//! Ju's greatest deviation carries over to circles: the squared distance from a curve to a centre is
//! a polynomial, which its Bernstein coefficients bound. `joints` finds corners and true arcs,
//! `guess` finds a good arc from samples, `proof` bounds its deviation, and `march` and `biarc`
//! take the longest move that holds.

mod biarc;
mod circle;
mod guess;
mod joints;
mod march;
mod proof;

use crate::chain::Chain;
use crate::hull::Hull;
use crate::meter::DeviationMeter;
use crate::{Error, TessellateOptions, tessellate};
use geom_core::{ArcPath, Curve, DVec3, Point, Progress};
use march::ArcLayer;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A curve whose heights differ by less than this share of the tolerance is level, and pays for it.
const LEVEL_SHARE: f64 = 0.01;

/// How to turn curves into lines and arcs.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ArcOptions {
    /// The greatest two-sided Hausdorff distance, in the unit of the coordinates.
    pub tolerance: f64,
    /// Keeps the tangent continuous between corners, to 1e-5 radians, with pairs of arcs.
    pub tangent: bool,
    /// A join that turns by more than this many radians is a corner, unless it is a vertex of a
    /// dense polyline that turns as its neighbours do. The default is one degree.
    pub corner_angle: f64,
    /// The largest radius. What is flatter becomes lines.
    pub max_radius: Option<f64>,
    /// The most moves that one call may give. The default is ten million.
    pub max_moves: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(ArcOptions {
    with_tolerance(tolerance: f64),
    with_tangent(tangent: bool),
    with_corner_angle(corner_angle: f64),
    with_max_radius(max_radius: impl Into<Option<f64>>),
    with_max_moves(max_moves: usize),
    with_progress(progress: Progress),
});

impl ArcOptions {
    /// The fewest lines and arcs within `tolerance`.
    pub fn new(tolerance: f64) -> Self {
        let TessellateOptions { corner_angle, max_points: max_moves, progress, .. } =
            TessellateOptions::new(tolerance);
        Self { tolerance, tangent: false, corner_angle, max_radius: None, max_moves, progress }
    }

    /// Checks every option that does not depend on the curve.
    pub fn validate(&self) -> Result<(), Error> {
        match self.max_radius {
            Some(value) if value.is_nan() || value <= 0.0 => {
                Err(Error::BadOption { name: "largest radius", value, wanted: "positive" })
            }
            _ => self.of_chords().validate(),
        }
    }

    fn of_chords(&self) -> TessellateOptions {
        TessellateOptions::new(self.tolerance)
            .with_corner_angle(self.corner_angle)
            .with_max_points(self.max_moves)
            .with_progress(self.progress.clone())
    }
}

/// How a path lies on its curve.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ArcReport {
    /// An upper bound on the deviation of each move.
    pub deviations: Vec<f64>,
    /// The greatest of them.
    pub deviation: f64,
    /// Whether the curve is not level, so that it became chords alone.
    pub in_space: bool,
    /// With [`ArcOptions::tangent`], the places other than corners at which the tangent jumps: cusps,
    /// and bends too tight or too flat for any arc.
    pub kinks: usize,
}

/// Turns a curve into lines and arcs about axes parallel to z.
///
/// No point of the curve is farther than the tolerance from the path, nor the other way round. Ends
/// and corners are exact. A true arc is not cut up, but for a full circle, which becomes two halves.
/// The count is that of taking the longest move first, not a proven minimum.
///
/// ```
/// use tessellate::geom_core::{Curve, DVec2};
/// use tessellate::{ArcOptions, fit_arcs};
///
/// let pen = Curve::<DVec2>::builder([0.0, 0.0]).line_to([4.0, 0.0]);
/// let tab = pen.arc_about([4.0, 1.0], std::f64::consts::PI).line_to([0.0, 2.0]).close();
/// let (path, _) = fit_arcs(&tab, &ArcOptions::new(0.001))?;
/// assert_eq!(path.moves.len(), 4);
/// assert!((path.moves[1].bulge - 1.0).abs() < 1e-12);
/// # Ok::<(), tessellate::Error>(())
/// ```
///
/// # Errors
///
/// As [`tessellate()`].
pub fn fit_arcs<P: Point>(
    curve: &Curve<P>,
    options: &ArcOptions,
) -> Result<(ArcPath, ArcReport), Error> {
    Workspace::new(options)?.fit(curve, options)
}

/// [`fit_arcs`] for many curves, in parallel under the feature of that name. `max_moves` limits all
/// of them together.
///
/// # Errors
///
/// As [`tessellate_all`](crate::tessellate_all).
pub fn fit_arcs_all<'a, P: Point>(
    curves: impl IntoIterator<Item = &'a Curve<P>>,
    options: &ArcOptions,
) -> Result<Vec<(ArcPath, ArcReport)>, Error> {
    let (curves, workspace) = (curves.into_iter().collect::<Vec<_>>(), Workspace::new(options)?);
    options.progress.begin("fitting arcs", curves.len())?;
    let (moves, limit) = (AtomicUsize::new(0), options.max_moves);
    let too_many = || Error::TooLarge { what: "moves", limit };
    let results = geom_core::parallel::map_with(curves.len(), workspace, |own, index| {
        if moves.load(Relaxed) > limit {
            return Err(too_many());
        }
        let result = own.fit(curves[index], options).map_err(|error| error.of_curve(index))?;
        moves.fetch_add(result.0.moves.len(), Relaxed);
        options.progress.advance(1)?;
        Ok(result)
    });
    if moves.into_inner() > limit { Err(too_many()) } else { results.into_iter().collect() }
}

/// Memory that is used again for each curve.
#[derive(Clone)]
struct Workspace {
    chords: TessellateOptions,
    chain: Chain,
    hull: Hull,
    links: Vec<joints::Link>,
    samples: guess::Samples,
}

impl Workspace {
    fn new(options: &ArcOptions) -> Result<Self, Error> {
        options.validate()?;
        let (chords, (hull, links, samples)) = (options.of_chords(), Default::default());
        Ok(Self { chain: Chain::new(&chords), chords, hull, links, samples })
    }

    fn fit<P: Point>(
        &mut self,
        curve: &Curve<P>,
        options: &ArcOptions,
    ) -> Result<(ArcPath, ArcReport), Error> {
        self.chain.build(curve)?;
        let mut lift = 0.0;
        if !self.chain.level {
            let (height, points) =
                (self.chain.start.z, curve.segments.iter().flat_map(|s| s.points()));
            lift = points.map(|point| (point.to_space().z - height).abs()).fold(0.0, f64::max);
            if lift > LEVEL_SHARE * options.tolerance {
                return self.chords_alone(curve);
            }
            self.chain.build(&curve.map(|point| point.to_space().with_z(height)))?;
            self.chain.budget -= lift;
        }
        let Self { chords, chain, hull, links, samples } = self;
        joints::survey(chain, options, hull, links);
        let (out, inverse_budget) = (&mut Vec::new(), chain.budget.recip());
        let meter = DeviationMeter::<DVec3> {
            chain,
            options: chords,
            hull,
            out,
            full: 0,
            inverse_budget,
            limited: false,
        };
        let (mut path, mut report) = ArcLayer::new(meter, options, links, samples).lay()?;
        report.deviations.iter_mut().for_each(|deviation| *deviation += lift + chain.gap);
        report.deviation = report.deviations.iter().copied().fold(report.deviation, f64::max);
        path.closed = curve.closed;
        Ok((path, report))
    }

    fn chords_alone<P: Point>(&self, curve: &Curve<P>) -> Result<(ArcPath, ArcReport), Error> {
        let (polyline, chords) = tessellate(curve, &self.chords)?;
        let path = ArcPath::from(&polyline.map(P::to_space));
        let deviations = chords.vertices.iter().skip(1).map(|vertex| vertex.deviation);
        let deviations = deviations.take(path.moves.len()).collect();
        Ok((path, ArcReport { deviations, deviation: chords.deviation, in_space: true, kinks: 0 }))
    }
}
