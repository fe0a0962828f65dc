//! A hierarchy of boxes, for finding the triangles that may touch something or each other.
//!
//! Boxes are in single precision. Rounding never changes the order of two numbers, so boxes that
//! touch still do. Nodes of long, thin triangles have a turned box too, without which the fans and
//! strips that CAD programs export would take quadratic time.

mod build;
mod pairs;

pub use pairs::Scope;

use crate::mesh::oriented_box::OrientedBox;
use crate::mesh::triangle::{corners, normal, sides};
use geom_core::glam::{Vec3A, Vec4};
use geom_core::{DVec3, TriangleMesh};
use smallvec::SmallVec;

/// The least and greatest coordinates of something.
pub type Bounds = [DVec3; 2];

#[inline]
pub fn bounds([a, b, c]: [DVec3; 3]) -> Bounds {
    [a.min(b).min(c), a.max(b).max(c)]
}

/// The most triangles of a leaf: two registers of four.
const LEAF: usize = 8;

const NONE: u32 = u32::MAX;

/// A triangle that is this many times as long as it is high is searched for by a turned box too.
const THIN_ASPECT: f64 = 8.0;

#[derive(Clone, Copy)]
struct Box32 {
    low: Vec3A,
    high: Vec3A,
}

impl Box32 {
    const EMPTY: Self = Self { low: Vec3A::INFINITY, high: Vec3A::NEG_INFINITY };

    #[inline]
    fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    #[inline]
    fn touches(&self, other: &Self) -> bool {
        (self.low.cmple(other.high) & self.high.cmpge(other.low)).all()
    }
}

#[derive(Clone, Copy)]
struct Node {
    bounds: Box32,
    /// A leaf's block, or else the second child. The first is the next node.
    link: u32,
    parent: u32,
    /// The number of its triangles.
    size: u32,
    /// The index of its turned box, if it has one.
    turned: u32,
}

impl Node {
    #[inline]
    fn is_leaf(&self) -> bool {
        self.size as usize <= LEAF
    }
}

/// The triangles of a leaf with their boxes, coordinate by coordinate.
#[derive(Clone, Copy)]
struct Block {
    low: [[Vec4; 2]; 3],
    high: [[Vec4; 2]; 3],
    triangles: [u32; LEAF],
    count: u32,
}

impl Block {
    const EMPTY: Self = Self {
        low: [[Vec4::INFINITY; 2]; 3],
        high: [[Vec4::NEG_INFINITY; 2]; 3],
        triangles: [0; LEAF],
        count: 0,
    };

    #[inline]
    fn members(&self) -> &[u32] {
        &self.triangles[..self.count as usize]
    }

    #[inline]
    fn set(&mut self, lane: usize, triangle: u32, bounds: Box32) {
        for axis in 0..3 {
            self.low[axis][lane / 4].as_mut()[lane % 4] = bounds.low[axis];
            self.high[axis][lane / 4].as_mut()[lane % 4] = bounds.high[axis];
        }
        (self.triangles[lane], self.count) = (triangle, self.count.max(lane as u32 + 1));
    }

    #[inline]
    fn bounds(&self, lane: usize) -> Box32 {
        let pick = |[x, y, z]: &[[Vec4; 2]; 3]| {
            let of = |lanes: &[Vec4; 2]| lanes[lane / 4 % 2].as_ref()[lane % 4];
            Vec3A::new(of(x), of(y), of(z))
        };
        Box32 { low: pick(&self.low), high: pick(&self.high) }
    }

    /// A bit for each lane whose box touches this one.
    #[inline]
    fn touching(&self, Box32 { low, high }: Box32) -> u32 {
        let half = |at: usize| {
            let along = |axis: usize, low: f32, high: f32| {
                self.low[axis][at].cmple(Vec4::splat(high))
                    & self.high[axis][at].cmpge(Vec4::splat(low))
            };
            (along(0, low.x, high.x) & along(1, low.y, high.y) & along(2, low.z, high.z)).bitmask()
        };
        half(0) | half(1) << 4
    }
}

