//! Morphing one image into another.
//!
//! One model of two parameters holds matching places S in the source and T in the target, as shares
//! of each image's width and height. The frame at time t shows, at (1 - t) S + t T, the blend of
//! the source's colour at S and the target's at T.

mod landmarks;
mod sampler;

use crate::analysis::locate::newton;
use crate::error::{bounded_product, require, require_finite, within};
use crate::spline::jet::EVERYWHERE;
use crate::{Axis, Error, InterpolateOptions, Order, Volume, index, interpolate};
use geom_core::glam::{DVec4, dvec2};
use geom_core::parallel;
use geom_core::{DVec2, DVec3, Progress, StructuredGrid};
use sampler::Sampler;

/// The most pixels in a frame.
const MAX_PIXELS: usize = 1 << 26;

/// A run of pixels whose places bow by less than this, in pixels, is taken for a parabola.
const STRAIGHT: f64 = 0.1;

/// A place in the source and the matching one in the target, in pixels from the centre of the top
/// left pixel, with y down.
pub type Match = [DVec2; 2];

/// How two images correspond. Their borders are pinned to each other.
#[derive(Clone, Debug)]
pub struct Warp {
    /// S and T.
    places: Volume,
    sizes: [DVec2; 2],
}

/// What to draw of a morph.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MorphOptions {
    /// How far the shape has gone from the source's, at 0, to the target's, at 1.
    pub time: f64,
    /// The target's share of the colour; by default the time. With 0 the source is only warped.
    pub blend: Option<f64>,
    /// Width and height; by default they go from the source's to the target's.
    pub size: Option<[usize; 2]>,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(MorphOptions {
    with_time(time: f64),
    with_blend(blend: impl Into<Option<f64>>),
    with_size(size: impl Into<Option<[usize; 2]>>),
    with_progress(progress: Progress),
});

impl MorphOptions {
    /// The frame at `time`.
    pub fn new(time: f64) -> Self {
        Self { time, blend: None, size: None, progress: Progress::default() }
    }
}

/// How a frame of a morph went.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MorphReport {
    /// The share of the frame in which the warp folds over itself, and only one layer shows.
    pub folded_share: f64,
}

impl Warp {
    /// The warp that moves nothing, for images of these sizes: its morph is a cross-dissolve.
    ///
    /// # Errors
    ///
    /// If an image is empty.
    pub fn identity(sizes: [[usize; 2]; 2]) -> Result<Self, Error> {
        let corners = index::all(&[2, 2]).map(|at| [dvec2(at[0] as f64, at[1] as f64); 2]);
        Self::through(checked_sizes(sizes)?, [2, 2], corners.collect())
    }

    /// The warp through a grid of matches, `shape[0]` of them from left to right in each row, and the
    /// rows from top to bottom. A side of the grid that is not on the images' border gets one more
    /// line there.
    ///
    /// # Errors
    ///
    /// If the matches do not fill the grid, or one lies outside its image.
    pub fn from_grid(
        sizes: [[usize; 2]; 2],
        shape: [usize; 2],
        matches: &[Match],
    ) -> Result<Self, Error> {
        let (sizes, [columns, rows]) = (checked_sizes(sizes)?, shape);
        let fills = !matches.is_empty() && columns.checked_mul(rows) == Some(matches.len());
        require!(
            Mismatch,
            fills,
            "a grid of {columns} by {rows} does not have {} points",
            matches.len()
        );
        let shares = as_shares(sizes, matches)?;
        let mut lines: Vec<Vec<Match>> = shares.chunks(columns).map(<[Match]>::to_vec).collect();
        for axis in [1, 0] {
            for end in [0, 1] {
                let at = end * (lines.len() - 1);
                let is_on = |m: &Match| {
                    (0..2).all(|i| (m[i][axis] - end as f64).abs() * sizes[i][axis] <= 1.0)
                };
                let mut border = lines[at].clone();
                border.as_flattened_mut().iter_mut().for_each(|place| place[axis] = end as f64);
                match lines[at].iter().all(is_on) {
                    true => lines[at] = border,
                    false => lines.insert(at + end, border),
                }
            }
            lines =
                (0..lines[0].len()).map(|at| lines.iter().map(|line| line[at]).collect()).collect();
        }
        Self::through(sizes, [lines[0].len(), lines.len()], lines.concat())
    }

    /// A smooth warp that carries scattered landmarks onto each other, as far as the pinned border
    /// lets it: see [`miss`](Self::miss).
    ///
    /// # Errors
    ///
    /// If a landmark lies outside its image, or the work is cancelled.
    pub fn from_landmarks(
        sizes: [[usize; 2]; 2],
        matches: &[Match],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let sizes = checked_sizes(sizes)?;
        Ok(Self { places: landmarks::fit_places(&as_shares(sizes, matches)?, progress)?, sizes })
    }

