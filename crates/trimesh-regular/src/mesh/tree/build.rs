//! Building the hierarchy: triangles sorted along a Morton curve, and split where their codes differ.

use super::{Block, Box32, LEAF, NONE, Node, Tree};
use crate::mesh::oriented_box::OrientedBox;
use crate::mesh::triangle::{corners, normal};
use geom_core::glam::{Vec3A, Vec4};
use geom_core::{DVec3, TriangleMesh, parallel};

/// The bits of a code along each axis, which are also those of a digit in sorting.
const BITS: u32 = 10;

/// Fewer keys than this are sorted by comparing.
const RADIX_FROM: usize = 512;

/// The leaves that a thread takes at a time.
const BATCH: usize = 1024;

/// A node whose triangles have less than this share of the area of three faces of its box gets a
/// turned box too.
const LOOSE: f32 = 1.0 / 24.0;

impl Tree {
    pub fn new(mesh: &TriangleMesh) -> Self {
        let [low, high] = geom_core::bounds::of(mesh.vertices.iter().copied()).unwrap_or_default();
        let mut tree = Self {
            origin: low.midpoint(high),
            scale: (high - low).max_element().max(1e-60).recip(),
            ..Self::default()
        };
        let points: Vec<Vec3A> = mesh.vertices.iter().map(|&vertex| tree.local(vertex)).collect();
        let bounds = |triangle: u32| {
            let [a, b, c] = mesh.triangles[triangle as usize].map(|vertex| points[vertex as usize]);
            Box32 { low: a.min(b).min(c), high: a.max(b).max(c) }
        };
        let centre = |triangle: u32| {
            let [a, b, c] = mesh.triangles[triangle as usize].map(|vertex| points[vertex as usize]);
            (a + b + c) * (1.0 / 3.0)
        };
        let mut keys: Vec<u64> = (0..mesh.triangles.len() as u64).collect();
        sort_along_curve(
            &mut keys,
            &centre,
            Box32 { low: Vec3A::splat(-0.5), high: Vec3A::splat(0.5) },
        );
        let spans = tree.divide(&mut keys, &centre);

        let mut leaves = vec![(Box32::EMPTY, 0.0); spans.len()];
        tree.blocks = vec![Block::EMPTY; spans.len()];
        parallel::fill(&mut tree.blocks, BATCH, &|batch, blocks| {
            for (block, &[start, end]) in blocks.iter_mut().zip(&spans[batch * BATCH..]) {
                for (lane, &key) in keys[start as usize..end as usize].iter().enumerate() {
                    block.set(lane, key as u32, bounds(key as u32));
                }
            }
        });
        parallel::fill(&mut leaves, BATCH, &|batch, leaves| {
            for ((whole, area), block) in leaves.iter_mut().zip(&tree.blocks[batch * BATCH..]) {
                let edge = |lanes: &[[Vec4; 2]; 3], pick: fn(Vec4, Vec4) -> f32| {
                    Vec3A::from_array(lanes.map(|[a, b]| pick(a, b)))
                };
                *whole = Box32 {
                    low: edge(&block.low, |a, b| a.min(b).min_element()),
                    high: edge(&block.high, |a, b| a.max(b).max_element()),
                };
                for &triangle in block.members() {
                    let [a, b, c] =
                        mesh.triangles[triangle as usize].map(|vertex| points[vertex as usize]);
                    *area += 0.5 * (b - a).cross(c - a).length();
                }
            }
        });
        tree.fit(mesh, &keys, &spans, &leaves);
        tree
    }

    /// Makes the nodes, each before its children, and returns the span of `keys` of each leaf.
    fn divide(
        &mut self,
        keys: &mut [u64],
        centre: &(impl Fn(u32) -> Vec3A + Sync),
    ) -> Vec<[u32; 2]> {
        let mut spans = Vec::with_capacity(keys.len() / 4);
        self.nodes.reserve(keys.len() / 2);
        let mut pending = Vec::from_iter((!keys.is_empty()).then_some((0, keys.len(), NONE)));
        while let Some((start, end, parent)) = pending.pop() {
            let index = self.nodes.len() as u32;
            if let Some(parent) = self.nodes.get_mut(parent as usize) {
                parent.link = index;
            }
            let is_leaf = end - start <= LEAF;
            self.nodes.push(Node {
                bounds: Box32::EMPTY,
                link: spans.len() as u32,
                parent,
                size: (end - start) as u32,
                turned: NONE,
            });
            if is_leaf {
                spans.push([start as u32, end as u32]);
                continue;
            }
            let own = &mut keys[start..end];
            let differing = |keys: &[u64]| (keys[0] ^ keys[keys.len() - 1]) >> 32;
            if differing(own) == 0 {
                let points = own.iter().map(|&key| centre(key as u32));
                let cell = points
                    .fold(Box32::EMPTY, |cell, point| cell.join(Box32 { low: point, high: point }));
                sort_along_curve(own, centre, cell);
            }
            let middle = match differing(own).checked_ilog2() {
                // Two full leaves are better than three small ones.
                _ if own.len() <= 2 * LEAF && own.len() > 3 * LEAF / 2 => own.len() / 2,
                Some(bit) => own.partition_point(|key| key >> (32 + bit) & 1 == 0),
                None => own.len() / 2,
            };
            pending.extend([(start + middle, end, index), (start, start + middle, index)]);
        }
        spans
    }

