//! What the commands that draw share.

use super::values::{pixels, vector};
use crate::job::Job;
use anyhow::Result;
use geom_core::{DVec3, TriangleMesh};
use geom_io::picture::{Paint, Scene, View};
use std::path::Path;

pub const SURFACE: Paint = Paint::Plain([128, 170, 214]);
pub const WALL: Paint = Paint::Plain([226, 226, 230]);
pub const EDGE: Paint = Paint::Plain([70, 80, 96]);

#[derive(clap::Args)]
pub struct PictureArguments {
    /// For a picture: the direction from the model to the eye
    #[arg(long, value_name = "X,Y,Z", value_parser = vector)]
    view: Option<DVec3>,
    /// For a picture: its size
    #[arg(long, value_name = "W,H", default_value = "960,720", value_parser = pixels)]
    pixels: [usize; 2],
}

impl PictureArguments {
    /// Warns of these options if `output` is no picture.
    pub fn warn_unless_drawn(&self, job: &mut Job, output: &Path) {
        if geom_io::extension(output) != "png" {
            job.warn_unused(&["view", "pixels"], "but on a .png");
        }
    }

    /// The view asked for, or else from `direction`.
    pub fn view(&self, direction: Option<DVec3>) -> View {
        View::new(self.view.or(direction).unwrap_or(View::default().direction), self.pixels)
    }
}

pub fn write(job: &mut Job, path: &Path, scene: &Scene, view: &View) -> Result<()> {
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
