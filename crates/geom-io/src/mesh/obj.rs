//! Wavefront OBJ: vertices and faces. Textures, normals, groups and materials are passed over.

use super::faces::Faces;
use super::words::{Exact, in_range, triple};
use crate::text::quoted;
use crate::{Error, Parsed, Place, text};
use geom_core::{DVec3, TriangleMesh};
use std::collections::BTreeMap;
use std::io::Write;

/// Records that say nothing about the shape of the faces.
const COSMETIC: [&str; 9] = ["vt", "vn", "vp", "vc", "g", "o", "s", "usemtl", "mtllib"];

pub fn read(bytes: &[u8]) -> Result<Parsed<TriangleMesh>, Error> {
    let text = text::decode(bytes);
    let (mut vertices, mut faces) = (Vec::new(), Faces::default());
    // An unreadable vertex matters only if a face uses it.
    let mut unreadable = BTreeMap::new();
    let (mut skipped, mut first_skipped) = (0, None);
    let mut lines = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or(line)));
    let mut joined = String::new();
    while let Some((line, mut content)) = lines.next() {
        if content.trim_end().ends_with('\\') && !is_cosmetic(content) {
            joined.clear();
            while let Some(start) = content.trim_end().strip_suffix('\\') {
                joined.extend([start, " "]);
                content = lines.next().map_or("", |(_, next)| next);
            }
            joined.push_str(content);
            content = &joined;
        }
        let mut words = content.split_whitespace();
        match words.next() {
            Some("v" | "V") => match triple(&mut words, line) {
                Ok(point) => {
                    vertices.push(in_range(point).map_err(|why| Error::at_line(line, why))?)
                }
                Err(error) => {
                    unreadable.insert(vertices.len() as u32, error);
                    vertices.push(DVec3::ZERO);
                }
            },
            Some("f" | "F") => {
                for word in words {
                    faces.corner(vertex_index(word, vertices.len(), line)?, Place::Line(line))?;
                }
                faces.end_face(Place::Line(line));
            }
            Some(word) if !is_cosmetic(word) => {
                skipped += 1;
                first_skipped.get_or_insert_with(|| (line, quoted(word)));
            }
            _ => {}
        }
    }
    let mut parsed = faces.into_mesh(vertices, 1)?;
    let used = parsed.value.triangles.as_flattened();
    if let Some(error) = used.iter().find_map(|index| unreadable.remove(index)) {
        return Err(error);
    }
    let ignored = unreadable.len();
    if let Some((_, error)) = unreadable.pop_first() {
        if used.is_empty() {
            return Err(error);
        }
        parsed.warnings.push(format!("{ignored} unused vertices are unreadable ({error})"));
    }
    if let Some((line, word)) = first_skipped {
        if parsed.value.vertices.is_empty() {
            return Err(Error::at_line(line, format!("{word} is no record of an OBJ mesh")));
        }
        let first = format!("the first is {word} on line {line}");
        parsed.warnings.push(format!("skipped {skipped} records that are not faces; {first}"));
    }
    Ok(parsed)
}

fn is_cosmetic(record: &str) -> bool {
    let word = record.split_whitespace().next().unwrap_or_default();
    COSMETIC.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// OBJ counts from 1, or back from the latest vertex.
fn vertex_index(word: &str, vertices: usize, line: usize) -> Result<i64, Error> {
    match word.split('/').next().unwrap_or(word).parse::<i64>() {
        Ok(index) if index < 0 => Ok(vertices as i64 + index),
        Ok(index) => Ok(index - 1),
        Err(_) => Err(Error::at_line(line, format!("{} is not a vertex index", quoted(word)))),
    }
}

pub fn write(out: &mut dyn Write, mesh: &TriangleMesh) -> Result<(), Error> {
    writeln!(out, "# {} vertices, {} triangles", mesh.vertices.len(), mesh.triangles.len())?;
    for &vertex in &mesh.vertices {
        writeln!(out, "v {}", Exact(vertex))?;
    }
    for [a, b, c] in &mesh.triangles {
        writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1)?;
    }
    Ok(())
}
