//! One mesh as one object, in millimetres and with no transform, so that nothing is rounded again.

use super::package::{RELATIONSHIPS, USUAL_MODEL};
use crate::Error;
use geom_core::TriangleMesh;
use std::io::{self, BufWriter, Cursor, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

const START: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;

const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";

/// Higher levels take several times as long to save a few percent.
const QUICK_LEVEL: i64 = 2;

pub fn write(out: &mut dyn Write, mesh: &TriangleMesh) -> Result<(), Error> {
    if mesh.triangles.iter().any(|&[a, b, c]| a == b || b == c || c == a) {
        let cause = "3MF allows no triangle with a repeated vertex; regularize the mesh";
        return Err(Error::Invalid(cause.into()));
    }
    // A fixed date keeps the file the same from run to run.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(QUICK_LEVEL))
        .last_modified_time(DateTime::DEFAULT);
    // Sizes go in front of each part, where every reader looks, and that needs seeking.
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [("[Content_Types].xml", CONTENT_TYPES), (RELATIONSHIPS, START)] {
        archive.start_file(name, options).map_err(io::Error::from)?;
        writeln!(archive, "{DECLARATION}\n{content}")?;
    }
    archive.start_file(USUAL_MODEL, options).map_err(io::Error::from)?;
    write_model(&mut BufWriter::with_capacity(1 << 16, &mut archive), mesh)?;
    Ok(out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?)
}

fn write_model(out: &mut impl Write, mesh: &TriangleMesh) -> io::Result<()> {
    writeln!(out, "{DECLARATION}\n<model unit=\"millimeter\" xmlns=\"{CORE}\">")?;
    if mesh.triangles.is_empty() {
        writeln!(out, "<resources/>\n<build/>")?;
    } else {
        writeln!(out, "<resources>\n<object id=\"1\" type=\"model\">\n<mesh>\n<vertices>")?;
        for vertex in &mesh.vertices {
            writeln!(out, r#"<vertex x="{:?}" y="{:?}" z="{:?}"/>"#, vertex.x, vertex.y, vertex.z)?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        for [a, b, c] in &mesh.triangles {
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>\n</resources>")?;
        writeln!(out, "<build>\n<item objectid=\"1\"/>\n</build>")?;
    }
    writeln!(out, "</model>")?;
    out.flush()
}
