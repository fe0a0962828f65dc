//! Which faces meet, and the unknowns of a continuous function over all blocks.

use crate::error::require;
use crate::index::{self, Index};
use crate::sparse::Symmetric;
use crate::{Axis, Error, Model, Volume};
use geom_core::DVec3;

/// Faces within this share of their size of each other are one: single precision, with room.
const SAME_FACE: f64 = 1e-5;

/// Controls within this share of their block's size are one, as on a collapsed edge.
const SAME_CONTROL: f64 = 1e-11;

/// Where a face is compared, as shares of its sides. They lie alike from both ends.
const PROBES: [f64; 7] = [0.0, 0.113, 0.37, 0.5, 0.63, 0.887, 1.0];

#[derive(Clone, Copy, PartialEq)]
pub struct Face {
    pub block: usize,
    pub axis: usize,
    pub end: usize,
}

impl Face {
    pub fn all(model: &Model) -> impl Iterator<Item = Self> + use<> {
        let faces = index::all(&[2, model.dimension(), model.blocks().len()]);
        faces.map(|at| Self { end: at[0], axis: at[1], block: at[2] })
    }

    /// The axes along it.
    fn sides(self, n: usize) -> Vec<usize> {
        (0..n).filter(|&a| a != self.axis).collect()
    }

    /// The indices of its controls in its block.
    pub fn controls(self, block: &Volume) -> impl Iterator<Item = Index> + use<> {
        let mut shape = block.shape();
        let layer = self.end * (std::mem::replace(&mut shape[self.axis], 1) - 1);
        index::all(&shape).map(move |mut at| {
            at[self.axis] = layer;
            at
        })
    }

    fn point(self, block: &Volume, along: impl Iterator<Item = (usize, f64)>) -> DVec3 {
        let mut point = DVec3::ZERO;
        along
            .chain([(self.axis, self.end as f64)])
            .for_each(|(a, share)| point[a] = block.axes[a].at(share));
        point
    }
}

/// Two faces that are one, and for each side of the first: its axis, the other's, and whether
/// they run against each other.
type Join = (Face, Face, Vec<(usize, usize, bool)>);

pub struct Joins {
    pairs: Vec<Join>,
    /// The faces that have an area, and nothing behind them.
    pub outer: Vec<Face>,
}

impl Joins {
    pub fn find(model: &Model) -> Result<Self, Error> {
        let (n, blocks) = (model.dimension(), model.blocks());
        let geometries = blocks.iter().map(Volume::geometry).collect::<Result<Vec<_>, _>>()?;
        let probes: Vec<Index> = index::all(&[PROBES.len(); 2][..n - 1]).collect();
        let frame = |face: Face, sides: &[(usize, bool)], at: &Index| {
            let along = sides
                .iter()
                .zip(at)
                .map(|(&(a, flips), &i)| (a, if flips { 1.0 - PROBES[i] } else { PROBES[i] }));
            geometries[face.block].frame_at(face.point(&blocks[face.block], along))
        };
        let (mut joins, mut faces) = (Self { pairs: Vec::new(), outer: Vec::new() }, Vec::new());
        for face in Face::all(model) {
            let sides: Vec<_> = face.sides(n).into_iter().map(|a| (a, false)).collect();
            let frames: Vec<_> = probes.iter().map(|at| frame(face, &sides, at)).collect();
            let ([low, high], [start, end]) =
                (geometries[face.block].locator().bounds(), blocks[face.block].domain());
            let breadth = |&(a, _): &(usize, bool)| {
                frames.iter().map(|f| f.length_elements()[a]).fold(0.0, f64::max) * (end - start)[a]
            };
            let narrowest = sides.iter().map(breadth).fold(f64::MAX, f64::min);
            if narrowest > 1e-9 * low.distance(high) {
                // A thin block's two faces are near each other, and yet not one.
                let thickness = breadth(&(face.axis, false));
                let reach =
                    (SAME_FACE * sides.iter().map(breadth).sum::<f64>()).min(1e-3 * thickness);
                faces.push((face, frames, reach));
            }
        }
        for (face, frames, reach) in &faces {
            let before = joins.pairs.len();
            for (other, turn) in faces
                .iter()
                .flat_map(|(other, ..)| (0..[2, 8][n - 2]).map(move |turn| (*other, turn)))
            {
                let mut sides: Vec<_> =
                    other.sides(n).into_iter().zip([turn & 1 != 0, turn & 2 != 0]).collect();
                sides.rotate_left(turn / 4);
                let meets = |(at, own): (&Index, &crate::Frame)| {
                    frame(other, &sides, at).position.distance(own.position) <= *reach
                };
                if (other != *face || turn > 0) && probes.iter().zip(frames).all(meets) {
                    let axes =
                        face.sides(n).into_iter().zip(sides).map(|(a, (b, flips))| (a, b, flips));
                    joins.pairs.push((*face, other, axes.collect()));
                }
            }
            if joins.pairs.len() > before {
                continue;
            }
            let inner = probes
                .iter()
                .zip(frames)
                .filter(|(at, _)| at[..n - 1].iter().all(|i| i % (PROBES.len() - 1) > 0));
            for (frame, normals) in
                inner.filter_map(|(_, frame)| Some((frame, frame.contravariant()?)))
            {
                let outward = normals[face.axis].normalize() * (2.0 * face.end as f64 - 1.0);
                if let Some(found) = model.locate(frame.position + 10.0 * reach * outward)? {
                    return Err(Error::Degenerate(format!(
                        "the face {}{} of block {} touches block {} at {:.6}, but matches none of its faces in shape and parameters",
                        blocks[0].parameters()[face.axis],
                        face.end,
                        face.block,
                        found.block,
                        frame.position
                    )));
                }
            }
            joins.outer.push(*face);
        }
        Ok(joins)
    }

