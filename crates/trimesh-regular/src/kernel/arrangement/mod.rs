//! The triangles of a mesh cut along their intersections, so that the parts, called facets, meet
//! only in whole edges and vertices. A triangle is cut when its facets are first asked for.

mod certified;
mod chains;
mod fallback;
mod fan;
mod graph;
mod numbering;
mod split;

use crate::kernel::exact::ImplicitPoint;
use crate::kernel::winding::winding_in_front;
use crate::mesh::edges::HalfEdge;
use crate::mesh::jagged::Jagged;
use crate::mesh::stars::{Shape, Stars};
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{View, corners};
use foldhash::HashMap;
use geom_core::parallel;
use geom_core::{Cancelled, DVec3, Progress, TriangleMesh};
use numbering::PointNumbers;
use smallvec::SmallVec;
use split::{Corner, Split};
use std::ops::Range;

const UNCUT: [u32; 2] = [u32::MAX; 2];

/// A segment or a point that lies in two triangles.
pub struct Contact {
    pub triangles: [u32; 2],
    /// Point numbers.
    pub ends: [u32; 2],
    /// For coplanar triangles, the mesh edge on which it lies.
    pub edge: Option<[u32; 2]>,
}

impl Contact {
    pub fn partner_of(&self, triangle: u32) -> u32 {
        self.triangles[usize::from(self.triangles[0] == triangle)]
    }
}

/// What a facet is part of. Where coplanar triangles overlap, one facet stands for all of them.
#[derive(Clone, Copy)]
pub struct Origin {
    /// A triangle that holds the facet and faces the same way.
    pub triangle: u32,
    /// The triangles that face this way less those that face the other: at least 1. Between
    /// operands it is always 1, and the others are in the facet's stack.
    pub weight: i32,
}

/// The coplanar triangles that hold a facet besides its origin, each with 1 if it faces the same
/// way and otherwise -1.
pub type Stack = SmallVec<[(u32, i8); 2]>;

/// The mesh must have no two vertices at one position.
pub struct Arrangement<'a> {
    pub mesh: &'a TriangleMesh,
    pub tree: &'a Tree,
    pub stars: &'a Stars,
    /// For each vertex, whether its triangles are one fan that nothing touches. Each is then one
    /// facet, and all have the same regions before and behind them.
    plain: Vec<bool>,
    pub points: PointNumbers<'a>,
    pub contacts: Vec<Contact>,
    contacts_by_triangle: Jagged<u32>,
    /// The point numbers of each facet.
    pub facets: Vec<[u32; 3]>,
    pub origins: Vec<Origin>,
    /// The start and end of each triangle's facets, or `UNCUT`.
    facets_by_triangle: Vec<[u32; 2]>,
    links: fan::Links,
    /// The triangles that were split, and those of them on which spade's answer did not hold.
    pub triangles_split: usize,
    pub exact_fallbacks: usize,
    /// The parts where opposed triangles cancel, leaving no facet, each with one of those.
    pub cancelled: Vec<([u32; 3], u32)>,
    /// Between operands: the facets that several triangles hold.
    pub stacks: Option<HashMap<u32, Stack>>,
}

impl<'a> Arrangement<'a> {
    /// Finds the contacts. Pairs out of `scope` are known to have none, and a contact between
    /// two positions that is `hidden` is of no interest.
    pub fn new(
        mesh: &'a TriangleMesh,
        tree: &'a Tree,
        stars: &'a Stars,
        scope: Scope,
        hidden: impl Fn([DVec3; 2]) -> bool + Sync,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let found = tree.meetings(mesh, stars, scope, progress, |triangles, pieces, found| {
            for piece in pieces {
                let ends = piece.ends.map(|construction| ImplicitPoint::new(mesh, construction));
                // A coplanar overlap may be in sight although its whole outline is hidden.
                if piece.edge.is_some() || !hidden(ends.map(|implicit| implicit.position)) {
                    found.push((triangles, ends, piece.edge));
                }
            }
        })?;
        let touches = (0..).zip(&found).flat_map(|(index, found)| found.0.map(|t| (t, index)));
        let contacts_by_triangle = Jagged::new(mesh.triangles.len(), touches);
        // An intersection point may fall on a vertex, and must then take its number.
        let mut points = PointNumbers::new(mesh);
        let mut is_touched = vec![false; mesh.vertices.len()];
        for &vertex in
            found.iter().flat_map(|found| found.0).flat_map(|t| &mesh.triangles[t as usize])
        {
            if !std::mem::replace(&mut is_touched[vertex as usize], true) {
                points.add(ImplicitPoint::vertex(mesh, vertex));
            }
        }
        let has_area = |triangle: u32| View::of(corners(mesh, triangle)).is_some();
        let is_plain = |(vertex, shape): (u32, &Shape)| match shape {
            _ if is_touched[vertex as usize] => false,
            Shape::Fan => {
                matches!(scope, Scope::Operands(_)) || stars.triangles(vertex).all(has_area)
            }
            shape => *shape == Shape::Embedded,
        };
        let plain = (0..).zip(&stars.shapes).map(is_plain).collect();
        let contacts = found.into_iter().map(|(triangles, ends, edge)| Contact {
            triangles,
            ends: ends.map(|implicit| points.add(implicit)),
            edge,
        });
        Ok(Self {
            mesh,
            tree,
            stars,
            plain,
            contacts: contacts.collect(),
            points,
            contacts_by_triangle,
            facets: Vec::new(),
            origins: Vec::new(),
            facets_by_triangle: vec![UNCUT; mesh.triangles.len()],
            links: fan::Links::default(),
            triangles_split: 0,
            exact_fallbacks: 0,
            cancelled: Vec::new(),
            stacks: matches!(scope, Scope::Operands(_)).then(HashMap::default),
        })
    }

