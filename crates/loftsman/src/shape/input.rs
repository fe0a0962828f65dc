//! The shapes that a command is given, from any format.

use super::output::Format;
use crate::job::Job;
use anyhow::{Context, Result, bail};
use geom_core::Shape;
use geom_io::frames::Look;
use minkowski_morph::{Error, ShapeReport};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Reading {}

pub struct Inputs<'a> {
    paths: &'a [PathBuf],
    pub shapes: Vec<Shape>,
    y_up: bool,
}

impl<'a> Inputs<'a> {
    pub fn read(job: &mut Job, paths: &'a [PathBuf], _reading: &Reading, _output: Format) -> Result<Self> {
        let mut shapes = Vec::new();
        for path in paths {
            shapes.push(match geom_io::extension(path).as_str() {
                "wkt" | "txt" => job.read(path, geom_io::wkt::read)?,
                "geojson" | "json" => job.read(path, geom_io::geojson::read)?,
                _ => bail!("{}: a shape is read from .wkt, .geojson, .svg or .dxf", path.display()),
            });
        }
        Ok(Self { paths, shapes, y_up: true })
    }

    /// How to show results so that they stand as the inputs do.
    pub fn look(&self) -> Look {
        let mut look = Look::default();
        look.y_up = self.y_up;
        look
    }

    /// Names the files in an outcome's error, and warns of those that were repaired.
    pub fn accept<T>(
        &self,
        job: &mut Job,
        outcome: Result<(T, ShapeReport), Error>,
    ) -> Result<(T, ShapeReport)> {
        let name = |index: usize| self.paths[index].display().to_string();
        let blamed = match outcome {
            Err(Error::NotConvex { index }) => index..index + 1,
            Err(Error::Coordinate { .. } | Error::TooThin | Error::TooComplex { .. })
            | Err(Error::Unbounded | Error::Unresolved) => 0..self.paths.len(),
            Err(error) => return Err(error.into()),
            Ok(_) => 0..0,
        };
        let (result, report) = outcome.with_context(|| blamed.map(name).collect::<Vec<_>>().join(", "))?;
        for &index in &report.repaired {
            job.report.warn(format!(
                "{}: repaired 1 shape whose rings cross or overlap; all that its outlines wind \
                 around, less its holes, counts as inside",
                name(index)
            ));
        }
        Ok((result, report))
    }
}
