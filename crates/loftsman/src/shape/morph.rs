//! `loftsman shape morph`.

use super::input::Inputs;
use super::outlines::Reading;
use super::output::{Format, Sequence};
use super::{describe, describe_size, describe_work};
use crate::job::Job;
use crate::report::Usage;
use anyhow::Result;
use geom_core::Shape;
use minkowski_morph::{Evaluation, LocalControl, Morph, MorphOptions};
use serde_json::json;
use std::path::PathBuf;

const DEFAULT_RATE: u8 = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// The control shapes in order: WKT, GeoJSON, SVG or DXF
    #[arg(required = true, num_args = 2.., value_name = "SHAPE")]
    controls: Vec<PathBuf>,
    /// One shape as .wkt, .geojson, .svg, .dxf or .png. Frames as an animated .svg, .gif or .apng,
    /// a .png strip, or files numbered where the name has %d or %03d
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    when: When,
    /// How far a frame may grow by swapping terms for their hulls, which makes high degrees quick
    #[arg(long, value_name = "E", default_value_t = 0.0)]
    tolerance: f64,
    /// Scale each frame so that the area runs linearly from one end to the other
    #[arg(long)]
    keep_area: bool,
    /// Inner shapes, counted from 0, that the morph passes through
    #[arg(long, value_name = "I,J,...", value_delimiter = ',', conflicts_with = "blossom")]
    keys: Vec<usize>,
    /// Swell the morph by SHAPE only within REGION; may be repeated
    #[arg(long, num_args = 2, value_names = ["REGION", "SHAPE"])]
    local: Vec<PathBuf>,
    /// How frames are computed
    #[arg(long, value_enum, default_value = "cheapest")]
    evaluation: Method,
    /// Draw the frames side by side instead of animating them
    #[arg(long, conflicts_with_all = ["at", "blossom"])]
    strip: bool,
    /// The longer side of a frame in pixels [default: 480, or 160 in a strip]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(8..=8192))]
    pixels: Option<u16>,
    /// Frames a second in an animation
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RATE, value_parser = clap::value_parser!(u8).range(1..=50))]
    rate: u8,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct When {
    /// The one frame at T, from 0 to 1
    #[arg(long, value_name = "T")]
    at: Option<f64>,
    /// The blossom, with one T for each shape but the first
    #[arg(long, value_name = "T1,T2,...", value_delimiter = ',')]
    blossom: Option<Vec<f64>>,
    /// N frames at even steps, both ends included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..=10_000))]
    frames: Option<u16>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    Cheapest,
    Recursive,
    BottomUp,
    Explicit,
    Convex,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let format = Format::of(&self.output)?;
        let sequence = Sequence::of(&self.output, format, self.strip)?;
        let degree = self.controls.len() - 1;
        if let Some(given) = self.when.blossom.as_ref().map(Vec::len).filter(|&n| n != degree) {
            let shapes = degree + 1;
            return Err(Usage(format!(
                "--blossom takes {degree} values for {shapes} shapes, not {given}"
            ))
            .into());
        }
        let paths = [&self.controls[..], &self.local].concat();
        let is_swelling = |index: usize| index.checked_sub(degree + 1).is_some_and(|i| i % 2 == 1);
        let inputs = Inputs::read_with_tools(job, &paths, &self.reading, format, is_swelling)?;
        let is_sequence = self.when.frames.is_some();
        let is_picture = format.is_raster() || is_sequence && !sequence.is_numbered();
        if self.pixels.is_some() && !is_picture {
            job.report.warn("--pixels has no effect: the output is no picture");
        }
        if self.rate != DEFAULT_RATE && !(is_sequence && sequence.is_animation()) {
            job.report.warn("--rate has no effect: the output is no animation");
        }
        let (controls, local) = inputs.shapes.split_at(self.controls.len());
        let outcome = job.compute(|progress| {
            let mut options = self.options(local);
            options.progress = progress.clone();
            let morph = Morph::new(controls, &options)?;
            let (shape, report) = match &self.when {
                When { frames: Some(count), .. } => return morph.frames(usize::from(*count)),
                When { blossom: Some(arguments), .. } => morph.blossom(arguments)?,
                When { at, .. } => morph.at(at.unwrap_or_default())?,
            };
            Ok((vec![shape], report))
        });
        let (frames, report) = inputs.accept(job, outcome)?;
        let mut look = inputs.look();
        (look.pixels, look.rate) = (self.pixels, self.rate.into());
        if let [shape] = &frames[..] {
            format.write(job, &self.output, shape, &look, inputs.frame)?;
            describe(job, shape, &report);
        } else {
            let files = sequence.write(job, &self.output, &frames, &look, inputs.frame)?;
            let areas: Vec<f64> = frames.iter().map(Shape::area).collect();
            job.report.fields(json!({"frames": frames.len(), "areas": areas, "files": files}));
            let place = match &files[..] {
                [first, .., last] => format!("{first} to {last}"),
                _ => files.concat(),
            };
            job.report.say(format!("{} frames in {place}", frames.len()));
            describe_work(job, &report);
        }
        if !is_picture {
            describe_size(job, &frames, format, inputs.frame);
        }
        Ok(())
    }

    fn options(&self, local: &[Shape]) -> MorphOptions {
        let mut options = MorphOptions::default();
        options.evaluation = match self.evaluation {
            Method::Cheapest => Evaluation::Cheapest,
            Method::Recursive => Evaluation::Recursive,
            Method::BottomUp => Evaluation::BottomUp,
            Method::Explicit => Evaluation::Explicit,
            Method::Convex => Evaluation::Convex,
        };
        options.tolerance = self.tolerance;
        options.keep_area = self.keep_area;
        options.keys = self.keys.clone();
        let control = |pair: &[Shape]| LocalControl::new(pair[0].clone(), pair[1].clone());
        options.local = local.chunks_exact(2).map(control).collect();
        options
    }
}
