//! `loftsman volume iso`, `union`, `intersection` and `difference`.

use super::shared::{FlowArguments, PictureArguments};
use crate::cli::report::{Run, Usage};
use crate::cli::values::finite;
use anyhow::{Result, ensure};
use loftsman::volume::{self, Boolean, IsoOptions, MeshingOptions, Operand};
use std::path::PathBuf;

#[derive(clap::Args)]
struct Meshing {
    /// The mesh to write, or a .vtk file or a .png of it
    #[arg(short, long, value_name = "MESH")]
    output: PathBuf,
    /// The least number of cells along each parameter, or along the longest side of a Boolean
    #[arg(long, value_name = "N", default_value = "96", value_parser = clap::value_parser!(u16).range(1..=4096))]
    resolution: u16,
    /// The solid is where the attribute is below the level, as for a signed distance
    #[arg(long)]
    below: bool,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    flow: FlowArguments,
}

impl Meshing {
    fn options(&self, run: &mut Run, quantities: &[String]) -> MeshingOptions {
        self.picture.warn_unless_drawn(run, &self.output);
        self.flow.warn_unless_used(run, quantities);
        let options = MeshingOptions::default()
            .with_resolution(self.resolution.into())
            .with_below(self.below);
        options.with_picture(self.picture.options()).with_flow(self.flow.options())
    }
}

#[derive(clap::Args)]
pub struct IsoArguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// The attribute, or one of speed, pressure, mach, vorticity and q_criterion [default: the only one]
    #[arg(long, value_name = "NAME")]
    attribute: Option<String>,
    /// The value on the surface
    #[arg(long, value_name = "C", default_value = "0", value_parser = finite)]
    level: f64,
    /// Leave the surface open at the model's edge; it is then no solid, and is not made regular
    #[arg(long)]
    open: bool,
    /// For a picture or a .vtk file: attributes or derived quantities to colour by
    #[arg(long, alias = "color", value_name = "NAMES", value_delimiter = ',')]
    colour: Vec<String>,
    #[command(flatten)]
    meshing: Meshing,
}

impl IsoArguments {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let meshing =
            self.meshing.options(run, &[self.attribute.as_slice(), &self.colour].concat());
        let options = IsoOptions::default()
            .with_open(self.open)
            .with_colour(self.colour)
            .with_meshing(meshing);
        let model = volume::read(&mut run.job, &self.model)?;
        let operand = Operand::new(&model, self.attribute.as_deref(), self.level);
        let (_, report) = volume::iso(&mut run.job, operand, Some(&self.meshing.output), &options)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct BooleanArguments {
    /// Two or more models, each a solid where its attribute is above the level
    #[arg(value_name = "MODEL.json", required = true, num_args = 2..)]
    models: Vec<PathBuf>,
    /// The attribute of all the models, or of each [default: each one's only attribute]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    attribute: Vec<String>,
    /// The level of all the models, or of each
    #[arg(long, value_name = "C", default_value = "0", value_delimiter = ',', value_parser = finite)]
    level: Vec<f64>,
    #[command(flatten)]
    meshing: Meshing,
}

impl BooleanArguments {
    pub fn run(self, run: &mut Run, boolean: Boolean) -> Result<()> {
        let options = self.meshing.options(run, &self.attribute);
        let count = self.models.len();
        for (option, given) in [("attribute", self.attribute.len()), ("level", self.level.len())] {
            let advice =
                format!("--{option} takes one value, or one for each of the {count} models");
            ensure!(given <= 1 || given == count, Usage(advice));
        }
        let models = self.models.iter().map(|path| volume::read(&mut run.job, path));
        let models = models.collect::<Result<Vec<_>, _>>()?;
        let operand = |at: usize| {
            let attribute = self.attribute.get(at).or(self.attribute.last()).map(String::as_str);
            Operand::new(
                &models[at],
                attribute,
                self.level.get(at).or(self.level.last()).copied().unwrap_or_default(),
            )
        };
        let (operands, output) =
            ((0..count).map(operand).collect::<Vec<_>>(), Some(&*self.meshing.output));
        let (_, report) = volume::boolean(&mut run.job, boolean, &operands, output, &options)?;
        run.show(&report);
        Ok(())
    }
}
