//! A quantity on a slice through a model.

use super::picture::{self, PictureOptions};
use crate::error::check_extension;
use crate::{Error, Job, Named, Result, Summary, figure};
use geom_core::{DVec3, setters};
use geom_io::picture::{ColourScale, Paint, Scene};
use serde::{Deserialize, Serialize};
use std::path::Path;
use vnurbs::{FlowOptions, Model, Quantity, Section, SectionOptions, Volume};

/// Parameters whose ranges differ more than this are in different units, and are drawn as a square.
const MAX_ASPECT: f64 = 6.0;

/// Where to [`slice()`], and how to draw it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SliceOptions {
    /// The parameters to hold fixed, counted from 0; by default all after the first two.
    pub axes: Vec<usize>,
    /// Their values; by default the middle.
    pub at: Vec<f64>,
    /// Cuts instead with the plane on which this axis of space has that value.
    pub plane: Option<(usize, f64)>,
    /// The ends of the colour scale; by default those of the slice.
    pub range: Option<[f64; 2]>,
    /// How a picture is taken. Its width also sets how fine the slice is.
    pub picture: PictureOptions,
    /// How the model is read as a flow.
    pub flow: FlowOptions,
}

setters!(SliceOptions {
    with_axes(axes: impl Into<Vec<usize>>),
    with_at(at: impl Into<Vec<f64>>),
    with_plane(plane: impl Into<Option<(usize, f64)>>),
    with_range(range: impl Into<Option<[f64; 2]>>),
    with_picture(picture: PictureOptions),
    with_flow(flow: FlowOptions),
});

/// What a [`slice()`] shows.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SliceReport {
    /// The quantity.
    pub attribute: String,
    /// The parameters or the coordinate that are fixed, and their values.
    pub fixed: Vec<(String, f64)>,
    /// The quantity's least and greatest value on the slice.
    pub range: [f64; 2],
}

impl Summary for SliceReport {
    fn summary(&self) -> Vec<String> {
        let place: String =
            self.fixed.iter().map(|(name, at)| format!(" at {name} = {}", figure(*at))).collect();
        vec![format!("{}{place}: {}", self.attribute, self.range.map(figure).join(" to "))]
    }
}

/// An attribute or a derived quantity on a slice, written as a PNG with a colour scale or as VTK.
pub fn slice(
    job: &mut Job,
    model: &Named<Model>,
    attribute: &str,
    output: Option<&Path>,
    options: &SliceOptions,
) -> Result<(Section, SliceReport)> {
    let extension = output.map(|path| check_extension(path, &["png", "vtk"])).transpose()?;
    let (first, fixed) = (&model.blocks()[0], options.fixed(&model.blocks()[0])?);
    let quantity = model.about(Quantity::new(model, attribute, &options.flow))?;
    let pixels = options.picture.pixels[0].clamp(64, 2048);
    let settings = SectionOptions::default().with_progress(job.progress.clone());
    let section = model.about(job.compute(|_| match options.plane {
        Some((axis, at)) => {
            vnurbs::plane_section(&quantity, axis, at, &settings.with_resolution(pixels))
        }
        None => vnurbs::section(
            &quantity,
            &fixed,
            &settings.with_resolution(pixels / 2 / model.blocks().len().isqrt()),
        ),
    }))?;
    let (mut scale, names) =
        (ColourScale::new(attribute, section.values.iter().copied()), first.parameters());
    let fixed = match options.plane {
        Some((axis, at)) => vec![(["x", "y", "z"][axis].into(), at)],
        None => fixed.iter().map(|&(axis, at)| (names[axis].clone(), at)).collect(),
    };
    let report = SliceReport { attribute: attribute.into(), fixed, range: scale.range };
    let undefined = section.values.iter().filter(|value| value.is_nan()).count();
    if undefined > 0 {
        job.warn(format!("{attribute} has no value at {undefined} points, which are grey"));
    }
    match output.zip(extension.as_deref()) {
        Some((path, "vtk")) => job.write(path, |out| {
            geom_io::vtk::write_mesh(out, &section.mesh, &[(attribute, &section.values)])
        })?,
        Some((path, _)) => {
            let size = section.mesh.bounds().map_or(DVec3::ONE, |[low, high]| high - low);
            let is_of_parameters = !first.has_position() && options.plane.is_none();
            let is_stretched =
                is_of_parameters && (size.x / size.y).max(size.y / size.x) > MAX_ASPECT;
            let square = is_stretched.then(|| section.mesh.map(|vertex| vertex / size.with_z(1.0)));
            let (mesh, mut scene) = (square.as_ref().unwrap_or(&section.mesh), Scene::default());
            let direction = picture::facing(mesh, 0.5);
            scale.range = options.range.unwrap_or(scale.range);
            scene.add_mesh(mesh, Paint::Values(&section.values), 1.0);
            scene.set_scale(scale);
            picture::write(
                job,
                path,
                &scene,
                &options.picture.view(direction).with_shaded(direction.is_none()),
            )?;
        }
        None => {}
    }
    Ok((section, report))
}

impl SliceOptions {
    fn fixed(&self, block: &Volume) -> Result<Vec<(usize, f64)>> {
        let (count, mut axes) = (block.axes().len(), self.axes.clone());
        if let Some(axis) = axes.iter().find(|&&axis| axis >= count) {
            return Err(Error::option(
                "axes",
                format!("holds {axis}, but the model has {count} parameters"),
            ));
        }
        let missing = count.saturating_sub(2 + axes.len());
        let free: Vec<usize> = (0..count).filter(|axis| !axes.contains(axis)).collect();
        axes.extend(&free[free.len() - missing..]);
        if self.at.len() > axes.len() {
            return Err(Error::option(
                "at",
                format!("has more values than the {} fixed parameter(s)", axes.len()),
            ));
        }
        let value =
            |at: usize, axis: usize| self.at.get(at).copied().unwrap_or(block.axes()[axis].at(0.5));
        Ok(axes.iter().enumerate().map(|(at, &axis)| (axis, value(at, axis))).collect())
    }
}
