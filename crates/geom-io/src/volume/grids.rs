//! Grid files of every format, told apart by their content, with their masks.
//!
//! It reads PLOT3D, legacy VTK, VTK XML, NRRD, NIfTI and NumPy's `.npy`, and names other formats
//! when it refuses them. A node that is blanked, a ghost or NaN has NaN for its values.

pub use super::vtk_xml::write::write_vtk_xml;

use super::dataset::Dataset;
use super::packed::invalid;
use super::{nifti, npy, nrrd, plot3d, vtk, vtk_xml};
use crate::number::{UNUSABLE, is_usable};
use crate::{Error, Parsed};
use geom_core::StructuredGrid;
use std::collections::BTreeMap;

/// Formats that are not read: their name, and bytes that stand at an offset.
const SIGNATURES: [(&str, usize, &[u8]); 17] = [
    ("HDF5, as are NetCDF-4, CGNS, VTKHDF and Exodus", 0, b"\x89HDF"),
    ("HDF4", 0, b"\x0e\x03\x13\x01"),
    ("NetCDF", 0, b"CDF"),
    ("CGNS", 4, b"ADF Database"),
    ("DICOM", 128, b"DICM"),
    ("TIFF", 0, b"II*\0"),
    ("TIFF", 0, b"MM\0*"),
    ("a ZIP archive, as is NumPy's .npz", 0, b"PK\x03\x04"),
    ("MATLAB", 0, b"MATLAB"),
    ("FITS", 0, b"SIMPLE  ="),
    ("GRIB", 0, b"GRIB"),
    ("OpenVDB", 0, b" BDV"),
    ("MRC", 208, b"MAP "),
    ("MetaImage", 0, b"ObjectType"),
    ("Tecplot", 0, b"#!TDV"),
    ("the header of a NIfTI pair", 344, b"ni1\0"),
    ("packed with gzip", 0, b"\x1f\x8b"),
];

/// More of them, by their extensions.
const EXTENSIONS: [(&str, &[&str]); 14] = [
    ("HDF5", &["h5", "hdf5", "hdf", "vtkhdf"]),
    ("NetCDF", &["nc", "nc4"]),
    ("CGNS", &["cgns"]),
    ("DICOM", &["dcm"]),
    ("MetaImage", &["mha", "mhd"]),
    ("Analyze", &["hdr", "img"]),
    ("Tecplot", &["plt", "tec", "szplt"]),
    ("XDMF", &["xdmf", "xmf"]),
    ("EnSight", &["case"]),
    ("Gmsh", &["msh"]),
    ("OpenFOAM", &["foam"]),
    ("Gaussian cube", &["cube"]),
    ("raw voxels without a header", &["raw"]),
    ("a table of samples to fit, and no grid", &["csv"]),
];

/// The blocks of a grid file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GridFile {
    /// The blocks, with NaN for each value that is masked.
    pub blocks: Vec<StructuredGrid>,
    /// Whether the file holds voxels, whose positions are only implied.
    pub voxels: bool,
    /// For each block, whether each of its cells is hidden; or nothing.
    pub hidden_cells: Vec<Vec<bool>>,
    /// For each block, a Q file's `mach`, `alpha`, `reynolds` and `time`; or nothing.
    pub constants: Vec<BTreeMap<String, f64>>,
}

/// The name of the file beside it in which an NRRD header says that its data are.
pub fn detached_name(bytes: &[u8]) -> Option<String> {
    let name =
        bytes.starts_with(nrrd::MAGIC).then(|| nrrd::split(bytes).0.remove("datafile"))??;
    Some(name.trim_start_matches("./").to_owned())
        .filter(|name| !name.contains(['/', '\\', ':', '%']) && name != "LIST")
}

