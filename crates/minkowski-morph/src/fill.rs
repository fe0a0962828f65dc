//! The one door to the clipping crate: rings on the grid in, rings on the grid out.
//!
//! Only Clipper2's sweep is used, not the pass in which it untangles the rings afterwards: where
//! edges nearly coincide, that pass adds whole triangles that are outside. So the output may touch
//! or cross itself by a grid step, which `clean` puts right with exact predicates.

use crate::Error;
use clipper2_rust::{ClipType, Clipper64, FillRule as Rule, Path64, Paths64, Point64};
use geom_core::DVec2;

/// Which points loose rings enclose, as in SVG.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum FillRule {
    /// Those that the rings wind around on balance.
    NonZero,
    /// Those inside an odd number of rings.
    EvenOdd,
}

/// How two filled sets of rings are joined.
#[derive(Clone, Copy)]
pub enum Boolean {
    Union,
    Intersection,
    Difference,
}

/// Joins what `first` and `second` enclose. Without a `rule`, positive winding numbers are inside.
pub fn fill(
    first: &[Vec<DVec2>],
    boolean: Boolean,
    second: &[Vec<DVec2>],
    rule: Option<FillRule>,
) -> Result<Vec<Vec<DVec2>>, Error> {
    let paths = |rings: &[Vec<DVec2>]| -> Paths64 {
        let point = |point: &DVec2| Point64::new(point.x as i64, point.y as i64);
        rings.iter().map(|ring| ring.iter().map(point).collect()).collect()
    };
    let operation = match boolean {
        Boolean::Union => ClipType::Union,
        Boolean::Intersection => ClipType::Intersection,
        Boolean::Difference => ClipType::Difference,
    };
    let rule = match rule {
        None => Rule::Positive,
        Some(FillRule::NonZero) => Rule::NonZero,
        Some(FillRule::EvenOdd) => Rule::EvenOdd,
    };
    let mut operands = [paths(first), paths(second)];
    while tilt_horizontals(&mut operands) {}
    let mut clipper = Clipper64::new();
    clipper.add_subject(&operands[0]);
    clipper.add_clip(&operands[1]);
    let sweep = &mut clipper.base;
    if !sweep.execute_internal(operation, rule, false) {
        return Err(Error::Unresolved);
    }
    let starts = sweep.outrec_list.iter().filter_map(|ring| ring.pts);
    let paths = starts.filter_map(|start| {
        clipper2_rust::build_path64_from_outpt(start, false, false, &sweep.outpt_arena)
    });
    let point = |point: Point64| DVec2::new(point.x as f64, point.y as f64);
    Ok(paths.map(|path| path.into_iter().map(point).collect()).collect())
}

/// Tilts by one step the horizontal edges at the height of an almost horizontal one, and says
/// whether there were any. At the end of a horizontal edge, Clipper2 extends the edges that it
/// meets to a distant height, where one so flat overflows.
fn tilt_horizontals(operands: &mut [Paths64; 2]) -> bool {
    /// Times a height of up to 2^47, a run per rise below this fits an `i64`.
    const SAFE_RUN: i64 = 1 << 15;
    let edge =
        |path: &Path64, end: usize| [path[end.checked_sub(1).unwrap_or(path.len() - 1)], path[end]];
    let edges =
        operands.iter().flatten().flat_map(|path| (0..path.len()).map(move |end| edge(path, end)));
    let flat =
        edges.filter(|[a, b]| a.y != b.y && (a.x - b.x).abs() / SAFE_RUN >= (a.y - b.y).abs());
    let mut heights: Vec<[i64; 2]> = flat.map(|[a, b]| [a.y.min(b.y), a.y.max(b.y)]).collect();
    if heights.is_empty() {
        return false;
    }
    heights.sort_unstable();
    for index in 1..heights.len() {
        heights[index][1] = heights[index][1].max(heights[index - 1][1]);
    }
    let is_risky = |y: i64| {
        heights[..heights.partition_point(|span| span[0] <= y)]
            .last()
            .is_some_and(|span| y <= span[1])
    };
    let mut tilted = false;
    for path in operands.iter_mut().flatten() {
        for end in 0..path.len() {
            let [from, to] = edge(path, end);
            if from.y == to.y && path.len() > 2 && is_risky(to.y) {
                let after = path[(end + 1) % path.len()];
                path[end].y += if after.y == to.y + 1 { -1 } else { 1 };
                tilted = true;
            }
        }
    }
    tilted
}
