//! The model through every node of a structured grid.

use super::{gaps, unfold};
use crate::analysis::frame::POSITION;
use crate::error::{require, require_finite};
use crate::spline::axis::check_degree;
use crate::spline::band::{Band, Factors};
use crate::spline::jet::add_scaled;
use crate::spline::volume::{PADDING, check_layout};
use crate::{Axis, Error, Order, Volume, index};
use geom_core::{DVec3, Progress, StructuredGrid};

/// Averaged knots nearer than this count as coinciding.
const LEAST_KNOT_GAP: f64 = 1e-13;

/// A miss up to this share of an attribute's size is rounding.
const ROUNDING: f64 = 1e-10;

/// Controls up to this many times the size of their nodes leave a miss well within [`ROUNDING`].
const SAFE_GROWTH: f64 = 1e3;

/// How to [`interpolate`].
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct InterpolateOptions {
    /// The degree along every axis, 3 by default. Degree 1 never overshoots the nodes.
    pub degree: usize,
    /// If the grid's lines run exactly along x, y and z, make those the parameters, with not-a-knot
    /// knots, and store no position. A grid without a position always gets its indices that way.
    pub lattice: bool,
    /// Where the spline would fold cells, crease it so that it runs straight across them. That adds
    /// controls, so the nodes keep their parameters but are no longer all Greville points.
    pub unfold: bool,
    /// For each cell of the grid, the first axis fastest, whether it is empty; or none.
    pub hidden_cells: Vec<bool>,
    /// For watching and cancelling.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(InterpolateOptions {
    with_degree(degree: usize),
    with_lattice(lattice: bool),
    with_unfold(unfold: bool),
    with_hidden_cells(hidden_cells: Vec<bool>),
    with_progress(progress: Progress),
});

