use super::*;
use geom_core::DVec3;

const ALL: [Format; 8] = {
    use Format::*;
    [Stl, StlText, Obj, Ply, PlyBigEndian, PlyText, Off, ThreeMf]
};

fn brick() -> TriangleMesh {
    TriangleMesh::cuboid(DVec3::new(-0.1, 1e-20, 1.0 / 3.0), DVec3::new(0.7, 2e15, 0.9))
}

fn bytes(mesh: &TriangleMesh, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    write(&mut file, mesh, format).unwrap();
    file
}

fn error(file: impl AsRef<[u8]>, format: Format) -> String {
    read(file.as_ref(), format).unwrap_err().to_string()
}

#[test]
fn every_format_reads_back_exactly() {
    for format in ALL {
        let stored = if format == Format::Stl { Precision::F32 } else { Precision::F64 };
        let back = read(&bytes(&brick(), format), format).unwrap();
        let expected: Vec<_> = brick().corners().map(|t| t.map(|p| stored.round(p))).collect();
        assert_eq!(back.value.corners().collect::<Vec<_>>(), expected, "{format:?}");
        assert_eq!((back.value.vertices.len(), back.warnings.len()), (8, 0));
        let empty = TriangleMesh::default();
        assert_eq!(read(&bytes(&empty, format), format).unwrap().value, empty);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_with_its_place() {
    // OBJ has neither counts nor an end mark, so a cut between its records cannot be seen.
    for format in ALL.into_iter().filter(|&format| format != Format::Obj) {
        let file = bytes(&brick(), format);
        for length in 0..file.len() - "solid mesh\n".len() - 1 {
            let message = error(&file[..length], format);
            let starts = ["line ", "byte ", "not a whole 3MF archive"];
            assert!(starts.iter().any(|start| message.starts_with(start)), "{message}");
        }
    }
}

#[test]
fn binary_stl_may_start_with_solid() {
    let mut file = bytes(&brick(), Format::Stl);
    file[..6].copy_from_slice(b"solid ");
    assert_eq!(read(&file, Format::Stl).unwrap().value.triangles.len(), 12);
    file[80..84].copy_from_slice(&4_000_000_000u32.to_le_bytes());
    assert!(error(&file, Format::Stl).starts_with("byte 684: the file ends after 12 of"));
}

#[test]
fn text_stl_may_stand_on_one_line_in_capitals() {
    let text = String::from_utf8(bytes(&brick(), Format::StlText)).unwrap();
    let file = text.replace('\n', " ").to_uppercase();
    assert_eq!(read(file.as_bytes(), Format::Stl).unwrap().value.triangles.len(), 12);
}

#[test]
fn faults_name_their_line() {
    let obj = |rest: &str| error(format!("v 0 0 0\nv 1 0 0\n{rest}"), Format::Obj);
    assert_eq!(
        obj("v 0 nan 0\n"),
        "line 3: the vertex 0.0 NaN 0.0 is not finite or is beyond 1e100"
    );
    assert_eq!(obj("f 1 2 3\n"), "line 3: a face uses vertex 3, but there are only 2");
    assert_eq!(obj("f 1 2 -3\n"), "line 3: a face uses a vertex that does not exist");
    assert_eq!(obj("f 1 2"), "line 3: a face has 2 corners; it needs 3");
    assert!(obj("v 0,5 1 0\nf 1 2 3").starts_with("line 3: \"0,5\" is not a number; write"));
    assert!(
        error("OFF\n4000000000 1 0\n0 0 0\n", Format::Off).starts_with("line 3: the file ends")
    );
}

#[test]
fn obj_takes_relative_indices_continued_lines_and_unused_junk() {
    let file = "v 3.1+e2 0 0\nv 0 0 0\nv +2. 0 0\nv 0 2.e0 0 1 1 1\nl 1 2\nf -3/1 \\\n -2//1 -1";
    let parsed = read(file.as_bytes(), Format::Obj).unwrap();
    assert_eq!((parsed.value.area(), parsed.warnings.len()), (2.0, 2));
}

#[test]
fn concave_faces_keep_their_area_from_every_first_corner() {
    // A comb with a straight-on corner, and a square with a hole reached by a slit.
    let comb = [[0, 0], [2, 0], [5, 0], [5, 3], [4, 3], [4, 1], [1, 1], [1, 3], [0, 3]].to_vec();
    let frame = [[0, 0], [4, 0], [4, 4], [0, 4], [0, 0], [1, 1], [1, 3], [3, 3], [3, 1], [1, 1]];
    for (mut ring, area) in [(comb, 9.0), (frame.to_vec(), 12.0)] {
        for turn in 0..2 * ring.len() {
            ring.rotate_left(1);
            let side = if turn < ring.len() { 1 } else { -1 };
            let vertices: String =
                ring.iter().map(|[a, b]| format!("{a} 7 {}\n", side * b)).collect();
            let face: String = (0..ring.len()).map(|i| format!(" {i}")).collect();
            let file = format!("OFF{0} 1 0\n{vertices}{0}{face}", ring.len());
            let mesh = read(file.as_bytes(), Format::Off).unwrap().value;
            assert_eq!((mesh.area(), mesh.triangles.len()), (area, ring.len() - 2), "{ring:?}");
        }
    }
}

#[test]
fn binary_ply_data_may_start_with_a_line_feed() {
    let mut mesh = brick();
    mesh.vertices[0].x = f64::from_bits(0x3ff0_0000_0000_000a);
    let file = bytes(&mesh, Format::Ply);
    assert_eq!(read(&file, Format::Ply).unwrap().value, mesh);
    let body = file.len() - 8 * 24 - 12 * 13;
    let header = str::from_utf8(&file[..body]).unwrap().replace('\n', "\r\n");
    assert_eq!(
        read(&[header.as_bytes(), &file[body..]].concat(), Format::Ply).unwrap().value,
        mesh
    );
}
