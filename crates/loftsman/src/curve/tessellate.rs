//! A drawing to chords.

use super::chords::{ChordOptions, ChordReport, Methods};
use super::compare::{self, ComparisonReport};
use crate::error::{about, fault};
use crate::machine::output_format;
use crate::{Job, Named, Result, Summary};
use geom_core::{DVec3, Polyline, setters};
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
    let format = output.map_or(Ok(Format::Json), output_format)?;
    options.chords.validate()?;
    options.chords.warn_unused(
        job,
        format,
        if options.compare { Methods::All } else { Methods::Chosen },
    );
    about(&name, select_layers(&mut drawing, &options.layers))?;
    let plan = options.chords.plan(job, &mut drawing, format)?;
    let chords = about(&name, plan.tessellate(job, &drawing, &plan.options))?;
    let comparison =
        about(&name, options.compare.then(|| compare::run(job, &plan, &drawing)).transpose())?;
    let comparison = job.together(|job| {
        let mut picture = output.map(Path::to_owned);
        if let Some(path) = picture.as_mut().filter(|_| !(options.compare && format == Format::Svg))
        {
            plan.write(job, path, &drawing, &chords, Vec::new())?;
            path.add_extension("compare.svg");
        }
        comparison.map(|comparison| comparison.finish(job, picture.as_deref())).transpose()
    })?;
    let report = TessellateReport { chords: plan.report(job, &chords), comparison };
    Ok((drawing.with_geometry(chords.lines), report))
}

fn select_layers(drawing: &mut Drawing, wanted: &[String]) -> Result<()> {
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
