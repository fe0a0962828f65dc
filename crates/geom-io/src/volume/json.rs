//! The volume model as versioned JSON, which reads back bit for bit.
//!
//! A model of one block is one object. A model of several has a `blocks` list of such objects.

use super::stored::{Block, Level, Mask};
use crate::json::Whole;
use crate::{Error, Parsed, json, text};
use geom_core::{NurbsVolume, StructuredGrid};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;

const FORMAT: &str = "vnurbs";

/// The newest version. It is written only for masks and levels, which the first one lacks.
const VERSION: usize = 2;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<Whole>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Stored<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<Whole>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    degrees: Vec<Whole>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    knots: Cow<'a, [Vec<f64>]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    shape: Vec<Whole>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    parameters: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    attributes: Cow<'a, [String]>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    control: Cow<'a, [f64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Cow<'a, [f64]>>,
    // Version 1 ignores keys that it does not know, so these have names that its users' notes will not.
    #[serde(rename = "block_constants", skip_serializing_if = "Vec::is_empty")]
    constants: Vec<(String, f64)>,
    #[serde(rename = "cell_masks", skip_serializing_if = "<[_]>::is_empty")]
    masks: Cow<'a, [Mask]>,
    #[serde(rename = "detail_levels", skip_serializing_if = "<[_]>::is_empty")]
    levels: Cow<'a, [Level]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    blocks: Vec<Stored<'a>>,
}

fn check_header(format: Option<&str>, version: Option<Whole>) -> Result<(), Error> {
    Err(Error::Invalid(match (format, version.map(|whole| whole.0)) {
        (Some(FORMAT), Some(1..=VERSION)) => return Ok(()),
        (Some(FORMAT), Some(newer @ 1..)) => format!(
            "the model has format version {newer}, and this release reads up to {VERSION}; upgrade"
        ),
        (Some(FORMAT), _) => "the model has no \"version\" of 1 or more".into(),
        _ => format!("not a volume model: it lacks \"format\": {FORMAT:?}"),
    }))
}

/// Reads the blocks of a model. Keys that are not known are ignored. Whether the numbers make a
/// valid spline is for the model's own constructor to say. A model with masks or levels is
/// refused, since those would be lost; the `volume_model` module reads it.
pub fn read(bytes: &[u8]) -> Result<Parsed<Vec<NurbsVolume>>, Error> {
    let plain =
        |block: Block| (block.masks.is_empty() && block.levels.is_empty()).then_some(block.spline);
    let splines: Option<_> = read_blocks(bytes)?.into_iter().map(plain).collect();
    splines.map(Parsed::new).ok_or_else(|| {
        Error::Invalid("the model has masks or levels, and is no plain spline".into())
    })
}

pub(super) fn read_blocks(bytes: &[u8]) -> Result<Vec<Block>, Error> {
    let text = text::decode(bytes);
    let mut stored: Stored = match json::parse(&text) {
        Ok(stored) => stored,
        Err(error) => {
            // A newer version may give old keys new types; then the version is the cause.
            if let Ok(Header { format, version }) = serde_json::from_str(&text) {
                check_header(format.as_deref(), version)?;
            }
            return Err(error);
        }
    };
    let (format, version) = (stored.format.clone(), stored.version);
    let blocks = std::mem::take(&mut stored.blocks);
    let blocks = if blocks.is_empty() { vec![stored] } else { blocks };
    let convert = |block: Stored| {
        check_header(format.as_deref().or(block.format.as_deref()), version.max(block.version))?;
        let keys = [
            ("degrees", block.degrees.len()),
            ("knots", block.knots.len()),
            ("shape", block.shape.len()),
            ("attributes", block.attributes.len()),
            ("control", block.control.len()),
        ];
        if let Some((key, _)) = keys.iter().find(|(_, length)| *length == 0) {
            return Err(Error::Invalid(format!("the model's {key:?} is missing or empty")));
        }
        let spline = NurbsVolume {
            degrees: block.degrees.iter().map(|whole| whole.0).collect(),
            knots: block.knots.into_owned(),
            control: StructuredGrid {
                shape: block.shape.iter().map(|whole| whole.0).collect(),
                attributes: block.attributes.into_owned(),
                values: block.control.into_owned(),
            },
            weights: block.weights.map(Cow::into_owned),
            parameters: block.parameters.into_owned(),
        };
        let (masks, levels) = (block.masks.into_owned(), block.levels.into_owned());
        Ok(Block { spline, constants: BTreeMap::from_iter(block.constants), masks, levels })
    };
    blocks.into_iter().map(convert).collect()
}

