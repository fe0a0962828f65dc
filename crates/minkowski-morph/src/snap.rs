//! The integer grid on which all constructions happen, and snap rounding onto it.
//!
//! Snap rounding (Hobby, 1999) calls the unit square around each vertex and each crossing hot, and
//! bends every edge through the centres of the hot squares that it meets. After that one pass no
//! edges cross, and none has moved by more than half a square's diagonal.

use crate::Error;
use crate::ring::{Stroke, bounds, cross, edges, left_to_right};
use crate::sweep::{Traced, trace};
use geom_core::{DVec2, Progress};

/// Grid coordinates stay below 2^46, so that the fill, which finds crossings in `f64`, keeps seven
/// bits below the grid step.
const GRID_BITS: i32 = 45;

/// Nothing smaller is told from zero, which keeps the predicates clear of underflow.
pub const TINY: f64 = 1e-100;

/// Past this many crossings, snapping would take gigabytes.
const MAX_CROSSINGS: usize = 20_000_000;

/// The largest power of two that is not above a positive `value`.
pub fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.max(TINY).to_bits() & f64::INFINITY.to_bits())
}

/// The grid step for coordinates up to `reach`. As a power of two it scales without rounding.
pub fn grid_step(reach: f64) -> f64 {
    power_of_two_below(reach * 0.5f64.powi(GRID_BITS))
}

/// A ring moved to the nearest grid points, with `scale` steps to the unit.
pub fn to_grid(ring: &[DVec2], scale: f64, shift: DVec2) -> Vec<DVec2> {
    let nearest = |value: f64| (value + 0.5f64.copysign(value)) as i64 as f64;
    ring.iter().map(|&point| (point * scale + shift).map(nearest)).collect()
}

/// Traces the points of positive winding number, snap rounding the rings if they cross.
pub fn settle(rings: &[Vec<DVec2>], progress: &Progress) -> Result<Traced, Error> {
    let positive = |rings: &[Vec<DVec2>]| trace(rings.iter().map(Vec::as_slice), |w| w > 0);
    if let Some(traced) = positive(rings) {
        return Ok(traced);
    }
    let traced = positive(&snap_round(rings, progress)?).ok_or(Error::Unresolved)?;
    Ok(Traced { touching: true, overlapping: true, ..traced })
}

fn snap_round(rings: &[Vec<DVec2>], progress: &Progress) -> Result<Vec<Vec<DVec2>>, Error> {
    let all: Vec<Stroke> = rings.iter().flat_map(|ring| edges(ring)).collect();
    let tree = BoxTree::new(&all);
    let mut hot: Vec<DVec2> = all.iter().map(|edge| edge[0]).collect();
    for (index, &edge) in all.iter().enumerate() {
        progress.check()?;
        tree.visit(1, bounds(edge), &mut |other| {
            if other > index && cross(edge, all[other]) {
                hot.push(crossing(edge, all[other]));
            }
        });
        Error::unless_within(hot.len() - all.len(), MAX_CROSSINGS, "crossings")?;
    }
    hot.sort_unstable_by(|&a, &b| left_to_right(a, b));
    hot.dedup();
    let mut bends = vec![Vec::new(); all.len()];
    for centre in hot {
        progress.check()?;
        tree.visit(1, [centre; 2], &mut |index| {
            if !all[index].contains(&centre) && meets_square(all[index], centre) {
                bends[index].push(centre);
            }
        });
    }
    let mut paths = all.iter().zip(bends).map(|(&[from, to], mut bends)| {
        let heading = (to - from).signum();
        bends.sort_unstable_by(|&a, &b| left_to_right(a * heading, b * heading));
        std::iter::once(from).chain(bends)
    });
    Ok(rings.iter().map(|ring| paths.by_ref().take(ring.len()).flatten().collect()).collect())
}

fn offset(from: DVec2, to: DVec2) -> [i128; 2] {
    [to.x as i64 - from.x as i64, to.y as i64 - from.y as i64].map(i128::from)
}

fn perp_dot(u: [i128; 2], v: [i128; 2]) -> i128 {
    u[0] * v[1] - u[1] * v[0]
}

/// The centre of the square that holds the crossing of two edges, exactly.
fn crossing([a, b]: Stroke, [c, d]: Stroke) -> DVec2 {
    let (along, other) = (offset(a, b), offset(c, d));
    let (part, whole) = (perp_dot(offset(a, c), other).abs(), perp_dot(along, other).abs());
    let rounded = along.map(|length| {
        let guess = (length as f64 * (part as f64 / whole as f64)) as i128;
        // The products overflow but their difference is small, so wrapping leaves it exact.
        let rest = length.wrapping_mul(part).wrapping_sub(guess.wrapping_mul(whole));
        (guess + (2 * rest + whole).div_euclid(2 * whole)) as f64
    });
    a + DVec2::from(rounded)
}

/// Whether an edge whose box holds `centre` meets its square, which owns its lower left corner.
fn meets_square([from, to]: Stroke, centre: DVec2) -> bool {
    let [dx, dy] = offset(from, to);
    let side = 2 * perp_dot([dx, dy], offset(from, centre));
    side.abs() < dx.abs() + dy.abs() || side == dx - dy
}

/// Boxes around runs of edges, as a binary heap. Neighbours in a ring are near in the plane.
pub struct BoxTree(Vec<[DVec2; 2]>);

impl BoxTree {
    pub fn new(edges: &[Stroke]) -> Self {
        let leaves = edges.len().next_power_of_two();
        let mut boxes = vec![bounds([]); 2 * leaves];
        for (leaf, &edge) in boxes[leaves..].iter_mut().zip(edges) {
            *leaf = bounds(edge);
        }
        for node in (1..leaves).rev() {
            let (left, right) = (boxes[2 * node], boxes[2 * node + 1]);
            boxes[node] = geom_core::bounds::join(left, right);
        }
        Self(boxes)
    }

    /// Calls `found` with each edge below `node` whose box meets `query`.
    pub fn visit(&self, node: usize, query: [DVec2; 2], found: &mut impl FnMut(usize)) {
        let [low, high] = self.0[node];
        if low.cmple(query[1]).all() && query[0].cmple(high).all() {
            match node.checked_sub(self.0.len() / 2) {
                Some(edge) => found(edge),
                None => (0..2).for_each(|child| self.visit(2 * node + child, query, found)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use geom_core::glam::dvec2;

    #[test]
    fn one_pass_leaves_no_crossing_however_crowded() {
        let mut random = geom_core::random::Random::new(1);
        let mut below = |limit: u64| (random.bits() % limit) as f64;
        for size in [3, 8, 40, 1 << 46].repeat(100) {
            let ring: Vec<DVec2> = (0..14).map(|_| dvec2(below(size), below(size))).collect();
            let snapped = snap_round(&[ring], &Progress::default()).unwrap();
            let all: Vec<Stroke> = edges(&snapped[0]).collect();
            assert!(all.iter().all(|&a| all.iter().all(|&b| !cross(a, b))));
            assert!(trace([&snapped[0][..]], |winding| winding > 0).is_some());
        }
    }
}
