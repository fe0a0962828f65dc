//! PLY, as text and in both byte orders. Only positions and faces are kept.

use super::faces::Faces;
use super::words::{Exact, in_range, number};
use crate::text::quoted;
use crate::{Error, Parsed, Place, text};
use geom_core::{DVec3, TriangleMesh};
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

impl Encoding {
    fn name(self) -> &'static str {
        match self {
            Self::Text => "ascii",
            Self::LittleEndian => "binary_little_endian",
            Self::BigEndian => "binary_big_endian",
        }
    }
}

/// A number type, with its size in bytes.
#[derive(Clone, Copy)]
enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Corners,
    Other,
}

struct Property {
    /// The type of its length, for a list.
    length: Option<Scalar>,
    item: Scalar,
    role: Role,
}

struct Element {
    name: String,
    count: u64,
    properties: Vec<Property>,
}

struct Header {
    encoding: Encoding,
    elements: Vec<Element>,
    lines: usize,
}

fn scalar(name: &str, line: usize) -> Result<Scalar, Error> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => return Err(Error::at_line(line, format!("{} is no type of PLY", quoted(name)))),
    })
}

fn read_header(text: &str) -> Result<Header, Error> {
    let (mut encoding, mut elements, mut started) = (None, Vec::<Element>::new(), false);
    let mut last_line = 1;
    for (line, content) in (1..).zip(text.lines()) {
        last_line = line;
        let content = content.to_lowercase();
        let words: Vec<&str> = content.split_whitespace().collect();
        let fault = |cause: &str| Error::at_line(line, format!("{}: {cause}", quoted(&content)));
        match words[..] {
            [] => {}
            ["ply"] => started = true,
            _ if !started => return Err(fault("a PLY file starts with `ply`")),
            ["format", name, ..] => {
                let all = [Encoding::Text, Encoding::LittleEndian, Encoding::BigEndian];
                encoding = all.into_iter().find(|known| known.name() == name);
            }
            ["element", name, count] => {
                let count = count.parse().map_err(|_| fault("not a count"))?;
                elements.push(Element { name: name.into(), count, properties: Vec::new() });
            }
            ["property", ref types @ .., name] => {
                let element = elements.last_mut().ok_or_else(|| fault("no element before it"))?;
                let (length, item) = match *types {
                    ["list", length, item] => (Some(scalar(length, line)?), scalar(item, line)?),
                    [item] => (None, scalar(item, line)?),
                    _ => return Err(fault("expected a type and a name")),
                };
                let role = match (&*element.name, name, length) {
                    ("vertex", "x", None) => Role::Coordinate(0),
                    ("vertex", "y", None) => Role::Coordinate(1),
                    ("vertex", "z", None) => Role::Coordinate(2),
                    ("face", "vertex_indices" | "vertex_index", Some(_)) => Role::Corners,
                    _ => Role::Other,
                };
                element.properties.push(Property { length, item, role });
            }
            ["element", ..] => return Err(fault("expected a name and a count")),
            ["end_header"] => {
                let encoding = encoding.ok_or_else(|| fault("no known `format` before it"))?;
                return Ok(Header { encoding, elements, lines: line });
            }
            // Comments, with or without their keyword.
            _ => {}
        }
    }
    Err(Error::at_line(last_line, "`end_header` is missing; is the file cut short?"))
}

/// The numbers after the header.
trait Body {
    fn next(&mut self, scalar: Scalar) -> Result<f64, Error>;
    /// Where the latest number stands.
    fn place(&self) -> Place;

    fn fault(&self, cause: String) -> Error {
        Error::Malformed { place: self.place(), cause }
    }

    fn whole(&mut self, scalar: Scalar) -> Result<i64, Error> {
        let value = self.next(scalar)?;
        match value >= 0.0 && value.fract() == 0.0 {
            true => Ok(value as i64),
            false => Err(self.fault(format!("{value:?} is no count or index"))),
        }
    }
}

struct TextBody<Words> {
    words: Words,
    line: usize,
}

impl<'a, Words: Iterator<Item = (usize, &'a str)>> Body for TextBody<Words> {
    fn next(&mut self, _: Scalar) -> Result<f64, Error> {
        let word = self.words.next().inspect(|&(line, _)| self.line = line);
        number(word.map(|(_, word)| word), self.line)
    }

    fn place(&self) -> Place {
        Place::Line(self.line)
    }
}

struct BinaryBody<'a> {
    bytes: &'a [u8],
    latest: std::ops::Range<usize>,
    big_endian: bool,
}

