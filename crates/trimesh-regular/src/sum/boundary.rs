//! Picking the boundary of the sum out of the arranged faces.
//!
//! Winding numbers cannot do it: the faces are not closed, and a whole convolution's are 0 where
//! the ball swallows a ring. But a region outside the sum sees only the fronts of faces and no
//! free edge, and of the few regions like that, a distance query tells the true from the false.

use crate::kernel::arrangement::Arrangement;
use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::edges::HalfEdge;

/// The closed shells of facets that all face one region.
pub fn closed_shells(arrangement: &Arrangement) -> Vec<Vec<u32>> {
    let count = arrangement.facets.len();
    let (mut shells, mut spoiled) = (DisjointSets::new(count), vec![false; count]);
    let mut seen = vec![false; 3 * count];
    for side in (0..count as u32).flat_map(HalfEdge::of) {
        if seen[side.0 as usize] {
            continue;
        }
        let fan = arrangement.fan(side, |_| true);
        for (index, leaf) in fan.iter().enumerate() {
            seen[leaf.half_edge.0 as usize] = true;
            let faced = fan[(index + if leaf.forward { 1 } else { fan.len() - 1 }) % fan.len()];
            if faced.forward == leaf.forward {
                spoiled[leaf.facet() as usize] = true;
            } else {
                shells.unite(leaf.facet(), faced.facet());
            }
        }
    }
    let shells = shells.into_groups();
    let is_whole = |shell: &&[u32]| !shell.iter().any(|&facet| spoiled[facet as usize]);
    shells.lists().filter(is_whole).map(<[u32]>::to_vec).collect()
}