/// The numbers of the bits that are set.
#[inline]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % LEAF);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    blocks: Vec<Block>,
    turned: Vec<OrientedBox>,
    /// Boxes are measured from the middle of the mesh, and scaled to its size.
    origin: DVec3,
    scale: f64,
    /// The leaf of each triangle, once one has changed.
    homes: Vec<u32>,
}

impl Tree {
    #[inline]
    fn local(&self, point: DVec3) -> Vec3A {
        ((point - self.origin) * self.scale).as_vec3a()
    }

    /// A node's turned box, or else its upright one, wide enough for the rounding of that.
    #[inline]
    fn hull_of(&self, node: &Node) -> OrientedBox {
        self.turned.get(node.turned as usize).copied().unwrap_or_else(|| {
            let slack = f64::from(f32::EPSILON)
                * f64::from(node.bounds.low.abs().max(node.bounds.high.abs()).max_element())
                + 1e-30;
            let corners = [node.bounds.low.as_dvec3() - slack, node.bounds.high.as_dvec3() + slack];
            OrientedBox::upright(corners.map(|corner| self.origin + corner / self.scale))
        })
    }

    /// Follows a triangle that has changed.
    pub fn update(&mut self, mesh: &TriangleMesh, triangle: u32) {
        if self.homes.is_empty() {
            self.homes.resize(mesh.triangles.len(), NONE);
            for (index, node) in (0..).zip(&self.nodes).filter(|(_, node)| node.is_leaf()) {
                self.blocks[node.link as usize]
                    .members()
                    .iter()
                    .for_each(|&own| self.homes[own as usize] = index);
            }
        }
        let (own, mut index) = (corners(mesh, triangle), self.homes[triangle as usize]);
        let [low, high] = bounds(own).map(|corner| self.local(corner));
        let block = &mut self.blocks[self.nodes[index as usize].link as usize];
        if let Some(lane) = block.members().iter().position(|&member| member == triangle) {
            block.set(lane, triangle, Box32 { low, high });
        }
        while let Some(node) = self.nodes.get_mut(index as usize) {
            (node.bounds, index) = (node.bounds.join(Box32 { low, high }), node.parent);
            if let Some(turned) = self.turned.get_mut(node.turned as usize) {
                own.into_iter().for_each(|corner| turned.include(corner));
            }
        }
    }

    #[inline]
    fn walk(
        &self,
        [low, high]: Bounds,
        enters: impl Fn(&Node) -> bool,
        mut visit: impl FnMut(u32) -> bool,
    ) {
        let query = Box32 { low: self.local(low), high: self.local(high) };
        let mut pending = SmallVec::<[u32; 64]>::new();
        let mut index = 0;
        while let Some(node) = self.nodes.get(index as usize) {
            if node.bounds.touches(&query) && enters(node) {
                if !node.is_leaf() {
                    pending.push(node.link);
                    index += 1;
                    continue;
                }
                let block = &self.blocks[node.link as usize];
                let used = (1 << block.count) - 1;
                if !lanes(block.touching(query) & used).all(|lane| visit(block.triangles[lane])) {
                    return;
                }
            }
            index = pending.pop().unwrap_or(NONE);
        }
    }

    /// Visits at least the triangles whose bounds touch the given ones, until `visit` says false.
    #[inline]
    pub fn while_near(&self, bounds: Bounds, visit: impl FnMut(u32) -> bool) {
        self.walk(bounds, |_| true, visit);
    }

    /// Visits at least the triangles that meet `triangle`, until `visit` says false.
    #[inline]
    pub fn while_near_triangle(
        &self,
        mesh: &TriangleMesh,
        triangle: u32,
        visit: impl FnMut(u32) -> bool,
    ) {
        let own = corners(mesh, triangle);
        let longest = sides(own).iter().fold(0.0, |most, &[a, b]| a.distance_squared(b).max(most));
        let is_thin = THIN_ASPECT.powi(2) * normal(own).length_squared() < longest * longest;
        let fitted = std::cell::LazyCell::new(|| OrientedBox::along(own, own.into_iter()));
        let may_meet = |node: &Node| {
            !((node.turned != NONE || is_thin && node.size <= 8 * LEAF as u32)
                && fitted.misses(&self.hull_of(node)))
        };
        self.walk(bounds(own), may_meet, visit);
    }
}
