//! PLOT3D grid, solution (Q) and function files.
//!
//! Nothing in such a file says which variant it is, so every one is tried against its size: text or
//! binary, either byte order, single or double precision, with or without Fortran records, a block
//! count and IBLANK, in two or three dimensions.

mod layout;
mod source;
#[cfg(test)]
mod tests;
mod write;

pub use write::{write_grid, write_solution, write_solution_with};

use crate::number::{UNUSABLE, is_usable};
use crate::{Error, Parsed};
use geom_core::StructuredGrid;
use layout::{Content, Layout};
use source::Source;
use std::collections::BTreeMap;

const AXES: [&str; 3] = ["x", "y", "z"];

/// The names of the reals before each block of a Q file.
const CONDITION_NAMES: [&str; layout::CONDITIONS] = ["mach", "alpha", "reynolds", "time"];

/// The attribute of a masked grid that is NaN at its blanked nodes, until a solution is.
const BLANK: &str = "iblank";

/// Blocks, and the conditions of each.
type Solution = (Vec<StructuredGrid>, Vec<BTreeMap<String, f64>>);

/// Reads the blocks of a grid file, with the attributes `x`, `y` and, in three dimensions, `z`.
/// Nodes that IBLANK marks as holes are kept, and counted in a warning; the `grids` module masks them.
pub fn read_grid(bytes: &[u8]) -> Result<Parsed<Vec<StructuredGrid>>, Error> {
    let (blocks, marks) = read_marked(bytes, false)?;
    let (mut parsed, holes) =
        (Parsed::new(blocks), marks.iter().filter(|&&mark| mark == 0).count());
    if holes > 0 {
        parsed.warnings.push(format!("{holes} nodes are blanked out, but are kept like the rest"));
    }
    Ok(parsed)
}

/// The blocks, with one more attribute if any node is blanked.
pub(crate) fn read_masked_grid(bytes: &[u8]) -> Result<Vec<StructuredGrid>, Error> {
    let (mut blocks, marks) = read_marked(bytes, true)?;
    let mut flags = marks.iter().map(|&mark| if mark == 0 { f64::NAN } else { 1.0 });
    for block in blocks.iter_mut().filter(|_| marks.contains(&0)) {
        block.values =
            block.nodes().flat_map(|node| node.iter().copied().chain(flags.next())).collect();
        block.attributes.push(BLANK.into());
    }
    Ok(blocks)
}

/// The blocks, and every IBLANK.
fn read_marked(bytes: &[u8], masks: bool) -> Result<(Vec<StructuredGrid>, Vec<i32>), Error> {
    let sources = Source::readings(bytes)?;
    let contents = [Content::Grid { blanked: true }, Content::Grid { blanked: false }];
    let Some(layout) = Layout::detect(&sources, &contents, None) else {
        let others = Layout::detect(&sources, &[Content::Solution, Content::Functions], None);
        return Err(match others {
            Some(_) => Error::Invalid("this is a PLOT3D solution; name its grid file first".into()),
            None => layout::no_fit(&sources, "grid"),
        });
    };
    let mut blocks = Vec::new();
    for (index, block) in layout.blocks.iter().enumerate() {
        let attributes = AXES[..block.variables].iter().map(|&name| name.into()).collect();
        let values = layout.values(index, masks)?;
        blocks.push(StructuredGrid { shape: block.shape.clone(), attributes, values });
    }
    Ok((blocks, layout.blanks().collect()))
}

/// Returns `grid` with the attributes of a Q or function file added.
///
/// A Q file gives `density`, `velocity_x`, `velocity_y`, in three dimensions `velocity_z`, and
/// `energy`: momentum becomes velocity, and total energy for each volume becomes internal energy
/// for each mass. A function file gives `function_1` and so on. OVERFLOW's Q files are refused.
pub fn read_solution(
    bytes: &[u8],
    grid: &[StructuredGrid],
) -> Result<Parsed<Vec<StructuredGrid>>, Error> {
    Ok(read_masked_solution(bytes, grid, false)?.map(|(blocks, _)| blocks))
}

