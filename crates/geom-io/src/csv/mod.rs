//! Tables of numbers in CSV, as people and spreadsheets save them.
//!
//! The separator (comma, semicolon, tab, bar or spaces), decimal commas, a title above the header
//! and a missing header are detected. Empty rows and lines that start with `#` are passed over.
//! Text is a fault only in a column that is asked for.
//!
//! ```
//! let table = geom_io::csv::read(b"Survey\nname;Y;X\nwell;2,5;1\n")?.value;
//! let columns = table.require(&["x", "y"])?;
//! assert_eq!(table.numbers(&columns)?, [1.0, 2.5]);
//! # Ok::<(), geom_io::Error>(())
//! ```

mod assign;
mod cell;
mod layout;
#[cfg(test)]
mod tests;

use crate::{Error, Parsed, text};
use cell::{Cell, Mark};
use layout::Layout;
use std::io::Write;

/// The most columns that a table may have.
const MAX_COLUMNS: usize = 4096;

/// The most cells that a table may have, the empty ones included.
const MAX_CELLS: usize = 200_000_000;

/// Rows of numbers, some of which may be missing.
#[derive(Clone, Debug, Default)]
pub struct Table {
    names: Option<Vec<String>>,
    columns: Vec<Column>,
    lines: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct Column {
    /// NaN where the cell is empty or at fault. Trailing empty cells are not stored.
    values: Vec<f64>,
    numbers: usize,
    texts: usize,
    /// The cells at fault, and those among them that say NaN.
    faults: usize,
    nans: usize,
    /// The line and cause of the first cell that is not a usable number.
    fault: Option<(usize, String)>,
    /// The first cell such as `1.234`, and the first such as `1,234`.
    doubtful: [Option<(usize, String)>; 2],
}

impl Table {
    /// The header's names, if there is a header.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The number of rows of data.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// The line of the file, counted from 1, on which a row stands.
    pub fn line(&self, row: usize) -> usize {
        self.lines.get(row).copied().unwrap_or_default()
    }

    /// The column of that name. Letter case and a unit in brackets, as in `X (mm)`, do not matter.
    pub fn column(&self, name: &str) -> Option<usize> {
        let names = self.names()?;
        let bare = |name: &str| {
            let name = name.split(['(', '[']).next().unwrap_or_default();
            name.trim().to_lowercase().replace([' ', '-'], "_")
        };
        let exact = names.iter().position(|other| other == name);
        exact.or_else(|| names.iter().position(|other| bare(other) == bare(name)))
    }

    /// The columns of these names or, in a table without a header, the first columns of numbers.
    pub fn require(&self, names: &[&str]) -> Result<Vec<usize>, Error> {
        let Some(header) = self.names() else {
            let first = self.numeric_columns().get(..names.len()).map(<[usize]>::to_vec);
            let cause = || format!("too few columns of numbers; expected {}", names.join(", "));
            return first.ok_or_else(|| Error::Invalid(cause()));
        };
        let missing = |name| format!("no column {name:?}; the header has {}", header.join(", "));
        names.iter().map(|&n| self.column(n).ok_or_else(|| Error::Invalid(missing(n)))).collect()
    }

    /// The columns that hold numbers, which leaves out labels, notes and empty columns.
    pub fn numeric_columns(&self) -> Vec<usize> {
        let numeric = |column: &Column| column.numbers > 0 && 4 * column.numbers >= column.texts;
        (0..self.width()).filter(|&at| numeric(&self.columns[at])).collect()
    }

    /// The number in a cell, or `None` if it is empty. Fails if any cell of the column holds text,
    /// NaN or a number beyond 1e100.
    pub fn cell(&self, row: usize, column: usize) -> Result<Option<f64>, Error> {
        let Some(cells) = self.columns.get(column) else { return Ok(None) };
        if let Some((line, cause)) = &cells.fault {
            return Err(Error::at_line(*line, format!("{}: {cause}", self.label(column))));
        }
        Ok(cells.values.get(row).copied().filter(|value| !value.is_nan()))
    }

    /// As [`cell`](Self::cell), but NaN is one more way to leave a cell empty.
    pub fn measured(&self, row: usize, column: usize) -> Result<Option<f64>, Error> {
        match self.columns.get(column) {
            Some(cells) if cells.faults == cells.nans => {
                Ok(cells.values.get(row).copied().filter(|value| !value.is_nan()))
            }
            _ => self.cell(row, column),
        }
    }

    /// The numbers of these columns, row after row. Fails as [`cell`](Self::cell) does, and on an
    /// empty cell.
    pub fn numbers(&self, columns: &[usize]) -> Result<Vec<f64>, Error> {
        let mut numbers = Vec::with_capacity(self.rows() * columns.len().min(self.width()));
        for (row, &line) in self.lines.iter().enumerate() {
            for &column in columns {
                let empty = || format!("{} is empty; give it a number", self.label(column));
                numbers.push(self.cell(row, column)?.ok_or_else(|| Error::at_line(line, empty()))?);
            }
        }
        Ok(numbers)
    }

