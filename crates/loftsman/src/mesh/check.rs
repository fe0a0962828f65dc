//! Whether a mesh is regular, and if not, why.

use super::files::Part;
use crate::{Job, Result, Summary, figure};
use trimesh_regular::{CheckOptions, CheckReport};

/// Tests a mesh exactly. One that is not regular is no error: the report says so.
pub fn check(job: &mut Job, part: &Part) -> Result<CheckReport> {
    let options = CheckOptions::default().with_progress(job.progress.clone());
    job.compute(|_| trimesh_regular::check(&part.mesh, &options))
        .map_err(|error| part.explain(error, &[]))
}

impl Summary for CheckReport {
    fn summary(&self) -> Vec<String> {
        let answer = |holds: bool, faults: &[(usize, &str)]| {
            let faults = faults.iter().filter(|fault| fault.0 > 0);
            let faults: String = faults.map(|(count, name)| format!(", {count} {name}")).collect();
            format!("{}{faults}", if holds { "yes" } else { "no" })
        };
        let turned = [(self.misoriented_edges, "edges"), (self.misoriented_shells, "shells")];
        let pinched = [(self.nonmanifold_edges, "edges"), (self.nonmanifold_vertices, "vertices")];
        let rows = [
            ("triangles", self.triangles.to_string()),
            ("vertices", self.vertices.to_string()),
            ("closed", answer(self.closed, &[(self.boundary_edges, "boundary edges")])),
            ("oriented", answer(self.oriented, &turned)),
            ("manifold", answer(self.manifold, &pinched)),
            ("coincident vertices", self.coincident_vertices.to_string()),
            ("degenerate triangles", self.degenerate_triangles.to_string()),
            ("intersecting pairs", self.intersecting_pairs.to_string()),
            ("components", self.components.to_string()),
            ("genus", self.genus.map_or("-".into(), |genus| genus.to_string())),
            ("volume", self.volume.map_or("-".into(), figure)),
            ("regular", answer(self.regular, &[])),
        ];
        rows.map(|(name, value)| format!("{name:<22}{value}")).into()
    }
}
