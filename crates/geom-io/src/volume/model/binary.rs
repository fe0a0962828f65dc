//! The layout of a `.vnurbs` file, which the manual's page on volume formats gives in full.

use super::arrays::{Reader, Writer, damaged};
use crate::Error;
use crate::volume::json::check_finite;
use crate::volume::packed::invalid;
use crate::volume::stored::{Block, Level, Mask};
use geom_core::{NurbsVolume, StructuredGrid};
use std::io::Write;

/// As in PNG, the first and last bytes show a transfer that took the file for text.
pub const MAGIC: &[u8; 8] = b"\x89VNURB\r\n";

/// The version that is written, and the newest that is read.
const VERSION: u32 = 1;

const MAX_PARAMETERS: usize = 8;

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut sum = flate2::Crc::new();
    sum.update(bytes);
    sum.sum().to_le_bytes()
}

/// Writes a `.vnurbs` file. It is small where an attribute's controls are multiples of one step.
pub fn write_binary(out: &mut dyn Write, blocks: &[Block]) -> Result<(), Error> {
    check_finite(blocks)?;
    let mut file = Writer([&MAGIC[..], &VERSION.to_le_bytes()].concat());
    file.count(blocks.len());
    blocks.iter().try_for_each(|block| write_block(&mut file, block))?;
    Ok([&file.0[..], &checksum(&file.0)].iter().try_for_each(|part| out.write_all(part))?)
}

fn write_block(file: &mut Writer, block: &Block) -> Result<(), Error> {
    let NurbsVolume { degrees, knots, control, weights, parameters } = &block.spline;
    let (shape, k) = (&control.shape, control.attributes.len());
    if !control.is_complete()
        || shape.len() > MAX_PARAMETERS
        || weights.as_ref().is_some_and(|w| w.len() * k != control.values.len())
    {
        return Err(invalid("the controls and weights do not match a shape of up to 8 parameters"));
    }
    file.indices(degrees)?;
    file.indices(shape)?;
    file.count(knots.len());
    knots.iter().try_for_each(|knots| file.list(knots))?;
    file.names(parameters);
    file.names(&control.attributes);
    for at in 0..k {
        file.array(&control.nodes().map(|node| node[at]).collect::<Vec<_>>(), shape)?;
    }
    file.count(weights.iter().count());
    weights.iter().try_for_each(|weights| file.array(weights, shape))?;
    file.names(&block.constants.keys().cloned().collect::<Vec<_>>());
    file.list(&block.constants.values().copied().collect::<Vec<_>>())?;
    file.count(block.masks.len());
    for Mask { attributes, nodes, runs } in &block.masks {
        file.indices(attributes)?;
        file.count(nodes.len());
        nodes.iter().try_for_each(|line| file.list(line))?;
        file.indices(runs)?;
    }
    file.count(block.levels.len());
    for Level { halved, controls, values } in &block.levels {
        if values.len() != controls.len() * k {
            return Err(invalid("a level's values do not match its controls"));
        }
        file.count(halved.len());
        halved.iter().try_for_each(|spans| file.indices(spans))?;
        file.indices(controls)?;
        for at in 0..k {
            file.array(
                &values.chunks(k).map(|control| control[at]).collect::<Vec<_>>(),
                &[controls.len()],
            )?;
        }
    }
    Ok(())
}

pub fn read(bytes: &[u8]) -> Result<Vec<Block>, Error> {
    let spoilt = || invalid("the model is cut short or damaged: its checksum is wrong");
    let (version, _) =
        bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or_else(spoilt)?;
    if let other @ (0 | 2..) = u32::from_le_bytes(*version) {
        return Err(invalid(format!(
            "the model has binary version {other}, and this release reads up to {VERSION}; upgrade"
        )));
    }
    let (content, _) = bytes
        .split_last_chunk()
        .filter(|(content, sum)| checksum(content) == **sum)
        .ok_or_else(spoilt)?;
    let mut file = Reader { rest: content.get(12..).ok_or_else(spoilt)?, total: 0 };
    let blocks = file.many(read_block)?;
    if file.rest.is_empty() && !blocks.is_empty() { Ok(blocks) } else { Err(damaged()) }
}

/// An array for each of `k` attributes, as one list with the attributes innermost.
fn interleaved(file: &mut Reader, k: usize, shape: &[usize]) -> Result<Vec<f64>, Error> {
    let columns = (0..k).map(|_| file.array(shape)).collect::<Result<Vec<_>, _>>()?;
    Ok((0..columns[0].len()).flat_map(|at| columns.iter().map(move |column| column[at])).collect())
}

fn read_block(file: &mut Reader) -> Result<Block, Error> {
    let (degrees, shape, knots) = (file.indices()?, file.indices()?, file.many(Reader::list)?);
    let (parameters, attributes) = (file.names()?, file.names()?);
    let k = attributes.len();
    if k == 0 || shape.len() > MAX_PARAMETERS || shape.contains(&0) {
        return Err(damaged());
    }
    let values = interleaved(file, k, &shape)?;
    let weights = file.many(|file| file.array(&shape))?.pop();
    let constants = file.names()?.into_iter().zip(file.list()?).collect();
    let masks = file.many(|file| {
        Ok(Mask {
            attributes: file.indices()?,
            nodes: file.many(Reader::list)?,
            runs: file.indices()?,
        })
    })?;
    let levels = file.many(|file| {
        let (halved, controls) = (file.many(Reader::indices)?, file.indices()?);
        Ok(Level { halved, values: interleaved(file, k, &[controls.len()])?, controls })
    })?;
    let control = StructuredGrid { shape, attributes, values };
    Ok(Block {
        spline: NurbsVolume { degrees, knots, control, weights, parameters },
        constants,
        masks,
        levels,
    })
}
