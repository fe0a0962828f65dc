//! STL, binary and text.

use super::words::{Exact, in_range, triple};
use crate::text::quoted;
use crate::{Error, Parsed, text};
use geom_core::{DVec3, Precision, TriangleMesh};
use std::collections::HashMap;
use std::io::Write;

const HEADER: usize = 84;
const FACET: usize = 50;

/// Builds an indexed mesh from corners, joining the equal ones.
#[derive(Default)]
struct Joiner {
    mesh: TriangleMesh,
    index: HashMap<[u64; 3], u32>,
}

impl Joiner {
    fn add(&mut self, corners: [DVec3; 3]) {
        let triangle = corners.map(|corner| {
            // Adding zero turns -0 into 0.
            *self.index.entry((corner + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
                self.mesh.vertices.push(corner);
                self.mesh.vertices.len() as u32 - 1
            })
        });
        self.mesh.triangles.push(triangle);
    }
}

pub fn read(bytes: &[u8]) -> Result<Parsed<TriangleMesh>, Error> {
    let count = bytes.get(80..).and_then(<[u8]>::first_chunk).map(|n| u32::from_le_bytes(*n));
    // Binary headers may start with "solid" too, so the size and the content decide.
    let size_fits = count.is_some_and(|n| bytes.len() as u64 == HEADER as u64 + 50 * u64::from(n));
    let start = text::decode(&bytes[..bytes.len().min(512)]);
    let is_text = !size_fits && !start.contains('\0');
    match count {
        _ if is_text => read_text(&text::decode(bytes)),
        Some(count) => read_binary(bytes, count as usize),
        None => Err(Error::at_byte(bytes.len(), "the file ends within the header of a binary STL")),
    }
}

fn read_binary(bytes: &[u8], count: usize) -> Result<Parsed<TriangleMesh>, Error> {
    let (facets, _) = bytes[HEADER..].as_chunks::<FACET>();
    if facets.len() < count {
        let held = facets.len();
        let cause =
            format!("the file ends after {held} of its {count} triangles; is it cut short?");
        return Err(Error::at_byte(bytes.len(), cause));
    }
    // Writers that stream leave the count at 0; whole facets after it are theirs.
    let uncounted = count == 0 && (bytes.len() - HEADER).is_multiple_of(FACET);
    let facets = if uncounted { facets } else { &facets[..count] };
    let mut joiner = Joiner::default();
    for (index, facet) in facets.iter().enumerate() {
        let (numbers, _) = facet.as_chunks::<4>();
        let corner = |k: usize| {
            let point = [0, 1, 2].map(|i| f64::from(f32::from_le_bytes(numbers[3 * k + i])));
            in_range(point.into())
                .map_err(|why| Error::at_byte(HEADER + FACET * index + 12 * k, why))
        };
        joiner.add([corner(1)?, corner(2)?, corner(3)?]);
    }
    let mut parsed = Parsed::new(joiner.mesh);
    let extra = bytes.len() - HEADER - FACET * facets.len();
    if extra > 0 {
        parsed.warnings.push(format!("skipped {extra} bytes after the last triangle"));
    } else if facets.len() != count {
        parsed.warnings.push(format!("read {} triangles that the header omits", facets.len()));
    }
    Ok(parsed)
}

fn read_text(text: &str) -> Result<Parsed<TriangleMesh>, Error> {
    let mut joiner = Joiner::default();
    let mut corners = Vec::new();
    let (mut ended, mut last_line) = (false, 1);
    let one_line = !text.trim().contains('\n');
    for (line, content) in (1..).zip(text.lines()) {
        last_line = line;
        let mut words = content.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                let corner = in_range(triple(&mut words, line)?);
                corners.push(corner.map_err(|why| Error::at_line(line, why))?);
                ended = false;
            } else if is("normal") {
                // The order of the corners gives the normal, and the stored one is often junk.
                words.nth(2);
            } else if is("endloop") {
                let &[a, b, c] = &corners[..] else {
                    let cause = format!("a facet has {} vertices, not 3", corners.len());
                    return Err(Error::at_line(line, cause));
                };
                joiner.add([a, b, c]);
                corners.clear();
            } else if is("end") && words.next().is_some_and(|w| w.eq_ignore_ascii_case("solid")) {
                ended = true;
                break;
            } else if is("solid") || is("endsolid") {
                ended = is("endsolid");
                // The rest of the line is a name, unless the whole file stands on one line.
                let is_outer = |word: &str| word.eq_ignore_ascii_case("outer");
                if !(one_line && words.any(is_outer)) {
                    break;
                }
            } else if is("color") || word.starts_with('#') {
                break;
            } else if !["facet", "outer", "loop", "endfacet"].into_iter().any(is) {
                return Err(Error::at_line(line, format!("{} is no word of STL", quoted(word))));
            }
        }
    }
    if !ended || !corners.is_empty() {
        return Err(Error::at_line(last_line, "`endsolid` is missing; is the file cut short?"));
    }
    Ok(Parsed::new(joiner.mesh))
}

fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

pub fn write_binary(out: &mut dyn Write, mesh: &TriangleMesh) -> Result<(), Error> {
    let fits = mesh.vertices.iter().all(|&vertex| Precision::F32.round(vertex).is_finite());
    let Some(count) = u32::try_from(mesh.triangles.len()).ok().filter(|_| fits) else {
        return Err(Error::Invalid("the mesh is too large for binary STL; write PLY".into()));
    };
    write!(out, "{:80}", "binary STL from Loftsman")?;
    out.write_all(&count.to_le_bytes())?;
    for [a, b, c] in mesh.corners() {
        let mut facet = [0; FACET];
        let numbers = [normal([a, b, c]), a, b, c].map(|point| point.to_array());
        for (slot, &number) in facet.chunks_exact_mut(4).zip(numbers.as_flattened()) {
            slot.copy_from_slice(&(number as f32).to_le_bytes());
        }
        out.write_all(&facet)?;
    }
    Ok(())
}

pub fn write_text(out: &mut dyn Write, mesh: &TriangleMesh) -> Result<(), Error> {
    writeln!(out, "solid mesh")?;
    for corners in mesh.corners() {
        writeln!(out, "facet normal {}\n outer loop", Exact(normal(corners)))?;
        for corner in corners {
            writeln!(out, "  vertex {}", Exact(corner))?;
        }
        writeln!(out, " endloop\nendfacet")?;
    }
    Ok(writeln!(out, "endsolid mesh")?)
}
