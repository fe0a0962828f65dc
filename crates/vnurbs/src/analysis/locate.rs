//! From a position back to its parameters.
//!
//! A tree of boxes over the knot spans names those that can hold the position. Newton's method from
//! the likeliest one nearly always finds it; otherwise every candidate is tried from within.

use crate::index::{self, Index, three};
use crate::spline::span_tree::{Bounds, NO_BOUNDS, SpanTree};
use crate::{Error, Frame, Model, Volume};
use geom_core::bounds::join;
use geom_core::glam::DMat3;
use geom_core::parallel;
use geom_core::{DVec3, Progress};
use std::sync::{Arc, OnceLock};

/// A position this near, as a share of a block's diagonal, counts as reached.
const TOLERANCE: f64 = 1e-9;

/// Newton's method converges in about five steps, but only linearly at a collapsed edge.
const MAX_STEPS: usize = 40;

/// Newton's method starts among this many cells: one more step of it costs less than finding one.
const GROUP: usize = 128;

/// The block and the parameters at which a model has some position.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Location {
    /// The index of the block.
    pub block: usize,
    /// The parameters; 0 past the model's last.
    pub parameters: [f64; 3],
}

impl Location {
    /// These parameters in a block, for asking a [`Quantity`](crate::Quantity) about them.
    pub fn new(block: usize, parameters: [f64; 3]) -> Self {
        Self { block, parameters }
    }
}

fn holds([low, high]: Bounds, point: DVec3, slack: DVec3) -> bool {
    (point.cmpge(low - slack) & point.cmple(high + slack)).all()
}

/// The spans from the first index up to, but without, the second.
type Cells = [[usize; 3]; 2];

fn halves([low, high]: Cells) -> Option<[Cells; 2]> {
    let axis = (0..3).max_by_key(|&a| high[a] - low[a]).filter(|&a| high[a] - low[a] > 1)?;
    let mut halves = [[low, high]; 2];
    halves[0][1][axis] = low[axis].midpoint(high[axis]);
    halves[1][0][axis] = halves[0][1][axis];
    Some(halves)
}

fn widen(cell: [usize; 3]) -> Index {
    std::array::from_fn(|axis| cell.get(axis).copied().unwrap_or(0))
}

impl SpanTree {
    fn new(geometry: &Volume) -> Self {
        fn build(
            geometry: &Volume,
            offsets: &[usize],
            cells: Cells,
            boxes: &mut Vec<Bounds>,
        ) -> Bounds {
            let at = boxes.len();
            boxes.push(NO_BOUNDS);
            boxes[at] = match halves(cells) {
                Some([a, b]) => {
                    join(build(geometry, offsets, a, boxes), build(geometry, offsets, b, boxes))
                }
                None => {
                    let first = geometry.active(&widen(cells[0])).next().unwrap_or_default();
                    let controls = &geometry.control()[first / geometry.width * 3..];
                    let corner = |&offset: &usize| [DVec3::from_slice(&controls[offset..]); 2];
                    offsets.iter().map(corner).fold(NO_BOUNDS, join)
                }
            };
            boxes[at]
        }
        let counts = three(&geometry.span_counts(), 1);
        let active: Vec<usize> = geometry.active(&Index::default()).collect();
        let offsets: Vec<_> =
            active.iter().map(|at| (at - active[0]) / geometry.width * 3).collect();
        let cells = counts.iter().product();
        let mut boxes = Vec::with_capacity(2 * cells);
        let [low, high] = build(geometry, &offsets, [[0; 3], counts], &mut boxes);
        let noise = 8.0 * f64::EPSILON * low.abs().max(high.abs()).max_element();
        let tolerance = TOLERANCE * low.distance(high) + 4.0 * noise;
        let skewed = (0..cells).map(|_| OnceLock::new()).collect();
        Self { boxes, skewed, counts, tolerance, noise }
    }

    /// A box around the whole block.
    pub fn bounds(&self) -> Bounds {
        self.boxes[0]
    }

    /// The first answer of `visit` for a group of at most `group` cells whose box holds `target`,
    /// likelier ones first.
    fn search(
        &self,
        (node, cells): (usize, Cells),
        group: usize,
        target: DVec3,
        visit: &mut impl FnMut(Cells) -> Option<DVec3>,
    ) -> Option<DVec3> {
        if !holds(self.boxes[node], target, DVec3::splat(self.tolerance)) {
            return None;
        }
        let count =
            |[low, high]: Cells| (high[0] - low[0]) * (high[1] - low[1]) * (high[2] - low[2]);
        let Some([a, b]) = halves(cells).filter(|_| count(cells) > group) else {
            return visit(cells);
        };
        let mut children = [(node + 1, a), (node + 2 * count(a), b)];
        let off_centre = |node: usize| {
            let [low, high] = self.boxes[node];
            ((2.0 * target - low - high) / (high - low + self.tolerance)).length_squared()
        };
        if off_centre(children[1].0) < off_centre(children[0].0) {
            children.reverse();
        }
        children.into_iter().find_map(|child| self.search(child, group, target, visit))
    }

