//! Reading structured points, structured grids and rectilinear grids.

use super::tokens::Tokens;
use crate::volume::dataset::Dataset;
use crate::volume::packed::MAX_VALUES;
use crate::{Error, Parsed, text};
use geom_core::StructuredGrid;
use geom_core::glam::DMat3;

/// Whether the bytes start as a legacy VTK file does.
pub fn is_vtk(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(64)]).to_lowercase();
    start.trim_start().strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("vtk"))
}

/// Whether a legacy VTK file holds structured points, whose positions are implied.
pub fn holds_voxels(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(4096)]).to_uppercase();
    start.split_whitespace().skip_while(|&word| word != "DATASET").nth(1)
        == Some("STRUCTURED_POINTS")
}

/// Reads a text or binary file as a grid with `x`, `y`, `z` and the arrays.
///
/// An array of three components gives `NAME_x`, `NAME_y` and `NAME_z`, and one of any other number
/// `NAME_1` and so on. Cell data are averaged onto the nodes, arrays of strings are passed over, and
/// blanked nodes are kept, each with a warning. The `grids` module masks those instead.
pub fn read(bytes: &[u8]) -> Result<Parsed<StructuredGrid>, Error> {
    let dataset = read_dataset(bytes, false)?;
    let mut parsed = Parsed { value: dataset.to_grid()?, warnings: dataset.warnings() };
    for (count, what) in dataset.blanked.into_iter().zip(["nodes", "cells"]).filter(|b| b.0 > 0) {
        parsed.warnings.push(format!("{count} {what} are blanked out, but are kept like the rest"));
    }
    Ok(parsed)
}

/// With `takes_nan`, numbers that are not finite are left for the masks to deal with.
pub(crate) fn read_dataset(bytes: &[u8], takes_nan: bool) -> Result<Dataset, Error> {
    if !is_vtk(bytes) {
        return Err(Error::Invalid(
            "not a legacy VTK file: it does not start with \"# vtk\"".into(),
        ));
    }
    let mut tokens = Tokens { bytes, at: 0, binary: false, takes_nan };
    let decoded;
    if encoding(&mut tokens) == "BINARY" {
        tokens.binary = true;
    } else {
        decoded = text::decode(bytes);
        tokens = Tokens { bytes: decoded.as_bytes(), at: 0, binary: false, takes_nan };
        if encoding(&mut tokens) != "ASCII" {
            return Err(tokens.fault("expected ASCII or BINARY after the title"));
        }
    }
    let kind = if tokens.accept("DATASET") { tokens.keyword() } else { "no DATASET".into() };
    if !["STRUCTURED_POINTS", "STRUCTURED_GRID", "RECTILINEAR_GRID"].contains(&&*kind) {
        let advice = "resample it to a structured grid, or export its points as CSV and fit them";
        return Err(tokens.fault(format!("the file holds {kind}; {advice}")));
    }
    let mut dataset = Dataset { spacing: [1.0; 3], ..Dataset::default() };
    while dataset.read_part(&mut tokens)? {}
    let placed = match &*kind {
        "STRUCTURED_GRID" => !dataset.points.is_empty(),
        "RECTILINEAR_GRID" => dataset.coordinates.iter().all(|along| !along.is_empty()),
        _ => !dataset.arrays.is_empty(),
    };
    let is_bare = dataset.arrays.is_empty() && dataset.of_strings + dataset.masks == 0;
    if !placed || dataset.nodes() == 0 || (dataset.section.is_some() && is_bare) {
        return Err(
            tokens.fault("the file is cut short: its dimensions, points or data are missing")
        );
    }
    Ok(dataset)
}

/// Passes over the version and the title, which may be empty, and returns the word after them.
fn encoding(tokens: &mut Tokens) -> String {
    tokens.word();
    tokens.line();
    let title = String::from_utf8_lossy(tokens.line()).to_uppercase();
    let before = tokens.at;
    match tokens.keyword() {
        word if word == "ASCII" || word == "BINARY" => word,
        word if word == "DATASET" => {
            tokens.at = before;
            title
        }
        _ => {
            tokens.line();
            tokens.keyword()
        }
    }
}

