//! The points at which a flow stands still.

use crate::error::check_extension;
use crate::{Job, Named, Result, Summary, figure};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::Path;
use vnurbs::{CriticalPoint, Flow, FlowOptions, Model};

/// One point at rest.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CriticalPointReport {
    /// Where it is.
    pub position: [f64; 3],
    /// Its kind, in words.
    pub kind: String,
    /// The real and imaginary parts of the velocity gradient's eigenvalues.
    pub eigenvalues: Vec<[f64; 2]>,
    /// Its block.
    pub block: usize,
    /// Its parameters there.
    pub parameters: Vec<f64>,
    /// Whether it lies on a face of the block.
    pub on_face: bool,
}

/// What [`critical_points`] found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CriticalReport {
    /// The points.
    pub points: Vec<CriticalPointReport>,
    /// What was not searched.
    #[serde(flatten)]
    pub search: vnurbs::CriticalReport,
}

impl Summary for CriticalReport {
    fn summary(&self) -> Vec<String> {
        let describe = |point: &CriticalPointReport| {
            let text = |&[re, im]: &[f64; 2]| match im {
                0.0 => Some(figure(re)),
                _ => (im > 0.0).then(|| format!("{} +- {}i", figure(re), figure(im))),
            };
            let values = point.eigenvalues.iter().filter_map(text).collect::<Vec<_>>().join(", ");
            let (place, face) = (
                point.position.map(figure).join(", "),
                if point.on_face { " on a face" } else { "" },
            );
            format!("{} at ({place}){face}: eigenvalues {values}", point.kind)
        };
        let first = format!(
            "{} critical point(s); {} no-slip face(s)",
            self.points.len(),
            self.search.wall_faces
        );
        [first].into_iter().chain(self.points.iter().map(describe)).collect()
    }
}

/// The isolated zeros of the velocity, written as VTK with their eigenvalues.
pub fn critical_points(
    job: &mut Job,
    model: &Named<Model>,
    output: Option<&Path>,
    options: &FlowOptions,
) -> Result<(Vec<CriticalPoint>, CriticalReport)> {
    output.map(|path| check_extension(path, &["vtk"])).transpose()?;
    let (found, search) =
        model.about(job.compute(|p| Flow::new(model, options)?.critical_points(p)))?;
    warn_of_unsearched(job, &search);
    output.map(|path| job.write(path, |out| write_vtk(out, &found))).transpose()?;
    let describe = |point: &CriticalPoint| CriticalPointReport {
        position: point.position.to_array(),
        kind: point.kind.to_string(),
        eigenvalues: point.eigenvalues.clone(),
        block: point.location.block,
        parameters: point.location.parameters[..model.dimension()].to_vec(),
        on_face: point.on_face,
    };
    let points = found.iter().map(describe).collect();
    Ok((found, CriticalReport { points, search }))
}

fn warn_of_unsearched(job: &mut Job, found: &vnurbs::CriticalReport) {
    if found.cells_at_rest > 0 {
        job.warn(format!(
            "{} cells beside nodes at rest, as on a partial wall, were not searched",
            found.cells_at_rest
        ));
    }
    if found.spans_not_isolated > 0 {
        job.warn(format!(
            "in {} spans the zeros form a curve or a surface, and are not listed",
            found.spans_not_isolated
        ));
    }
}

fn write_vtk(out: &mut dyn Write, points: &[CriticalPoint]) -> Result<(), geom_io::Error> {
    let part = |part: usize| -> Vec<f64> {
        let value = |point: &CriticalPoint, at| {
            point.eigenvalues.get(at).map_or(0.0, |v: &[f64; 2]| v[part])
        };
        points.iter().flat_map(|point| [0, 1, 2].map(|at| value(point, at))).collect()
    };
    let positions: Vec<_> = points.iter().map(|point| point.position).collect();
    let arrays = [("eigenvalues_real", &part(0)[..]), ("eigenvalues_imaginary", &part(1)[..])];
    geom_io::vtk::write_points(out, &positions, &arrays)
}