    fn may_hold(&self, geometry: &Volume, cell: [usize; 3], target: DVec3) -> bool {
        let slot = &self.skewed[index::flatten(&cell, &index::strides(&self.counts))];
        let (turn, bounds) = **slot.get_or_init(|| {
            let [low, high] = geometry.cell_domain(&cell);
            let normals = geometry.frame_at(low.midpoint(high)).contravariant();
            let [u, v, w] = normals.unwrap_or(DVec3::AXES).map(DVec3::normalize_or_zero);
            let turn = DMat3::from_cols(u, v, w).transpose();
            let place = |c: &[f64]| [turn * DVec3::from_slice(c) / *c.get(3).unwrap_or(&1.0); 2];
            let net = geometry.bezier(&widen(cell));
            Box::new((turn, net.chunks(geometry.width).map(place).fold(NO_BOUNDS, join)))
        });
        holds(bounds, turn * target, DVec3::splat(2.0 * self.tolerance))
    }

    pub fn locate(&self, geometry: &Volume, target: DVec3) -> Option<DVec3> {
        let (root, mut doubtful) = ((0, [[0; 3], self.counts]), Vec::new());
        let start = self.search(root, GROUP, target, &mut |[low, high]| {
            let [low, high] =
                geometry.cell_domain(&[0, 1, 2].map(|a| low[a].midpoint(high[a] - 1)));
            Some(low.midpoint(high))
        })?;
        if let Some(found) = self.locate_from(geometry, target, start) {
            return Some(found);
        }
        let found = self.search(root, 1, target, &mut |[cell, _]| {
            let [low, high] = geometry.cell_domain(&cell);
            self.may_hold(geometry, cell, target).then(|| doubtful.push([low, high]))?;
            self.locate_from(geometry, target, low.midpoint(high))
        });
        // A strongly curved cell can lead Newton astray from its middle.
        let from_within = |[low, high]: Bounds| {
            index::all(&[2; 3][..geometry.axes.len()]).find_map(|at| {
                let shares = DVec3::from([0, 1, 2].map(|axis| [0.15, 0.85][at[axis]]));
                let start = low + shares * (high - low);
                let (point, miss) = newton(geometry, target, start, [low, high], self.noise);
                (miss <= self.tolerance).then_some(point)
            })
        };
        found.or_else(|| doubtful.into_iter().find_map(from_within))
    }

    /// The parameters of `target`, if Newton's method finds them from `start`.
    pub fn locate_from(&self, geometry: &Volume, target: DVec3, start: DVec3) -> Option<DVec3> {
        let (point, miss) = newton(geometry, target, start, geometry.domain(), self.noise);
        (miss <= self.tolerance).then_some(point)
    }
}

/// Damped Newton within a box of parameters: the point reached and its distance from `target`.
pub(crate) fn newton(
    geometry: &Volume,
    target: DVec3,
    start: DVec3,
    [low, high]: Bounds,
    near_enough: f64,
) -> (DVec3, f64) {
    let (mut point, mut frame) = (start, geometry.frame_at(start));
    let mut miss = frame.position.distance(target);
    for _ in 0..MAX_STEPS {
        if miss <= near_enough {
            break;
        }
        let gap = target - frame.position;
        let mut step = frame.pull_back(gap).unwrap_or(DVec3::NAN);
        let blocked = (point.cmple(low) & step.cmplt(DVec3::ZERO))
            | (point.cmpge(high) & step.cmpgt(DVec3::ZERO));
        if blocked.any() || !step.is_finite() {
            step = least_squares_step(&frame, gap, blocked.into());
        }
        // What the step can gain is lost in the distance that must remain.
        if (frame.jacobian * step).length() <= 1e-3 * miss {
            break;
        }
        let better = [1.0, 0.5, 0.2, 0.05, 0.005].into_iter().find_map(|share| {
            let next = (point + share * step).max(low).min(high);
            let frame = geometry.frame_at(next);
            let distance = frame.position.distance(target);
            (distance < miss).then_some((next, frame, distance))
        });
        let Some(better) = better else { break };
        (point, frame, miss) = better;
    }
    (point, miss)
}

/// The step that closes most of `gap` without moving the `blocked` parameters.
fn least_squares_step(frame: &Frame, gap: DVec3, blocked: [bool; 3]) -> DVec3 {
    /// Keeps the equations solvable where base vectors vanish or are parallel.
    const DAMPING: f64 = 1e-12;
    let lengths = frame.length_elements();
    let scales =
        [0, 1, 2].map(|a| if blocked[a] || lengths[a] == 0.0 { 0.0 } else { 1.0 / lengths[a] });
    let units = frame.jacobian * DMat3::from_diagonal(scales.into());
    let normal = units.transpose() * units + DAMPING * DMat3::IDENTITY;
    DVec3::from(scales) * (normal.inverse() * (units.transpose() * gap))
}

