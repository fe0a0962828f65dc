//! The file as records: a name under group code 0, and the pairs of code and value that follow.

use crate::{Error, Place, text};
use geom_core::DVec3;
use std::borrow::Cow;

pub(super) const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

pub(super) struct Pair<'a> {
    pub code: i32,
    pub value: Cow<'a, str>,
    place: Place,
}

impl Pair<'_> {
    fn error(&self, cause: String) -> Error {
        Error::Malformed { place: self.place, cause }
    }

    pub fn number(&self) -> Result<f64, Error> {
        // Some exporters write the decimal comma of their locale; DXF never groups thousands.
        let number = self.value.parse().or_else(|_| self.value.replace(',', ".").parse::<f64>());
        number.ok().filter(|number| number.is_finite()).ok_or_else(|| {
            let value: String = self.value.chars().take(40).collect();
            self.error(format!("group {} needs a finite number, not {value:?}", self.code))
        })
    }
}

/// Decodes a text file. Before AutoCAD 2007 the header names the code page.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let plain = text::decode(bytes);
    if str::from_utf8(bytes).is_ok() || bytes.iter().take(4).any(|&byte| byte == 0) {
        return plain;
    }
    let page = plain.split_once("$DWGCODEPAGE").and_then(|(_, rest)| rest.lines().nth(2));
    let label = match page.unwrap_or_default().trim().to_uppercase().trim_start_matches("ANSI_") {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "950" => "big5".into(),
        number => format!("windows-{number}"),
    };
    match encoding_rs::Encoding::for_label(label.as_bytes()) {
        Some(encoding) => text::decode(encoding.decode(bytes).0.as_bytes()).into_owned().into(),
        None => plain,
    }
}

fn ends_file(pair: &Pair) -> bool {
    pair.code == 0 && pair.value.eq_ignore_ascii_case("EOF")
}

pub(super) fn text_pairs(text: &str) -> Result<Vec<Pair<'_>>, Error> {
    let lines = (1..).zip(text.lines().map(str::trim)).skip_while(|(_, line)| line.is_empty());
    // Line endings that were converted twice leave a blank line after every line.
    let is_double_spaced = lines.clone().skip(1).step_by(2).all(|(_, line)| line.is_empty());
    let mut lines = lines.step_by(1 + usize::from(is_double_spaced));
    let mut pairs = Vec::new();
    // A value may be empty, but a blank line where a code is due means nothing.
    while let Some((line, code)) = lines.find(|(_, code)| !code.is_empty()) {
        let code = code.parse().map_err(|_| {
            let found: String = code.chars().take(40).collect();
            Error::at_line(line, format!("expected a DXF group code, found {found:?}"))
        })?;
        let may_be_empty = code != 0 && !(10..100).contains(&code);
        let Some((line, value)) = lines.find(|(_, value)| may_be_empty || !value.is_empty()) else {
            return Err(Error::at_line(line, "the file ends before this group's value"));
        };
        pairs.push(Pair { code, value: value.into(), place: Place::Line(line) });
        if pairs.last().is_some_and(ends_file) {
            break;
        }
    }
    Ok(pairs)
}

pub(super) fn binary_pairs(bytes: &[u8]) -> Result<Vec<Pair<'static>>, Error> {
    let mut rest = bytes.get(BINARY_MARK.len()..).unwrap_or_default();
    // Up to release 12 a code is one byte; the first code is 0.
    let wide_codes = rest.get(1) == Some(&0);
    let mut pairs = Vec::new();
    while !rest.is_empty() && !pairs.last().is_some_and(ends_file) {
        let at = bytes.len() - rest.len();
        let (code, value) = binary_pair(&mut rest, wide_codes)
            .ok_or_else(|| Error::at_byte(at, "the file ends inside a group"))?;
        pairs.push(Pair { code, value: value.into(), place: Place::Byte(at) });
    }
    Ok(pairs)
}

