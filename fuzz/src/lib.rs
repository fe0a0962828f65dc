//! One check a reader, shared by the cargo-fuzz targets and the mutation test.
//!
//! A check panics if its reader does, if what was read is not sound, or if writing that and reading
//! it again changes it. It returns whether the bytes were accepted. `seeds/NAME` holds valid files
//! for the check of that name, and `findings/NAME` files that once made it panic.

#[cfg(test)]
mod mutation;

use geom_io::drawing::{self, Drawing};
use geom_io::geom_core::{Shape, StructuredGrid};
use geom_io::{Error, Parsed, mesh};
use std::io::{Cursor, Write};

/// Makes a check a fuzz target. Built without `cargo fuzz`, it replays the files that it is given.
#[macro_export]
macro_rules! target {
    ($check:ident) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
            $crate::$check(bytes);
        });

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for path in std::env::args_os().skip(1) {
                $crate::$check(&std::fs::read(path)?);
            }
            Ok(())
        }
    };
}

/// Results with more numbers than this are not written again, which would only slow the search.
const LARGEST_REWRITTEN: usize = 20_000;

type Read<T> = Result<Parsed<T>, Error>;

fn accepted<T>(outcome: Read<T>, check: impl FnOnce(T)) -> bool {
    outcome.map(|parsed| check(parsed.value)).inspect_err(|error| drop(error.to_string())).is_ok()
}

fn written(write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("what was read can be written");
    bytes
}

fn check_mesh(bytes: &[u8], format: mesh::Format) -> bool {
    accepted(mesh::read(bytes, format), |mesh| {
        assert_eq!(mesh.validate(), Ok(()));
        if mesh.vertices.len() + mesh.triangles.len() < LARGEST_REWRITTEN {
            let again = written(|out| mesh::write(out, &mesh, mesh::Format::Ply));
            assert_eq!(mesh::read(&again, mesh::Format::Ply).unwrap().value, mesh);
        }
    })
}

pub fn stl(bytes: &[u8]) -> bool {
    check_mesh(bytes, mesh::Format::Stl)
}

pub fn obj(bytes: &[u8]) -> bool {
    check_mesh(bytes, mesh::Format::Obj)
}

pub fn ply(bytes: &[u8]) -> bool {
    check_mesh(bytes, mesh::Format::Ply)
}

pub fn off(bytes: &[u8]) -> bool {
    check_mesh(bytes, mesh::Format::Off)
}

/// Checksums would stop any change to an archive's XML, so other bytes are packed as its model.
pub fn three_mf(bytes: &[u8]) -> bool {
    match bytes.starts_with(b"PK") {
        true => check_mesh(bytes, mesh::Format::ThreeMf),
        false => check_mesh(&packed_as_3mf(bytes), mesh::Format::ThreeMf),
    }
}

