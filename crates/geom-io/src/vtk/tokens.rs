//! Words and arrays of a legacy VTK file.

use crate::number::{UNUSABLE, is_usable};
use crate::{Error, text};

pub struct Tokens<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub binary: bool,
}

impl<'a> Tokens<'a> {
    pub fn fault(&self, cause: impl Into<String>) -> Error {
        match self.binary {
            true => Error::at_byte(self.at, cause),
            false => Error::at_line(
                1 + self.bytes[..self.at].iter().filter(|&&b| b == b'\n').count(),
                cause,
            ),
        }
    }

    /// The rest of the line.
    pub fn line(&mut self) -> &'a [u8] {
        let line =
            self.bytes[self.at..].split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        self.at += line.len();
        line.trim_ascii()
    }

    /// The next word, or an empty one at the end.
    pub fn word(&mut self) -> &'a [u8] {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        self.at = self.bytes.len() - rest.len() + word.len();
        word
    }

    pub fn keyword(&mut self) -> String {
        String::from_utf8_lossy(self.word()).chars().take(40).collect::<String>().to_uppercase()
    }

    /// Passes over the next word if it is `keyword`.
    pub fn accept(&mut self, keyword: &str) -> bool {
        let before = self.at;
        let found = self.word().eq_ignore_ascii_case(keyword.as_bytes());
        self.at = if found { self.at } else { before };
        found
    }

    pub fn name(&mut self) -> String {
        text::percent_decoded(self.word())
    }

    fn parse<T: std::str::FromStr>(&mut self, what: &str) -> Result<T, Error> {
        let word = self.word();
        str::from_utf8(word).ok().and_then(|word| word.parse().ok()).ok_or_else(|| match word {
            [] => self.fault("the file is cut short"),
            _ => self.fault(format!(
                "{:?} is not {what}",
                String::from_utf8_lossy(&word[..word.len().min(24)])
            )),
        })
    }

    pub fn count(&mut self) -> Result<usize, Error> {
        self.parse("a count")
    }

    pub fn number(&mut self) -> Result<f64, Error> {
        let number = self.parse("a number")?;
        self.checked(number)
    }

    fn checked(&self, number: f64) -> Result<f64, Error> {
        match is_usable(number) {
            true => Ok(number),
            false => Err(self.fault(format!("{number:e} {UNUSABLE}"))),
        }
    }

    /// `tuples` times `width` numbers of a type. Binary ones start here, and are big-endian.
    pub fn array(&mut self, kind: &str, tuples: usize, width: usize) -> Result<Vec<f64>, Error> {
        let size = match kind.trim_start_matches("UNSIGNED_").trim_start_matches("SIGNED_") {
            "CHAR" | "VTKTYPEINT8" | "VTKTYPEUINT8" => 1,
            "SHORT" | "VTKTYPEINT16" | "VTKTYPEUINT16" => 2,
            "INT" | "FLOAT" | "VTKIDTYPE" | "VTKTYPEINT32" | "VTKTYPEUINT32" => 4,
            "LONG" | "DOUBLE" | "VTKTYPEINT64" | "VTKTYPEUINT64" => 8,
            _ => return Err(self.fault(format!("arrays of the type {kind} are not read"))),
        };
        let count = tuples.saturating_mul(width);
        let length = count.saturating_mul(if self.binary { size } else { 1 });
        let Some(bytes) = self.bytes[self.at..].get(..length) else {
            return Err(self.fault(format!("the file is cut short: {count} numbers should follow")));
        };
        let unsigned = kind.contains("UNSIGNED") || kind.contains("UINT");
        let decode = |bytes: &[u8]| {
            let bits = bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
            match kind {
                "FLOAT" => f32::from_bits(bits as u32).into(),
                "DOUBLE" => f64::from_bits(bits),
                _ if unsigned => bits as f64,
                _ => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            }
        };
        let numbers: Result<Vec<f64>, Error> = match self.binary {
            true => bytes.chunks(size).map(|bytes| self.checked(decode(bytes))).collect(),
            false => (0..count).map(|_| self.number()).collect(),
        };
        let numbers = numbers?;
        self.at += if self.binary { length } else { 0 };
        if self.accept("METADATA") {
            self.line();
            while !self.line().is_empty() {}
        }
        Ok(numbers)
    }

    /// As [`array`](Self::array), with the type as the last word of this line.
    pub fn typed_array(&mut self, tuples: usize, width: usize) -> Result<Vec<f64>, Error> {
        let kind = self.keyword();
        self.line();
        self.array(&kind, tuples, width)
    }
}
