//! Morphing one image into another.

use crate::error::{check_extension, fault};
use crate::frames::Numbering;
use crate::{Advice, Error, Job, Named, Result, Summary, Warning, figure};
use geom_core::{DVec2, setters};
use geom_io::csv::Table;
use geom_io::image::{self, Image};
use serde::{Deserialize, Serialize};
use std::path::Path;
use vnurbs::{Match, Warp};

/// The most pixels in all frames together: 2 GiB of them.
const MAX_PIXELS: usize = 1 << 29;

/// A landmark that is missed by more pixels than this is warned of.
const NOTICEABLE: f64 = 2.0;

/// How to [`morph`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MorphOptions {
    /// The one frame to draw, from 0 for the first image to 1 for the second.
    pub at: f64,
    /// Draws instead this many frames, at least two, from the one to the other.
    pub frames: Option<usize>,
    /// The four columns of the landmarks; by default those named after the images, or the first.
    pub columns: Vec<String>,
    /// The landmarks are a feature grid, this many across and down, row after row.
    pub grid: Option<[usize; 2]>,
    /// Puts the frames side by side in one PNG.
    pub strip: bool,
    /// The second image's share of the colour in every frame.
    pub blend: Option<f64>,
    /// The frames' size; by default the first image's, or between the two for separate files.
    pub pixels: Option<[usize; 2]>,
    /// Frames a second.
    pub rate: f64,
}

impl Default for MorphOptions {
    fn default() -> Self {
        Self {
            at: 0.0,
            frames: None,
            columns: Vec::new(),
            grid: None,
            strip: false,
            blend: None,
            pixels: None,
            rate: 15.0,
        }
    }
}

setters!(MorphOptions {
    with_at(at: f64),
    with_frames(frames: impl Into<Option<usize>>),
    with_columns(columns: impl Into<Vec<String>>),
    with_grid(grid: impl Into<Option<[usize; 2]>>),
    with_strip(strip: bool),
    with_blend(blend: impl Into<Option<f64>>),
    with_pixels(pixels: impl Into<Option<[usize; 2]>>),
    with_rate(rate: f64),
});

/// What [`morph`] drew.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MorphReport {
    /// The frames.
    pub frames: usize,
    /// The first one's width and height.
    pub size: [usize; 2],
    /// The frames in which the warp folds.
    pub folded_frames: usize,
    /// The greatest share of a frame that it folds over.
    pub folded_share: f64,
    /// The landmarks, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub landmarks: Option<usize>,
    /// The most pixels by which one is missed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub landmark_error: Option<f64>,
}

impl Summary for MorphReport {
    fn summary(&self) -> Vec<String> {
        let met = self.landmarks.zip(self.landmark_error);
        let met =
            met.map(|(count, miss)| format!("{count} landmarks, met within {miss:.2} pixels"));
        let [width, height] = self.size;
        met.into_iter()
            .chain([format!("{} frame(s) of {width} by {height} pixels", self.frames)])
            .collect()
    }
}

/// Reads a PNG or a JPEG, upright.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Image>> {
    job.read(path, image::read)
}

/// Reads matching points of two images from a table, in pixels from the top left.
pub fn read_landmarks(
    job: &mut Job,
    path: impl AsRef<Path>,
    images: &[Named<Image>; 2],
    options: &MorphOptions,
) -> Result<Named<Vec<Match>>> {
    let table = job.read(path, geom_io::csv::read)?;
    let columns =
        choose_columns(job, &table, images.each_ref().map(|image| &*image.name), &options.columns);
    let numbers = table.about(table.numbers(&table.about(columns)?))?;
    let matches = numbers.chunks(4).map(|n| [DVec2::from_slice(n), DVec2::from_slice(&n[2..])]);
    Ok(Named::new(table.name, matches.collect()))
}

