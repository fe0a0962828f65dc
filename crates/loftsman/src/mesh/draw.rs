//! A picture of meshes, with their self-intersections marked.

use super::files::Part;
use crate::error::{check_extension, fault};
use crate::{Job, Result, Summary, figure};
use geom_core::{DVec3, Polyline, TriangleMesh, setters};
use geom_io::image::Image;
use geom_io::picture::{Paint, Scene, View};
use serde::{Deserialize, Serialize};
use std::path::Path;
use trimesh_regular::{CheckOptions, RepairOptions, RepairReport, Repaired, intersections};

const MAX_PIXELS: usize = 4096;

const SOLID: Paint = Paint::Plain([176, 184, 196]);
const TRANSLUCENT: Paint = Paint::Plain([240, 150, 60]);
const ADDED: Paint = Paint::Plain([60, 180, 90]);
const DROPPED: Paint = Paint::Plain([170, 70, 200]);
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
    /// Draw the first mesh as this repair leaves it, with what is added and what is dropped marked.
    pub repair: Option<RepairOptions>,
}

impl Default for DrawOptions {
    fn default() -> Self {
        Self { view: DVec3::new(1.0, -1.6, 1.1), pixels: 900, repair: None }
    }
}

setters!(DrawOptions {
    with_view(view: DVec3),
    with_pixels(pixels: usize),
    with_repair(repair: impl Into<Option<RepairOptions>>),
});

/// What [`draw()`] marked.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DrawReport {
    /// The segments in which triangles of one mesh cross.
    pub intersection_segments: usize,
    /// The area that a repair added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub added_area: Option<f64>,
    /// The area that it dropped.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dropped_area: Option<f64>,
}

impl Summary for DrawReport {
    fn summary(&self) -> Vec<String> {
        let mut lines =
            vec![format!("{} intersection segments in red", self.intersection_segments)];
        if let Some((added, dropped)) =
            self.added_area.map(figure).zip(self.dropped_area.map(figure))
        {
            lines.push(format!(
                "the repair adds an area of {added}, in green, and drops {dropped}, in purple"
            ));
        }
        lines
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
    let &DrawOptions { view, pixels, .. } = options;
    if pixels > MAX_PIXELS {
        return Err(fault!(
            TooLarge,
            "a width of {pixels} pixels is past the limit of {MAX_PIXELS}"
        )
        .in_files(output));
    }
    let repair = |(part, options)| super::repair::run(job, part, options);
    let repaired: Option<(Repaired, RepairReport)> =
        parts.first().zip(options.repair.as_ref()).map(repair).transpose()?;
    let layers = repaired.as_ref().map(|(repaired, _)| layers(&parts[0].mesh, repaired));
    let (image, intersection_segments) = job.compute(|progress| -> Result<_> {
        let options = CheckOptions::default().with_progress(progress.clone());
        let (mut scene, mut lines) = (Scene::default(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            if let Some(layers) = layers.as_ref().filter(|_| index == 0) {
                layers.iter().for_each(|(mesh, paint)| scene.add_mesh(mesh, *paint, 1.0));
                continue;
            }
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
    let (added_area, dropped_area) =
        repaired.map(|(_, found)| (found.added_area, found.dropped_area)).unzip();
    Ok((image, DrawReport { intersection_segments, added_area, dropped_area }))
}

/// The triangles that a repair keeps, adds and drops, each with their paint.
fn layers(input: &TriangleMesh, repaired: &Repaired) -> [(TriangleMesh, Paint<'static>); 3] {
    let solid = repaired.solid.mesh();
    let chosen = |is_added: bool| {
        let all = solid.triangles.iter().zip(&repaired.sources);
        let own =
            all.filter(|(_, source)| source.is_none() == is_added).map(|(triangle, _)| *triangle);
        TriangleMesh::new(solid.vertices.iter().copied(), own)
    };
    let dropped = repaired.dropped.iter().map(|&triangle| input.triangles[triangle as usize]);
    let dropped = TriangleMesh::new(input.vertices.iter().copied(), dropped);
    [(chosen(false), SOLID), (chosen(true), ADDED), (dropped, DROPPED)]
}
