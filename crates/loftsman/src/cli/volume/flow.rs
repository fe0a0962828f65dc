//! `loftsman volume streamlines`, `stream-surface` and `critical-points`.

use super::shared::{FlowArguments, PictureArguments};
use crate::cli::report::Run;
use crate::cli::values::{finite, positive};
use anyhow::Result;
use loftsman::Named;
use loftsman::geom_core::DVec3;
use loftsman::vnurbs::{Direction, Model, PathlineOptions, TraceOptions};
use loftsman::volume::{self, StreamOptions};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Way {
    #[value(alias = "forwards")]
    Forward,
    #[value(alias = "backwards")]
    Backward,
    Both,
}

#[derive(clap::Args)]
pub struct Tracing {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table of x, y, z
    #[arg(long, value_name = "SEEDS.csv")]
    seeds: PathBuf,
    /// The arc length at which a line stops
    #[arg(long, value_name = "L", value_parser = positive)]
    length: f64,
    /// The file to write: .vtk or .png; lines also as .json, .csv, .dxf or .obj, surfaces as a mesh
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Which way to go from the seeds
    #[arg(long, value_enum, default_value = "forward")]
    direction: Way,
    /// The error allowed in a step, as a share of the model's size
    #[arg(long, value_name = "T", default_value = "1e-7", value_parser = positive)]
    tolerance: f64,
    /// The most steps of a line
    #[arg(long, value_name = "N", default_value = "100000")]
    max_steps: usize,
    /// For a picture: the attribute or derived quantity to colour by
    #[arg(long, alias = "color", value_name = "NAME", default_value = "speed")]
    colour: String,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    flow: FlowArguments,
}

impl Tracing {
    fn read(&self, run: &mut Run) -> Result<(Named<Model>, Named<Vec<DVec3>>, StreamOptions)> {
        self.picture.warn_unless_drawn(run, &self.output);
        match &*geom_io::extension(&self.output) {
            "png" => self.flow.warn_unless_used(run, &["speed", &self.colour]),
            "vtk" => run.warn_unused(&["colour"], "on a .vtk file, which holds every quantity"),
            _ => run.warn_unused(&["colour", "gamma"], "on this kind of file"),
        }
        let direction =
            [Direction::Forward, Direction::Backward, Direction::Both][self.direction as usize];
        let trace = TraceOptions::new(self.length).with_direction(direction);
        let options = StreamOptions::new(self.length)
            .with_trace(trace.with_tolerance(self.tolerance).with_max_steps(self.max_steps))
            .with_colour(&self.colour)
            .with_picture(self.picture.options())
            .with_flow(self.flow.options());
        let model = volume::read(&mut run.job, &self.model)?;
        let seeds = volume::read_positions(&mut run.job, &self.seeds, &model)?;
        Ok((model, seeds, options))
    }

    pub fn run(self, run: &mut Run) -> Result<()> {
        let (model, seeds, options) = self.read(run)?;
        let (_, report) =
            volume::streamlines(&mut run.job, &model, &seeds, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Surface {
    #[command(flatten)]
    tracing: Tracing,
    /// The distance between vertices [default: 1/200 of the length or of the model]
    #[arg(long, value_name = "D", value_parser = positive)]
    spacing: Option<f64>,
}

impl Surface {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let (model, seeds, options) = self.tracing.read(run)?;
        let (output, options) = (Some(&*self.tracing.output), options.with_spacing(self.spacing));
        let (_, report) = volume::stream_surface(&mut run.job, &model, &seeds, output, &options)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Paths {
    /// A model whose parameters are two or three coordinates, and the time
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table of the coordinates at which particles start
    #[arg(long, value_name = "SEEDS.csv")]
    seeds: PathBuf,
    /// The file to write: .vtk or .csv
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The time at which they start [default: the model's first]
    #[arg(long, value_name = "T", value_parser = finite)]
    from: Option<f64>,
    /// The time at which they stop, which may be earlier [default: the model's last]
    #[arg(long, value_name = "T", value_parser = finite)]
    to: Option<f64>,
    /// The error allowed in a step, as a share of the model's size
    #[arg(long, value_name = "T", default_value = "1e-8", value_parser = positive)]
    tolerance: f64,
    /// The velocity is NAME_x, NAME_y, NAME_z [default: velocity, or the first vector]
    #[arg(long, value_name = "NAME")]
    vector: Option<String>,
}

impl Paths {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let options = PathlineOptions::default().with_from(self.from).with_to(self.to);
        let options = options.with_tolerance(self.tolerance).with_vector(self.vector);
        let model = volume::read(&mut run.job, &self.model)?;
        let seeds = run.job.read(&self.seeds, geom_io::csv::read)?;
        let (_, report) =
            volume::pathlines(&mut run.job, &model, &seeds, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Critical {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// Also write the points, with their eigenvalues
    #[arg(short, long, value_name = "OUT.vtk")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flow: FlowArguments,
}

impl Critical {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.flow.warn_unless_used(run, &["speed"]);
        let (model, options) = (volume::read(&mut run.job, &self.model)?, self.flow.options());
        let (_, report) =
            volume::critical_points(&mut run.job, &model, self.output.as_deref(), &options)?;
        run.show(&report);
        Ok(())
    }
}
