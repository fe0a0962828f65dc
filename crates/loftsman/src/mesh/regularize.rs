//! A closed mesh to a solid that is regular as written.

use super::files::{Output, Part};
use super::losses::{NOTABLE_SHARE, warn_of_dropped, warn_of_repairs};
use crate::{Advice, Job, Result, Summary, figure};
use geom_core::{Precision, TriangleMesh};
use trimesh_regular::{RegularizeOptions, RegularizeReport};

/// Resolves self-intersections. With an `output`, its precision replaces that of the options.
pub fn regularize(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &RegularizeOptions,
) -> Result<(TriangleMesh, RegularizeReport)> {
    let precision = output.map_or(options.precision, Output::precision);
    let options = options.clone().with_precision(precision).with_progress(job.progress.clone());
    let edits = [("weld", options.weld), ("min_edge", options.min_edge)];
    let result = job.compute(|_| trimesh_regular::regularize(&part.mesh, &options));
    let (result, found) = result.map_err(|error| part.explain(error, &edits))?;
    output.map(|output| output.write(job, &result.mesh)).transpose()?;

    warn_of_repairs(job, &found.repairs);
    let remedy = Advice::Try("fill", "nonzero".into());
    warn_of_dropped(job, &found.dropped, &found.repairs, found.area_in, Some(remedy));
    if found.volume_change.abs() > NOTABLE_SHARE * found.volume {
        let change = figure(found.volume_change);
        job.warn(format!("welding, collapsing and flipping changed the volume by {change}"));
    }
    if precision == Precision::F32 && options.min_angle == 0.0 {
        warn_of_displacement(
            job,
            &result.mesh,
            found.max_displacement,
            options.weld + options.min_edge,
        );
    }
    Ok((result.mesh, found))
}

fn warn_of_displacement(job: &mut Job, mesh: &TriangleMesh, moved: f64, asked: f64) {
    if mesh.bounds().is_some_and(|[low, high]| moved - asked > NOTABLE_SHARE * low.distance(high)) {
        job.warn(format!(
            "vertices moved by up to {}, which is much for a mesh of this size; if it is far from \
             the origin, write .ply, .obj or .off, which hold more digits than .stl",
            figure(moved)
        ));
    }
}

impl Summary for RegularizeReport {
    fn summary(&self) -> Vec<String> {
        let Self { triangles, triangles_in, components, intersecting_pairs: pairs, .. } = self;
        let (plural, volume) = (if *components == 1 { "" } else { "s" }, figure(self.volume));
        let first = format!(
            "regular, {triangles} triangles from {triangles_in}, {components} component{plural}, volume {volume}"
        );
        if self.unchanged {
            return vec![first, "the mesh was regular already".into()];
        }
        let moved = format!(
            "{pairs} intersecting pairs; no vertex moved more than {}",
            figure(self.max_displacement)
        );
        vec![first, moved, format!("area {} from {}", figure(self.area), figure(self.area_in))]
    }
}
