//! `loftsman volume fit`, `interpolate`, `eval`, `info` and `slice`.

use super::shared::{FlowArguments, PictureArguments, tolerance};
use crate::cli::report::{Run, Usage};
use crate::cli::values::{self, finite, not_negative};
use anyhow::Result;
use loftsman::vnurbs::Tolerance;
use loftsman::volume::{self, EvaluateOptions, FitOptions, InterpolateOptions, SliceOptions};
use std::path::PathBuf;

/// The extensions by which `fit` knows a grid from a table.
const GRIDS: [&str; 16] = [
    "vtk", "vti", "vtr", "vts", "vtu", "nrrd", "nhdr", "nii", "gz", "npy", "npz", "nc", "h5",
    "p3d", "grd", "bin",
];

#[derive(clap::Args)]
pub struct Fit {
    /// A table with the parameters in its first columns, and then the attributes; or a grid
    #[arg(value_name = "DATA.csv")]
    input: PathBuf,
    /// PLOT3D Q or function files, if the data are a PLOT3D grid
    solution: Vec<PathBuf>,
    /// The model to write: .json or .vnurbs
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    /// Controls along each parameter [default: chosen by cross-validation]
    #[arg(long, value_name = "N1,N2,...", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(2..))]
    controls: Vec<u32>,
    /// The degree
    #[arg(long, value_name = "P", default_value = "3", value_parser = clap::value_parser!(u8).range(1..=15))]
    degree: u8,
    /// The strength of the penalty that keeps gaps sensible; 0 gives plain least squares
    /// [default: a penalty on bending instead, chosen by cross-validation]
    #[arg(long, value_name = "S", value_parser = not_negative)]
    smooth: Option<f64>,
    /// The number of parameters, or their columns' names [default: as --controls, or by the header]
    #[arg(long, value_name = "N|NAMES", value_delimiter = ',')]
    parameters: Vec<String>,
    /// The columns to fit [default: all other columns of numbers]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    attributes: Vec<String>,
    /// The column that holds each sample's weight
    #[arg(long, value_name = "NAME")]
    weights: Option<String>,
    /// Also measure the error on this share of the samples, of a fit without them
    #[arg(long, value_name = "SHARE", value_parser = not_negative)]
    holdout: Option<f64>,
    /// Add detail until every sample is within this, or this share of each attribute's range
    #[arg(long, value_name = "E|E%", value_parser = tolerance)]
    error: Option<Tolerance>,
}

impl Fit {
    pub fn run(self, run: &mut Run) -> Result<()> {
        volume::check_output(&self.output)?;
        let count = self.parameters.first().and_then(|word| word.parse().ok());
        let options = FitOptions::default()
            .with_controls(self.controls.iter().map(|&count| count as usize).collect::<Vec<_>>())
            .with_degree(self.degree.into())
            .with_smooth(self.smooth)
            .with_parameters(if count.is_some() { Vec::new() } else { self.parameters })
            .with_parameter_count(count)
            .with_attributes(self.attributes)
            .with_weights(self.weights)
            .with_error(self.error)
            .with_holdout(self.holdout.unwrap_or(0.0));
        let samples =
            if GRIDS.contains(&&*geom_io::extension(&self.input)) || !self.solution.is_empty() {
                let grids = volume::read_grids(&mut run.job, &self.input, &self.solution)?;
                volume::samples_of(&mut run.job, &grids, &options)?
            } else {
                volume::read_samples(&mut run.job, &self.input, &options)?
            };
        let (model, report) = volume::fit(&mut run.job, &samples, &options)?;
        run.show(&report);
        Ok(volume::write(&mut run.job, &self.output, &model)?)
    }
}

#[derive(clap::Args)]
pub struct Interpolate {
    /// A grid: PLOT3D, VTK (.vtk, .vti, .vtr, .vts), NRRD, NIfTI or .npy
    grid: PathBuf,
    /// PLOT3D Q or function files for that grid
    solution: Vec<PathBuf>,
    /// The model to write: .json or .vnurbs
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    /// The degree; 1 never overshoots the nodes. Unless it is given, cells that would fold are straightened
    #[arg(long, value_name = "P", default_value = "3", value_parser = clap::value_parser!(u8).range(1..=15))]
    degree: u8,
    /// Take only this block, counted from 0
    #[arg(long, value_name = "N")]
    block: Option<usize>,
    /// Store x, y and z as attributes for voxels too, where they would be the parameters
    #[arg(long)]
    positions: bool,
    /// The arrays to take besides the position [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    attributes: Vec<String>,
    /// Round the controls within this, or this share of each attribute's range, for a small .vnurbs
    #[arg(long, value_name = "E|E%", value_parser = tolerance)]
    error: Option<Tolerance>,
}

impl Interpolate {
    pub fn run(self, run: &mut Run) -> Result<()> {
        volume::check_output(&self.output)?;
        let options = InterpolateOptions::default().with_degree(self.degree.into());
        let options = options
            .with_block(self.block)
            .with_positions(self.positions)
            .with_attributes(self.attributes)
            .with_error(self.error)
            .with_unfold(!run.given.iter().any(|given| given == "degree"));
        let grids = volume::read_grids(&mut run.job, &self.grid, &self.solution)?;
        let (model, report) = volume::interpolate(&mut run.job, &grids, &options)?;
        run.show(&report);
        Ok(volume::write(&mut run.job, &self.output, &model)?)
    }
}

