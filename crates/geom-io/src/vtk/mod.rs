//! Legacy VTK files: structured data in; grids, lines and surfaces out, for ParaView.

mod read;
mod tokens;
mod write;

pub use read::{holds_voxels, is_vtk, read};
pub use write::{write_grids, write_lines, write_mesh, write_points};

#[cfg(test)]
mod tests {
    use super::*;

    const VOXELS: &str = "# vtk DataFile Version 3.0\n\nascii\nDATASET STRUCTURED_POINTS\n\
        DIMENSIONS 3 1 1\nORIGIN 1 2 3\nSPACING 0.5 1 1\nCELL_DATA 2\nSCALARS heat float\n\
        LOOKUP_TABLE default\n2 4\nPOINT_DATA 3\nFIELD f 1\nair%20flow 3 3 int\n1 0 0 2 0 0 3 0 0\n";

    #[test]
    fn voxels_get_positions_and_survive_writing() {
        let grid = read(VOXELS.as_bytes()).unwrap().value;
        assert_eq!(grid.attributes[3..5], ["heat", "air flow_x"]);
        assert_eq!(grid.nodes().nth(1).unwrap(), [1.5, 2.0, 3.0, 3.0, 2.0, 0.0, 0.0]);
        let mut bytes = Vec::new();
        write_grids(&mut bytes, std::slice::from_ref(&grid)).unwrap();
        assert_eq!(read(&bytes).unwrap().value, grid);
        assert!(read(&bytes[..bytes.len() - 5]).is_err());
    }

    #[test]
    fn bad_files_name_their_fault() {
        for (old, new, cause) in [
            ("3 1 1", "4000000000 4000000000 1", "limit"),
            ("2 4", "2 nan", "line 11"),
            ("POINT_DATA 3", "POINT_DATA 4", "3 are"),
            ("STRUCTURED_POINTS", "POLYDATA", "POLYDATA"),
        ] {
            let error = read(VOXELS.replace(old, new).as_bytes()).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
