//! A quantity on a slice through a model.

use super::picture::{self, PictureOptions};
use crate::error::check_extension;
use crate::{Error, Job, Named, Result, Summary, figure};
use geom_core::{DVec3, setters};
use geom_io::picture::{Axes, ColourScale, Paint, Scene};
use serde::{Deserialize, Serialize};
use std::path::Path;
use vnurbs::{FlowOptions, Model, Quantity, Section, SectionOptions, Volume};

/// Parameters whose ranges differ more than this are in different units, and are drawn as a square.
const MAX_ASPECT: f64 = 6.0;

/// A slice in space that is thinner than the first aspect is stretched to the second.
const EXAGGERATED: [f64; 2] = [12.0, 3.0];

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
    /// Cells along each side; by default as suits a picture's width, or else the model's controls.
    pub resolution: Option<usize>,
    /// How a picture is taken.
    pub picture: PictureOptions,
    /// How the model is read as a flow.
    pub flow: FlowOptions,
}

setters!(SliceOptions {
    with_axes(axes: impl Into<Vec<usize>>),
    with_at(at: impl Into<Vec<f64>>),
    with_plane(plane: impl Into<Option<(usize, f64)>>),
    with_range(range: impl Into<Option<[f64; 2]>>),
    with_resolution(resolution: impl Into<Option<usize>>),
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
    /// How many times a picture stretches its shorter side, if it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exaggeration: Option<f64>,
}

impl Summary for SliceReport {
    fn summary(&self) -> Vec<String> {
        let place: String =
            self.fixed.iter().map(|(name, at)| format!(" at {name} = {}", figure(*at))).collect();
        let stretch = self.exaggeration.map_or(String::new(), |by| {
            format!("; the shorter side is stretched {} times", figure(by))
        });
        vec![format!("{}{place}: {}{stretch}", self.attribute, self.range.map(figure).join(" to "))]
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
    let of_knots = (2 * first.shape().into_iter().max().unwrap_or(0)).clamp(40, 256);
    let resolution =
        options.resolution.or((extension.as_deref() == Some("vtk")).then_some(of_knots));
    let settings = SectionOptions::default().with_progress(job.progress.clone());
    let section =
        model.about(job.compute(|_| match options.plane {
            Some((axis, at)) => vnurbs::plane_section(
                &quantity,
                axis,
                at,
                &settings.with_resolution(resolution.unwrap_or(pixels)),
            ),
            None => vnurbs::section(
                &quantity,
                &fixed,
                &settings.with_resolution(
                    resolution.unwrap_or(pixels / 2 / model.blocks().len().isqrt()),
                ),
            ),
        }))?;
    let (mut scale, names) =
        (ColourScale::new(attribute, section.values.iter().copied()), first.parameters());
    let is_of_parameters = !first.has_position() && options.plane.is_none();
    let titles: Vec<String> = match is_of_parameters {
        true => (0..names.len())
            .filter(|a| fixed.iter().all(|(axis, _)| axis != a))
            .map(|a| names[a].clone())
            .collect(),
        false => super::points::coordinate_names(model),
    };
    let fixed = match options.plane {
        Some((axis, at)) => vec![(["x", "y", "z"][axis].into(), at)],
        None => fixed.iter().map(|&(axis, at)| (names[axis].clone(), at)).collect(),
    };
    let mut report =
        SliceReport { attribute: attribute.into(), fixed, range: scale.range, exaggeration: None };
    let undefined = section.values.iter().filter(|value| value.is_nan()).count();
    if undefined > 0 {
        job.warn(format!("{attribute} has no value at {undefined} points, which are grey"));
    }
    match output.zip(extension.as_deref()) {
        Some((path, "vtk")) => job.write(path, |out| {
            geom_io::vtk::write_mesh(out, &section.mesh, &[(attribute, &section.values)])
        })?,
        Some((path, _)) => {
            let [low, high] = section.mesh.bounds().unwrap_or([DVec3::ZERO, DVec3::ONE]);
            let (size, direction) = (high - low, picture::facing(&section.mesh, 0.5));
            let view = options.picture.view(direction).with_shaded(direction.is_none());
            // Seen along an axis, the two others run to the right and up.
            let seen = [(DVec3::X, [1, 2]), (DVec3::NEG_Y, [0, 2]), (DVec3::Z, [0, 1])];
            let sides = seen
                .iter()
                .find(|(eye, _)| *eye == view.direction.normalize_or_zero())
                .map(|seen| seen.1);
            let sides =
                sides.filter(|sides| sides.iter().all(|&a| size[a] > 0.0 && a < titles.len()));
            let mut stretch = DVec3::ONE;
            if let Some([a, b]) =
                sides.map(|[a, b]| if size[a] < size[b] { [a, b] } else { [b, a] })
            {
                let [thinnest, drawn] =
                    if is_of_parameters { [MAX_ASPECT, 1.0] } else { EXAGGERATED };
                report.exaggeration = Some(size[b] / size[a])
                    .filter(|&aspect| aspect > thinnest)
                    .map(|aspect| aspect / drawn);
                stretch[a] = report.exaggeration.unwrap_or(1.0);
            }
            let (mesh, mut scene) =
                (section.mesh.map(|vertex| (vertex - low) * stretch), Scene::default());
            scale.range = options.range.unwrap_or(scale.range);
            scene.add_mesh(&mesh, Paint::Values(&section.values), 1.0);
            scene.set_scale(scale);
            let scales = sides.map(|sides| sides.map(|a| (titles[a].clone(), [low[a], high[a]])));
            picture::write_with(
                job,
                path,
                scene,
                &view,
                scales.map_or(Axes::Tripod, Axes::Scales),
            )?;
        }
        None => {}
    }
    Ok((section, report))
}

/// The model that remains, with all its attributes, when the parameters in `options.axes` are fixed;
/// by default the last one is. Blocks whose domains do not hold those values are left out.
pub fn slice_model(job: &mut Job, model: &Named<Model>, options: &SliceOptions) -> Result<Model> {
    if options.plane.is_some() {
        return Err(Error::option("plane", "gives no model; fix a parameter instead"));
    }
    let mut fixed = options.fixed(&model.blocks()[0])?;
    match options.axes.len() {
        0 => drop(fixed.drain(..fixed.len().saturating_sub(options.at.len().max(1)))),
        given => fixed.truncate(given.max(options.at.len())),
    }
    if options.axes.is_empty() {
        fixed.iter_mut().zip(&options.at).for_each(|(fixed, &at)| fixed.1 = at);
    }
    fixed.sort_by_key(|&(axis, _)| std::cmp::Reverse(axis));
    if fixed.is_empty() || fixed.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::option(None, "name each parameter to fix once"));
    }
    let slice = |block: &Volume| {
        fixed.iter().try_fold(block.clone(), |rest, &(axis, at)| rest.slice(axis, at))
    };
    let mut slices: Vec<_> = job.compute(|_| model.blocks().iter().map(slice).collect());
    if slices.iter().any(Result::is_ok) {
        slices.retain(Result::is_ok);
    }
    model.about(slices.into_iter().collect::<Result<_, _>>().and_then(Model::new))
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
