//! Faces that blocks share, and giving them the same nodes.

use super::Nodes;
use crate::Volume;
use crate::analysis::locate::newton;
use crate::index::{self, Index};
use crate::spline::span_tree::Bounds;

use geom_core::DVec3;
use std::collections::BTreeMap;

/// Corners of two faces must agree to this share of the face's size, as single precision allows.
const CORNER_SLACK: f64 = 1e-4;

/// Between the corners, two splines through the same nodes may part by this share.
const SURFACE_SLACK: f64 = 5e-3;

#[derive(Clone, Copy)]
struct Face {
    block: usize,
    axis: usize,
    end: usize,
}

pub struct Interface {
    faces: [Face; 2],
    /// For each axis along the first face: itself, the second block's axis, and if that is reversed.
    axes: Vec<(usize, usize, bool)>,
}

impl Face {
    fn along(self, n: usize) -> Vec<usize> {
        (0..n).filter(|&axis| axis != self.axis).collect()
    }

    fn parameters(self, geometry: &Volume, shares: impl Iterator<Item = (usize, f64)>) -> DVec3 {
        let mut point = DVec3::ZERO;
        for (axis, share) in shares.chain([(self.axis, self.end as f64)]) {
            point[axis] = geometry.axes[axis].at(share);
        }
        point
    }

    fn domain(self, geometry: &Volume) -> Bounds {
        let mut domain = geometry.domain();
        domain[1 - self.end][self.axis] = domain[self.end][self.axis];
        domain
    }
}

impl Interface {
    /// How far apart the two faces' points at the same shares are, if the faces are one surface.
    fn mismatch(&self, geometries: &[&Volume]) -> Option<f64> {
        let [a, b] = self.faces.map(|face| geometries[face.block]);
        let pair = |shares: [f64; 2]| {
            let own = self.axes.iter().zip(shares).map(|(axes, share)| (axes.0, share));
            let other = self
                .axes
                .iter()
                .zip(shares)
                .map(|(axes, s)| (axes.1, if axes.2 { 1.0 - s } else { s }));
            (a.vector_at(self.faces[0].parameters(a, own)), self.faces[1].parameters(b, other))
        };
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
        let inner = [[0.2, 0.3], [0.7, 0.2], [0.3, 0.8], [0.85, 0.6], [0.5, 0.5]];
        let size =
            inner.iter().map(|&s| pair(s).0.distance(pair(corners[0]).0)).fold(0.0, f64::max);
        let gap = |shares: [f64; 2]| {
            let (position, parameters) = pair(shares);
            position.distance(b.vector_at(parameters))
        };
        let is_on = |shares: [f64; 2]| {
            let (position, start) = pair(shares);
            // Faces on two sides of a thin block are near each other too, but not beside its depth.
            let mut deep = start;
            deep[self.faces[1].axis] = b.axes[self.faces[1].axis].at(0.5);
            let slack =
                (SURFACE_SLACK * size).min(0.2 * b.vector_at(deep).distance(b.vector_at(start)));
            newton(b, position, start, self.faces[1].domain(b), slack).1 <= slack
        };
        let meets = corners.into_iter().all(|corner| gap(corner) <= CORNER_SLACK * size);
        // A face that has collapsed to a line or a point has nothing to share.
        let has_area = || {
            let frame = b.frame_at(pair([0.5, 0.5]).1);
            let [low, high] = b.domain();
            self.axes
                .iter()
                .all(|axes| frame.length_elements()[axes.1] * (high - low)[axes.1] > 1e-9 * size)
        };
        (meets && size > 0.0 && has_area() && inner.into_iter().all(is_on))
            .then(|| inner.into_iter().map(gap).sum())
    }
}

/// All pairs of whole faces that coincide, in whichever of their orientations.
pub fn find(geometries: &[&Volume]) -> Vec<Interface> {
    let n = geometries[0].axes.len();
    let faces = index::all(&[2, n, geometries.len()]).map(|at| Face {
        block: at[2],
        axis: at[1],
        end: at[0],
    });
    // The mean and the spread of a face's corners do not depend on its orientation.
    let sketch = |face: Face| {
        let (geometry, along) = (geometries[face.block], face.along(n));
        let at = |shares: [f64; 2]| {
            geometry.vector_at(face.parameters(geometry, along.iter().copied().zip(shares)))
        };
        let middle =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(at).iter().sum::<DVec3>() / 4.0;
        (face, middle, middle.distance(at([0.0; 2])) + middle.distance(at([0.5; 2])))
    };
    let (faces, mut interfaces) = (faces.map(sketch).collect::<Vec<_>>(), Vec::new());
    for (at, &(second, middle, size)) in faces.iter().enumerate() {
        for &(first, ..) in
            faces[..at].iter().filter(|other| other.1.distance(middle) <= 0.01 * size)
        {
            let oriented = |turn: Index| {
                let (own, other) = (first.along(n), second.along(n));
                let axes =
                    (0..n - 1).map(|i| (own[i], other[(i + turn[0]) % (n - 1)], turn[1 + i] == 1));
                let interface = Interface { faces: [first, second], axes: axes.collect() };
                Some((interface.mismatch(geometries)?, interface))
            };
            let fitting = index::all(&[n - 1, 2, n - 1]).filter_map(oriented);
            interfaces
                .extend(fitting.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, interface)| interface));
        }
    }
    interfaces
}

