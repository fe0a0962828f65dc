//! The syntax of the file: numbered instances, each of one or more records of values.

use crate::Error;
use std::borrow::Cow;

/// The deepest nesting of lists. The schemas need three.
const MAX_NESTING: usize = 16;

/// Records of a complex instance that hold a supertype's attributes, in the order in which a simple
/// instance would list them. Any other record follows these.
const SUPERTYPES: [&str; 9] = [
    "REPRESENTATION_ITEM",
    "REPRESENTATION",
    "REPRESENTATION_RELATIONSHIP",
    "B_SPLINE_CURVE",
    "B_SPLINE_SURFACE",
    "MANIFOLD_SOLID_BREP",
    "ELEMENTARY_SURFACE",
    "SWEPT_SURFACE",
    "SURFACE_CURVE",
];

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    /// `$` or `*`.
    Omitted,
    Reference(u64),
    Number(f64),
    Text(&'a str),
    /// What stands between dots.
    Word(&'a str),
    List(Vec<Value<'a>>),
}

pub fn fault(id: u64, cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("#{id}: {cause}"))
}

pub struct File<'a> {
    /// Each instance's number and the text after its `=`, sorted.
    instances: Vec<(u64, &'a str)>,
}

/// The text without the spaces and comments at its start.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match text.strip_prefix("/*") {
            Some(comment) => text = comment.split_once("*/").map_or("", |(_, rest)| rest),
            None => return text,
        }
    }
}

/// The text up to the next semicolon outside strings and comments, and that after it.
fn statement(text: &str) -> Option<(&str, &str)> {
    let mut at = 0;
    loop {
        at += text.as_bytes()[at..].iter().position(|byte| matches!(byte, b';' | b'\'' | b'/'))?;
        at += match &text.as_bytes()[at..] {
            [b';', ..] => return Some((&text[..at], &text[at + 1..])),
            [b'\'', ..] => text[at + 1..].find('\'')? + 2,
            [b'/', b'*', ..] => text[at + 2..].find("*/")? + 4,
            _ => 1,
        };
    }
}

/// The keyword at the start of the text, in capitals, and the text after it.
fn keyword(text: &str) -> (Cow<'_, str>, &str) {
    let length = text.bytes().position(|b| !b.is_ascii_alphanumeric() && !b"_-!".contains(&b));
    let (word, rest) = text.split_at(length.unwrap_or(text.len()));
    let has_lower = word.bytes().any(|byte| byte.is_ascii_lowercase());
    (if has_lower { word.to_ascii_uppercase().into() } else { word.into() }, skip_blanks(rest))
}

/// The values of the list at the start of `text`, which is left after it.
fn list<'a>(text: &mut &'a str, depth: usize) -> Option<Vec<Value<'a>>> {
    *text = skip_blanks(text.strip_prefix('(').filter(|_| depth < MAX_NESTING)?);
    let mut values = Vec::with_capacity(4);
    while !text.starts_with(')') {
        values.push(value(text, depth)?);
        *text = skip_blanks(text);
        *text = if text.starts_with(')') { text } else { skip_blanks(text.strip_prefix(',')?) };
    }
    *text = skip_blanks(&text[1..]);
    Some(values)
}

fn value<'a>(text: &mut &'a str, depth: usize) -> Option<Value<'a>> {
    let (value, length) = match text.as_bytes() {
        [b'(', ..] => return list(text, depth + 1).map(Value::List),
        [b'$' | b'*', ..] => (Value::Omitted, 1),
        [quote @ (b'\'' | b'"'), ..] => {
            let mut end = 0;
            // A quote inside a string is doubled.
            while text.as_bytes().get(end) == Some(quote) {
                end += text[end + 1..].find(char::from(*quote))? + 2;
            }
            (Value::Text(&text[1..end - 1]), end)
        }
        [b'.', letter, ..] if !letter.is_ascii_digit() => {
            let end = 1 + text[1..].find('.')?;
            (Value::Word(&text[1..end]), end + 1)
        }
        [letter, ..] if letter.is_ascii_alphabetic() => {
            // A typed value, such as `LENGTH_MEASURE(2.5)`, stands for what it holds.
            *text = keyword(text).1;
            return list(text, depth + 1)?.pop();
        }
        bytes => {
            let end =
                bytes.iter().position(|b| !b.is_ascii_alphanumeric() && !b"#.+-".contains(b))?;
            match text[..end].strip_prefix('#') {
                Some(id) => (Value::Reference(id.parse().ok()?), end),
                None => (Value::Number(text[..end].parse().ok()?), end),
            }
        }
    };
    *text = &text[length..];
    Some(value)
}

