//! `loftsman mesh regularize`, `repair` and `offset`.

use super::files::{Output, Repairing, Walls};
use crate::cli::report::{Run, Usage};
use crate::cli::values::vector;
use anyhow::{Result, ensure};
use loftsman::geom_core::DVec3;
use loftsman::mesh::{self, Fill, OffsetOptions, RegularizeOptions};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Regularize {
    /// The mesh to read: .stl, .obj, .ply, .off or .3mf
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// What counts as material
    #[arg(long, value_enum, default_value = "positive")]
    fill: FillRule,
    /// Keep only the shell nearest to this point
    #[arg(long, value_name = "X,Y,Z", value_parser = vector)]
    seed: Option<DVec3>,
    /// Join vertices and close cracks within this distance
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    /// First collapse the edges shorter than this
    #[arg(long, value_name = "LENGTH", default_value_t = 0.0)]
    min_edge: f64,
    /// First flip away the triangles with an angle under this
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    min_angle: f64,
    #[command(flatten)]
    repairing: Repairing,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FillRule {
    /// Winding number 1 or more: every piece and cavity
    Positive,
    /// Any winding number but 0: inside-out shells too
    Nonzero,
    /// The outer surface alone, with cavities filled
    Outer,
}

impl Regularize {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let angle = self.min_angle;
        ensure!(
            (0.0..=30.0).contains(&angle),
            Usage(format!("the least angle is {angle}, but must be from 0 to 30 degrees"))
        );
        let options = RegularizeOptions::default()
            .with_fill([Fill::Positive, Fill::NonZero, Fill::Outer][self.fill as usize])
            .with_seed(self.seed)
            .with_weld(self.weld)
            .with_min_edge(self.min_edge)
            .with_min_angle(angle.to_radians());
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            mesh::regularize(job, part, Some(output), &options)
        })
    }
}

#[derive(clap::Args)]
pub struct Repair {
    /// The mesh to read: .stl, .obj, .ply, .off or .3mf
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    walls: Walls,
    /// Every mesh command takes this; here it is implied
    #[arg(long, hide = true)]
    repair: bool,
}

impl Repair {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.output.make(run, &self.input, None, |job, part, output| {
            let (solid, report) = mesh::repair(job, part, Some(output), &self.walls.options())?;
            Ok((solid.into(), report))
        })
    }
}

#[derive(clap::Args)]
pub struct Offset {
    /// The mesh to read
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    /// How far to move the surface: outwards if positive, inwards if negative
    #[arg(long, value_name = "D")]
    distance: f64,
    /// How much farther than D the result may lie [default: a tenth of D]
    #[arg(long, value_name = "T")]
    tolerance: Option<f64>,
    /// Move vertices along their normals, as Jung et al. do; this falls short at sharp edges
    #[arg(long)]
    raw: bool,
    /// Write the wall between the mesh and its offset: a hollow part
    #[arg(long)]
    shell: bool,
    /// First close cracks within this distance
    #[arg(long, value_name = "DISTANCE", default_value_t = 0.0)]
    weld: f64,
    #[command(flatten)]
    repairing: Repairing,
}

impl Offset {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let options = OffsetOptions::new(self.distance).with_tolerance(self.tolerance);
        let options = options.with_raw(self.raw).with_shell(self.shell).with_weld(self.weld);
        self.output.make(run, &self.input, self.repairing.options(), |job, part, output| {
            mesh::offset(job, part, Some(output), &options)
        })
    }
}
