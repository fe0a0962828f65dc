//! Growing over an arrangement from seed facets, carrying the winding number across each edge.

use crate::Fill;
use crate::kernel::arrangement::Arrangement;
use crate::mesh::distance::closest_point;
use crate::mesh::edges::{Edges, HalfEdge};
use crate::mesh::triangle::{corners, sides};
use geom_core::{Cancelled, DVec3, Progress};

/// What becomes of a facet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    Dropped,
    Kept,
    /// Kept, facing the other way.
    Turned,
}

/// Which facets the growth goes on from.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    All,
    /// Those that are not buried in material.
    Exposed,
    /// Those between material and void.
    Boundary,
}

struct Growth<'a, 'b> {
    arrangement: &'a mut Arrangement<'b>,
    fill: Fill,
    progress: &'a Progress,
    /// The winding number in front of each facet that was reached.
    fronts: Vec<Option<i32>>,
    crossed: Vec<[bool; 3]>,
    /// The plain vertices that the growth has gone round.
    circled: Vec<bool>,
    /// The mesh's edges, while some triangles are still uncut.
    edges: Option<Edges>,
}

/// The fate of each facet. With a `seed`, the shell nearest to it is among those kept; with
/// [`Fill::Outer`], all that can be seen from outside are.
pub fn grow(
    arrangement: &mut Arrangement,
    fill: Fill,
    seed: Option<DVec3>,
    progress: &Progress,
) -> Result<Vec<Fate>, Cancelled> {
    Ok(grow_with_windings(arrangement, fill, seed, progress)?.0)
}

/// As [`grow`], with the winding number in front of each facet that was reached.
pub fn grow_with_windings(
    arrangement: &mut Arrangement,
    fill: Fill,
    seed: Option<DVec3>,
    progress: &Progress,
) -> Result<(Vec<Fate>, Vec<Option<i32>>), Cancelled> {
    let mut growth = Growth {
        arrangement,
        fill,
        progress,
        fronts: Vec::new(),
        crossed: Vec::new(),
        circled: Vec::new(),
        edges: None,
    };
    let complete = match (fill, seed) {
        (Fill::Outer, _) => growth.start_outside()?,
        (_, Some(seed)) => growth.start_at(seed)?,
        (_, None) => false,
    };
    if !complete {
        growth.everywhere()?;
    }
    let fates = (0..growth.fronts.len() as u32).map(|facet| growth.fate(facet)).collect();
    Ok((fates, growth.fronts))
}

impl Growth<'_, '_> {
    fn cut(&mut self, triangles: Vec<u32>) -> Result<(), Cancelled> {
        self.arrangement.cut(triangles, self.progress)?;
        self.fronts.resize(self.arrangement.facets.len(), None);
        self.crossed.resize(self.arrangement.facets.len(), [false; 3]);
        self.circled.resize(self.arrangement.mesh.vertices.len(), false);
        Ok(())
    }

    fn triangles(&self) -> std::ops::Range<u32> {
        0..self.arrangement.mesh.triangles.len() as u32
    }

    /// A cavity or another piece may hang on buried facets alone, so all are visited.
    fn everywhere(&mut self) -> Result<(), Cancelled> {
        self.edges = None;
        self.fronts.clear();
        self.crossed.clear();
        self.circled.clear();
        self.cut(self.triangles().collect())?;
        self.progress.begin("growing", 0)?;
        (0..self.fronts.len() as u32).try_for_each(|facet| self.spread(facet, Reach::All))
    }

    /// Takes in the triangles that need no cutting; the others wait until they are reached.
    fn start_lazily(&mut self) -> Result<&Edges, Cancelled> {
        let whole = |&triangle: &u32| self.arrangement.contacts_of(triangle).next().is_none();
        self.cut(self.triangles().filter(whole).collect())?;
        Ok(self.edges.insert(Edges::new(self.arrangement.mesh)))
    }

    /// Seeds each connected part at its extreme vertex. Not every facet there is exposed, but one
    /// is, and exact rays tell which. Fails if faces cancel, which may cut a part in two.
    fn start_outside(&mut self) -> Result<bool, Cancelled> {
        let mesh = self.arrangement.mesh;
        let mut parts = self.start_lazily()?.shells();
        for contact in self.arrangement.contacts.iter().filter(|c| c.ends[0] != c.ends[1]) {
            parts.unite(contact.triangles[0], contact.triangles[1]);
        }
        for part in parts.into_groups().lists() {
            let vertices = part.iter().flat_map(|&triangle| mesh.triangles[triangle as usize]);
            let key = |vertex: u32| mesh.vertices[vertex as usize].to_array();
            let Some(extreme) = vertices.reduce(|a, b| if key(b) > key(a) { b } else { a }) else {
                continue;
            };
            let at_extreme = |triangle: &u32| mesh.triangles[*triangle as usize].contains(&extreme);
            let seeds: Vec<u32> = part.iter().copied().filter(at_extreme).collect();
            self.cut(seeds.clone())?;
            for triangle in seeds {
                for facet in self.arrangement.facets_of(triangle).unwrap_or_default() {
                    if self.arrangement.facets[facet as usize].contains(&extreme) {
                        self.spread(facet, Reach::Exposed)?;
                    }
                }
            }
        }
        Ok(self.arrangement.cancelled.is_empty())
    }

