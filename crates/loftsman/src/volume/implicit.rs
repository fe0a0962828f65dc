//! The solids in which quantities pass their levels, as meshes that are regular as written.

use super::flow::{Arrays, borrowed};
use super::picture::{self, PictureOptions, SURFACE};
use crate::error::{about, check_extension, fault};
use crate::{Advice, Job, Named, Result, Summary, figure};
use geom_core::{Precision, TriangleMesh, setters};
use geom_io::mesh::{self, Format};
use geom_io::picture::{ColourScale, Paint, Scene};
use serde::{Deserialize, Serialize};
use std::path::Path;
use trimesh_regular::RegularizeOptions;
use vnurbs::{FlowOptions, Model, Quantity, Solid};

/// The solid in which a quantity of a model passes a level.
#[derive(Clone, Copy, Debug)]
pub struct Operand<'a> {
    model: &'a Named<Model>,
    attribute: Option<&'a str>,
    level: f64,
}

impl<'a> Operand<'a> {
    /// With no `attribute`, the model must have only one besides its position.
    pub fn new(model: &'a Named<Model>, attribute: Option<&'a str>, level: f64) -> Self {
        Self { model, attribute, level }
    }

    fn quantity(self, flow: &FlowOptions) -> Result<(&'a str, Quantity<'a>)> {
        let (model, all) = (self.model, self.model.attributes());
        let is_position = |name: &&String| {
            model.blocks()[0].has_position() && ["x", "y", "z"].contains(&name.as_str())
        };
        let name = match (
            self.attribute,
            &all.iter().filter(|name| !is_position(name)).collect::<Vec<_>>()[..],
        ) {
            (Some(name), _) => name,
            (None, &[name]) => name,
            _ => {
                let error = fault!(Missing, "the model has the attributes {}", all.join(", "));
                return model.about(Err(error.advise([Advice::Give("attribute")])));
            }
        };
        Ok((name, model.about(Quantity::new(model, name, flow))?))
    }
}

/// How [`boolean`] combines its solids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Boolean {
    /// What is inside any of them.
    Union,
    /// What is inside all of them.
    Intersection,
    /// What is inside the first and no other.
    Difference,
}

/// How a solid is meshed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MeshingOptions {
    /// The least number of cells along each parameter, or along the longest side of a Boolean.
    pub resolution: usize,
    /// Whether the solid is where the quantity is below its level, as for a signed distance.
    pub below: bool,
    /// How a picture is taken.
    pub picture: PictureOptions,
    /// How the model is read as a flow.
    pub flow: FlowOptions,
}

impl Default for MeshingOptions {
    fn default() -> Self {
        Self {
            resolution: 96,
            below: false,
            picture: PictureOptions::default(),
            flow: FlowOptions::default(),
        }
    }
}

setters!(MeshingOptions {
    with_resolution(resolution: usize),
    with_below(below: bool),
    with_picture(picture: PictureOptions),
    with_flow(flow: FlowOptions),
});

/// How to mesh an [`iso`]surface.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct IsoOptions {
    /// Leaves the surface open at the model's edge. It is then no solid, and is not made regular.
    pub open: bool,
    /// Quantities to put on the surface in VTK. A picture shows the first.
    pub colour: Vec<String>,
    /// How it is meshed.
    pub meshing: MeshingOptions,
}

setters!(IsoOptions {
    with_open(open: bool),
    with_colour(colour: impl Into<Vec<String>>),
    with_meshing(meshing: MeshingOptions),
});

/// The mesh of a solid or an isosurface.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeshReport {
    /// Its triangles.
    pub triangles: usize,
    /// Its vertices.
    pub vertices: usize,
    /// Its area.
    pub area: f64,
    /// Its volume, unless it was left open.
    pub volume: Option<f64>,
    /// An isosurface's quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribute: Option<String>,
    /// Its level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<f64>,
    /// Whether the model's faces close it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capped: Option<bool>,
}

impl Summary for MeshReport {
    fn summary(&self) -> Vec<String> {
        let enclosed =
            self.volume.map_or(String::new(), |volume| format!(", volume {}", figure(volume)));
        vec![format!("{} triangles, area {}{enclosed}", self.triangles, figure(self.area))]
    }
}

