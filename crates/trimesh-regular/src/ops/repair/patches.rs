//! Splitting a mesh into manifold patches, and choosing how each counts so that they fit together.

use crate::kernel::prepare::orient;
use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::edges::Edges;
use crate::mesh::shell::measure;
use crate::mesh::surface::Surface;
use crate::mesh::triangle::{area, corners, reversed};
use foldhash::HashMap;
use geom_core::TriangleMesh;

/// Each pass over the patches lessens the open length; the first few do nearly all of it.
const PASSES: usize = 8;

/// Drops all but one of the triangles on the same three vertices. `copies` has, by source, how many
/// face as it does less how many face the other way. Returns how many went.
pub fn drop_repeats(surface: &mut Surface, edges: &Edges, copies: &mut [i32]) -> usize {
    let (mut is_repeat, mut wings) = (vec![false; surface.sources.len()], Vec::new());
    let triangles = &surface.mesh.triangles;
    for edge in edges.iter().filter(|edge| edge.len() > 1) {
        wings.clear();
        wings.extend(edge.iter().map(|run| {
            (
                run.half_edge.next().next().tail(triangles),
                run.half_edge.triangle() as usize,
                run.ascends,
            )
        }));
        wings.sort_unstable();
        for same in wings.chunk_by(|a, b| a.0 == b.0) {
            for &(_, triangle, ascends) in &same[1..] {
                if !std::mem::replace(&mut is_repeat[triangle], true) {
                    let [first, own] = [same[0].1, triangle].map(|t| surface.sources[t] as usize);
                    copies[first] += if ascends == same[0].2 { copies[own] } else { -copies[own] };
                }
            }
        }
    }
    surface.retain(|_, triangle| !is_repeat[triangle as usize])
}

/// Triangles that agree as far as they can, in bodies that hang together by edges.
#[derive(Default)]
pub struct Oriented {
    pub mesh: TriangleMesh,
    pub sources: Vec<u32>,
    /// The body of each triangle, below `body_count`.
    pub bodies: Vec<u32>,
    pub body_count: usize,
    /// Whether each triangle faces otherwise than in the input.
    pub turned: Vec<bool>,
}

struct Patch {
    /// Those that agree with the first, and those that do not.
    sides: [Vec<u32>; 2],
    area: f64,
    /// How often it counts, facing as its first triangle does.
    weight: i32,
    /// The branching edges along its border, each with how often the patch runs up it.
    border: Vec<(usize, i32)>,
    /// The length of its edges that no other triangle has.
    free: f64,
}

