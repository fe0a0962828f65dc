//! NIfTI-1 and NIfTI-2 in one file, with or without gzip.

use super::dataset::Dataset;
use super::packed::{Element, count_of, invalid, transposed, unpack};
use crate::Error;
use geom_core::glam::{DMat3, DQuat};
use geom_core::{DVec3, StructuredGrid};
use std::io::Read;

/// The most bytes of extensions between the header and the voxels.
const MAX_EXTENSIONS: f64 = (1 << 28) as f64;

fn opened(bytes: &[u8]) -> Box<dyn Read + '_> {
    match bytes.starts_with(&[0x1f, 0x8b]) {
        true => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        false => Box::new(bytes),
    }
}

fn header(bytes: &[u8]) -> Vec<u8> {
    let mut header = Vec::new();
    // What came before a fault is enough to name the format.
    let _ = opened(bytes).take(540).read_to_end(&mut header);
    header
}

pub fn is_nifti(bytes: &[u8]) -> bool {
    let header = header(bytes);
    header.get(344..348) == Some(b"n+1\0") || (header.len() == 540 && &header[4..8] == b"n+2\0")
}

/// The voxels, scaled as the header says and placed by its sform, or else its qform, or else its
/// spacing. Times and components past the third axis become attributes.
pub fn read(bytes: &[u8]) -> Result<StructuredGrid, Error> {
    let header = header(bytes);
    let (is_second, big_endian) = (&header[4..8] == b"n+2\0", header[0] == 0);
    // Each field has a place and a size in each version.
    let field = |kind: char, places: [(usize, usize); 2], index: usize| {
        let (start, size) = places[usize::from(is_second)];
        Element::new(kind, size, big_endian)
            .map_or(0.0, |e| e.value(&header[start + index * size..][..size]))
    };
    let real =
        |places: [usize; 2], index: usize| field('f', [(places[0], 4), (places[1], 8)], index);
    let size = |index: usize| field('i', [(40, 2), (16, 8)], index) as usize;
    let shape: Vec<usize> = (1..=size(0).min(7)).map(size).collect();
    let code = field('i', [(70, 2), (12, 2)], 0) as i32;
    let (kind, width, colours) = match code {
        2 | 512 | 768 | 1280 => ('u', (code as usize >> 8).max(1).next_power_of_two(), 1),
        256 => ('i', 1, 1),
        4 | 8 => ('i', code as usize / 2, 1),
        1024 => ('i', 8, 1),
        16 => ('f', 4, 1),
        64 => ('f', 8, 1),
        128 => ('u', 1, 3),
        2304 => ('u', 1, 4),
        _ => ('?', 0, 0),
    };
    let element = Element::new(kind, width, big_endian);
    let element = element.ok_or_else(|| {
        invalid(format!("NIfTI's data type {code} is not read; save real numbers"))
    })?;
    let start = field(if is_second { 'i' } else { 'f' }, [(108, 4), (168, 8)], 0);
    if shape.is_empty() || shape.contains(&0) || !(0.0..MAX_EXTENSIONS).contains(&start) {
        return Err(invalid("the NIfTI header gives no grid, or no place for its data"));
    }
    let (space, count) =
        (&shape[..shape.len().min(3)], count_of(shape.iter().copied().chain([colours]))?);
    let (start, nodes) =
        ((start as usize).max(if is_second { 544 } else { 352 }), space.iter().product());
    let mut values =
        element.read(&unpack(opened(bytes), start + count * width)?[start..], count)?;
    let (slope, intercept) = (real([112, 176], 0), real([112, 176], 1));
    if slope.is_normal() && colours == 1 {
        values.iter_mut().for_each(|value| *value = *value * slope + intercept);
    }
    let values = transposed(&values, &[colours, nodes, count / colours / nodes], &[0, 2, 1]);
    let mut dataset = Dataset::of_voxels(space, count / nodes, values)?;
    let vector = |places, first: usize, step: usize| {
        DVec3::from([0, 1, 2].map(|a| real(places, first + a * step)))
    };
    let form = |index: usize| field('i', [(252, 2), (344, 4)], index) > 0.0;
    if form(1) {
        let [i, j, k, origin] = [0, 1, 2, 3].map(|column| vector([280, 400], column, 4));
        (dataset.direction, dataset.origin) = (Some(DMat3::from_cols(i, j, k)), origin.into());
    } else {
        dataset.spacing = vector([76, 104], 1, 1)
            .to_array()
            .map(|step| if step == 0.0 { 1.0 } else { step.abs() });
    }
    if form(0) && !form(1) {
        let turn = vector([256, 352], 0, 1);
        let turn = DQuat::from_vec4(turn.extend((1.0 - turn.length_squared()).max(0.0).sqrt()));
        dataset.spacing[2] *= if real([76, 104], 0) < 0.0 { -1.0 } else { 1.0 };
        dataset.direction = Some(DMat3::from_quat(turn.normalize()));
        dataset.origin = vector([256, 352], 3, 1).into();
    }
    dataset.to_grid()
}
