//! Why a spline cannot be built or edited.

use geom_core::{Cancelled, DVec3};

/// Why a spline or surface cannot be built or edited. Points are counted from 0, as they were given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no points.
    #[error("there are no points; a curve needs two different ones")]
    NoPoints,
    /// All points are the same, or an edit would leave only one.
    #[error("point {0} is the only distinct point; a curve needs two different ones")]
    OnePoint(usize),
    /// A coordinate is NaN or beyond ±1e29.
    #[error("point {0} is not a number within ±1e29")]
    Position(usize),
    /// A direction is zero, infinite or NaN.
    #[error("point {0} has a direction that is zero or not finite; correct it or leave it out")]
    Direction(usize),
    /// A k is not between 0 and 1, by a margin of 1e-12.
    #[error("point {index} has k = {k}, which is not between 0 and 1")]
    K {
        /// The point.
        index: usize,
        /// Its k.
        k: f64,
    },
    /// In strict mode, a direction is not strictly inside the wedge between the point's chords.
    #[error("point {index}: the paper's curve needs a direction {}", allowed(*incoming, *outgoing))]
    OutsideWedge {
        /// The point.
        index: usize,
        /// The chord that arrives at it.
        incoming: DVec3,
        /// The chord that leaves it.
        outgoing: DVec3,
    },
    /// In strict mode, an end has a direction.
    #[error("point {0} is an end, which has no wedge: the paper's curve allows no direction there")]
    DirectionAtEnd(usize),
    /// An edit would put a point on its neighbour.
    #[error("point {0} would lie on its neighbour")]
    Repeated(usize),
    /// An edit names a point that does not exist.
    #[error("there is no point {index} among {count}")]
    NoSuchPoint {
        /// The index given.
        index: usize,
        /// The number of points.
        count: usize,
    },
    /// The points do not fill a surface's grid, or a side of it has fewer than two.
    #[error("{count} points do not make a grid of {} by {}, with at least 2 each way", size[0], size[1])]
    GridSize {
        /// The number of points along each direction.
        size: [usize; 2],
        /// The number of points.
        count: usize,
    },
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
    /// A count is past its limit.
    #[error("this would pass the limit of {limit} {what}; use fewer divisions")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that are allowed.
        limit: usize,
    },
    /// The work was stopped.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// The index of the point at fault, if there is one.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::OnePoint(index)
            | Self::Position(index)
            | Self::Direction(index)
            | Self::K { index, .. }
            | Self::OutsideWedge { index, .. }
            | Self::DirectionAtEnd(index)
            | Self::Repeated(index) => Some(index),
            _ => None,
        }
    }

    /// The same error for a point that the caller knows by another number.
    pub(crate) fn renumbered(mut self, to: impl FnOnce(usize) -> usize) -> Self {
        if let Self::OutsideWedge { index, .. } | Self::DirectionAtEnd(index) = &mut self {
            *index = to(*index);
        }
        self
    }
}

fn allowed(incoming: DVec3, outgoing: DVec3) -> String {
    let (from, to) = (incoming.normalize_or_zero(), outgoing.normalize_or_zero());
    let level = from.z == 0.0 && to.z == 0.0;
    let shown = |chord: DVec3| match level {
        true => format!("{:.2}°", chord.y.atan2(chord.x).to_degrees()),
        false => format!("({:.4}, {:.4}, {:.4})", chord.x, chord.y, chord.z),
    };
    let plane = if level { "from the x axis, in the xy plane" } else { "and in their plane" };
    match from.cross(to).length() < 1e-12 {
        true if from.dot(to) > 0.0 => {
            format!("of exactly {}, as the points are in line", shown(from))
        }
        true => "inside its wedge, and has none where the chords double back".into(),
        false => format!("strictly between its chords, {} and {} {plane}", shown(from), shown(to)),
    }
}
