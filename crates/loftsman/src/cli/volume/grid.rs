//! `loftsman volume grid` and `block`.

use super::shared::PictureArguments;
use crate::cli::report::{Run, Usage};
use crate::cli::values::{self, finite, positive, vector};
use anyhow::Result;
use loftsman::Named;
use loftsman::geom_core::DVec3;
use loftsman::vnurbs::{self, Model, Stretch, Towards};
use loftsman::volume::{self, BlockReport, Build, GridOptions};
use std::path::PathBuf;

/// Where the blocks come from.
#[derive(clap::Args)]
struct Source {
    /// Models; all their blocks are taken
    #[arg(value_name = "MODEL.json", required = true)]
    models: Vec<PathBuf>,
    /// The models are the six faces of one block, in any order
    #[arg(long, group = "build")]
    boundaries: bool,
    /// The models are surfaces or curves, to be moved along this vector
    #[arg(long, group = "build", value_name = "X,Y,Z", value_parser = vector)]
    extrude: Option<DVec3>,
    /// The models are surfaces or curves, to be turned by this angle
    #[arg(long, group = "build", value_name = "DEGREES", value_parser = finite)]
    revolve: Option<f64>,
    /// The direction of the axis of revolution
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,1", value_parser = vector, requires = "revolve")]
    axis: DVec3,
    /// A point on the axis of revolution
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = vector, requires = "revolve")]
    origin: DVec3,
}

impl Source {
    fn build(&self, run: &mut Run) -> Result<(Named<Model>, BlockReport)> {
        let build = match (self.boundaries, self.extrude, self.revolve) {
            (true, ..) => Build::Boundaries,
            (_, Some(offset), _) => Build::Extrude(offset),
            (.., Some(degrees)) => {
                Build::Revolve { origin: self.origin, axis: self.axis, angle: degrees.to_radians() }
            }
            _ => Build::Gather,
        };
        let models = self.models.iter().map(|path| volume::read(&mut run.job, path));
        let models = models.collect::<Result<Vec<_>, _>>()?;
        Ok(volume::block(&mut run.job, &models, build)?)
    }
}

#[derive(clap::Args)]
pub struct BlockArguments {
    #[command(flatten)]
    source: Source,
    /// The model to write; without an option that builds, it gathers the models' blocks
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
}

impl BlockArguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        volume::check_output(&self.output)?;
        let (model, report) = self.source.build(run)?;
        run.show(&report);
        Ok(volume::write(&mut run.job, &self.output, &model)?)
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// The grid to write: PLOT3D (.xyz, .x, .g, .p3d, .grd, .bin), .vtk, .vts, .vtr, .vti, or a .png of it
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Nodes along each parameter; where blocks meet, the earlier one's are used
    #[arg(long, value_name = "N1,N2,N3", required = true, value_delimiter = ',', value_parser = clap::value_parser!(u32).range(2..))]
    size: Vec<u32>,
    /// Crowd the nodes towards a face, such as u-min:20, v-max:5 or w-both:10, with the largest
    /// cell that many times the smallest
    #[arg(long, value_name = "FACE:RATIO", value_delimiter = ',')]
    stretch: Vec<String>,
    /// Run the elliptic smoother
    #[arg(long)]
    smooth: bool,
    /// The most sweeps of the smoother
    #[arg(long, value_name = "N", default_value = "200", requires = "smooth")]
    sweeps: usize,
    /// Also write the flow at the nodes as a PLOT3D Q file
    #[arg(long, value_name = "OUT.q")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureArguments,
}

fn stretch(text: &str, names: &[String]) -> Result<Stretch, Usage> {
    let unfit =
        || Usage(format!("--stretch {text}: expected a face and a ratio, such as u-min:20"));
    let (face, ratio) = text.rsplit_once([':', '=']).ok_or_else(unfit)?;
    let (axis, side) = face.rsplit_once('-').ok_or_else(unfit)?;
    let sides = [("min", Towards::Start), ("max", Towards::End), ("both", Towards::Both)];
    let (_, towards) = sides.into_iter().find(|(name, _)| *name == side).ok_or_else(unfit)?;
    Ok(Stretch::new(values::axis(axis, names)?, towards, positive(ratio).map_err(|_| unfit())?))
}

impl Arguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.picture.warn_unless_drawn(run, &self.output);
        let (model, built) = self.source.build(run)?;
        run.fields(&built);
        let names = model.blocks()[0].parameters();
        let stretch = self.stretch.iter().map(|text| stretch(text, &names));
        let nodes =
            vnurbs::GridOptions::new(self.size.iter().map(|&count| count as usize).collect())
                .with_stretch(stretch.collect::<Result<Vec<_>, _>>()?)
                .with_sweeps(if self.smooth { self.sweeps } else { 0 });
        let options = GridOptions::new(nodes)
            .with_solution(self.solution)
            .with_picture(self.picture.options());
        let (_, report) = volume::grid(&mut run.job, &model, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}
