//! Writing one block, in double precision, compressed and in base64.

use crate::Error;
use crate::volume::packed::invalid;
use crate::volume::vtk::point_arrays;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use geom_core::{DVec3, StructuredGrid};
use std::io::Write;

/// A node within this share of a coordinate's size of its lattice lies on it.
const ROUNDING: f64 = 1e-12;

/// The numbers in one compressed block.
const BLOCK: usize = 1 << 15;

/// Writes a grid as VTK XML of the kind that `extension` names: `vts` for any grid, `vtr` for one
/// whose lines run along x, y and z in turn, and `vti` if those are also evenly spaced.
pub fn write_vtk_xml(
    out: &mut dyn Write,
    grid: &StructuredGrid,
    extension: &str,
) -> Result<(), Error> {
    if !grid.is_complete() || grid.shape.len() > 3 {
        return Err(invalid("VTK holds complete grids of up to three directions"));
    }
    let shape = [0, 1, 2].map(|axis| *grid.shape.get(axis).unwrap_or(&1));
    let (strides, points) =
        ([1, shape[0], shape[0] * shape[1]], grid.positions().collect::<Vec<_>>());
    let (origin, size) = (points[0], points.iter().fold(DVec3::ZERO, |size, p| size.max(p.abs())));
    let spacing = [0, 1, 2].map(|a| match shape[a] {
        1 => 1.0,
        count => (points[points.len() - 1] - origin)[a] / (count - 1) as f64,
    });
    let line = |a: usize, at: usize| match extension {
        "vti" => origin[a] + at as f64 * spacing[a],
        _ => points[at * strides[a]][a],
    };
    let is_on = |node: usize, a: usize| {
        (points[node][a] - line(a, node / strides[a] % shape[a])).abs() <= ROUNDING * size[a]
    };
    let triple = |numbers: [f64; 3]| numbers.map(|number| format!("{number:?}")).join(" ");
    let (kind, placing) = match extension {
        "vts" => ("StructuredGrid", String::new()),
        _ if !(0..points.len()).all(|node| (0..3).all(|a| is_on(node, a))) => {
            return Err(invalid(format!(
                "the nodes are not on the lattice that .{extension} needs; write .vts"
            )));
        }
        "vtr" => ("RectilinearGrid", String::new()),
        "vti" => (
            "ImageData",
            format!(r#" Origin="{}" Spacing="{}""#, triple(origin.into()), triple(spacing)),
        ),
        _ => return Err(invalid("VTK XML is written as .vti, .vtr or .vts")),
    };
    let extent = shape.map(|count| format!("0 {}", count - 1)).join(" ");
    let encoding =
        r#"byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor""#;
    writeln!(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"{kind}\" version=\"1.0\" {encoding}>")?;
    writeln!(
        out,
        "<{kind} WholeExtent=\"{extent}\"{placing}>\n<Piece Extent=\"{extent}\">\n<PointData>"
    )?;
    for (name, values) in point_arrays(std::slice::from_ref(grid)) {
        array(out, name, values.len() / points.len(), &values)?;
    }
    writeln!(out, "</PointData>")?;
    if extension == "vts" {
        writeln!(out, "<Points>")?;
        array(out, "Points", 3, &points.iter().flat_map(DVec3::to_array).collect::<Vec<_>>())?;
        writeln!(out, "</Points>")?;
    } else if extension == "vtr" {
        writeln!(out, "<Coordinates>")?;
        for (a, name) in ["x", "y", "z"].into_iter().enumerate() {
            array(out, name, 1, &(0..shape[a]).map(|at| line(a, at)).collect::<Vec<_>>())?;
        }
        writeln!(out, "</Coordinates>")?;
    }
    Ok(writeln!(out, "</Piece>\n</{kind}>\n</VTKFile>")?)
}

fn array(out: &mut dyn Write, name: &str, width: usize, values: &[f64]) -> Result<(), Error> {
    let mut counts = vec![values.len().div_ceil(BLOCK), 8 * BLOCK, 8 * (values.len() % BLOCK)];
    let mut packed = Vec::new();
    for block in values.chunks(BLOCK) {
        let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder
            .write_all(&block.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())?;
        let block = encoder.finish()?;
        counts.push(block.len());
        packed.extend(block);
    }
    let header: Vec<u8> =
        counts.into_iter().flat_map(|count| (count as u64).to_le_bytes()).collect();
    let name = quick_xml::escape::escape(name.replace(char::is_control, " "));
    writeln!(
        out,
        r#"<DataArray type="Float64" Name="{name}" NumberOfComponents="{width}" format="binary">"#
    )?;
    Ok(writeln!(out, "{}{}\n</DataArray>", STANDARD.encode(header), STANDARD.encode(packed))?)
}
