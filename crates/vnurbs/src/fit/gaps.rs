//! Nodes without a value: the cells that they empty, and stand-ins that keep the spline calm.

use crate::{Error, Mask, Volume, index};

/// Layers of a gap that continue the slope of the data. Those deeper in only repeat their
/// neighbours, since a cubic forgets a node by a factor of four with each step.
const SLOPED: u32 = 3;

/// Replaces each NaN of one attribute by a value from the nodes around, layer after layer.
pub fn fill(net: &mut [f64], (attribute, width): (usize, usize), nodes: &[Vec<f64>]) {
    let shape: Vec<usize> = nodes.iter().map(Vec::len).collect();
    let (strides, slot) = (index::strides(&shape), |node: usize| node * width + attribute);
    let beside = |node: usize, a: usize, by: isize| {
        let at = node / strides[a] % shape[a];
        let to = at.checked_add_signed(by).filter(|&to| to < shape[a])?;
        Some((node + to * strides[a] - at * strides[a], nodes[a][to] - nodes[a][at]))
    };
    let around = |node: usize| {
        (0..2 * shape.len()).filter_map(move |i| Some(beside(node, i / 2, [-1, 1][i % 2])?.0))
    };
    let is_on_rim =
        |&node: &usize| net[slot(node)].is_nan() && around(node).any(|o| !net[slot(o)].is_nan());
    let mut layer: Vec<usize> = (0..net.len() / width).filter(is_on_rim).collect();
    for depth in 0.. {
        let guess = |&node: &usize| {
            let (mut sum, mut total) = (0.0, 0.0);
            for a in 0..shape.len() {
                let known = |by: isize| {
                    beside(node, a, by).map(|(o, t)| (net[slot(o)], t)).filter(|k| !k.0.is_nan())
                };
                let side = |by: isize| {
                    [known(by), known(by).and(known(2 * by)).filter(|_| depth < SLOPED)]
                };
                let line: Vec<(f64, f64)> =
                    [side(-1), side(1)].into_iter().flatten().flatten().collect();
                // Lagrange's polynomial; a line that knows more nodes counts for far more.
                let weight = 1e6f64.powi(line.len() as i32);
                for &(value, t) in &line {
                    let others = line.iter().filter(|other| other.1 != t);
                    sum += weight
                        * value
                        * others.map(|other| other.1 / (other.1 - t)).product::<f64>();
                }
                total += if line.is_empty() { 0.0 } else { weight };
            }
            sum / total
        };
        let values: Vec<f64> = layer.iter().map(guess).collect();
        layer.iter().zip(values).for_each(|(&node, value)| net[slot(node)] = value.max(f64::MIN));
        layer = layer.into_iter().flat_map(around).filter(|&o| net[slot(o)].is_nan()).collect();
        layer.sort_unstable();
        layer.dedup();
        if layer.is_empty() {
            break;
        }
    }
    net[attribute..].iter_mut().step_by(width).filter(|v| v.is_nan()).for_each(|v| *v = 0.0);
}

/// Masks each attribute in the `hidden` cells, and in those with a corner that is `missing` in it
/// or in the position. `missing` is laid out like the controls, or is empty.
pub fn masked(
    mut volume: Volume,
    nodes: &[Vec<f64>],
    missing: &[bool],
    hidden: &[bool],
) -> Result<Volume, Error> {
    let (k, fields) = (volume.attributes().len(), volume.fields());
    let position: Vec<usize> = (0..k).filter(|at| !fields.contains(at)).collect();
    let mut groups: Vec<(Vec<bool>, Vec<usize>)> = Vec::new();
    for &at in if fields.is_empty() { &position } else { &fields } {
        let lacks = |node: &[bool]| node[at] || position.iter().any(|&p| node[p]);
        let (mut empty, mut inner) = (missing.chunks(k).map(lacks).collect::<Vec<_>>(), 1);
        for count in nodes.iter().map(Vec::len) {
            let slabs = empty.chunks(inner * count);
            empty = slabs
                .flat_map(|slab| slab.iter().zip(&slab[inner..]).map(|(a, b)| a | b))
                .collect();
            inner *= count - 1;
        }
        empty.resize(inner, false);
        empty.iter_mut().zip(hidden).for_each(|(empty, hidden)| *empty |= hidden);
        match groups.iter_mut().find(|group| group.0 == empty) {
            Some(group) => group.1.push(at),
            None => groups.push((empty, vec![at])),
        }
    }
    for (empty, attributes) in groups.into_iter().filter(|group| group.0.contains(&true)) {
        volume = volume.with_mask(&attributes, Mask::new(nodes.to_vec(), empty)?)?;
    }
    Ok(volume)
}