fn binary_pair(rest: &mut &[u8], wide_codes: bool) -> Option<(i32, String)> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let narrow = if wide_codes { u8::MAX } else { take::<1>(rest)?[0] };
    let code = if narrow == u8::MAX { i16::from_le_bytes(take(rest)?) } else { narrow.into() };
    let value = match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
            format!("{:e}", f64::from_le_bytes(take(rest)?))
        }
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            i16::from_le_bytes(take(rest)?).to_string()
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => i32::from_le_bytes(take(rest)?).to_string(),
        160..=169 => i64::from_le_bytes(take(rest)?).to_string(),
        290..=299 => take::<1>(rest)?[0].to_string(),
        310..=319 | 1004 => {
            let length = usize::from(take::<1>(rest)?[0]);
            rest.split_off(..length).map(|_| String::new())?
        }
        _ => {
            let length = rest.iter().position(|&byte| byte == 0)?;
            text::decode(&rest.split_off(..=length)?[..length]).into_owned()
        }
    };
    Some((code.into(), value))
}

#[derive(Clone, Copy)]
pub(super) struct Record<'a>(pub &'a [Pair<'a>]);

impl<'a> Record<'a> {
    pub fn all(pairs: &'a [Pair<'a>]) -> Vec<Self> {
        let records = pairs.chunk_by(|_, next| next.code != 0);
        records.filter(|record| record[0].code == 0).map(Self).collect()
    }

    pub fn kind(self) -> String {
        self.0[0].value.to_ascii_uppercase()
    }

    pub fn is(self, kind: &str) -> bool {
        self.0[0].value.eq_ignore_ascii_case(kind)
    }

    pub fn error(self, cause: impl std::fmt::Display) -> Error {
        let kind = if self.0[0].code == 0 { self.kind() } else { "point".into() };
        self.0[0].error(format!("{kind:.40}: {cause}"))
    }

    /// The pairs before any embedded object, which uses the same codes for its own ends.
    pub fn pairs(self) -> impl Iterator<Item = &'a Pair<'a>> {
        self.0.iter().take_while(|pair| pair.code != 101)
    }

    fn find(self, code: i32) -> Option<&'a Pair<'a>> {
        self.pairs().find(|pair| pair.code == code)
    }

    /// A name, with the escapes `\U+XXXX` of older files decoded.
    pub fn name(self, code: i32) -> Option<String> {
        let mut parts = self.find(code)?.value.split("\\U+");
        let mut name = parts.next()?.to_owned();
        for part in parts {
            let unit = part.get(..4).and_then(|digits| u32::from_str_radix(digits, 16).ok());
            match unit.and_then(char::from_u32) {
                Some(letter) => name.extend([letter].into_iter().chain(part[4..].chars())),
                None => name.extend(["\\U+", part]),
            }
        }
        Some(name)
    }

    pub fn number_or(self, code: i32, default: f64) -> Result<f64, Error> {
        self.find(code).map_or(Ok(default), Pair::number)
    }

    pub fn required(self, code: i32) -> Result<f64, Error> {
        self.find(code).ok_or_else(|| self.error(format!("group {code} is missing")))?.number()
    }

    pub fn integer(self, code: i32) -> Result<i64, Error> {
        Ok(self.number_or(code, 0.0)? as i64)
    }

    pub fn numbers(self, code: i32) -> Result<Vec<f64>, Error> {
        self.pairs().filter(|pair| pair.code == code).map(Pair::number).collect()
    }

    /// The point whose x has this code; y and z follow at steps of 10.
    pub fn point_or(self, code: i32, default: DVec3) -> Result<DVec3, Error> {
        let [x, y, z] = [0, 1, 2].map(|i| self.number_or(code + 10 * i as i32, default[i]));
        Ok(DVec3::new(x?, y?, z?))
    }

    pub fn point(self, code: i32) -> Result<DVec3, Error> {
        let (x, y) = (self.required(code)?, self.required(code + 10)?);
        Ok(DVec3::new(x, y, self.number_or(code + 20, 0.0)?))
    }

    /// One record for each repetition of `code`, with the pairs up to the next.
    pub fn repeats(self, code: i32) -> impl Iterator<Item = Self> {
        let own = &self.0[..self.pairs().count()];
        own.chunk_by(move |_, next| next.code != code).skip(1).map(Self)
    }

    pub fn points(self, code: i32) -> Result<Vec<DVec3>, Error> {
        self.repeats(code).map(|repeat| repeat.point(code)).collect()
    }
}
