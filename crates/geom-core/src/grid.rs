//! Values on the nodes of a structured grid.

/// One block of nodes in any number of index directions, each node holding the same attributes.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct StructuredGrid {
    /// The number of nodes along each direction.
    pub shape: Vec<usize>,
    /// The attributes' names; a position is `x`, `y` and `z`.
    pub attributes: Vec<String>,
    /// Attributes innermost, then the first direction, then the second.
    pub values: Vec<f64>,
}
