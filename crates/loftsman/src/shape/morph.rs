//! A morph between shapes: one frame, or an animation.

use super::input::{Inputs, Source};
use super::outlines::ReadOptions;
use super::output::{Format, Sequence};
use super::report::ShapeReport;
use crate::{Error, Job, Named, Result};
use geom_core::{Shape, setters};
use minkowski_morph::{LocalControl, Morph};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// Which frames of a morph are wanted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum When {
    /// The one at this t, from 0 to 1.
    At(f64),
    /// The blossom, with one t for each shape but the first.
    Blossom(Vec<f64>),
    /// This many at even steps, both ends included.
    Frames(usize),
}

/// How to compute and write a [`morph()`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MorphOptions {
    /// How frames are computed.
    pub morph: minkowski_morph::MorphOptions,
    /// Draws the frames side by side instead of animating them.
    pub strip: bool,
    /// The longer side of a frame; by default 480, or 160 in a strip.
    pub pixels: Option<u16>,
    /// Frames a second in an animation; by default 20.
    pub rate: Option<f64>,
    /// How drawings become shapes.
    pub reading: ReadOptions,
}

setters!(MorphOptions {
    with_morph(morph: minkowski_morph::MorphOptions),
    with_strip(strip: bool),
    with_pixels(pixels: impl Into<Option<u16>>),
    with_rate(rate: impl Into<Option<f64>>),
    with_reading(reading: ReadOptions),
});

/// Frames from the first of `controls` to the last, steered by those between.
///
/// Each pair in `local` is a region, and the shape by which the morph swells within it. Several
/// frames are written as an animated SVG, GIF or APNG, a PNG strip, or numbered files.
pub fn morph(
    job: &mut Job,
    controls: &[Named<Source>],
    local: &[[Named<Source>; 2]],
    when: &When,
    output: Option<&Path>,
    options: &MorphOptions,
) -> Result<(Vec<Shape>, ShapeReport)> {
    let (format, count) = (output.map(Format::of).transpose()?, controls.len());
    let sequence = output
        .zip(format)
        .map(|(path, format)| Sequence::of(path, format, options.strip))
        .transpose()?;
    if let When::Blossom(given) = when
        && given.len() + 1 != count
    {
        let (degree, given) = (count.saturating_sub(1), given.len());
        return Err(Error::option(
            "blossom",
            format!("takes {degree} values for {count} shapes, not {given}"),
        ));
    }
    let sources: Vec<_> = controls.iter().chain(local.as_flattened()).collect();
    let is_swelling = |index: usize| index.checked_sub(count).is_some_and(|index| index % 2 == 1);
    let inputs = Inputs::new(job, &sources, &options.reading, format, is_swelling)?;
    let sequence = sequence.filter(|_| matches!(when, When::Frames(_)));
    let is_picture = format.is_some_and(Format::is_raster)
        || sequence.as_ref().is_some_and(|s| !s.is_numbered());
    job.warn_idle(
        &[("pixels", options.pixels.is_some() && !is_picture)],
        "the output is no picture",
    );
    let is_animation = sequence.as_ref().is_some_and(Sequence::is_animation);
    job.warn_idle(
        &[("rate", options.rate.is_some() && !is_animation)],
        "the output is no animation",
    );

    let (controls, local) = inputs.shapes.split_at(count);
    let mut settings = options.morph.clone().with_progress(job.progress.clone());
    settings.local.extend(
        local.chunks_exact(2).map(|pair| LocalControl::new(pair[0].clone(), pair[1].clone())),
    );
    let outcome = job.compute(|_| {
        let morph = Morph::new(controls, &settings)?;
        let (shape, report) = match when {
            When::Frames(count) => return morph.frames(*count),
            When::Blossom(arguments) => morph.blossom(arguments)?,
            When::At(t) => morph.at(*t)?,
        };
        Ok((vec![shape], report))
    });
    let (frames, work) = inputs.accept(job, outcome)?;
    let mut look = inputs.look().with_pixels(options.pixels);
    look.rate = options.rate.unwrap_or(look.rate);
    let files = match (output.zip(format), sequence) {
        (Some((path, _)), Some(sequence)) => {
            sequence.write(job, path, &frames, &look, inputs.frame)?
        }
        (Some((path, format)), None) => {
            format.write(job, path, &frames[0], &look, inputs.frame).map(|()| Vec::new())?
        }
        (None, _) => Vec::new(),
    };
    let has_unit = !is_picture && format.and_then(Format::drawing).is_some();
    let report = ShapeReport::new(&frames, &inputs, &work, files, has_unit);
    Ok((frames, report))
}