    fn through(sizes: [DVec2; 2], shape: [usize; 2], shares: Vec<Match>) -> Result<Self, Error> {
        // The knots follow the grid halfway between the two.
        let node = |&[s, t]: &Match| [s.midpoint(t), s, t].map(|place| place.to_array());
        let grid = StructuredGrid {
            shape: shape.to_vec(),
            attributes: ["x", "y"]
                .iter()
                .chain(&landmarks::PLACES)
                .map(|&name| name.into())
                .collect(),
            values: shares.iter().flat_map(node).flatten().collect(),
        };
        let places =
            interpolate(&grid, &InterpolateOptions::default())?.0.select(&landmarks::PLACES)?;
        Ok(Self { places, sizes })
    }

    /// Park's warp volume: its slice at a third parameter t has the frame's place as `x` and
    /// `y`, t as `z`, and `source_x` to `target_y`, all as shares of the images.
    ///
    /// # Errors
    ///
    /// If it would be past the limit on controls.
    pub fn volume(&self) -> Result<Volume, Error> {
        let layer = |t: usize| {
            self.places
                .control()
                .chunks(4)
                .flat_map(move |c| [c[2 * t], c[2 * t + 1], t as f64, c[0], c[1], c[2], c[3]])
        };
        let axes =
            self.places.axes.iter().cloned().chain([Axis::uniform(1, 2, [0.0, 1.0])?]).collect();
        let names =
            ["x", "y", "z"].iter().chain(&landmarks::PLACES).map(|&name| name.into()).collect();
        Volume::new(axes, names, layer(0).chain(layer(1)).collect(), None)
    }

    /// The geometry of the frame at a time.
    fn shape_at(&self, time: f64) -> Volume {
        let blend = |c: &[f64]| {
            [0, 1].map(|a| (1.0 - time) * c[a] + time * c[2 + a]).into_iter().chain([0.0])
        };
        let names = ["x", "y", "z"].map(String::from).to_vec();
        Volume::from_net(
            self.places.axes.clone(),
            names,
            self.places.control().chunks(4).flat_map(blend).collect(),
            false,
        )
    }

    fn places_at(&self, point: DVec3) -> Match {
        let mut places = [0.0; 4];
        self.places.fill(&[point.x, point.y], Order::Value, &EVERYWHERE, &mut places);
        [dvec2(places[0], places[1]), dvec2(places[2], places[3])]
    }

    /// The farthest, in the target's pixels, that the warp carries a place of the source from its match.
    pub fn miss(&self, matches: &[Match]) -> f64 {
        let shape = self.shape_at(0.0);
        let miss = |pair: &Match| {
            let [source, target] = [0, 1].map(|image| share(pair[image], self.sizes[image]));
            let found = shape.locator().locate(&shape, source.extend(0.0));
            found.map_or(f64::INFINITY, |at| {
                ((self.places_at(at)[1] - target) * self.sizes[1]).length()
            })
        };
        matches.iter().map(miss).fold(0.0, f64::max)
    }

