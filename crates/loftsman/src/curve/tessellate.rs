//! `loftsman curve tessellate`.

use super::{chords, compare};
use crate::job::Job;
use crate::report::Usage;
use anyhow::{Context, Result, bail, ensure};
use geom_io::drawing::{self, Drawing, Format};
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The drawing: .svg, .dxf or .json
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The polylines: .json, .csv, .svg, .dxf, or G-code as .gcode, .nc, .ngc or .tap
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The greatest distance between curves and chords, in the output's units
    #[arg(long, value_name = "T")]
    tolerance: f64,
    /// List every method's count and draw them: in OUT if it is .svg, else in OUT.compare.svg
    #[arg(long)]
    compare: bool,
    /// Take only this layer; may be repeated
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    #[command(flatten)]
    chords: chords::Arguments,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let format = chords::output_format(&self.output)?;
        self.chords.options(self.tolerance)?;
        let methods = if self.compare { chords::Methods::All } else { chords::Methods::Chosen };
        self.chords.warn_unused(job, format, methods);
        let name = || self.input.display().to_string();
        let source = Format::from_extension(&geom_io::extension(&self.input));
        let Some(source @ (Format::Json | Format::Svg | Format::Dxf)) = source else {
            bail!(Usage(format!("{}: unknown kind of drawing; use .svg, .dxf or .json", name())));
        };
        let mut drawing = job.read(&self.input, |bytes| drawing::read(bytes, source))?;
        self.select_layers(&mut drawing).with_context(name)?;
        let plan = self.chords.plan(job, &mut drawing, format, self.tolerance)?;
        let chords = plan.tessellate(job, &drawing, &plan.options).with_context(name)?;
        let comparison = self.compare.then(|| compare::run(job, &plan, &drawing));
        let comparison = comparison.transpose().with_context(name)?;
        let mut picture = self.output.clone();
        if !(self.compare && format == Format::Svg) {
            plan.write(job, &self.output, &drawing, &chords, Vec::new())?;
            picture.add_extension("compare.svg");
        }
        plan.report(job, &chords);
        comparison.map_or(Ok(()), |comparison| comparison.finish(job, &picture))
    }

    fn select_layers(&self, drawing: &mut Drawing) -> Result<()> {
        ensure!(!drawing.items.is_empty(), "there are no curves; convert any text to paths");
        let layers: BTreeSet<_> = drawing.items.iter().map(|item| item.layer.clone()).collect();
        // Letter case counts only where it tells layers apart.
        let same = |layer: &str, name: &str| {
            layer == name || !layers.contains(name) && layer.to_lowercase() == name.to_lowercase()
        };
        if let Some(missing) = self.layer.iter().find(|name| !layers.iter().any(|l| same(l, name)))
        {
            bail!("no curves on layer {missing:?}; the layers are {layers:?}");
        }
        if !self.layer.is_empty() {
            drawing.items.retain(|item| self.layer.iter().any(|name| same(&item.layer, name)));
        }
        Ok(())
    }
}
