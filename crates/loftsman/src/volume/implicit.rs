//! `loftsman volume iso`, `union`, `intersection` and `difference`.

use super::files::{about, check_extension, read_model};
use super::flow::{Arrays, borrowed};
use super::picture::{self, PictureArguments, SURFACE};
use super::values::{FlowArguments, finite};
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::{Context, Result, bail, ensure};
use geom_core::{Precision, Progress, TriangleMesh};
use geom_io::mesh::{self, Format};
use geom_io::picture::{ColourScale, Paint, Scene};
use serde_json::json;
use std::path::PathBuf;
use trimesh_regular::RegularizeOptions;
use vnurbs::{IsoOptions, Model, Quantity, Solid};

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
    fn format(&self) -> Result<Option<Format>> {
        let format = Format::from_extension(&geom_io::extension(&self.output)).ok();
        if format.is_none() {
            check_extension(&self.output, &["stl", "obj", "ply", "off", "vtk", "png"])?;
        }
        Ok(format)
    }

    fn warn_unless_used(&self, job: &mut Job, quantities: &[String]) {
        self.picture.warn_unless_drawn(job, &self.output);
        self.flow.warn_unless_used(job, quantities);
    }

    fn options(&self, progress: &Progress) -> IsoOptions {
        let mut options = IsoOptions::default();
        (options.resolution, options.below) = (self.resolution.into(), self.below);
        options.progress = progress.clone();
        options
    }

    /// The solid as it will be regular in the output file. A picture needs none of that.
    fn regular(&self, job: &mut Job, mesh: TriangleMesh) -> Result<TriangleMesh> {
        if geom_io::extension(&self.output) == "png" {
            return Ok(mesh);
        }
        let mut options = RegularizeOptions::default();
        options.precision = self.format()?.map_or(Precision::F64, Format::precision);
        let done = job.compute(|progress| {
            options.progress = progress.clone();
            trimesh_regular::regularize(&mesh, &options)
        });
        let advice = "the surface cannot be made regular; change --resolution, or write .ply";
        Ok(done.with_context(|| format!("{}: {advice}", self.output.display()))?.0.mesh)
    }

    fn write(
        &self,
        job: &mut Job,
        surface: &TriangleMesh,
        closed: bool,
        arrays: &Arrays,
    ) -> Result<()> {
        let (triangles, area, volume) =
            (surface.triangles.len(), surface.area(), closed.then(|| surface.volume()));
        let enclosed =
            volume.map_or(String::new(), |volume| format!(", volume {}", figure(volume)));
        job.report.say(format!("{triangles} triangles, area {}{enclosed}", figure(area)));
        job.report.fields(json!({"triangles": triangles, "vertices": surface.vertices.len(), "area": area, "volume": volume}));
        if let Some(format) = self.format()? {
            return job.write(&self.output, |out| mesh::write(out, surface, format));
        }
        if geom_io::extension(&self.output) == "vtk" {
            return job.write(&self.output, |out| {
                geom_io::vtk::write_mesh(out, surface, &borrowed(arrays))
            });
        }
        let mut scene = Scene::default();
        scene.add_mesh(
            surface,
            arrays.first().map_or(SURFACE, |(_, values)| Paint::Values(values)),
            1.0,
        );
        if let Some((name, values)) = arrays.first() {
            scene.set_scale(ColourScale::new(name, values.iter().copied()));
        }
        picture::write(job, &self.output, &scene, &self.picture.view(None))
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

/// The name asked for, or that of the one attribute that is no coordinate.
fn chosen<'a>(model: &'a Model, name: Option<&'a String>) -> Result<&'a str> {
    let is_position = |name: &&String| {
        model.blocks()[0].has_position() && ["x", "y", "z"].contains(&name.as_str())
    };
    match (
        name,
        &model.attributes().iter().filter(|name| !is_position(name)).collect::<Vec<_>>()[..],
    ) {
        (Some(name), _) | (None, &[name]) => Ok(name),
        _ => bail!("choose an --attribute from {}", model.attributes().join(", ")),
    }
}

impl IsoArguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        if self.meshing.format()?.is_some() {
            job.warn_unused(&["colour"], "but on a .png or .vtk file");
        } else if self.colour.len() > 1 && geom_io::extension(&self.meshing.output) == "png" {
            job.report.warn("a picture shows only the first --colour");
        }
        self.meshing.warn_unless_used(job, &[self.attribute.as_slice(), &self.colour].concat());
        let (model, flow) = (read_model(job, &self.model)?, self.meshing.flow.options());
        let name = about(&self.model, chosen(&model, self.attribute.as_ref()))?;
        let quantity = about(&self.model, Quantity::new(&model, name, &flow))?;
        let surface = job.compute(|progress| {
            let mut options = self.meshing.options(progress);
            options.cap = !self.open;
            vnurbs::isosurface(&quantity, self.level, &options)
        });
        let surface = about(&self.model, surface)?;
        let (path, level, count) = (self.model.display(), self.level, surface.mesh.triangles.len());
        ensure!(
            count > 0,
            "{path}: {name} does not pass {level}; `volume info` shows the attributes' ranges"
        );
        if count == surface.cap_triangles {
            job.report
                .warn(format!("{name} does not pass {level}, so the solid is the whole model"));
        }
        job.report.fields(
            json!({"attribute": name, "level": level, "capped": surface.cap_triangles > 0}),
        );
        let mesh = if self.open {
            surface.mesh.clone()
        } else {
            self.meshing.regular(job, surface.mesh.clone())?
        };
        let mut locations: Vec<_> = surface.locations.into_iter().map(Some).collect();
        if !self.colour.is_empty() && mesh.vertices != surface.mesh.vertices {
            locations = job.compute(|progress| model.locate_all(&mesh.vertices, progress))?;
        }
        let array = |name: &String| {
            let quantity = about(&self.model, Quantity::new(&model, name, &flow))?;
            Ok((
                name.clone(),
                locations.iter().map(|at| at.map_or(f64::NAN, |at| quantity.at(&at))).collect(),
            ))
        };
        self.meshing.write(
            job,
            &mesh,
            !self.open,
            &self.colour.iter().map(array).collect::<Result<_>>()?,
        )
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
    pub fn run(
        self,
        job: &mut Job,
        combine: for<'a> fn(Solid<'a>, Solid<'a>) -> Solid<'a>,
    ) -> Result<()> {
        self.meshing.format()?;
        self.meshing.warn_unless_used(job, &self.attribute);
        let count = self.models.len();
        for (option, given) in [("attribute", self.attribute.len()), ("level", self.level.len())] {
            let advice =
                format!("--{option} takes one value, or one for each of the {count} models");
            ensure!(given <= 1 || given == count, Usage(advice));
        }
        let models =
            self.models.iter().map(|path| read_model(job, path)).collect::<Result<Vec<_>>>()?;
        let mut solids = Vec::new();
        for (at, (model, path)) in models.iter().zip(&self.models).enumerate() {
            let name =
                about(path, chosen(model, self.attribute.get(at).or(self.attribute.last())))?;
            let level = self.level.get(at).or(self.level.last()).copied().unwrap_or_default();
            let side = if self.meshing.below { Solid::below } else { Solid::above };
            let solid = job.compute(|_| {
                side(Quantity::new(model, name, &self.meshing.flow.options())?, level)
            });
            solids.push(about(path, solid)?);
        }
        let solid = solids.into_iter().reduce(combine).context("there are no models")?;
        let mesh = job.compute(|progress| solid.mesh(&self.meshing.options(progress)))?;
        let first = self.models[0].display();
        ensure!(
            !mesh.triangles.is_empty(),
            "{first}: the result is empty; a solid is where its attribute is above --level"
        );
        let mesh = self.meshing.regular(job, mesh)?;
        self.meshing.write(job, &mesh, true, &Vec::new())
    }
}