    /// Seeds at the facet nearest to `point`. Fails if that bounds no material.
    fn start_at(&mut self, point: DVec3) -> Result<bool, Cancelled> {
        self.start_lazily()?;
        let gap = |corners| closest_point(corners, point).distance_squared(point);
        let nearest = self
            .triangles()
            .min_by_key(|&triangle| gap(corners(self.arrangement.mesh, triangle)).to_bits());
        let Some(triangle) = nearest else { return Ok(false) };
        if self.arrangement.contacts_of(triangle).any(|contact| contact.edge.is_some()) {
            // The nearest part may have gone to a coplanar triangle, or cancelled.
            return Ok(false);
        }
        self.cut(vec![triangle])?;
        let facets = self.arrangement.facets_of(triangle).unwrap_or_default();
        let gaps = facets.map(|facet| (gap(self.arrangement.corners(facet)), facet));
        let Some((_, facet)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(false) };
        self.spread(facet, Reach::Boundary)?;
        Ok(self.fate(facet) != Fate::Dropped)
    }

    /// Whether there is material in front of a facet and behind it.
    fn material(&self, facet: u32) -> Option<[bool; 2]> {
        let front = self.fronts[facet as usize]?;
        let windings = [front, front + self.arrangement.origins[facet as usize].weight];
        Some(windings.map(|winding| winding > 0 || winding < 0 && self.fill == Fill::NonZero))
    }

    fn fate(&self, facet: u32) -> Fate {
        match self.material(facet) {
            Some([false, true]) => Fate::Kept,
            Some([true, false]) => Fate::Turned,
            _ => Fate::Dropped,
        }
    }

    fn spread(&mut self, seed: u32, reach: Reach) -> Result<(), Cancelled> {
        if self.fronts[seed as usize].is_some() {
            return Ok(());
        }
        self.fronts[seed as usize] = Some(self.arrangement.winding_in_front(seed));
        let (mut pending, mut waiting, mut uncut) = (vec![seed], Vec::new(), Vec::new());
        loop {
            self.progress.check()?;
            while let Some(facet) = pending.pop() {
                let goes_on = match reach {
                    Reach::All => true,
                    Reach::Exposed => self.material(facet) != Some([true; 2]),
                    Reach::Boundary => self.fate(facet) != Fate::Dropped,
                };
                if goes_on && self.list_uncut_neighbours(facet, &mut uncut) {
                    waiting.push(facet);
                } else if goes_on {
                    HalfEdge::of(facet).into_iter().for_each(|side| self.cross(side, &mut pending));
                }
            }
            if waiting.is_empty() {
                return Ok(());
            }
            self.cut(std::mem::take(&mut uncut))?;
            pending.append(&mut waiting);
        }
    }

    /// Adds the uncut triangles that may hold an edge of the facet, and says if there are any.
    fn list_uncut_neighbours(&self, facet: u32, uncut: &mut Vec<u32>) -> bool {
        let Some(edges) = &self.edges else { return false };
        let arrangement = &*self.arrangement;
        let (triangle, before) = (arrangement.origins[facet as usize].triangle, uncut.len());
        let corners = arrangement.corners(facet);
        let spans_an_edge = |ends: [u32; 2]| {
            let [a, b] = ends.map(|implicit| arrangement.points.position(implicit));
            corners.iter().filter(|p| p.clamp(a.min(b), a.max(b)) == **p).count() >= 2
        };
        let contacts = arrangement.contacts_of(triangle);
        let partners = contacts.filter(|c| c.edge.is_some() || spans_an_edge(c.ends));
        let own_sides = sides(arrangement.mesh.triangles[triangle as usize]).into_iter();
        let beside = own_sides.filter(|&side| spans_an_edge(side)).flat_map(|s| edges.between(s));
        let neighbours = partners
            .map(|contact| contact.partner_of(triangle))
            .chain(beside.map(|run| run.half_edge.triangle()));
        uncut.extend(neighbours.chain([triangle]).filter(|&t| arrangement.facets_of(t).is_none()));
        uncut.len() > before
    }

    /// Goes once round an edge, or round its tail if that is plain. The winding number drops from a facet's back to its front.
    #[inline]
    fn cross(&mut self, side: HalfEdge, pending: &mut Vec<u32>) {
        let Some(mut winding) = self.fronts[side.triangle() as usize] else { return };
        let [tail, head] = self.arrangement.ends(side);
        if self.arrangement.is_plain(tail) {
            if !std::mem::replace(&mut self.circled[tail as usize], true) {
                let around = self.arrangement.facets_at(tail);
                pending.extend(
                    around.filter(|&facet| self.fronts[facet as usize].replace(winding).is_none()),
                );
            }
            return;
        } else if self.arrangement.is_plain(head) || self.crossed.as_flattened()[side.0 as usize] {
            return;
        }
        for leaf in &self.arrangement.fan(side, |_| true)[1..] {
            let facet = leaf.facet() as usize;
            let weight = self.arrangement.origins[facet].weight;
            let front = if leaf.forward { winding - weight } else { winding };
            winding = if leaf.forward { front } else { front + weight };
            self.crossed.as_flattened_mut()[leaf.half_edge.0 as usize] = true;
            if self.fronts[facet].replace(front).is_none() {
                pending.push(leaf.facet());
            }
        }
    }
}
