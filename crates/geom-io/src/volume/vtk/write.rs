//! Writing binary legacy VTK, in double precision.

use crate::Error;
use geom_core::{DVec3, Polyline, StructuredGrid, TriangleMesh};
use std::io::Write;

/// Writes one block as a structured grid. Several, which that cannot hold, become one unstructured
/// grid with the cell array `block`.
///
/// The attributes besides `x`, `y` and `z` are the point data; three in a row that end in `_x`,
/// `_y` and `_z` make one vector.
pub fn write_grids(out: &mut dyn Write, blocks: &[StructuredGrid]) -> Result<(), Error> {
    let suits = |block: &StructuredGrid| {
        block.is_complete()
            && (1..=3).contains(&block.shape.len())
            && block.attributes == blocks[0].attributes
    };
    if blocks.is_empty() || !blocks.iter().all(suits) {
        return Err(Error::Invalid(
            "VTK holds complete grids of one to three directions, all alike".into(),
        ));
    }
    let shape = |block: &StructuredGrid| [0, 1, 2].map(|axis| *block.shape.get(axis).unwrap_or(&1));
    let positions: Vec<DVec3> = blocks.iter().flat_map(StructuredGrid::positions).collect();
    if let [only] = blocks {
        let [i, j, k] = shape(only);
        begin(out, &format!("STRUCTURED_GRID\nDIMENSIONS {i} {j} {k}"), &positions)?;
    } else {
        begin(out, "UNSTRUCTURED_GRID", &positions)?;
        write_cells(out, &blocks.iter().map(shape).collect::<Vec<_>>())?;
    }
    let arrays = point_arrays(blocks);
    let arrays: Vec<(&str, &[f64])> =
        arrays.iter().map(|(name, values)| (*name, &values[..])).collect();
    point_data(out, positions.len(), &arrays)
}

/// The attributes besides the position, with three that make a vector as one array.
pub(crate) fn point_arrays(blocks: &[StructuredGrid]) -> Vec<(&str, Vec<f64>)> {
    let (names, mut arrays, mut at) = (&blocks[0].attributes, Vec::new(), 0);
    while let Some(name) = names.get(at) {
        let is_vector =
            |stem: &&str| names[at + 1..].starts_with(&[format!("{stem}_y"), format!("{stem}_z")]);
        let (name, width) =
            name.strip_suffix("_x").filter(is_vector).map_or((&name[..], 1), |stem| (stem, 3));
        if width == 3 || !["x", "y", "z"].contains(&name) {
            let nodes = blocks.iter().flat_map(StructuredGrid::nodes);
            arrays.push((
                name,
                nodes.flat_map(|node| &node[at..at + width]).copied().collect::<Vec<_>>(),
            ));
        }
        at += width;
    }
    arrays
}

fn write_cells(out: &mut dyn Write, shapes: &[[usize; 3]]) -> Result<(), Error> {
    /// VTK's codes for a vertex, a line, a quadrilateral and a hexahedron.
    const KINDS: [usize; 4] = [1, 3, 9, 12];
    const CORNERS: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];
    let (mut cells, mut kinds, mut owners, mut first) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for (block, &[i, j, k]) in shapes.iter().enumerate() {
        let axes: Vec<_> =
            [(1, i), (i, j), (i * j, k)].into_iter().filter(|axis| axis.1 > 1).collect();
        let offset = |corner: &usize| (0..axes.len()).map(|a| (corner >> a & 1) * axes[a].0).sum();
        let offsets: Vec<usize> = CORNERS[..1 << axes.len()].iter().map(offset).collect();
        let starts_cell =
            |node: &usize| axes.iter().all(|(stride, count)| node / stride % count + 1 < *count);
        for node in (0..i * j * k).filter(starts_cell) {
            cells.push(offsets.len());
            cells.extend(offsets.iter().map(|offset| first + node + offset));
            kinds.push(KINDS[axes.len()]);
            owners.push(block);
        }
        first += i * j * k;
    }
    let count = kinds.len();
    integers(out, &format!("CELLS {count} {}", cells.len()), &cells)?;
    integers(out, &format!("CELL_TYPES {count}"), &kinds)?;
    integers(out, &format!("CELL_DATA {count}\nFIELD cells 1\nblock 1 {count} int"), &owners)
}