/// Writes the blocks of a model.
pub fn write(out: &mut dyn Write, blocks: &[NurbsVolume]) -> Result<(), Error> {
    write_blocks(out, &blocks.iter().cloned().map(Block::from).collect::<Vec<_>>())
}

pub(super) fn check_finite(blocks: &[Block]) -> Result<(), Error> {
    let is_finite = |Block { spline, constants, masks, levels }: &Block| {
        let lists = spline.knots.iter().chain(&spline.weights).chain([&spline.control.values]);
        let more = masks
            .iter()
            .flat_map(|mask| &mask.nodes)
            .chain(levels.iter().map(|level| &level.values));
        lists.chain(more).flatten().chain(constants.values()).all(|number| number.is_finite())
    };
    if blocks.is_empty() || !blocks.iter().all(is_finite) {
        return Err(Error::Invalid("a model needs a block, and finite numbers only".into()));
    }
    Ok(())
}

pub(super) fn write_blocks(out: &mut dyn Write, blocks: &[Block]) -> Result<(), Error> {
    check_finite(blocks)?;
    let is_plain = blocks.iter().all(|block| block.masks.is_empty() && block.levels.is_empty());
    let header = || Stored {
        format: Some(FORMAT.into()),
        version: Some(Whole(if is_plain { 1 } else { VERSION })),
        ..Stored::default()
    };
    let stored = blocks.iter().map(|Block { spline: block, constants, masks, levels }| Stored {
        constants: constants.clone().into_iter().collect(),
        masks: Cow::from(masks),
        levels: Cow::from(levels),
        degrees: block.degrees.iter().copied().map(Whole).collect(),
        knots: Cow::from(&block.knots),
        shape: block.control.shape.iter().copied().map(Whole).collect(),
        parameters: Cow::from(&block.parameters),
        attributes: Cow::from(&block.control.attributes),
        control: Cow::from(&block.control.values),
        weights: block.weights.as_ref().map(Cow::from),
        ..header()
    });
    let whole = match <[Stored; 1]>::try_from(stored.collect::<Vec<_>>()) {
        Ok([only]) => only,
        Err(blocks) => Stored { blocks, ..header() },
    };
    serde_json::to_writer(&mut *out, &whole).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_block_or_two_read_back_bit_for_bit() {
        let values = vec![0.1 + 0.2, 5e-324];
        let block = NurbsVolume {
            degrees: vec![1],
            knots: vec![vec![0.0, 0.0, 1.0 / 3.0, 1.0 / 3.0]],
            control: StructuredGrid { shape: vec![2], attributes: vec!["\"é".into()], values },
            weights: Some(vec![0.5f64.sqrt(), 1.0]),
            parameters: vec!["t".into()],
        };
        for blocks in [vec![block.clone()], vec![block; 2]] {
            let mut bytes = Vec::new();
            write(&mut bytes, &blocks).unwrap();
            assert_eq!(read(&bytes).unwrap().value, blocks);
        }
    }

    #[test]
    fn other_files_are_refused_by_name() {
        for (text, cause) in [
            (r#"{"format":"vnurbs","version":3,"control":"packed"}"#, "version 3"),
            (r#"{"format":"vnurbs","version":1}"#, "\"degrees\" is missing"),
            (r#"{"curves":[]}"#, "not a volume model"),
            ("{\n\"format\":", "line 2"),
        ] {
            assert!(read(text.as_bytes()).unwrap_err().to_string().contains(cause), "{text}");
        }
    }
}
