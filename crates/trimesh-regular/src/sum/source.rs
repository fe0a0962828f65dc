//! The surface from which distances are measured: a solid, and the triangles that it does not hold.

use crate::{Dropped, Repairs};
use geom_core::TriangleMesh;

#[derive(Default)]
pub struct Source {
    /// Regular, or empty if the input has no inside.
    pub solid: TriangleMesh,
    /// Triangles of the input that count from both sides.
    pub sheets: TriangleMesh,
    /// Whether the sheets are the whole input, and the solid only says what is inside it.
    pub solid_only_fills: bool,
    /// How far the surfaces that count may be from the input's.
    pub slack: f64,
    /// Whether they are the input's own triangles, all of them.
    pub is_as_given: bool,
    pub closing_weld: Option<f64>,
    pub intersecting_pairs: usize,
    pub repairs: Repairs,
    /// What the solid lacks.
    pub dropped: Dropped,
    /// For each triangle of the input, whether some of it may lie outside the solid.
    pub strays: Vec<bool>,
}

impl Source {
    pub fn is_open(&self) -> bool {
        self.solid.triangles.is_empty()
    }
}
