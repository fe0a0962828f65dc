//! `loftsman curve fit`.

use crate::cli::report::Run;
use anyhow::Result;
use loftsman::curve::{self, FitOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Polylines as .json, points as .csv, a drawing as .svg or .dxf, or a shape as .wkt or .geojson
    #[arg(value_name = "POLYLINES")]
    input: PathBuf,
    /// The curves: .json, .svg or .dxf; or .csv, to steer with `curve spline`
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The greatest distance between polylines and curves, in the output's units
    #[arg(long, value_name = "T")]
    tolerance: f64,
    /// Close every polyline
    #[arg(long)]
    closed: bool,
    /// Make corners of just the points that turn by more [default: those unlike their neighbours]
    #[arg(long, value_name = "DEGREES")]
    corner_angle: Option<f64>,
    /// Take only this layer; may be repeated
    #[arg(long, value_name = "NAME")]
    layer: Vec<String>,
    /// Add the input, the points and their handles to an SVG
    #[arg(long)]
    explain: bool,
}

impl Arguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let mut options =
            FitOptions::new(self.tolerance).with_layers(self.layer).with_explain(self.explain);
        (options.fit.closed, options.fit.corner_angle) =
            (self.closed, self.corner_angle.map(f64::to_radians));
        options.validate()?;
        let outlines = curve::read_outlines(&mut run.job, &self.input)?;
        let (_, report) = curve::fit(&mut run.job, outlines, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}
