//! Reading the pieces of an image, a rectilinear grid or a structured grid.

use super::arrays::{Encoding, Stream};
use crate::volume::dataset::Dataset;
use crate::volume::packed::{Element, count_of, invalid};
use crate::{Error, Parsed};
use geom_core::DVec3;
use geom_core::glam::DMat3;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::collections::BTreeMap;

/// An element, with the index of its parent and its own text.
#[derive(Default)]
struct Tag {
    name: String,
    attributes: BTreeMap<String, String>,
    parent: Option<usize>,
    text: String,
}

impl Tag {
    fn new(start: &BytesStart, parent: Option<usize>) -> Option<Self> {
        let mut tag =
            Self { name: start.local_name().into_inner().into(), parent, ..Self::default() };
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.ok()?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            tag.attributes.insert(attribute.key.local_name().into_inner().into(), value.into());
        }
        Some(tag)
    }

    fn get(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", |value| value.trim())
    }

    fn numbers<const N: usize>(
        &self,
        name: &str,
        default: Option<[f64; N]>,
    ) -> Result<[f64; N], Error> {
        let numbers = self.get(name).split_whitespace().map(|word| word.parse().ok());
        let numbers =
            numbers.collect::<Option<Vec<f64>>>().and_then(|numbers| numbers.try_into().ok());
        let default = default.filter(|_| self.get(name).is_empty());
        numbers.or(default).ok_or_else(|| invalid(format!("{name} needs {N} number(s)")))
    }
}

/// The elements up to any appended data, and all bytes from the start of those.
fn tags(bytes: &[u8]) -> Result<(Vec<Tag>, &[u8]), Error> {
    let appended = bytes.windows(13).position(|window| window == b"<AppendedData");
    let start =
        appended.and_then(|at| Some(at + bytes[at..].iter().position(|&byte| byte == b'_')?));
    let text = crate::text::decode(&bytes[..start.unwrap_or(bytes.len())]);
    let (mut reader, mut tags, mut open) =
        (quick_xml::Reader::from_str(&text), Vec::<Tag>::new(), None);
    let broken = || invalid("the XML is broken or cut short");
    loop {
        match reader.read_event().map_err(|_| broken())? {
            Event::Start(start) => {
                tags.push(Tag::new(&start, open).ok_or_else(broken)?);
                open = Some(tags.len() - 1);
            }
            Event::Empty(start) => tags.push(Tag::new(&start, open).ok_or_else(broken)?),
            Event::End(_) => open = open.and_then(|at| tags[at].parent),
            Event::Text(text) => open.iter().for_each(|&at| tags[at].text.push_str(&text)),
            Event::Eof if open.is_some() && start.is_none() => return Err(broken()),
            Event::Eof => return Ok((tags, start.map_or(&[], |start| &bytes[start + 1..]))),
            _ => {}
        }
    }
}

