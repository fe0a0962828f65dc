//! Geomview OFF. Colours, normals and texture coordinates after a record are passed over.

use super::faces::Faces;
use super::words::{Exact, in_range, triple};
use crate::text::quoted;
use crate::{Error, Parsed, Place, text};
use geom_core::TriangleMesh;
use std::io::Write;

pub fn read(bytes: &[u8]) -> Result<Parsed<TriangleMesh>, Error> {
    let text = text::decode(bytes);
    let mut records = (1..)
        .zip(text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()))
        .filter(|(_, content)| !content.is_empty());
    let mut next = |wanted: &str| {
        records.next().ok_or_else(|| {
            let cause = format!("the file ends before {wanted}; is it cut short?");
            Error::at_line(text.lines().count().max(1), cause)
        })
    };

    let (line, header) = next("its header")?;
    let counts = header.trim_start_matches(char::is_alphabetic);
    let keyword = header[..header.len() - counts.len()].to_uppercase();
    if !["", "OFF"].contains(&keyword.trim_start_matches(['S', 'T', 'C', 'N'])) {
        return Err(Error::at_line(line, format!("{} is not `OFF`", quoted(&keyword))));
    }
    let (line, counts) = if counts.is_empty() { next("its counts")? } else { (line, counts) };
    let mut counts = counts.split_whitespace();
    let (vertex_count, face_count) = (whole(counts.next(), line)?, whole(counts.next(), line)?);

    let mut vertices = Vec::new();
    let wanted = format!("the last of its {vertex_count} vertices and {face_count} faces");
    for _ in 0..vertex_count {
        let (line, content) = next(&wanted)?;
        let point = in_range(triple(&mut content.split_whitespace(), line)?);
        vertices.push(point.map_err(|why| Error::at_line(line, why))?);
    }
    let mut faces = Faces::default();
    for _ in 0..face_count {
        let (line, content) = next(&wanted)?;
        let mut words = content.split_whitespace();
        for _ in 0..whole(words.next(), line)? {
            faces.corner(whole(words.next(), line)?.into(), Place::Line(line))?;
        }
        faces.end_face(Place::Line(line));
    }
    let mut parsed = faces.into_mesh(vertices, 0)?;
    let extra = records.count();
    if extra > 0 {
        parsed.warnings.push(format!("skipped {extra} lines after the last face"));
    }
    Ok(parsed)
}

fn whole(word: Option<&str>, line: usize) -> Result<u32, Error> {
    let word = word.ok_or_else(|| Error::at_line(line, "a count or an index is missing"))?;
    word.parse().map_err(|_| Error::at_line(line, format!("{} is no count or index", quoted(word))))
}

pub fn write(out: &mut dyn Write, mesh: &TriangleMesh) -> Result<(), Error> {
    writeln!(out, "OFF\n{} {} 0", mesh.vertices.len(), mesh.triangles.len())?;
    for &vertex in &mesh.vertices {
        writeln!(out, "{}", Exact(vertex))?;
    }
    for [a, b, c] in &mesh.triangles {
        writeln!(out, "3 {a} {b} {c}")?;
    }
    Ok(())
}
