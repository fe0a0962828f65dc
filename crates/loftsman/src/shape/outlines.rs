//! The shape that a drawing's outlines enclose.

use crate::error::fault;
use crate::{Advice, Error, Result, Warning, figure};
use serde::{Deserialize, Serialize};

use geom_core::{DVec2, DVec3, Polyline, Progress, Shape, setters};
use geom_io::drawing::{self, Drawing, Item};
use minkowski_morph::{self as minkowski, FillRule, ShapeOptions};
use tessellate::TessellateOptions;

/// The default of both tolerances, as a share of the drawing's size: 157 chords for a circle.
const RELATIVE_TOLERANCE: f64 = 1e-4;

/// The least default, as a share of the largest coordinate: finer chords are lost in its rounding.
const LEAST_TOLERANCE: f64 = 1e-11;

/// A fill with no channel below this passes for white, and one with none below `PALE` nearly does.
const WHITE: u8 = 250;
const PALE: u8 = 224;

/// How the outlines of a drawing become a shape.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How far chords may be from its curves; by default 1e-4 of its size.
    pub flatten: Option<f64>,
    /// The widest gap between the ends of its lines that is closed; by default the same.
    pub join: Option<f64>,
}

setters!(ReadOptions {
    with_flatten(flatten: impl Into<Option<f64>>),
    with_join(join: impl Into<Option<f64>>),
});

/// The shape of a drawing, and how far each step took it from the drawing.
pub struct Enclosed {
    pub shape: Shape,
    pub flattening: f64,
    pub joining: f64,
    pub rounding: f64,
    pub warnings: Vec<Warning>,
}

/// Outlines that are filled together.
struct Group {
    rule: FillRule,
    rings: Vec<Vec<DVec2>>,
    /// Whether it is plain white, and so covers what was painted before.
    erases: bool,
}

impl ReadOptions {
    /// Each filled element is filled by its own rule, and white covers what lies under it. The
    /// other outlines are joined end to end, and are outlines and holes in turn from the outside
    /// in. All of these are united.
    pub(super) fn enclose(&self, drawing: &Drawing, progress: &Progress) -> Result<Enclosed> {
        let [low, high] = drawing.bounds().unwrap_or_default().map(DVec3::truncate);
        let (size, reach) = ((high - low).max_element(), high.max(-low).max_element());
        let default = RELATIVE_TOLERANCE * if size > 0.0 { size } else { 1.0 };
        let default = default.max(LEAST_TOLERANCE * reach);
        let (lines, flattening) = flatten(drawing, self.flatten.unwrap_or(default), progress)?;
        let is_speck = |item: &Item<Polyline<DVec2>>| item.geometry.points.len() < 2;
        let specks = drawing.items.iter().zip(&lines).filter(|(_, line)| is_speck(line));
        let specks: Vec<f64> = specks.map(|(item, _)| control_length(&item.geometry)).collect();

        let (mut groups, loose, pale) = sort(&lines);
        let joined = minkowski::join(&loose, self.join.unwrap_or(default))?;
        groups.push(Group { rule: FillRule::EvenOdd, rings: joined.rings, erases: false });
        // A drawing that is all white is meant for a dark ground.
        let has_ink = groups.iter().any(|group| !group.erases && !group.rings.is_empty());
        let white = groups.iter().filter(|group| group.erases).count();

        let mut options = ShapeOptions::default();
        options.progress = progress.clone();
        let (mut parts, mut crossing) = (Shape::default(), 0);
        let (mut filling, mut rounding, mut covered) = (0.0f64, 0.0, 0.0);
        for run in groups.chunk_by(|a, b| a.erases == b.erases) {
            let mut painted = Shape::default();
            for group in run {
                let (shape, report) = minkowski::enclose(&group.rings, group.rule, &options)?;
                painted.polygons.extend(shape.polygons);
                crossing += report.repaired.len();
                filling = filling.max(report.deviation);
            }
            if run[0].erases && has_ink {
                covered += painted.area();
                let (rest, report) = minkowski::difference(&parts, &painted, &options)?;
                (parts, rounding) = (rest, rounding + report.deviation);
            } else {
                parts.polygons.extend(painted.polygons);
            }
        }
        if parts.polygons.is_empty() && covered != 0.0 {
            return Err(fault!(
                Empty,
                "white covers all that is painted; give the shapes another fill"
            ));
        } else if parts.polygons.is_empty() {
            let error = fault!(
                Empty,
                "no closed outline encloses any area ({} lines are open)",
                joined.open
            );
            return Err(error.advise([Advice::Raise("join")]));
        }
        let (shape, report) = minkowski::repair(&parts, &options)?;
        rounding += filling + report.deviation;
        let mut warnings = Vec::new();
        let skipped = [
            (
                joined.open,
                joined.open_length,
                "are part of no closed outline",
                Some(Advice::Raise("join")),
            ),
            (joined.repeated, joined.repeated_length, "repeat another", None),
            (
                joined.dividing,
                joined.dividing_length,
                "lie inside an outline and divide it; both sides are solid",
                None,
            ),
            (
                specks.len(),
                specks.iter().sum(),
                "are too small to enclose anything",
                Some(Advice::Lower("flatten")),
            ),
        ];
        for (count, length, why, advice) in skipped.into_iter().filter(|(count, ..)| *count > 0) {
            let length = figure(length);
            warnings.push(
                Warning::new(format!("skipped {count} lines of length {length} that {why}"))
                    .advise(advice),
            );
        }
        let (erased, solid) = if has_ink { (white, pale) } else { (0, pale + white) };
        let covering =
            format!("white shapes of area {} as empty, with all that they cover", figure(covered));
        let counts = [
            (erased, "took", &*covering),
            (solid, "took", "white or nearly white shapes as solid"),
            (crossing, "repaired", "sets of outlines that cross, by their fill rule"),
            (usize::from(drawing.spatial), "dropped the heights of", "drawing that is not flat"),
        ];
        let counts = counts.iter().filter(|(count, ..)| *count > 0);
        warnings.extend(counts.map(|(count, verb, what)| format!("{verb} {count} {what}").into()));
        Ok(Enclosed { shape, flattening, joining: joined.moved, rounding, warnings })
    }
}