/// Writes lines, with named arrays of one or three numbers for each point of each line in turn.
/// A line of fewer than two points leaves no cell.
pub fn write_lines(
    out: &mut dyn Write,
    lines: &[Polyline<DVec3>],
    arrays: &[(&str, &[f64])],
) -> Result<(), Error> {
    let (mut points, mut cells, mut count) = (Vec::new(), Vec::new(), 0);
    for line in lines {
        if line.points.len() > 1 {
            cells.push(line.points.len() + usize::from(line.closed));
            cells.extend(
                (points.len()..).take(line.points.len()).chain(line.closed.then_some(points.len())),
            );
            count += 1;
        }
        points.extend(&line.points);
    }
    begin(out, "POLYDATA", &points)?;
    integers(out, &format!("LINES {count} {}", cells.len()), &cells)?;
    point_data(out, points.len(), arrays)
}

/// Writes lone points, with named arrays of one or three numbers for each.
pub fn write_points(
    out: &mut dyn Write,
    points: &[DVec3],
    arrays: &[(&str, &[f64])],
) -> Result<(), Error> {
    let cells: Vec<usize> = (0..points.len()).flat_map(|point| [1, point]).collect();
    begin(out, "POLYDATA", points)?;
    integers(out, &format!("VERTICES {} {}", points.len(), cells.len()), &cells)?;
    point_data(out, points.len(), arrays)
}

/// Writes a surface, with named arrays of one or three numbers for each vertex.
pub fn write_mesh(
    out: &mut dyn Write,
    mesh: &TriangleMesh,
    arrays: &[(&str, &[f64])],
) -> Result<(), Error> {
    mesh.validate().map_err(|error| Error::Invalid(error.to_string()))?;
    let cells: Vec<usize> =
        mesh.triangles.iter().flat_map(|&[a, b, c]| [3, a, b, c].map(|n| n as usize)).collect();
    begin(out, "POLYDATA", &mesh.vertices)?;
    integers(out, &format!("POLYGONS {} {}", mesh.triangles.len(), cells.len()), &cells)?;
    point_data(out, mesh.vertices.len(), arrays)
}

fn begin(out: &mut dyn Write, dataset: &str, points: &[DVec3]) -> Result<(), Error> {
    writeln!(out, "# vtk DataFile Version 3.0\nLoftsman\nBINARY\nDATASET {dataset}")?;
    reals(out, &format!("POINTS {} double", points.len()), points.iter().flat_map(DVec3::to_array))
}

fn reals(
    out: &mut dyn Write,
    heading: &str,
    mut values: impl Iterator<Item = f64>,
) -> Result<(), Error> {
    writeln!(out, "{heading}")?;
    values.try_for_each(|value| out.write_all(&value.to_be_bytes()))?;
    Ok(writeln!(out)?)
}

fn integers(out: &mut dyn Write, heading: &str, values: &[usize]) -> Result<(), Error> {
    if values.is_empty() {
        return Ok(());
    }
    writeln!(out, "{heading}")?;
    for &value in values {
        let too_many = |_| Error::Invalid("legacy VTK holds at most two billion points".into());
        out.write_all(&i32::try_from(value).map_err(too_many)?.to_be_bytes())?;
    }
    Ok(writeln!(out)?)
}

/// Arrays go in a field, of which VTK's readers take every one without being asked to.
fn point_data(out: &mut dyn Write, count: usize, arrays: &[(&str, &[f64])]) -> Result<(), Error> {
    if arrays.is_empty() || count == 0 {
        return Ok(());
    }
    writeln!(out, "POINT_DATA {count}\nFIELD attributes {}", arrays.len())?;
    let mut taken = std::collections::BTreeSet::new();
    for (name, values) in arrays {
        if values.len() != count && values.len() != 3 * count {
            return Err(Error::Invalid(format!("the array {name:?} does not match the points")));
        }
        // Of two arrays with one name VTK keeps one.
        let (word, mut copies) = (escaped(name), 1);
        let mut unique = word.clone();
        while !taken.insert(unique.clone()) {
            copies += 1;
            unique = format!("{word}_{copies}");
        }
        let heading = format!("{unique} {} {count} double", values.len() / count);
        reals(out, &heading, values.iter().copied())?;
    }
    Ok(())
}

/// A name as one word that is no keyword, and short enough for VTK's reader.
fn escaped(name: &str) -> String {
    /// VTK reads 255 bytes of a word; the rest is room for a number that tells two apart.
    const MAX_BYTES: usize = 240;
    let name = if name.is_empty() { "unnamed" } else { name };
    let reserved =
        ["metadata", "null_array"].iter().any(|word| name.to_lowercase().starts_with(word));
    let escape = |byte: u8| match byte.is_ascii_graphic() && !b"%\"".contains(&byte) && !reserved {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let mut word = String::new();
    for character in name.chars() {
        let escaped: String = character.to_string().bytes().map(escape).collect();
        if word.len() + escaped.len() > MAX_BYTES {
            break;
        }
        word += &escaped;
    }
    word
}
