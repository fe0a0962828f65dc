//! Keeping a model near its data's range, which is scaled to run from -0.5 to 0.5.

use crate::index::{self, Index};
use crate::spline::axis::MAX_DEGREE;
use crate::{Error, Order, Volume};

/// How far from 0 a model may be: within 5% of the range.
const LIMIT: f64 = 0.549;

/// What it is pressed to on a lattice, more and more, until it keeps the limit between its points.
const TARGETS: [f64; 3] = [0.54, 0.52, 0.5];

/// Sweeps over the lattice for each target.
const SWEEPS: usize = 12;

/// The most points of that lattice, past which it has one for each control and not two.
const MAX_LATTICE: usize = 1 << 21;

fn leaves(volume: &Volume, attribute: usize) -> bool {
    volume.range(attribute).is_some_and(|[low, high]| high.max(-low) > LIMIT)
}

/// The controls that act at a point, and their functions' values.
fn acting(volume: &Volume, point: &[f64]) -> Vec<(usize, f64)> {
    let (mut all, mut basis) = (vec![(0, 1.0)], [0.0; MAX_DEGREE + 1]);
    for ((axis, &t), step) in volume.axes.iter().zip(point).zip(volume.steps) {
        let (span, mut next) = (axis.find(t), Vec::with_capacity(all.len() * (axis.degree() + 1)));
        axis.basis(span, t, 0, &mut basis);
        for (i, factor) in basis[..=axis.degree()].iter().enumerate() {
            let offset = (axis.spans[span].first + i) * step / volume.width;
            next.extend(all.iter().map(|(control, value)| (control + offset, value * factor)));
        }
        all = next;
    }
    all
}

/// The volume with each of `attributes` that leaves the range pressed back into it, by moving
/// mostly those controls under which few of the samples in `rows` lie, or by clamping the controls if
/// that fits them better. So that the change is local, the spans
/// of the axes along which it `varies` are first halved, if they are few.
pub fn confined<'a>(
    mut volume: Volume,
    attributes: &[usize],
    varies: &[bool],
    rows: impl Iterator<Item = &'a [f64]> + Clone,
) -> Result<Volume, Error> {
    let (n, k) = (volume.axes.len(), volume.width);
    let leaving: Vec<usize> =
        attributes.iter().copied().filter(|&at| leaves(&volume, at)).collect();
    if leaving.is_empty() {
        return Ok(volume);
    }
    for a in (0..5 * n).map(|turn| turn % n).filter(|&a| varies.get(a) == Some(&true)) {
        let (count, mut spans) = (volume.axes[a].spans.len(), vec![Vec::new(); n]);
        if count < 32 && volume.control().len() / k < 1 << 15 {
            spans[a] = (0..count).collect();
            volume = volume.halved(&spans).unwrap_or(volume);
        }
    }
    let mut support = vec![0.0; volume.control().len() / k];
    for (control, value) in rows.clone().flat_map(|row| acting(&volume, row)) {
        support[control] += value;
    }
    let floor = 0.05 * support.iter().sum::<f64>() / support.len() as f64;
    let cuts = if support.len() << n <= MAX_LATTICE { 2 } else { 1 };
    let line = |(a, axis): (usize, &crate::Axis)| match varies.get(a) {
        Some(false) => vec![axis.at(0.5)],
        _ => axis.subdivided(cuts * (axis.controls() - 1)),
    };
    // Along an axis that says nothing the model must stay the same, so all its controls move alike.
    let flat: Vec<usize> = (0..varies.len()).filter(|&a| !varies[a]).collect();
    let lines: Vec<Vec<f64>> = volume.axes.iter().enumerate().map(line).collect();
    let (shape, counts) = (volume.shape(), lines.iter().map(Vec::len).collect::<Vec<_>>());
    let strides = index::strides(&shape);
    let column = |control: usize| {
        control - flat.iter().map(|&a| control / strides[a] % shape[a] * strides[a]).sum::<usize>()
    };
    let mut ease = vec![floor; support.len()];
    support.iter().enumerate().for_each(|(control, support)| ease[column(control)] += support);
    let ease: Vec<f64> = (0..support.len()).map(|control| ease[column(control)].recip()).collect();
    for at in leaving {
        let mut net = volume.control().to_vec();
        let mut clamped = net.clone();
        clamped[at..].iter_mut().step_by(k).for_each(|value| *value = value.clamp(-LIMIT, LIMIT));
        for target in TARGETS {
            for _ in 0..SWEEPS {
                let values = volume.evaluate_lattice(&lines, Order::Value)?;
                let beyond = |&node: &usize| values[node * k + at].abs() > target + 1e-3;
                let nodes: Vec<Index> = (0..values.len() / k)
                    .filter(beyond)
                    .map(|node| index::unflatten(node, &counts))
                    .collect();
                if nodes.is_empty() {
                    break;
                }
                for node in nodes {
                    let point: Vec<f64> = lines.iter().zip(node).map(|(line, i)| line[i]).collect();
                    let mut row: Vec<(usize, f64, f64)> =
                        acting(&volume, &point).into_iter().map(|(c, b)| (c, b, 0.0)).collect();
                    let mut sums = std::collections::BTreeMap::<usize, f64>::new();
                    row.iter()
                        .filter(|_| !flat.is_empty())
                        .for_each(|&(c, b, _)| *sums.entry(column(c)).or_default() += b);
                    row.iter_mut().for_each(|(c, b, push)| {
                        *push = ease[*c] * *sums.get(&column(*c)).unwrap_or(b)
                    });
                    let value: f64 = row.iter().map(|(c, b, _)| b * net[c * k + at]).sum();
                    let excess = (value - value.clamp(-target, target))
                        / row.iter().map(|(_, b, push)| b * push).sum::<f64>();
                    row.iter().for_each(|(c, _, push)| net[c * k + at] -= excess * push);
                }
                volume = volume.reshaped(volume.axes.clone(), net.clone());
            }
            if !leaves(&volume, at) {
                break;
            }
        }
        let mut misses = [0.0; 2];
        for row in rows.clone() {
            let acting = acting(&volume, row);
            for (miss, net) in misses.iter_mut().zip([&net, &clamped]) {
                let value: f64 = acting.iter().map(|(c, b)| b * net[c * k + at]).sum();
                *miss += (value - row[n + at]).powi(2);
            }
        }
        if misses[1] < misses[0] || leaves(&volume, at) {
            volume = volume.reshaped(volume.axes.clone(), clamped);
        }
    }
    Ok(volume)
}
