//! The flags of a mesh that is written.

use std::path::PathBuf;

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
    pub fn file(&self) -> loftsman::Result<loftsman::mesh::Output> {
        Ok(loftsman::mesh::Output::new(&self.output)?.with_text(self.text))
    }
}