/// Also gives a Q file's conditions. With `masks`, NaN is taken, and is put at blanked nodes.
pub(crate) fn read_masked_solution(
    bytes: &[u8],
    grid: &[StructuredGrid],
    masks: bool,
) -> Result<Parsed<Solution>, Error> {
    if !grid.iter().all(StructuredGrid::is_complete) {
        return Err(Error::Invalid("the grid's values do not match its shape".into()));
    }
    let (sources, contents) = (Source::readings(bytes)?, [Content::Solution, Content::Functions]);
    let shapes: Vec<&[usize]> = grid.iter().map(|block| &block.shape[..]).collect();
    let Some(layout) = Layout::detect(&sources, &contents, Some(&shapes)) else {
        let other = Layout::detect(&sources, &contents, None);
        return Err(other.map_or_else(
            || layout::no_fit(&sources, "solution"),
            |other| {
                let found: Vec<_> = other.blocks.iter().take(8).map(|block| &block.shape).collect();
                let wanted = &shapes[..shapes.len().min(8)];
                Error::Invalid(format!("its blocks are {found:?}, but the grid's are {wanted:?}"))
            },
        ));
    };
    let (mut parsed, mut empty) = (Parsed::new((Vec::new(), Vec::new())), 0);
    for (index, (block, old)) in layout.blocks.iter().zip(grid).enumerate() {
        let (mut added, mut attributes) = (layout.values(index, masks)?, old.attributes.clone());
        let is_blank = |node: &[f64]| {
            masks
                && node.len() > old.shape.len()
                && node[old.shape.len()..].iter().all(|v| v.is_nan())
        };
        for (_, new) in
            old.nodes().zip(added.chunks_mut(block.variables)).filter(|(old, _)| is_blank(old))
        {
            new.fill(f64::NAN);
        }
        attributes.pop_if(|last| masks && last == BLANK);
        let (kept, is_faulty) =
            (attributes.len(), |value: &f64| !(is_usable(*value) || masks && value.is_nan()));
        if let Some(at) = added.iter().position(is_faulty) {
            let (node, value) = (at / block.variables, added[at]);
            return Err(Error::Invalid(format!(
                "block {index}, node {node}: {value:e} {UNUSABLE}"
            )));
        }
        if layout.content == Content::Solution {
            let conditions =
                CONDITION_NAMES.map(String::from).into_iter().zip(layout.conditions(index));
            parsed.value.1.push(conditions.filter(|(_, value)| is_usable(*value)).collect());
            attributes.push("density".into());
            attributes
                .extend(AXES[..block.variables - 2].iter().map(|axis| format!("velocity_{axis}")));
            attributes.push("energy".into());
            empty +=
                added.chunks_mut(block.variables).map(to_primitive).filter(|done| !done).count();
            if let Some(at) = added.iter().position(is_faulty) {
                return Err(Error::Invalid(format!(
                    "block {index}, node {}: divided by the density, a value {UNUSABLE}",
                    at / block.variables
                )));
            }
        } else {
            let before = attributes.iter().filter(|name| name.starts_with("function_")).count();
            attributes.extend((1..=block.variables).map(|at| format!("function_{}", before + at)));
        }
        let nodes = old.nodes().zip(added.chunks(block.variables));
        let values = nodes.flat_map(|(old, new)| old[..kept].iter().chain(new)).copied().collect();
        parsed.value.0.push(StructuredGrid { shape: old.shape.clone(), attributes, values });
    }
    if empty > 0 {
        parsed
            .warnings
            .push(format!("{empty} nodes have no density, and get no velocity or energy"));
    }
    Ok(parsed)
}

/// Turns momentum and total energy into velocity and internal energy; false if there is no mass.
fn to_primitive(state: &mut [f64]) -> bool {
    let [density, momentum @ .., energy] = state else { return false };
    let has_mass = *density != 0.0;
    let per_mass = |value: f64| if has_mass { value / *density } else { 0.0 };
    momentum.iter_mut().for_each(|component| *component = per_mass(*component));
    *energy = per_mass(*energy) - 0.5 * momentum.iter().map(|v| v * v).sum::<f64>();
    has_mass
}