/// Reads a grid. The `extension` only helps to name a format that is not read, and `detached` is
/// the content of the file that [`detached_name`] gives.
pub fn read(
    bytes: &[u8],
    extension: &str,
    detached: Option<&[u8]>,
) -> Result<Parsed<GridFile>, Error> {
    let array =
        |grid| Parsed::new(GridFile { blocks: vec![grid], voxels: true, ..GridFile::default() });
    let start = crate::text::decode(&bytes[..bytes.len().min(1024)]);
    let parsed = if bytes.starts_with(npy::MAGIC) {
        array(npy::read(bytes)?)
    } else if bytes.starts_with(nrrd::MAGIC) {
        array(nrrd::read(bytes, detached)?)
    } else if vtk::is_vtk(bytes) {
        let dataset = vtk::read_dataset(bytes, true)?;
        Parsed {
            warnings: dataset.warnings(),
            value: of_datasets(vec![dataset], vtk::holds_voxels(bytes))?,
        }
    } else if start.contains("<VTKFile") {
        let Parsed { value: (datasets, voxels), warnings } = vtk_xml::read::read(bytes)?;
        Parsed { value: of_datasets(datasets, voxels)?, warnings }
    } else if nifti::is_nifti(bytes) {
        array(nifti::read(bytes)?)
    } else {
        let blocks = plot3d::read_masked_grid(bytes)
            .map_err(|error| other_format(bytes, extension).unwrap_or(error))?;
        Parsed::new(GridFile { blocks, ..GridFile::default() })
    };
    let is_unplaced = |block: &StructuredGrid| {
        let mut nodes = block.positions().zip(block.nodes());
        let fields = ["x", "y", "z"].iter().filter_map(|name| block.attribute(name)).count();
        nodes
            .any(|(position, node)| position.is_nan() && !node[fields..].iter().any(|v| v.is_nan()))
    };
    if parsed.value.blocks.iter().any(is_unplaced) {
        return Err(invalid("a node that is not masked has NaN in its position"));
    }
    match parsed
        .value
        .blocks
        .iter()
        .flat_map(|block| &block.values)
        .find(|v| !is_usable(**v) && !v.is_nan())
    {
        Some(value) => Err(invalid(format!("{value:e} {UNUSABLE}"))),
        None => Ok(parsed),
    }
}

fn of_datasets(mut datasets: Vec<Dataset>, voxels: bool) -> Result<GridFile, Error> {
    let hidden_cells = datasets.iter_mut().map(Dataset::apply_masks).collect();
    let blocks = datasets.iter().map(Dataset::to_grid).collect::<Result<_, _>>()?;
    Ok(GridFile { blocks, voxels, hidden_cells, constants: Vec::new() })
}

fn other_format(bytes: &[u8], extension: &str) -> Option<Error> {
    let marked = SIGNATURES
        .iter()
        .find(|(_, at, mark)| bytes.get(*at..).is_some_and(|b| b.starts_with(mark)));
    let named = EXTENSIONS.iter().find(|(_, extensions)| extensions.contains(&extension));
    if let Some(name) = marked.map(|found| found.0).or(named.map(|found| found.0)) {
        let known = "PLOT3D, VTK, NRRD, NIfTI and .npy";
        return Some(invalid(format!("this is {name}; that is not read, but {known} grids are")));
    }
    let is_ours =
        extension.starts_with("vt") || ["npy", "nrrd", "nhdr", "nii"].contains(&extension);
    is_ours.then(|| invalid(format!("the file does not start as a .{extension} file does")))
}

/// Returns `grid` with the attributes of a PLOT3D Q or function file added, and masked where its
/// nodes are blanked.
pub fn read_solution(bytes: &[u8], grid: &GridFile) -> Result<Parsed<GridFile>, Error> {
    let parsed = plot3d::read_masked_solution(bytes, &grid.blocks, true)?;
    Ok(parsed.map(|(blocks, found)| {
        let constants = if found.is_empty() { grid.constants.clone() } else { found };
        GridFile { blocks, voxels: grid.voxels, hidden_cells: grid.hidden_cells.clone(), constants }
    }))
}
