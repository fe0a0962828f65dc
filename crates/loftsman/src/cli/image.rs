//! `loftsman image`.

use super::report::Run;
use super::values::pixels;
use anyhow::Result;
use loftsman::image::{self, MorphOptions};
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Morph between two PNG or JPEG images; without --landmarks, cross-dissolve
    Morph(Arguments),
}

impl Command {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let Self::Morph(arguments) = self;
        arguments.run(run)
    }
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("when").required(true))]
pub struct Arguments {
    #[arg(value_name = "A.png")]
    source: PathBuf,
    #[arg(value_name = "B.png")]
    target: PathBuf,
    /// Matching points in pixels from the top left: x and y in A, then x and y in B
    #[arg(long, value_name = "POINTS.csv")]
    landmarks: Option<PathBuf>,
    /// The columns of those four numbers [default: those named after the images, or the first]
    #[arg(long, value_name = "AX,AY,BX,BY", value_delimiter = ',', requires = "landmarks")]
    columns: Vec<String>,
    /// The points are a feature grid, this many across and down, row after row
    #[arg(long, value_name = "N1,N2", value_parser = pixels, requires = "landmarks")]
    grid: Option<[usize; 2]>,
    /// A .gif or .apng; or a .png, which with --frames is numbered as OUT-000.png and so on,
    /// or where the name has %d or %03d
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Draw one frame, from 0 for A to 1 for B
    #[arg(long, value_name = "T", group = "when", value_parser = share)]
    at: Option<f64>,
    /// Draw this many frames, from A to B
    #[arg(long, value_name = "N", group = "when", value_parser = clap::value_parser!(u16).range(2..=10000))]
    frames: Option<u16>,
    /// Put the frames side by side in one PNG
    #[arg(long, requires = "frames")]
    strip: bool,
    /// B's share of the colour in every frame: 0 only warps A, and 1 only B
    #[arg(long, value_name = "SHARE", value_parser = share)]
    blend: Option<f64>,
    /// The frames' size [default: A's for a GIF, APNG or strip; otherwise from A's to B's]
    #[arg(long, value_name = "W,H", value_parser = pixels)]
    pixels: Option<[usize; 2]>,
    /// Frames a second
    #[arg(long, value_name = "N", default_value = "15", value_parser = clap::value_parser!(u8).range(1..=50))]
    rate: u8,
}

fn share(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a number from 0 to 1".into())
}

impl Arguments {
    fn run(self, run: &mut Run) -> Result<()> {
        if geom_io::extension(&self.output) == "png" || self.at.is_some() {
            run.warn_unused(&["rate"], "but on an animation");
        }
        let options = MorphOptions::default()
            .with_at(self.at.unwrap_or_default())
            .with_frames(self.frames.map(usize::from))
            .with_columns(self.columns)
            .with_grid(self.grid)
            .with_strip(self.strip)
            .with_blend(self.blend)
            .with_pixels(self.pixels)
            .with_rate(self.rate.into());
        let job = &mut run.job;
        let images = [image::read(job, &self.source)?, image::read(job, &self.target)?];
        let landmarks =
            self.landmarks.map(|path| image::read_landmarks(job, path, &images, &options));
        let landmarks = landmarks.transpose()?;
        let (_, report) =
            image::morph(job, &images, landmarks.as_ref(), Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}
