//! The rational basis at the Gauss points of one cell, or of one side of it.

use super::space::Face;
use crate::index::{self, three};
use crate::{Error, Frame, Volume};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use geom_core::DVec3;

/// With weights, an axis gets one more Gauss point for each time that its spans go into this.
const WEIGHTED_SPANS: usize = 16;

pub struct Element {
    /// The controls that act in the cell.
    pub controls: Vec<usize>,
    pub points: Vec<f64>,
    pub frames: Vec<Frame>,
    /// The volume or area that each point stands for.
    pub measures: Vec<f64>,
    /// For each point, each function's value.
    pub values: Vec<f64>,
    /// For each point and each of x, y and z, each function's derivative.
    pub gradients: Vec<f64>,
}

impl Element {
    /// The basis is that of `block`. `geometry` is its position, over any knots. `rules` have ever
    /// more points, from the fewest that will do.
    pub fn new(
        (block, geometry): (&Volume, &Volume),
        cell: &index::Index,
        face: Option<Face>,
        rules: &[Vec<[f64; 2]>],
    ) -> Result<Self, Error> {
        let n = block.axes.len();
        // Along each axis: the parameter, its weight, and the functions' values and slopes.
        let line = |a: usize| {
            let Some(axis) = block.axes.get(a) else {
                return vec![(0.0, 1.0, [vec![1.0], vec![0.0]])];
            };
            // Weights make the integrands rational, and the more so the longer a span is.
            let more = if block.is_rational() { WEIGHTED_SPANS / axis.spans.len() } else { 0 };
            let (span, rule) = (&axis.spans[cell[a]], &rules[more.min(rules.len() - 1)]);
            let at = |share: f64, weight: f64| {
                let mut basis = [(); 2].map(|()| vec![0.0; axis.degree() + 1]);
                (0..2).for_each(|order| {
                    axis.basis(cell[a], span.at(share), order, &mut basis[order])
                });
                (span.at(share), weight, basis)
            };
            match face.filter(|face| face.axis == a) {
                Some(face) => vec![at(face.end as f64, 1.0)],
                None => rule
                    .iter()
                    .map(|&[share, weight]| at(share, weight / span.inverse_width))
                    .collect(),
            }
        };
        let lines = [0, 1, 2].map(line);
        let places: Vec<[usize; 3]> =
            index::all(&lines.each_ref().map(Vec::len)).map(|at| three(&at, 0)).collect();
        let points: Vec<f64> =
            places.iter().flat_map(|at| (0..n).map(|a| lines[a][at[a]].0)).collect();
        let frames: Vec<Frame> = geometry.frames_at(&points).collect();
        let controls: Vec<usize> = block.active(cell).map(|at| at / block.width).collect();
        let weight = |&c: &usize| {
            if block.is_rational() { block.net[(c + 1) * block.width - 1] } else { 1.0 }
        };
        let (weights, size) = (controls.iter().map(weight).collect::<Vec<_>>(), controls.len());
        let (mut values, mut gradients) =
            (vec![0.0; size * places.len()], vec![0.0; 3 * size * places.len()]);
        let (mut measures, mut slopes) = (Vec::new(), vec![DVec3::ZERO; size]);
        for (q, (at, frame)) in places.iter().zip(&frames).enumerate() {
            let [[u, du], [v, dv], [w, dw]] = [0, 1, 2].map(|a| &lines[a][at[a]].2);
            let (values, mut total, mut change, mut f) =
                (&mut values[q * size..][..size], 0.0, DVec3::ZERO, 0);
            for k in 0..w.len() {
                for j in 0..v.len() {
                    let outer = DVec3::new(v[j] * w[k], dv[j] * w[k], v[j] * dw[k]);
                    for i in 0..u.len() {
                        values[f] = weights[f] * u[i] * outer.x;
                        slopes[f] = weights[f] * outer * DVec3::new(du[i], u[i], u[i]);
                        (total, change, f) = (total + values[f], change + slopes[f], f + 1);
                    }
                }
            }
            let singular =
                || Error::Degenerate(format!("the block has no volume at {:.6}", frame.position));
            let normals =
                frame.contravariant().or(face.map(|_| [DVec3::ZERO; 3])).ok_or_else(singular)?;
            let (inverse, gradients) = (total.recip(), &mut gradients[3 * q * size..][..3 * size]);
            for f in 0..size {
                values[f] *= inverse;
                let slope = (slopes[f] - values[f] * change) * inverse;
                let gradient = normals[0] * slope.x + normals[1] * slope.y + normals[2] * slope.z;
                (gradients[f], gradients[size + f], gradients[2 * size + f]) = gradient.into();
            }
            let element =
                face.map_or(frame.determinant().abs(), |face| frame.area_elements()[face.axis]);
            measures.push(element * (0..3).map(|a| lines[a][at[a]].1).product::<f64>());
        }
        Ok(Self { controls, points, frames, measures, values, gradients })
    }

    pub fn places(&self) -> (&[f64], &[Frame]) {
        (&self.points, &self.frames)
    }

    /// The integral of each function times something that is given at the points.
    pub fn load(&self, density: &[f64]) -> Vec<f64> {
        let mut load = vec![0.0; self.controls.len()];
        for ((values, measure), density) in
            self.values.chunks(load.len()).zip(&self.measures).zip(density)
        {
            crate::spline::jet::add_scaled(&mut load, measure * density, values);
        }
        load
    }

    /// The integrals of the products of all pairs in `rows`, the values or the gradients, times a
    /// coefficient that is not negative.
    pub fn products(&self, rows: &[f64], coefficient: &[f64]) -> Vec<f64> {
        let (size, mut scaled) = (self.controls.len(), rows.to_vec());
        for ((point, measure), k) in
            scaled.chunks_mut(rows.len() / self.measures.len()).zip(&self.measures).zip(coefficient)
        {
            let root = (measure * k).sqrt();
            point.iter_mut().for_each(|entry| *entry *= root);
        }
        let (all, mut products) = (
            MatRef::from_column_major_slice(&scaled, size, rows.len() / size),
            vec![0.0; size * size],
        );
        let sum = MatMut::from_column_major_slice_mut(&mut products, size, size);
        matmul(sum, Accum::Replace, all, all.transpose(), 1.0, Par::Seq);
        products
    }
}
