//! Why there is no result.

use geom_core::{Cancelled, DVec3, MeshError, Precision};

/// Products of seven coordinate differences must not overflow, and `f32` must hold the result.
pub const MAX_COORDINATE: f64 = 1e30;

/// A tolerance that is estimated to add more triangles than this is refused.
pub const MAX_OFFSET_TRIANGLES: usize = 3_000_000;

/// Why a mesh cannot be checked, regularized or offset.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index is out of range or a coordinate is not finite.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// An option has a value that makes no sense.
    #[error("the {name} is {value:?}, but must be {wanted}")]
    BadOption {
        /// The option.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it may be.
        wanted: &'static str,
    },
    /// The coordinates are too large or too small for the exact predicates.
    #[error("the largest coordinate is {largest:e}, outside 1e-30 to 1e30; scale the mesh")]
    OutOfRange {
        /// The largest magnitude of a coordinate.
        largest: f64,
    },
    /// The result would have coordinates that no function here takes.
    #[error(
        "the result's largest coordinate would be {largest:.3e}, past the limits of 1e-30 to 1e30; scale the mesh"
    )]
    ResultOutOfRange {
        /// The largest magnitude of a coordinate.
        largest: f64,
    },
    /// The last check found the result too near a triangle of the input, so it is withheld.
    #[error("the result would not clear the mesh near {position:.6}; try another tolerance")]
    NotClear {
        /// A corner of that triangle.
        position: DVec3,
    },
    /// A count is past its limit.
    #[error("there are more than {limit} {what}")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that are taken.
        limit: usize,
    },
    /// The mesh has holes, so it has no inside.
    #[error(
        "the mesh is open and so defines no solid: {} at {position:.6}; {}",
        match boundary_edges {
            0 => "an odd number of triangles meet in an edge".into(),
            _ => format!("it has {boundary_edges} boundary edges, and a gap"),
        },
        match weld {
            Some(distance) => format!("a weld distance of {distance:e} closes it"),
            None => "no small weld distance closes it, so fill its holes".into(),
        }
    )]
    Open {
        /// The edges of one triangle in the mesh as given, as [`check`](crate::check()) counts them.
        boundary_edges: usize,
        /// The middle of an edge that stays open after welding.
        position: DVec3,
        /// A weld distance that was tried and closes the mesh.
        weld: Option<f64>,
    },
    /// No turning of triangles that was tried makes them agree.
    #[error(
        "the triangles cannot be turned to agree at {edges} edges, one at {position:.6}; \
         look there for an inner wall or a twisted face"
    )]
    NotOrientable {
        /// The edges that are run more often one way than the other.
        edges: usize,
        /// The middle of one of them.
        position: DVec3,
    },
    /// There is no triangle to work on.
    #[error("the mesh has no triangles")]
    NoTriangles,
    /// Nothing is left that encloses material.
    #[error("the mesh encloses no material: it is flat, or its faces cancel")]
    NoMaterial,
    /// Most of the mesh is sheets, which [`repair`](crate::repair()) needs a thickness for.
    #[error("{:.0}% of the surface is sheets that enclose nothing, and they need a thickness", 100.0 * share)]
    Sheets {
        /// Their share of the area.
        share: f64,
    },
    /// The result cannot be stored at the precision asked for.
    #[error(
        "the result cannot be made regular at {precision:?} precision near {position:.6}; \
         {}",
        match precision {
            Precision::F64 => "faces there all but coincide",
            _ => "use a format with double precision, or move the mesh towards the origin",
        }
    )]
    Precision {
        /// The precision asked for.
        precision: Precision,
        /// Where it failed.
        position: DVec3,
    },
    /// The tolerance of an offset is too near the rounding of its coordinates.
    #[error(
        "a tolerance of {:e} is under the floor, which is a millionth of the result's size, or 640 \
         units in the last place at its position if that is more; {least:e} would do",
        shown(*tolerance)
    )]
    ToleranceTooFine {
        /// The tolerance asked for.
        tolerance: f64,
        /// One that the coordinates can hold.
        least: f64,
    },
    /// The tolerance of an offset would give too many triangles.
    #[error(
        "a tolerance of {:e} would give about {triangles} triangles, past the limit of \
         {MAX_OFFSET_TRIANGLES}; {enough:e} would do",
        shown(*tolerance)
    )]
    TooManyTriangles {
        /// The tolerance asked for.
        tolerance: f64,
        /// The estimate.
        triangles: usize,
        /// A tolerance that stays within the limit.
        enough: f64,
    },
    /// The caller stopped the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Without the last digits, which arithmetic has spoiled.
fn shown(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

/// What [`Error::BadOption`] wants of a value that makes sense, but is past a limit.
const WITHIN_RANGE: &str = "a number of size 1e30 or less";
pub const FEW_LEVELS: &str = "large enough for at most 10,000 levels";

impl Error {
    /// Whether an option makes no sense, as opposed to being past a limit.
    pub fn is_senseless_option(&self) -> bool {
        matches!(*self, Self::BadOption { value, wanted, .. }
            if !value.is_finite() || ![WITHIN_RANGE, FEW_LEVELS].contains(&wanted))
    }

    /// The tolerance that would do, if the one asked for was too fine.
    pub fn workable_tolerance(&self) -> Option<f64> {
        match *self {
            Self::ToleranceTooFine { least, .. } => Some(least),
            Self::TooManyTriangles { enough, .. } => Some(enough),
            _ => None,
        }
    }

    /// Names the caller's tolerance in place of the share of it that failed.
    pub(crate) fn for_tolerance(mut self, whole: f64) -> Self {
        if let Self::ToleranceTooFine { tolerance, .. } | Self::TooManyTriangles { tolerance, .. } =
            &mut self
        {
            *tolerance = whole;
        }
        self
    }
}

/// Refuses an option unless it is in range and `sensible`.
pub fn require(
    name: &'static str,
    value: f64,
    sensible: bool,
    wanted: &'static str,
) -> Result<(), Error> {
    match value.abs() <= MAX_COORDINATE {
        true if sensible => Ok(()),
        true => Err(Error::BadOption { name, value, wanted }),
        false => Err(Error::BadOption { name, value, wanted: WITHIN_RANGE }),
    }
}