    /// The number of pairs of triangles that meet.
    pub fn intersecting_pairs(&self) -> usize {
        self.contacts.chunk_by(|a, b| a.triangles == b.triangles).count()
    }

    #[inline]
    pub fn contacts_of(&self, triangle: u32) -> impl Iterator<Item = &Contact> {
        self.contacts_by_triangle.get(triangle).iter().map(|&index| &self.contacts[index as usize])
    }

    /// The facets made for a triangle, or none if it has not been cut yet.
    #[inline]
    pub fn facets_of(&self, triangle: u32) -> Option<Range<u32>> {
        let own = self.facets_by_triangle[triangle as usize];
        (own != UNCUT).then_some(own[0]..own[1])
    }

    /// Makes the facets of those of `triangles` that have none yet.
    pub fn cut(&mut self, mut triangles: Vec<u32>, progress: &Progress) -> Result<(), Cancelled> {
        triangles.retain(|&triangle| self.facets_of(triangle).is_none());
        triangles.sort_unstable();
        triangles.dedup();
        let touched = |&triangle: &u32| self.contacts_of(triangle).next().is_some();
        let touched: Vec<u32> = triangles.iter().copied().filter(touched).collect();
        let splits = parallel::gather("cutting", touched.len(), progress, |index, splits| {
            splits.push(split::split(self, touched[index as usize]));
        })?;
        let count = triangles.len() + splits.iter().map(|split| split.facets.len()).sum::<usize>();
        self.facets.reserve(count);
        self.origins.reserve(count);
        let mut splits = touched.into_iter().zip(splits).peekable();
        for triangle in triangles {
            let first = self.facets.len() as u32;
            if let Some((_, split)) = splits.next_if(|(touched, _)| *touched == triangle) {
                self.add_split(split);
            } else if self.is_plain(self.mesh.triangles[triangle as usize][0])
                || View::of(corners(self.mesh, triangle)).is_some()
            {
                self.facets.push(self.mesh.triangles[triangle as usize]);
                self.origins.push(Origin { triangle, weight: 1 });
            }
            self.facets_by_triangle[triangle as usize] = [first, self.facets.len() as u32];
        }
        self.link_new_facets();
        Ok(())
    }

    fn add_split(&mut self, split: Split) {
        let number = |corner: &Corner| match *corner {
            Corner::Known(number) => number,
            Corner::New(implicit) => self.points.add(implicit),
        };
        let numbers: Vec<u32> = split.corners.iter().map(number).collect();
        if let Some(stacks) = &mut self.stacks {
            let first = self.facets.len() as u32;
            stacks.extend(split.stacks.into_iter().map(|(index, stack)| (first + index, stack)));
        }
        for (facet, origin) in split.facets {
            let facet = facet.map(|corner| numbers[corner as usize]);
            if origin.weight == 0 {
                self.cancelled.push((facet, origin.triangle));
                continue;
            }
            self.facets.push(facet);
            self.origins.push(origin);
        }
        self.triangles_split += 1;
        self.exact_fallbacks += usize::from(split.used_fallback);
    }

    #[inline]
    pub fn is_plain(&self, point: u32) -> bool {
        self.plain.get(point as usize) == Some(&true)
    }

    /// The facets at a plain vertex, once they are made.
    #[inline]
    pub fn facets_at(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.stars.triangles(vertex).filter_map(|triangle| Some(self.facets_of(triangle)?.start))
    }

    #[inline]
    pub fn ends(&self, half_edge: HalfEdge) -> [u32; 2] {
        half_edge.ends(&self.facets)
    }

    /// The rounded positions of a facet's corners.
    pub fn corners(&self, facet: u32) -> [DVec3; 3] {
        self.facets[facet as usize].map(|implicit| self.points.position(implicit))
    }

    /// The winding number in front of a facet, by a ray.
    pub fn winding_in_front(&self, facet: u32) -> i32 {
        let part = self.facets[facet as usize].map(|implicit| self.points.get(implicit));
        let Origin { triangle, weight } = self.origins[facet as usize];
        winding_in_front(self.mesh, self.tree, part, triangle, weight)
    }
}