impl Dataset {
    /// Reads what one keyword announces; false at the end.
    fn read_part(&mut self, tokens: &mut Tokens) -> Result<bool, Error> {
        let expect = |tokens: &mut Tokens, wanted: usize| match tokens.count()? {
            found if found == wanted => Ok(found),
            found => Err(tokens.fault(format!("the count is {found}, but {wanted} are needed"))),
        };
        let triple = |tokens: &mut Tokens| {
            Ok::<_, Error>([tokens.number()?, tokens.number()?, tokens.number()?])
        };
        let keyword = tokens.keyword();
        match (&*keyword, self.section) {
            ("", _) => return Ok(false),
            ("DIMENSIONS" | "EXTENT", _) if self.shape == [0; 3] => {
                for axis in 0..3 {
                    self.shape[axis] = if keyword == "EXTENT" {
                        self.start[axis] = tokens.number()?;
                        (tokens.number()? - self.start[axis] + 1.0) as usize
                    } else {
                        tokens.count()?
                    };
                }
                if self.shape.contains(&0) || self.nodes() > MAX_VALUES / 4 {
                    return Err(tokens.fault(format!(
                        "a grid has from 1 to the limit of {} nodes",
                        MAX_VALUES / 4
                    )));
                }
            }
            ("ORIGIN", _) => self.origin = triple(tokens)?,
            ("SPACING" | "ASPECT_RATIO", _) => self.spacing = triple(tokens)?,
            ("DIRECTION", _) => {
                let rows = [triple(tokens)?, triple(tokens)?, triple(tokens)?];
                self.direction = Some(DMat3::from_cols_array_2d(&rows).transpose());
            }
            ("FIELD", _) => self.read_field(tokens)?,
            _ if self.nodes() == 0 => {
                return Err(tokens.fault(format!("expected DIMENSIONS, not {keyword:?}")));
            }
            ("POINTS", _) => {
                let count = expect(tokens, self.nodes())?;
                self.points = tokens.typed_array(count, 3)?;
            }
            ("X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES", _) => {
                let axis = usize::from(keyword.as_bytes()[0] - b'X');
                let count = expect(tokens, self.shape[axis])?;
                self.coordinates[axis] = tokens.typed_array(count, 1)?;
            }
            ("BLANKING", _) => {
                let count = expect(tokens, self.nodes())?;
                let marks = tokens.typed_array(count, 1)?;
                self.blanked[0] += marks.iter().filter(|&&mark| mark == 0.0).count();
                self.hide(false, marks.iter().map(|&mark| mark == 0.0));
            }
            ("POINT_DATA", _) => self.section = Some((expect(tokens, self.nodes())?, false)),
            ("CELL_DATA", _) => {
                self.section = Some((expect(tokens, self.cells().iter().product())?, true))
            }
            (_, Some((count, _))) => self.read_attribute(tokens, &keyword, count)?,
            _ => {
                return Err(
                    tokens.fault(format!("{keyword:?} is no keyword of a structured dataset"))
                );
            }
        }
        Ok(true)
    }

    fn read_attribute(
        &mut self,
        tokens: &mut Tokens,
        keyword: &str,
        count: usize,
    ) -> Result<(), Error> {
        let name = tokens.name();
        let colour = if tokens.binary { "UNSIGNED_CHAR" } else { "FLOAT" };
        let values = match keyword {
            "SCALARS" => {
                let kind = tokens.keyword();
                let width = str::from_utf8(tokens.line()).ok().and_then(|rest| rest.parse().ok());
                if tokens.accept("LOOKUP_TABLE") {
                    tokens.line();
                }
                tokens.array(&kind, count, width.unwrap_or(1))?
            }
            "VECTORS" | "NORMALS" => tokens.typed_array(count, 3)?,
            "TENSORS" => tokens.typed_array(count, 9)?,
            "TENSORS6" => tokens.typed_array(count, 6)?,
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => tokens.typed_array(count, 1)?,
            "TEXTURE_COORDINATES" => {
                let width = tokens.count()?;
                tokens.typed_array(count, width)?
            }
            "COLOR_SCALARS" => {
                // VTK saves every array of bytes so: in text, as shares of 255.
                let (width, full) = (tokens.count()?, if tokens.binary { 1.0 } else { 255.0 });
                tokens.line();
                tokens.array(colour, count, width)?.iter().map(|v| (v * full).round()).collect()
            }
            "LOOKUP_TABLE" => {
                let size = tokens.count()?;
                tokens.line();
                return tokens.array(colour, size, 4).map(drop);
            }
            _ => return Err(tokens.fault(format!("{keyword:?} is no kind of array"))),
        };
        self.add(name, self.section.is_some_and(|(_, of_cells)| of_cells), values);
        Ok(())
    }

    /// Arrays that belong to no node or cell, such as a time, are passed over.
    fn read_field(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        tokens.word();
        for _ in 0..tokens.count()? {
            if tokens.accept("NULL_ARRAY") {
                continue;
            }
            let (name, width, tuples) = (tokens.name(), tokens.count()?, tokens.count()?);
            let values = tokens.typed_array(tuples, width)?;
            if let Some((_, of_cells)) = self.section.filter(|(count, _)| *count == tuples) {
                self.add(name, of_cells, values);
            }
        }
        Ok(())
    }
}
