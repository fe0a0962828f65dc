//! `loftsman volume slice`.

use super::files::{about, check_extension, read_model};
use super::picture::{self, PictureArguments};
use super::values::{self, FlowArguments, finite};
use crate::job::Job;
use crate::report::{Usage, figure};
use anyhow::Result;
use geom_core::DVec3;
use geom_io::picture::{ColourScale, Paint, Scene};
use serde_json::json;
use std::path::PathBuf;
use vnurbs::{Quantity, SectionOptions, Volume};

/// Parameters whose ranges differ more than this are in different units, and are drawn as a square.
const MAX_ASPECT: f64 = 6.0;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// The attribute, or one of speed, pressure, mach, vorticity and q_criterion
    #[arg(long, value_name = "NAME")]
    attribute: String,
    /// The picture to write, or a .vtk file of the slice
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

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let extension = check_extension(&self.output, &["png", "vtk"])?;
        self.flow.warn_unless_used(job, &[&self.attribute]);
        if extension == "vtk" {
            job.warn_unused(&["view", "range"], "but on a .png");
        }
        let model = read_model(job, &self.model)?;
        let (first, fixed) = (&model.blocks()[0], self.fixed(&model.blocks()[0])?);
        let quantity =
            about(&self.model, Quantity::new(&model, &self.attribute, &self.flow.options()))?;
        let (pixels, mut options) =
            (self.picture.view(None).size[0].clamp(64, 2048), SectionOptions::default());
        let section = job.compute(|progress| {
            options.progress = progress.clone();
            options.resolution = if self.plane.is_some() {
                pixels
            } else {
                pixels / 2 / model.blocks().len().isqrt()
            };
            match self.plane {
                Some((axis, at)) => vnurbs::plane_section(&quantity, axis, at, &options),
                None => vnurbs::section(&quantity, &fixed, &options),
            }
        });
        let mut section = about(&self.model, section)?;
        let mut scale = ColourScale::new(&self.attribute, section.values.iter().copied());
        let ([low, high], names) = (scale.range, first.parameters());
        let place: String = match self.plane {
            Some((axis, at)) => format!(" at {} = {at}", ["x", "y", "z"][axis]),
            None => fixed
                .iter()
                .map(|&(axis, at)| format!(" at {} = {}", names[axis], figure(at)))
                .collect(),
        };
        job.report.say(format!("{}{place}: {} to {}", self.attribute, figure(low), figure(high)));
        job.report.fields(json!({"attribute": self.attribute, "range": scale.range}));
        let undefined = section.values.iter().filter(|value| value.is_nan()).count();
        if undefined > 0 {
            job.report.warn(format!(
                "{} has no value at {undefined} points, which are grey",
                self.attribute
            ));
        }
        if extension == "vtk" {
            let arrays = [(&*self.attribute, &section.values[..])];
            return job
                .write(&self.output, |out| geom_io::vtk::write_mesh(out, &section.mesh, &arrays));
        }
        let size = section.mesh.bounds().map_or(DVec3::ONE, |[low, high]| high - low);
        if !first.has_position()
            && self.plane.is_none()
            && (size.x / size.y).max(size.y / size.x) > MAX_ASPECT
        {
            section.mesh.vertices.iter_mut().for_each(|vertex| *vertex /= size.with_z(1.0));
        }
        let direction = picture::facing(&section.mesh, 0.5);
        let mut view = self.picture.view(direction);
        view.shaded = direction.is_none();
        scale.range = self.range.unwrap_or(scale.range);
        let mut scene = Scene::default();
        scene.add_mesh(&section.mesh, Paint::Values(&section.values), 1.0);
        scene.set_scale(scale);
        picture::write(job, &self.output, &scene, &view)
    }

    fn fixed(&self, block: &Volume) -> Result<Vec<(usize, f64)>, Usage> {
        let names = block.parameters();
        let mut axes = self
            .axis
            .iter()
            .map(|text| values::axis(text, &names))
            .collect::<Result<Vec<_>, _>>()?;
        let missing = names.len().saturating_sub(2 + axes.len());
        let free: Vec<usize> = (0..names.len()).filter(|axis| !axes.contains(axis)).collect();
        axes.extend(&free[free.len() - missing..]);
        if self.at.len() > axes.len() {
            return Err(Usage(format!(
                "--at has more values than the {} fixed parameter(s)",
                axes.len()
            )));
        }
        let value =
            |at: usize, axis: usize| self.at.get(at).copied().unwrap_or(block.axes()[axis].at(0.5));
        Ok(axes.iter().enumerate().map(|(at, &axis)| (axis, value(at, axis))).collect())
    }
}
