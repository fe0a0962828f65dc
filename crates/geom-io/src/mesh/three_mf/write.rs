//! Each mesh as one object, in millimetres and with no transform, so that nothing is rounded again.

use super::package::{RELATIONSHIPS, USUAL_MODEL};
use crate::Error;
use crate::mesh::scene::Label;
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

pub fn write(out: &mut dyn Write, objects: &[(&Label, &TriangleMesh)]) -> Result<(), Error> {
    if objects
        .iter()
        .flat_map(|(_, mesh)| &mesh.triangles)
        .any(|&[a, b, c]| a == b || b == c || c == a)
    {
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
    write_model(&mut BufWriter::with_capacity(1 << 16, &mut archive), objects)?;
    Ok(out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?)
}

fn write_model(out: &mut impl Write, objects: &[(&Label, &TriangleMesh)]) -> io::Result<()> {
    writeln!(out, "{DECLARATION}\n<model unit=\"millimeter\" xmlns=\"{CORE}\">")?;
    let objects: Vec<_> = objects.iter().filter(|(_, mesh)| !mesh.triangles.is_empty()).collect();
    if objects.is_empty() {
        writeln!(out, "<resources/>\n<build/>\n</model>")?;
        return out.flush();
    }
    writeln!(out, "<resources>")?;
    for (id, (label, mesh)) in (1..).zip(&objects) {
        let name = label
            .name
            .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let name = quick_xml::escape::escape(&name);
        let mut attributes =
            if name.is_empty() { String::new() } else { format!(r#" name="{name}""#) };
        if let Some(colour) = label.colour {
            let (group, colour) = (objects.len() + id, u32::from_be_bytes(colour));
            writeln!(out, r#"<basematerials id="{group}">"#)?;
            writeln!(
                out,
                "<base name=\"{colour:08X}\" displaycolor=\"#{colour:08X}\"/>\n</basematerials>"
            )?;
            attributes += &format!(r#" pid="{group}" pindex="0""#);
        }
        writeln!(out, "<object id=\"{id}\" type=\"model\"{attributes}>\n<mesh>\n<vertices>")?;
        for vertex in &mesh.vertices {
            writeln!(out, r#"<vertex x="{:?}" y="{:?}" z="{:?}"/>"#, vertex.x, vertex.y, vertex.z)?;
        }
        writeln!(out, "</vertices>\n<triangles>")?;
        for [a, b, c] in &mesh.triangles {
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
        }
        writeln!(out, "</triangles>\n</mesh>\n</object>")?;
    }
    writeln!(out, "</resources>\n<build>")?;
    (1..=objects.len()).try_for_each(|id| writeln!(out, r#"<item objectid="{id}"/>"#))?;
    writeln!(out, "</build>\n</model>")?;
    out.flush()
}
