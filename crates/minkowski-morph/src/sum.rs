//! The Minkowski sum of two regions.
//!
//! 1. Both are rounded to one grid and made valid again there.
//! 2. For each pair of parts, holes that the other part cannot enter are filled. Then no overlap
//!    of the two has a hole, and the sum is where the convolution winds positively.
//! 3. The cycles take shortcuts through cells known to be inside, and all share one fill.
//!
//! The sum of two convex parts is their one cycle, found in linear time without a fill.

use crate::Error;
use crate::clean::{THIN, finish};
use crate::convolution::Contour;
use crate::cycles::{Part, cycles};
use crate::fill::Boolean;
use crate::region::{Region, rounding_of, stroke_ring};
use crate::ring::{Stroke, cross, edges, left_to_right, rectangle, turns};
use crate::snap::grid_step;
use crate::strips::fill_cycles;
use geom_core::{DVec2, Progress};
use std::cell::Cell;
use std::iter::repeat_n;

/// The most pairs of parts in one sum.
const MAX_PAIRS: usize = 4_000_000;

/// A power with more reflex corners than this is quicker to grow than to double.
const MAX_DOUBLED_NOTCHES: usize = 200;

/// The most copies that a power grows by at a time. Bundles of this many do not slow the fill.
const MAX_LOW_POWER: u64 = 7;

/// The most steps by which a power grows, which takes minutes.
const MAX_STRIDES: usize = 1000;

/// Sums regions and counts how often.
pub struct Adder<'a> {
    pub progress: &'a Progress,
    pub sums: Cell<usize>,
}

impl<'a> Adder<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self { progress, sums: Cell::new(0) }
    }

    /// `r·a ⊕ s·b`.
    pub fn add(&self, (r, a): (f64, &Region), (s, b): (f64, &Region)) -> Result<Region, Error> {
        self.progress.check()?;
        self.sums.set(self.sums.get() + 1);
        if a.is_empty() || b.is_empty() {
            return Ok(Region::default());
        }
        let reach = r.abs() * a.reach() + s.abs() * b.reach();
        if reach > 4.0 * crate::error::MAX_COORDINATE {
            return Err(Error::Coordinate { value: reach });
        }
        let step = grid_step(reach);
        let first = a.on_grid(r / step, DVec2::ZERO, self.progress)?;
        let second = b.on_grid(s / step, DVec2::ZERO, self.progress)?;
        let mut sum = sum_on_grid(&first, &second, self.progress)?.off_grid(step);
        sum.origin = r * a.origin + s * b.origin;
        sum.deviation += r.abs() * a.deviation + s.abs() * b.deviation;
        sum.deviation += 2.0 * (rounding_of(r * a.origin) + rounding_of(s * b.origin));
        Ok(sum)
    }

    /// The sum of weighted terms. A term of weight zero is a point, and so adds nothing.
    pub fn combine(&self, mut terms: Vec<(f64, &Region)>) -> Result<Region, Error> {
        terms.retain(|(weight, _)| *weight != 0.0);
        // Large terms first: they fill most dents, and their grid suits the whole result.
        terms.sort_by_cached_key(|(weight, term)| !(weight * term.reach()).to_bits());
        match terms[..] {
            [] => Ok(Region::neutral()),
            [(1.0, only)] => Ok(only.clone()),
            [(weight, only)] => only.scaled(weight, self.progress),
            [first, second, ref rest @ ..] => {
                let start = self.add(first, second)?;
                rest.iter().try_fold(start, |sum, &term| self.add((1.0, &sum), term))
            }
        }
    }

    /// The sum of `count` copies, by doubling for as long as that is the quicker way.
    ///
    /// A high power has a row of equal notches along each side of its hull. Added to itself, every
    /// pair of notches leaves a loop, and the loops coincide in bundles that choke the fill. From
    /// there on a low power is added over and over, which takes more sums but far less time.
    pub fn power(&self, base: &Region, count: u64) -> Result<Region, Error> {
        let Some(top_bit) = count.checked_ilog2() else { return Ok(Region::neutral()) };
        let (mut power, mut copies) = (base.clone(), 1);
        let mut low = (base.clone(), 1);
        for bit in (0..top_bit).rev() {
            let notches = power.area.rings().flat_map(turns).filter(|&turn| turn < 0.0).count();
            if copies > MAX_LOW_POWER && notches > MAX_DOUBLED_NOTCHES {
                break;
            }
            power = self.add((1.0, &power), (1.0, &power))?;
            if count >> bit & 1 == 1 {
                power = self.add((1.0, &power), (1.0, base))?;
            }
            copies = count >> bit;
            if copies <= MAX_LOW_POWER {
                low = (power.clone(), copies);
            }
        }
        let (strides, singles) = ((count - copies) / low.1, (count - copies) % low.1);
        Error::unless_within(
            strides.try_into().unwrap_or(usize::MAX),
            MAX_STRIDES,
            "sums for one power",
        )?;
        let mut rest = repeat_n(&low.0, strides as usize).chain(repeat_n(base, singles as usize));
        rest.try_fold(power, |power, term| self.add((1.0, &power), (1.0, term)))
    }

    /// The points p for which `p + tool` lies in `body`: what the sum of the body's surroundings
    /// and the mirrored tool leaves free.
    pub fn erode(&self, body: &Region, tool: &Region) -> Result<Region, Error> {
        if tool.is_empty() {
            return Err(Error::Unbounded);
        }
        let Some([low, high]) = body.area.bounds() else { return Ok(Region::default()) };
        let [tool_low, tool_high] = crate::ring::bounds(tool.points());
        if (high - low).cmple(tool_high - tool_low).any() {
            return Ok(Region::default());
        }
        let margin = (high - low).max_element() / 8.0;
        let mut rings: Vec<Vec<DVec2>> = body.area.rings().map(<[DVec2]>::to_vec).collect();
        rings.push(rectangle(low - 2.0 * margin, high + 2.0 * margin));
        let outside = crate::sweep::trace(rings.iter().map(Vec::as_slice), |winding| winding == 1);
        let area = outside.ok_or(Error::Unresolved)?.shape;
        let blocked =
            self.add((1.0, &Region { area, strokes: Vec::new(), ..*body }), (-1.0, tool))?;
        // The rim of these placements is all blocked, so the result's boundary is the sum's alone.
        let placements = rectangle(low - tool_low - margin, high - tool_high + margin);
        let area = geom_core::Shape::from_outline(placements);
        let placements = Region { area, origin: blocked.origin, ..Region::default() };
        placements.boolean(Boolean::Difference, &blocked, self.progress)
    }
}

