//! A mesh to its offset, never nearer than the distance as written.

use super::files::{Output, Part};
use super::losses::{warn_of_dropped, warn_of_repairs};
use crate::{Advice, Job, Result, Summary, Warning, figure};
use geom_core::TriangleMesh;
use trimesh_regular::{OffsetOptions, OffsetReport};

/// Moves a solid's surface. With an `output`, its precision replaces that of the options.
pub fn offset(
    job: &mut Job,
    part: &Part,
    output: Option<&Output>,
    options: &OffsetOptions,
) -> Result<(TriangleMesh, OffsetReport)> {
    let precision = output.map_or(options.precision, Output::precision);
    let options = options.clone().with_precision(precision).with_progress(job.progress.clone());
    let result = job.compute(|_| trimesh_regular::offset(&part.mesh, &options));
    let (result, found) = result.map_err(|error| part.explain(error, &[("weld", options.weld)]))?;
    output.map(|output| output.write_for(job, part, &result)).transpose()?;
    warn_of_repairs(job, &found.repairs);
    warn_of_dropped(job, &found.dropped, &found.repairs, part.mesh.area(), None);
    warn_of_options(job, &options, &found);
    warn_of_result(job, &options, &found);
    Ok((result, found))
}

fn warn_of_options(job: &mut Job, options: &OffsetOptions, found: &OffsetReport) {
    let &OffsetOptions { tolerance, raw, shell, weld, .. } = options;
    let distance = options.distance.abs();
    if distance == 0.0 {
        job.warn_idle(&[("tolerance", tolerance.is_some()), ("raw", raw)], "the distance is 0");
    } else {
        job.warn_idle(&[("tolerance", tolerance.is_some() && raw)], "the offset is raw");
    }
    job.warn_idle(&[("shell", found.thickened && shell)], "the mesh has no inside to leave hollow");
    job.warn_idle(&[("weld", found.thickened && weld > 0.0)], "it leaves no closed solid");
    if tolerance.is_none() && found.tolerance > 0.1 * distance {
        job.warn(format!(
            "the tolerance is {}: a tenth of the distance is too fine for a mesh of this size and \
             position in this format",
            figure(found.tolerance)
        ));
    }
    // The sum itself may use the whole tolerance, to the last bit.
    let beyond = found.greatest_distance - distance - found.tolerance;
    if weld > 0.0 && distance > 0.0 && beyond > 1e-9 * distance {
        job.warn(Warning::about(
            "weld",
            format!(
                "moved the surface, so the offset may lie {} beyond the tolerance",
                figure(beyond)
            ),
        ));
    }
}

fn warn_of_result(job: &mut Job, options: &OffsetOptions, found: &OffsetReport) {
    let distance = figure(options.distance);
    if found.vanished {
        let holds = if options.shell { "the part, solid" } else { "no triangles" };
        return job.warn(format!("nothing of the mesh is thick enough: the offset by {distance} vanishes; the result holds {holds}"));
    }
    if options.raw && found.shortfall > 0.0 {
        let short = figure(found.shortfall);
        job.warn(format!("the raw offset falls short of {distance} by up to {short}"));
    }
    if found.sheet_area > 0.0 {
        let area = figure(found.sheet_area);
        job.warn(format!("sheets of area {area} have no thickness; the offset holds them too"));
    }
    if found.thickened {
        let advice = found.closing_weld.map(|weld| Advice::Try("weld", format!("{weld:e}")));
        job.warn(
            Warning::new("the mesh is open or flat, so it was thickened on both sides")
                .advise([Advice::Give("repair")])
                .advise(advice),
        );
    }
}

impl Summary for OffsetReport {
    fn summary(&self) -> Vec<String> {
        let Self { triangles, triangles_in, pieces, pieces_in, cavities, cavities_in, .. } = self;
        if self.vanished {
            return vec![format!("the offset vanishes, which leaves {triangles} triangles")];
        }
        let [least, greatest] = [self.least_distance, self.greatest_distance].map(figure);
        vec![
            format!(
                "regular, {triangles} triangles from {triangles_in}, volume {}",
                figure(self.volume)
            ),
            format!("every point of the offset is {least} to {greatest} from the source"),
            format!("pieces: {pieces} from {pieces_in}; cavities: {cavities} from {cavities_in}"),
        ]
    }
}
