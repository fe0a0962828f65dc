//! Finding a table's separator, header and first row.

use super::cell::{Cell, is_failure, is_spoiled};
use crate::{Error, text};
use std::borrow::Cow;

/// In order of preference; a space stands for any run of blanks.
const SEPARATORS: [u8; 5] = *b";\t,| ";

/// The lines from which the layout is judged.
const SAMPLE_LINES: usize = 400;

pub struct Layout {
    pub separator: u8,
    pub names: Option<Vec<String>>,
    /// The line, counted from 1, from which on all rows are data.
    pub first_line: usize,
    /// What was passed over, or taken for a header, that might have been data.
    pub warnings: Vec<String>,
}

struct Row {
    line: usize,
    cells: Vec<String>,
    numbers: usize,
    texts: usize,
}

impl Row {
    /// Whether most of its texts were meant as numbers.
    fn is_spoiled(&self) -> bool {
        let is_text = |cell: &str| Cell::parse(cell) == Cell::Text;
        2 * self.cells.iter().filter(|cell| is_text(cell) && is_spoiled(cell)).count() > self.texts
    }

    fn shown(&self) -> String {
        format!("line {}, {}", self.line, text::quoted(&self.cells.join(" ")))
    }
}

impl Layout {
    pub fn detect(text: &str) -> Self {
        let head: String = text.split_inclusive('\n').take(SAMPLE_LINES).collect();
        let candidates = SEPARATORS.map(|separator| (separator, sample(&head, separator)));
        // The right separator sets the most numbers free, and then leaves the least text.
        let best = candidates.into_iter().min_by_key(|(_, rows)| {
            let data = &rows[rows.len() / 4..];
            let numbers: usize = data.iter().map(|row| row.numbers).sum();
            let texts = data.iter().filter(|row| row.numbers > 0).map(|row| row.texts);
            (std::cmp::Reverse(numbers), texts.sum::<usize>())
        });
        let (separator, rows) = best.unwrap_or_default();
        let typical = |count: fn(&Row) -> usize| {
            let mut counts: Vec<_> = rows.iter().filter(|r| r.numbers > 0).map(count).collect();
            counts.sort_unstable();
            counts.get(counts.len() / 2).copied().unwrap_or(1)
        };
        let (numbers, texts) = (typical(|r| r.numbers).min(2), typical(|r| r.texts));
        let is_data = |row: &Row| row.numbers >= numbers && row.texts <= texts;

        let above = &rows[..rows.iter().position(is_data).unwrap_or(rows.len())];
        let width = rows.get(above.len()).map_or(0, |row| row.cells.len());
        let is_worded = |row: &&Row| row.numbers == 0 && row.texts >= numbers && !row.is_spoiled();
        let worded = || above.iter().filter(is_worded);
        let mostly_words = |row: &&Row| {
            let starts_with_number = Cell::parse(&row.cells[0]).is_numeric();
            row.texts > row.numbers && !starts_with_number && !row.is_spoiled()
        };
        let names_x = |row: &&Row| row.cells.iter().any(|cell| cell.eq_ignore_ascii_case("x"));
        let header = (worded().rfind(names_x))
            .or_else(|| worded().rfind(|row| row.cells.len() >= width && !is_units(row)))
            .or_else(|| above.last().filter(mostly_words).filter(|row| row.cells.len() == width));
        let first = match header {
            Some(header) => rows.iter().find(|row| row.line > header.line && !is_units(row)),
            // A row with a number, and no word or as many cells as the data, is faulty and no title.
            None => rows.iter().find(|r| {
                let has_number = r.numbers > 0 || r.is_spoiled();
                let is_wordless = !r.cells.concat().contains(char::is_alphabetic);
                let is_full = r.cells.len() >= width.min(numbers + texts);
                is_data(r) || (has_number && (is_wordless || is_full))
            }),
        };
        let first_line = first.map_or(rows.last().map_or(0, |row| row.line) + 1, |row| row.line);
        let names = match header {
            Some(header) => Ok(header.cells.iter().map(|name| unguarded(name)).collect()),
            None => commented_header(&head, separator, first_line, width),
        };
        let is_hint = |row: &Row| row.cells[0].to_lowercase().starts_with("sep=");
        let is_header = |row: &Row| header.is_some_and(|header| header.line == row.line);
        let skipped: Vec<_> =
            rows.iter().filter(|r| r.line < first_line && !is_hint(r) && !is_header(r)).collect();
        let mut warnings = Vec::from_iter(skipped.last().map(|last| {
            format!("skipped {} line(s) above the numbers, up to {}", skipped.len(), last.shown())
        }));
        let doubtful =
            header.filter(|row| row.numbers > 0 || row.cells.iter().any(|cell| is_spoiled(cell)));
        warnings.extend(doubtful.map(|row| format!("took {} for the header", row.shown())));
        warnings.extend(commented_rows(text, separator));
        warnings.extend(names.as_ref().err().cloned().flatten());
        Self { separator, names: names.ok(), first_line, warnings }
    }
}

/// How many cells of a line are numbers, and how many are text. Quotes are not heeded.
pub fn count_cells(line: &str, separator: u8) -> (usize, usize) {
    let parts =
        |c: char| if separator == b' ' { c.is_whitespace() } else { c == char::from(separator) };
    let cells = line.split(parts).map(|cell| Cell::parse(trimmed(cell)));
    cells.fold((0, 0), |(numbers, texts), cell| {
        (numbers + usize::from(cell.is_numeric()), texts + usize::from(cell == Cell::Text))
    })
}

