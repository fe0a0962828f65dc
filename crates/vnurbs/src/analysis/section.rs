//! Surfaces through a model with a quantity on them, ready to draw.

use crate::error::{bounded_product, require};
use crate::index::three;
use crate::spline::axis::between;
use crate::spline::span_tree::NO_BOUNDS;
use geom_core::bounds::join;
use geom_core::parallel;

use crate::{Error, Quantity};
use geom_core::{DVec3, Progress, TriangleMesh};

/// The most vertices in a section.
const MAX_VERTICES: usize = 1 << 24;

/// How finely to sample a [`Section`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct SectionOptions {
    /// The least number of cells along each side: 256 by default.
    pub resolution: usize,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(SectionOptions {
    with_resolution(resolution: usize),
    with_progress(progress: Progress),
});

impl Default for SectionOptions {
    fn default() -> Self {
        Self { resolution: 256, progress: Progress::default() }
    }
}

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
/// values, in every block whose domain holds those.
///
/// Where the parameters are the position, the two free ones are x and y.
///
/// # Errors
///
/// Unless exactly two parameters stay free and some block holds the others; if there would be over
/// 2^24 vertices; or if the work is cancelled.
pub fn section(
    quantity: &Quantity,
    fixed: &[(usize, f64)],
    options: &SectionOptions,
) -> Result<Section, Error> {
    let (model, n) = (quantity.model, quantity.model.dimension());
    let free: Vec<usize> = (0..n).filter(|axis| fixed.iter().all(|(a, _)| a != axis)).collect();
    let two = free.len() == 2 && fixed.len() + 2 == n;
    require!(Dimension, two, "a slice leaves exactly two parameters free, and the model has {n}");
    let (resolution, progress) = (options.resolution, &options.progress);
    bounded_product([resolution; 2], MAX_VERTICES, "vertices in a section")?;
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
        let count = section.values.len().saturating_add(across.len().saturating_mul(up.len()));
        bounded_product([count], MAX_VERTICES, "vertices in a section")?;
        progress.begin("slicing", up.len())?;
        let rows = parallel::try_map::<_, Error>(up.len(), |row| {
            progress.advance(1)?;
            let mut point = vec![0.0; n];
            fixed.iter().for_each(|&(axis, value)| point[axis] = value);
            let vertex = |&t: &f64| {
                (point[free[0]], point[free[1]]) = (t, up[row]);
                let mut position = [t, up[row], 0.0];
                if let Some(geometry) = &geometry {
                    geometry.fill(
                        &point,
                        crate::Order::Value,
                        &crate::spline::jet::EVERYWHERE,
                        &mut position,
                    );
                }
                (Some(DVec3::from(position)), quantity.value(index, &point))
            };
            Ok(across.iter().map(vertex).collect::<Vec<_>>())
        })?;
        let (vertices, values): (Vec<_>, Vec<_>) = rows.into_iter().flatten().unzip();
        add_sheet(&mut section.mesh, across.len(), &vertices);
        section.values.extend(values);
    }
    outside.filter(|_| section.values.is_empty()).map_or(Ok(section), Err)
}

/// The part of the model in the plane where coordinate `axis` of the position is `at`.
/// Cells that reach outside the model are left out.
///
/// # Errors
///
/// Unless the model has three parameters and the plane meets it; otherwise as [`section`].
pub fn plane_section(
    quantity: &Quantity,
    axis: usize,
    at: f64,
    options: &SectionOptions,
) -> Result<Section, Error> {
    let (model, side) = (quantity.model, options.resolution.max(1).saturating_add(1));
    require!(
        Dimension,
        model.dimension() == 3 && axis < 3,
        "only a model of three parameters is cut by a plane"
    );
    bounded_product([side, side], MAX_VERTICES, "vertices in a section")?;
    let bounds = model.blocks().iter().map(|block| Ok(block.geometry()?.locator().bounds()));
    let [low, high] = bounds.collect::<Result<Vec<_>, Error>>()?.into_iter().fold(NO_BOUNDS, join);
    let position = |node: usize| {
        let mut shares = vec![node % side, node / side];
        shares.insert(axis, 0);
        let shares = three(&shares, 0).map(|step| step as f64 / (side - 1) as f64);
        [0, 1, 2].map(|a| if a == axis { at } else { between([low[a], high[a]], shares[a]) }).into()
    };
    let positions: Vec<DVec3> = (0..side * side).map(position).collect();
    let found = model.locate_all(&positions, &options.progress)?;
    let vertices: Vec<_> = found.iter().zip(positions).map(|(found, p)| found.map(|_| p)).collect();
    let values = found.iter().flatten().map(|location| quantity.at(location)).collect();
    let mut section = Section { values, ..Section::default() };
    add_sheet(&mut section.mesh, side, &vertices);
    let meets = !section.mesh.triangles.is_empty();
    require!(
        Misses,
        meets,
        "the plane misses the model, which reaches from {} to {}",
        low[axis],
        high[axis]
    );
    Ok(section)
}
