//! Converts a mesh, as in `convert part.obj part.3mf`. With no arguments it prints a cube as OBJ.

use geom_io::geom_core::{DVec3, TriangleMesh};
use geom_io::mesh::{self, Format};
use std::io::Write;
use std::path::{Path, PathBuf};

fn main() -> Result<(), geom_io::Error> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [from, to] = &paths[..] else {
        let cube = TriangleMesh::cuboid(DVec3::ZERO, DVec3::ONE);
        return mesh::write(&mut std::io::stdout(), &cube, Format::Obj);
    };
    let format = |path: &Path| Format::from_extension(&geom_io::extension(path));
    let parsed = mesh::read(&geom_io::read_file(from)?, format(from)?)?;
    for warning in &parsed.warnings {
        writeln!(std::io::stderr(), "warning: {warning}")?;
    }
    geom_io::write_file(to, |out| mesh::write(out, &parsed.value, format(to)?))
}
