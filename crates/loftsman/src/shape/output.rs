//! Where shapes and frames are written, as the output's name says.

use crate::job::Job;
use crate::report::Usage;
use anyhow::{Context, Result};
use geom_core::{DVec2, Polyline, Shape};
use geom_io::drawing::{self, Drawing, FillRule, Frame, Item, WriteOptions};
use geom_io::frames::{self, Look};
use geom_io::image::{self, Image};
use std::io::Write;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Wkt,
    GeoJson,
    Svg,
    Dxf,
    Png,
    Apng,
    Gif,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match geom_io::extension(path).as_str() {
            "wkt" => Self::Wkt,
            "geojson" | "json" => Self::GeoJson,
            "svg" => Self::Svg,
            "dxf" => Self::Dxf,
            "png" => Self::Png,
            "apng" => Self::Apng,
            "gif" => Self::Gif,
            _ => {
                let known = ".wkt, .geojson, .svg, .dxf, .png, .apng or .gif";
                return Err(
                    Usage(format!("{}: shapes are written as {known}", path.display())).into()
                );
            }
        })
    }

    pub fn is_raster(self) -> bool {
        matches!(self, Self::Png | Self::Apng | Self::Gif)
    }

    /// The same format among those of drawings.
    pub fn drawing(self) -> Option<drawing::Format> {
        match self {
            Self::Svg => Some(drawing::Format::Svg),
            Self::Dxf => Some(drawing::Format::Dxf),
            _ => None,
        }
    }

    pub fn write(
        self,
        job: &mut Job,
        path: &Path,
        shape: &Shape,
        look: &Look,
        frame: Frame,
    ) -> Result<()> {
        job.write(path, |out| match (self, self.drawing()) {
            (Self::Wkt, _) => geom_io::wkt::write(out, shape),
            (Self::GeoJson, _) => geom_io::geojson::write(out, shape),
            (_, Some(format)) => {
                let item = |ring: &[DVec2]| {
                    let points = ring.iter().map(|point| point.extend(0.0)).collect();
                    let mut item = Item::new(Polyline { points, closed: ring.len() > 2 }, 0);
                    item.fill = Some(FillRule::EvenOdd);
                    item
                };
                let rings = Drawing::from_items(shape.rings().map(item).collect(), frame);
                drawing::write(out, &rings, format, &WriteOptions::default())
            }
            _ => self.encode(out, &frames::draw_frames(std::slice::from_ref(shape), look)?, look),
        })
    }

    fn encode(
        self,
        out: &mut dyn Write,
        images: &[Image],
        look: &Look,
    ) -> Result<(), geom_io::Error> {
        match (self, images) {
            (Self::Gif, _) => image::write_gif(out, images, look.rate),
            (_, [only]) => image::write_png(out, only),
            _ => image::write_apng(out, images, look.rate),
        }
    }
}

/// How several frames are written.
pub struct Sequence {
    format: Format,
    layout: Layout,
}

enum Layout {
    Animation,
    Strip,
    /// The file name before and after the number, and the number's least digits if given.
    Numbered(String, Option<usize>, String),
}

/// Splits a name at `%d` or `%03d`.
fn numbered(name: &str) -> Option<Layout> {
    name.match_indices('%').find_map(|(place, _)| {
        let (digits, after) = name[place + 1..].split_once('d')?;
        let width =
            if digits.is_empty() { 0 } else { digits.parse::<u8>().ok().filter(|&w| w < 10)? };
        Some(Layout::Numbered(name[..place].into(), Some(width.into()), after.into()))
    })
}

impl Sequence {
    pub fn of(path: &Path, format: Format, strip: bool) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let drawn = format.is_raster() || format == Format::Svg;
        let layout = match numbered(&name) {
            None if drawn && (strip || format == Format::Png) => Layout::Strip,
            _ if strip => return Err(Usage("--strip writes one .svg, .png or .gif".into()).into()),
            Some(layout) => layout,
            None if drawn => Layout::Animation,
            None => {
                let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
                Layout::Numbered(format!("{stem}_"), None, format!(".{extension}"))
            }
        };
        Ok(Self { format, layout })
    }

    pub fn is_animation(&self) -> bool {
        matches!(self.layout, Layout::Animation)
    }

    pub fn is_numbered(&self) -> bool {
        matches!(self.layout, Layout::Numbered(..))
    }

    /// Writes the frames, and gives the names of the files.
    pub fn write(
        &self,
        job: &mut Job,
        path: &Path,
        shapes: &[Shape],
        look: &Look,
        frame: Frame,
    ) -> Result<Vec<String>> {
        let format = self.format;
        let Layout::Numbered(before, width, after) = &self.layout else {
            job.write(path, |out| match (&self.layout, format) {
                (Layout::Strip, Format::Svg) => frames::write_strip_svg(out, shapes, look),
                (Layout::Strip, _) => {
                    format.encode(out, &[frames::draw_strip(shapes, look)?], look)
                }
                (_, Format::Svg) => frames::write_animated_svg(out, shapes, look),
                _ => {
                    let mut images = frames::draw_frames(shapes, look)?;
                    images.extend(images.iter().rev().cloned().collect::<Vec<_>>());
                    format.encode(out, &images, look)
                }
            })?;
            return Ok(vec![path.display().to_string()]);
        };
        let width = width.unwrap_or((shapes.len() - 1).to_string().len().max(3));
        // Pictures are drawn together, so that all show the same part of the plane.
        let images = format.is_raster().then(|| frames::draw_frames(shapes, look)).transpose();
        let images = images.with_context(|| format!("cannot write {}", path.display()))?;
        let mut files = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            let file = path.with_file_name(format!("{before}{index:0width$}{after}"));
            match &images {
                Some(images) => {
                    job.write(&file, |out| format.encode(out, &images[index..=index], look))?
                }
                None => format.write(job, &file, shape, look, frame)?,
            }
            files.push(file.display().to_string());
        }
        Ok(files)
    }
}
