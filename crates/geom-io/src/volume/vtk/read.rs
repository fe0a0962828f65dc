//! Reading structured points, structured grids and rectilinear grids.

use super::tokens::Tokens;
use crate::number::{UNUSABLE, is_usable};
use crate::{Error, Parsed, text};
use geom_core::glam::DMat3;
use geom_core::{DVec3, StructuredGrid};

/// The most numbers in a grid, positions included: 2 GiB.
const MAX_VALUES: usize = 1 << 28;

/// The most attributes of a grid.
const MAX_ATTRIBUTES: usize = 4096;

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

struct Array {
    name: String,
    width: usize,
    values: Vec<f64>,
}

#[derive(Default)]
struct Dataset {
    shape: [usize; 3],
    /// The index of the first node, where the file gives an extent.
    start: DVec3,
    origin: [f64; 3],
    direction: Option<DMat3>,
    spacing: [f64; 3],
    coordinates: [Vec<f64>; 3],
    points: Vec<f64>,
    arrays: Vec<Array>,
    /// The size of the section under way, and whether it is of cells.
    section: Option<(usize, bool)>,
    from_cells: usize,
    of_strings: usize,
    masks: usize,
    /// The nodes and the cells that are marked as holding no data.
    blanked: [usize; 2],
}

/// Reads a text or binary file as a grid with `x`, `y`, `z` and the arrays.
///
/// An array of three components gives `NAME_x`, `NAME_y` and `NAME_z`, and one of any other number
/// `NAME_1` and so on. Cell data are averaged onto the nodes, arrays of strings are passed over, and
/// blanked nodes are kept, each with a warning.
pub fn read(bytes: &[u8]) -> Result<Parsed<StructuredGrid>, Error> {
    if !is_vtk(bytes) {
        return Err(Error::Invalid(
            "not a legacy VTK file: it does not start with \"# vtk\"".into(),
        ));
    }
    let mut tokens = Tokens { bytes, at: 0, binary: false };
    let decoded;
    if encoding(&mut tokens) == "BINARY" {
        tokens.binary = true;
    } else {
        decoded = text::decode(bytes);
        tokens = Tokens { bytes: decoded.as_bytes(), at: 0, binary: false };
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
    let mut parsed = Parsed::new(dataset.to_grid()?);
    if dataset.from_cells > 0 {
        parsed
            .warnings
            .push(format!("averaged {} array(s) of cell data onto the nodes", dataset.from_cells));
    }
    if dataset.of_strings > 0 {
        parsed.warnings.push(format!("passed over {} array(s) of strings", dataset.of_strings));
    }
    for (count, what) in dataset.blanked.into_iter().zip(["nodes", "cells"]).filter(|b| b.0 > 0) {
        parsed.warnings.push(format!("{count} {what} are blanked out, but are kept like the rest"));
    }
    Ok(parsed)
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
    fn nodes(&self) -> usize {
        self.shape.iter().fold(1, |all, &count| count.saturating_mul(all))
    }

    fn cells(&self) -> [usize; 3] {
        self.shape.map(|count| count.saturating_sub(1).max(1))
    }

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
                self.blanked[0] +=
                    tokens.typed_array(count, 1)?.iter().filter(|&&v| v == 0.0).count();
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
        self.add(name, count, values);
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
            if self.section.is_some_and(|(count, _)| count == tuples) {
                self.add(name, tuples, values);
            }
        }
        Ok(())
    }

    fn add(&mut self, name: String, tuples: usize, mut values: Vec<f64>) {
        let width = values.len() / tuples;
        let of_cells = self.section.is_some_and(|(_, of_cells)| of_cells);
        // In `vtkGhostType` one bit hides a node and another a cell; the rest mark copies.
        let hidden = if of_cells { 32 } else { 2 };
        let blanked = match &*name {
            "vtkGhostType" => Some(values.iter().filter(|&&v| v as u8 & hidden != 0).count()),
            "vtkValidPointMask" => Some(values.iter().filter(|&&v| v == 0.0).count()),
            "vtkGhostLevels" => Some(0),
            _ => None,
        };
        if let Some(count) = blanked {
            self.blanked[usize::from(of_cells)] += count;
            self.masks += 1;
            // A resampled file's mask tells its user which values count, so it stays.
            if name != "vtkValidPointMask" {
                return;
            }
        }
        if width == 0 {
            self.of_strings += 1;
            return;
        }
        if of_cells {
            let (cells, of_cells) = (self.cells(), values);
            let mean = |at: usize| {
                let node = self.index(at / width);
                let cell = |corner: usize| {
                    let [i, j, k] = [0, 1, 2]
                        .map(|a| node[a].saturating_sub(corner >> a & 1).min(cells[a] - 1));
                    of_cells[(i + cells[0] * (j + cells[1] * k)) * width + at % width]
                };
                (0..8).map(cell).sum::<f64>() / 8.0
            };
            values = (0..self.nodes() * width).map(mean).collect();
            self.from_cells += 1;
        }
        self.arrays.push(Array { name, width, values });
    }

    fn index(&self, node: usize) -> [usize; 3] {
        [
            node % self.shape[0],
            node / self.shape[0] % self.shape[1],
            node / self.shape[0] / self.shape[1],
        ]
    }

    fn to_grid(&self) -> Result<StructuredGrid, Error> {
        let width = 3 + self.arrays.iter().map(|array| array.width).sum::<usize>();
        if width > MAX_ATTRIBUTES || width * self.nodes() > MAX_VALUES {
            let limits = format!("{MAX_ATTRIBUTES} attributes or {MAX_VALUES} numbers");
            return Err(Error::Invalid(format!("the grid is past the limit of {limits}")));
        }
        let mut attributes = ["x", "y", "z"].map(String::from).to_vec();
        for Array { name, width, .. } in &self.arrays {
            for component in 0..*width {
                let name = match width {
                    1 => name.clone(),
                    3 => format!("{name}_{}", attributes[component]),
                    _ => format!("{name}_{}", component + 1),
                };
                let is_taken = attributes.contains(&name);
                attributes.push(if is_taken {
                    format!("{name}_{}", attributes.len())
                } else {
                    name
                });
            }
        }
        let mut values = Vec::with_capacity(width * self.nodes());
        for node in 0..self.nodes() {
            let index = self.index(node);
            let step =
                (self.start + DVec3::from(index.map(|at| at as f64))) * DVec3::from(self.spacing);
            let step = self.direction.map_or(step, |direction| direction * step);
            values.extend(index.into_iter().enumerate().map(|(axis, at)| {
                let given = self.points.get(3 * node + axis).or(self.coordinates[axis].get(at));
                given.copied().unwrap_or(self.origin[axis] + step[axis])
            }));
            for array in &self.arrays {
                values.extend(&array.values[node * array.width..][..array.width]);
            }
        }
        if !values.iter().all(|&value| is_usable(value)) {
            return Err(Error::Invalid(format!("by ORIGIN and SPACING, a position {UNUSABLE}")));
        }
        Ok(StructuredGrid { shape: self.shape.to_vec(), attributes, values })
    }
}