/// One dataset for each piece, and whether they are voxels.
pub fn read(bytes: &[u8]) -> Result<Parsed<(Vec<Dataset>, bool)>, Error> {
    let (tags, appended) = tags(bytes)?;
    let named = |name: &str| tags.iter().find(|tag| tag.name == name);
    let root = named("VTKFile").ok_or_else(|| invalid("this XML is no VTK file"))?;
    let kind = root.get("type");
    let Some(whole) =
        named(kind).filter(|_| ["ImageData", "RectilinearGrid", "StructuredGrid"].contains(&kind))
    else {
        let advice = "save it as one .vti, .vtr or .vts, or export its points as CSV and fit them";
        return Err(invalid(format!(
            "this VTK file holds {kind:.40}, which is not read; {advice}"
        )));
    };
    let encoding = Encoding {
        big_endian: root.get("byte_order") == "BigEndian",
        count_size: if root.get("header_type") == "UInt64" { 8 } else { 4 },
        compressor: root.get("compressor"),
    };
    let is_base64 = named("AppendedData").is_some_and(|tag| tag.get("encoding") == "base64");
    let (mut pieces, mut total) = (Vec::<Dataset>::new(), 0);
    for tag in &tags {
        if tag.name == "Piece" {
            pieces.push(piece(tag, whole)?);
        }
        let (Some(dataset), Some(parent)) = (pieces.last_mut(), tag.parent) else { continue };
        let (section, axis) =
            (&*tags[parent].name, dataset.coordinates.iter().position(Vec::is_empty));
        let tuples = match (section, axis) {
            _ if !tag.name.ends_with("Array") => continue,
            ("PointData" | "Points", _) => dataset.nodes(),
            ("CellData", _) => dataset.cells().iter().product(),
            ("Coordinates", Some(axis)) => dataset.shape[axis],
            _ => continue,
        };
        let [width] = tag.numbers("NumberOfComponents", Some([1.0]))?.map(|width| width as usize);
        let count = count_of([tuples, width])?;
        // Many arrays may point at the same appended bytes.
        total = count_of([total + count])?;
        let named = |error| invalid(format!("the array \"{:.60}\": {error}", tag.get("Name")));
        let values = array(tag, count, &encoding, (appended, is_base64)).map_err(named)?;
        match (section, axis) {
            ("Points", _) => dataset.points = values,
            ("Coordinates", Some(axis)) => dataset.coordinates[axis] = values,
            _ => dataset.add(tag.get("Name").into(), section == "CellData", values),
        }
    }
    let is_placed = |dataset: &Dataset| match kind {
        "StructuredGrid" => dataset.points.len() == 3 * dataset.nodes(),
        "RectilinearGrid" => dataset.coordinates.each_ref().map(Vec::len) == dataset.shape,
        _ => !dataset.arrays.is_empty(),
    };
    if pieces.is_empty() || !pieces.iter().all(is_placed) {
        return Err(invalid("the file has no piece, or one whose points or data are missing"));
    }
    Ok(Parsed { warnings: pieces[0].warnings(), value: (pieces, kind == "ImageData") })
}

fn piece(tag: &Tag, whole: &Tag) -> Result<Dataset, Error> {
    let extent = tag.numbers::<6>("Extent", None)?;
    let mut dataset =
        Dataset::new(&[0, 1, 2].map(|a| (extent[2 * a + 1] - extent[2 * a] + 1.0) as usize))?;
    dataset.start = DVec3::new(extent[0], extent[2], extent[4]);
    dataset.origin = whole.numbers("Origin", Some([0.0; 3]))?;
    dataset.spacing = whole.numbers("Spacing", Some([1.0; 3]))?;
    let rows = whole.numbers("Direction", Some(DMat3::IDENTITY.to_cols_array()))?;
    dataset.direction = Some(DMat3::from_cols_array(&rows).transpose());
    Ok(dataset)
}

/// An array's numbers; none if it holds strings.
fn array(
    tag: &Tag,
    count: usize,
    encoding: &Encoding,
    appended: (&[u8], bool),
) -> Result<Vec<f64>, Error> {
    let is_bits = tag.get("type") == "Bit";
    let element =
        if is_bits { Element::new('u', 1, false) } else { encoding.element(tag.get("type")) };
    let element = match element {
        Some(element) => element,
        None if tag.get("type") == "String" => return Ok(Vec::new()),
        None => return Err(invalid(format!("the type \"{:.20}\" is not read", tag.get("type")))),
    };
    let length = if is_bits { count.div_ceil(8) } else { count * element.size };
    let bytes = match tag.get("format") {
        "ascii" => return element.parse(&tag.text, count),
        "appended" => {
            let rest =
                tag.get("offset").parse().ok().and_then(|offset: usize| appended.0.get(offset..));
            let rest =
                rest.ok_or_else(|| invalid("its offset is not in the file; is that cut short?"))?;
            encoding.bytes(Stream::new(rest, appended.1), length)?
        }
        _ => {
            let text: Vec<u8> =
                tag.text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
            encoding.bytes(Stream::new(&text, true), length)?
        }
    };
    match is_bits {
        true => Ok((0..count).map(|at| f64::from(bytes[at / 8] >> (7 - at % 8) & 1)).collect()),
        false => element.read(&bytes[..], count),
    }
}
