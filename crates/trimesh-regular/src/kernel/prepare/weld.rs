//! Joining vertices that are equal or near, and closing the cracks between them.

use crate::kernel::exact::position_key;
use crate::mesh::distance::closest_on_segment;
use crate::mesh::edges::{Edges, imbalance};
use crate::mesh::surface::{SideSplit, Surface};
use crate::mesh::triangle::View;
use foldhash::fast::RandomState;
use geom_core::DVec3;
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use std::hash::BuildHasher;

/// The points near a place. kiddo's mutable tree cannot hold many points in one plane.
pub struct Neighbours(Option<ImmutableKdTree<f64, 3>>);

impl Neighbours {
    pub fn new(points: impl Iterator<Item = DVec3>) -> Self {
        let points: Vec<[f64; 3]> = points.map(|point| point.to_array()).collect();
        Self((!points.is_empty()).then(|| ImmutableKdTree::new_from_slice(&points).ok()).flatten())
    }

    /// At least those within `radius`, in no particular order.
    pub fn within(&self, centre: DVec3, radius: f64) -> impl Iterator<Item = u32> {
        let (centre, squared) = (centre.to_array(), (1.001 * radius).powi(2));
        let found = self.0.iter().flat_map(move |tree| {
            tree.query(&centre).within::<SquaredEuclidean<f64>>(squared).execute()
        });
        found.map(|neighbour| neighbour.item)
    }
}

/// Points in order along a slanted line. For a small radius, that is far quicker than a tree.
struct Sweep {
    order: Vec<(f64, u32)>,
    places: Vec<u32>,
    reach: f64,
}

impl Sweep {
    /// A little shorter than 1, and along no usual direction.
    const LINE: DVec3 = DVec3::new(0.531_7, 0.713_9, 0.450_3);

    /// The most points that may lie within the radius ahead of one.
    const CROWD: usize = 256;

    /// None if some points crowd too much along the line.
    fn new(points: &[DVec3], radius: f64) -> Option<Self> {
        let mut order: Vec<(f64, u32)> =
            points.iter().map(|point| point.dot(Self::LINE)).zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let largest = points.iter().fold(0.0, |most, point| point.abs().max_element().max(most));
        let reach = radius + 16.0 * f64::EPSILON * largest;
        if order.windows(Self::CROWD).any(|run| run[Self::CROWD - 1].0 - run[0].0 <= reach) {
            return None;
        }
        let mut places = vec![0; points.len()];
        (0..).zip(&order).for_each(|(place, &(_, point))| places[point as usize] = place);
        Some(Self { order, places, reach })
    }

    /// At least the points within the radius of this one.
    fn beside(&self, point: usize) -> impl Iterator<Item = u32> {
        let (before, after) = self.order.split_at(self.places[point] as usize);
        let is_near = move |other: &&(f64, u32)| (other.0 - after[0].0).abs() <= self.reach;
        before
            .iter()
            .rev()
            .take_while(is_near)
            .chain(after.iter().take_while(is_near))
            .map(|other| other.1)
    }
}

/// Sends each vertex to its target, and returns how many moved to another.
pub fn merge(surface: &mut Surface, targets: &[u32]) -> usize {
    let mut merged = 0;
    for (vertex, &target) in (0..).zip(targets).filter(|(vertex, target)| vertex != *target) {
        surface.absorb(vertex, target, surface.distance(vertex, target));
        merged += 1;
    }
    if merged > 0 {
        surface
            .mesh
            .triangles
            .as_flattened_mut()
            .iter_mut()
            .for_each(|v| *v = targets[*v as usize]);
        surface.compact();
    }
    merged
}

