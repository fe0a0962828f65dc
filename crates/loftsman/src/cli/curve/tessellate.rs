//! `loftsman curve tessellate`.

use super::chords;
use crate::cli::report::Run;
use anyhow::Result;
use loftsman::curve::{self, TessellateOptions};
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
    pub fn run(self, run: &mut Run) -> Result<()> {
        let options =
            TessellateOptions::new(self.tolerance).with_chords(self.chords.options(self.tolerance));
        let options = options.with_layers(self.layer).with_compare(self.compare);
        options.chords.validate()?;
        let drawing = curve::read(&mut run.job, &self.input)?;
        let (job, output) = (&mut run.job, Some(&*self.output));
        let report = match self.chords.arcs() {
            Some(style) => curve::tessellate_arcs(job, drawing, output, &options, &style)?.1,
            None => curve::tessellate(job, drawing, output, &options)?.1,
        };
        run.show(&report);
        Ok(())
    }
}
