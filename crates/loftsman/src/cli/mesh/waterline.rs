//! `loftsman mesh waterline`.

use super::files::Repairing;
use crate::cli::report::Run;
use crate::cli::values::Units;
use anyhow::Result;
use loftsman::mesh::{self, WaterlineOptions};
use loftsman::{Machine, trimesh_regular};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The part, with the tool pointing down its z axis
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// G-code for the tool's tip; .json, .csv or .dxf for the ball's centre; .svg for a picture
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The radius of the ball-end tool
    #[arg(long, value_name = "R")]
    tool_radius: f64,
    /// The height between levels
    #[arg(long, value_name = "Z")]
    step: f64,
    /// How far from touching the tool may be [default: a twentieth of R]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// The thickness to leave on the part
    #[arg(long, value_name = "THICKNESS", default_value_t = 0.0)]
    stock: f64,
    /// The lowest z of the tool's tip [default: the part's lowest]
    #[arg(long, value_name = "Z")]
    bottom: Option<f64>,
    /// The way round, for a clockwise spindle
    #[arg(long, value_enum, default_value = "climb")]
    direction: Direction,
    /// Has no effect: the tool clears the triangles as they are, cracked or not
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    #[command(flatten)]
    repairing: Repairing,
    /// The unit of the program and of these options; a 3MF part is converted to it
    #[arg(long, value_enum, default_value = "mm", help_heading = "G-code")]
    units: Units,
    /// The feed along passes, a minute [default: 600 mm, 24 in]
    #[arg(long, help_heading = "G-code")]
    feed: Option<f64>,
    /// The feed down to a pass [default: a third of the feed]
    #[arg(long, value_name = "FEED", help_heading = "G-code")]
    plunge_feed: Option<f64>,
    /// The tip's height in rapid moves [default: 5 mm or 0.2 in above the part]
    #[arg(long, value_name = "Z", help_heading = "G-code")]
    safe_height: Option<f64>,
    /// The spindle's speed [default: 1000]
    #[arg(long, value_name = "S", help_heading = "G-code")]
    power: Option<f64>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Direction {
    /// The part on the tool's right
    Climb,
    /// The part on the tool's left
    Conventional,
}

impl Arguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let passes = trimesh_regular::WaterlineOptions::new(self.tool_radius, self.step)
            .with_tolerance(self.tolerance)
            .with_stock(self.stock)
            .with_bottom(self.bottom)
            .with_weld(self.weld)
            .with_conventional(self.direction == Direction::Conventional);
        let machine = Machine::default()
            .with_units(self.units.into())
            .with_feed(self.feed)
            .with_power(self.power);
        let machine = machine.with_plunge_feed(self.plunge_feed).with_safe_height(self.safe_height);
        let options = WaterlineOptions::new(self.tool_radius, self.step)
            .with_passes(passes)
            .with_machine(machine);
        let part = mesh::read(&mut run.job, &self.input)?;
        let part = self.repairing.apply(&mut run.job, &part)?;
        let (_, report) = mesh::waterline(&mut run.job, &part, Some(&self.output), &options)?;
        run.show_written(&self.output, &report);
        Ok(())
    }
}
