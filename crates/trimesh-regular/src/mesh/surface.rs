//! A mesh on its way to being regular, with what is known of each triangle and vertex.

use crate::mesh::stars::Stars;
use crate::mesh::triangle::{is_erased, reversed, split_side};
use geom_core::{DVec3, TriangleMesh};

/// What has happened to a vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct History {
    /// A bound on how far it is from where it should be.
    pub drift: f64,
    /// Whether its triangles may meet others, because it was rounded, moved or copied.
    pub suspect: bool,
    /// Whether it was suspect until its triangles passed a test.
    pub cleared: bool,
}

impl History {
    pub fn suspect(drift: f64) -> Self {
        Self { drift, suspect: true, cleared: false }
    }

    /// Whether it is other than in the last exact mesh.
    pub fn is_changed(self) -> bool {
        self.suspect || self.cleared
    }
}

#[derive(Clone, Default)]
pub struct Surface {
    pub mesh: TriangleMesh,
    /// For each triangle, the input's triangle that it is part of.
    pub sources: Vec<u32>,
    /// One for each vertex.
    pub histories: Vec<History>,
}

/// A new vertex on a side of a triangle.
pub struct SideSplit {
    pub triangle: u32,
    pub side: [u32; 2],
    pub middle: u32,
}

impl Surface {
    /// Every vertex is suspect.
    pub fn new(mesh: TriangleMesh) -> Self {
        let histories = vec![History::suspect(0.0); mesh.vertices.len()];
        Self { sources: (0..mesh.triangles.len() as u32).collect(), histories, mesh }
    }

    pub fn add_vertex(&mut self, position: DVec3, history: History) -> u32 {
        self.mesh.vertices.push(position);
        self.histories.push(history);
        self.histories.len() as u32 - 1
    }

    pub fn move_vertex(&mut self, vertex: u32, to: DVec3) {
        let from = std::mem::replace(&mut self.mesh.vertices[vertex as usize], to);
        if from != to {
            let drift = self.histories[vertex as usize].drift + from.distance(to);
            self.histories[vertex as usize] = History::suspect(drift);
        }
    }

    pub fn distance(&self, a: u32, b: u32) -> f64 {
        self.mesh.vertices[a as usize].distance(self.mesh.vertices[b as usize])
    }

    /// Notes that `kept` now stands for `gone` as well, which moves the surface by `step`.
    pub fn absorb(&mut self, gone: u32, kept: u32, step: f64) {
        let drift = self.histories[gone as usize].drift + step;
        let drift = drift.max(self.histories[kept as usize].drift);
        self.histories[kept as usize] = History::suspect(drift);
    }

    /// Whether a triangle is known not to meet any other that is trusted.
    pub fn is_trusted(&self, triangle: u32) -> bool {
        self.mesh.triangles[triangle as usize].iter().all(|&v| !self.histories[v as usize].suspect)
    }

    /// For each triangle, whether it is neither trusted nor erased.
    pub fn suspects(&self) -> Vec<bool> {
        (0..)
            .zip(&self.mesh.triangles)
            .map(|(t, &own)| !self.is_trusted(t) && !is_erased(own))
            .collect()
    }

    /// The stars, tested for being embedded wherever they have one of the `suspects`.
    pub fn stars_at(&self, suspects: &[bool]) -> Stars {
        let mut wanted = vec![false; self.histories.len()];
        for (own, _) in self.mesh.triangles.iter().zip(suspects).filter(|(_, suspect)| **suspect) {
            own.iter().for_each(|&vertex| wanted[vertex as usize] = true);
        }
        Stars::new(&self.mesh, |vertex| wanted[vertex as usize])
    }

    /// Notes that no triangle meets another, but for the `offenders`.
    pub fn clear_all_but(&mut self, offenders: &[u32]) {
        for history in &mut self.histories {
            (history.cleared, history.suspect) = (history.is_changed(), false);
        }
        for &vertex in
            offenders.iter().flat_map(|&triangle| &self.mesh.triangles[triangle as usize])
        {
            self.histories[vertex as usize].suspect = true;
        }
    }

    pub fn greatest_drift(&self) -> f64 {
        self.histories.iter().fold(0.0, |most, history| most.max(history.drift))
    }

    pub fn turn_over(&mut self) {
        self.mesh.triangles.iter_mut().for_each(|triangle| *triangle = reversed(*triangle));
    }

    /// Applies the splits, those of one triangle in the order given.
    pub fn split_sides(&mut self, mut splits: Vec<SideSplit>) {
        splits.sort_by_key(|split| split.triangle);
        for splits in splits.chunk_by(|a, b| a.triangle == b.triangle) {
            let slot = splits[0].triangle as usize;
            let mut parts = vec![self.mesh.triangles[slot]];
            splits.iter().for_each(|split| split_side(&mut parts, split.side, split.middle));
            self.mesh.triangles[slot] = parts[0];
            self.mesh.triangles.extend(&parts[1..]);
            self.sources.resize(self.mesh.triangles.len(), self.sources[slot]);
        }
    }

    /// Keeps the triangles that `keep` accepts, in order, and returns how many went.
    pub fn retain(&mut self, keep: impl Fn(&TriangleMesh, u32) -> bool) -> usize {
        let (count, mut kept) = (self.sources.len(), 0);
        for triangle in 0..count {
            if keep(&self.mesh, triangle as u32) {
                self.mesh.triangles[kept] = self.mesh.triangles[triangle];
                self.sources[kept] = self.sources[triangle];
                kept += 1;
            }
        }
        self.mesh.triangles.truncate(kept);
        self.sources.truncate(kept);
        count - kept
    }

    /// Marks triangles as gone without renumbering the others.
    pub fn erase(&mut self, triangles: &[u32]) {
        for &triangle in triangles {
            let corners = &mut self.mesh.triangles[triangle as usize];
            *corners = [corners[0]; 3];
        }
    }

    /// Drops erased triangles and unused vertices, keeping the order of the rest.
    pub fn compact(&mut self) {
        if self.mesh.triangles.iter().any(|&own| is_erased(own)) {
            self.retain(|mesh, triangle| !is_erased(mesh.triangles[triangle as usize]));
        }
        let mut numbers = vec![0; self.histories.len()];
        self.mesh.triangles.as_flattened().iter().for_each(|&v| numbers[v as usize] = 1);
        if !numbers.contains(&0) {
            return;
        }
        let mut kept = 0;
        for (vertex, number) in numbers.iter_mut().enumerate().filter(|(_, n)| **n == 1) {
            self.mesh.vertices[kept] = self.mesh.vertices[vertex];
            self.histories[kept] = self.histories[vertex];
            *number = kept as u32;
            kept += 1;
        }
        self.mesh.vertices.truncate(kept);
        self.histories.truncate(kept);
        for vertex in self.mesh.triangles.as_flattened_mut() {
            *vertex = numbers[*vertex as usize];
        }
    }
}
