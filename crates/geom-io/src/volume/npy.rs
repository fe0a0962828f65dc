//! NumPy's `.npy`: one array, whose indices are the parameters in their own order.

use super::dataset::Dataset;
use super::packed::{Element, count_of, invalid, transposed};
use crate::Error;
use geom_core::StructuredGrid;

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// Up to three indices are also x, y and z; more leave the grid without a position.
pub fn read(bytes: &[u8]) -> Result<StructuredGrid, Error> {
    let cut = || invalid("the NumPy header is cut short");
    let start = if bytes.get(6) == Some(&1) { 10 } else { 12 };
    let length =
        bytes.get(8..start).ok_or_else(cut)?.iter().rev().fold(0, |n, &b| n << 8 | usize::from(b));
    let (header, data) = bytes[start..].split_at_checked(length).ok_or_else(cut)?;
    let header = String::from_utf8_lossy(header).replace('"', "'").replace(' ', "");
    let after = |key: &str| {
        let found = header.split_once(&format!("'{key}':")).map(|(_, rest)| rest);
        found.ok_or_else(|| invalid(format!("the NumPy header has no {key}")))
    };
    let kind = after("descr")?
        .strip_prefix('\'')
        .and_then(|rest| rest.split('\'').next())
        .unwrap_or("records");
    let element = match *kind.as_bytes() {
        [_, b'b', b'1'] => Element::new('u', 1, false),
        [order, kind, size @ b'1'..=b'8'] => {
            Element::new(kind.into(), (size - b'0').into(), order == b'>')
        }
        _ => None,
    };
    let element = element.ok_or_else(|| {
        invalid(format!("NumPy arrays of {kind:.20} are not read; save real numbers"))
    })?;
    let counts = after("shape")?.trim_start_matches('(').split(')').next().unwrap_or_default();
    let shape = counts.split_terminator(',').map(|count| count.trim_end_matches('L').parse().ok());
    let shape = shape
        .collect::<Option<Vec<usize>>>()
        .filter(|s| (1..=32).contains(&s.len()) && !s.contains(&0));
    let shape = shape
        .ok_or_else(|| invalid(format!("the array's shape ({counts:.40}) is that of no grid")))?;
    let mut values = element.read(data, count_of(shape.iter().copied())?)?;
    if !after("fortran_order")?.starts_with("True") {
        let (stored, order): (Vec<usize>, Vec<usize>) =
            shape.iter().copied().zip(0..shape.len()).rev().unzip();
        values = transposed(&values, &stored, &order);
    }
    if shape.len() > 3 {
        return Ok(StructuredGrid { shape, attributes: vec!["value".into()], values });
    }
    Dataset::of_voxels(&shape, 1, values)?.to_grid()
}