/// The shares for each axis of each block: those `wanted`, unless an earlier block's reach it.
pub fn spread(
    interfaces: &[Interface],
    [blocks, n]: [usize; 2],
    wanted: impl Fn(usize, usize) -> Vec<f64>,
) -> Vec<Vec<Vec<f64>>> {
    let mut shares = vec![vec![Vec::new(); n]; blocks];
    for at in index::all(&[n, blocks]) {
        let mut open = vec![(at[1], at[0], wanted(at[1], at[0]))];
        while let Some((block, axis, given)) = open.pop() {
            if !shares[block][axis].is_empty() {
                continue;
            }
            for Interface { faces: [a, b], axes } in interfaces {
                for &(own, other, reversed) in axes {
                    let ends = [(a.block, own), (b.block, other)];
                    let Some(side) = ends.iter().position(|&end| end == (block, axis)) else {
                        continue;
                    };
                    let passed = if reversed {
                        given.iter().rev().map(|s| 1.0 - s).collect()
                    } else {
                        given.clone()
                    };
                    open.push((ends[1 - side].0, ends[1 - side].1, passed));
                }
            }
            shares[block][axis] = given;
        }
    }
    shares
}

/// A block and one of its nodes.
type Node = (usize, usize);

/// For each node that is also an earlier one, the earliest such.
fn originals(interfaces: &[Interface], blocks: &[Nodes]) -> BTreeMap<Node, Node> {
    let mut earlier: BTreeMap<Node, Node> = BTreeMap::new();
    let root = |earlier: &BTreeMap<Node, Node>, node: Node| {
        std::iter::successors(Some(node), |node| earlier.get(node).copied()).last().unwrap_or(node)
    };
    for Interface { faces, axes } in interfaces {
        let shapes = faces.map(|face| &blocks[face.block].shape);
        for at in index::all(&axes.iter().map(|axes| shapes[0][axes.0]).collect::<Vec<_>>()) {
            let mut nodes = [Index::default(); 2];
            for (&(own, other, reversed), at) in axes.iter().zip(at) {
                (nodes[0][own], nodes[1][other]) =
                    (at, if reversed { shapes[1][other] - 1 - at } else { at });
            }
            let [a, b] = [0, 1].map(|side| {
                let (Face { block, axis, end }, shape) = (faces[side], shapes[side]);
                nodes[side][axis] = end * (shape[axis] - 1);
                root(&earlier, (block, index::flatten(&nodes[side], &index::strides(shape))))
            });
            if a != b {
                earlier.insert(a.max(b), a.min(b));
            }
        }
    }
    earlier.keys().map(|&node| (node, root(&earlier, node))).collect()
}

/// Evaluates the positions. Two blocks seldom run along a shared face at the same pace, so the later
/// one's parameters shift to meet the earlier one's nodes, less and less away from that face.
pub fn place_nodes(interfaces: &[Interface], geometries: &[&Volume], blocks: &mut [Nodes]) {
    let originals = originals(interfaces, blocks);
    for (block, geometry) in geometries.iter().enumerate() {
        let (done, [nodes, ..]) = blocks.split_at_mut(block) else { return };
        let (shape, strides, domain) =
            (&nodes.shape, index::strides(&nodes.shape), geometry.domain());
        let copies = || {
            originals.range((block, 0)..(block + 1, 0)).map(|(copy, original)| (copy.1, *original))
        };
        let mut targets = BTreeMap::new();
        for (node, (owner, original)) in copies() {
            let position = match done.get(owner) {
                Some(owner) => owner.positions[original],
                None => geometry.vector_at(nodes.parameters[original]),
            };
            let (at, start, mut room) =
                (index::unflatten(node, shape), nodes.parameters[node], domain);
            for axis in (0..shape.len()).filter(|&a| at[a] == 0 || at[a] + 1 == shape[a]) {
                (room[0][axis], room[1][axis]) = (start[axis], start[axis]);
            }
            targets.insert(
                node,
                newton(geometry, position, start, room, geometry.locator().tolerance).0,
            );
        }
        for axis in (0..shape.len()).filter(|_| !targets.is_empty()) {
            let last = (shape[axis] - 1) * strides[axis];
            for first in
                (0..nodes.parameters.len()).filter(|node| node / strides[axis] % shape[axis] == 0)
            {
                let shift = |node: usize| {
                    targets.get(&node).map_or(DVec3::ZERO, |to| to - nodes.parameters[node])
                };
                let (from, to) = (shift(first), shift(first + last));
                for (step, &share) in nodes.shares[axis].iter().enumerate() {
                    let point = &mut nodes.parameters[first + step * strides[axis]];
                    *point = (*point + from.lerp(to, share)).clamp(domain[0], domain[1]);
                }
            }
        }
        nodes.positions = nodes.parameters.iter().map(|&point| geometry.vector_at(point)).collect();
        for (node, (owner, original)) in copies() {
            nodes.positions[node] = done.get(owner).unwrap_or(nodes).positions[original];
        }
    }
}
