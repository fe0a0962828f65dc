//! The pairs of triangles that may meet, by one descent of the tree against itself.

use super::{Block, LEAF, NONE, Node, Tree, lanes};
use crate::mesh::stars::Stars;
use geom_core::glam::Vec4;
use geom_core::{Cancelled, Progress, TriangleMesh, parallel};

/// The descent is shared out in pairs of nodes with at most this many triangles.
const TASK: u32 = 256;

/// The pairs of triangles that are wanted.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// Those of which at least one is marked.
    Suspects(&'a [bool]),
    /// Those with different operands.
    Operands(&'a [u32]),
}

impl Scope<'_> {
    /// Two triangles of one group are not wanted.
    #[inline]
    fn group(self, triangle: u32) -> u32 {
        match self {
            Self::Suspects(marks) if !marks[triangle as usize] => 0,
            Self::Operands(operands) => operands[triangle as usize],
            _ => NONE,
        }
    }
}

/// What rules a pair out if both have it: a corner with an embedded star, or the group. Each number
/// is held as a float that equals no other, and none as NaN, which equals nothing.
type Ties = [f32; 4];

#[inline]
fn tie(number: u32) -> f32 {
    if number == NONE { f32::NAN } else { f32::from_bits(number + f32::MIN_POSITIVE.to_bits()) }
}

/// The ties of `own` that `other` has too.
#[inline]
fn common(own: Vec4, other: Vec4) -> Vec4 {
    let turned = |[x, y, z, w]: Ties| Vec4::new(y, z, x, w);
    let once = turned(other.to_array());
    Vec4::select(
        own.cmpeq(other) | own.cmpeq(once) | own.cmpeq(turned(once.to_array())),
        own,
        Vec4::NAN,
    )
}

/// The ties of the triangles of a leaf, tie by tie.
#[derive(Clone, Copy)]
struct LeafTies([[Vec4; 2]; 4]);

impl LeafTies {
    #[inline]
    fn of(&self, lane: usize) -> Ties {
        let pick = |tie: usize| self.0[tie][lane / 4 % 2].as_ref()[lane % 4];
        [pick(0), pick(1), pick(2), pick(3)]
    }

    /// A bit for each lane that has one of these ties.
    #[inline]
    fn tied(&self, [a, b, c, group]: Ties) -> u32 {
        let half = |at: usize| {
            let has = |corner: f32| {
                let corner = Vec4::splat(corner);
                self.0[0][at].cmpeq(corner)
                    | self.0[1][at].cmpeq(corner)
                    | self.0[2][at].cmpeq(corner)
            };
            (has(a) | has(b) | has(c) | self.0[3][at].cmpeq(Vec4::splat(group))).bitmask()
        };
        half(0) | half(1) << 4
    }
}

struct Descent<'a> {
    tree: &'a Tree,
    leaves: Vec<LeafTies>,
    /// The ties that all triangles of a node have.
    nodes: Vec<Vec4>,
}

impl Tree {
    /// Calls `visit` with a triangle and some others, so that each pair in `scope` that meets comes
    /// up once. Returns all that it added to its list, in an order that no thread count changes.
    pub fn pairs<T: Send>(
        &self,
        mesh: &TriangleMesh,
        stars: &Stars,
        scope: Scope,
        progress: &Progress,
        visit: impl Fn(u32, &[u32], &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let mut leaves = vec![LeafTies([[Vec4::NAN; 2]; 4]); self.blocks.len()];
        parallel::fill(&mut leaves, 1024, &|batch, leaves| {
            for (leaf, block) in leaves.iter_mut().zip(&self.blocks[batch * 1024..]) {
                for (lane, &triangle) in block.members().iter().enumerate() {
                    let [a, b, c] = mesh.triangles[triangle as usize]
                        .map(|vertex| if stars.is_embedded(vertex) { vertex } else { NONE });
                    for (lanes, number) in leaf.0.iter_mut().zip([a, b, c, scope.group(triangle)]) {
                        lanes[lane / 4 % 2].as_mut()[lane % 4] = tie(number);
                    }
                }
            }
        });
        let mut nodes = vec![Vec4::NAN; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            nodes[index] = match node.is_leaf() {
                true => (0..node.size as usize)
                    .map(|lane| Vec4::from(leaves[node.link as usize].of(lane)))
                    .reduce(common)
                    .unwrap_or(Vec4::NAN),
                false => common(nodes[index + 1], nodes[node.link as usize]),
            };
        }
        let (descent, mut tasks) = (Descent { tree: self, leaves, nodes }, Vec::new());
        if !self.nodes.is_empty() {
            descent.down_to(TASK, [0, 0], |pair| tasks.push(pair));
        }
        parallel::gather("intersecting", tasks.len(), progress, |task, found| {
            descent.down_to(LEAF as u32, tasks[task as usize], |pair| {
                descent.between_leaves(pair, |triangle, others| visit(triangle, others, found));
            });
        })
    }
}

impl Descent<'_> {
    #[inline]
    fn node(&self, index: u32) -> &Node {
        &self.tree.nodes[index as usize]
    }

    #[inline]
    fn may_meet(&self, [a, b]: [u32; 2]) -> bool {
        let (first, second) = (self.node(a), self.node(b));
        first.bounds.touches(&second.bounds)
            && common(self.nodes[a as usize], self.nodes[b as usize]).is_nan_mask().all()
            && (first.turned & second.turned == NONE
                || a == b
                || !self.tree.hull_of(first).misses(&self.tree.hull_of(second)))
    }

    /// Gives `reached` the pairs of nodes below `start` that may meet and have at most `size` triangles each.
    #[inline]
    fn down_to(&self, size: u32, start: [u32; 2], mut reached: impl FnMut([u32; 2])) {
        let mut pending = Vec::with_capacity(128);
        pending.push(start);
        while let Some([a, b]) = pending.pop() {
            let (first, second) = (self.node(a), self.node(b));
            let mut consider = |pair| pending.extend(self.may_meet(pair).then_some(pair));
            let extent = |node: &Node| (node.bounds.high - node.bounds.low).element_sum();
            if first.size.max(second.size) <= size {
                reached([a, b]);
            } else if a == b {
                [[first.link; 2], [a + 1, first.link], [a + 1; 2]].into_iter().for_each(consider);
            } else if second.size <= size
                || first.size > size
                    && extent(first) * first.size as f32 > extent(second) * second.size as f32
            {
                consider([first.link, b]);
                consider([a + 1, b]);
            } else {
                consider([a, second.link]);
                consider([a, b + 1]);
            }
        }
    }

    #[inline]
    fn between_leaves(&self, [a, b]: [u32; 2], mut visit: impl FnMut(u32, &[u32])) {
        let [own, other] = [a, b].map(|node| self.node(node).link as usize);
        let (first, second): (&Block, &Block) = (&self.tree.blocks[own], &self.tree.blocks[other]);
        for lane in lanes(first.touching(self.node(b).bounds)) {
            let later = if a == b { !1 << lane } else { !0 };
            let mask = second.touching(first.bounds(lane))
                & later
                & !self.leaves[other].tied(self.leaves[own].of(lane));
            if mask != 0 {
                let (mut others, mut count) = ([0; LEAF], 0);
                for lane in lanes(mask) {
                    others[count % LEAF] = second.triangles[lane];
                    count += 1;
                }
                visit(first.triangles[lane], &others[..count]);
            }
        }
    }
}
