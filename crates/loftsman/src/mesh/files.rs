//! Mesh files in and out.

use crate::job::Job;
use crate::report::Usage;
use anyhow::Result;
use geom_core::TriangleMesh;
use geom_io::mesh::{self, Format};
use std::path::{Path, PathBuf};

pub fn read(job: &mut Job, path: &Path) -> Result<TriangleMesh> {
    job.read(path, |bytes| mesh::read(bytes, Format::from_extension(&geom_io::extension(path))?))
}

#[derive(clap::Args)]
pub struct Output {
    /// The mesh to write: .stl, .obj, .ply, .off or .3mf
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Write STL or PLY as text
    #[arg(long)]
    text: bool,
}

impl Output {
    pub fn format(&self) -> Result<Format> {
        let format = Format::from_extension(&geom_io::extension(&self.output))
            .map_err(|error| Usage(format!("{}: {error}", self.output.display())))?;
        Ok(if self.text { format.as_text() } else { format })
    }

    pub fn write(&self, job: &mut Job, mesh: &TriangleMesh) -> Result<()> {
        let format = self.format()?;
        if self.text && !["stl", "ply"].contains(&&*geom_io::extension(&self.output)) {
            job.report.warn("--text has no effect: only STL and PLY have a binary and a text form");
        }
        job.write(&self.output, |out| mesh::write(out, mesh, format))
    }
}

/// An error of the crate, with the file's name and the flag that would help.
pub fn explain(error: trimesh_regular::Error, path: &Path) -> anyhow::Error {
    explain_after(error, path, &[])
}

/// As [`explain`], after `edits`: flags that move vertices by up to their values.
pub fn explain_after(
    error: trimesh_regular::Error,
    path: &Path,
    edits: &[(&str, f64)],
) -> anyhow::Error {
    use trimesh_regular::Error::{NoMaterial, Open, Precision};
    if error.is_senseless_option() {
        return Usage(error.to_string()).into();
    }
    let widest = edits.iter().filter(|edit| edit.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
    let advice = match (&error, widest, error.workable_tolerance()) {
        (Open { weld: Some(distance), .. }, ..) => format!("; try --weld {distance:e}"),
        (NoMaterial | Precision { .. }, Some((flag, length)), _) => format!(
            "; {flag} {length} flattens every wall thinner than that, so make it smaller or leave it out"
        ),
        (.., Some(tolerance)) => format!("; try --tolerance {tolerance:e}"),
        _ => String::new(),
    };
    anyhow::anyhow!("{}: {error}{advice}", path.display())
}
