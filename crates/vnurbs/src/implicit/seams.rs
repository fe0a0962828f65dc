//! Carrying marched surfaces into space, and joining them across seams and between blocks.
//!
//! Cap vertices that coincide are welded. Caps that then lie back to back are inside the solid, and
//! go; so does whatever a collapsed face has left without area.

use super::Isosurface;
use super::march::Marched;
use crate::index;
use crate::{Location, Volume};
use geom_core::DVec3;
use std::collections::HashMap;

#[derive(Default)]
pub struct Pieces {
    positions: Vec<DVec3>,
    locations: Vec<Location>,
    triangles: Vec<[u32; 3]>,
    caps: Vec<Vec<u32>>,
    /// The distance within which two vertices are one.
    tolerance: f64,
}

impl Pieces {
    pub fn add(&mut self, block: usize, geometry: &Volume, marched: Marched) {
        let (first, [low, high]) = (self.positions.len() as u32, geometry.domain());
        let shares = index::all(&[5; 3])
            .map(|at| DVec3::from([0, 1, 2].map(|a| (at[a] as f64 + 0.5) / 5.0)));
        let mirrored =
            shares.map(|s| geometry.frame_at(low + s * (high - low)).determinant()).sum::<f64>()
                < 0.0;
        self.positions.extend(marched.points.iter().map(|&point| geometry.vector_at(point)));
        self.locations
            .extend(marched.points.iter().map(|&p| Location { block, parameters: p.into() }));
        let turned = |[a, b, c]: [u32; 3]| if mirrored { [a, c, b] } else { [a, b, c] };
        self.triangles
            .extend(marched.triangles.into_iter().map(|t| turned(t).map(|id| id + first)));
        for mut cap in marched.caps {
            cap.iter_mut().for_each(|id| *id += first);
            if mirrored {
                cap.reverse();
            }
            self.caps.push(cap);
        }
        self.tolerance = self.tolerance.max(geometry.locator().tolerance);
    }

    /// For each vertex, the one that stands for it.
    fn weld(&self) -> Vec<u32> {
        let mut same: Vec<u32> = (0..self.positions.len() as u32).collect();
        // In an oblique direction, points of a flat cap seldom share a coordinate.
        let height = |id: u32| self.positions[id as usize].dot(DVec3::new(0.6443, 0.5381, 0.5434));
        let mut order: Vec<u32> = self.caps.concat();
        order.sort_unstable();
        order.dedup();
        order.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
        let mut kept: Vec<u32> = Vec::new();
        for id in order {
            let mut near = kept
                .iter()
                .rev()
                .take_while(|&&other| height(id) - height(other) <= self.tolerance);
            let distance =
                |other: u32| self.positions[other as usize].distance(self.positions[id as usize]);
            match near.find(|&&other| distance(other) <= self.tolerance) {
                Some(&other) => same[id as usize] = other,
                None => kept.push(id),
            }
        }
        same
    }

    pub fn join(self, capped: bool) -> Isosurface {
        let same = self.weld();
        let is_proper = |&[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
        let welded = self.triangles.iter().map(|triangle| triangle.map(|id| same[id as usize]));
        let mut triangles: Vec<[u32; 3]> = welded.filter(is_proper).collect();
        let (level, mut caps, mut seen) = (triangles.len(), Vec::new(), HashMap::new());
        for cap in self.caps.iter().filter(|_| capped) {
            let mut cap: Vec<u32> = cap.iter().map(|&id| same[id as usize]).collect();
            let least = (0..cap.len()).min_by_key(|&at| cap[at]).unwrap_or(0);
            cap.rotate_left(least);
            // Fans from the least vertex make the same triangles on both sides of a seam.
            for [a, b, c] in
                cap[1..].windows(2).map(|rim| [cap[0], rim[0], rim[1]]).filter(is_proper)
            {
                match seen.remove(&[a, c, b]) {
                    Some(back) => caps[back] = None,
                    None => {
                        seen.insert([a, b, c], caps.len());
                        caps.push(Some([a, b, c]));
                    }
                }
            }
        }
        triangles.extend(caps.into_iter().flatten());
        let mut surface =
            Isosurface { cap_triangles: triangles.len() - level, ..Default::default() };
        let mut numbers = vec![None; self.positions.len()];
        for id in triangles.as_flattened_mut() {
            *id = *numbers[*id as usize].get_or_insert_with(|| {
                surface.mesh.vertices.push(self.positions[*id as usize]);
                surface.locations.push(self.locations[*id as usize]);
                surface.locations.len() as u32 - 1
            });
        }
        surface.mesh.triangles = triangles;
        surface
    }
}