#[derive(clap::Args)]
pub struct Eval {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// A table with the parameters, or with --physical x, y and z, in its first columns
    #[arg(value_name = "POINTS.csv")]
    points: PathBuf,
    /// The table to write; a point outside the model gets empty cells
    #[arg(short, long, value_name = "OUT.csv")]
    output: PathBuf,
    /// The points are positions in space, in whichever block
    #[arg(long)]
    physical: bool,
    /// Add each attribute's derivatives: along the parameters, or with --physical along x, y and z
    #[arg(long)]
    gradient: bool,
    /// The block that the parameters belong to, counted from 0
    #[arg(long, value_name = "N", conflicts_with = "physical")]
    block: Option<usize>,
    /// With --physical: add the block and the parameters of each point
    #[arg(long, requires = "physical")]
    locate: bool,
    /// With --physical: add any of speed, pressure, mach, vorticity, vorticity_x, _y and _z,
    /// divergence and q_criterion
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "physical")]
    derived: Vec<String>,
    #[command(flatten)]
    flow: FlowArguments,
}

impl Eval {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.flow.warn_unless_used(run, &self.derived);
        let options = EvaluateOptions::default()
            .with_physical(self.physical)
            .with_gradient(self.gradient)
            .with_block(self.block)
            .with_locate(self.locate)
            .with_derived(self.derived)
            .with_flow(self.flow.options());
        let model = volume::read(&mut run.job, &self.model)?;
        let points = run.job.read(&self.points, geom_io::csv::read)?;
        let (values, report) = volume::evaluate(&mut run.job, &model, &points, &options)?;
        values.write(&mut run.job, &self.output)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Info {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// Also integrate these attributes over the model
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    integrate: Vec<String>,
}

impl Info {
    pub fn run(self, run: &mut Run) -> Result<()> {
        let model = volume::read(&mut run.job, &self.model)?;
        let report = volume::info(&mut run.job, &model, &self.integrate)?;
        run.show(&report);
        Ok(())
    }
}

#[derive(clap::Args)]
pub struct Slice {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// The attribute, or one of speed, pressure, mach, vorticity, divergence and q_criterion
    #[arg(long, value_name = "NAME")]
    attribute: Option<String>,
    /// The picture to write; or the slice as a .vtk file, or as a .json or .vnurbs model
    #[arg(short, long, value_name = "OUT.png")]
    output: PathBuf,
    /// The parameters to hold fixed, by name or from 1 [default: all after the first two]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    axis: Vec<String>,
    /// Their values [default: the middle]
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = finite)]
    at: Vec<f64>,
    /// Cut with a plane in space instead, such as z=0.5
    #[arg(long, value_name = "AXIS=VALUE", value_parser = plane, conflicts_with_all = ["axis", "at"])]
    plane: Option<(usize, f64)>,
    /// The ends of the colour scale [default: those of the slice]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range)]
    range: Option<[f64; 2]>,
    /// Cells along each side [default: as suits the picture, or for .vtk the model]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4000))]
    resolution: Option<u16>,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    flow: FlowArguments,
}

fn plane(text: &str) -> Result<(usize, f64), String> {
    let (name, value) = text.split_once('=').unwrap_or_default();
    let axis = ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name.trim()));
    Ok((axis.ok_or("expected x=VALUE, y=VALUE or z=VALUE")?, finite(value)?))
}

fn range(text: &str) -> Result<[f64; 2], String> {
    let (low, high) = text.split_once(',').unwrap_or_default();
    Some([finite(low)?, finite(high)?])
        .filter(|[low, high]| low < high)
        .ok_or("expected LOW,HIGH".into())
}

impl Slice {
    pub fn run(self, run: &mut Run) -> Result<()> {
        self.flow.warn_unless_used(run, self.attribute.as_slice());
        if geom_io::extension(&self.output) == "vtk" {
            run.warn_unused(&["view", "range"], "but on a .png");
        }
        let model = volume::read(&mut run.job, &self.model)?;
        let names = model.blocks()[0].parameters();
        let axes = self.axis.iter().map(|text| values::axis(text, &names));
        let is_by_pixels = geom_io::extension(&self.output) == "vtk"
            && run.given.iter().any(|given| given == "pixels");
        let by_pixels = is_by_pixels.then(|| {
            self.picture.options().pixels[0].clamp(64, 2048)
                / if self.plane.is_some() { 1 } else { 2 }
        });
        let options = SliceOptions::default()
            .with_axes(axes.collect::<Result<Vec<_>, _>>()?)
            .with_at(self.at)
            .with_plane(self.plane)
            .with_range(self.range)
            .with_resolution(self.resolution.map(usize::from).or(by_pixels))
            .with_picture(self.picture.options())
            .with_flow(self.flow.options());
        if volume::check_output(&self.output).is_ok() {
            run.warn_unused(&["view", "pixels", "range", "resolution"], "on a model");
            let slice = volume::slice_model(&mut run.job, &model, &options)?;
            let (parameters, attributes) = (slice.blocks()[0].parameters(), slice.attributes());
            run.say(&format!(
                "a model of {} over {}",
                attributes.join(", "),
                parameters.join(", ")
            ));
            run.fields(&serde_json::json!({"parameters": parameters, "attributes": attributes}));
            return Ok(volume::write(&mut run.job, &self.output, &slice)?);
        }
        let attribute =
            self.attribute.ok_or(Usage("a picture or a .vtk file needs --attribute".into()))?;
        let (_, report) =
            volume::slice(&mut run.job, &model, &attribute, Some(&self.output), &options)?;
        run.show(&report);
        Ok(())
    }
}
