//! Paths of lines and arcs, and which of their arcs a format can hold once its numbers are rounded.

use super::arc_rounding::{ARC_ROUNDINGS, EXACTLY_HALF};
use super::{Drawing, Format, Frame, Item, WriteOptions, rounding_error};
use crate::Error;
use geom_core::{ArcPath, DVec3, Move};
use std::io::Write;

/// Rounding the ends moves an arc of bulge b by up to `sqrt(1 + b²)` times as much, which up to
/// here is within [`ARC_ROUNDINGS`].
const MAX_ROUNDED_BULGE: f64 = 2.8;

/// SVG finds the centre from the radius, which loses digits when the bulge is this near to 1.
const NEARLY_HALF: f64 = 1e-3;

impl Drawing<ArcPath> {
    /// A drawing of paths with no layers or fills. It is spatial if any z is not 0.
    pub fn of_paths(paths: impl IntoIterator<Item = ArcPath>, frame: Frame) -> Self {
        let items = paths.into_iter().enumerate().map(|(index, path)| Item::new(path, index));
        let mut drawing = Self { items: items.collect(), frame, spatial: false };
        drawing.spatial = drawing.path_bounds().is_some_and(|ends| ends.iter().any(|p| p.z != 0.0));
        drawing
    }

    /// The least and greatest coordinates of the paths, if there are any.
    pub fn path_bounds(&self) -> Option<[DVec3; 2]> {
        geom_core::bounds::of(self.items.iter().flat_map(|item| item.geometry.bounds()))
    }

    /// The moves that [`write_arcs`] writes, before it rounds them. An arc that is flatter than the
    /// rounding has become a line, and one that would not survive the rounding has been halved.
    ///
    /// # Errors
    ///
    /// If a number is not finite, or is too large for the format.
    pub fn as_written(&self, format: Format, options: &WriteOptions) -> Result<Self, Error> {
        let decimals = options.decimals.or((format == Format::Gcode).then_some(6));
        let flat = (ARC_ROUNDINGS - 1.0) * rounding_error(decimals, false);
        let survives = |from: DVec3, step: Move| match (format, (step.bulge.abs() - 1.0).abs()) {
            #[cfg(feature = "gcode")]
            (Format::Gcode, _) => super::gcode::center_words(from, step, decimals, &options.gcode)
                .map(|words| words.is_some()),
            (Format::Svg, off) if (EXACTLY_HALF..NEARLY_HALF).contains(&off) => Ok(false),
            _ => Ok::<_, Error>(decimals.is_none() || step.bulge.abs() <= MAX_ROUNDED_BULGE),
        };
        let mut items = Vec::with_capacity(self.items.len());
        for item in &self.items {
            let path = &item.geometry;
            let is_finite = |step: &Move| step.to.is_finite() && step.bulge.is_finite();
            if !(path.start.is_finite() && path.moves.iter().all(is_finite)) {
                return Err(Error::Invalid("a path has a number that is not finite".into()));
            }
            let closing = (path.closed && path.end() != path.start).then(|| Move::line(path.start));
            let mut waiting: Vec<Move> = path.moves.iter().copied().chain(closing).rev().collect();
            let mut written = ArcPath { moves: Vec::with_capacity(waiting.len()), ..*path };
            while let Some(step) = waiting.pop() {
                let from = written.end();
                if step.sagitta(from) <= flat {
                    written.moves.push(Move::line(step.to));
                } else if survives(from, step)? {
                    written.moves.push(step);
                } else {
                    waiting.extend(step.halves(from).into_iter().rev());
                }
            }
            items.push(item.with_geometry(written));
        }
        Ok(Self { items, ..*self })
    }
}

/// Writes lines and arcs as G2 and G3, DXF bulges, SVG arcs or JSON curves, with their coordinates
/// as they are. What a reader or a controller draws is within [`arc_rounding_error`](super::arc_rounding_error) of them.
///
/// # Errors
///
/// As [`Drawing::as_written`]; for CSV; and in DXF and JSON for an arc in a path that is not level.
pub fn write_arcs(
    out: &mut dyn Write,
    drawing: &Drawing<ArcPath>,
    format: Format,
    options: &WriteOptions,
) -> Result<(), Error> {
    let (drawing, decimals) = (&drawing.as_written(format, options)?, options.decimals);
    match format {
        #[cfg(feature = "curve-json")]
        Format::Json => super::json::write_arcs(out, drawing, decimals),
        #[cfg(feature = "svg")]
        Format::Svg => super::svg::write_arcs(out, drawing, decimals),
        #[cfg(feature = "dxf")]
        Format::Dxf => super::dxf::write_arcs(out, drawing, decimals),
        #[cfg(feature = "gcode")]
        Format::Gcode => super::gcode::write(out, drawing, decimals.unwrap_or(6), &options.gcode),
        _ => Err(Error::Invalid(format!("cannot write arcs as {format:?}"))),
    }
}
