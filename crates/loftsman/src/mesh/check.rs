//! `loftsman mesh check`.

use super::files;
use crate::job::Job;
use crate::report::figure;
use anyhow::{Result, ensure};
use std::path::PathBuf;
use trimesh_regular::{CheckOptions, check};

#[derive(clap::Args)]
pub struct Arguments {
    /// The mesh: .stl, .obj, .ply, .off or .3mf
    file: PathBuf,
}

pub fn run(Arguments { file }: &Arguments, job: &mut Job) -> Result<()> {
    let mesh = files::read(job, file)?;
    let found = job.compute(|progress| {
        let mut options = CheckOptions::default();
        options.progress = progress.clone();
        check(&mesh, &options)
    });
    let found = found.map_err(|error| files::explain(error, file))?;
    job.report.fields(serde_json::to_value(&found)?);

    let answer = |holds: bool, faults: &[(usize, &str)]| {
        let faults = faults.iter().filter(|fault| fault.0 > 0);
        let faults: String = faults.map(|(count, name)| format!(", {count} {name}")).collect();
        format!("{}{faults}", if holds { "yes" } else { "no" })
    };
    let turned = [(found.misoriented_edges, "edges"), (found.misoriented_shells, "shells")];
    let pinched = [(found.nonmanifold_edges, "edges"), (found.nonmanifold_vertices, "vertices")];
    let rows = [
        ("triangles", found.triangles.to_string()),
        ("vertices", found.vertices.to_string()),
        ("closed", answer(found.closed, &[(found.boundary_edges, "boundary edges")])),
        ("oriented", answer(found.oriented, &turned)),
        ("manifold", answer(found.manifold, &pinched)),
        ("coincident vertices", found.coincident_vertices.to_string()),
        ("degenerate triangles", found.degenerate_triangles.to_string()),
        ("intersecting pairs", found.intersecting_pairs.to_string()),
        ("components", found.components.to_string()),
        ("genus", found.genus.map_or("-".into(), |genus| genus.to_string())),
        ("volume", found.volume.map_or("-".into(), figure)),
        ("regular", answer(found.regular, &[])),
    ];
    for (name, value) in rows {
        job.report.say(format!("{name:<22}{value}"));
    }
    ensure!(found.triangles > 0, "{}: the mesh has no triangles", file.display());
    let advice = match found.boundary_edges {
        0 => "try `loftsman mesh regularize`",
        _ => "it is open, and `loftsman mesh regularize` closes cracks but fills no holes",
    };
    ensure!(found.regular, "{}: not regular; {advice}", file.display());
    Ok(())
}
