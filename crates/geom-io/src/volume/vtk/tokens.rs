//! Words and arrays of a legacy VTK file.

use crate::number::{UNUSABLE, is_usable};
use crate::{Error, text};

pub struct Tokens<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub binary: bool,
    pub takes_nan: bool,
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
        match is_usable(number) || self.takes_nan {
            true => Ok(number),
            false => Err(self.fault(format!("{number:e} {UNUSABLE}"))),
        }
    }

    /// `tuples` times `width` numbers of a type, or none if the array holds strings. Binary ones
    /// start here, and are big-endian.
    pub fn array(&mut self, kind: &str, tuples: usize, width: usize) -> Result<Vec<f64>, Error> {
        let count = tuples.saturating_mul(width);
        let numbers = match kind {
            "STRING" | "UTF8_STRING" | "VARIANT" => {
                (0..count).try_for_each(|_| self.skip_string(kind))?;
                Vec::new()
            }
            "BIT" if self.binary => {
                let bytes = self.take(count.div_ceil(8))?;
                (0..count).map(|at| f64::from(bytes[at / 8] >> (7 - at % 8) & 1)).collect()
            }
            _ => self.numbers(kind, count)?,
        };
        if self.accept("METADATA") {
            self.skip_metadata(width);
        }
        Ok(numbers)
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], Error> {
        let bytes = self.bytes[self.at..].get(..length);
        let bytes = bytes.ok_or_else(|| self.fault("the file is cut short"))?;
        self.at += length;
        Ok(bytes)
    }

    /// In text a string is a line. In binary its length comes first, in 8, 4, 2 or 1 bytes as the
    /// top two bits say.
    fn skip_string(&mut self, kind: &str) -> Result<(), Error> {
        let first = self.take(1)?[0];
        if !self.binary || kind == "VARIANT" {
            self.at -= 1;
            self.line();
            return Ok(());
        }
        let rest = self.take((8 >> (first >> 6)) - 1)?.iter();
        let length =
            rest.fold(u64::from(first & 0x3f), |length, &byte| length << 8 | u64::from(byte));
        self.take(length.try_into().unwrap_or(usize::MAX)).map(drop)
    }

    /// A blank line ends the block, except among the names, where it is a component without one.
    fn skip_metadata(&mut self, components: usize) {
        self.line();
        while let line @ [_, ..] = self.line() {
            if line.eq_ignore_ascii_case(b"COMPONENT_NAMES") {
                for _ in 0..components.min(self.bytes.len() - self.at) {
                    self.line();
                }
            }
        }
    }

    fn numbers(&mut self, kind: &str, count: usize) -> Result<Vec<f64>, Error> {
        let size = match kind.trim_start_matches("UNSIGNED_").trim_start_matches("SIGNED_") {
            "BIT" | "CHAR" | "VTKTYPEINT8" | "VTKTYPEUINT8" => 1,
            "SHORT" | "VTKTYPEINT16" | "VTKTYPEUINT16" => 2,
            "INT" | "FLOAT" | "VTKIDTYPE" | "VTKTYPEINT32" | "VTKTYPEUINT32" => 4,
            "LONG" | "LONG_LONG" | "DOUBLE" | "VTKTYPEINT64" | "VTKTYPEUINT64" => 8,
            _ => return Err(self.fault(format!("arrays of the type {kind} are not read"))),
        };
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
        Ok(numbers)
    }

    /// As [`array`](Self::array), with the type as the last word of this line.
    pub fn typed_array(&mut self, tuples: usize, width: usize) -> Result<Vec<f64>, Error> {
        let kind = self.keyword();
        self.line();
        self.array(&kind, tuples, width)
    }
}
