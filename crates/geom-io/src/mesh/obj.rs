//! Wavefront OBJ: vertices, faces and objects. Textures and normals are passed over.

use super::faces::Faces;
use super::scene::{Label, Object, Scene};
use super::words::{Exact, MAX_NAME, in_range, triple};
use crate::text::quoted;
use crate::{Error, Parsed, Place, text};
use geom_core::{DVec3, TriangleMesh};
use std::collections::BTreeMap;
use std::io::Write;

/// Records that say nothing about the shape of the faces.
const COSMETIC: [&str; 9] = ["vt", "vn", "vp", "vc", "g", "o", "s", "usemtl", "mtllib"];

pub fn read(bytes: &[u8]) -> Result<Parsed<Scene>, Error> {
    let text = text::decode(bytes);
    let (mut vertices, mut faces) = (Vec::new(), Faces::default());
    // An unreadable vertex matters only if a face uses it.
    let mut unreadable = BTreeMap::new();
    let (mut skipped, mut first_skipped) = (0, None);
    let mut lines = (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or(line)));
    let (mut joined, mut outline) = (String::new(), Outline::default());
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
                    if let Some(colour) = colour(words) {
                        outline.colours.resize(vertices.len(), None);
                        outline.colours.push(Some(colour));
                    }
                    vertices.push(in_range(point).map_err(|why| Error::at_line(line, why))?)
                }
                Err(error) => {
                    unreadable.insert(vertices.len() as u32, error);
                    vertices.push(DVec3::ZERO);
                }
            },
            Some("f" | "F") => {
                let mut corners = 0usize;
                for word in words {
                    corners += 1;
                    faces.corner(vertex_index(word, vertices.len(), line)?, Place::Line(line))?;
                }
                faces.end_face(Place::Line(line));
                outline.add(corners.saturating_sub(2));
            }
            Some(word)
                if ["o", "g", "usemtl", "mtllib"]
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(word)) =>
            {
                outline.note(&word.to_ascii_lowercase(), content.trim()[word.len()..].trim_start());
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
    Ok(parsed.map(|mesh| outline.into_scene(mesh)))
}

/// The objects and groups so far.
#[derive(Default)]
struct Outline {
    /// The objects, and the groups.
    lists: [Vec<Object>; 2],
    /// The name of the object and of the group that the next face starts.
    waiting: [Option<String>; 2],
    has_objects: bool,
    material: Option<String>,
    library: Option<String>,
    /// By vertex.
    colours: Vec<Option<[u8; 4]>>,
    triangles: usize,
}

impl Outline {
    fn note(&mut self, record: &str, text: &str) {
        let text = Some(text.chars().take(MAX_NAME).collect());
        match record {
            "o" => (self.waiting[0], self.has_objects) = (text, true),
            "g" => self.waiting[1] = text,
            "usemtl" => self.material = text,
            _ => self.library = text,
        }
    }

    fn add(&mut self, triangles: usize) {
        let (start, end) = (self.triangles, self.triangles + triangles);
        for (list, name) in self.lists.iter_mut().zip(&mut self.waiting) {
            match (name.take(), list.last_mut()) {
                (None, Some(last)) => last.triangles.end = end,
                (Some(name), Some(last)) if name == last.label.name && !self.has_objects => {
                    last.triangles.end = end
                }
                (name, _) => {
                    let (material, library) = (self.material.clone(), self.library.clone());
                    let label =
                        Label { name: name.unwrap_or_default(), colour: None, material, library };
                    list.push(Object { label, triangles: start..end });
                }
            }
        }
        self.triangles = end;
    }

    fn into_scene(self, mesh: TriangleMesh) -> Scene {
        let [objects, groups] = self.lists;
        let mut objects = if self.has_objects { objects } else { groups };
        for object in &mut objects {
            let own = mesh.triangles.get(object.triangles.clone()).unwrap_or_default();
            let mut colours = own
                .as_flattened()
                .iter()
                .map(|&vertex| self.colours.get(vertex as usize).copied().flatten());
            // No one colour stands for a painted scan.
            object.label.colour =
                colours.next().flatten().filter(|&first| colours.all(|other| other == Some(first)));
        }
        Scene { mesh, objects }
    }
}

/// Red, green and blue from 0 to 1, which many programs put after a vertex.
fn colour<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<[u8; 4]> {
    let mut channel = || {
        let share =
            words.next()?.parse::<f64>().ok().filter(|share| (0.0..=1.0).contains(share))?;
        Some((255.0 * share).round() as u8)
    };
    Some([channel()?, channel()?, channel()?, 255])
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

pub fn write(out: &mut dyn Write, objects: &[(&Label, &TriangleMesh)]) -> Result<(), Error> {
    let vertices: usize = objects.iter().map(|(_, mesh)| mesh.vertices.len()).sum();
    let triangles: usize = objects.iter().map(|(_, mesh)| mesh.triangles.len()).sum();
    writeln!(out, "# {vertices} vertices, {triangles} triangles")?;
    let one_line = |text: &str| {
        text.replace(|c: char| c.is_control() || c == '#', "_").trim_end_matches('\\').to_owned()
    };
    let (mut first, mut library) = (1, None);
    for (number, (label, mesh)) in (1..).zip(objects) {
        if let Some(name) =
            label.library.as_ref().filter(|&name| library.replace(name) != Some(name))
        {
            writeln!(out, "mtllib {}", one_line(name))?;
        }
        if !label.name.is_empty() {
            writeln!(out, "o {}", one_line(&label.name))?;
        } else if objects.len() > 1 {
            writeln!(out, "o part{number}")?;
        }
        let channels = label.colour.iter().flat_map(|colour| &colour[..3]);
        let colour: String =
            channels.map(|&own| format!(" {:.4}", f64::from(own) / 255.0)).collect();
        for &vertex in &mesh.vertices {
            writeln!(out, "v {}{colour}", Exact(vertex))?;
        }
        if let Some(name) = &label.material {
            writeln!(out, "usemtl {}", one_line(name))?;
        }
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|vertex| first + vertex as usize);
            writeln!(out, "f {a} {b} {c}")?;
        }
        first += mesh.vertices.len();
    }
    Ok(())
}