fn parts(region: &Region) -> Vec<Part> {
    let polygons = region.area.polygons.iter().map(|part| part.rings().map(Contour::new).collect());
    polygons.chain(region.strokes.iter().map(|s| vec![Contour::new(stroke_ring(s))])).collect()
}

fn sum_on_grid(a: &Region, b: &Region, progress: &Progress) -> Result<Region, Error> {
    let (a_parts, b_parts) = (parts(a), parts(b));
    Error::unless_within(a_parts.len().saturating_mul(b_parts.len()), MAX_PAIRS, "pairs of parts")?;
    let (mut pairs, mut strokes) = (Vec::new(), Vec::new());
    for first in &a_parts {
        for second in &b_parts {
            match flat_sum(&first[0].points, &second[0].points) {
                Some(stroke) => strokes.push(stroke),
                None => pairs.push([first, second]),
            }
        }
    }
    let rings = match pairs[..] {
        [pair] if pair.iter().all(|part| part.len() == 1 && part[0].convex) => {
            cycles(&pairs, None, progress)?.0
        }
        _ => {
            let (cycles, covered) = cycles(&pairs, Some([a, b]), progress)?;
            fill_cycles(cycles, &covered, progress)?
        }
    };
    let (area, deviation) = finish(rings, progress)?;
    let mut sum = Region { area, deviation, ..Region::default() };
    sum.strokes = uncovered(strokes, &sum, progress)?;
    if sum.is_empty() { Err(Error::TooThin) } else { Ok(sum) }
}

/// The sum of two points or segments, if it has no width to speak of.
fn flat_sum(a: &[DVec2], b: &[DVec2]) -> Option<Stroke> {
    if a.len() > 2 || b.len() > 2 {
        return None;
    }
    let ([a0, a1], [mut b0, mut b1]) = ([a[0], a[a.len() - 1]], [b[0], b[b.len() - 1]]);
    if (a1 - a0).dot(b1 - b0) < 0.0 {
        (b0, b1) = (b1, b0);
    }
    let (u, v) = (a1 - a0, b1 - b0);
    (u.perp_dot(v).abs() <= THIN * (u + v).length()).then_some([a0 + b0, a1 + b1])
}

/// The strokes that add something to the area of `sum`, each once.
fn uncovered(
    mut strokes: Vec<Stroke>,
    sum: &Region,
    progress: &Progress,
) -> Result<Vec<Stroke>, Error> {
    strokes.iter_mut().for_each(|ends| ends.sort_by(|&a, &b| left_to_right(a, b)));
    strokes.sort_by(|a, b| left_to_right(a[0], b[0]).then(left_to_right(a[1], b[1])));
    strokes.dedup();
    let near =
        |point: DVec2| sum.nearest(point).is_some_and(|on| on.distance(point) <= sum.deviation);
    let mut kept = Vec::new();
    for [from, to] in strokes {
        progress.check()?;
        // Between two places where it meets the boundary, a stroke is all inside or all outside.
        let (along, mut stops) = (to - from, vec![0.0, 1.0]);
        for edge @ [start, end] in sum.area.rings().flat_map(edges) {
            if cross([from, to], edge) {
                stops.push((start - from).perp_dot(end - start) / along.perp_dot(end - start));
            }
            if crate::ring::nearest([from, to], start).distance(start) <= sum.deviation {
                stops.push((start - from).dot(along) / along.length_squared());
            }
        }
        stops.retain(|stop| (0.0..=1.0).contains(stop));
        stops.sort_by(f64::total_cmp);
        if !stops.windows(2).all(|pair| near(from.lerp(to, pair[0].midpoint(pair[1])))) {
            kept.push([from, to]);
        }
    }
    Ok(kept)
}
