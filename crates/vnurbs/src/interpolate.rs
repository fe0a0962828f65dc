//! The model through every node of a structured grid.

use crate::error::{require, require_finite};
use crate::sweep::{Band, Factors};
use crate::volume::{PADDING, check_layout};
use crate::{Axis, Error, Volume, index};
use geom_core::{DVec3, Progress, StructuredGrid};

/// Averaged knots nearer than this count as coinciding.
const LEAST_KNOT_GAP: f64 = 1e-13;

/// The nodes of a lattice may stray by this share of its size, as single precision makes them.
const LATTICE_SLACK: f64 = 1e-6;

/// How to [`interpolate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InterpolateOptions {
    /// The degree along every axis, 3 by default. Degree 1 never overshoots the nodes.
    pub degree: usize,
    /// For a grid whose lines run along x, y and z: make those the parameters, with not-a-knot
    /// knots, and store no position. A grid without a position always gets its indices instead.
    pub lattice: bool,
    /// For watching and cancelling.
    pub progress: Progress,
}

impl Default for InterpolateOptions {
    fn default() -> Self {
        Self { degree: 3, lattice: false, progress: Progress::default() }
    }
}

/// Where [`interpolate`] did other than it was asked. Axes are those of the grid, from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct InterpolateReport {
    /// Axes with too few nodes for the degree, and the degree that they got.
    pub lowered: Vec<(usize, usize)>,
    /// Axes of a single node, which are no parameter of the model.
    pub dropped: Vec<usize>,
    /// Axes with uniform knots, because their grid lines have no length or repeat nodes.
    pub uniform: Vec<usize>,
}

/// The volume that meets every node of `grid`, up to rounding, at the Greville points of its axes.
///
/// Each axis runs from 0 to 1, with the mean of the Hartley-Judd knots of its grid lines. Above
/// degree 1 the values between nodes can leave the nodes' range.
///
/// # Errors
///
/// If the grid is incomplete, has a single node, or holds a value that is not finite.
pub fn interpolate(
    grid: &StructuredGrid,
    options: &InterpolateOptions,
) -> Result<(Volume, InterpolateReport), Error> {
    require!(grid.is_complete(), "the grid's values do not match its shape and attributes");
    require!(options.degree > 0, "the degree must be at least 1");
    let (kept, dropped): (Vec<usize>, _) = (0..grid.shape.len()).partition(|&a| grid.shape[a] > 1);
    require!(!kept.is_empty(), "the grid has a single node");
    check_layout(kept.len(), &grid.attributes)?;
    let shape: Vec<usize> = kept.iter().map(|&axis| grid.shape[axis]).collect();
    let mut report = InterpolateReport { dropped, ..Default::default() };
    let names = ["x", "y", "z"];
    let placed = names.iter().any(|name| grid.attribute(name).is_some());
    let positions: Vec<DVec3> = if placed { grid.positions().collect() } else { Vec::new() };
    require_finite(&grid.values, "the grid's values")?;
    let as_lattice = placed && options.lattice;
    let stored = |at: &usize| !(as_lattice && names.contains(&grid.attributes[*at].as_str()));
    let columns: Vec<usize> = (0..grid.attributes.len()).filter(stored).collect();
    require!(!columns.is_empty(), "the grid holds nothing but its position");
    let mut net = Vec::with_capacity(grid.nodes().len() * columns.len() + PADDING);
    match as_lattice {
        true => grid.nodes().for_each(|node| net.extend(columns.iter().map(|&at| node[at]))),
        false => net.extend(&grid.values),
    }
    options.progress.begin("interpolating", shape.len())?;
    let (mut axes, mut parameters) = (Vec::new(), Vec::new());
    for ((&count, stride), &original) in shape.iter().zip(index::strides(&shape)).zip(&kept) {
        let degree = options.degree.min(count - 1);
        if degree < options.degree {
            report.lowered.push((original, degree));
        }
        let (axis, nodes) = if as_lattice {
            let (coordinate, nodes) = lattice_line(&positions, count, stride)?;
            parameters.push(names[coordinate].to_owned());
            (not_a_knot(degree, &nodes)?, nodes)
        } else if placed {
            let inner = averaged_knots(&positions, count, stride, degree);
            report.uniform.extend(inner.is_none().then_some(original));
            let axis = match inner {
                Some(inner) => Axis::clamped(degree, [0.0, 1.0], inner)?,
                None => Axis::uniform(degree, count, [0.0, 1.0])?,
            };
            let nodes = axis.greville();
            (axis, nodes)
        } else {
            let nodes: Vec<f64> = (0..count).map(|node| node as f64).collect();
            (not_a_knot(degree, &nodes)?, nodes)
        };
        let singular = || Error::Invalid("the nodes are too uneven; lower the degree".into());
        let factors = Factors::new(&Band::sampling(&axis, &nodes, 0)).ok_or_else(singular)?;
        factors.solve(&mut net, stride * columns.len());
        axes.push(axis);
        options.progress.advance(1)?;
    }
    require!(parameters.is_sorted(), "a lattice's lines must run along x, y and z in that order");
    let attributes = columns.iter().map(|&at| grid.attributes[at].clone()).collect();
    Ok((Volume::new(axes, attributes, net, None)?.with_parameters(parameters)?, report))
}