/// Joins the vertices that have one position, and returns how many went.
pub fn join_equal(surface: &mut Surface) -> usize {
    // Open addressing over the vertices' numbers, which is a tenth the size of a map of positions.
    let vertices = &surface.mesh.vertices;
    let (mut table, hasher) =
        (vec![u32::MAX; (2 * vertices.len()).next_power_of_two()], RandomState::default());
    let first = |(vertex, &position): (u32, &DVec3)| {
        let mut slot = hasher.hash_one(position_key(position)) as usize;
        loop {
            slot &= table.len() - 1;
            match vertices.get(table[slot] as usize) {
                None => table[slot] = vertex,
                Some(&other) if other == position => return table[slot],
                Some(_) => slot += 1,
            }
        }
    };
    let targets: Vec<u32> = (0..).zip(vertices).map(first).collect();
    merge(surface, &targets)
}

/// The leader of each point. Each point that is still free leads the free ones within its
/// `radius`, so that none is farther than that from its leader.
pub fn cluster(positions: &[DVec3], radius: impl Fn(usize) -> f64) -> Vec<u32> {
    let widest = (0..positions.len()).map(&radius).fold(0.0, f64::max);
    let sweep = Sweep::new(positions, widest);
    let neighbours = sweep.is_none().then(|| Neighbours::new(positions.iter().copied()));
    let mut leaders = vec![u32::MAX; positions.len()];
    for (index, &position) in positions.iter().enumerate() {
        if leaders[index] == u32::MAX {
            leaders[index] = index as u32;
            let radius = radius(index);
            let swept = sweep.iter().flat_map(|sweep| sweep.beside(index));
            let near = swept.chain(neighbours.iter().flat_map(|all| all.within(position, radius)));
            for other in near.map(|other| other as usize) {
                if leaders[other] == u32::MAX && positions[other].distance(position) <= radius {
                    leaders[other] = index as u32;
                }
            }
        }
    }
    leaders
}

/// Joins vertices that are within `distance`, and returns how many went.
pub fn join_near(surface: &mut Surface, distance: f64) -> usize {
    merge(surface, &cluster(&surface.mesh.vertices, |_| distance))
}

/// Splits the edges of a crack at the crack's vertices that lie on them, or within `distance`.
/// Returns the number of splits.
pub fn close_t_junctions(surface: &mut Surface, edges: &Edges, distance: f64) -> usize {
    let mesh = &surface.mesh;
    let position = |vertex: u32| mesh.vertices[vertex as usize];
    let open = || edges.iter().filter(|edge| imbalance(edge) % 2 != 0);
    let mut rim: Vec<u32> =
        open().flat_map(|edge| edge[0].half_edge.ends(&mesh.triangles)).collect();
    rim.sort_unstable();
    rim.dedup();
    let neighbours = Neighbours::new(rim.iter().map(|&vertex| position(vertex)));
    let mut splits = Vec::new();
    for half_edge in open().flatten().map(|run| run.half_edge) {
        let ([mut tail, head], triangle) = (half_edge.ends(&mesh.triangles), half_edge.triangle());
        let (a, b) = (position(tail), position(head));
        let is_on = |point: DVec3| {
            (point - a).dot(b - a) > 0.0
                && (point - b).dot(a - b) > 0.0
                && match distance > 0.0 {
                    true => closest_on_segment([a, b], point).distance(point) <= distance,
                    false => View::of([a, b, point]).is_none(),
                }
        };
        let near = neighbours.within(a.midpoint(b), 0.5 * a.distance(b) + distance);
        let mut stops: Vec<(f64, u32)> = near
            .map(|index| rim[index as usize])
            .filter(|v| !mesh.triangles[triangle as usize].contains(v) && is_on(position(*v)))
            .map(|vertex| ((position(vertex) - a).dot(b - a), vertex))
            .collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for (_, middle) in stops {
            splits.push(SideSplit { triangle, side: [tail, head], middle });
            tail = middle;
            let gap = closest_on_segment([a, b], position(middle)).distance(position(middle));
            let drift = &mut surface.histories[middle as usize].drift;
            *drift = drift.max(gap);
        }
    }
    let count = splits.len();
    surface.split_sides(splits);
    count
}
