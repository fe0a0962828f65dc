//! Shapes as they come made into valid regions.

use crate::clean::finish;
use crate::error::MAX_COORDINATE;
use crate::fill::{Boolean, fill};
use crate::region::{Region, origin_for};
use crate::ring::{bounds, edges, is_counter_clockwise, turns};
use crate::snap::{TINY, grid_step, to_grid};
use crate::sweep::trace;
use crate::{Error, FillRule};
use geom_core::{DVec2, Polygon, Progress, Shape};

/// A checked operand.
pub struct Operand {
    pub region: Region,
    /// Whether its rings crossed or overlapped.
    pub repaired: bool,
    /// Its rings as given, turned the right way, if they are valid as they stand.
    pub unchanged: Option<Shape>,
}

/// The origin for some rings, whose coordinates must be in range.
pub fn checked_origin<'a>(
    rings: impl Iterator<Item = &'a [DVec2]> + Clone,
) -> Result<DVec2, Error> {
    let points = rings.flatten().copied();
    let mut coordinates = points.clone().flat_map(|point| point.to_array());
    match coordinates.find(|value| value.is_nan() || value.abs() > MAX_COORDINATE) {
        Some(value) => Err(Error::Coordinate { value }),
        None => Ok(origin_for(bounds(points))),
    }
}

/// The ring about `origin`, without repeated points.
fn tidy(ring: &[DVec2], origin: DVec2) -> Vec<DVec2> {
    let flushed = |value: f64| if value.abs() < TINY { 0.0 } else { value };
    let mut ring: Vec<DVec2> = ring.iter().map(|&point| (point - origin).map(flushed)).collect();
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}

fn is_flat(ring: &[DVec2]) -> bool {
    turns(ring).all(|turn| turn == 0.0)
}

fn turned(mut ring: Vec<DVec2>, counter_clockwise: bool) -> Vec<DVec2> {
    if is_counter_clockwise(&ring) != counter_clockwise {
        ring[1..].reverse();
    }
    ring
}

/// Checks a shape. Where rings cross, each encloses what it winds around; a part is its outline
/// less its holes, and the parts are united.
pub fn check(shape: &Shape, progress: &Progress) -> Result<Operand, Error> {
    let origin = checked_origin(shape.rings().collect::<Vec<_>>().into_iter())?;
    let mut region = Region { origin, ..Region::default() };
    for polygon in &shape.polygons {
        let outer = tidy(&polygon.outer, origin);
        if is_flat(&outer) {
            region.strokes.extend(edges(&outer).take(if outer.len() == 2 {
                1
            } else {
                usize::MAX
            }));
        } else {
            let holes = polygon.holes.iter().map(|hole| tidy(hole, origin));
            let holes =
                holes.filter(|hole| !is_flat(hole)).map(|hole| turned(hole, false)).collect();
            region.area.polygons.push(Polygon { outer: turned(outer, true), holes });
        }
    }
    let traced = trace(region.area.rings(), |winding| winding > 0);
    let (repaired, mut unchanged) = (traced.as_ref().is_none_or(|traced| traced.overlapping), None);
    if let Some(traced) = traced.filter(|_| !repaired) {
        let given = std::mem::replace(&mut region.area, traced.shape);
        // Touching rings are valid unless they close off a part or a hole.
        unchanged = (layout(&given) == layout(&region.area)).then_some(given);
    } else {
        let step = grid_step(region.reach());
        let (area, deviation) = finish(untangle(&region.area, step)?, progress)?;
        let mended = Region { area, deviation, ..Region::default() }.off_grid(step);
        (region.area, region.deviation) = (mended.area, mended.deviation);
    }
    Ok(Operand { region, repaired, unchanged })
}

/// The boxes of each part's rings, in a fixed order: what tells which holes belong to which outline.
fn layout(shape: &Shape) -> Vec<Vec<[[u64; 2]; 2]>> {
    let bits = |corner: DVec2| corner.to_array().map(f64::to_bits);
    let boxes = |part: &Polygon| {
        let mut boxes: Vec<_> =
            part.rings().map(|ring| bounds(ring.iter().copied()).map(bits)).collect();
        boxes.sort_unstable();
        boxes
    };
    let mut parts: Vec<_> = shape.polygons.iter().map(boxes).collect();
    parts.sort_unstable();
    parts
}

/// The rings on the grid of the union of the parts, each its outline less its holes.
fn untangle(shape: &Shape, step: f64) -> Result<Vec<Vec<DVec2>>, Error> {
    let enclosed = |ring: &Vec<DVec2>| {
        let ring = [to_grid(ring, step.recip(), DVec2::ZERO)];
        fill(&ring, Boolean::Union, &[], Some(FillRule::NonZero))
    };
    let mut parts = Vec::new();
    for Polygon { outer, holes } in &shape.polygons {
        let holes = holes.iter().map(enclosed).collect::<Result<Vec<_>, _>>()?.concat();
        parts.extend(fill(&enclosed(outer)?, Boolean::Difference, &holes, None)?);
    }
    fill(&parts, Boolean::Union, &[], None)
}

/// What loose rings enclose by a fill rule, and whether any of them cross.
pub fn enclose(
    rings: &[Vec<DVec2>],
    rule: FillRule,
    progress: &Progress,
) -> Result<(Region, bool), Error> {
    let origin = checked_origin(rings.iter().map(Vec::as_slice))?;
    let rings: Vec<_> = rings.iter().map(|ring| tidy(ring, origin)).collect();
    let inside =
        |winding: i32| if rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 };
    if let Some(traced) = trace(rings.iter().map(Vec::as_slice), inside) {
        return Ok((Region { origin, area: traced.shape, ..Region::default() }, false));
    }
    let [low, high] = bounds(rings.iter().flatten().copied());
    let step = grid_step(low.abs().max(high.abs()).max_element());
    let rings: Vec<_> = rings.iter().map(|ring| to_grid(ring, step.recip(), DVec2::ZERO)).collect();
    let (area, deviation) = finish(fill(&rings, Boolean::Union, &[], Some(rule))?, progress)?;
    Ok((Region { origin, area, strokes: Vec::new(), deviation }.off_grid(step), true))
}

impl Operand {
    /// The valid shape: the very numbers that were given, if those were valid.
    pub fn to_shape(&self, progress: &Progress) -> Result<(Shape, f64), Error> {
        let Some(given) = &self.unchanged else { return self.region.clone().into_shape(progress) };
        // Taking the origin away was exact, so putting it back is too.
        let origin = self.region.origin;
        let strokes = self.region.strokes.iter().map(|stroke| stroke.map(|point| point + origin));
        let area = given.map(|point| point + origin);
        Region { area, strokes: strokes.collect(), ..Region::default() }.into_shape(progress)
    }
}
