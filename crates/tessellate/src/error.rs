//! Why a curve cannot be tessellated.

use geom_core::{Cancelled, SegmentError};

/// Why a curve cannot be tessellated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option or argument has a value that makes no sense.
    #[error("the {name} is {value:?}, but must be {wanted}")]
    BadOption {
        /// The option.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        wanted: &'static str,
    },
    /// Vertices off the curve were asked of a method that keeps them on it.
    #[error("only the method `fewest` can put vertices off the curve")]
    OffCurveMethod,
    /// The coordinates are too large for so small a tolerance.
    #[error(
        "the tolerance {tolerance:e} is lost in the coordinates' rounding; give {least:.1e} or more"
    )]
    BelowRounding {
        /// The tolerance given.
        tolerance: f64,
        /// The least that this curve allows.
        least: f64,
    },
    /// The result would be larger than [`max_points`](crate::TessellateOptions::max_points).
    #[error(
        "this would pass the limit of {limit} {what}; loosen the tolerance or the chords' limits"
    )]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that are allowed.
        limit: usize,
    },
    /// A segment is malformed.
    #[error("segment {index}: {cause}")]
    Segment {
        /// The segment's index.
        index: usize,
        /// What is wrong with it.
        cause: SegmentError,
    },
    /// The curve moves farther than the tolerance between two neighbouring values of its parameter.
    #[error("segment {segment} jumps, or is not finite, near the parameter {t}")]
    Unresolved {
        /// The segment's index.
        segment: usize,
        /// The parameter.
        t: f64,
    },
    /// An edge of a body lies too far off one of its faces for the tolerance.
    #[error(
        "face #{face}: an edge lies {gap:.2e} off its surface, so the file itself is not that exact; a tolerance of {least:.2e} would do"
    )]
    Gap {
        /// The face's number.
        face: u64,
        /// The distance.
        gap: f64,
        /// A tolerance that leaves room beside it.
        least: f64,
    },
    /// A face of a body cannot be meshed.
    #[error("face #{face}: {cause}")]
    Face {
        /// The face's number.
        face: u64,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// One curve of several failed.
    #[error("curve {index}: {cause}")]
    Curve {
        /// The curve's index.
        index: usize,
        /// Its error.
        cause: Box<Error>,
    },
    /// The work was stopped.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// The error of one curve among many, with its index unless it concerns them all.
    pub(crate) fn of_curve(self, index: usize) -> Self {
        match self {
            Self::Cancelled(_) | Self::TooLarge { .. } => self,
            cause => Self::Curve { index, cause: Box::new(cause) },
        }
    }
}
