//! NRRD: a header of text, and one array.

use super::dataset::Dataset;
use super::packed::{Element, count_of, invalid, transposed, unpack};
use crate::Error;
use geom_core::glam::DMat3;
use geom_core::{DVec3, StructuredGrid};
use std::collections::BTreeMap;

pub const MAGIC: &[u8] = b"NRRD000";

/// The header's fields, under their names in lower case without spaces, and the bytes after it.
pub fn split(bytes: &[u8]) -> (BTreeMap<String, String>, &[u8]) {
    let (mut fields, mut at) = (BTreeMap::new(), 0);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        at += line.len();
        let line = String::from_utf8_lossy(line.trim_ascii());
        if line.is_empty() {
            break;
        }
        if let Some((name, value)) =
            line.split_once(": ").filter(|(name, _)| !name.contains(['#', ':']))
        {
            fields.insert(name.to_lowercase().replace(' ', ""), value.trim().to_owned());
        }
    }
    (fields, &bytes[at..])
}

fn element(name: &str, big_endian: bool) -> Option<Element> {
    let sizes =
        [("8", 1), ("char", 1), ("16", 2), ("short", 2), ("64", 8), ("long", 8), ("int", 4)];
    let (kind, size) = match name {
        "float" => ('f', 4),
        "double" => ('f', 8),
        _ => (
            if name.starts_with('u') { 'u' } else { 'i' },
            sizes.iter().find(|s| name.contains(s.0))?.1,
        ),
    };
    Element::new(kind, size, big_endian)
}

/// Vectors in brackets, with `None` for the word `none`.
fn vectors(text: &str) -> Result<Vec<Option<DVec3>>, Error> {
    let vector = |word: &str| {
        let numbers =
            word.split(',').map(|number| number.trim().parse().ok()).collect::<Option<Vec<f64>>>();
        match numbers.filter(|numbers| numbers.len() <= 3) {
            _ if word.trim().is_empty() => Ok(None),
            Some(numbers) => Ok(Some([0, 1, 2].map(|a| *numbers.get(a).unwrap_or(&0.0)).into())),
            None => Err(invalid(format!("({word:.40}) is no vector of up to three numbers"))),
        }
    };
    text.replace("none", "()")
        .split('(')
        .skip(1)
        .map(|part| vector(part.split(')').next().unwrap_or_default()))
        .collect()
}

fn values(
    fields: &BTreeMap<String, String>,
    mut data: &[u8],
    count: usize,
) -> Result<Vec<f64>, Error> {
    let field = |name: &str| fields.get(name).map_or(String::new(), |value| value.to_lowercase());
    let element = element(&field("type"), field("endian") == "big");
    let element = element
        .ok_or_else(|| invalid(format!("NRRD's type \"{:.20}\" is not read", field("type"))))?;
    for _ in 0..field("lineskip").parse().unwrap_or(0).min(data.len()) {
        data = &data[data.iter().position(|&byte| byte == b'\n').map_or(data.len(), |at| at + 1)..];
    }
    let (length, skip) =
        (count * element.size, count_of([field("byteskip").parse().unwrap_or(0)])?);
    let bytes = match &*field("encoding") {
        "ascii" | "text" | "txt" => {
            return element.parse(&String::from_utf8_lossy(&data[skip.min(data.len())..]), count);
        }
        "raw" if field("byteskip") == "-1" => {
            unpack(&data[data.len().saturating_sub(length)..], length)
        }
        "raw" => unpack(data, skip + length),
        "gzip" | "gz" => unpack(flate2::read::MultiGzDecoder::new(data), skip + length),
        "bzip2" | "bz2" => unpack(bzip2::read::MultiBzDecoder::new(data), skip + length),
        "hex" => {
            let digits: Vec<u32> =
                data.iter().filter_map(|&byte| char::from(byte).to_digit(16)).collect();
            let bytes: Vec<u8> =
                digits.chunks_exact(2).map(|pair| (16 * pair[0] + pair[1]) as u8).collect();
            unpack(&bytes[..], skip + length)
        }
        other => Err(invalid(format!("NRRD's encoding \"{other:.20}\" is not read; use gzip"))),
    }?;
    element.read(&bytes[skip..], count)
}

/// Axes without a direction in space, or of a kind such as `vector`, hold components. The data
/// follow the header unless they are given as `detached`.
pub fn read(bytes: &[u8], detached: Option<&[u8]>) -> Result<StructuredGrid, Error> {
    let (fields, data) = split(bytes);
    let field = |name: &str| fields.get(name).map_or("", String::as_str);
    if detached.is_none() && fields.contains_key("datafile") {
        return Err(invalid(
            "the data are not in one file beside this header; save them in one .nrrd",
        ));
    }
    let sizes = field("sizes").split_whitespace().map(|size| size.parse().ok().filter(|&n| n > 0));
    let sizes =
        sizes.collect::<Option<Vec<usize>>>().filter(|sizes| (1..=16).contains(&sizes.len()));
    let sizes = sizes.ok_or_else(|| invalid("the NRRD header has no valid sizes"))?;
    let values = values(&fields, detached.unwrap_or(data), count_of(sizes.iter().copied())?)?;
    let (directions, word) = (vectors(field("spacedirections"))?, |name, a: usize| {
        field(name).split_whitespace().nth(a)
    });
    let is_spatial = |&a: &usize| match directions.get(a) {
        Some(direction) => direction.is_some_and(|direction| !direction.is_nan()),
        None => word("kinds", a)
            .is_none_or(|kind| ["domain", "space", "time", "???", "none"].contains(&kind)),
    };
    let (space, components): (Vec<usize>, Vec<usize>) = (0..sizes.len()).partition(is_spatial);
    let values = transposed(&values, &sizes, &[&components[..], &space].concat());
    let shape: Vec<usize> = space.iter().map(|&a| sizes[a]).collect();
    let width = components.iter().map(|&a| sizes[a]).product();
    if shape.len() > 3 && width == 1 {
        return Ok(StructuredGrid { shape, attributes: vec!["value".into()], values });
    }
    let (mut dataset, mut steps) = (Dataset::of_voxels(&shape, width, values)?, DVec3::AXES);
    for (at, &a) in space.iter().enumerate() {
        let number = |name| word(name, a)?.parse::<f64>().ok().filter(|number| number.is_finite());
        let is_cell = word("centers", a).or(word("centerings", a)) == Some("cell");
        let gaps = (sizes[a] - usize::from(!is_cell)).max(1) as f64;
        let even =
            number("axismins").zip(number("axismaxs")).map(|(low, high)| (high - low) / gaps);
        let spacing = number("spacings").or(even).unwrap_or(1.0);
        steps[at] = directions.get(a).copied().flatten().unwrap_or(spacing * steps[at]);
        dataset.origin[at] =
            number("axismins").map_or(0.0, |low| low + if is_cell { 0.5 * spacing } else { 0.0 });
    }
    dataset.direction = Some(DMat3::from_cols(steps[0], steps[1], steps[2]));
    if let [Some(origin)] = vectors(field("spaceorigin"))?[..] {
        dataset.origin = origin.into();
    }
    dataset.to_grid()
}
