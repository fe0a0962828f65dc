//! Closing each body, and telling solids from cavities and from sheets.

use super::patches::Oriented;
use super::rims::{FOLDED, holes};
use super::span::{span, stand_off};
use crate::kernel::exact::{ExactPoint, ImplicitPoint};
use crate::kernel::winding::cast;
use crate::mesh::disjoint_sets::DisjointSets;
use crate::mesh::jagged::Jagged;
use crate::mesh::shell::measure;
use crate::mesh::tree::Tree;
use crate::mesh::triangle::{area, corners, reversed};
use geom_core::{Cancelled, Progress, TriangleMesh, parallel};

/// So many vertices of a body are asked whether they lie within the others.
const PROBES: usize = 24;

/// Where more than this share of a body had to be turned, its author's orientation says nothing.
const DOUBTFUL: f64 = 0.42;

/// A closed mesh: the author's triangles, and after them the patches.
pub struct Closed {
    pub mesh: TriangleMesh,
    /// One for each of the author's triangles.
    pub sources: Vec<u32>,
    pub turned: Vec<bool>,
    pub bodies: Vec<Body>,
}

/// Triangles that hang together by edges, and are closed.
#[derive(Default)]
pub struct Body {
    pub own: Vec<u32>,
    pub patches: Vec<u32>,
    pub holes: usize,
    /// That of the author's triangles.
    pub area: f64,
    /// The area of its largest patch.
    pub widest: f64,
    /// How that patch meets the surface: from 1 if it continues it to -1 if it folds back onto it.
    pub agreement: f64,
    pub volume: f64,
}

pub fn close(oriented: Oriented, progress: &Progress) -> Result<Closed, Cancelled> {
    let holes = holes(&oriented);
    let patches = parallel::gather("filling holes", holes.len(), progress, |hole, patches| {
        patches.push(span(&holes[hole as usize]));
    })?;
    let Oriented { mut mesh, sources, bodies: mut labels, body_count, turned } = oriented;
    let (mut joined, mut spans) = (DisjointSets::new(body_count), Vec::new());
    let mut areas = vec![0.0; body_count];
    mesh.corners().zip(&labels).for_each(|(own, &body)| areas[body as usize] += area(own));
    for (hole, mut patch) in holes.iter().zip(patches) {
        // On a whole sheet, the lid is left to show that it encloses nothing.
        let is_of_flap = areas[hole.rim.sides[0].body as usize] > 2.0 * patch.area();
        if is_of_flap && hole.islands.is_empty() && hole.rim.agreement() < FOLDED {
            stand_off(&mut patch, &hole.rim);
        }
        let sides = || std::iter::once(&hole.rim).chain(&hole.islands).flat_map(|rim| &rim.sides);
        let (body, mut numbers): (u32, Vec<u32>) =
            (hole.rim.sides[0].body, sides().map(|side| side.tail).collect());
        sides().for_each(|side| joined.unite(body, side.body));
        for &vertex in &patch.vertices[numbers.len()..] {
            numbers.push(mesh.vertices.len() as u32);
            mesh.vertices.push(vertex);
        }
        let triangles =
            patch.triangles.iter().map(|own| own.map(|vertex| numbers[vertex as usize]));
        mesh.triangles.extend(triangles.filter(|&[a, b, c]| a != b && b != c && c != a));
        labels.resize(mesh.triangles.len(), body);
        spans.push((body, patch.area(), hole.rim.agreement()));
    }
    labels.iter_mut().for_each(|label| *label = joined.find(*label));
    let body = |all: &[u32]| {
        let (own, patches) = all.split_at(all.partition_point(|&t| (t as usize) < sources.len()));
        let (volume, area) = measure(&mesh, all);
        let area = area - measure(&mesh, patches).1;
        Body { own: own.to_vec(), patches: patches.to_vec(), area, volume, ..Body::default() }
    };
    let mut bodies: Vec<Body> =
        Jagged::new(body_count, labels.iter().copied().zip(0..)).lists().map(body).collect();
    for (label, area, agreement) in spans {
        let body = &mut bodies[joined.find(label) as usize];
        body.holes += 1;
        if area > body.widest {
            (body.widest, body.agreement) = (area, agreement);
        }
    }
    bodies.retain(|body| !body.own.is_empty());
    Ok(Closed { mesh, sources, turned, bodies })
}

