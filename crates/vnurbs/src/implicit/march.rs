//! Marching cubes over a lattice, with vertices found on the field itself.

use super::cell::{self, FACES, Stop};
use crate::error::bounded_product;
use crate::index::{self, three};
use crate::{Error, root};
use geom_core::parallel;
use geom_core::{DVec3, Progress};
use std::collections::HashMap;

/// The most nodes of a lattice: 512 along each axis.
const MAX_NODES: usize = 1 << 27;

/// The most cells that a surface may pass through.
const MAX_CELLS: usize = 1 << 24;

/// A node nearer to the surface than this share of an edge steps back by `RETREAT` of one.
/// Otherwise the vertices on its edges would crowd into slivers.
const CROWDED: f64 = 0.03;
const RETREAT: f64 = 0.12;

/// A node whose value is below this share of a neighbour's is on the surface, and counts as outside.
/// Rounding would put it inside on one side of a seam and outside on the other.
const ON_LEVEL: f64 = 1e-9;

/// A vertex keeps this share of its edge from the ends even so, as at the rim of a plateau.
const CLEARANCE: f64 = 1e-6;

/// A surface in the lattice's coordinates.
#[derive(Default)]
pub struct Marched {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Convex polygons on the lattice's outer faces, which close the surface.
    pub caps: Vec<Vec<u32>>,
}

pub type Field<'a> = &'a (dyn Fn(DVec3) -> f64 + Sync);

struct Lattice<'a> {
    lines: &'a [Vec<f64>; 3],
    field: Field<'a>,
    shape: [usize; 3],
    strides: [usize; 3],
    values: Vec<f64>,
    moved: HashMap<usize, DVec3>,
}

impl Lattice<'_> {
    fn index(&self, node: usize) -> [usize; 3] {
        three(&index::unflatten(node, &self.shape), 0)
    }

    fn place(&self, node: usize) -> DVec3 {
        let at = self.index(node);
        self.moved.get(&node).copied().unwrap_or([0, 1, 2].map(|a| self.lines[a][at[a]]).into())
    }

    fn corner(&self, corner: usize) -> usize {
        (0..3).map(|axis| (corner >> axis & 1) * self.strides[axis]).sum()
    }

    /// A better place for a node that the surface grazes. A node on a face moves only within it,
    /// and by what it sees within it, so that both sides of a seam move alike.
    fn retreat(&self, node: usize, at: [usize; 3]) -> Option<(DVec3, f64)> {
        let (sampled, mut noise) = (self.values[node], 0.0f64);
        for (a, stride) in self.strides.into_iter().enumerate() {
            let before = (at[a] > 0).then(|| self.values[node - stride]);
            let after = (at[a] + 1 < self.shape[a]).then(|| self.values[node + stride]);
            for other in [before, after].into_iter().flatten().filter(|other| other.is_finite()) {
                noise = noise.max(ON_LEVEL * other.abs());
            }
        }
        let value = if sampled.abs() <= noise { 0.0 } else { sampled };
        let stay = || (value != sampled).then(|| (self.place(node), value));
        let free = || (0..3).filter(|&a| at[a] > 0 && at[a] + 1 < self.shape[a]);
        let beside = || free().flat_map(|a| [node - self.strides[a], node + self.strides[a]]);
        let grazes = |other: f64| {
            (other > 0.0) != (value > 0.0) && value.abs() < CROWDED * (other - value).abs()
        };
        if !beside().any(|other| self.values[other].is_finite() && grazes(self.values[other])) {
            return stay();
        }
        let depth = |other: f64| if value > 0.0 { other } else { -other };
        let candidates = beside().map(|other| self.place(node).lerp(self.place(other), RETREAT));
        let tried = candidates.map(|place| (place, (self.field)(place)));
        let deeper = tried.filter(|(_, new)| new.is_finite() && depth(*new) > depth(value) + noise);
        deeper
            .reduce(
                |best, other| {
                    if depth(other.1) > depth(best.1) * (1.0 + 1e-6) { other } else { best }
                },
            )
            .or_else(stay)
    }

    /// The point of the surface between two points on its two sides.
    fn crossing(&self, a: (DVec3, f64), b: (DVec3, f64)) -> DVec3 {
        let (inner, outer) = if a.1 > 0.0 { (a, b) } else { (b, a) };
        let at = |share: f64| inner.0 + share * (outer.0 - inner.0);
        at(root::between(|share| (self.field)(at(share)), inner.1, outer.1)
            .clamp(CLEARANCE, 1.0 - CLEARANCE))
    }

    fn node(&self, node: usize) -> (DVec3, f64) {
        (self.place(node), self.values[node])
    }

    /// The vertex with this key: four times a node, plus the axis of an edge from it or 3 for itself.
    fn vertex(&self, key: usize) -> DVec3 {
        match self.strides.get(key % 4) {
            Some(stride) => self.crossing(self.node(key / 4), self.node(key / 4 + stride)),
            None => self.place(key / 4),
        }
    }

    /// A point of the surface inside a cell, for a loop that needs one to fan out from.
    fn hub(&self, cell: usize, rim: impl ExactSizeIterator<Item = DVec3>) -> DVec3 {
        let middle = (rim.len() as f64).recip() * rim.sum::<DVec3>();
        let middle = (middle, (self.field)(middle));
        let corners = (0..8).map(|corner| self.node(cell + self.corner(corner)));
        let across = corners.filter(|corner| (corner.1 > 0.0) != (middle.1 > 0.0));
        let size = self.place(cell + self.corner(7)) - self.place(cell);
        let distance = |point: &DVec3| ((*point - middle.0) / size).length();
        let crossings = across.map(|corner| self.crossing(middle, corner));
        crossings.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(middle.0)
    }
}

