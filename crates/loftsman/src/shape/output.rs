//! Where shapes and frames are written, as the output's name says.

use crate::error::{about, fault};
use crate::frames::Numbering;
use crate::{Cause, Error, Job, Result};
use geom_core::{DVec2, Polyline, Shape};
use geom_io::drawing::{self, Drawing, FillRule, Frame, Item, WriteOptions};
use geom_io::frames::{self, Look};
use geom_io::image::{self, Image};
use std::io::Write;
use std::path::{Path, PathBuf};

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
                return Err(fault!(Format, "shapes are written as {known}").in_files([path]));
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
    Numbered(Numbering),
}

impl Sequence {
    pub fn of(path: &Path, format: Format, strip: bool) -> Result<Self> {
        let drawn = format.is_raster() || format == Format::Svg;
        let layout = match Numbering::marked(path) {
            None if drawn && (strip || format == Format::Png) => Layout::Strip,
            _ if strip => return Err(Error::option("strip", "writes one .svg, .png or .gif")),
            Some(numbering) => Layout::Numbered(numbering),
            None if drawn => Layout::Animation,
            None => Layout::Numbered(Numbering::of(path, '_')),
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
    ) -> Result<Vec<PathBuf>> {
        let format = self.format;
        let Layout::Numbered(numbering) = &self.layout else {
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
            return Ok(vec![path.into()]);
        };
        // Pictures are drawn together, so that all show the same part of the plane.
        let images = format.is_raster().then(|| frames::draw_frames(shapes, look)).transpose();
        let images = about(path, images.map_err(Cause::Write))?;
        numbering.write(job, shapes.len(), |job, file, index| match &images {
            Some(images) => job.write(file, |out| format.encode(out, &images[index..=index], look)),
            None => format.write(job, file, &shapes[index], look, frame),
        })
    }
}