/// Frames from one image to the other, written as a GIF, an APNG or PNGs. With no landmarks they
/// cross-dissolve.
pub fn morph(
    job: &mut Job,
    images: &[Named<Image>; 2],
    landmarks: Option<&Named<Vec<Match>>>,
    output: Option<&Path>,
    options: &MorphOptions,
) -> Result<(Vec<Image>, MorphReport)> {
    let allowed: &[&str] = if options.strip { &["png"] } else { &["png", "apng", "gif"] };
    let extension = output.map(|path| check_extension(path, allowed)).transpose()?;
    if options.frames.is_some_and(|count| count < 2) {
        return Err(Error::option("frames", "must be at least 2"));
    }
    let (sizes, deep) =
        (images.each_ref().map(|image| image.size()), images.iter().any(|image| image.is_deep()));
    let (warp, miss) = match landmarks {
        Some(matches) => {
            warp(job, sizes, matches, options.grid).map(|(warp, miss)| (warp, Some(miss)))?
        }
        None => (Warp::identity(sizes)?, None),
    };
    let count = options.frames.unwrap_or(1);
    let is_one_file =
        options.strip || extension.as_ref().is_some_and(|extension| extension != "png");
    let size = options.pixels.or((count > 1 && is_one_file).then_some(sizes[0]));
    let [width, height] = size.unwrap_or([0, 1].map(|side| sizes[0][side].max(sizes[1][side])));
    if count.saturating_mul(width).saturating_mul(height) > MAX_PIXELS {
        let error = fault!(TooLarge, "past the limit of {MAX_PIXELS} pixels").in_files(output);
        return Err(error.advise([Advice::Lower("frames"), Advice::Lower("pixels")]));
    }
    let [source, target] = images.each_ref().map(|image| image.to_grid());
    let (mut frames, mut folded_frames, mut folded_share) = (Vec::new(), 0, 0.0f64);
    for frame in 0..count {
        let at = options.frames.map_or(options.at, |_| frame as f64 / (count - 1) as f64);
        let settings = vnurbs::MorphOptions::new(at).with_blend(options.blend).with_size(size);
        let (grid, found) =
            job.compute(|p| warp.frame(&source, &target, &settings.with_progress(p.clone())))?;
        frames.push(Image::from_grid(&grid, deep)?);
        folded_frames += usize::from(found.folded_share > 0.0);
        folded_share = folded_share.max(found.folded_share);
    }
    if folded_frames > 0 {
        let percent = figure(100.0 * folded_share);
        job.warn(format!("the warp folds in {folded_frames} frame(s), over up to {percent}% of one; check for crossed landmarks"));
    }
    output.map(|path| write(job, path, &frames, options)).transpose()?;
    let (size, landmarks) = (frames[0].size(), landmarks.map(|matches| matches.len()));
    Ok((
        frames,
        MorphReport {
            frames: count,
            size,
            folded_frames,
            folded_share,
            landmarks,
            landmark_error: miss,
        },
    ))
}

/// The warp through the landmarks, and the most pixels by which it misses one.
fn warp(
    job: &mut Job,
    sizes: [[usize; 2]; 2],
    matches: &Named<Vec<Match>>,
    grid: Option<[usize; 2]>,
) -> Result<(Warp, f64)> {
    let warp = matches.about(job.compute(|progress| match grid {
        Some(shape) => Warp::from_grid(sizes, shape, matches),
        None => Warp::from_landmarks(sizes, matches, progress),
    }))?;
    let miss = job.compute(|_| warp.miss(matches));
    if miss > NOTICEABLE {
        job.warn(format!("a landmark is missed by {miss:.1} pixels; it crosses another, or is on the pinned border"));
    }
    Ok((warp, miss))
}

fn write(job: &mut Job, path: &Path, frames: &[Image], options: &MorphOptions) -> Result<()> {
    match (&*geom_io::extension(path), frames) {
        ("gif", _) => job.write(path, |out| image::write_gif(out, frames, options.rate)),
        ("apng", _) => job.write(path, |out| image::write_apng(out, frames, options.rate)),
        (_, [only]) => job.write(path, |out| image::write_png(out, only)),
        _ if options.strip => {
            job.write(path, |out| image::write_png(out, &Image::side_by_side(frames)?))
        }
        _ => Numbering::of(path, '-')
            .write(job, frames.len(), |job, path, at| {
                job.write(path, |out| image::write_png(out, &frames[at]))
            })
            .map(drop),
    }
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

fn choose_columns(
    job: &mut Job,
    table: &Table,
    [source, target]: [&Path; 2],
    named: &[String],
) -> Result<Vec<usize>> {
    if !named.is_empty() {
        if named.len() != 4 {
            return Err(Error::option("columns", "takes four names"));
        }
        return Ok(table.require(&named.iter().map(String::as_str).collect::<Vec<_>>())?);
    }
    if let (Some(a), Some(b)) = (columns_for(table, source), columns_for(table, target))
        && (a != b || source == target)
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
    if columns.len() < 4 {
        return Err(fault!(Missing, "expected four columns of numbers: x and y in each image"));
    }
    if columns.len() > 4 {
        job.warn(
            Warning::new("no columns are named after the images, so the first four are used")
                .advise([Advice::Give("columns")]),
        );
    }
    columns.truncate(4);
    if let Some(header) = table.names() {
        let names: Vec<String> = columns.iter().map(|&at| header[at].to_lowercase()).collect();
        if !names.iter().zip("xyxy".chars()).all(|(name, axis)| name.contains(axis)) {
            let names = names.join(", ");
            job.warn(
                Warning::new(format!("took {names} for x and y in A, then in B"))
                    .advise([Advice::Give("columns")]),
            );
        }
    }
    Ok(columns)
}
