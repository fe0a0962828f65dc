//! Tables of points, read as the nodes of splines and surfaces.

use crate::{Advice, Job, Named, Result};
use g1_spline::{Node, SurfaceNode, Tangent};
use geom_core::DVec3;
use geom_io::csv::Table;
use geom_io::{Error, Parsed};
use std::io::Write;
use std::path::Path;

/// Nodes, and the line of the file that each stands on. Nodes from no file convert with `.into()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rows<N = Node<DVec3>> {
    /// The nodes in order.
    pub nodes: Vec<N>,
    /// Their lines, counted from 1; or none.
    pub lines: Vec<usize>,
    /// Whether the table says that they make a loop.
    pub closed: bool,
}

impl<N> From<Vec<N>> for Rows<N> {
    fn from(nodes: Vec<N>) -> Self {
        Self { nodes, lines: Vec::new(), closed: false }
    }
}

impl<N> Rows<N> {
    /// An error with the line of the point that it is about.
    pub(super) fn placed(&self, cause: g1_spline::Error) -> crate::Error {
        let line = cause.point().and_then(|index| self.lines.get(index)).copied();
        let is_strict = matches!(
            cause,
            g1_spline::Error::OutsideWedge { .. } | g1_spline::Error::DirectionAtEnd(_)
        );
        crate::Error { line, ..cause.into() }.advise(is_strict.then_some(Advice::Omit("strict")))
    }
}

/// The points of one or more curves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Points {
    /// Each curve's points.
    pub curves: Vec<Rows>,
    /// Whether they have a z.
    pub spatial: bool,
}

impl From<Vec<Node<DVec3>>> for Points {
    fn from(nodes: Vec<Node<DVec3>>) -> Self {
        Self {
            spatial: nodes.iter().any(|node| node.position.z != 0.0),
            curves: vec![nodes.into()],
        }
    }
}