impl<'a> File<'a> {
    pub fn index(text: &'a str) -> Result<Self, Error> {
        let (mut rest, mut instances) = (skip_blanks(text), Vec::new());
        if keyword(rest).0 != "ISO-10303-21" {
            let cause = "not a STEP file: it does not start with ISO-10303-21; unpack it if it is compressed";
            return Err(Error::Invalid(cause.into()));
        }
        while keyword(rest).0 != "END-ISO-10303-21" {
            let last = instances.last().map_or(0, |&(id, _)| id);
            let (one, after) =
                statement(rest).ok_or_else(|| fault(last, "the file is cut short after this"))?;
            if let Some(instance) = one.strip_prefix('#') {
                let parts = instance
                    .split_once('=')
                    .and_then(|(id, body)| Some((id.trim().parse().ok()?, skip_blanks(body))));
                instances.push(
                    parts.ok_or_else(|| fault(last, "the instance after this is malformed"))?,
                );
            }
            rest = skip_blanks(after);
        }
        instances.sort_by_key(|&(id, _)| id);
        match instances.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
            Some(pair) => Err(fault(pair[0].0, "two instances have this number")),
            None => Ok(Self { instances }),
        }
    }

    /// Every instance that has a record whose keyword passes `is_wanted`.
    pub fn all(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Entity<'a>>, Error> {
        let mut found = Vec::new();
        for &(id, text) in &self.instances {
            let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let may_be = match text.starts_with('(') {
                true => words.any(|word| {
                    word.starts_with(char::is_alphabetic) && is_wanted(&keyword(word).0)
                }),
                false => is_wanted(&keyword(text).0),
            };
            if may_be {
                found.extend(Some(self.get(id)?).filter(|entity| entity.kinds().any(&is_wanted)));
            }
        }
        Ok(found)
    }

    pub fn get(&self, id: u64) -> Result<Entity<'a>, Error> {
        let at = self.instances.binary_search_by_key(&id, |&(id, _)| id);
        let mut text =
            self.instances[at.map_err(|_| fault(id, "this is referred to, but missing"))?].1;
        let mut records = Vec::new();
        let is_complex = text.strip_prefix('(').map(|inner| text = skip_blanks(inner)).is_some();
        while records.is_empty() || is_complex && !text.starts_with(')') {
            let name;
            (name, text) = keyword(text);
            records.push((
                name,
                list(&mut text, 0).ok_or_else(|| fault(id, "the instance is malformed"))?,
            ));
        }
        let rank =
            |name: &str| SUPERTYPES.iter().position(|&other| other == name).unwrap_or(usize::MAX);
        records.sort_by_key(|(name, _)| (name.starts_with("RATIONAL_"), rank(name)));
        Ok(Entity { id, records })
    }
}

/// One instance. The attributes of a complex one are numbered as those of a simple one would be.
pub struct Entity<'a> {
    pub id: u64,
    records: Vec<(Cow<'a, str>, Vec<Value<'a>>)>,
}

impl<'a> Entity<'a> {
    pub fn kinds(&self) -> impl Iterator<Item = &str> {
        self.records.iter().map(|(name, _)| &**name)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kinds().any(|name| name == kind)
    }

    /// The first of `known` that it is. Otherwise an error says that it is no `wanted` that is read.
    pub fn kind(&self, wanted: &str, known: &[&'static str]) -> Result<&'static str, Error> {
        known.iter().copied().find(|kind| self.is(kind)).ok_or_else(|| {
            let kinds: String =
                self.kinds().collect::<Vec<_>>().join(" ").chars().take(160).collect();
            self.fault(format!("{kinds} is no kind of {wanted} that is read"))
        })
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(self.id, cause)
    }

    /// The values of one record.
    pub fn record(&self, kind: &str) -> Option<&[Value<'a>]> {
        self.records.iter().find(|(name, _)| name == kind).map(|(_, values)| &values[..])
    }

    pub fn values(&self) -> impl Iterator<Item = &Value<'a>> {
        self.records.iter().flat_map(|(_, values)| values)
    }

    pub fn at(&self, index: usize) -> &Value<'a> {
        self.values().nth(index).unwrap_or(&Value::Omitted)
    }

    /// An attribute, as `read` takes it.
    pub fn get<'b, T>(
        &'b self,
        index: usize,
        read: impl Fn(&'b Value<'a>) -> Option<T>,
    ) -> Result<T, Error> {
        read(self.at(index)).ok_or_else(|| {
            self.fault(format!(
                "attribute {} is missing, out of range or of the wrong type",
                index + 1
            ))
        })
    }

    pub fn reference(&self, index: usize) -> Result<u64, Error> {
        self.get(index, Value::reference)
    }

    pub fn references(&self, index: usize) -> Result<Vec<u64>, Error> {
        self.get(index, |value| value.each(Value::reference))
    }

    pub fn number(&self, index: usize) -> Result<f64, Error> {
        self.get(index, Value::number)
    }

    /// A flag, which is true unless it is given as false.
    pub fn flag(&self, index: usize) -> bool {
        !matches!(self.at(index), Value::Word("F" | "f"))
    }

    /// A string with its escapes resolved; empty if it is omitted.
    pub fn text(&self, index: usize) -> String {
        let &Value::Text(mut rest) = self.at(index) else { return String::new() };
        let mut text = String::new();
        while let Some((plain, escaped)) = rest.split_once('\\') {
            let run = |start: &str| escaped.strip_prefix(start)?.split_once("\\X0\\");
            let byte = escaped.strip_prefix("X\\").and_then(|after| after.split_at_checked(2));
            let coded = run("X2\\").zip(Some(4)).or(run("X4\\").zip(Some(8))).or(byte.zip(Some(2)));
            let ((digits, after), width) =
                coded.unwrap_or((("5C", escaped.strip_prefix('\\').unwrap_or(escaped)), 2));
            let code = |digits: &[u8]| {
                char::from_u32(u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?)
            };
            text += plain;
            text.extend(
                digits.as_bytes().chunks(width).map(|digits| code(digits).unwrap_or('\u{fffd}')),
            );
            rest = after;
        }
        (text + rest).replace("''", "'")
    }
}

impl<'a> Value<'a> {
    pub fn reference(&self) -> Option<u64> {
        if let Self::Reference(id) = *self { Some(id) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = *self {
            Some(number).filter(|x| x.abs() <= 1e30)
        } else {
            None
        }
    }

    /// Every item of a list, as `read` takes it.
    pub fn each<'b, T>(&'b self, read: impl Fn(&'b Self) -> Option<T>) -> Option<Vec<T>> {
        if let Self::List(values) = self { values.iter().map(read).collect() } else { None }
    }
}