impl Body for BinaryBody<'_> {
    fn next(&mut self, scalar: Scalar) -> Result<f64, Error> {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        self.latest = self.latest.end..self.latest.end + size;
        let Some(bytes) = self.bytes.get(self.latest.clone()) else {
            let cause = "the file holds less than its header counts; is it cut short?";
            return Err(Error::at_byte(self.bytes.len(), cause));
        };
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits =
            if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) };
        let unused = 64 - 8 * size;
        Ok(match scalar {
            Scalar::Signed(_) => ((bits << unused) as i64 >> unused) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    fn place(&self) -> Place {
        Place::Byte(self.latest.start)
    }
}

pub fn read(bytes: &[u8]) -> Result<Parsed<TriangleMesh>, Error> {
    let body_start = end_of_header(bytes).unwrap_or(bytes.len());
    let header = read_header(&text::decode(&bytes[..body_start]))?;
    if header.encoding == Encoding::Text {
        let text = text::decode(bytes);
        let lines = (1..).zip(text.lines()).skip(header.lines);
        let words = lines.flat_map(|(line, text)| text.split_whitespace().map(move |w| (line, w)));
        let mut body = TextBody { words, line: header.lines };
        let mut parsed = read_body(&header, &mut body)?;
        let extra = body.words.count();
        if extra > 0 {
            parsed.warnings.push(format!("skipped {extra} words after the last element"));
        }
        Ok(parsed)
    } else {
        let big_endian = header.encoding == Encoding::BigEndian;
        read_body(&header, &mut BinaryBody { bytes, latest: body_start..body_start, big_endian })
    }
}

/// The offset after the line `end_header`. Exactly one line ending belongs to it, since the first
/// byte of binary data may look like another.
fn end_of_header(bytes: &[u8]) -> Option<usize> {
    let mut end = 0;
    let breaks = |byte: &u8| b"\r\n".contains(byte);
    bytes.split_inclusive(breaks).find(|line| {
        end += line.len();
        line.trim_ascii().eq_ignore_ascii_case(b"end_header")
    })?;
    let lone_returns = !bytes[..end].contains(&b'\n');
    Some(end + usize::from(bytes[end - 1..].starts_with(b"\r\n") && !lone_returns))
}

fn read_body(header: &Header, body: &mut impl Body) -> Result<Parsed<TriangleMesh>, Error> {
    let (mut vertices, mut faces, mut warnings) = (Vec::new(), Faces::default(), Vec::new());
    for Element { name, count, properties } in &header.elements {
        let has = |role: Role| properties.iter().any(|property| property.role == role);
        let (is_vertex, is_face) = ((0..3).all(|k| has(Role::Coordinate(k))), has(Role::Corners));
        if *count > 0 && !is_vertex && !is_face {
            if ["vertex", "face", "tristrips"].contains(&&**name) || properties.is_empty() {
                let needs = "only vertices with x, y, z and faces with vertex_indices are read";
                let cause = format!("cannot use the element {}: {needs}", quoted(name));
                return Err(Error::at_line(header.lines, cause));
            }
            warnings.push(format!("skipped {count} elements {}", quoted(name)));
        }
        for _ in 0..*count {
            let mut position = DVec3::ZERO;
            for property in properties {
                let length = property.length.map_or(Ok(1), |scalar| body.whole(scalar))?;
                for _ in 0..length {
                    match property.role {
                        Role::Coordinate(axis) => position[axis] = body.next(property.item)?,
                        Role::Corners => faces.corner(body.whole(property.item)?, body.place())?,
                        Role::Other => _ = body.next(property.item)?,
                    }
                }
            }
            if is_vertex {
                vertices.push(in_range(position).map_err(|why| body.fault(why))?);
            } else if is_face {
                faces.end_face(body.place());
            }
        }
    }
    let mut parsed = faces.into_mesh(vertices, 0)?;
    parsed.warnings.extend(warnings);
    Ok(parsed)
}

pub fn write(out: &mut dyn Write, mesh: &TriangleMesh, encoding: Encoding) -> Result<(), Error> {
    writeln!(out, "ply\nformat {} 1.0\nelement vertex {}", encoding.name(), mesh.vertices.len())?;
    writeln!(out, "property double x\nproperty double y\nproperty double z")?;
    writeln!(out, "element face {}", mesh.triangles.len())?;
    writeln!(out, "property list uchar int vertex_indices\nend_header")?;
    let big = encoding == Encoding::BigEndian;
    for &vertex in &mesh.vertices {
        if encoding == Encoding::Text {
            writeln!(out, "{}", Exact(vertex))?;
        } else {
            let bytes =
                vertex.to_array().map(if big { f64::to_be_bytes } else { f64::to_le_bytes });
            out.write_all(bytes.as_flattened())?;
        }
    }
    for &[a, b, c] in &mesh.triangles {
        if encoding == Encoding::Text {
            writeln!(out, "3 {a} {b} {c}")?;
        } else {
            let bytes = [a, b, c].map(if big { u32::to_be_bytes } else { u32::to_le_bytes });
            out.write_all(&[3])?;
            out.write_all(bytes.as_flattened())?;
        }
    }
    Ok(())
}
