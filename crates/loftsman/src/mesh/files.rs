//! Mesh files in and out.

use crate::error::fault;
use crate::{Advice, Error, Job, Result, Unit};
use geom_core::{Precision, TriangleMesh};
use geom_io::mesh::{self, Format};
use std::path::{Path, PathBuf};

/// A mesh as a job takes it. One that came from no file converts with `.into()`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The file's name; empty for none.
    pub name: PathBuf,
    /// The triangles, as they are in the file.
    pub mesh: TriangleMesh,
    /// The unit of the coordinates, if the file says how large the part is.
    pub unit: Option<Unit>,
}

impl From<TriangleMesh> for Part {
    fn from(mesh: TriangleMesh) -> Self {
        Self { mesh, ..Self::default() }
    }
}

impl Part {
    /// An error of the kernel, with the file's name and the option that would help. `edits` are
    /// options that move vertices by up to their values.
    pub(crate) fn explain(
        &self,
        error: trimesh_regular::Error,
        edits: &[(&'static str, f64)],
    ) -> Error {
        use trimesh_regular::Error::{NoMaterial, Open, Precision};
        let widest = edits.iter().filter(|edit| edit.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
        let advice = match (&error, widest, error.workable_tolerance()) {
            (Open { weld: Some(distance), .. }, ..) => {
                vec![Advice::Try("weld", format!("{distance:e}"))]
            }
            // Such an edit flattens every wall that is thinner than it.
            (NoMaterial | Precision { .. }, Some(&(name, length)), _) => {
                vec![Advice::Below(name, length.to_string())]
            }
            (.., Some(tolerance)) => vec![Advice::Try("tolerance", format!("{tolerance:e}"))],
            _ => Vec::new(),
        };
        Error::from(error).in_files([&self.name]).advise(advice)
    }
}

/// Reads an STL, OBJ, PLY, OFF or 3MF file. Only 3MF has a unit, and is read in millimetres.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Part> {
    let extension = geom_io::extension(path.as_ref());
    let mesh = job.read(path, |bytes| mesh::read(bytes, Format::from_extension(&extension)?))?;
    Ok(Part { name: mesh.name, mesh: mesh.value, unit: (extension == "3mf").then_some(Unit::Mm) })
}

/// A mesh file to be written. A job makes its result regular at this file's precision.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    format: Format,
    text: bool,
}

impl Output {
    /// The file of that name, in the format of its extension: STL, OBJ, PLY, OFF or 3MF.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        let format = Format::from_extension(&geom_io::extension(&path));
        let format = format.map_err(|error| fault!(Format, "{error}").in_files([&path]))?;
        Ok(Self { path, format, text: false })
    }

    /// Writes STL or PLY as text rather than binary.
    #[must_use]
    pub fn with_text(self, text: bool) -> Self {
        Self { text, ..self }
    }

    /// The file's name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The precision in which the file holds coordinates.
    pub fn precision(&self) -> Precision {
        self.format.precision()
    }

    /// Writes a mesh as it is, rounded to that precision.
    pub fn write(&self, job: &mut Job, mesh: &TriangleMesh) -> Result<()> {
        let has_text = ["stl", "ply"].contains(&&*geom_io::extension(&self.path));
        job.warn_idle(
            &[("text", self.text && !has_text)],
            "only STL and PLY have a binary and a text form",
        );
        let format = if self.text { self.format.as_text() } else { self.format };
        job.write(&self.path, |out| mesh::write(out, mesh, format))
    }
}
