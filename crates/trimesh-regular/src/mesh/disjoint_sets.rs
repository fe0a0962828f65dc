//! Union-find over indices.

use crate::mesh::jagged::Jagged;

/// Disjoint sets, each named by its least member.
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        loop {
            let parent = self.0[member as usize];
            if parent == member {
                return member;
            }
            let above = self.0[parent as usize];
            self.0[member as usize] = above;
            member = above;
        }
    }

    #[inline]
    pub fn unite(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    #[inline]
    pub fn unite_three(&mut self, members: [u32; 3]) {
        let roots = [self.find(members[0]), self.find(members[1]), self.find(members[2])];
        let least = roots[0].min(roots[1]).min(roots[2]);
        for member in roots.into_iter().chain(members) {
            self.0[member as usize] = least;
        }
    }

    /// The members of each set, in the order of their least ones.
    pub fn into_groups(mut self) -> Jagged<u32> {
        let mut count = 0;
        // A parent comes before its children, so it already holds the number of their set.
        for member in 0..self.0.len() {
            let parent = self.0[member] as usize;
            self.0[member] = if parent == member { count } else { self.0[parent] };
            count += u32::from(parent == member);
        }
        Jagged::new(count as usize, self.0.iter().copied().zip(0..))
    }
}
