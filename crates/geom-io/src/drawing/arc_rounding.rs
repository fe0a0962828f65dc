//! What rounding does to a path of lines and arcs.

use super::number::{Number, rounding_error};
use geom_core::{ArcPath, DVec3, Move};

/// A controller's centre is off by one rounding, and its radius by that and by an end's.
pub(super) const ARC_ROUNDINGS: f64 = 3.0;

/// An arc whose bulge is this near to 1 is half a turn.
pub(super) const EXACTLY_HALF: f64 = 1e-12;

/// The farthest that [`write_arcs`](super::write_arcs) with this many decimals moves any point of a path.
pub fn arc_rounding_error(decimals: Option<u8>, spatial: bool) -> f64 {
    ARC_ROUNDINGS * rounding_error(decimals, spatial)
}

/// The point that a reader finds.
pub(super) fn rounded(point: DVec3, decimals: Option<u8>) -> DVec3 {
    point.map(|value| decimals.map_or(value, |_| Number(value, decimals).value()))
}

/// Each move with its start, as a reader finds them. A path of one point gets a line of no length,
/// since programs discard a path with no segment.
pub(super) fn rounded_steps(
    path: &ArcPath,
    decimals: Option<u8>,
) -> impl Iterator<Item = (DVec3, Move)> {
    let lone = path.moves.is_empty().then(|| Move::line(path.start));
    let mut pen = rounded(path.start, decimals);
    path.moves.iter().copied().chain(lone).map(move |step| {
        let to = rounded(step.to, decimals);
        (std::mem::replace(&mut pen, to), Move { to, ..step })
    })
}
