//! `loftsman volume critical-points`.

use super::files::{about, check_extension, read_model};
use super::values::FlowArguments;
use crate::job::Job;
use crate::report::figure;
use anyhow::Result;
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;
use vnurbs::{CriticalPoint, Flow};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// Also write the points, with their eigenvalues
    #[arg(short, long, value_name = "OUT.vtk")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flow: FlowArguments,
}

pub fn warn_of_unsearched(job: &mut Job, found: &vnurbs::CriticalReport) {
    if found.cells_at_rest > 0 {
        job.report.warn(format!(
            "{} cells beside nodes at rest, as on a partial wall, were not searched",
            found.cells_at_rest
        ));
    }
    if found.spans_not_isolated > 0 {
        job.report.warn(format!(
            "in {} spans the zeros form a curve or a surface, and are not listed",
            found.spans_not_isolated
        ));
    }
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        if let Some(output) = &self.output {
            check_extension(output, &["vtk"])?;
        }
        self.flow.warn_unless_used(job, &["speed"]);
        let model = read_model(job, &self.model)?;
        let found = job
            .compute(|progress| Flow::new(&model, &self.flow.options())?.critical_points(progress));
        let (listed, found) = about(&self.model, found)?;
        job.report.say(format!(
            "{} critical point(s); {} no-slip face(s)",
            listed.len(),
            found.wall_faces
        ));
        let mut points = Vec::new();
        for point in &listed {
            let text = |&[re, im]: &[f64; 2]| match im {
                0.0 => Some(figure(re)),
                _ => (im > 0.0).then(|| format!("{} +- {}i", figure(re), figure(im))),
            };
            let values = point.eigenvalues.iter().filter_map(text).collect::<Vec<_>>().join(", ");
            let place = point.position.to_array().map(figure).join(", ");
            let face = if point.on_face { " on a face" } else { "" };
            job.report.say(format!("{} at ({place}){face}: eigenvalues {values}", point.kind));
            points.push(json!({
                "position": point.position.to_array(),
                "kind": point.kind.to_string(),
                "eigenvalues": point.eigenvalues,
                "block": point.location.block,
                "parameters": point.location.parameters[..model.dimension()],
                "on_face": point.on_face,
            }));
        }
        warn_of_unsearched(job, &found);
        job.report.fields(json!({
            "points": points,
            "wall_faces": found.wall_faces,
            "cells_at_rest": found.cells_at_rest,
            "spans_not_isolated": found.spans_not_isolated,
        }));
        self.output.map_or(Ok(()), |output| job.write(&output, |out| write_vtk(out, &listed)))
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
