//! Mesh files in and out.

use crate::error::fault;
use crate::frames::Numbering;
use crate::{Advice, Error, Job, Named, Result, Unit};
use geom_core::{Precision, TriangleMesh};
use geom_io::mesh::{self, Format, Label, Object};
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
    /// The file's objects, if its format has any. [`each_part`](super::each_part) keeps them apart.
    pub objects: Vec<Object>,
}

impl From<TriangleMesh> for Part {
    fn from(mesh: TriangleMesh) -> Self {
        Self { mesh, ..Self::default() }
    }
}

impl Part {
    /// The name and colour that a result keeps: those of the only object.
    pub(crate) fn label(&self) -> Label {
        match &self.objects[..] {
            [only] => only.label.clone(),
            _ => Label::default(),
        }
    }

    /// Other triangles, as one object with the same file, unit and label.
    pub(crate) fn with_mesh(&self, mesh: TriangleMesh) -> Self {
        let mut object = Object::default();
        (object.label, object.triangles) = (self.label(), 0..mesh.triangles.len());
        Self { name: self.name.clone(), mesh, unit: self.unit, objects: vec![object] }
    }

    /// An error of the kernel, with the file's name and the option that would help. `edits` are
    /// options that move vertices by up to their values.
    pub(crate) fn explain(
        &self,
        error: trimesh_regular::Error,
        edits: &[(&'static str, f64)],
    ) -> Error {
        use trimesh_regular::Error::{NoMaterial, NotOrientable, Open, Precision, Sheets};
        let widest = edits.iter().filter(|edit| edit.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
        let advice = match (&error, widest, error.workable_tolerance()) {
            (Open { weld: Some(distance), .. }, ..) => {
                vec![Advice::Give("repair"), Advice::Try("weld", format!("{distance:e}"))]
            }
            (Open { .. } | NotOrientable { .. }, ..) => vec![Advice::Give("repair")],
            (Sheets { .. }, ..) => vec![Advice::Give("thickness")],
            // Such an edit flattens every wall that is thinner than it.
            (NoMaterial | Precision { .. }, Some(&(name, length)), _) => {
                vec![Advice::Below(name, length.to_string())]
            }
            (.., Some(tolerance)) => vec![Advice::Try("tolerance", format!("{tolerance:e}"))],
            _ => Vec::new(),
        };
        Error::from(error).in_files([&self.name]).advise(advice)
    }

    /// As [`Self::explain`], for a job that has no weld distance.
    pub(crate) fn explain_solid(&self, error: trimesh_regular::Error) -> Error {
        let mut error = self.explain(error, &[]);
        error.advice.retain(|advice| !matches!(advice, Advice::Try("weld", _)));
        error
    }
}

/// Reads an STL, OBJ, PLY, OFF or 3MF file. Only 3MF has a unit, and is read in millimetres.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Part> {
    let extension = geom_io::extension(path.as_ref());
    if geom_io::step::EXTENSIONS.contains(&&*extension) {
        let text = "a STEP file is no mesh; make one of it with `surface tessellate`";
        return Err(fault!(Missing, "{text}").in_files([path]));
    }
    let Named { name, value: scene } =
        job.read(path, |bytes| mesh::read_scene(bytes, Format::from_extension(&extension)?))?;
    let unit = (extension == "3mf").then_some(Unit::Mm);
    Ok(Part { name, mesh: scene.mesh, unit, objects: scene.objects })
}

/// A mesh file to be written. A job makes its result regular at this file's precision.
#[derive(Clone, Debug)]
pub struct Output {
    path: PathBuf,
    format: Format,
    text: bool,
    /// Whether the result is one of several, which are written together later.
    is_deferred: bool,
}

impl Output {
    /// The file of that name, in the format of its extension: STL, OBJ, PLY, OFF or 3MF.
    pub fn new(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        let format = Format::from_extension(&geom_io::extension(&path));
        let format = format.map_err(|error| fault!(Format, "{error}").in_files([&path]))?;
        Ok(Self { path, format, text: false, is_deferred: false })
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
        self.write_objects(job, &[(&Label::default(), mesh)])
    }

    /// Writes what was made of `part`, under its name and colour.
    pub(crate) fn write_for(&self, job: &mut Job, part: &Part, mesh: &TriangleMesh) -> Result<()> {
        self.write_objects(job, &[(&part.label(), mesh)])
    }

    /// The same precision, with nothing written.
    pub(crate) fn deferred(&self) -> Self {
        Self { is_deferred: true, ..self.clone() }
    }

    /// Whether the name has `%d` or `%03d`, where each of several files gets its number.
    pub fn is_numbered(&self) -> bool {
        Numbering::marked(&self.path).is_some()
    }

    /// Writes the objects to this file if it can keep them apart, and otherwise to numbered files.
    pub(crate) fn write_apart(
        &self,
        job: &mut Job,
        objects: &[(&Label, &TriangleMesh)],
    ) -> Result<Vec<PathBuf>> {
        if !self.is_numbered() && (self.format.has_objects() || objects.len() < 2) {
            return self
                .write_objects(job, objects)
                .map(|()| vec![self.path.clone(); objects.len()]);
        }
        Numbering::of(&self.path, '-').write(job, objects.len(), |job, path, index| {
            Self { path: path.into(), ..self.clone() }.write_objects(job, &objects[index..=index])
        })
    }

    fn write_objects(&self, job: &mut Job, objects: &[(&Label, &TriangleMesh)]) -> Result<()> {
        if self.is_deferred {
            return Ok(());
        }
        let has_text = ["stl", "ply"].contains(&&*geom_io::extension(&self.path));
        job.warn_idle(
            &[("text", self.text && !has_text)],
            "only STL and PLY have a binary and a text form",
        );
        let format = if self.text { self.format.as_text() } else { self.format };
        job.write(&self.path, |out| mesh::write_objects(out, objects, format))
    }
}