    /// Inserts knots until joined faces have the same.
    pub fn conform(&self, mut blocks: Vec<Volume>) -> Result<Vec<Volume>, Error> {
        for _ in 0..3 * blocks.len() + 3 {
            let mut is_settled = true;
            for (face, other, &(a, b, flips)) in
                self.pairs.iter().flat_map(|(f, o, axes)| axes.iter().map(move |x| (f, o, x)))
            {
                let knots =
                    lacking(&blocks[face.block].axes[a], &blocks[other.block].axes[b], flips);
                if !knots.is_empty() {
                    (blocks[other.block], is_settled) =
                        (blocks[other.block].insert_knots(b, &knots)?, false);
                }
            }
            if is_settled {
                return Ok(blocks);
            }
        }
        Err(Error::Degenerate("the knots of joined faces cannot be made to match".into()))
    }
}

/// The knots of `from` that `to` lacks, in the latter's domain.
fn lacking(from: &Axis, to: &Axis, flips: bool) -> Vec<f64> {
    let shares = |axis: &Axis| {
        let [start, end] = axis.domain();
        let narrowest =
            axis.spans.iter().map(|span| span.end - span.start).fold(f64::MAX, f64::min);
        (
            axis.inner_knots().iter().map(|t| (t - start) / (end - start)).collect::<Vec<_>>(),
            narrowest / (end - start),
        )
    };
    let ((mut wanted, a), (present, b)) = (shares(from), shares(to));
    if flips {
        wanted = wanted.iter().rev().map(|share| 1.0 - share).collect();
    }
    let (near, mut present, mut knots) =
        (SAME_FACE.min(0.1 * a.min(b)), present.into_iter().peekable(), Vec::new());
    for share in wanted {
        while present.next_if(|&other| other < share - near).is_some() {}
        if present.next_if(|&other| other <= share + near).is_none() {
            // A knot that is only repeated more often must be the very same number.
            let same = to
                .inner_knots()
                .iter()
                .find(|&&t| (t - to.at(share)).abs() <= near * (to.at(1.0) - to.at(0.0)));
            knots.push(same.copied().unwrap_or(to.at(share)));
        }
    }
    knots
}

/// Sets of indices that grow together.
pub struct Classes(Vec<usize>);

impl Classes {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least index in the set.
    pub fn root(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }
}