pub fn packed_as_3mf(model: &[u8]) -> Vec<u8> {
    let stored = zip::CompressionMethod::Stored;
    let options = zip::write::SimpleFileOptions::default().compression_method(stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", options).unwrap();
    archive.write_all(model).unwrap();
    archive.finish().unwrap().into_inner()
}

fn check_drawing(bytes: &[u8], format: drawing::Format) -> bool {
    accepted(drawing::read(bytes, format), |drawing: Drawing| {
        let segments = || drawing.items.iter().flat_map(|item| &item.geometry.segments);
        segments().for_each(|segment| assert_eq!(segment.validate(), Ok(())));
        if segments().map(|segment| segment.points().len()).sum::<usize>() < LARGEST_REWRITTEN {
            let again = written(|out| drawing::write_curves(out, &drawing, drawing::Format::Json));
            let again = drawing::read(&again, drawing::Format::Json).unwrap().value;
            assert_eq!(again.items.len(), drawing.items.len());
            for (new, old) in again.items.iter().zip(&drawing.items) {
                assert_eq!((&new.geometry, &new.layer), (&old.geometry, &old.layer));
            }
        }
    })
}

pub fn svg(bytes: &[u8]) -> bool {
    check_drawing(bytes, drawing::Format::Svg)
}

pub fn dxf(bytes: &[u8]) -> bool {
    check_drawing(bytes, drawing::Format::Dxf)
}

pub fn curve_json(bytes: &[u8]) -> bool {
    check_drawing(bytes, drawing::Format::Json)
}

pub fn csv(bytes: &[u8]) -> bool {
    accepted(geom_io::csv::read(bytes), |table| {
        let _ = table.require(&["x", "y"]);
        let columns = table.numeric_columns();
        if let Ok(numbers) = table.numbers(&columns) {
            assert_eq!(numbers.len(), table.rows() * columns.len());
            assert!(numbers.iter().all(|number| number.is_finite()));
        }
    })
}

fn check_shape(shape: &Shape, again: Read<Shape>) {
    assert!(shape.rings().flatten().all(|point| point.is_finite()));
    assert_eq!(again.unwrap().value.polygons.len(), shape.polygons.len());
}

pub fn step(bytes: &[u8]) -> bool {
    accepted(geom_io::step::read(bytes), |brep| {
        assert!(brep.placements.iter().all(|placement| placement.body < brep.bodies.len()));
    })
}

pub fn wkt(bytes: &[u8]) -> bool {
    use geom_io::wkt::{read, write};
    accepted(read(bytes), |shape| check_shape(&shape, read(&written(|out| write(out, &shape)))))
}

pub fn geojson(bytes: &[u8]) -> bool {
    use geom_io::geojson::{read, write};
    accepted(read(bytes), |shape| check_shape(&shape, read(&written(|out| write(out, &shape)))))
}

fn check_grid(grid: &StructuredGrid) {
    assert!(grid.is_complete() && grid.values.iter().all(|value| value.abs() <= 1e100));
}

/// The bytes are tried as a grid, and as the solution on a grid of 2 by 2 by 2 nodes.
pub fn plot3d(bytes: &[u8]) -> bool {
    use geom_io::plot3d::{read_grid, read_solution};
    let cube = read_grid(b"2 2 2 24*0.5").unwrap().value;
    let check = |blocks: Vec<StructuredGrid>| blocks.iter().for_each(check_grid);
    accepted(read_grid(bytes), check) | accepted(read_solution(bytes, &cube), check)
}

pub fn vtk(bytes: &[u8]) -> bool {
    accepted(geom_io::vtk::read(bytes), |grid| check_grid(&grid))
}

pub fn volume_json(bytes: &[u8]) -> bool {
    use geom_io::volume_json::{read, write};
    accepted(read(bytes), |blocks| {
        assert_eq!(read(&written(|out| write(out, &blocks))).unwrap().value, blocks);
    })
}

/// Pixels are decoded by other crates; the markers, Exif data and turning are ours.
pub fn image(bytes: &[u8]) -> bool {
    accepted(geom_io::image::read(bytes), |image| {
        let [width, height] = image.size();
        assert_eq!(image.to_rgba().len(), 4 * width * height);
    })
}

/// Every format of grid, with its masks. The bytes are also tried as their own PLOT3D solution.
pub fn grids(bytes: &[u8]) -> bool {
    accepted(geom_io::grids::read(bytes, "", None), |file| {
        let is_sound = |value: &f64| value.is_nan() || value.abs() <= 1e100;
        assert!(
            file.blocks.iter().all(|grid| grid.is_complete() && grid.values.iter().all(is_sound))
        );
        drop(geom_io::grids::read_solution(bytes, &file));
    })
}

/// The checksum would stop any change to a binary model, so it is also tried with that mended.
pub fn volume_model(bytes: &[u8]) -> bool {
    use geom_io::volume_model::{read, write_binary, write_json};
    let mut mended = bytes.to_vec();
    if let Some((content, sum)) = mended.split_last_chunk_mut() {
        let mut checksum = flate2::Crc::new();
        checksum.update(content);
        *sum = checksum.sum().to_le_bytes();
    }
    let check = |blocks: Vec<_>| {
        drop(write_json(&mut Vec::new(), &blocks));
        let mut again = Vec::new();
        if write_binary(&mut again, &blocks).is_ok()
            && let Ok(again) = read(&again)
        {
            assert_eq!(again.value, blocks);
        }
    };
    accepted(read(&mended), check);
    accepted(read(bytes), check)
}
