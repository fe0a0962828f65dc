//! Where along an axis the nodes go.

use crate::Error;
use crate::error::require;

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
pub struct Stretch {
    /// The index of the parameter.
    pub axis: usize,
    /// Where the cells are smallest.
    pub towards: Towards,
    /// The largest step of the parameter over the smallest.
    pub ratio: f64,
}

/// For each axis, the rising shares from 0 to 1 at its nodes.
pub fn distributions(size: &[usize], stretches: &[Stretch]) -> Result<Vec<Vec<f64>>, Error> {
    for (at, stretch) in stretches.iter().enumerate() {
        require!(stretch.axis < size.len(), "the model has only {} axes to stretch", size.len());
        require!(
            (1e-9..=1e9).contains(&stretch.ratio),
            "a stretch's ratio must be from 1e-9 to 1e9"
        );
        let repeated = stretches[..at].iter().any(|other| other.axis == stretch.axis);
        require!(!repeated, "an axis is stretched twice; stretch it once, towards both faces");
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
