//! Surfaces through a model with a quantity on them, ready to draw.

use crate::axis::between;
use crate::error::{bounded_product, require};
use crate::index::three;
use crate::locate::{NO_BOUNDS, join};
use crate::{Error, Quantity, threads};
use geom_core::{DVec3, Progress, TriangleMesh};

/// The most vertices in a section.
const MAX_VERTICES: usize = 1 << 25;

/// A surface with one value a vertex.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Section {
    /// The surface.
    pub mesh: TriangleMesh,
    /// The quantity at each vertex; NaN where it has no value.
    pub values: Vec<f64>,
}

/// Adds the triangles of a sheet of vertices, leaving out those with a corner that is `None`.
pub(crate) fn add_sheet(mesh: &mut TriangleMesh, width: usize, vertices: &[Option<DVec3>]) {
    let mut number = |vertex: &Option<DVec3>| {
        mesh.vertices.push((*vertex)?);
        Some(mesh.vertices.len() as u32 - 1)
    };
    let ids: Vec<Option<u32>> = vertices.iter().map(&mut number).collect();
    for at in (0..ids.len() - width).filter(|at| at % width + 1 < width) {
        let [a, b, c, d] = [at, at + 1, at + width + 1, at + width].map(|at| ids[at]);
        let whole = |[a, b, c]: [Option<u32>; 3]| Some([a?, b?, c?]);
        mesh.triangles.extend([[a, b, c], [a, c, d]].into_iter().filter_map(whole));
    }
}

/// The surface on which all but two parameters have the values in `fixed`, a list of axes and
/// values, in every block whose domain holds those. It has at least `resolution` cells a side.
///
/// Where the parameters are the position, the two free ones are x and y.
///
/// # Errors
///
/// Unless exactly two parameters stay free and some block holds the others.
pub fn section(
    quantity: &Quantity,
    fixed: &[(usize, f64)],
    resolution: usize,
) -> Result<Section, Error> {
    let (model, n) = (quantity.model, quantity.model.dimension());
    let free: Vec<usize> = (0..n).filter(|axis| fixed.iter().all(|(a, _)| a != axis)).collect();
    let two = free.len() == 2 && fixed.len() + 2 == n;
    require!(two, "a slice leaves exactly two parameters free, and the model has {n}");
    bounded_product([resolution, resolution, model.blocks().len()], MAX_VERTICES / 4, "cells")?;
    let (mut section, mut outside) = (Section::default(), None);
    for (index, block) in model.blocks().iter().enumerate() {
        if let Some(&(axis, value)) = fixed.iter().find(|(a, t)| !block.axes[*a].contains(*t)) {
            outside =
                Some(Error::Outside { point: 0, axis, value, domain: block.axes[axis].domain() });
            continue;
        }
        let geometry =
            block.has_position().then(|| block.gather(&block.position_columns(), &["x", "y", "z"]));
        let [across, up] = [0, 1].map(|side| block.axes[free[side]].subdivided(resolution));
        let rows = threads::map(up.len(), |row| {
            let mut point = vec![0.0; n];
            fixed.iter().for_each(|&(axis, value)| point[axis] = value);
            let vertex = |&t: &f64| {
                (point[free[0]], point[free[1]]) = (t, up[row]);
                let mut position = [t, up[row], 0.0];
                if let Some(geometry) = &geometry {
                    geometry.fill(
                        &point,
                        crate::Order::Value,
                        &crate::evaluate::EVERYWHERE,
                        &mut position,
                    );
                }
                (Some(DVec3::from(position)), quantity.value(index, &point))
            };
            across.iter().map(vertex).collect::<Vec<_>>()
        });
        let (vertices, values): (Vec<_>, Vec<_>) = rows.concat().into_iter().unzip();
        add_sheet(&mut section.mesh, across.len(), &vertices);
        section.values.extend(values);
    }
    outside.filter(|_| section.values.is_empty()).map_or(Ok(section), Err)
}

/// The part of the model in the plane where coordinate `axis` of the position is `at`, sampled on
/// `resolution` cells a side. Cells that reach outside the model are left out.
///
/// # Errors
///
/// Unless the model has three parameters and the plane meets it.
pub fn plane_section(
    quantity: &Quantity,
    axis: usize,
    at: f64,
    resolution: usize,
    progress: &Progress,
) -> Result<Section, Error> {
    let (model, side) = (quantity.model, resolution.max(1).saturating_add(1));
    require!(
        model.dimension() == 3 && axis < 3,
        "only a model of three parameters is cut by a plane"
    );
    bounded_product([side, side], MAX_VERTICES, "cells")?;
    let bounds = model.blocks().iter().map(|block| Ok(block.geometry()?.locator().bounds()));
    let [low, high] = bounds.collect::<Result<Vec<_>, Error>>()?.into_iter().fold(NO_BOUNDS, join);
    let position = |node: usize| {
        let mut shares = vec![node % side, node / side];
        shares.insert(axis, 0);
        let shares = three(&shares, 0).map(|step| step as f64 / (side - 1) as f64);
        [0, 1, 2].map(|a| if a == axis { at } else { between([low[a], high[a]], shares[a]) }).into()
    };
    let positions: Vec<DVec3> = (0..side * side).map(position).collect();
    let found = model.locate_all(&positions, progress)?;
    let vertices: Vec<_> = found.iter().zip(positions).map(|(found, p)| found.map(|_| p)).collect();
    let values = found.iter().flatten().map(|location| quantity.at(location)).collect();
    let mut section = Section { values, ..Section::default() };
    add_sheet(&mut section.mesh, side, &vertices);
    let meets = !section.mesh.triangles.is_empty();
    require!(
        meets,
        "the plane misses the model, which reaches from {} to {}",
        low[axis],
        high[axis]
    );
    Ok(section)
}
