//! The ways in which a PLOT3D file's bytes can be taken as a row of numbers.

use crate::{Error, text};
use std::borrow::Cow;

/// The most numbers that repeat counts such as `100*0.0` may add.
const MAX_REPEATED: usize = 50_000_000;

/// Positions in a source count numbers for text, and bytes otherwise.
pub enum Source<'a> {
    Text(Vec<f64>),
    Binary {
        /// The bytes without any record marks.
        body: Cow<'a, [u8]>,
        big_endian: bool,
        /// The length of each Fortran record, if there are any.
        records: Vec<usize>,
    },
}

fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

impl<'a> Source<'a> {
    /// All readings of the bytes, the most telling first.
    pub fn readings(bytes: &'a [u8]) -> Result<Vec<Self>, Error> {
        // A binary file starts with a small integer, which has at least two zero bytes in a row.
        if !bytes[..bytes.len().min(8)].windows(2).any(|pair| pair == [0, 0]) {
            return Ok(vec![Self::Text(numbers(&text::decode(bytes))?)]);
        }
        let marks = [(4, false), (4, true), (8, false), (8, true)].into_iter();
        let marked = marks.filter_map(|(size, big_endian)| without_marks(bytes, size, big_endian));
        let bare =
            |big_endian| Self::Binary { body: bytes.into(), big_endian, records: Vec::new() };
        Ok(marked.chain([false, true].map(bare)).collect())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Text(numbers) => numbers.len(),
            Self::Binary { body, .. } => body.len(),
        }
    }

    pub fn records(&self) -> &[usize] {
        match self {
            Self::Text(_) => &[],
            Self::Binary { records, .. } => records,
        }
    }

    /// The size of an integer, and those that a real can have.
    pub fn sizes(&self) -> (usize, &'static [usize]) {
        match self {
            Self::Text(_) => (1, &[1]),
            Self::Binary { .. } => (4, &[8, 4]),
        }
    }

    pub fn integer(&self, at: usize) -> Option<i32> {
        match self {
            Self::Text(numbers) => numbers.get(at).filter(|n| n.fract() == 0.0).map(|&n| n as i32),
            Self::Binary { body, big_endian, .. } => {
                Some(unsigned(body.get(at..at + 4)?, *big_endian) as i32)
            }
        }
    }

    /// The real at a position that is known to be inside.
    pub fn real(&self, at: usize, size: usize) -> f64 {
        match self {
            Self::Text(numbers) => numbers[at],
            Self::Binary { body, big_endian, .. } => {
                match unsigned(&body[at..at + size], *big_endian) {
                    bits if size == 4 => f32::from_bits(bits as u32).into(),
                    bits => f64::from_bits(bits),
                }
            }
        }
    }

    /// Whether all from `at` on is what fills a file up to whole disk blocks or records.
    pub fn is_padding(&self, at: usize) -> bool {
        match self {
            Self::Text(numbers) => at == numbers.len(),
            Self::Binary { body, .. } => body.get(at..).is_some_and(|rest| {
                rest.len() < 1 << 16 && rest.iter().all(|byte| matches!(byte, 0 | b'\n' | b'\r'))
            }),
        }
    }
}

/// The content of a Fortran sequential file, in which each record's length stands on both sides.
fn without_marks(mut rest: &[u8], size: usize, big_endian: bool) -> Option<Source<'static>> {
    let (mut body, mut records) = (Vec::new(), Vec::new());
    while rest.iter().any(|&byte| byte != 0) {
        let (mark, after) = rest.split_at_checked(size)?;
        let (record, after) =
            after.split_at_checked(unsigned(mark, big_endian).try_into().ok()?)?;
        rest = after.strip_prefix(mark)?;
        body.extend(record);
        records.push(record.len());
    }
    Some(Source::Binary { body: body.into(), big_endian, records })
}

/// Reads numbers as Fortran's list-directed input does.
fn numbers(text: &str) -> Result<Vec<f64>, Error> {
    let (mut numbers, mut repeated) = (Vec::new(), 0usize);
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split(['#', '!']).next().unwrap_or_default();
        for word in content.split(|c: char| c.is_whitespace() || c == ',').filter(|w| !w.is_empty())
        {
            let (count, value) = word.split_once('*').unwrap_or(("1", word));
            let Some((count, value)) = count.parse::<usize>().ok().zip(fortran_real(value)) else {
                let word: String = word.chars().take(24).collect();
                return Err(Error::at_line(
                    line,
                    format!("{word:?} is not a number of a PLOT3D file"),
                ));
            };
            repeated = repeated.saturating_add(count.saturating_sub(1));
            if repeated > MAX_REPEATED {
                let cause =
                    format!("repeat counts add more than the limit of {MAX_REPEATED} numbers");
                return Err(Error::at_line(line, cause));
            }
            numbers.resize(numbers.len() + count, value);
        }
    }
    Ok(numbers)
}

/// Also with `D` for `E`, or with no letter before a signed exponent, as in `1.5-100`.
fn fortran_real(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| word.replace(['d', 'D'], "e").parse().ok()).or_else(|| {
        let (digits, exponent) = word.split_at(word.rfind(['+', '-'])?);
        format!("{digits}e{exponent}")
            .parse()
            .ok()
            .filter(|_| digits.contains('.') && exponent.len() == 4)
    })
}
