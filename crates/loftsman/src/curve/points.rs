//! The columns of a table of points.

use anyhow::anyhow;
use geom_core::DVec3;
use geom_io::Error;
use geom_io::csv::Table;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Spacing {
    /// Parallel to the line between the neighbours
    Uniform,
    /// Halfway between the two chords
    Centripetal,
    /// Along the circle through the neighbours
    Chordal,
}

impl From<Spacing> for g1_spline::Spacing {
    fn from(spacing: Spacing) -> Self {
        match spacing {
            Spacing::Uniform => Self::Uniform,
            Spacing::Centripetal => Self::Centripetal,
            Spacing::Chordal => Self::Chordal,
        }
    }
}

/// The columns of a vector's x, y and z, where the table has them.
#[derive(Clone, Copy, Default)]
pub struct Vector(pub [Option<usize>; 3]);

impl Vector {
    pub fn at(columns: &[usize]) -> Self {
        Self([0, 1, 2].map(|axis| columns.get(axis).copied()))
    }

    /// The columns named by the first of `prefixes` that the header uses, such as `dx` and `dy`.
    pub fn named(table: &Table, prefixes: &[&str]) -> Result<Self, Error> {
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
    pub fn optional(self, table: &Table, row: usize) -> Result<Option<DVec3>, Error> {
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

    pub fn required(self, table: &Table, row: usize) -> Result<DVec3, Error> {
        let missing = || Error::at_line(table.line(row), format!("point {row} has no position"));
        self.optional(table, row)?.ok_or_else(missing)
    }
}

/// The columns of a table with no header, up to the last that holds a number.
pub fn unnamed_columns(table: &Table) -> Vec<usize> {
    let mut columns = table.numeric_columns();
    // Directions are sparse, so one word among them must not make their column pass for labels.
    if let (Some(&first), Some(&last)) = (columns.first(), columns.last()) {
        let filled = |&column: &usize| table.cell(0, column).is_err() || columns.contains(&column);
        columns = (first..=last).filter(filled).collect();
    }
    columns
}

/// Warns of columns of numbers that mean nothing here, since a misspelt `dx` would change the curve.
pub fn unused_columns(table: &Table, used: &[Option<usize>]) -> Option<String> {
    let unused = table.numeric_columns().into_iter().filter(|&c| !used.contains(&Some(c)));
    let names: Vec<&String> = unused.filter_map(|column| table.names()?.get(column)).collect();
    (!names.is_empty()).then(|| format!("ignored the columns {names:?}"))
}

/// Puts the file's name and the point's line before an error. `lines` holds each point's line.
pub fn placed(error: &g1_spline::Error, path: &Path, lines: &[usize]) -> anyhow::Error {
    let line = error.point().and_then(|index| lines.get(index));
    let line = line.map_or(String::new(), |line| format!("line {line}: "));
    let advice = match error {
        g1_spline::Error::OutsideWedge { .. } | g1_spline::Error::DirectionAtEnd(_) => {
            "; without --strict every direction is met"
        }
        _ => "",
    };
    anyhow!("{}: {line}{error}{advice}", path.display())
}