/// A warning for comments that may be rows: after the first cell they hold numbers and little else.
fn commented_rows(text: &str, separator: u8) -> Option<String> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| {
        let may_be_row = is_comment(line) && line.contains(|c: char| c.is_ascii_digit());
        let counts = may_be_row.then(|| count_cells(line.trim_start(), separator));
        counts.is_some_and(|(numbers, texts)| numbers > 0 && texts <= numbers)
    });
    let (first, _) = lines.next()?;
    let count = 1 + lines.count();
    Some(format!("skipped {count} row(s) of numbers that start with #, the first on line {first}"))
}

fn unguarded(name: &str) -> String {
    name.strip_prefix('\'').filter(|rest| text::is_formula(rest)).unwrap_or(name).to_owned()
}

/// Whether a row under the header gives the columns' units.
fn is_units(row: &Row) -> bool {
    const UNITS: [&str; 12] =
        ["mm", "cm", "m", "km", "in", "ft", "deg", "degrees", "rad", "s", "m/s", "-"];
    let unit = |cell: &&String| cell.starts_with(['[', '(']) || UNITS.contains(&cell.as_str());
    row.numbers == 0 && !row.is_spoiled() && 2 * row.cells.iter().filter(unit).count() > row.texts
}

/// The header that numpy and gnuplot write as a comment above the numbers, or else a warning of a
/// comment that may be one.
///
/// A comment just above the numbers is the header if it has a name for each column. One further up,
/// or with other separators or a label such as `columns:`, must also name x.
fn commented_header(
    head: &str,
    separator: u8,
    first: usize,
    width: usize,
) -> Result<Vec<String>, Option<String>> {
    let (mut adjacent, mut doubt) = (None, None);
    let above: Vec<_> = (1..first).zip(head.lines()).collect();
    for (line, text) in above.into_iter().rev() {
        let Some(comment) = text.trim_start().strip_prefix('#') else { continue };
        let comment = comment.trim_start_matches('#');
        let names = |text: &str, separator: u8| {
            let row = sample(text, separator).pop()?;
            (row.cells.len() == width && row.numbers == 0).then_some(row.cells)
        };
        let texts = [comment.split_once(':').map_or(comment, |(_, rest)| rest), comment];
        let mut readings = texts.into_iter().flat_map(|text| SEPARATORS.map(|s| names(text, s)));
        let has_x = |names: &Vec<String>| names.iter().any(|name| name.eq_ignore_ascii_case("x"));
        let plain = names(comment, separator);
        if let Some(names) = readings.find_map(|names| names.filter(has_x)) {
            return Ok(names);
        }
        adjacent = adjacent.or(plain.clone().filter(|_| line + 1 == first));
        let words = super::assign::words(comment);
        let names_axes = ["x", "y"].iter().all(|axis| words.iter().any(|word| word == axis));
        if names_axes || (separator != b' ' && width > 1 && plain.is_some()) {
            let shown = text::quoted(text.trim());
            doubt.get_or_insert(format!(
                "the comment on line {line}, {shown}, was not taken for the header"
            ));
        }
    }
    adjacent.ok_or(doubt)
}

fn sample(head: &str, separator: u8) -> Vec<Row> {
    let mut rows = Vec::new();
    // A fault is met again, and reported, when the whole table is read.
    let _ = for_each_row(head, separator, 1, |line, cells| {
        let cells = &cells[..cells.len().min(super::MAX_COLUMNS + 1)];
        let numbers = cells.iter().filter(|cell| Cell::parse(cell).is_numeric()).count();
        let texts = cells.iter().filter(|cell| !cell.is_empty()).count() - numbers;
        rows.push(Row { line, cells: cells.iter().map(|&c| c.into()).collect(), numbers, texts });
        Ok(())
    });
    rows
}

/// Visits the rows from `first_line` on that hold anything, with trimmed cells and without the
/// empty cells at their end.
pub fn for_each_row(
    text: &str,
    separator: u8,
    first_line: usize,
    mut visit: impl FnMut(usize, &[&str]) -> Result<(), Error>,
) -> Result<(), Error> {
    let text = if separator == b' ' || text.lines().any(is_comment) {
        let cleaned = |line: &str| match (is_comment(line), separator) {
            (true, _) => "\n".to_owned(),
            (_, b' ') => line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n",
            _ => format!("{line}\n"),
        };
        Cow::Owned(text.lines().map(cleaned).collect())
    } else {
        Cow::Borrowed(text)
    };
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let (mut reader, mut record) = (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
    while reader.read_record(&mut record).map_err(|error| Error::Invalid(error.to_string()))? {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank =
            text.as_bytes().iter().skip(byte as usize).take_while(|&&byte| byte == b'\n').count();
        let line = line as usize + blank;
        let mut cells: Vec<&str> = record.iter().map(trimmed).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if line >= first_line && !cells.is_empty() {
            visit(line, &cells)?;
        }
    }
    Ok(())
}

/// Quotes after a space, as in `a, "b"`, reach here still on the cell.
fn trimmed(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}

/// A spreadsheet's error, such as `#DIV/0!` or `#N/A`, is a faulty cell and no comment.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with('#') && {
        let word = line.split(SEPARATORS.map(char::from)).next().unwrap_or_default();
        let is_banner = word.bytes().all(|byte| byte == b'#')
            && (line.contains(char::is_alphabetic) || !line.contains(|c: char| c.is_ascii_digit()))
            && !line[word.len()..].starts_with([',', ';', '\t', '|']);
        is_banner || !is_failure(word)
    }
}
