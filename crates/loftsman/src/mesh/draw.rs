//! A picture of meshes, with their self-intersections marked.

use super::files::Part;
use crate::error::{check_extension, fault};
use crate::{Job, Result, Summary};
use geom_core::{DVec3, Polyline, setters};
use geom_io::image::Image;
use geom_io::picture::{Paint, Scene, View};
use serde::{Deserialize, Serialize};
use std::path::Path;
use trimesh_regular::{CheckOptions, intersections};

const MAX_PIXELS: usize = 4096;

const SOLID: Paint = Paint::Plain([176, 184, 196]);
const TRANSLUCENT: Paint = Paint::Plain([240, 150, 60]);
const INTERSECTION: Paint = Paint::Plain([214, 40, 40]);

/// How to [`draw()`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// The direction from the meshes to the eye.
    pub view: DVec3,
    /// The picture's width; its height is two thirds of that.
    pub pixels: usize,
}

impl Default for DrawOptions {
    fn default() -> Self {
        Self { view: DVec3::new(1.0, -1.6, 1.1), pixels: 900 }
    }
}

setters!(DrawOptions {
    with_view(view: DVec3),
    with_pixels(pixels: usize),
});

/// What [`draw()`] marked.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DrawReport {
    /// The segments in which triangles of one mesh cross.
    pub intersection_segments: usize,
}

impl Summary for DrawReport {
    fn summary(&self) -> Vec<String> {
        vec![format!("{} intersection segments in red", self.intersection_segments)]
    }
}

/// Draws the first mesh solid and the others translucent, and writes that as a PNG.
pub fn draw(
    job: &mut Job,
    parts: &[Part],
    output: Option<&Path>,
    options: &DrawOptions,
) -> Result<(Image, DrawReport)> {
    output.map(|path| check_extension(path, &["png"])).transpose()?;
    let &DrawOptions { view, pixels } = options;
    if pixels > MAX_PIXELS {
        return Err(fault!(
            TooLarge,
            "a width of {pixels} pixels is past the limit of {MAX_PIXELS}"
        )
        .in_files(output));
    }
    let (image, intersection_segments) = job.compute(|progress| -> Result<_> {
        let options = CheckOptions::default().with_progress(progress.clone());
        let (mut scene, mut lines) = (Scene::default(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            let found =
                intersections(&part.mesh, &options).map_err(|error| part.explain(error, &[]))?;
            lines.extend(found.iter().map(|cut| Polyline::new(cut.ends, false)));
            let (paint, opacity) = if index == 0 { (SOLID, 1.0) } else { (TRANSLUCENT, 0.35) };
            scene.add_mesh(&part.mesh, paint, opacity);
        }
        lines.iter().for_each(|line| scene.add_line(line, INTERSECTION, 2.5));
        Ok((scene.render(&View::new(view, [pixels, 2 * pixels / 3]))?, lines.len()))
    })?;
    output.map(|path| job.write(path, |out| geom_io::image::write_png(out, &image))).transpose()?;
    Ok((image, DrawReport { intersection_segments }))
}
