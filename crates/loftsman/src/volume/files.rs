//! Models in and out of their files.

use crate::error::{about, check_extension};
use crate::{Job, Named, Result};
use geom_io::volume_model::{self, Block};
use std::path::Path;
use vnurbs::{Error, Level, Mask, Model, Volume};

/// The extensions of a model's files.
pub const EXTENSIONS: [&str; 2] = ["json", "vnurbs"];

/// Reads a model, as JSON or `.vnurbs`.
pub fn read(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Model>> {
    let Named { name, value } = job.read(path, volume_model::read)?;
    let blocks = value.into_iter().map(opened).collect::<Result<Vec<_>, _>>();
    let model = about(&name, blocks.and_then(Model::new))?;
    Ok(Named::new(name, model))
}

/// Fails unless a model can be written under this name. It lets a caller refuse before the work.
pub fn check_output(path: &Path) -> Result<()> {
    check_extension(path, &EXTENSIONS).map(drop)
}

/// Writes a model, every bit of it, as JSON or `.vnurbs`.
pub fn write(job: &mut Job, path: &Path, model: &Model) -> Result<()> {
    let write = match &*check_extension(path, &EXTENSIONS)? {
        "json" => volume_model::write_json,
        _ => volume_model::write_binary,
    };
    job.write(path, |out| write(out, &model.blocks().iter().map(stored).collect::<Vec<_>>()))
}

fn opened(block: Block) -> Result<Volume, Error> {
    let level =
        |volume_model::Level { halved, controls, values }| Level { halved, controls, values };
    let levels = block.levels.into_iter().map(level).collect();
    let mut volume = Volume::try_from(block.spline)?.with_levels(levels)?;
    // No grid has more cells than its model has controls, which bounds what the runs may claim.
    let mut room = volume.control().len();
    for volume_model::Mask { attributes, nodes, runs } in block.masks {
        let rest = runs.iter().try_fold(room, |room, &run| room.checked_sub(run));
        room = rest.ok_or(Error::TooLarge { what: "cells in this model's masks", limit: room })?;
        let empty =
            runs.iter().enumerate().flat_map(|(at, &run)| std::iter::repeat_n(at % 2 == 1, run));
        volume = volume.with_mask(&attributes, Mask::new(nodes, empty.collect())?)?;
    }
    Ok(volume.with_constants(block.constants))
}

fn stored(volume: &Volume) -> Block {
    let (base, levels) = volume.levels();
    let mut block = Block::from(geom_core::NurbsVolume::from(base));
    if !levels.is_empty() {
        block.spline.parameters = volume.parameters();
    }
    let level =
        |Level { halved, controls, values }| volume_model::Level { halved, controls, values };
    block.levels = levels.iter().cloned().map(level).collect();
    block.constants = volume.constants().clone();
    for (at, mask) in (0..volume.attributes().len()).filter_map(|at| Some((at, volume.mask(at)?))) {
        match block.masks.iter_mut().find(|other| volume.mask(other.attributes[0]) == Some(mask)) {
            Some(same) => same.attributes.push(at),
            None => {
                let runs = mask.empty().chunk_by(|a, b| a == b).map(<[bool]>::len);
                let runs = mask.empty()[0].then_some(0).into_iter().chain(runs).collect();
                block.masks.push(volume_model::Mask {
                    attributes: vec![at],
                    nodes: mask.nodes().to_vec(),
                    runs,
                });
            }
        }
    }
    block
}
