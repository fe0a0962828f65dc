//! `loftsman shape morph`.

use super::reading::Reading;
use crate::cli::report::Run;
use anyhow::Result;
use loftsman::minkowski_morph::{self, Evaluation};
use loftsman::shape::{self, MorphOptions};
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
    pub fn run(self, run: &mut Run) -> Result<()> {
        let evaluation = match self.evaluation {
            Method::Cheapest => Evaluation::Cheapest,
            Method::Recursive => Evaluation::Recursive,
            Method::BottomUp => Evaluation::BottomUp,
            Method::Explicit => Evaluation::Explicit,
            Method::Convex => Evaluation::Convex,
        };
        let morph = minkowski_morph::MorphOptions::default()
            .with_evaluation(evaluation)
            .with_keys(self.keys);
        let options = MorphOptions::default()
            .with_morph(morph.with_tolerance(self.tolerance).with_keep_area(self.keep_area))
            .with_strip(self.strip)
            .with_pixels(self.pixels)
            .with_rate((self.rate != DEFAULT_RATE).then_some(self.rate.into()))
            .with_reading(self.reading.options());
        let when = match self.when {
            When { frames: Some(count), .. } => shape::When::Frames(count.into()),
            When { blossom: Some(arguments), .. } => shape::When::Blossom(arguments),
            When { at, .. } => shape::When::At(at.unwrap_or_default()),
        };
        let sources =
            self.controls.iter().chain(&self.local).map(|path| shape::read(&mut run.job, path));
        let sources = sources.collect::<Result<Vec<_>, _>>()?;
        let (controls, local) = sources.split_at(self.controls.len());
        let (_, report) = shape::morph(
            &mut run.job,
            controls,
            local.as_chunks().0,
            &when,
            Some(&self.output),
            &options,
        )?;
        run.show(&report);
        Ok(())
    }
}