/// For each block the unknown of each control, and how many there are.
pub fn number(blocks: &[Volume], joins: &Joins) -> Result<(Vec<Vec<u32>>, usize), Error> {
    let shapes: Vec<Vec<usize>> = blocks.iter().map(Volume::shape).collect();
    let mut firsts = vec![0];
    shapes
        .iter()
        .for_each(|shape| firsts.push(firsts[firsts.len() - 1] + shape.iter().product::<usize>()));
    let flat = |block: usize, at: &Index| index::flatten(at, &index::strides(&shapes[block]));
    let mut classes = Classes::new(firsts[blocks.len()]);
    for (face, other, axes) in &joins.pairs {
        let is_alike =
            axes.iter().all(|&(a, b, _)| shapes[face.block][a] == shapes[other.block][b]);
        require!(
            Degenerate,
            is_alike,
            "the knots of blocks {} and {} do not match",
            face.block,
            other.block
        );
        for at in face.controls(&blocks[face.block]) {
            let (mut there, shape) = (Index::default(), &shapes[other.block]);
            there[other.axis] = other.end * (shape[other.axis] - 1);
            axes.iter().for_each(|&(a, b, flips)| {
                there[b] = if flips { shape[b] - 1 - at[a] } else { at[a] }
            });
            classes.unite(
                firsts[face.block] + flat(face.block, &at),
                firsts[other.block] + flat(other.block, &there),
            );
        }
    }
    for (b, block) in blocks.iter().enumerate().filter(|(_, block)| block.has_position()) {
        let (n, places) = (block.axes.len(), block.geometry()?.control());
        let place = |at: &Index| DVec3::from_slice(&places[3 * flat(b, at)..]);
        let [low, high] =
            geom_core::bounds::of(places.chunks(3).map(DVec3::from_slice)).unwrap_or_default();
        let near = SAME_CONTROL * low.distance(high) + 1e-14 * low.abs().max(high.abs()).length();
        for (face, along) in (0..2 * n)
            .map(|i| Face { block: b, axis: i / 2, end: i % 2 })
            .flat_map(|f| f.sides(n).into_iter().map(move |a| (f, a)))
        {
            for start in face.controls(block).filter(|at| at[along] == 0) {
                let line = (1..shapes[b][along])
                    .map(|i| std::array::from_fn(|a| if a == along { i } else { start[a] }));
                if line.clone().all(|at| place(&at).distance(place(&start)) <= near) {
                    line.for_each(|at| {
                        classes.unite(firsts[b] + flat(b, &start), firsts[b] + flat(b, &at))
                    });
                }
            }
        }
    }
    let (mut numbers, mut count) = (Vec::<u32>::new(), 0);
    for control in 0..firsts[blocks.len()] {
        let root = classes.root(control);
        numbers.push(if root == control { count as u32 } else { numbers[root] });
        count += usize::from(root == control);
    }
    Ok((firsts.windows(2).map(|ends| numbers[ends[0]..ends[1]].to_vec()).collect(), count))
}

/// A matrix of zeros with an entry for each two unknowns whose functions may overlap.
pub fn pattern(blocks: &[Volume], unknowns: &[Vec<u32>]) -> Symmetric {
    let each = unknowns
        .iter()
        .enumerate()
        .flat_map(|(b, all)| all.iter().enumerate().map(move |(c, &u)| (u, b, c)));
    let mut controls: Vec<(u32, usize, usize)> = each.collect();
    controls.sort_unstable();
    let shapes: Vec<Vec<usize>> = blocks.iter().map(Volume::shape).collect();
    let (mut matrix, mut row) = (Symmetric::with_capacity(0), Vec::new());
    for same in controls.chunk_by(|a, b| a.0 == b.0) {
        row.clear();
        for &(unknown, b, control) in same {
            let (at, shape) = (index::unflatten(control, &shapes[b]), index::three(&shapes[b], 1));
            let beside = |a: usize| {
                let degree = blocks[b].axes.get(a).map_or(0, Axis::degree);
                at[a].saturating_sub(degree)..shape[a].min(at[a] + degree + 1)
            };
            for line in
                beside(2).flat_map(|k| beside(1).map(move |j| shape[0] * (j + shape[1] * k)))
            {
                row.extend(
                    unknowns[b][line..][beside(0)].iter().copied().filter(|&other| other < unknown),
                );
            }
        }
        row.sort_unstable();
        row.dedup();
        matrix.columns.extend(&row);
        matrix.end_row(0.0);
    }
    matrix.entries = vec![0.0; matrix.columns.len()];
    matrix
}
