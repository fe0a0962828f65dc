//! One block of a volume model, as its files hold it.

use geom_core::NurbsVolume;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A spline, and what may come with it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// The spline, before any levels are added.
    pub spline: NurbsVolume,
    /// Named numbers that belong to the whole block.
    pub constants: BTreeMap<String, f64>,
    /// Where attributes have no value.
    pub masks: Vec<Mask>,
    /// Detail, from coarse to fine.
    pub levels: Vec<Level>,
}

impl From<NurbsVolume> for Block {
    fn from(spline: NurbsVolume) -> Self {
        Self { spline, ..Self::default() }
    }
}

/// The cells in which some attributes have no value.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Mask {
    /// The attributes, counted from 0.
    pub attributes: Vec<usize>,
    /// For each parameter, its values at the cells' faces.
    pub nodes: Vec<Vec<f64>>,
    /// How many cells in a row have values, how many are then empty, and so on by turns.
    pub runs: Vec<usize>,
}

/// Detail that is added to a spline over finer knots.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Level {
    /// For each parameter, the spans of the level before that get a knot in their middle.
    pub halved: Vec<Vec<usize>>,
    /// The controls over the new knots that change.
    pub controls: Vec<usize>,
    /// What is added to each of those, attributes innermost.
    pub values: Vec<f64>,
}
