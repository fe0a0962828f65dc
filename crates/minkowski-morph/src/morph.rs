//! A whole morph: pieces chained through key shapes, local control, and kept area.

use crate::bezier::{Evaluation, Frame, Piece};
use crate::error::MAX_DEGREE;
use crate::fill::Boolean;
use crate::region::Region;
use crate::repair::{Operand, check};
use crate::ring::bounds;
use crate::sum::Adder;
use crate::{Error, ShapeReport};
use geom_core::{Progress, Shape};

/// A control shape that swells a morph only where it lies in one region.
///
/// A frame C becomes `C ∪ ((C ∩ region) ⊕ 4t(1 − t)·shape)`: nothing changes at the ends, and the
/// whole of `shape` is added halfway.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LocalControl {
    /// Where it acts.
    pub region: Shape,
    /// What is added. It is held by the origin if it contains that, and otherwise by its point
    /// nearest the centre of its bounding box. A segment widens in one direction only.
    pub shape: Shape,
}

impl LocalControl {
    /// A control that adds `shape` within `region`.
    pub fn new(region: Shape, shape: Shape) -> Self {
        Self { region, shape }
    }
}

/// Settings of a [`Morph`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct MorphOptions {
    /// How frames are computed.
    pub evaluation: Evaluation,
    /// The Hausdorff distance by which a frame may grow through swapping terms for their convex
    /// hulls, before any local control or rescaling. The bound is proved, but says nothing of
    /// topology: a hole narrower than twice this may close. The default, 0, swaps nothing.
    pub tolerance: f64,
    /// Scales each frame about its centroid, so that the area runs linearly from one key shape to
    /// the next. Without it, in-betweens are fatter than their ends.
    pub keep_area: bool,
    /// The indices, increasing, of inner control shapes that the morph passes through. They cut it
    /// into Bezier pieces, each with an equal share of t.
    pub keys: Vec<usize>,
    /// Control shapes that act on one region each, in this order.
    pub local: Vec<LocalControl>,
    /// Counts frames, and cancels the work between its steps.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(MorphOptions {
    with_evaluation(evaluation: Evaluation),
    with_tolerance(tolerance: f64),
    with_keep_area(keep_area: bool),
    with_keys(keys: impl Into<Vec<usize>>),
    with_local(local: impl Into<Vec<LocalControl>>),
    with_progress(progress: Progress),
});

/// A morph from the first control shape to the last, steered by those between, as control points
/// steer a Bezier curve.
///
/// It keeps the powers of its control shapes once computed, so keep it while only t changes.
#[derive(Debug)]
pub struct Morph {
    pieces: Vec<Piece>,
    /// The shapes at which the pieces start and end, and their deviations.
    keys: Vec<(Shape, f64)>,
    /// The region and the shape of each local control.
    local: Vec<[Region; 2]>,
    keep_area: bool,
    repaired: Vec<usize>,
    progress: Progress,
}

fn check_parameter(t: f64) -> Result<(), Error> {
    if (0.0..=1.0).contains(&t) { Ok(()) } else { Err(Error::Parameter { t }) }
}

/// The set moved so that it holds the origin.
fn anchored(set: Region) -> Region {
    let [low, high] = bounds(set.points());
    let holds_origin =
        set.nearest(-set.origin).is_none_or(|on| on.distance(-set.origin) <= 1e-12 * set.reach());
    match set.nearest(low.midpoint(high)) {
        Some(anchor) if !holds_origin => Region { origin: -anchor, ..set },
        _ => set,
    }
}

impl Morph {
    /// Checks two or more control shapes and prepares their morph.
    ///
    /// In reports, the region and the shape of each local control are numbered after `controls`.
    pub fn new(controls: &[Shape], options: &MorphOptions) -> Result<Self, Error> {
        Error::unless_non_negative("tolerance", options.tolerance)?;
        if controls.len() < 2 {
            return Err(Error::ControlCount { count: controls.len() });
        }
        let (progress, last) = (options.progress.clone(), controls.len() - 1);
        let mut stops = vec![0];
        for &index in &options.keys {
            if index <= stops[stops.len() - 1] || index >= last {
                return Err(Error::Key { index });
            }
            stops.push(index);
        }
        stops.push(last);
        let local = options.local.iter().flat_map(|local| [&local.region, &local.shape]);
        let operands = controls.iter().chain(local).map(|shape| check(shape, &progress));
        let operands = operands.collect::<Result<Vec<Operand>, _>>()?;
        let piece = |ends: &[usize]| {
            let regions: Vec<_> =
                operands[ends[0]..=ends[1]].iter().map(|o| o.region.clone()).collect();
            if regions.len() > MAX_DEGREE + 1 {
                return Err(Error::ControlCount { count: regions.len() });
            }
            Piece::new(regions, ends[0], options.evaluation, options.tolerance)
        };
        let local = |pair: &[Operand]| [pair[0].region.clone(), anchored(pair[1].region.clone())];
        Ok(Self {
            pieces: stops.windows(2).map(piece).collect::<Result<_, _>>()?,
            keys: stops
                .iter()
                .map(|&key| operands[key].to_shape(&progress))
                .collect::<Result<_, _>>()?,
            local: operands[controls.len()..].chunks(2).map(local).collect(),
            keep_area: options.keep_area,
            repaired: (0..operands.len()).filter(|&index| operands[index].repaired).collect(),
            progress,
        })
    }

