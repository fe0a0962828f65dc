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

pub use write::{write_grid, write_solution};

use crate::number::{UNUSABLE, is_usable};
use crate::{Error, Parsed};
use geom_core::StructuredGrid;
use layout::{Content, Layout};
use source::Source;

const AXES: [&str; 3] = ["x", "y", "z"];

/// Reads the blocks of a grid file, with the attributes `x`, `y` and, in three dimensions, `z`.
/// Nodes that IBLANK marks as holes are kept, and counted in a warning.
pub fn read_grid(bytes: &[u8]) -> Result<Parsed<Vec<StructuredGrid>>, Error> {
    let sources = Source::readings(bytes)?;
    let contents = [Content::Grid { blanked: true }, Content::Grid { blanked: false }];
    let Some(layout) = Layout::detect(&sources, &contents, None) else {
        let others = Layout::detect(&sources, &[Content::Solution, Content::Functions], None);
        return Err(match others {
            Some(_) => Error::Invalid("this is a PLOT3D solution; name its grid file first".into()),
            None => layout::no_fit(&sources, "grid"),
        });
    };
    let mut parsed = Parsed::new(Vec::new());
    for (index, block) in layout.blocks.iter().enumerate() {
        let attributes = AXES[..block.variables].iter().map(|&name| name.into()).collect();
        let values = layout.values(index)?;
        parsed.value.push(StructuredGrid { shape: block.shape.clone(), attributes, values });
    }
    let holes = layout.blanks().filter(|&mark| mark == 0).count();
    if holes > 0 {
        parsed.warnings.push(format!("{holes} nodes are blanked out, but are kept like the rest"));
    }
    Ok(parsed)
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
    let (mut parsed, mut empty) = (Parsed::new(Vec::new()), 0);
    for (index, (block, old)) in layout.blocks.iter().zip(grid).enumerate() {
        let (mut added, mut attributes) = (layout.values(index)?, old.attributes.clone());
        if layout.content == Content::Solution {
            attributes.push("density".into());
            attributes
                .extend(AXES[..block.variables - 2].iter().map(|axis| format!("velocity_{axis}")));
            attributes.push("energy".into());
            empty +=
                added.chunks_mut(block.variables).map(to_primitive).filter(|done| !done).count();
            if let Some(at) = added.iter().position(|&value| !is_usable(value)) {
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
        let values = nodes.flat_map(|(old, new)| old.iter().chain(new)).copied().collect();
        parsed.value.push(StructuredGrid { shape: old.shape.clone(), attributes, values });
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