/// Turns the triangles of each patch to agree, and the patches to balance the edges where more than
/// two meet. A patch that only upsets those, such as a fin or an inner wall, gets vertices of its own.
pub fn orient(surface: &Surface, edges: &Edges, copies: &[i32]) -> Oriented {
    let mesh = &surface.mesh;
    let mut places = vec![(0, 0); mesh.triangles.len()];
    let mut patches = Vec::new();
    for sides in orient::patches(mesh, edges) {
        let mut votes = [0.0; 5];
        for (side, sense) in sides.iter().zip([1, -1]) {
            for &triangle in side {
                places[triangle as usize] = (patches.len(), sense);
                let weight =
                    (sense * copies[surface.sources[triangle as usize] as usize]).clamp(-2, 2);
                votes[(weight + 2) as usize] +=
                    area(corners(mesh, triangle)).max(f64::MIN_POSITIVE);
            }
        }
        let weight =
            (0..5).max_by(|&a, &b| votes[a].total_cmp(&votes[b])).map_or(1, |at| at as i32 - 2);
        patches.push(Patch {
            sides,
            area: votes.iter().sum(),
            weight,
            border: Vec::new(),
            free: 0.0,
        });
    }
    let (mut lengths, mut branches) = (Vec::new(), Vec::new());
    for edge in edges.iter().filter(|edge| edge.len() != 2) {
        let [a, b] = edge[0].half_edge.ends(&mesh.triangles);
        if let [only] = edge {
            patches[places[only.half_edge.triangle() as usize].0].free += surface.distance(a, b);
            continue;
        }
        for run in edge {
            let (patch, sense) = places[run.half_edge.triangle() as usize];
            let (border, step) =
                (&mut patches[patch].border, if run.ascends { sense } else { -sense });
            match border.last_mut() {
                Some((last, sum)) if *last == lengths.len() => *sum += step,
                _ => border.push((lengths.len(), step)),
            }
        }
        lengths.push(surface.distance(a, b));
        branches.push(edge);
    }
    patches.iter_mut().for_each(|patch| patch.border.retain(|&(_, step)| step != 0));
    balance(&mut patches, &lengths);

    let mut bodies = DisjointSets::new(patches.len());
    for edge in branches {
        let members = edge.iter().map(|run| places[run.half_edge.triangle() as usize].0);
        let mut members = members.filter(|&patch| patches[patch].weight != 0);
        if let Some(first) = members.next() {
            members.for_each(|patch| bodies.unite(first as u32, patch as u32));
        }
    }
    let mut oriented = Oriented { body_count: patches.len(), ..Oriented::default() };
    oriented.mesh.vertices.clone_from(&mesh.vertices);
    let faces_back: Vec<bool> = patches.iter().map(|patch| patch.faces_back(mesh)).collect();
    let mut own_vertices = HashMap::default();
    for (triangle, &(patch, sense)) in places.iter().enumerate() {
        let (mut vertices, turned) = (mesh.triangles[triangle], faces_back[patch] != (sense < 0));
        let weight = patches[patch].weight;
        if weight == 0 {
            vertices = vertices.map(|vertex| {
                *own_vertices.entry((patch, vertex)).or_insert_with(|| {
                    oriented.mesh.vertices.push(mesh.vertices[vertex as usize]);
                    oriented.mesh.vertices.len() as u32 - 1
                })
            });
        }
        for _ in 0..weight.abs().max(1) {
            oriented.mesh.triangles.push(if turned { reversed(vertices) } else { vertices });
            oriented.sources.push(surface.sources[triangle]);
            oriented.bodies.push(bodies.find(patch as u32));
            oriented.turned.push(turned);
        }
    }
    oriented
}

impl Patch {
    fn faces_back(&self, mesh: &TriangleMesh) -> bool {
        match self.weight {
            0 => measure(mesh, &self.sides[1]).1 > 0.5 * self.area,
            weight => weight < 0,
        }
    }
}

/// Gives one patch after another the weight that leaves the least length of its border open.
fn balance(patches: &mut [Patch], lengths: &[f64]) {
    let mut excess = vec![0; lengths.len()];
    for patch in patches.iter_mut() {
        if patch.border.is_empty() {
            patch.weight = patch.weight.signum();
        }
        patch.border.iter().for_each(|&(edge, step)| excess[edge] += patch.weight * step);
    }
    // What flaps about gives way first, and then what is small.
    let flaps = |patch: &Patch| {
        2.0 * patch.free > patch.border.iter().map(|&(edge, _)| lengths[edge]).sum()
    };
    let mut order: Vec<_> = patches.iter_mut().filter(|patch| !patch.border.is_empty()).collect();
    order.sort_by_cached_key(|patch| (!flaps(patch), patch.area.to_bits()));
    for pass in 0..PASSES {
        for patch in &mut order {
            let open = |weight: i32| -> f64 {
                let after = |&(edge, step): &(usize, i32)| {
                    lengths[edge] * f64::from((excess[edge] + (weight - patch.weight) * step).abs())
                };
                patch.border.iter().map(after).sum()
            };
            let sense = if patch.weight < 0 { -1 } else { 1 };
            let choices = [patch.weight, sense, -sense, 0].map(|weight| (open(weight), weight));
            let (least, best) =
                choices.into_iter().fold(choices[0], |a, b| if b.0 < a.0 { b } else { a });
            // The sure changes come first, lest a sound patch make up for its neighbour's fault.
            if pass >= 2 || least == 0.0 {
                patch
                    .border
                    .iter()
                    .for_each(|&(edge, step)| excess[edge] += (best - patch.weight) * step);
                patch.weight = best;
            }
        }
    }
}
