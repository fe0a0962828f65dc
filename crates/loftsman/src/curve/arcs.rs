//! From curves to a file of lines and arcs that holds the tolerance as written.

use super::chords::{ArcStyle, ChordReport, MoveCounts, Plan};
use crate::{Job, Result};
use geom_core::{ArcPath, DVec3, Polyline};
use geom_io::drawing::{self, Drawing, Format, Item, arc_rounding_error};
use std::path::Path;
use tessellate::{ArcOptions, ArcReport};

/// The default largest radius in G-code, in millimetres. A controller that computes in single
/// precision knows a centre this far away only to 0.004 mm.
const GCODE_MAX_RADIUS: f64 = 1e5;

/// The lines and arcs of a whole drawing.
pub struct Paths {
    /// The moves that the file holds.
    pub drawing: Drawing<ArcPath>,
    pub curves: Vec<ArcReport>,
    pub counts: MoveCounts,
    /// A bound on the deviation in the file as written.
    pub deviation: f64,
}

impl Plan {
    pub fn fit_arcs(&self, job: &mut Job, drawing: &Drawing, style: &ArcStyle) -> Result<Paths> {
        let rounding = arc_rounding_error(self.write.decimals, drawing.spatial);
        let usual =
            (self.format == Format::Gcode).then(|| GCODE_MAX_RADIUS / self.unit.millimetres());
        let options = ArcOptions::new(self.tolerance - rounding)
            .with_tangent(style.tangent)
            .with_max_radius(style.max_radius.or(usual))
            .with_corner_angle(self.options.corner_angle)
            .with_max_moves(self.options.max_points);
        let curves = drawing.items.iter().map(|item| &item.geometry);
        let fitted = job.compute(|progress| {
            tessellate::fit_arcs_all(curves, &options.with_progress(progress.clone()))
        })?;
        let (paths, curves): (Vec<_>, Vec<_>) = fitted.into_iter().unzip();
        let drawing = drawing.with_geometry(paths).as_written(self.format, &self.write)?;
        let moves = || drawing.items.iter().flat_map(|item| &item.geometry.moves);
        let arcs = moves().filter(|step| step.is_arc()).count();
        let counts = MoveCounts { lines: moves().count() - arcs, arcs };
        let deviation = curves.iter().map(|curve| curve.deviation).fold(0.0, f64::max) + rounding;
        Ok(Paths { drawing, curves, counts, deviation })
    }

    /// `marks` are drawn under the paths.
    pub fn write_arcs(
        &self,
        job: &mut Job,
        path: &Path,
        paths: &Paths,
        marks: &[Item<Polyline<DVec3>>],
    ) -> Result<()> {
        let mut drawing = paths.drawing.clone();
        drawing
            .items
            .splice(..0, marks.iter().map(|mark| mark.with_geometry((&mark.geometry).into())));
        job.write(path, |out| drawing::write_arcs(out, &drawing, self.format, &self.write))
    }

    pub fn report_arcs(&self, job: &mut Job, paths: &Paths) -> ChordReport {
        let specks =
            paths.drawing.items.iter().filter(|item| item.geometry.moves.is_empty()).count();
        let in_space = paths.curves.iter().filter(|curve| curve.in_space).count();
        let kinks = paths.curves.iter().map(|curve| curve.kinks).sum();
        for (count, what) in [
            (specks, "curve(s) within the tolerance became one point"),
            (in_space, "curve(s) are not level, and became chords: arcs lie in planes of one z"),
            (kinks, "cusp(s) or bend(s) that no arc can follow break the tangent"),
        ] {
            job.warnings.extend((count > 0).then(|| format!("{count} {what}").into()));
        }
        ChordReport {
            curves: paths.curves.len(),
            chords: paths.counts.lines + paths.counts.arcs,
            max_deviation: paths.deviation,
            tolerance: self.tolerance,
            size: self.size(paths.drawing.path_bounds()),
            moves: Some(paths.counts),
        }
    }
}
