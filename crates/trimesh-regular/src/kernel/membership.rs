//! Which operands of a Boolean hold the region on each side of a facet.
//!
//! Zhou, Grinspun, Zorin and Jacobson, "Mesh Arrangements for Solid Geometry" (2016), carry a vector
//! of winding numbers. Our operands are regular, so each is 0 or 1 and the vector is a set, in
//! which crossing a facet toggles the operands that the facet is part of.

use crate::kernel::arrangement::Arrangement;
use crate::kernel::exact::ExactPoint;
use crate::kernel::grow::Fate;
use crate::kernel::winding::cast;
use crate::mesh::edges::HalfEdge;
use crate::mesh::triangle::{View, corners};
use foldhash::HashMap;
use geom_core::{Cancelled, Progress};

/// The sets of operands that occur, each with a number. The empty set has 0.
struct Sets {
    members: Vec<Vec<u32>>,
    numbers: HashMap<Vec<u32>, u32>,
    toggles: HashMap<[u32; 2], u32>,
}

impl Sets {
    fn new() -> Self {
        let numbers = HashMap::from_iter([(Vec::new(), 0)]);
        Self { members: vec![Vec::new()], numbers, toggles: HashMap::default() }
    }

    fn toggled(&mut self, set: u32, operand: u32) -> u32 {
        *self.toggles.entry([set, operand]).or_insert_with(|| {
            let mut members = self.members[set as usize].clone();
            match members.binary_search(&operand) {
                Ok(at) => drop(members.remove(at)),
                Err(at) => members.insert(at, operand),
            }
            *self.numbers.entry(members).or_insert_with_key(|members| {
                self.members.push(members.clone());
                self.members.len() as u32 - 1
            })
        })
    }
}

struct Labels<'a> {
    arrangement: &'a Arrangement<'a>,
    operands: &'a [u32],
    sets: Sets,
}

impl Labels<'_> {
    /// The set on the other side of a facet.
    fn across(&mut self, set: u32, facet: u32) -> u32 {
        let stack = self.arrangement.stacks.as_ref().and_then(|stacks| stacks.get(&facet));
        let own = self.arrangement.origins[facet as usize].triangle;
        let triangles = stack.into_iter().flatten().map(|&(triangle, _)| triangle).chain([own]);
        triangles
            .fold(set, |set, triangle| self.sets.toggled(set, self.operands[triangle as usize]))
    }

    /// The sets in front of a facet and behind it, by a ray.
    fn by_ray(&mut self, facet: u32) -> [u32; 2] {
        let Arrangement { mesh, tree, points, facets, origins, .. } = self.arrangement;
        let Some(view) = View::of(corners(mesh, origins[facet as usize].triangle)) else {
            return [0; 2];
        };
        let centroid =
            ExactPoint::centroid(facets[facet as usize].map(|point| points.exact(point)));
        let mut crossed = Vec::new();
        cast(mesh, tree, &centroid, view.depth_axis(), |t, _| {
            crossed.push(self.operands[t as usize])
        });
        crossed.sort_unstable();
        let odd = crossed.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1);
        let past = odd.fold(0, |set, run| self.sets.toggled(set, run[0]));
        let before = self.across(past, facet);
        if view == View::along(view.depth_axis()) { [past, before] } else { [before, past] }
    }
}

/// The fate of each facet of an arrangement that is wholly cut. `operands` has each triangle's, and
/// `is_material` judges a region by the sorted operands that hold it.
pub fn classify(
    arrangement: &Arrangement,
    operands: &[u32],
    is_material: impl Fn(&[u32]) -> bool,
    progress: &Progress,
) -> Result<Vec<Fate>, Cancelled> {
    let count = arrangement.facets.len();
    let mut labels = Labels { arrangement, operands, sets: Sets::new() };
    let (mut sides, mut crossed) = (vec![None; count], vec![false; 3 * count]);
    let (mut pending, mut circled) = (Vec::new(), vec![false; arrangement.mesh.vertices.len()]);
    progress.begin("growing", 0)?;
    for seed in 0..count as u32 {
        if sides[seed as usize].is_some() {
            continue;
        }
        progress.check()?;
        let found = labels.by_ray(seed);
        sides[seed as usize] = Some(found);
        pending.push((seed, found));
        while let Some((facet, own)) = pending.pop() {
            for side in HalfEdge::of(facet) {
                let [tail, head] = arrangement.ends(side);
                if arrangement.is_plain(tail) {
                    if !std::mem::replace(&mut circled[tail as usize], true) {
                        let new = arrangement
                            .facets_at(tail)
                            .filter(|&other| sides[other as usize].replace(own).is_none());
                        pending.extend(new.map(|other| (other, own)));
                    }
                    continue;
                } else if arrangement.is_plain(head) || crossed[side.0 as usize] {
                    continue;
                }
                let (fan, mut region) = (arrangement.fan(side, |_| true), own[0]);
                for leaf in &fan[1..] {
                    crossed[leaf.half_edge.0 as usize] = true;
                    let known = *sides[leaf.facet() as usize].get_or_insert_with(|| {
                        let beyond = if fan.len() == 2 {
                            own[1]
                        } else {
                            labels.across(region, leaf.facet())
                        };
                        let found = if leaf.forward { [beyond, region] } else { [region, beyond] };
                        pending.push((leaf.facet(), found));
                        found
                    });
                    region = known[usize::from(!leaf.forward)];
                }
            }
        }
    }
    let material: Vec<bool> = labels.sets.members.iter().map(|set| is_material(set)).collect();
    let fate =
        |sets: Option<[u32; 2]>| match sets.map(|sets| sets.map(|set| material[set as usize])) {
            Some([false, true]) => Fate::Kept,
            Some([true, false]) => Fate::Turned,
            _ => Fate::Dropped,
        };
    Ok(sides.into_iter().map(fate).collect())
}