/// An output, which is a mesh file, VTK or a picture.
#[derive(Clone, Copy)]
enum Output<'a> {
    None,
    Mesh(&'a Path, Format),
    Vtk(&'a Path),
    Picture(&'a Path),
}

impl<'a> Output<'a> {
    fn of(path: Option<&'a Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::None) };
        Ok(match &*check_extension(path, &["stl", "obj", "ply", "off", "3mf", "vtk", "png"])? {
            "vtk" => Self::Vtk(path),
            "png" => Self::Picture(path),
            mesh => Self::Mesh(path, Format::from_extension(mesh)?),
        })
    }

    /// The solid as it will be regular in the file. A picture needs none of that.
    fn regular(self, job: &mut Job, mesh: TriangleMesh) -> Result<TriangleMesh> {
        let (path, precision) = match self {
            Self::Picture(_) => return Ok(mesh),
            Self::Mesh(path, format) => (path, format.precision()),
            Self::Vtk(path) => (path, Precision::F64),
            Self::None => (Path::new(""), Precision::F64),
        };
        let options = RegularizeOptions::default()
            .with_precision(precision)
            .with_progress(job.progress.clone());
        let done = about(path, job.compute(|_| trimesh_regular::regularize(&mesh, &options)));
        let (solid, found) = done.map_err(|error| error.advise([Advice::Raise("resolution")]))?;
        crate::mesh::warn_of_dropped(job, &found.dropped, &found.repairs, found.area_in, None);
        Ok(solid.mesh)
    }

    fn write(
        self,
        job: &mut Job,
        surface: &TriangleMesh,
        arrays: &Arrays,
        options: &MeshingOptions,
    ) -> Result<MeshReport> {
        match self {
            Self::None => {}
            Self::Mesh(path, format) => job.write(path, |out| mesh::write(out, surface, format))?,
            Self::Vtk(path) => {
                job.write(path, |out| geom_io::vtk::write_mesh(out, surface, &borrowed(arrays)))?
            }
            Self::Picture(path) => {
                let mut scene = Scene::default();
                scene.add_mesh(
                    surface,
                    arrays.first().map_or(SURFACE, |(_, values)| Paint::Values(values)),
                    1.0,
                );
                if let Some((name, values)) = arrays.first() {
                    scene.set_scale(ColourScale::new(name, values.iter().copied()));
                }
                picture::write(job, path, &scene, &options.picture.view(None))?;
            }
        }
        let (triangles, vertices) = (surface.triangles.len(), surface.vertices.len());
        let (area, volume) = (surface.area(), Some(surface.volume()));
        Ok(MeshReport {
            triangles,
            vertices,
            area,
            volume,
            attribute: None,
            level: None,
            capped: None,
        })
    }
}

impl MeshingOptions {
    fn marching(&self, job: &Job) -> vnurbs::IsoOptions {
        let options = vnurbs::IsoOptions::default().with_resolution(self.resolution);
        options.with_below(self.below).with_progress(job.progress.clone())
    }
}

/// The boundary of one solid, which is regular as written unless it is left open.
pub fn iso(
    job: &mut Job,
    of: Operand,
    output: Option<&Path>,
    options: &IsoOptions,
) -> Result<(TriangleMesh, MeshReport)> {
    let (output, Operand { model, level, .. }, meshing) =
        (Output::of(output)?, of, &options.meshing);
    let shown = match output {
        Output::Vtk(_) => options.colour.len(),
        Output::Picture(_) => 1,
        _ => 0,
    };
    job.warn_idle(
        &[("colour", options.colour.len() > shown)],
        "a picture shows one quantity, and a mesh file none",
    );
    let ((name, quantity), marching) =
        (of.quantity(&meshing.flow)?, meshing.marching(job).with_cap(!options.open));
    let surface = model.about(job.compute(|_| vnurbs::isosurface(&quantity, level, &marching)))?;
    if surface.mesh.triangles.is_empty() {
        return model.about(Err(
            fault!(Empty, "{name} does not pass {level}").advise([Advice::Run("volume info")])
        ));
    }
    if surface.mesh.triangles.len() == surface.cap_triangles {
        job.warn(format!("{name} does not pass {level}, so the solid is the whole model"));
    }
    let mesh = if options.open {
        surface.mesh.clone()
    } else {
        output.regular(job, surface.mesh.clone())?
    };
    let mut locations: Vec<_> = surface.locations.into_iter().map(Some).collect();
    if !options.colour.is_empty() && mesh.vertices != surface.mesh.vertices {
        locations = job.compute(|progress| model.locate_all(&mesh.vertices, progress))?;
    }
    let array = |name: &String| {
        let quantity = model.about(Quantity::new(model, name, &meshing.flow))?;
        Ok((
            name.clone(),
            locations.iter().map(|at| at.map_or(f64::NAN, |at| quantity.at(&at))).collect(),
        ))
    };
    let mut report = output.write(
        job,
        &mesh,
        &options.colour.iter().map(array).collect::<Result<_>>()?,
        meshing,
    )?;
    report.volume = report.volume.filter(|_| !options.open);
    (report.attribute, report.level, report.capped) =
        (Some(name.into()), Some(level), Some(surface.cap_triangles > 0));
    Ok((mesh, report))
}

/// The boundary of a combination of solids, regular as written.
pub fn boolean(
    job: &mut Job,
    boolean: Boolean,
    operands: &[Operand],
    output: Option<&Path>,
    options: &MeshingOptions,
) -> Result<(TriangleMesh, MeshReport)> {
    let (output, mut solids) = (Output::of(output)?, Vec::new());
    for operand in operands {
        let (side, (_, quantity)) = (
            if options.below { Solid::below } else { Solid::above },
            operand.quantity(&options.flow)?,
        );
        solids.push(operand.model.about(job.compute(|_| side(quantity, operand.level)))?);
    }
    let solid = solids.into_iter().reduce(match boolean {
        Boolean::Union => Solid::union,
        Boolean::Intersection => Solid::intersection,
        Boolean::Difference => Solid::difference,
    });
    let (solid, marching) =
        (solid.ok_or_else(|| fault!(Empty, "there are no models"))?, options.marching(job));
    let mesh = job.compute(|_| solid.mesh(&marching))?;
    if mesh.triangles.is_empty() {
        let side = if options.below { "below" } else { "above" };
        let error = fault!(
            Empty,
            "the result is empty; a solid is where its attribute is {side} its level"
        );
        return operands[0].model.about(Err(error.advise([Advice::Give("level")])));
    }
    let mesh = output.regular(job, mesh)?;
    let report = output.write(job, &mesh, &Vec::new(), options)?;
    Ok((mesh, report))
}