    /// The frame of the morph from `source` to `target`.
    ///
    /// An image is a grid of its width and height, with red, green, blue and straight alpha from 0
    /// to 1. Colours are sampled bicubically and blended with premultiplied alpha. At times 0 and 1
    /// the frame is the source or the target itself.
    ///
    /// # Errors
    ///
    /// If an image is no such grid, an option is out of range, or the work is cancelled.
    pub fn frame(
        &self,
        source: &StructuredGrid,
        target: &StructuredGrid,
        options: &MorphOptions,
    ) -> Result<(StructuredGrid, MorphReport), Error> {
        let (time, blend, progress) =
            (options.time, options.blend.unwrap_or(options.time), &options.progress);
        within("time", time, 0.0..=1.0, "from 0 to 1")?;
        within("blend", blend, 0.0..=1.0, "from 0 to 1")?;
        let is_image = |grid: &StructuredGrid| {
            grid.is_complete() && grid.shape.len() == 2 && grid.attributes.len() == 4
        };
        require!(
            Mismatch,
            is_image(source) && is_image(target),
            "an image is a 2D grid of four attributes"
        );
        let between = |a: usize| {
            ((1.0 - time) * source.shape[a] as f64 + time * target.shape[a] as f64).round() as usize
        };
        let size = options.size.unwrap_or([0, 1].map(between));
        let pixels = bounded_product(size, MAX_PIXELS, "pixels")?;
        within("number of pixels", pixels as f64, 1.0.., "at least 1")?;
        let shape = self.shape_at(time);
        let report = MorphReport { folded_share: folded_share(&shape) };
        // Premultiplying would lose the colour under transparent pixels.
        if let Some((_, same)) = [(0.0, source), (1.0, target)]
            .iter()
            .find(|(t, image)| [time, blend] == [*t; 2] && image.shape == size)
        {
            return Ok(((*same).clone(), report));
        }
        let samplers = [source, target].map(|image| Sampler::new(image, size));
        let (mut values, extent) = (vec![0.0; 4 * pixels], dvec2(size[0] as f64, size[1] as f64));
        progress.begin("morphing", size[1])?;
        parallel::fill(&mut values, 4 * size[0], &|y, row| {
            if progress.advance(1).is_err() {
                return;
            }
            let (mut recent, near_enough) =
                (DVec3::new(0.0, (y as f64 + 0.5) / extent.y, 0.0), 1e-5 / extent.max_element());
            let mut exact = |x: usize| {
                let place = share(dvec2(x as f64, y as f64), extent).extend(0.0);
                let (point, miss) = newton(&shape, place, recent, shape.domain(), near_enough);
                recent = if miss > near_enough {
                    shape.locator().locate(&shape, place).unwrap_or(point)
                } else {
                    point
                };
                self.places_at(recent)
            };
            // The warp is inverted at the ends and the middle of a run of pixels. Where that is all
            // but straight, a parabola through the three gives the rest.
            let (run, mut start) = (2 * (size[0] / 256).clamp(1, 16), exact(0));
            for (x, pixels) in (0..).step_by(run).zip(row.chunks_mut(4 * run)) {
                let [middle, end] = [run / 2, run].map(|by| exact((x + by).min(size[0] - 1)));
                let bows = [0, 1].map(|i| middle[i] - start[i].midpoint(end[i]));
                let is_straight = x + run < size[0]
                    && (0..2).all(|i| (bows[i] * self.sizes[i]).length() < STRAIGHT);
                for (by, pixel) in pixels.chunks_mut(4).enumerate() {
                    let along = by as f64 / run as f64;
                    let [s, t] = match is_straight {
                        true => [0, 1].map(|i| {
                            start[i].lerp(end[i], along) + 4.0 * along * (1.0 - along) * bows[i]
                        }),
                        false => exact(x + by),
                    };
                    straight(samplers[0].at(s).lerp(samplers[1].at(t), blend))
                        .write_to_slice(pixel);
                }
                start = end;
            }
        });
        progress.check()?;
        Ok((
            StructuredGrid { shape: size.to_vec(), attributes: source.attributes.clone(), values },
            report,
        ))
    }
}

fn straight(colour: DVec4) -> DVec4 {
    let colours = if colour.w > 0.0 { colour.truncate() / colour.w } else { DVec3::ZERO };
    colours.extend(colour.w).clamp(DVec4::ZERO, DVec4::ONE)
}

/// The area that is turned over, sampled four times along each side of a cell.
fn folded_share(shape: &Volume) -> f64 {
    let [across, down] =
        [0, 1].map(|a| shape.axes[a].subdivided(128.max(4 * shape.axes[a].controls())));
    let turned = |at: index::Index| {
        let [low, high] = [0, 1].map(|end| DVec3::new(across[at[0] + end], down[at[1] + end], 0.0));
        let jacobian = shape.frame_at(low.midpoint(high)).jacobian;
        (-jacobian.x_axis.cross(jacobian.y_axis).z * (high - low).truncate().element_product())
            .max(0.0)
    };
    index::all(&[across.len() - 1, down.len() - 1]).map(turned).sum::<f64>().min(1.0)
}

fn share(pixel: DVec2, size: DVec2) -> DVec2 {
    ((pixel + 0.5) / size).clamp(DVec2::ZERO, DVec2::ONE)
}

fn checked_sizes(sizes: [[usize; 2]; 2]) -> Result<[DVec2; 2], Error> {
    require!(TooFew, !sizes.as_flattened().contains(&0), "an image has no pixels");
    Ok(sizes.map(|[width, height]| dvec2(width as f64, height as f64)))
}

fn as_shares(sizes: [DVec2; 2], matches: &[Match]) -> Result<Vec<Match>, Error> {
    for (at, pair) in matches.iter().enumerate() {
        for ((place, size), name) in pair.iter().zip(sizes).zip(["source", "target"]) {
            require_finite(&place.to_array(), "landmarks")?;
            let inside = place.cmpge(DVec2::NEG_ONE).all() && place.cmple(size).all();
            require!(
                Misses,
                inside,
                "point {} is at {place}, outside the {name} of {} by {} pixels",
                at + 1,
                size.x,
                size.y
            );
        }
    }
    Ok(matches.iter().map(|pair| [0, 1].map(|image| share(pair[image], sizes[image]))).collect())
}
