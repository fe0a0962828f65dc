//! Where along an axis the nodes go.

use crate::error::{require, within};
use crate::{Error, Volume, index};
use geom_core::DVec3;

/// The face, or faces, of an axis at which the cells are smallest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Towards {
    /// Where the parameter is least.
    Start,
    /// Where the parameter is greatest.
    End,
    /// Both faces, with the largest cells in the middle.
    Both,
}

/// Cells that grow by a constant factor away from a face.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Stretch {
    /// The index of the parameter.
    pub axis: usize,
    /// Where the cells are smallest.
    pub towards: Towards,
    /// The length of the largest cell over that of the smallest, in the mean over the grid lines.
    pub ratio: f64,
}

impl Stretch {
    /// Along `axis`, with the largest cell `ratio` times as long as the smallest.
    pub fn new(axis: usize, towards: Towards, ratio: f64) -> Self {
        Self { axis, towards, ratio }
    }
}

/// For each axis, the rising shares from 0 to 1 at its nodes.
pub fn distributions(size: &[usize], stretches: &[Stretch]) -> Result<Vec<Vec<f64>>, Error> {
    for (at, stretch) in stretches.iter().enumerate() {
        require!(
            Dimension,
            stretch.axis < size.len(),
            "the model has only {} axes to stretch",
            size.len()
        );
        within("ratio of a stretch", stretch.ratio, 1e-9..=1e9, "from 1e-9 to 1e9")?;
        let repeated = stretches[..at].iter().any(|other| other.axis == stretch.axis);
        require!(
            Invalid,
            !repeated,
            "an axis is stretched twice; stretch it once, towards both faces"
        );
    }
    let shares = |(axis, &nodes): (usize, &usize)| {
        let (stretch, last) = (stretches.iter().find(|stretch| stretch.axis == axis), nodes - 2);
        let step = |cell: usize| {
            let Some(stretch) = stretch else { return 1.0 };
            let (away, farthest) = match stretch.towards {
                Towards::Start => (cell, last),
                Towards::End => (last - cell, last),
                Towards::Both => (cell.min(last - cell), last / 2),
            };
            stretch.ratio.powf(away as f64 / farthest.max(1) as f64)
        };
        let mut sums = vec![0.0];
        (0..=last).for_each(|cell| sums.push(sums[cell] + step(cell)));
        sums.iter().map(|sum| sum / sums[last + 1]).collect()
    };
    Ok(size.iter().enumerate().map(shares).collect())
}

/// The shares of an axis's domain at which its lines, in the mean, reach these shares of their length.
pub fn by_length(geometry: &Volume, axis: usize, lengths: &[f64]) -> Vec<f64> {
    /// Lines along each other axis.
    const LINES: usize = 4;
    let along = &geometry.axes[axis];
    let (steps, [low, high]) = (along.subdivided(32 * along.controls()), geometry.domain());
    let mut reached = vec![0.0; steps.len()];
    for line in index::all(&[LINES; 3][..geometry.axes.len()]).filter(|line| line[axis] == 0) {
        let mut point = low
            + (high - low) * DVec3::from([0, 1, 2].map(|a| line[a] as f64)) / (LINES - 1) as f64;
        let (mut length, mut previous) = (0.0, geometry.vector_at(point));
        for (reached, &t) in reached.iter_mut().zip(&steps) {
            point[axis] = t;
            let position = geometry.vector_at(point);
            length += position.distance(std::mem::replace(&mut previous, position));
            *reached += length;
        }
    }
    let share = |&length: &f64| {
        let wanted = length * reached[steps.len() - 1];
        let after = reached.partition_point(|&reached| reached < wanted).clamp(1, steps.len() - 1);
        let part = (wanted - reached[after - 1]) / (reached[after] - reached[after - 1]);
        let t = steps[after - 1] + part * (steps[after] - steps[after - 1]);
        if length < 1.0 && t.is_finite() { (t - low[axis]) / (high - low)[axis] } else { length }
    };
    lengths.iter().map(share).collect()
}
