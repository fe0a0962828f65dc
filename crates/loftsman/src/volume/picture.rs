//! What the jobs that draw share.

use crate::{Job, Result};
use serde::{Deserialize, Serialize};

use geom_core::{DVec3, TriangleMesh, setters};
use geom_io::picture::{Axes, Paint, Scene, View};
use std::path::Path;

pub const SURFACE: Paint = Paint::Plain([128, 170, 214]);
pub const WALL: Paint = Paint::Plain([226, 226, 230]);
pub const EDGE: Paint = Paint::Plain([70, 80, 96]);

/// How a picture is taken.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PictureOptions {
    /// The direction from the model to the eye; by default one that suits it.
    pub view: Option<DVec3>,
    /// The picture's width and height.
    pub pixels: [usize; 2],
}

impl Default for PictureOptions {
    fn default() -> Self {
        Self { view: None, pixels: [960, 720] }
    }
}

setters!(PictureOptions {
    with_view(view: impl Into<Option<DVec3>>),
    with_pixels(pixels: [usize; 2]),
});

impl PictureOptions {
    /// The view asked for, or else from `direction`.
    pub(super) fn view(&self, direction: Option<DVec3>) -> View {
        View::new(self.view.or(direction).unwrap_or(View::default().direction), self.pixels)
    }
}

pub fn write(job: &mut Job, path: &Path, scene: &Scene, view: &View) -> Result<()> {
    write_with(job, path, scene.clone(), view, Axes::Tripod)
}

pub fn write_with(
    job: &mut Job,
    path: &Path,
    mut scene: Scene,
    view: &View,
    axes: Axes,
) -> Result<()> {
    scene.set_axes(axes);
    let image = job.compute(|_| scene.render(view))?;
    job.write(path, |out| geom_io::image::write_png(out, &image))
}

/// The direction from which a surface shows most of itself, if that is at least `share` of it.
pub fn facing(mesh: &TriangleMesh, share: f64) -> Option<DVec3> {
    let sum: DVec3 = mesh.corners().map(|[a, b, c]| 0.5 * (b - a).cross(c - a)).sum();
    let axis = sum.abs().max_position();
    // A surface that is nearly square to an axis is seen along it; from -y, x runs to the right.
    let direction = match sum[axis].abs() > 0.95 * sum.length() {
        true => [DVec3::X, DVec3::NEG_Y, DVec3::Z][axis],
        false => sum * sum[axis].signum(),
    };
    (sum.length() > share * mesh.area()).then_some(direction)
}
