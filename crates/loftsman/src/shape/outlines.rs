//! The shape that a drawing's outlines enclose.

use anyhow::{Result, ensure};
use geom_core::{DVec2, DVec3, Polyline, Progress, Shape};
use geom_io::Parsed;
use geom_io::drawing::{self, Drawing};
use minkowski_morph::{self as minkowski, FillRule, ShapeOptions};
use tessellate::TessellateOptions;

/// The default of both tolerances, as a share of the drawing's size: 157 chords for a circle.
const RELATIVE_TOLERANCE: f64 = 1e-4;

#[derive(clap::Args)]
pub struct Reading {
    /// How far chords may be from the curves of a drawing [default: 1e-4 of its size]
    #[arg(long, value_name = "T")]
    flatten: Option<f64>,
    /// The widest gap between the ends of a drawing's lines that is closed [default: 1e-4 of its size]
    #[arg(long, value_name = "DISTANCE")]
    join: Option<f64>,
}

impl Reading {
    /// The shape, and how far its chords are from the curves.
    ///
    /// Each filled element is filled by its own rule. The other outlines are joined end to end, and
    /// are outlines and holes in turn from the outside in. All of these are united.
    pub fn enclose(&self, drawing: &Drawing, progress: &Progress) -> Result<Parsed<(Shape, f64)>> {
        let size = drawing.bounds().map_or(0.0, |[low, high]| (high - low).max_element());
        let default = RELATIVE_TOLERANCE * if size > 0.0 { size } else { 1.0 };
        let mut flattening = TessellateOptions::new(self.flatten.unwrap_or(default));
        // A polygon keeps every vertex, however slight its turn.
        flattening.corner_angle = 0.0;
        flattening.progress = progress.clone();
        let curves: Vec<_> =
            drawing.items.iter().map(|item| item.geometry.map(DVec3::truncate)).collect();
        let chords = tessellate::tessellate_all(&curves, &flattening)?;
        let deviation = chords.iter().map(|(_, report)| report.deviation).fold(0.0, f64::max);
        let lines = drawing.with_geometry(chords.into_iter().map(|(line, _)| line)).items;

        let mut groups: Vec<(FillRule, Vec<Vec<DVec2>>)> = Vec::new();
        let mut loose: Vec<Polyline<DVec2>> = Vec::new();
        for element in lines.chunk_by(|a, b| a.element == b.element) {
            let subpaths = element.iter().map(|item| item.geometry.clone());
            let rule = match element[0].fill {
                Some(drawing::FillRule::EvenOdd) => FillRule::EvenOdd,
                // A straight line is filled by default, and is then still only a line.
                Some(_) if element.iter().any(|item| item.geometry.points.len() > 2) => {
                    FillRule::NonZero
                }
                _ => {
                    loose.extend(subpaths);
                    continue;
                }
            };
            groups.push((rule, subpaths.map(|line| line.points).collect()));
        }
        let joined = minkowski::join(&loose, self.join.unwrap_or(default))?;
        groups.push((FillRule::EvenOdd, joined.rings));

        let mut options = ShapeOptions::default();
        options.progress = progress.clone();
        let (mut parts, mut crossing) = (Shape::default(), 0);
        for (rule, rings) in &groups {
            let (shape, report) = minkowski::enclose(rings, *rule, &options)?;
            parts.polygons.extend(shape.polygons);
            crossing += report.repaired.len();
        }
        ensure!(
            !parts.polygons.is_empty(),
            "no closed outline encloses any area ({} lines are open); close the outlines, or \
             bridge their gaps with --join",
            joined.open
        );
        let mut parsed = Parsed::new((minkowski::repair(&parts, &options)?.0, deviation));
        let counts = [
            (
                joined.open,
                "skipped",
                "lines that are part of no closed outline; --join bridges gaps",
            ),
            (joined.repeated, "skipped", "lines that repeat another"),
            (crossing, "repaired", "sets of outlines that cross, by their fill rule"),
            (usize::from(drawing.spatial), "dropped the heights of", "drawing that is not flat"),
        ];
        let warnings = counts.iter().filter(|(count, ..)| *count > 0);
        parsed
            .warnings
            .extend(warnings.map(|(count, verb, what)| format!("{verb} {count} {what}")));
        Ok(parsed)
    }
}
