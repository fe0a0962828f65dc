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
        job.write(&self.output, |out| mesh::write(out, mesh, format))
    }
}

/// An error of the crate, with the file's name and the flag that would help.
pub fn explain(error: trimesh_regular::Error, path: &Path) -> anyhow::Error {
    use trimesh_regular::Error::{BadOption, NoMaterial, Open};
    let advice = match error {
        BadOption { .. } => return Usage(error.to_string()).into(),
        Open { weld: Some(distance), .. } => format!("; try --weld {distance:e}"),
        NoMaterial => "; --fill nonzero keeps what is inside out".into(),
        _ => String::new(),
    };
    anyhow::anyhow!("{}: {error}{advice}", path.display())
}
