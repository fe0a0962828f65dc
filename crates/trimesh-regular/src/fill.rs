//! What counts as material.

/// Which of the regions between the triangles are material, by their winding number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Fill {
    /// Winding number 1 or more. Cavities stay, and what is inside out is not material.
    #[default]
    Positive,
    /// Any winding number but 0, so what is inside out is material too.
    NonZero,
    /// As `Positive`, with every cavity filled: Jung et al.'s outer surface.
    Outer,
}
