//! Shapes as well-known text.
//!
//! ```
//! let shape = geom_io::wkt::read(b"polygon ((0 0, 4 0, 0 3))")?.value;
//! let mut text = Vec::new();
//! geom_io::wkt::write(&mut text, &shape)?;
//! assert_eq!(text, b"POLYGON ((0 0, 4 0, 0 3, 0 0))\n");
//! # Ok::<(), geom_io::Error>(())
//! ```

use crate::shape::simple_features::{Gathered, Kind, by_kind, coordinate};
use crate::{Error, Parsed, text};
use geom_core::{DVec2, Polygon, Shape};
use std::io::{self, Write};

/// How deep collections may be nested.
const MAX_DEPTH: usize = 64;

/// Reads all the points, line strings and polygons of a text as the parts of one shape.
///
/// Rings come as they are written: they may run either way, or cross. A line string becomes its
/// segments. An `SRID=…;` prefix is passed over.
pub fn read(bytes: &[u8]) -> Result<Parsed<Shape>, Error> {
    let text = text::decode(bytes);
    let mut reader =
        Reader { text: &text, rest: &text, extras: 0, width: None, found: Gathered::default() };
    loop {
        reader.geometry(0)?;
        let _ = reader.take(";") || reader.take(",");
        if reader.peek().is_empty() {
            return Ok(reader.found.finish());
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// How many numbers beyond x and y the current geometry declares.
    extras: usize,
    /// How many the last position of the current geometry had.
    width: Option<usize>,
    found: Gathered,
}

fn is_mark(character: char) -> bool {
    matches!(character, '(' | ')' | ',' | ';' | '=')
}

impl<'a> Reader<'a> {
    /// The next word, number or mark; empty at the end.
    fn peek(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        let end = self.rest.find(|next: char| next.is_whitespace() || is_mark(next));
        &self.rest[..end.map_or(self.rest.len(), |end| end.max(1))]
    }

    fn skip(&mut self) {
        let length = self.peek().len();
        self.rest = &self.rest[length..];
    }

    fn take(&mut self, token: &str) -> bool {
        self.peek().eq_ignore_ascii_case(token).then(|| self.skip()).is_some()
    }

    fn fault(&self, cause: String) -> Error {
        let before = &self.text[..self.text.len() - self.rest.len()];
        let before = if self.rest.is_empty() { before.trim_end() } else { before };
        Error::at_line(1 + before.matches('\n').count(), cause)
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = match self.peek() {
            "" => "the file ends".into(),
            token => format!("found {:?}", token.chars().take(30).collect::<String>()),
        };
        self.fault(format!("expected {what}, but {found}"))
    }

    /// `EMPTY`, or items between brackets.
    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        if self.take("EMPTY") {
            return Ok(items);
        }
        if !self.take("(") {
            return Err(self.expected("\"(\" or EMPTY"));
        }
        loop {
            items.push(item(self)?);
            if self.take(")") {
                return Ok(items);
            }
            if !self.take(",") {
                return Err(self.expected("\",\" or \")\""));
            }
        }
    }

    fn number(&mut self) -> Result<f64, Error> {
        let value = self.peek().parse().map_err(|_| {
            self.expected("a number (x and y are parted by a space, and decimals by a point)")
        })?;
        let value = coordinate(value).map_err(|cause| self.fault(cause))?;
        self.skip();
        Ok(value)
    }

    fn position(&mut self) -> Result<DVec2, Error> {
        let point = DVec2::new(self.number()?, self.number()?);
        // PostGIS writes Z and M without declaring them.
        let allowed = if self.extras == 0 { 2 } else { self.extras };
        let mut extras = 0;
        while extras < allowed && self.peek().parse::<f64>().is_ok() {
            self.skip();
            extras += 1;
        }
        if self.peek().parse::<f64>().is_ok() {
            return Err(self.expected("\",\" or \")\""));
        }
        // Four numbers among pairs are two positions that lack their comma.
        let before = self.width.replace(extras).unwrap_or(extras);
        if self.extras == 0 && before != extras && before.max(extras) == 2 {
            let cause = "only some positions have four numbers; is a \",\" missing?";
            return Err(self.fault(cause.into()));
        }
        self.found.flattened += usize::from(extras > 0);
        Ok(point)
    }

    fn line(&mut self) -> Result<Vec<DVec2>, Error> {
        let line = self.list(Self::position)?;
        if line.len() == 1 && self.extras == 0 && self.width == Some(2) {
            return Err(self.fault("a line of one position; is a \",\" missing?".into()));
        }
        Ok(line)
    }

    fn geometry(&mut self, depth: usize) -> Result<(), Error> {
        if depth > MAX_DEPTH {
            return Err(self.fault(format!("collections are nested over {MAX_DEPTH} deep")));
        }
        if self.take("SRID") && !(self.take("=") && self.number().is_ok() && self.take(";")) {
            return Err(self.expected("SRID=number;"));
        }
        let word = self.peek().to_ascii_uppercase();
        let name = word.trim_end_matches(['Z', 'M']);
        let kind = Kind::parse(match name {
            "LINEARRING" => "LINESTRING",
            "TRIANGLE" => "POLYGON",
            "TIN" | "POLYHEDRALSURFACE" => "MULTIPOLYGON",
            _ => name,
        });
        if kind.is_none() && name != "GEOMETRYCOLLECTION" {
            return Err(self.expected(
                "POLYGON, LINESTRING, POINT, one of their MULTI forms or GEOMETRYCOLLECTION",
            ));
        }
        self.skip();
        let tag = ["ZM", "Z", "M"].into_iter().find(|tag| self.take(tag));
        self.extras = tag.map_or(word.len() - name.len(), str::len);
        self.width = None;
        match kind {
            Some((kind, false)) => self.member(kind),
            Some((kind, true)) => self.list(|reader| reader.member(kind)).map(drop),
            None => self.list(|reader| reader.geometry(depth + 1)).map(drop),
        }
    }

    fn member(&mut self, kind: Kind) -> Result<(), Error> {
        match kind {
            // The points of a MULTIPOINT need no brackets of their own.
            Kind::Point if self.peek().parse::<f64>().is_ok() => {
                self.position().map(|point| self.found.add_point(point))
            }
            Kind::Point => {
                self.list(Self::position)?.into_iter().for_each(|p| self.found.add_point(p));
                Ok(())
            }
            Kind::LineString => self.line().map(|line| self.found.add_line(&line)),
            Kind::Polygon => {
                let rings = self.list(Self::line)?;
                self.found.add_polygon(rings);
                Ok(())
            }
        }
    }
}

/// Writes a shape so that every number reads back as it was. Parts of one or two vertices become
/// points and line strings.
pub fn write(out: &mut dyn Write, shape: &Shape) -> Result<(), Error> {
    let group = |out: &mut dyn Write, (kind, parts): &(Kind, Vec<&Polygon>)| {
        let name = kind.name().to_ascii_uppercase();
        if let [only] = parts[..] {
            write!(out, "{name} ")?;
            write_part(out, only)
        } else {
            write!(out, "MULTI{name} ")?;
            write_list(out, parts, |out, part| write_part(out, part))
        }
    };
    match &by_kind(shape)?[..] {
        [] => write!(out, "POLYGON EMPTY")?,
        [only] => group(out, only)?,
        groups => {
            write!(out, "GEOMETRYCOLLECTION ")?;
            write_list(out, groups, group)?;
        }
    }
    Ok(writeln!(out)?)
}

fn write_part(out: &mut dyn Write, part: &Polygon) -> io::Result<()> {
    let position = |out: &mut dyn Write, p: &DVec2| write!(out, "{} {}", p.x + 0.0, p.y + 0.0);
    if part.outer.len() < 3 {
        return write_list(out, &part.outer, position);
    }
    let rings = part.rings().filter(|ring| ring.len() > 2);
    write_list(out, rings, |out, ring| write_list(out, ring.iter().chain(&ring[..1]), position))
}

fn write_list<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"(" } else { b", " })?;
        write_item(out, item)?;
    }
    out.write_all(b")")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &str) -> String {
        let mut out = Vec::new();
        write(&mut out, &read(text.as_bytes()).unwrap().value).unwrap();
        String::from_utf8(out).unwrap().trim_end().into()
    }

    #[test]
    fn what_is_written_reads_back_unchanged() {
        for text in [
            "POLYGON EMPTY",
            "POINT (0.1 -0.30000000000000004)",
            "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1)), ((9 9, 8 9, 9 8, 9 9)))",
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 0 1, 0 0)), LINESTRING (2 2, 3 3), POINT (5 5))",
        ] {
            assert_eq!(rewritten(text), text);
        }
    }

    #[test]
    fn dialects_give_the_same_shape() {
        for text in [
            "SRID=4326;Polygon((0 0,1e0 0,\r\n\t0 +1.))",
            "POLYGON Z ((0 0 5, 1 0 5, 0 1 5, 0 0 5))",
            "POLYGONZM((0 0 5 6, 1 0 5 6, 0 1 5 6))",
            "POINT EMPTY\nMULTIPOLYGON (EMPTY, ((0 0, 1 0, 0 1)));",
        ] {
            assert_eq!(rewritten(text), "POLYGON ((0 0, 1 0, 0 1, 0 0))");
        }
        assert_eq!(rewritten("MULTIPOINT (1 2, (3 4))"), "MULTIPOINT ((1 2), (3 4))");
    }

    #[test]
    fn faults_are_named_with_their_line() {
        for (text, message) in [
            ("", "line 1: expected POLYGON"),
            ("POLYGON ((0 0,\n1 0, 0 1)\n", "line 2: expected \",\" or \")\", but the file ends"),
            ("POLYGON ((0 0,\n1 é", "line 2: expected a number"),
            ("POLYGON ((0 0 1 0 0 1))", "line 1: expected \",\""),
            ("POINT (NaN 0)", "the coordinate NaN"),
            ("POINT (0 1e300)", "the coordinate 1e300"),
            (&"GEOMETRYCOLLECTION (".repeat(9999), "nested over 64 deep"),
        ] {
            let error = read(text.as_bytes()).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
