//! `loftsman mesh draw`.

use super::files;
use super::regularize::point;
use crate::job::Job;
use crate::report::Usage;
use anyhow::{Result, ensure};
use geom_core::{DVec3, Polyline};
use geom_io::picture::{Paint, Scene, View};
use serde_json::json;
use std::path::PathBuf;
use trimesh_regular::{CheckOptions, intersections};

#[derive(clap::Args)]
pub struct Arguments {
    /// The meshes; all but the first are drawn translucent
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The picture to write: .png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The direction from the meshes to the eye
    #[arg(long, value_name = "X,Y,Z", value_parser = point, default_value = "1,-1.6,1.1")]
    view: DVec3,
    /// The picture's width; its height is two thirds of that
    #[arg(long, default_value_t = 900, value_parser = clap::value_parser!(u32).range(16..))]
    pixels: u32,
}

const MAX_PIXELS: u32 = 4096;

const SOLID: Paint = Paint::Plain([176, 184, 196]);
const TRANSLUCENT: Paint = Paint::Plain([240, 150, 60]);
const INTERSECTION: Paint = Paint::Plain([214, 40, 40]);

pub fn run(arguments: &Arguments, job: &mut Job) -> Result<()> {
    let Arguments { inputs, output, view, pixels } = arguments;
    let is_png = geom_io::extension(output) == "png";
    ensure!(is_png, Usage(format!("{}: the picture must be a .png", output.display())));
    ensure!(
        *pixels <= MAX_PIXELS,
        "{}: a width of {pixels} pixels is past the limit of {MAX_PIXELS}",
        output.display()
    );
    let meshes = inputs.iter().map(|path| files::read(job, path)).collect::<Result<Vec<_>>>()?;
    let (image, segments) = job.compute(|progress| -> Result<_> {
        let mut options = CheckOptions::default();
        options.progress = progress.clone();
        let mut lines = Vec::new();
        for (mesh, path) in meshes.iter().zip(inputs) {
            let found =
                intersections(mesh, &options).map_err(|error| files::explain(error, path))?;
            lines.extend(
                found.iter().map(|cut| Polyline { points: cut.ends.to_vec(), closed: false }),
            );
        }
        let mut scene = Scene::default();
        scene.add_mesh(&meshes[0], SOLID, 1.0);
        meshes[1..].iter().for_each(|mesh| scene.add_mesh(mesh, TRANSLUCENT, 0.35));
        lines.iter().for_each(|line| scene.add_line(line, INTERSECTION, 2.5));
        let width = *pixels as usize;
        Ok((scene.render(&View::new(*view, [width, 2 * width / 3]))?, lines.len()))
    })?;
    job.write(output, |out| geom_io::image::write_png(out, &image))?;
    job.report.fields(json!({ "intersection_segments": segments }));
    job.report.say(format!("{}: {segments} intersection segments in red", output.display()));
    Ok(())
}
