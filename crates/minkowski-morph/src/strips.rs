//! Large fills, done strip by strip.
//!
//! At every vertex the fill visits all the edges at that height, which is quadratic where many lie
//! side by side, as in high powers. Narrow upright strips keep them few, and can be cancelled.

use crate::Error;
use crate::fill::{Boolean, fill};
use crate::ring::{bounds, edges, rectangle};
use geom_core::{DVec2, Progress};

/// Fewer vertices than this are filled faster in one go.
const MIN_VERTICES: usize = 40_000;

/// A strip of fewer vertices is not cut again.
const STRIP_VERTICES: usize = 6000;

/// Each level of cutting rounds an edge by half a step, and the deviation allows for this many.
const MAX_LEVELS: usize = 8;

/// How far neighbouring strips overlap, in grid steps: enough that rounding opens no crack.
const OVERLAP: f64 = 1024.0;

type Rings = Vec<Vec<DVec2>>;

/// The points that `cycles` wind around positively, united with the rings `covered`.
pub fn fill_cycles(
    cycles: Rings,
    covered: &[Vec<DVec2>],
    progress: &Progress,
) -> Result<Rings, Error> {
    let Some((middle, halves)) = halve(&cycles, MIN_VERTICES) else {
        return fill(&cycles, Boolean::Union, covered, None);
    };
    let [low, high] = bounds(cycles.into_iter().flatten());
    let [left, right] = halves;
    let mut strips = vec![(left, [low.x, middle], 1), (right, [middle, high.x], 1)];
    let mut filled = Vec::new();
    while let Some((cycles, [from, to], level)) = strips.pop() {
        progress.check()?;
        match halve(&cycles, STRIP_VERTICES)
            .filter(|&(middle, _)| level < MAX_LEVELS && from < middle && middle < to)
        {
            Some((middle, [left, right])) => {
                strips
                    .extend([(left, [from, middle], level + 1), (right, [middle, to], level + 1)]);
            }
            None => {
                // The window ends short of the cuts, along which the cycles run to and fro.
                let window = rectangle(low.with_x(from) - OVERLAP, high.with_x(to) + OVERLAP);
                filled.extend(fill(&cycles, Boolean::Intersection, &[window], None)?);
            }
        }
    }
    fill(&filled, Boolean::Union, covered, None)
}

/// The median x and the cycles on either side of it, if they have `many` vertices and the cut adds few.
fn halve(cycles: &Rings, many: usize) -> Option<(f64, [Rings; 2])> {
    let count = |rings: &Rings| rings.iter().map(Vec::len).sum::<usize>();
    let whole = count(cycles);
    if whole < many {
        return None;
    }
    let mut xs: Vec<f64> = cycles.iter().flatten().map(|point| point.x).collect();
    let middle = *xs.select_nth_unstable_by(whole / 2, f64::total_cmp).1;
    let halves = [-1.0, 1.0].map(|side| -> Rings {
        let parts = cycles.iter().map(|cycle| cut(cycle, middle - side * 2.0 * OVERLAP, side));
        parts.filter(|part| part.len() > 2).collect()
    });
    halves.iter().all(|half| 4 * count(half) < 3 * whole).then_some((middle, halves))
}

/// A cycle that winds as the given one does on one `side` of an upright line, and stays there.
fn cut(cycle: &[DVec2], x: f64, side: f64) -> Vec<DVec2> {
    let is_kept = |point: DVec2| (point.x - x) * side >= 0.0;
    let mut part = Vec::new();
    for [from, to] in edges(cycle) {
        part.extend(is_kept(from).then_some(from));
        if is_kept(from) != is_kept(to) {
            let y = from.y + (to.y - from.y) * ((x - from.x) / (to.x - from.x));
            part.push(DVec2::new(x, y.round()));
        }
    }
    part
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clean::finish;

    #[test]
    fn strips_join_without_seams() {
        // A coil of 3000 overlapping loops around a ring.
        let point = |step: u32| {
            let angle = std::f64::consts::TAU * f64::from(step) / 48_000.0;
            (DVec2::from_angle(angle) * 1e13 + DVec2::from_angle(angle * 3000.0) * 1.3e10).round()
        };
        let (coil, progress) = (vec![(0..48_000).map(point).collect()], Progress::default());
        assert!(halve(&coil, MIN_VERTICES).is_some());
        let (whole, _) =
            finish(fill(&coil, Boolean::Union, &[], None).unwrap(), &progress).unwrap();
        let (joined, _) = finish(fill_cycles(coil, &[], &progress).unwrap(), &progress).unwrap();
        assert_eq!((joined.polygons.len(), joined.hole_count()), (1, whole.hole_count()));
        assert_eq!(joined.vertex_count(), whole.vertex_count());
        assert!((joined.area() / whole.area() - 1.0).abs() < 1e-12);
    }
}