type Lines = Vec<Item<Polyline<DVec2>>>;

/// The drawing's chords, seen from above, and how far they are from its curves.
fn flatten(drawing: &Drawing, tolerance: f64, progress: &Progress) -> Result<(Lines, f64)> {
    let mut options = TessellateOptions::new(tolerance);
    // A polygon keeps every vertex, however slight its turn.
    options.corner_angle = 0.0;
    options.progress = progress.clone();
    let curves: Vec<_> =
        drawing.items.iter().map(|item| item.geometry.map(DVec3::truncate)).collect();
    let chords = tessellate::tessellate_all(&curves, &options).map_err(|error| {
        let cause =
            if let tessellate::Error::Curve { cause, .. } = &error { cause } else { &error };
        match cause {
            tessellate::Error::TooLarge { what, limit } => {
                fault!(TooLarge, "the chords would pass the limit of {limit} {what}")
                    .advise([Advice::Raise("flatten")])
            }
            tessellate::Error::Cancelled(_) => error.into(),
            _ => Error::from(error).advise([Advice::Raise("flatten")]),
        }
    })?;
    let deviation = chords.iter().map(|(_, report)| report.deviation).fold(0.0, f64::max);
    Ok((drawing.with_geometry(chords.into_iter().map(|(line, _)| line)).items, deviation))
}

/// The filled elements in the order of painting, the other lines, and the number of elements that
/// look white but are taken as solid.
fn sort(lines: &Lines) -> (Vec<Group>, Vec<Polyline<DVec2>>, usize) {
    let (mut groups, mut loose, mut pale) = (Vec::new(), Vec::new(), 0);
    for element in lines.chunk_by(|a, b| a.element == b.element) {
        let subpaths = element.iter().map(|item| item.geometry.clone());
        // A straight line is filled by default, and is then still only a line.
        let has_inside = element.iter().any(|item| item.geometry.points.len() > 2);
        let rule = match element[0].fill.filter(|_| has_inside) {
            Some(drawing::FillRule::EvenOdd) => FillRule::EvenOdd,
            Some(_) => FillRule::NonZero,
            None => {
                loose.extend(subpaths);
                continue;
            }
        };
        let [red, green, blue, alpha] = element[0].fill_colour.unwrap_or_default();
        let darkest = red.min(green).min(blue);
        let erases = darkest >= WHITE && alpha >= WHITE && !element[0].stroked;
        pale += usize::from(darkest >= PALE && !erases);
        groups.push(Group { rule, rings: subpaths.map(|line| line.points).collect(), erases });
    }
    (groups, loose, pale)
}

/// The length of the control polygon, which is at least that of the curve.
fn control_length(curve: &geom_core::Curve<DVec3>) -> f64 {
    let legs = curve.segments.iter().flat_map(|segment| segment.points().windows(2));
    legs.map(|ends| ends[0].distance(ends[1])).sum()
}