impl Body {
    pub fn triangles(&self) -> impl Iterator<Item = u32> {
        self.own.iter().chain(&self.patches).copied()
    }
}

impl Closed {
    fn turn(&mut self, body: usize) {
        for triangle in self.bodies[body].triangles().map(|triangle| triangle as usize) {
            self.mesh.triangles[triangle] = reversed(self.mesh.triangles[triangle]);
            self.turned.get_mut(triangle).into_iter().for_each(|turned| *turned = !*turned);
        }
        self.bodies[body].volume *= -1.0;
    }

    /// Turns every body to face outwards, but for those that are cavities in the others.
    pub fn face_outwards(&mut self) {
        let all = 0..self.bodies.len();
        let is_doubtful = |body: &Body| {
            let turned: Vec<u32> =
                body.own.iter().copied().filter(|&t| self.turned[t as usize]).collect();
            measure(&self.mesh, &turned).1 > DOUBTFUL * body.area
        };
        let doubtful: Vec<bool> = self.bodies.iter().map(is_doubtful).collect();
        let mut order: Vec<usize> = all.clone().collect();
        order.sort_by(|&a, &b| self.bodies[b].volume.abs().total_cmp(&self.bodies[a].volume.abs()));
        if all.len() > 1 && all.clone().any(|body| doubtful[body] || self.bodies[body].volume < 0.0)
        {
            let mut labels = vec![usize::MAX; self.mesh.triangles.len()];
            for (rank, &body) in order.iter().enumerate() {
                self.bodies[body].triangles().for_each(|triangle| labels[triangle as usize] = rank);
            }
            let tree = Tree::new(&self.mesh);
            // By rank: whether it was turned as a whole, against its author's clear intent.
            let mut inverted = Vec::new();
            for (rank, &body) in order.iter().enumerate() {
                let faces_in = self.bodies[body].volume < 0.0;
                let may_be_cavity = faces_in || doubtful[body] || inverted.contains(&true);
                let host = may_be_cavity.then(|| self.host(body, &tree, &labels, rank)).flatten();
                let is_cavity =
                    host.is_some_and(|host| doubtful[body] || faces_in != inverted[host]);
                inverted.push(faces_in != is_cavity && !doubtful[body]);
                if faces_in != is_cavity {
                    self.turn(body);
                }
            }
        } else if self.bodies.first().is_some_and(|body| body.volume < 0.0) {
            self.turn(0);
        }
    }

    /// The rank of the largest body round this one, if the larger bodies hold all of it.
    fn host(&self, body: usize, tree: &Tree, ranks: &[usize], rank: usize) -> Option<usize> {
        let own = &self.bodies[body].own;
        let mut host = None;
        for &triangle in own.iter().step_by(own.len().div_ceil(PROBES)) {
            let [a, b, c] = corners(&self.mesh, triangle);
            let alone = TriangleMesh { vertices: vec![(a + b + c) / 3.0], triangles: Vec::new() };
            let (point, mut hits) =
                (ExactPoint::new(&alone, ImplicitPoint::vertex(&alone, 0)), Vec::new());
            cast(&self.mesh, tree, &point, 0, |other, facing| {
                hits.push((ranks[other as usize], i32::from(facing)))
            });
            hits.retain(|&(other, _)| other < rank);
            hits.sort_unstable();
            let winding = |hits: &[(usize, i32)]| hits.iter().map(|hit| hit.1).sum::<i32>();
            if winding(&hits) <= 0 {
                return None;
            }
            host = hits
                .chunk_by(|a, b| a.0 == b.0)
                .find(|hits| winding(hits) > 0)
                .map(|hits| hits[0].0);
        }
        host
    }
}