impl Volume {
    /// The parameters at which the volume is within 1e-9 of its size of `position`, or `None` if it
    /// is outside or in a hole of its masks. Where a volume folds or meets itself, this is one of several answers.
    ///
    /// The first call builds an index of the spans.
    ///
    /// # Errors
    ///
    /// If there are more than three parameters.
    pub fn locate(&self, position: DVec3) -> Result<Option<[f64; 3]>, Error> {
        let geometry = self.geometry()?;
        let (locator, is_live) = (geometry.locator(), |point: &[f64; 3]| !self.is_hole(point));
        if self.has_position() {
            return Ok(locator.locate(geometry, position).map(Into::into).filter(is_live));
        }
        let [low, high] = self.domain();
        // Parameters may have units of very different size, so each has its own slack.
        let mut slack = TOLERANCE * (high - low);
        (self.axes.len()..3).for_each(|axis| slack[axis] = locator.tolerance);
        Ok(holds([low, high], position, slack)
            .then(|| position.clamp(low, high).into())
            .filter(is_live))
    }

    /// For a geometry: its index.
    pub(crate) fn locator(&self) -> &SpanTree {
        self.locator.get_or_init(|| Arc::new(SpanTree::new(self)))
    }

    /// The parameters that bound a cell of spans.
    pub(crate) fn cell_domain(&self, cell: &[usize]) -> Bounds {
        let mut domain = [DVec3::ZERO; 2];
        for (a, (axis, &span)) in self.axes.iter().zip(cell).enumerate().take(3) {
            (domain[0][a], domain[1][a]) = (axis.spans[span].start, axis.spans[span].end);
        }
        domain
    }
}

impl Model {
    /// As [`Volume::locate`], in the first block that holds `position`.
    ///
    /// # Errors
    ///
    /// If there are more than three parameters.
    pub fn locate(&self, position: DVec3) -> Result<Option<Location>, Error> {
        for (block, volume) in self.blocks().iter().enumerate() {
            if let Some(parameters) = volume.locate(position)? {
                return Ok(Some(Location { block, parameters }));
            }
        }
        Ok(None)
    }

    /// As [`locate`](Self::locate) for many positions, in parallel.
    ///
    /// # Errors
    ///
    /// If there are more than three parameters, or the work is cancelled.
    pub fn locate_all(
        &self,
        positions: &[DVec3],
        progress: &Progress,
    ) -> Result<Vec<Option<Location>>, Error> {
        let geometry = self.blocks()[0].geometry()?;
        let (locator, is_curved) = (geometry.locator(), self.blocks()[0].has_position());
        // Taken along a space-filling curve, a position can start from the answer before it, and
        // finds that one's controls still in the cache.
        let mut order: Vec<(u64, usize)> =
            positions.iter().map(|&p| morton(p, locator.bounds())).zip(0..).collect();
        order.sort_unstable();
        let chunks: Vec<_> = order.chunks(1024).collect();
        progress.begin("locating", chunks.len())?;
        let found = parallel::try_map::<_, Error>(chunks.len(), |chunk| {
            progress.advance(1)?;
            let mut recent = None;
            let locate = |&(_, at): &(u64, usize)| {
                let near =
                    recent.and_then(|start| locator.locate_from(geometry, positions[at], start));
                let near = near.map(|point| Location { block: 0, parameters: point.into() });
                let near = near.filter(|near| !self.blocks()[0].is_hole(&near.parameters));
                let found = if near.is_some() { near } else { self.locate(positions[at])? };
                recent = found.filter(|f| is_curved && f.block == 0).map(|f| f.parameters.into());
                Ok(found)
            };
            chunks[chunk].iter().map(locate).collect::<Result<Vec<_>, Error>>()
        });
        let mut all = vec![None; positions.len()];
        order
            .iter()
            .zip(found?.into_iter().flatten())
            .for_each(|(&(_, at), found)| all[at] = found);
        Ok(all)
    }
}

/// The bits of a position's three shares of a box, interleaved.
fn morton(position: DVec3, [low, high]: Bounds) -> u64 {
    let spread = |share: f64| {
        let bits = u64::from((share * 65536.0) as u16);
        let bits = (bits | bits << 16) & 0x0000_ff00_00ff;
        let bits = (bits | bits << 8) & 0x00f0_0f00_f00f;
        let bits = (bits | bits << 4) & 0x0c30_c30c_30c3;
        (bits | bits << 2) & 0x2492_4924_9249
    };
    let shares = (position - low) / (high - low).max_element();
    spread(shares.x) | spread(shares.y) << 1 | spread(shares.z) << 2
}