    fn label(&self, column: usize) -> String {
        match self.names().and_then(|names| names.get(column)).filter(|name| !name.is_empty()) {
            Some(name) => format!("column {name:?}"),
            None => format!("column {}", column + 1),
        }
    }
}

impl Column {
    fn push(&mut self, row: usize, line: usize, text: &str, cell: Cell) {
        let shown = || text.chars().take(40).collect::<String>();
        let cause = match cell {
            Cell::Empty => return,
            Cell::Number { value, mark, doubtful } => {
                self.numbers += 1;
                self.values.resize(row, f64::NAN);
                self.values.push(value);
                if let (Some(mark), true) = (mark, doubtful) {
                    self.doubtful[mark as usize].get_or_insert_with(|| (line, shown()));
                }
                return;
            }
            Cell::OutOfRange => {
                self.numbers += 1;
                crate::number::UNUSABLE
            }
            Cell::Failed => {
                self.numbers += 1;
                "is a spreadsheet's error; correct the cell"
            }
            Cell::Text => {
                self.texts += 1;
                "is not a number"
            }
        };
        self.faults += 1;
        self.nans += usize::from(text.trim().parse().is_ok_and(f64::is_nan));
        self.fault.get_or_insert_with(|| (line, format!("{:?} {cause}", shown())));
    }
}

/// Reads a table that has at least one row of numbers.
pub fn read(bytes: &[u8]) -> Result<Parsed<Table>, Error> {
    let text = text::decode(bytes);
    if text.contains('\0') {
        return Err(Error::Invalid("this is not a text file; save the table as CSV".into()));
    }
    let Layout { separator, names, first_line, mut warnings } = Layout::detect(&text);
    let columns = vec![Column::default(); names.as_ref().map_or(0, Vec::len).min(MAX_COLUMNS)];
    let mut table = Table { names, columns, lines: Vec::new() };
    let (mut seen, mut certain) = ([false; 2], [false; 2]);
    layout::for_each_row(&text, separator, first_line, |line, cells| {
        let row = table.rows();
        if let Some(names) = table.names().filter(|names| cells.len() > names.len()) {
            let (found, named) = (cells.len(), names.len());
            let advice = "name every column, and use semicolons between cells with decimal commas";
            return Err(Error::at_line(
                line,
                format!("{found} cells under {named} names; {advice}"),
            ));
        }
        let mut inner_lines = cells.iter().flat_map(|cell| cell.lines().skip(1));
        if inner_lines.any(|inner| layout::count_cells(inner, separator).0 >= 2) {
            return Err(Error::at_line(line, "a quote runs on over rows of numbers; close it"));
        }
        let width = cells.len().max(table.width());
        if width > MAX_COLUMNS || width * row > MAX_CELLS {
            let cause = format!("past the limit of {MAX_COLUMNS} columns or {MAX_CELLS} cells");
            return Err(Error::at_line(line, cause));
        }
        table.columns.resize_with(width, Column::default);
        for (column, text) in table.columns.iter_mut().zip(cells) {
            let cell = Cell::parse(text);
            if let Cell::Number { mark: Some(mark), doubtful, .. } = cell {
                seen[mark as usize] = true;
                certain[mark as usize] |= !doubtful;
            }
            column.push(row, line, text, cell);
        }
        table.lines.push(line);
        Ok(())
    })?;
    if table.columns.iter().all(|column| column.numbers == 0) {
        table.cell(0, 0)?;
        return Err(Error::Invalid("the table has no rows of numbers".into()));
    }
    let (point, comma) = (Mark::Point as usize, Mark::Comma as usize);
    // Semicolons go with decimal commas, and commas between cells with decimal points.
    let ambiguous = [certain[comma], seen[point] || (separator != b';' && !certain[comma])];
    let unsure = [separator != b',' && !certain[point], !certain[comma]];
    for mark in [point, comma].into_iter().filter(|&mark| unsure[mark] && !ambiguous[mark]) {
        let doubts = table.columns.iter().filter_map(|column| column.doubtful[mark].as_ref());
        warnings.extend(doubts.min().map(|(line, text)| {
            format!("took the mark in {text:?} on line {line} and its like for a decimal mark, though it could separate thousands")
        }));
    }
    for column in &mut table.columns {
        let doubts = column.doubtful.iter().zip(ambiguous).filter(|(_, ambiguous)| *ambiguous);
        if let Some((line, text)) = doubts.filter_map(|(first, _)| first.clone()).min() {
            let advice = "save the numbers with one decimal mark and no thousands separators";
            column.faults += 1;
            column.fault.get_or_insert((line, format!("{text:?} can be read two ways; {advice}")));
        }
    }
    Ok(Parsed { value: table, warnings })
}

/// Writes a header and rows of `names.len()` numbers that read back bit for bit. NaN is written as
/// an empty cell. A name that a spreadsheet would run as a formula gets an apostrophe before it.
pub fn write(out: &mut dyn Write, names: &[impl AsRef<str>], values: &[f64]) -> Result<(), Error> {
    if names.is_empty() || !values.len().is_multiple_of(names.len()) {
        return Err(Error::Invalid("the numbers do not fill whole rows".into()));
    }
    let quoted = |name: &str| match name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => name.to_owned(),
        false => text::csv_cell(name),
    };
    writeln!(out, "{}", names.iter().map(|n| quoted(n.as_ref())).collect::<Vec<_>>().join(","))?;
    for row in values.chunks(names.len()) {
        for (column, value) in row.iter().enumerate() {
            if !value.is_nan() {
                write!(out, "{value:?}")?;
            }
            out.write_all(if column + 1 < row.len() { b"," } else { b"\n" })?;
        }
    }
    Ok(())
}
