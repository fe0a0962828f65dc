//! Values on the nodes of a structured grid.

use glam::DVec3;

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

impl StructuredGrid {
    /// Whether there are nodes and attributes, and exactly one value for each attribute of each node.
    pub fn is_complete(&self) -> bool {
        let count = self.shape.iter().try_fold(self.attributes.len(), |all, &n| all.checked_mul(n));
        !self.values.is_empty() && count == Some(self.values.len())
    }

    /// The index of the attribute of that name.
    pub fn attribute(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|other| other == name)
    }

    /// The values of each node in turn.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.values.chunks_exact(self.attributes.len().max(1))
    }

    /// The position of each node in turn. A coordinate that the grid lacks is 0.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = DVec3> {
        let columns = ["x", "y", "z"].map(|name| self.attribute(name));
        self.nodes().map(move |node| columns.map(|at| at.map_or(0.0, |at| node[at])).into())
    }
}

/// One block of a tensor-product NURBS model, as it is stored.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct NurbsVolume {
    /// The degree along each parameter.
    pub degrees: Vec<usize>,
    /// For each parameter, as many knots as it has controls, plus its degree, plus one.
    pub knots: Vec<Vec<f64>>,
    /// The control values, not multiplied by the weights.
    pub control: StructuredGrid,
    /// One positive weight a control, or none if all are 1.
    pub weights: Option<Vec<f64>>,
    /// The parameters' names, or none.
    pub parameters: Vec<String>,
}