/// The surface of the part where `field` is positive; NaN counts as outside.
pub fn march(lines: &[Vec<f64>; 3], field: Field, progress: &Progress) -> Result<Marched, Error> {
    let shape = lines.each_ref().map(Vec::len);
    let mut values =
        vec![0.0; bounded_product(shape, MAX_NODES, "lattice nodes; lower the resolution")?];
    let (strides, plane) = (three(&index::strides(&shape), 0), shape[0] * shape[1]);
    progress.begin("sampling", shape[2])?;
    parallel::fill(&mut values, plane, &|k, values| {
        for (row, &y) in
            values.chunks_mut(shape[0]).zip(&lines[1]).take_while(|_| progress.check().is_ok())
        {
            // `max` turns NaN into the other number.
            let sample = |&x: &f64| field(DVec3::new(x, y, lines[2][k])).max(f64::NEG_INFINITY);
            row.iter_mut().zip(&lines[0]).for_each(|(value, x)| *value = sample(x));
        }
        let _ = progress.advance(1);
    });
    progress.begin("meshing", 2)?;
    let mut lattice = Lattice { lines, field, shape, strides, values, moved: HashMap::new() };
    let retreats = parallel::map(shape[2], |k| {
        let nodes =
            (0..shape[1]).flat_map(|j| (0..shape[0]).map(move |i| [i, j, k])).zip(k * plane..);
        nodes.filter_map(|(at, node)| Some((node, lattice.retreat(node, at)?))).collect::<Vec<_>>()
    });
    for (node, (place, value)) in retreats.concat() {
        lattice.moved.insert(node, place);
        lattice.values[node] = value;
    }
    let (keys, rings, caps) = connect(&lattice, progress)?;
    let chunks: Vec<&[usize]> = keys.chunks(1024).collect();
    let points = parallel::try_map::<_, Error>(chunks.len(), |chunk| {
        progress.check()?;
        Ok(chunks[chunk].iter().map(|&key| lattice.vertex(key)).collect::<Vec<_>>())
    });
    let mut marched = Marched { points: points?.concat(), triangles: Vec::new(), caps };
    progress.advance(1)?;
    for Ring { cell, edges, ids } in rings {
        let size = lattice.place(cell + lattice.corner(7)) - lattice.place(cell);
        let point = |at: usize| marched.points[ids[at] as usize];
        match cell::triangulate(&edges, |a, b| ((point(a) - point(b)) / size).length()) {
            Some(triangles) => {
                marched.triangles.extend(triangles.iter().map(|t| t.map(|at| ids[at])))
            }
            None => {
                let (hub, id) =
                    (lattice.hub(cell, (0..ids.len()).map(point)), marched.points.len() as u32);
                marched.points.push(hub);
                marched
                    .triangles
                    .extend((0..ids.len()).map(|at| [ids[at], ids[(at + 1) % ids.len()], id]));
            }
        }
    }
    Ok(marched)
}

/// A loop in a cell, as the cell's edges and as vertices.
struct Ring {
    cell: usize,
    edges: Vec<usize>,
    ids: Vec<u32>,
}

/// The keys of the vertices, the loops, and the caps.
type Connections = (Vec<usize>, Vec<Ring>, Vec<Vec<u32>>);

fn connect(lattice: &Lattice, progress: &Progress) -> Result<Connections, Error> {
    let (mut keys, mut rings, mut caps, mut ids) =
        (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
    let (corners, cells) =
        (std::array::from_fn::<_, 8, _>(|c| lattice.corner(c)), lattice.shape.map(|n| n - 1));
    for at in index::all(&cells) {
        let cell = index::flatten(&at, &lattice.strides);
        let values = corners.map(|corner| lattice.values[cell + corner]);
        let inside = values.iter().filter(|&&value| value > 0.0).count();
        if inside == 0 {
            continue;
        }
        let mut id = |stop: Stop| {
            let key = match stop {
                Stop::Corner(corner) => 4 * (cell + corners[corner]) + 3,
                Stop::Edge(edge) => 4 * (cell + corners[edge / 3]) + edge % 3,
            };
            *ids.entry(key).or_insert_with(|| {
                keys.push(key);
                keys.len() as u32 - 1
            })
        };
        if inside < 8 {
            progress.check()?;
            bounded_product(
                [rings.len()],
                MAX_CELLS,
                "cells on the surface; lower the resolution",
            )?;
            for edges in cell::loops(&values) {
                rings.push(Ring {
                    cell,
                    ids: edges.iter().map(|&edge| id(Stop::Edge(edge))).collect(),
                    edges,
                });
            }
        }
        for face in (0..6).filter(|face| at[face / 2] == face % 2 * (cells[face / 2] - 1)) {
            let polygons = cell::caps(FACES[face], &values).into_iter();
            caps.extend(
                polygons.map(|polygon| polygon.into_iter().map(&mut id).collect::<Vec<_>>()),
            );
        }
    }
    Ok((keys, rings, caps))
}