    /// The frame at `t` in `[0, 1]`. The ends and the key shapes come back exactly.
    ///
    /// The report counts the sums of this call, so a power is counted by the first frame to need it.
    pub fn at(&self, t: f64) -> Result<(Shape, ShapeReport), Error> {
        check_parameter(t)?;
        let count = self.pieces.len() as f64;
        let key = (t * count).round();
        self.at_place(if key / count == t { key } else { t * count })
    }

    /// From 2 to 10,000 frames at even steps of t, both ends included, computed in parallel. The
    /// report has their largest deviation and their total counts.
    pub fn frames(&self, count: usize) -> Result<(Vec<Shape>, ShapeReport), Error> {
        if !(2..=10_000).contains(&count) {
            let (name, wanted) = ("number of frames", "from 2 to 10000");
            return Err(Error::BadOption { name, value: count as f64, wanted });
        }
        self.progress.begin("morphing", count)?;
        let frame = |index: usize| -> Result<_, Error> {
            self.progress.check()?;
            let frame = self.at_place((index * self.pieces.len()) as f64 / (count - 1) as f64)?;
            self.progress.advance(1)?;
            Ok(frame)
        };
        let (mut shapes, mut total) = (Vec::new(), self.report(0.0));
        for (shape, report) in geom_core::parallel::try_map(count, frame)? {
            total.deviation = total.deviation.max(report.deviation);
            total.sums += report.sums;
            total.hulls += report.hulls;
            shapes.push(shape);
        }
        Ok((shapes, total))
    }

    /// The blossom: de Casteljau's scheme with its own t in `[0, 1]` at each level.
    ///
    /// It is symmetric in its arguments, and equal arguments give [`at`](Self::at). It is
    /// multi-affine only for convex control shapes, so subdividing with it fattens any other morph.
    /// Local controls and the kept area go by the mean of the arguments.
    pub fn blossom(&self, arguments: &[f64]) -> Result<(Shape, ShapeReport), Error> {
        let [piece] = &self.pieces[..] else { return Err(Error::BlossomOfChain) };
        if arguments.len() != piece.degree() {
            return Err(Error::BlossomArguments { degree: piece.degree(), count: arguments.len() });
        }
        arguments.iter().try_for_each(|&t| check_parameter(t))?;
        if arguments.iter().all(|&t| t == arguments[0]) {
            return self.at(arguments[0]);
        }
        let adder = Adder::new(&self.progress);
        let mean = arguments.iter().sum::<f64>() / arguments.len() as f64;
        self.dress(piece.blossom(arguments, &adder)?, piece, mean, &adder)
    }

    fn report(&self, deviation: f64) -> ShapeReport {
        ShapeReport { deviation, repaired: self.repaired.clone(), ..ShapeReport::default() }
    }

    /// The frame at a place from 0 to the number of pieces.
    fn at_place(&self, place: f64) -> Result<(Shape, ShapeReport), Error> {
        let (index, t) = (place as usize, place.fract());
        if t == 0.0 {
            let (shape, deviation) = &self.keys[index];
            return Ok((shape.clone(), self.report(*deviation)));
        }
        let (piece, adder) = (&self.pieces[index], Adder::new(&self.progress));
        self.dress(piece.at(t, &adder)?, piece, t, &adder)
    }

    /// Applies the local controls and the kept area to a frame at `t` of its piece.
    fn dress(
        &self,
        (mut frame, hulls): Frame,
        piece: &Piece,
        t: f64,
        adder: &Adder,
    ) -> Result<(Shape, ShapeReport), Error> {
        for [region, shape] in &self.local {
            let within = frame.boolean(Boolean::Intersection, region, adder.progress)?;
            let swollen = adder.add((1.0, &within), (4.0 * t * (1.0 - t), shape))?;
            if !swollen.is_empty() {
                let united = frame.boolean(Boolean::Union, &swollen, adder.progress)?;
                frame = Region { strokes: frame.strokes, ..united };
            }
        }
        let factor = (piece.blended_area(t) / frame.area.area()).sqrt();
        if self.keep_area && factor.is_normal() {
            let origin = frame.origin + (1.0 - factor) * frame.centroid();
            let centred = Region { origin: geom_core::DVec2::ZERO, ..frame };
            frame = Region { origin, ..centred.scaled(factor, adder.progress)? };
        }
        let (shape, deviation) = frame.into_shape(adder.progress)?;
        Ok((shape, ShapeReport { sums: adder.sums.get(), hulls, ..self.report(deviation) }))
    }
}
