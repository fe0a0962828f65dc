//! Solids and surfaces where a quantity passes a level.

mod cell;
mod march;
mod seams;
mod solid;

pub use solid::Solid;

use crate::error::{require, within};
use crate::{Error, Location, Quantity};
use geom_core::{DVec3, Progress, TriangleMesh};

/// How to mesh a level set.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct IsoOptions {
    /// The least number of cells along each parameter or, for a [`Solid`], along the longest side
    /// of its box: 96 by default. A feature smaller than a cell can be missed.
    pub resolution: usize,
    /// Whether [`isosurface`] closes the solid where it reaches the model's edge: true by default.
    pub cap: bool,
    /// Whether the solid of [`isosurface`] is where the quantity is below the level, not above.
    pub below: bool,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(IsoOptions {
    with_resolution(resolution: usize),
    with_cap(cap: bool),
    with_below(below: bool),
    with_progress(progress: Progress),
});

impl Default for IsoOptions {
    fn default() -> Self {
        Self { resolution: 96, cap: true, below: false, progress: Progress::default() }
    }
}

impl IsoOptions {
    fn check(&self) -> Result<(), Error> {
        within("resolution", self.resolution as f64, 1.0..=4096.0, "from 1 to 4096")
    }
}

fn check_level(level: f64) -> Result<(), Error> {
    within("level", level, f64::MIN..=f64::MAX, "a finite number")
}

/// The surface on which a quantity has some value.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Isosurface {
    /// The surface, facing out of the solid.
    pub mesh: TriangleMesh,
    /// Where in the model each vertex is.
    pub locations: Vec<Location>,
    /// How many of the triangles, the last ones, are caps on the model's faces.
    pub cap_triangles: usize,
}

/// The surface, in space, of the part of a model where `quantity` is above `level`.
///
/// Apart from the caps, every vertex lies on the level set of the spline itself, to a millionth of
/// a cell. With caps the mesh is closed. It is not promised to be free of self-intersections: a
/// folded model, overlapping blocks or a crowded cell can give some.
///
/// # Errors
///
/// Unless the model has three parameters; if the lattice has over 2^27 nodes; or if cancelled.
pub fn isosurface(
    quantity: &Quantity,
    level: f64,
    options: &IsoOptions,
) -> Result<Isosurface, Error> {
    let (model, sign) = (quantity.model, if options.below { -1.0 } else { 1.0 });
    options.check()?;
    require!(
        Dimension,
        model.dimension() == 3,
        "an isosurface needs three parameters, not {}",
        model.dimension()
    );
    check_level(level)?;
    let mut pieces = seams::Pieces::default();
    for (block, volume) in model.blocks().iter().enumerate() {
        let lattice = [0, 1, 2].map(|axis| volume.axes[axis].subdivided(options.resolution));
        let field = |point: DVec3| sign * (quantity.value(block, &point.to_array()) - level);
        pieces.add(block, volume.geometry()?, march::march(&lattice, &field, &options.progress)?);
    }
    Ok(pieces.join(options.cap))
}