/// Reads the columns x and y, and optionally z, dx, dy, dz, corner, k, curve, closed, and the
/// handles in_x, in_y, in_z and out_x, out_y, out_z.
pub fn read_points(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Points>> {
    job.read(path, |bytes| parse_points(bytes, &["curve"]))
}

/// Reads the columns x, y and z, and optionally the directions ux, uy, uz and vx, vy, vz.
pub fn read_grid(job: &mut Job, path: impl AsRef<Path>) -> Result<Named<Rows<SurfaceNode>>> {
    job.read(path, parse_grid)
}

/// As points, where a column `polyline` also parts the curves, and one that ends on its start is closed.
pub fn parse_polylines(bytes: &[u8]) -> Result<Parsed<Points>, Error> {
    let mut parsed = parse_points(bytes, &["curve", "polyline"])?;
    for rows in &mut parsed.value.curves {
        if let [first, _, _, .., last] = rows.nodes[..]
            && first.position == last.position
        {
            rows.closed = true;
            rows.nodes.pop_if(|last| last.tangent == Tangent::Free);
        }
    }
    Ok(parsed)
}

/// Writes each curve's nodes, and whether it is closed, with empty directions to be filled in.
pub fn write_points(
    out: &mut dyn Write,
    curves: impl Iterator<Item = (Vec<Node<DVec3>>, bool)>,
    spatial: bool,
) -> Result<(), Error> {
    let axes = &["x", "y", "z"][..2 + usize::from(spatial)];
    let vectors = ["", "d", "in_", "out_"]
        .into_iter()
        .flat_map(|v| axes.iter().map(move |a| format!("{v}{a}")));
    let names: Vec<String> =
        ["curve", "closed"].map(String::from).into_iter().chain(vectors).collect();
    let mut values = Vec::new();
    for (number, (nodes, closed)) in curves.enumerate() {
        for node in nodes {
            let handles = if let Tangent::Handles(handles) = node.tangent {
                handles
            } else {
                [DVec3::NAN; 2]
            };
            values.extend([number as f64, f64::from(closed)]);
            for vector in [node.position, DVec3::NAN, handles[0], handles[1]] {
                values.extend(&vector.to_array()[..axes.len()]);
            }
        }
    }
    geom_io::csv::write(out, &names, &values)
}

/// The first of `numbering` that is a column tells the curves apart.
fn parse_points(bytes: &[u8], numbering: &[&str]) -> Result<Parsed<Points>, Error> {
    let Parsed { value: table, mut warnings, .. } = geom_io::csv::read(bytes)?;
    let (position, direction) = if table.names().is_some() {
        (Vector::named(&table, &[""])?, Vector::named(&table, &["d", "t"])?)
    } else {
        match &unnamed_columns(&table)[..] {
            all @ ([_, _] | [_, _, _]) => (Vector::at(all), Vector::default()),
            all @ ([_, _, _, _] | [_, _, _, _, _, _]) => {
                let (position, direction) = all.split_at(all.len() / 2);
                (Vector::at(position), Vector::at(direction))
            }
            other => {
                let expected = "expected x,y[,z] with optional dx,dy[,dz]; add a header";
                return Err(Error::Invalid(format!(
                    "{} column(s) of numbers; {expected}",
                    other.len()
                )));
            }
        }
    };
    let extras @ [corner, k, closed] = ["corner", "k", "closed"].map(|name| table.column(name));
    let curve = numbering.iter().find_map(|name| table.column(name));
    let [arriving, leaving] = [Vector::named(&table, &["in_"])?, Vector::named(&table, &["out_"])?];
    warnings.extend(unused_columns(
        &table,
        &[position.0, direction.0, extras, arriving.0, leaving.0, [curve; 3]].concat(),
    ));
    let (mut curves, mut current) = (vec![Rows::from(Vec::new())], None);
    for row in 0..table.rows() {
        let cell =
            |column: Option<usize>| column.map_or(Ok(None), |column| table.cell(row, column));
        let is_corner = cell(corner)?.is_some_and(|flag| flag != 0.0);
        let tangent = match (direction.optional(&table, row)?, cell(k)?, is_corner) {
            (None, None, false) => Tangent::Free,
            (Some(direction), None, false) => Tangent::Direction(direction),
            (None, Some(k), false) => Tangent::K(k),
            (None, None, true) => Tangent::Corner,
            _ => {
                let cause = "give a point only one of a direction, a k and a corner";
                return Err(Error::at_line(table.line(row), cause));
            }
        };
        let tangent =
            match (arriving.optional(&table, row)?, leaving.optional(&table, row)?, tangent) {
                (Some(arriving), Some(leaving), Tangent::Free) => {
                    Tangent::Handles([arriving, leaving])
                }
                (Some(arriving), Some(leaving), Tangent::Direction(to)) if to != DVec3::ZERO => {
                    Tangent::Handles([arriving, leaving].map(|h| to.normalize() * h.length()))
                }
                (Some(_), None, _) | (None, Some(_), _) => {
                    return Err(Error::at_line(
                        table.line(row),
                        "give a point both handles or neither",
                    ));
                }
                _ => tangent,
            };
        if let Some(number) = cell(curve)?
            && current.replace(number).is_some_and(|before| before != number)
        {
            curves.push(Vec::new().into());
        }
        if let Some(rows) = curves.last_mut() {
            rows.nodes.push(Node::with_tangent(position.required(&table, row)?, tangent));
            rows.lines.push(table.line(row));
            rows.closed |= cell(closed)?.is_some_and(|flag| flag != 0.0);
        }
    }
    let mut parsed =
        Parsed::new(Points { curves, spatial: position.0[2].or(direction.0[2]).is_some() });
    parsed.warnings = warnings;
    Ok(parsed)
}

fn parse_grid(bytes: &[u8]) -> Result<Parsed<Rows<SurfaceNode>>, Error> {
    let Parsed { value: table, mut warnings, .. } = geom_io::csv::read(bytes)?;
    let vectors @ [position, first, second] = if table.names().is_some() {
        let named = |prefixes: &[&str]| Vector::named(&table, prefixes);
        [named(&[""])?, named(&["u", "du", "d"])?, named(&["v", "dv"])?]
    } else {
        let columns = unnamed_columns(&table);
        if ![3, 6, 9].contains(&columns.len()) {
            let expected = "expected x,y,z with optional ux,uy,uz and vx,vy,vz; add a header";
            return Err(Error::Invalid(format!(
                "{} column(s) of numbers; {expected}",
                columns.len()
            )));
        }
        [0, 3, 6].map(|start| Vector::at(columns.get(start..).unwrap_or_default()))
    };
    warnings.extend(unused_columns(&table, vectors.map(|v| v.0).as_flattened()));
    let node = |row: usize| {
        let mut node = SurfaceNode::new(position.required(&table, row)?);
        node.directions = [first.optional(&table, row)?, second.optional(&table, row)?];
        Ok((node, table.line(row)))
    };
    let (nodes, lines) = (0..table.rows()).map(node).collect::<Result<_, Error>>()?;
    let mut parsed = Parsed::new(Rows { nodes, lines, closed: false });
    parsed.warnings = warnings;
    Ok(parsed)
}

/// The columns of a vector's x, y and z, where the table has them.
#[derive(Clone, Copy, Default)]
struct Vector([Option<usize>; 3]);

impl Vector {
    fn at(columns: &[usize]) -> Self {
        Self([0, 1, 2].map(|axis| columns.get(axis).copied()))
    }

    /// The columns named by the first of `prefixes` that the header uses, such as `dx` and `dy`.
    fn named(table: &Table, prefixes: &[&str]) -> Result<Self, Error> {
        for prefix in prefixes {
            let names = ["x", "y", "z"].map(|axis| format!("{prefix}{axis}"));
            let columns = names.each_ref().map(|name| table.column(name));
            if prefix.is_empty() || columns != [None; 3] {
                table.require(&[&names[0], &names[1]])?;
                return Ok(Self(columns));
            }
        }
        Ok(Self::default())
    }

    /// `None` if all its cells are empty. A missing column is 0.
    fn optional(self, table: &Table, row: usize) -> Result<Option<DVec3>, Error> {
        let (mut vector, mut given, mut empty) = (DVec3::ZERO, false, false);
        for (axis, column) in self.0.iter().enumerate().filter_map(|(i, c)| Some((i, (*c)?))) {
            match table.cell(row, column)? {
                Some(value) => (vector[axis], given) = (value, true),
                None => empty = true,
            }
        }
        if given && empty {
            let cause =
                format!("point {row} has a coordinate or part of a direction empty; give 0");
            return Err(Error::at_line(table.line(row), cause));
        }
        Ok(given.then_some(vector))
    }

    fn required(self, table: &Table, row: usize) -> Result<DVec3, Error> {
        let missing = || Error::at_line(table.line(row), format!("point {row} has no position"));
        self.optional(table, row)?.ok_or_else(missing)
    }
}

/// The columns of a table with no header, up to the last that holds a number.
fn unnamed_columns(table: &Table) -> Vec<usize> {
    let mut columns = table.numeric_columns();
    // Directions are sparse, so one word among them must not make their column pass for labels.
    if let (Some(&first), Some(&last)) = (columns.first(), columns.last()) {
        let filled = |&column: &usize| table.cell(0, column).is_err() || columns.contains(&column);
        columns = (first..=last).filter(filled).collect();
    }
    columns
}

/// Warns of columns of numbers that mean nothing here, since a misspelt `dx` would change the curve.
fn unused_columns(table: &Table, used: &[Option<usize>]) -> Option<String> {
    let unused = table.numeric_columns().into_iter().filter(|&c| !used.contains(&Some(c)));
    let names: Vec<&String> = unused.filter_map(|column| table.names()?.get(column)).collect();
    (!names.is_empty()).then(|| format!("ignored the columns {names:?}"))
}