impl Default for InterpolateOptions {
    fn default() -> Self {
        Self {
            degree: 3,
            lattice: false,
            unfold: false,
            hidden_cells: Vec::new(),
            progress: Progress::default(),
        }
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
    /// Whether the nodes' own coordinates or indices are the parameters.
    pub lattice: bool,
    /// Attributes that miss a node by more than 1e-10 of their size, and their greatest miss.
    /// At a high degree rough data need controls so large that rounding them shows.
    #[cfg_attr(feature = "serde", serde(default))]
    pub missed: Vec<(String, f64)>,
    /// Cells that were straightened, so that they no longer fold.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unfolded: usize,
}

/// The volume that meets every node of `grid`, up to rounding, at the Greville points of its axes.
///
/// Each axis runs from 0 to 1, with the mean of the Hartley-Judd knots of its grid lines; but see
/// [`InterpolateOptions::lattice`]. Above degree 1 the values between nodes can leave
/// the nodes' range. The report tells of any attribute whose nodes are missed.
///
/// A NaN [masks](Volume::with_mask) its attribute in the cells around its node.
///
/// # Errors
///
/// If the grid is incomplete, has a single node, or holds an infinite value.
pub fn interpolate(
    grid: &StructuredGrid,
    options: &InterpolateOptions,
) -> Result<(Volume, InterpolateReport), Error> {
    require!(
        Mismatch,
        grid.is_complete(),
        "the grid's values do not match its shape and attributes"
    );
    check_degree(options.degree)?;
    let (kept, dropped): (Vec<usize>, _) = (0..grid.shape.len()).partition(|&a| grid.shape[a] > 1);
    require!(TooFew, !kept.is_empty(), "the grid has a single node");
    check_layout(kept.len(), &grid.attributes)?;
    let shape: Vec<usize> = kept.iter().map(|&axis| grid.shape[axis]).collect();
    let mut report = InterpolateReport { dropped, ..Default::default() };
    let names = POSITION;
    let placed = names.iter().any(|name| grid.attribute(name).is_some());
    let lines = if placed && options.lattice { lattice_lines(grid, &shape) } else { None };
    report.lattice = lines.is_some() || !placed;
    let stored = |at: &usize| !(report.lattice && names.contains(&grid.attributes[*at].as_str()));
    let columns: Vec<usize> = (0..grid.attributes.len()).filter(stored).collect();
    let mut net = Vec::with_capacity(grid.nodes().len() * columns.len() + PADDING);
    match columns[..] {
        _ if lines.is_none() => net.extend(&grid.values),
        [only] => net.extend(grid.nodes().map(|node| node[only])),
        _ => grid.nodes().for_each(|node| net.extend(columns.iter().map(|&at| node[at]))),
    }
    let cells: usize = shape.iter().map(|count| count - 1).product();
    require!(
        Mismatch,
        [0, cells].contains(&options.hidden_cells.len()),
        "there must be a flag for each of {cells} cells"
    );
    let mut missing = Vec::new();
    if require_finite(&net, "").is_err() {
        missing = net.iter().map(|value| value.is_nan()).collect();
        let known: Vec<f64> = net.iter().copied().filter(|value| !value.is_nan()).collect();
        require_finite(&known, "the grid's values")?;
    }
    options.progress.begin("interpolating", shape.len())?;
    let sizes = sizes(&net, columns.len());
    let (mut axes, mut parameters, mut lattice) = (Vec::new(), Vec::new(), Vec::new());
    for ((&count, stride), &original) in shape.iter().zip(index::strides(&shape)).zip(&kept) {
        let degree = options.degree.min(count - 1);
        if degree < options.degree {
            report.lowered.push((original, degree));
        }
        let (axis, nodes) = if let Some(lines) = &lines {
            parameters.push(names[axes.len()].to_owned());
            (not_a_knot(degree, &lines[axes.len()])?, lines[axes.len()].clone())
        } else if placed {
            let inner = averaged_knots(grid, count, stride, degree);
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
        axes.push(axis);
        lattice.push(nodes);
    }
    for at in (0..columns.len()).filter(|_| !missing.is_empty()) {
        gaps::fill(&mut net, (at, columns.len()), &lattice);
    }
    for ((axis, nodes), stride) in axes.iter().zip(&lattice).zip(index::strides(&shape)) {
        let singular = || Error::Degenerate("the nodes are too uneven; lower the degree".into());
        let factors = Factors::new(&Band::sampling(axis, nodes, 0)).ok_or_else(singular)?;
        factors.solve(&mut net, stride * columns.len());
        options.progress.advance(1)?;
    }
    let attributes = columns.iter().map(|&at| grid.attributes[at].clone()).collect();
    let grown = self::sizes(&net, columns.len());
    let mut volume = Volume::new(axes, attributes, net, None)?.with_parameters(parameters)?;
    if grown.iter().zip(&sizes).any(|(grown, size)| *grown > SAFE_GROWTH * size) {
        let values = volume.evaluate_lattice(&lattice, Order::Value)?;
        for (at, (&column, size)) in columns.iter().zip(sizes).enumerate() {
            let found = values.iter().skip(at).step_by(columns.len());
            let misses = grid.nodes().zip(found).map(|(node, value)| (node[column] - value).abs());
            let miss = misses.fold(0.0, f64::max);
            report
                .missed
                .extend((miss > ROUNDING * size).then(|| (grid.attributes[column].clone(), miss)));
        }
    }
    if options.unfold && volume.has_position() && matches!(shape.len(), 2 | 3) {
        (volume, report.unfolded) = unfold::unfold(volume, &lattice, &options.progress)?;
    }
    if !missing.is_empty() || options.hidden_cells.contains(&true) {
        volume = gaps::masked(volume, &lattice, &missing, &options.hidden_cells)?;
    }
    Ok((volume, report))
}

/// The greatest magnitude in each of `width` columns.
fn sizes(values: &[f64], width: usize) -> Vec<f64> {
    /// Rows taken as one, so that the loop runs on vectors.
    const ROWS: usize = 16;
    let mut wide = vec![0.0; ROWS * width];
    for rows in values.chunks(wide.len()) {
        for (size, value) in wide.iter_mut().zip(rows) {
            *size = if value.abs() > *size { value.abs() } else { *size };
        }
    }
    (0..width).map(|at| wide.iter().skip(at).step_by(width).copied().fold(0.0, f64::max)).collect()
}

/// The inner Hartley-Judd knots, averaged over the lines that have a length, if they all differ.
///
/// A line's knots are linear in its chords, so the chords are averaged, each line's scaled to its total.
fn averaged_knots(
    grid: &StructuredGrid,
    count: usize,
    stride: usize,
    degree: usize,
) -> Option<Vec<f64>> {
    /// Lines side by side in memory that are walked together.
    const ABREAST: usize = 32;
    let (k, [x, y, z]) = (grid.attributes.len(), POSITION.map(|name| grid.attribute(name)));
    let node = |at: usize| {
        let coordinate = |column: Option<usize>| column.map_or(0.0, |c| grid.values[at * k + c]);
        DVec3::new(coordinate(x), coordinate(y), coordinate(z))
    };
    // The number of windows of `degree` chords that a chord is in.
    let uses = |chord: usize| (chord + 1).min(count - 1 - chord).min(degree).min(count - degree);
    let (mut sums, mut chords) =
        (vec![0.0; count - 1], vec![0.0; (count - 1) * ABREAST.min(stride)]);
    for slab in (0..grid.values.len() / k).step_by(count * stride) {
        for first in (slab..slab + stride).step_by(ABREAST) {
            let (lines, mut totals) = (ABREAST.min(slab + stride - first), [0.0; ABREAST]);
            for chord in 0..count - 1 {
                for (line, total) in totals[..lines].iter_mut().enumerate() {
                    let from = first + line + chord * stride;
                    let length = node(from).distance(node(from + stride));
                    chords[line * (count - 1) + chord] = length;
                    *total += uses(chord) as f64 * length;
                }
            }
            for (line, &total) in totals[..lines].iter().enumerate() {
                // A collapsed edge has only the length that rounding gives it.
                if total
                    > 16.0 * f64::EPSILON * (count * degree) as f64 * node(first + line).length()
                {
                    add_scaled(&mut sums, total.recip(), &chords[line * (count - 1)..]);
                }
            }
        }
    }
    let mut total = 0.0;
    let running = sums.windows(degree).map(|window| {
        total += window.iter().sum::<f64>();
        total
    });
    let mut knots: Vec<f64> = running.collect();
    knots.iter_mut().for_each(|knot| *knot /= total);
    let distinct =
        knots[0] > LEAST_KNOT_GAP && knots.windows(2).all(|k| k[1] - k[0] > LEAST_KNOT_GAP);
    knots.pop();
    distinct.then_some(knots)
}

/// Knots at the nodes, or between them for an even degree, omitting those next to the ends.
pub(super) fn not_a_knot(degree: usize, nodes: &[f64]) -> Result<Axis, Error> {
    let knot = |i: usize| 0.5 * (nodes[i + degree.div_ceil(2)] + nodes[i + degree / 2 + 1]);
    let domain = [nodes[0], nodes[nodes.len() - 1]];
    Axis::clamped(degree, domain, (0..nodes.len() - degree - 1).map(knot))
}

/// The coordinates along each axis, if they rise along x, y and z in turn, every node is at their
/// crossing, and the grid holds something besides.
fn lattice_lines(grid: &StructuredGrid, shape: &[usize]) -> Option<Vec<Vec<f64>>> {
    let (k, strides) = (grid.attributes.len(), index::strides(shape));
    let columns = POSITION.map(|name| grid.attribute(name));
    let line = |axis: usize| {
        let column = (*columns.get(axis)?)?;
        let line: Vec<f64> =
            (0..shape[axis]).map(|at| grid.values[at * strides[axis] * k + column]).collect();
        line.windows(2).all(|pair| pair[0] < pair[1]).then_some(line)
    };
    let lines = (0..shape.len()).map(line).collect::<Option<Vec<_>>>()?;
    let mut rows = grid.values.chunks(shape[0] * k).zip(index::all(&shape[1..]));
    let regular = rows.all(|(row, at)| {
        let mut along =
            columns.iter().enumerate().filter_map(|(axis, column)| Some((axis, (*column)?)));
        along.all(|(axis, column)| {
            let found = row.chunks_exact(k).map(|node| node[column]);
            match axis {
                0 => found.eq(lines[0].iter().copied()),
                _ => found.eq(std::iter::repeat_n(
                    lines.get(axis).map_or(0.0, |l| l[at[axis - 1]]),
                    shape[0],
                )),
            }
        })
    });
    (regular && k > columns.iter().flatten().count()).then_some(lines)
}
