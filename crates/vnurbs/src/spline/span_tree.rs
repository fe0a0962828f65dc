//! The tree of boxes over a block's knot spans, which the block keeps once a search has built it.

use geom_core::DVec3;
use geom_core::glam::DMat3;
use std::sync::OnceLock;

pub(crate) type Bounds = [DVec3; 2];

pub(crate) const NO_BOUNDS: Bounds = [DVec3::INFINITY, DVec3::NEG_INFINITY];

#[derive(Debug)]
pub(crate) struct SpanTree {
    /// In pre-order: a node over m cells is followed by 2m - 2 others.
    pub boxes: Vec<Bounds>,
    /// For each cell, once needed: a tight box in its own skewed axes. Thin curved cells overlap
    /// hundreds of others in the axes of space.
    pub skewed: Vec<OnceLock<Box<(DMat3, Bounds)>>>,
    pub counts: [usize; 3],
    pub tolerance: f64,
    /// The distance that rounding leaves.
    pub noise: f64,
}
