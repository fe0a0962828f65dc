//! `loftsman image`.

use crate::job::Job;
use crate::report::{Usage, figure};
use crate::volume::{check_extension, pixels};
use anyhow::{Context, Result, ensure};
use geom_core::DVec2;
use geom_io::csv::Table;
use geom_io::image::{self, Image};
use serde_json::json;
use std::path::{Path, PathBuf};
use vnurbs::{Match, MorphOptions, Warp};

/// The most pixels in all frames together: 2 GiB of them.
const MAX_PIXELS: usize = 1 << 29;

/// A landmark that is missed by more pixels than this is warned of.
const NOTICEABLE: f64 = 2.0;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Morph between two PNG or JPEG images; without --landmarks, cross-dissolve
    Morph(Arguments),
}

impl Command {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let Self::Morph(arguments) = self;
        arguments.run(job)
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
    /// A .gif or .apng; or a .png, which with --frames is numbered as OUT-000.png and so on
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

/// The columns `NAME_x` and `NAME_y` whose NAME is the longest that the image's file name holds.
fn columns_for(table: &Table, image: &Path) -> Option<[usize; 2]> {
    let stem = image.file_stem()?.to_string_lossy().to_lowercase();
    let names = table
        .names()?
        .iter()
        .filter_map(|name| Some(name.to_lowercase().strip_suffix("_x")?.to_owned()));
    let is_in_stem =
        |name: &String| if name.len() > 2 { stem.contains(name) } else { stem == *name };
    let name = names.filter(is_in_stem).max_by_key(String::len)?;
    Some([table.column(&format!("{name}_x"))?, table.column(&format!("{name}_y"))?])
}

impl Arguments {
    fn run(self, job: &mut Job) -> Result<()> {
        let allowed: &[&str] = if self.strip { &["png"] } else { &["png", "apng", "gif"] };
        let extension = check_extension(&self.output, allowed)?;
        if extension == "png" || self.at.is_some() {
            job.warn_unused(&["rate"], "but on an animation");
        }
        let images = [job.read(&self.source, image::read)?, job.read(&self.target, image::read)?];
        let (sizes, deep) = (images.each_ref().map(Image::size), images.iter().any(Image::is_deep));
        let warp = match &self.landmarks {
            Some(path) => self.warp(job, path, sizes)?,
            None => Warp::identity(sizes)?,
        };
        let count = usize::from(self.frames.unwrap_or(1));
        let size =
            self.pixels.or((count > 1 && (self.strip || extension != "png")).then_some(sizes[0]));
        let [width, height] = size.unwrap_or([0, 1].map(|side| sizes[0][side].max(sizes[1][side])));
        let name = self.output.display();
        ensure!(
            count * width * height <= MAX_PIXELS,
            "{name}: past the limit of {MAX_PIXELS} pixels; use fewer --frames or --pixels"
        );
        let [source, target] = images.map(|image| image.to_grid());
        let (mut frames, mut folds) = (Vec::new(), Vec::new());
        for frame in 0..count {
            let mut options =
                MorphOptions::new(self.at.unwrap_or(frame as f64 / (count - 1) as f64));
            (options.blend, options.size) = (self.blend, size);
            let (grid, report) = job.compute(|progress| {
                options.progress = progress.clone();
                warp.frame(&source, &target, &options)
            })?;
            frames.push(Image::from_grid(&grid, deep)?);
            folds.push(report.folded_share);
        }
        let (folded, worst) = (
            folds.iter().filter(|&&share| share > 0.0).count(),
            folds.iter().copied().fold(0.0, f64::max),
        );
        if folded > 0 {
            let percent = figure(100.0 * worst);
            job.report.warn(format!("the warp folds in {folded} frame(s), over up to {percent}% of one; check for crossed landmarks"));
        }
        let [width, height] = frames[0].size();
        job.report.say(format!("{count} frame(s) of {width} by {height} pixels"));
        job.report.fields(json!({"frames": count, "size": [width, height], "folded_frames": folded, "folded_share": worst}));
        self.write(job, &extension, &frames)
    }

