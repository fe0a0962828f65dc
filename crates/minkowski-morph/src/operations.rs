//! The operations on plain shapes.

use crate::Error;
use crate::FillRule;
use crate::fill::Boolean;
use crate::region::Region;
use crate::repair::check;
use crate::sum::Adder;
use geom_core::{DVec2, Progress, Shape};

/// Settings of the operations on shapes.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct ShapeOptions {
    /// Cancels the work between its steps.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(ShapeOptions {
    with_progress(progress: Progress),
});

/// How a shape was computed, and how good it is.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ShapeReport {
    /// How far the boundary may be from the true one, in the unit of the coordinates. It adds up
    /// every rounding and cleaning, and the bound for any hulls. Holes, cracks and spikes thinner
    /// than twice this may be missing.
    pub deviation: f64,
    /// The number of Minkowski sums that were computed.
    pub sums: usize,
    /// The number of a morph's terms that were swapped for their hulls.
    pub hulls: usize,
    /// The operands, counted from 0, whose rings crossed or overlapped and were repaired.
    pub repaired: Vec<usize>,
}

/// A resulting shape with its report, or why there is none.
pub type Outcome = Result<(Shape, ShapeReport), Error>;

/// Checks the operands, computes, and puts the result in its place.
fn operate(
    shapes: &[&Shape],
    options: &ShapeOptions,
    compute: impl FnOnce(&Adder, &[Region]) -> Result<Region, Error>,
) -> Outcome {
    let adder = Adder::new(&options.progress);
    adder.progress.begin("combining shapes", 1)?;
    let (mut regions, mut repaired) = (Vec::new(), Vec::new());
    for (index, shape) in shapes.iter().enumerate() {
        let operand = check(shape, adder.progress)?;
        repaired.extend(operand.repaired.then_some(index));
        regions.push(operand.region);
    }
    let (shape, deviation) = compute(&adder, &regions)?.into_shape(adder.progress)?;
    adder.progress.advance(1)?;
    Ok((shape, ShapeReport { deviation, sums: adder.sums.get(), hulls: 0, repaired }))
}

/// The Minkowski sum `a ⊕ b`: every point of `a` added to every point of `b`.
///
/// The sum with an empty shape is empty. Points and segments that sweep out no area come back as
/// parts of one or two vertices.
pub fn sum(a: &Shape, b: &Shape, options: &ShapeOptions) -> Outcome {
    operate(&[a, b], options, |adder, sets| adder.add((1.0, &sets[0]), (1.0, &sets[1])))
}

/// The no-fit polygon `fixed ⊕ (−moving)`: the shifts that make `moving` meet `fixed`.
///
/// A position without any play, as in a slot of just the right width, is not told from its
/// surroundings.
pub fn no_fit(fixed: &Shape, moving: &Shape, options: &ShapeOptions) -> Outcome {
    operate(&[fixed, moving], options, |adder, sets| adder.add((1.0, &sets[0]), (-1.0, &sets[1])))
}

/// The erosion `body ⊖ tool`: the points p for which `p + tool` lies within `body`.
///
/// Only what has area is returned, so a tool that fits without any play gives the empty shape.
pub fn erode(body: &Shape, tool: &Shape, options: &ShapeOptions) -> Outcome {
    operate(&[body, tool], options, |adder, sets| adder.erode(&sets[0], &sets[1]))
}

/// The inner-fit polygon: the shifts that keep `part` within `container`. It is nesting's name
/// for the [erosion](erode).
pub fn inner_fit(container: &Shape, part: &Shape, options: &ShapeOptions) -> Outcome {
    erode(container, part, options)
}

/// The convex hull.
pub fn hull(shape: &Shape, options: &ShapeOptions) -> Outcome {
    operate(&[shape], options, |_, sets| Ok(crate::hull::hull(&sets[0])))
}

/// The sum of `count` copies of `shape`, by doubling while that is quicker. No copies give the origin, as a point.
pub fn power(shape: &Shape, count: u64, options: &ShapeOptions) -> Outcome {
    operate(&[shape], options, |adder, sets| adder.power(&sets[0], count))
}

/// The sum of shapes, each scaled about the origin by its weight: a barycentric combination if the
/// weights add up to 1. Weights may not be negative, and a term of weight 0 adds nothing.
pub fn combine(terms: &[(f64, &Shape)], options: &ShapeOptions) -> Outcome {
    let (weights, shapes): (Vec<f64>, Vec<&Shape>) = terms.iter().copied().unzip();
    weights.iter().try_for_each(|&weight| Error::unless_non_negative("weight", weight))?;
    operate(&shapes, options, |adder, sets| adder.combine(weights.into_iter().zip(sets).collect()))
}

fn boolean(a: &Shape, how: Boolean, b: &Shape, options: &ShapeOptions) -> Outcome {
    operate(&[a, b], options, |adder, sets| sets[0].boolean(how, &sets[1], adder.progress))
}

/// The area in either shape. Points and segments are left out.
pub fn union(a: &Shape, b: &Shape, options: &ShapeOptions) -> Outcome {
    boolean(a, Boolean::Union, b, options)
}

/// The area in both shapes. Points and segments are left out.
pub fn intersection(a: &Shape, b: &Shape, options: &ShapeOptions) -> Outcome {
    boolean(a, Boolean::Intersection, b, options)
}

/// The area in `a` and not in `b`. Points and segments are left out.
pub fn difference(a: &Shape, b: &Shape, options: &ShapeOptions) -> Outcome {
    boolean(a, Boolean::Difference, b, options)
}

/// The valid form of a shape. One that is valid keeps its coordinates exactly.
///
/// Rings are turned the right way and lose repeated points. Where they cross, each encloses all
/// that it winds around; a part is its outline less its holes, and the parts are united.
pub fn repair(shape: &Shape, options: &ShapeOptions) -> Outcome {
    let operand = check(shape, &options.progress)?;
    let (shape, deviation) = operand.to_shape(&options.progress)?;
    let repaired = if operand.repaired { vec![0] } else { Vec::new() };
    Ok((shape, ShapeReport { deviation, repaired, ..ShapeReport::default() }))
}

/// The shape that loose closed rings enclose by a fill rule. If any of them cross, the report
/// names operand 0 as repaired.
pub fn enclose(rings: &[Vec<DVec2>], rule: FillRule, options: &ShapeOptions) -> Outcome {
    let (region, crossed) = crate::repair::enclose(rings, rule, &options.progress)?;
    let (shape, deviation) = region.into_shape(&options.progress)?;
    let repaired = if crossed { vec![0] } else { Vec::new() };
    Ok((shape, ShapeReport { deviation, repaired, ..ShapeReport::default() }))
}
