//! Legacy VTK files: structured data in; grids, lines and surfaces out, for ParaView.

mod read;
mod tokens;
mod write;

pub(crate) use read::read_dataset;
pub use read::{holds_voxels, is_vtk, read};
pub(crate) use write::point_arrays;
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

    fn pair(
        encoding: &str,
        geometry: &str,
        data: &[u8],
    ) -> crate::Parsed<geom_core::StructuredGrid> {
        let head = format!("# vtk DataFile Version 5.1\n\n{encoding}\nDATASET STRUCTURED_POINTS\n");
        read(&[head.as_bytes(), geometry.as_bytes(), b"\nPOINT_DATA 2\n", data].concat()).unwrap()
    }

    fn column(encoding: &str, data: &[u8], name: &str) -> Vec<f64> {
        let grid = pair(encoding, "DIMENSIONS 2 1 1", data).value;
        grid.nodes().map(|node| node[grid.attribute(name).unwrap()]).collect()
    }

    #[test]
    fn bytes_saved_as_colours_keep_their_values() {
        assert_eq!(column("ASCII", b"COLOR_SCALARS a 1\n0.0117647 1", "a"), [3.0, 255.0]);
        assert_eq!(column("BINARY", b"COLOR_SCALARS a 1\n\x03\xff", "a"), [3.0, 255.0]);
    }

    #[test]
    fn strings_bits_and_unnamed_components_do_not_stop_the_reading() {
        let text = b"FIELD f 4\ns 1 2 string\n\nb%20c\n\nNULL_ARRAY\nv 2 2 int\n1 2 3 4\n\
            METADATA\nCOMPONENT_NAMES\n\nup\nINFORMATION 0\n\na 1 2 bit\n0 1";
        assert_eq!(column("ASCII", text, "a"), [0.0, 1.0]);
        let long =
            [&b"FIELD f 2\ns 1 2 string\n\xc1\n\x80\x46"[..], &[b'\n'; 70], b"\na 1 2 bit\n\x40"];
        assert_eq!(column("BINARY", &long.concat(), "a"), [0.0, 1.0]);
    }

    #[test]
    fn an_extent_and_a_direction_place_the_nodes() {
        let geometry =
            "EXTENT -3 -2 1 1 0 0\nSPACING 2 1 1\nORIGIN 0 0 5\nDIRECTION 0 -1 0 1 0 0 0 0 1";
        let grid = pair("ASCII", geometry, b"SCALARS a int\n7 8").value;
        assert_eq!(grid.values, [-1.0, -6.0, 5.0, 7.0, -1.0, -4.0, 5.0, 8.0]);
    }

    #[test]
    fn a_blanked_node_is_warned_of_and_its_mark_is_no_attribute() {
        let data = b"FIELD f 2\na 1 2 int\n7 8\nvtkGhostType 1 2 unsigned_char\n1 3";
        let parsed = pair("ASCII", "DIMENSIONS 2 1 1", data);
        assert!(parsed.warnings[0].starts_with("1 nodes are blanked"), "{:?}", parsed.warnings);
        assert_eq!(parsed.value.attributes, ["x", "y", "z", "a"]);
    }

    #[test]
    fn long_names_stay_apart() {
        let mut grid = pair("ASCII", "DIMENSIONS 2 1 1", b"SCALARS a int 2\n1 2 3 4").value;
        grid.attributes.splice(3.., ["day", "night"].map(|end| "é".repeat(99) + end));
        let mut bytes = Vec::new();
        write_grids(&mut bytes, &[grid]).unwrap();
        assert_eq!(
            read(&bytes).unwrap().value.attributes[3..],
            ["é".repeat(40), "é".repeat(40) + "_2"]
        );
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