    /// Gives each node its boxes, from the bounds and the area of each leaf.
    fn fit(
        &mut self,
        mesh: &TriangleMesh,
        keys: &[u64],
        spans: &[[u32; 2]],
        leaves: &[(Box32, f32)],
    ) {
        let (mut sums, mut loose) = (vec![(0.0, 0); self.nodes.len()], Vec::new());
        for index in (0..self.nodes.len()).rev() {
            let (node, link) = (self.nodes[index], self.nodes[index].link as usize);
            let (bounds, area, start) = match node.is_leaf() {
                true => (leaves[link].0, leaves[link].1, spans[link][0]),
                false => (
                    self.nodes[index + 1].bounds.join(self.nodes[link].bounds),
                    sums[index + 1].0 + sums[link].0,
                    sums[index + 1].1,
                ),
            };
            (self.nodes[index].bounds, sums[index]) = (bounds, (area, start));
            let size = bounds.high - bounds.low;
            if area < LOOSE * (size.x * size.y + size.y * size.z + size.z * size.x) {
                self.nodes[index].turned = loose.len() as u32;
                loose.push(&keys[start as usize..][..node.size as usize]);
            }
        }
        self.turned = parallel::map(loose.len(), |index| {
            let triangle = |key: &u64| corners(mesh, *key as u32);
            let keys = loose[index];
            let candidates = keys[keys.len() / 2..].iter().take(2).map(triangle);
            let typical = candidates.max_by_key(|&own| normal(own).length_squared().to_bits());
            OrientedBox::along(typical.unwrap_or([DVec3::ZERO; 3]), keys.iter().flat_map(triangle))
        });
    }
}

/// Puts each triangle's place in `cell` into the high half of its key, and sorts the keys.
fn sort_along_curve(keys: &mut [u64], centre: &(impl Fn(u32) -> Vec3A + Sync), cell: Box32) {
    let last = ((1 << BITS) - 1) as f32;
    let scale = last / (cell.high - cell.low).max_element().max(1e-30);
    parallel::fill(keys, LEAF * BATCH, &|_, keys| {
        for key in keys {
            let steps = ((centre(*key as u32) - cell.low) * scale).min(Vec3A::splat(last));
            let [x, y, z] = steps.to_array().map(|step| SPREAD[step as usize % SPREAD.len()]);
            *key = u64::from(x | y << 1 | z << 2) << 32 | *key & u64::from(u32::MAX);
        }
    });
    if keys.len() < RADIX_FROM {
        return keys.sort_unstable();
    }
    let mut spare = vec![0; keys.len()];
    sort_by_digit(keys, &mut spare, 32);
    sort_by_digit(&spare, keys, 32 + BITS);
    sort_by_digit(keys, &mut spare, 32 + 2 * BITS);
    keys.copy_from_slice(&spare);
}

fn sort_by_digit(keys: &[u64], sorted: &mut [u64], shift: u32) {
    let digit = |key: u64| (key >> shift) as usize % (1 << BITS);
    let (mut places, mut total) = ([0u32; 1 << BITS], 0);
    keys.iter().for_each(|&key| places[digit(key)] += 1);
    for place in &mut places {
        total += std::mem::replace(place, total);
    }
    for &key in keys {
        sorted[places[digit(key)] as usize] = key;
        places[digit(key)] += 1;
    }
}

/// Each number with two zeros after each of its bits.
static SPREAD: [u32; 1 << BITS] = {
    let (mut table, mut number) = ([0; 1 << BITS], 1);
    while number < table.len() {
        table[number] = table[number / 2] << 3 | number as u32 & 1;
        number += 1;
    }
    table
};
