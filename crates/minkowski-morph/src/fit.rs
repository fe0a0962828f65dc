//! Telling when a fit without any play is missing from a no-fit or an inner-fit polygon.
//!
//! Such places form points and lines, which have no area. With a hair's breadth of play they open
//! into thin regions, whose boundary is far from that of the plain result.

use crate::ring::{edges, nearest};
use crate::snap::BoxTree;
use crate::{Error, ShapeOptions, erode, no_fit, repair};
use geom_core::{DVec2, Polygon, Shape};

/// The play, as a share of the shapes' size: well above the rounding of a sum.
const PLAY: f64 = 1e-10;

/// How many times the play a boundary may move without being new. The tip of a wedge moves by the
/// play over the sine of half its angle, so only one under 0.01 degrees passes for a fit.
const DRIFT: f64 = 3e4;

/// Which placements of a part are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// Those clear of the other shape, as in [`no_fit`].
    Outside,
    /// Those within the other shape, as in [`inner_fit`](crate::inner_fit) and [`erode`].
    Inside,
}

/// A shift at which `part` fits `fixed` without any play, and which `result` does not show.
///
/// `result` is the no-fit or inner-fit polygon of the two. A fit counts if it is missed by less
/// than about 1e-10 of the shapes' size. The search costs about as much as the result did.
pub fn lost_fit(
    fixed: &Shape,
    part: &Shape,
    fit: Fit,
    result: &Shape,
    options: &ShapeOptions,
) -> Result<Option<DVec2>, Error> {
    let (fixed, part) = (repair(fixed, options)?.0, repair(part, options)?.0);
    let (Some(a), Some(b)) = (fixed.bounds(), part.bounds()) else { return Ok(None) };
    if fit == Fit::Outside && is_convex(&fixed) && is_convex(&part) {
        return Ok(None);
    }
    let size = (a[1] - a[0] + b[1] - b[0]).max_element();
    let reach = a.iter().chain(&b).map(|corner| corner.abs().max_element()).fold(0.0, f64::max);
    let play = (PLAY * size).max(16.0 * f64::EPSILON * reach);
    let part = grown(&part, -play);
    let (loose, _) = match fit {
        Fit::Outside => no_fit(&grown(&fixed, -play), &part, options)?,
        Fit::Inside => erode(&grown(&fixed, play), &part, options)?,
    };
    let known: Vec<_> = result.rings().flat_map(edges).collect();
    let (tree, drift) = (BoxTree::new(&known), DRIFT * play);
    let is_new = |&point: &DVec2| {
        let mut is_near = false;
        tree.visit(1, [point - drift, point + drift], &mut |edge| {
            is_near |= nearest(known[edge], point).distance(point) <= drift;
        });
        !is_near
    };
    // A passage that is open at both ends has only its middle away from the known boundary.
    Ok(loose.rings().flat_map(edges).flat_map(|[a, b]| [a.midpoint(b), a]).find(is_new))
}

fn is_convex(shape: &Shape) -> bool {
    matches!(&shape.polygons[..], [Polygon { outer, holes }]
        if holes.is_empty() && crate::ring::turns(outer).all(|turn| turn >= 0.0))
}

/// A valid shape with each edge moved outwards by a tiny distance. Points and segments stay.
fn grown(shape: &Shape, distance: f64) -> Shape {
    let ring = |ring: &Vec<DVec2>| -> Vec<DVec2> {
        if ring.len() < 3 {
            return ring.clone();
        }
        let normals: Vec<_> =
            edges(ring).map(|[a, b]| (a - b).perp().normalize_or_zero()).collect();
        let corner = |(index, &point): (usize, &DVec2)| {
            let sum = normals[index] + normals[(index + ring.len() - 1) % ring.len()];
            let mitre = sum.normalize_or_zero() * (2.0 / sum.length()).min(DRIFT / 4.0);
            point + mitre * distance
        };
        ring.iter().enumerate().map(corner).collect()
    };
    let polygon = |polygon: &Polygon| Polygon {
        outer: ring(&polygon.outer),
        holes: polygon.holes.iter().map(ring).collect(),
    };
    Shape { polygons: shape.polygons.iter().map(polygon).collect() }
}
