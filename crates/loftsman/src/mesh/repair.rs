//! Any triangles to a solid that is regular as written.

use super::files::{Output, Part};
use super::losses::{counted, solid_line};
use crate::{Advice, Job, Result, Summary, Warning, figure};
use trimesh_regular::{RepairOptions, RepairReport, Repaired, Solid};

/// Closes cracks, fills holes and turns faces. With an `output`, its precision replaces that of the options.
pub fn repair(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &RepairOptions,
) -> Result<(Solid, RepairReport)> {
    let precision = output.map_or(options.precision, Output::precision);
    let (result, found) = run(job, part, &options.clone().with_precision(precision))?;
    output.map(|output| output.write_for(job, part, result.solid.mesh())).transpose()?;
    Ok((result.solid, found))
}

/// The part as [`repair`] leaves it, for another job to take. One without triangles stays so.
pub fn repaired(job: &mut Job, part: &Part, options: &RepairOptions) -> Result<Part> {
    if part.mesh.triangles.is_empty() {
        return Ok(part.clone());
    }
    Ok(part.with_mesh(run(job, part, options)?.0.solid.into()))
}

pub(super) fn run(
    job: &mut Job,
    part: &Part,
    options: &RepairOptions,
) -> Result<(Repaired, RepairReport)> {
    let options = options.clone().with_progress(job.progress.clone());
    let result = job.compute(|_| trimesh_regular::repair(&part.mesh, &options));
    let (result, found) = result.map_err(|error| part.explain(error, &[]))?;
    let mended = [
        (
            found.welded_vertices,
            ["vertex was welded across a crack", "vertices were welded across cracks"],
        ),
        (
            found.t_junctions,
            ["edge was split to close a crack", "edges were split to close cracks"],
        ),
        (
            found.repeated_triangles,
            ["repeated triangle was dropped", "repeated triangles were dropped"],
        ),
        (found.turned_triangles, ["triangle was turned", "triangles were turned"]),
        (found.holes, ["hole was filled", "holes were filled"]),
    ];
    for (count, words) in mended.into_iter().filter(|&(count, _)| count > 0) {
        job.warn_of(&part.name, counted(count, words));
    }
    if found.thickened_area > 0.0 {
        job.warn_of(
            &part.name,
            format!("sheets of area {} became walls", figure(found.thickened_area)),
        );
    }
    if found.added_area > 0.0 {
        job.warn_of(
            &part.name,
            format!("the repair added an area of {}", figure(found.added_area)),
        );
    }
    if found.dropped_area > 0.0 {
        let text = format!(
            "faces of area {} enclose nothing, and were dropped",
            figure(found.dropped_area)
        );
        job.warn_of(
            &part.name,
            Warning::new(text)
                .advise(options.thickness.is_none().then_some(Advice::Give("thickness"))),
        );
    }
    let is_idle = options.thickness.is_some() && found.thickened_area == 0.0;
    job.warn_idle(&[("thickness", is_idle)], "the mesh has no sheets outside its solids");
    Ok((result, found))
}

impl Summary for RepairReport {
    fn summary(&self) -> Vec<String> {
        let [area, before, added, dropped] =
            [self.area, self.area_in, self.added_area, self.dropped_area].map(figure);
        vec![
            solid_line(
                [self.triangles, self.triangles_in],
                [self.pieces, self.cavities],
                self.volume,
            ),
            format!("area {area} from {before}: {added} added, {dropped} dropped"),
            format!("no vertex moved more than {}", figure(self.max_displacement)),
        ]
    }
}