/// The first node of every grid line along the axis with this many nodes and this stride.
fn line_starts(total: usize, count: usize, stride: usize) -> impl Iterator<Item = usize> {
    (0..total).step_by(count * stride).flat_map(move |slab| slab..slab + stride)
}

/// The inner Hartley-Judd knots, averaged over the lines that have a length, if they all differ.
fn averaged_knots(positions: &[DVec3], count: usize, stride: usize, degree: usize) -> Option<Vec<f64>> {
    let (mut sums, mut lines) = (vec![0.0; count - degree], 0.0);
    let (mut chords, mut knots) = (Vec::new(), Vec::new());
    for start in line_starts(positions.len(), count, stride) {
        let node = |at: usize| positions[start + at * stride];
        chords.clear();
        chords.extend((1..count).map(|at| node(at).distance(node(at - 1))));
        let mut total = 0.0;
        knots.clear();
        knots.extend(chords.windows(degree).map(|window| {
            total += window.iter().sum::<f64>();
            total
        }));
        // A collapsed edge has only the length that rounding gives it.
        if total > 16.0 * f64::EPSILON * (count * degree) as f64 * node(0).length() {
            sums.iter_mut().zip(&knots).for_each(|(sum, knot)| *sum += knot / total);
            lines += 1.0;
        }
    }
    let mut knots: Vec<f64> = sums.iter().map(|sum| sum / lines).collect();
    let distinct = knots[0] > LEAST_KNOT_GAP && knots.windows(2).all(|k| k[1] - k[0] > LEAST_KNOT_GAP);
    knots.pop();
    distinct.then_some(knots)
}

/// Knots at the nodes, or between them for an even degree, omitting those next to the ends.
fn not_a_knot(degree: usize, nodes: &[f64]) -> Result<Axis, Error> {
    let knot = |i: usize| 0.5 * (nodes[i + degree.div_ceil(2)] + nodes[i + degree / 2 + 1]);
    let domain = [nodes[0], nodes[nodes.len() - 1]];
    Axis::clamped(degree, domain, (0..nodes.len() - degree - 1).map(knot))
}

/// The coordinate along which all lines of an axis rise, and its value at each of their nodes.
fn lattice_line(positions: &[DVec3], count: usize, stride: usize) -> Result<(usize, Vec<f64>), Error> {
    let line = |start: usize| (0..count).map(move |at| positions[start + at * stride]);
    let reach = positions[(count - 1) * stride] - positions[0];
    let coordinate = reach.abs().max_position();
    let nodes: Vec<f64> = line(0).map(|node| node[coordinate]).collect();
    let is_straight = |start: usize| {
        line(start).zip(&nodes).all(|(node, &wanted)| {
            let mut ideal = positions[start];
            ideal[coordinate] = wanted;
            node.distance(ideal) <= LATTICE_SLACK * reach.length()
        })
    };
    let rising = nodes.windows(2).all(|pair| pair[0] < pair[1]);
    let regular = rising && line_starts(positions.len(), count, stride).all(is_straight);
    require!(regular, "the grid is no lattice: its lines do not all rise along x, y or z");
    Ok((coordinate, nodes))
}
