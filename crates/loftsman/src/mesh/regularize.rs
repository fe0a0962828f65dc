//! A closed mesh to a solid that is regular as written.

use super::files::{Output, Part};
use super::losses::{NOTABLE_SHARE, warn_of_dropped, warn_of_repairs};
use crate::{Advice, Job, Result, Summary, figure};
use geom_core::{Precision, TriangleMesh, parallel};
use trimesh_regular::{
    Error, Fill, RegularizeOptions, RegularizeReport, Regularized, RepairOptions, Solid,
};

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
    let mut result = job.compute(|_| trimesh_regular::regularize(&part.mesh, &options));
    if matches!(result, Err(Error::Open { .. }))
        && options.fill == Fill::Outer
        && let Some(outer) = job.compute(|_| outer_of_open(&part.mesh, &options))
    {
        job.warn("the mesh is open, but only where it is buried");
        result = Ok(outer);
    }
    let (result, found) = result.map_err(|error| part.explain(error, &edits))?;
    output.map(|output| output.write_for(job, part, &result.mesh)).transpose()?;
    warn_of_changes(job, &result.mesh, &found, &options, Advice::Try("fill", "nonzero".into()));
    Ok((result.mesh, found))
}

/// The outer surface of an open mesh, if none of it has to be made up.
fn outer_of_open(
    mesh: &TriangleMesh,
    options: &RegularizeOptions,
) -> Option<(Regularized, RegularizeReport)> {
    let closing = RepairOptions::default().with_progress(options.progress.clone());
    let (closed, repairs) = trimesh_regular::repair(mesh, &closing).ok()?;
    let (outer, mut report) = trimesh_regular::regularize(closed.solid.mesh(), options).ok()?;
    let is_own = outer.sources.iter().all(|&source| closed.sources[source as usize].is_some());
    (report.vertices_in, report.triangles_in) = (mesh.vertices.len(), mesh.triangles.len());
    (report.area_in, report.unchanged) = (repairs.area_in, false);
    report.intersecting_pairs += repairs.intersecting_pairs;
    report.max_displacement += repairs.max_displacement;
    (is_own && closed.dropped.is_empty() && repairs.welded_vertices == 0).then_some((outer, report))
}

/// The solids of several parts, with a warning for all that regularizing changed in each.
pub(super) fn solids(
    job: &mut Job,
    parts: &[(&Part, Precision)],
) -> Result<Vec<(Solid, RegularizeReport)>> {
    let options = RegularizeOptions::default().with_progress(job.progress.clone());
    let solid = |index: usize| match parts[index] {
        (part, _) if part.mesh.triangles.is_empty() => Ok(Default::default()),
        (part, precision) => Solid::new(&part.mesh, &options.clone().with_precision(precision)),
    };
    let results = job.compute(|_| parallel::map(parts.len(), solid));
    let mut solids = Vec::new();
    for (result, &(part, precision)) in results.into_iter().zip(parts) {
        let (solid, found) = result.map_err(|error| part.explain_solid(error))?;
        let first = job.warnings.len();
        if solid.is_empty() {
            job.warn("the mesh has no triangles, and counts as an empty solid");
        }
        warn_of_changes(
            job,
            solid.mesh(),
            &found,
            &options.clone().with_precision(precision),
            Advice::Give("repair"),
        );
        for warning in job.warnings.split_off(first) {
            job.warn_of(&part.name, warning);
        }
        solids.push((solid, found));
    }
    Ok(solids)
}

/// `remedy` says how this job keeps what is inside out.
pub(super) fn warn_of_changes(
    job: &mut Job,
    mesh: &TriangleMesh,
    found: &RegularizeReport,
    options: &RegularizeOptions,
    remedy: Advice,
) {
    warn_of_repairs(job, &found.repairs);
    warn_of_dropped(job, &found.dropped, &found.repairs, found.area_in, Some(remedy));
    if found.volume_change.abs() > NOTABLE_SHARE * found.volume {
        let change = figure(found.volume_change);
        job.warn(format!("welding, collapsing and flipping changed the volume by {change}"));
    }
    if options.precision == Precision::F32 && options.min_angle == 0.0 {
        warn_of_displacement(job, mesh, found.max_displacement, options.weld + options.min_edge);
    }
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
