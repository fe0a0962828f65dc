//! Writing PLOT3D.

use super::{AXES, CONDITION_NAMES};
use crate::Error;
use geom_core::StructuredGrid;
use std::collections::BTreeMap;
use std::io::Write;

/// Writes the blocks' positions in the variant that most programs take: three dimensions, a block
/// count, little-endian doubles in Fortran records, no IBLANK. A missing coordinate is 0.
pub fn write_grid(out: &mut dyn Write, blocks: &[StructuredGrid]) -> Result<(), Error> {
    header(out, blocks)?;
    for block in blocks {
        let arrays = (0..3).flat_map(|axis| block.positions().map(move |position| position[axis]));
        record(out, arrays.flat_map(f64::to_le_bytes).collect())?;
    }
    Ok(())
}

/// Writes the Q file for [`write_grid`]'s grid, from the attributes that
/// [`read_solution`](super::read_solution) gives. The four flow conditions are 0.
pub fn write_solution(out: &mut dyn Write, blocks: &[StructuredGrid]) -> Result<(), Error> {
    write_solution_with(out, blocks, &[])
}

/// As [`write_solution`], with each block's `mach`, `alpha`, `reynolds` and `time` from `constants`.
pub fn write_solution_with(
    out: &mut dyn Write,
    blocks: &[StructuredGrid],
    constants: &[BTreeMap<String, f64>],
) -> Result<(), Error> {
    header(out, blocks)?;
    for (index, block) in blocks.iter().enumerate() {
        let missing = |name| Error::Invalid(format!("a Q file needs the attribute {name:?}"));
        let column = |name| block.attribute(name).ok_or_else(|| missing(name));
        let (density, energy) = (column("density")?, column("energy")?);
        column("velocity_x")?;
        let velocity = AXES.map(|axis| block.attribute(&format!("velocity_{axis}")));
        let conserved = |node: &[f64]| {
            let [u, v, w] = velocity.map(|at| at.map_or(0.0, |at| node[at]));
            [1.0, u, v, w, node[energy] + 0.5 * (u * u + v * v + w * w)].map(|x| x * node[density])
        };
        let condition =
            |name: &str| constants.get(index).and_then(|all| all.get(name)).map_or(0.0, |&v| v);
        record(
            out,
            CONDITION_NAMES.map(condition).into_iter().flat_map(f64::to_le_bytes).collect(),
        )?;
        let arrays =
            (0..5).flat_map(|variable| block.nodes().map(move |node| conserved(node)[variable]));
        record(out, arrays.flat_map(f64::to_le_bytes).collect())?;
    }
    Ok(())
}

fn header(out: &mut dyn Write, blocks: &[StructuredGrid]) -> Result<(), Error> {
    if blocks.is_empty()
        || !blocks.iter().all(|block| block.is_complete() && block.shape.len() <= 3)
    {
        return Err(Error::Invalid(
            "PLOT3D holds complete grids of at most three directions".into(),
        ));
    }
    let sizes = blocks.iter().flat_map(|b| [0, 1, 2].map(|axis| *b.shape.get(axis).unwrap_or(&1)));
    record(out, (blocks.len() as u32).to_le_bytes().to_vec())?;
    record(out, sizes.flat_map(|size| (size as u32).to_le_bytes()).collect())
}

fn record(out: &mut dyn Write, bytes: Vec<u8>) -> Result<(), Error> {
    let too_long = |_| Error::Invalid("a block is past PLOT3D's 2 GiB a record; write VTK".into());
    let mark = i32::try_from(bytes.len()).map_err(too_long)?.to_le_bytes();
    Ok([&mark[..], &bytes, &mark].into_iter().try_for_each(|part| out.write_all(part))?)
}
