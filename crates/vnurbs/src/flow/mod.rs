//! Streamlines, stream surfaces and critical points of a model's velocity.

mod critical;
mod eigen;
mod pathline;
mod scenery;
mod step;
mod streamline;
mod surface;
mod trace;
mod walls;
mod zeros;

pub use critical::{CriticalKind, CriticalPoint, CriticalReport};
pub use pathline::{Pathline, PathlineOptions, pathlines, time_axis};
pub use streamline::{Direction, Stop, Streamline, TraceOptions};
pub use surface::{StreamSurface, StreamSurfaceOptions, StreamSurfaceReport};

use crate::error::require;
use crate::spline::span_tree::Bounds;
use crate::spline::span_tree::NO_BOUNDS;
use geom_core::bounds::join;

use crate::{Error, FlowOptions, Model, Volume};
use geom_core::DVec3;

/// A model of two or three parameters, read as a steady flow.
#[derive(Debug)]
pub struct Flow<'a> {
    model: &'a Model,
    blocks: Vec<Block<'a>>,
    bounds: Bounds,
}

#[derive(Debug)]
struct Block<'a> {
    geometry: &'a Volume,
    velocity: Volume,
    /// A speed that few controls exceed.
    typical_speed: f64,
}

impl<'a> Flow<'a> {
    /// Finds the velocity among the model's attributes. On a surface, the flow is the part of the
    /// velocity that lies along it.
    ///
    /// # Errors
    ///
    /// If there is no velocity, or there are not two or three parameters.
    pub fn new(model: &'a Model, options: &FlowOptions) -> Result<Self, Error> {
        let n = model.dimension();
        require!(Dimension, n == 2 || n == 3, "a flow has two or three parameters, not {n}");
        let block = |volume: &'a Volume| {
            let velocity = options.velocity(volume)?;
            let controls = velocity.control().chunks(3);
            let mut speeds: Vec<f64> = controls.map(|v| DVec3::from_slice(v).length()).collect();
            let rank = speeds.len() * 9 / 10;
            let typical_speed = *speeds.select_nth_unstable_by(rank, f64::total_cmp).1;
            Ok(Block { geometry: volume.geometry()?, velocity, typical_speed })
        };
        let blocks: Vec<Block> = model.blocks().iter().map(block).collect::<Result<_, Error>>()?;
        let bounds =
            blocks.iter().map(|block| block.geometry.locator().bounds()).fold(NO_BOUNDS, join);
        Ok(Self { model, blocks, bounds })
    }

    /// The diagonal of the box around the model.
    fn size(&self) -> f64 {
        self.bounds[0].distance(self.bounds[1])
    }
}