    fn warp(&self, job: &mut Job, path: &Path, sizes: [[usize; 2]; 2]) -> Result<Warp> {
        let table = job.read(path, geom_io::csv::read)?;
        let name = || path.display().to_string();
        let numbers = self
            .choose_columns(job, &table)
            .and_then(|c| Ok(table.numbers(&c)?))
            .with_context(name)?;
        let matches: Vec<Match> =
            numbers.chunks(4).map(|n| [DVec2::from_slice(n), DVec2::from_slice(&n[2..])]).collect();
        let warp = job.compute(|progress| match self.grid {
            Some(shape) => Warp::from_grid(sizes, shape, &matches),
            None => Warp::from_landmarks(sizes, &matches, progress),
        });
        let warp = warp.with_context(name)?;
        let miss = job.compute(|_| warp.miss(&matches));
        job.report.say(format!("{} landmarks, met within {miss:.2} pixels", matches.len()));
        if miss > NOTICEABLE {
            job.report.warn(format!("a landmark is missed by {miss:.1} pixels; it crosses another, or is on the pinned border"));
        }
        job.report.fields(json!({"landmarks": matches.len(), "landmark_error": miss}));
        Ok(warp)
    }

    fn choose_columns(&self, job: &mut Job, table: &Table) -> Result<Vec<usize>> {
        if !self.columns.is_empty() {
            ensure!(self.columns.len() == 4, Usage("--columns takes four names".into()));
            return Ok(table.require(&self.columns.iter().map(String::as_str).collect::<Vec<_>>())?);
        }
        if let (Some(a), Some(b)) =
            (columns_for(table, &self.source), columns_for(table, &self.target))
            && (a != b || self.source == self.target)
        {
            return Ok([a, b].concat());
        }
        let usual = [
            ["source_x", "source_y", "target_x", "target_y"],
            ["x0", "y0", "x1", "y1"],
            ["x1", "y1", "x2", "y2"],
        ];
        if let Some(columns) =
            usual.iter().find_map(|names| table.names().and(table.require(names).ok()))
        {
            return Ok(columns);
        }
        let mut columns = table.numeric_columns();
        ensure!(columns.len() >= 4, "expected four columns of numbers: x and y in each image");
        if columns.len() > 4 {
            job.report.warn(
                "no columns are named after the images, so the first four are used; see --columns",
            );
        }
        columns.truncate(4);
        if let Some(header) = table.names() {
            let names: Vec<String> = columns.iter().map(|&at| header[at].to_lowercase()).collect();
            if !names.iter().zip("xyxy".chars()).all(|(name, axis)| name.contains(axis)) {
                let names = names.join(", ");
                job.report.warn(format!("took {names} for x and y in A, then in B; see --columns"));
            }
        }
        Ok(columns)
    }

    fn write(&self, job: &mut Job, extension: &str, frames: &[Image]) -> Result<()> {
        let rate = self.rate.into();
        match (extension, frames) {
            ("gif", _) => job.write(&self.output, |out| image::write_gif(out, frames, rate)),
            ("apng", _) => job.write(&self.output, |out| image::write_apng(out, frames, rate)),
            (_, [only]) => job.write(&self.output, |out| image::write_png(out, only)),
            _ if self.strip => {
                job.write(&self.output, |out| image::write_png(out, &Image::side_by_side(frames)?))
            }
            _ => frames.iter().enumerate().try_for_each(|(at, frame)| {
                let mut name = self.output.file_stem().unwrap_or_default().to_owned();
                name.push(format!(
                    "-{at:0digits$}.png",
                    digits = (frames.len() - 1).to_string().len().max(3)
                ));
                job.write(&self.output.with_file_name(name), |out| image::write_png(out, frame))
            }),
        }
    }
}
