//! A drawing to chords, or to lines and arcs.

use super::chords::{ArcStyle, ChordOptions, ChordReport, Methods, Plan};
use super::compare::{self, ComparisonReport, write_with_comparison};
use crate::error::{about, fault};
use crate::machine::output_format;
use crate::{Job, Named, Result, Summary};
use geom_core::{ArcPath, DVec3, Polyline, setters};
use geom_io::drawing::{self, Drawing, Format};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::Path;

/// How to [`tessellate()`] a drawing.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TessellateOptions {
    /// How curves become chords, and how those are written.
    pub chords: ChordOptions,
    /// Takes only these layers; if empty, all.
    pub layers: Vec<String>,
    /// Also runs every method, and draws them: in the output if it is SVG, and else beside it.
    pub compare: bool,
}

setters!(TessellateOptions {
    with_chords(chords: ChordOptions),
    with_layers(layers: impl Into<Vec<String>>),
    with_compare(compare: bool),
});

impl TessellateOptions {
    /// The fewest chords within `tolerance`, of every layer.
    pub fn new(tolerance: f64) -> Self {
        Self { chords: ChordOptions::new(tolerance), layers: Vec::new(), compare: false }
    }
}

/// What [`tessellate()`] made.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TessellateReport {
    /// The chords.
    #[serde(flatten)]
    pub chords: ChordReport,
    /// The comparison, if one was asked for.
    #[serde(flatten)]
    pub comparison: Option<ComparisonReport>,
}

impl Summary for TessellateReport {
    fn summary(&self) -> Vec<String> {
        [self.chords.summary(), self.comparison.as_ref().map_or(Vec::new(), Summary::summary)]
            .concat()
    }
}

/// Reads the curves of an SVG, DXF or JSON file.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Drawing>> {
    match Format::from_extension(&geom_io::extension(path.as_ref())) {
        Some(format @ (Format::Json | Format::Svg | Format::Dxf)) => {
            job.read(path, |bytes| drawing::read(bytes, format))
        }
        _ => {
            Err(fault!(Format, "unknown kind of drawing; use .svg, .dxf or .json").in_files([path]))
        }
    }
}

/// The curves as polylines that keep the tolerance as written in JSON, CSV, SVG, DXF or G-code.
/// They are in the output's units, or with no output in the drawing's own.
pub fn tessellate(
    job: &mut Job,
    Named { name, value: mut drawing }: Named<Drawing>,
    output: Option<&Path>,
    options: &TessellateOptions,
) -> Result<(Drawing<Polyline<DVec3>>, TessellateReport)> {
    let plan = prepare(job, &name, &mut drawing, output, options, None)?;
    let chords = about(&name, plan.tessellate(job, &drawing, &plan.options))?;
    let comparison = options.compare.then(|| compare::run(job, &plan, &drawing, None));
    let comparison = about(&name, comparison.transpose())?;
    let comparison = write_with_comparison(
        job,
        output,
        comparison.is_some(),
        |job, path| plan.write(job, path, &drawing, &chords, Vec::new()),
        |job, picture| comparison.map(|comparison| comparison.finish(job, picture)).transpose(),
    )?;
    let report = TessellateReport { chords: plan.report(job, &chords), comparison };
    Ok((drawing.with_geometry(chords.lines), report))
}

/// The curves as lines and arcs that keep the tolerance as written in JSON, SVG, DXF or G-code.
/// They are in the output's units, or with no output in the drawing's own.
pub fn tessellate_arcs(
    job: &mut Job,
    Named { name, value: mut drawing }: Named<Drawing>,
    output: Option<&Path>,
    options: &TessellateOptions,
    style: &ArcStyle,
) -> Result<(Drawing<ArcPath>, TessellateReport)> {
    let plan = prepare(job, &name, &mut drawing, output, options, Some(style))?;
    let paths = about(&name, plan.fit_arcs(job, &drawing, style))?;
    let comparison = options.compare.then(|| compare::run(job, &plan, &drawing, style.max_radius));
    let comparison = about(&name, comparison.transpose())?;
    let comparison = write_with_comparison(
        job,
        output,
        comparison.is_some(),
        |job, path| plan.write_arcs(job, path, &paths, &[]),
        |job, picture| comparison.map(|comparison| comparison.finish(job, picture)).transpose(),
    )?;
    let report = TessellateReport { chords: plan.report_arcs(job, &paths), comparison };
    Ok((paths.drawing, report))
}

fn prepare(
    job: &mut Job,
    name: &Path,
    drawing: &mut Drawing,
    output: Option<&Path>,
    options: &TessellateOptions,
    arcs: Option<&ArcStyle>,
) -> Result<Plan> {
    let format = output.map_or(Ok(Format::Json), output_format)?;
    options.chords.validate()?;
    let methods = if options.compare {
        Methods::All
    } else {
        arcs.map_or(Methods::Chosen, |_| Methods::Arcs)
    };
    options.chords.warn_unused(job, format, methods);
    about(name, select_layers(drawing, &options.layers))?;
    options.chords.plan(job, drawing, format, arcs)
}

pub(super) fn select_layers(drawing: &mut Drawing, wanted: &[String]) -> Result<()> {
    if drawing.items.is_empty() {
        return Err(fault!(Empty, "there are no curves; convert any text to paths"));
    }
    let layers: BTreeSet<_> = drawing.items.iter().map(|item| item.layer.clone()).collect();
    // Letter case counts only where it tells layers apart.
    let same = |layer: &str, name: &str| {
        layer == name || !layers.contains(name) && layer.to_lowercase() == name.to_lowercase()
    };
    if let Some(missing) = wanted.iter().find(|name| !layers.iter().any(|l| same(l, name))) {
        return Err(fault!(Missing, "no curves on layer {missing:?}; the layers are {layers:?}"));
    }
    if !wanted.is_empty() {
        drawing.items.retain(|item| wanted.iter().any(|name| same(&item.layer, name)));
    }
    Ok(())
}
