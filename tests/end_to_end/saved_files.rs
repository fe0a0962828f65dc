//! Files as people save them give the same result as clean ones.

use crate::sandbox::{Sandbox, root};
use geom_io::geom_core::StructuredGrid;

/// The same text in other encodings, line endings and spacings.
fn resaved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let ends = |end: &str| text.replace('\n', end).into_bytes();
    vec![
        ("a byte-order mark and CRLF", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CR", ends("\r")),
        ("trailing blanks", ends(" \t\n")),
        ("no last line end", text.trim_end().into()),
        ("blank lines at the end", format!("{text}\n\n").into()),
    ]
}

/// Which further changes leave a format's meaning alone.
const SPACING: u8 = 1;
const CASE: u8 = 2;

#[test]
fn every_text_format_gives_the_same_output_however_it_is_saved() {
    let (mesh, curve) = ("mesh regularize IN -o out.obj", "curve tessellate IN --tolerance 0.1");
    let (curve, shape) = (&*format!("{curve} -o out.json"), "shape sum IN IN -o out.wkt");
    let grid = "volume interpolate IN -o out.json";
    for (seed, command, free) in [
        ("stl/text.stl", mesh, SPACING | CASE),
        ("obj/dart.obj", mesh, CASE),
        ("off/dart.off", mesh, SPACING | CASE),
        ("ply/text.ply", mesh, SPACING | CASE),
        ("step/dowel.step", "surface tessellate IN --tolerance 0.5 -o out.off", SPACING | CASE),
        ("svg/swan.svg", curve, SPACING),
        ("dxf/bracket.dxf", curve, SPACING | CASE),
        ("curve_json/everything.json", curve, SPACING),
        ("csv/track.csv", "curve spline IN -o out.json", SPACING | CASE),
        ("wkt/window.wkt", shape, SPACING | CASE),
        ("geojson/everything.geojson", shape, SPACING),
        ("plot3d/duct.xyz", grid, SPACING | CASE),
        ("vtk/voxels.vtk", grid, SPACING | CASE),
        ("volume_json/version-1.json", "volume grid IN --size 3,3 -o out.vtk", SPACING),
    ] {
        let sandbox = Sandbox::new();
        let name = format!("in.{}", seed.rsplit_once('.').unwrap().1.to_uppercase());
        let result = |how: &str, bytes: &[u8]| {
            sandbox.write(&name, bytes);
            let outcome = sandbox.run(&command.replace("IN", &name));
            assert_eq!(outcome.code, 0, "{seed} with {how}: {}", outcome.stderr);
            // Names keep their letter case, so the comparison must not mind it.
            sandbox.read(command.rsplit_once(' ').unwrap().1).to_ascii_lowercase()
        };
        let text = std::fs::read_to_string(root().join("fuzz/seeds").join(seed)).unwrap();
        let (clean, mut forms) = (result("no change", text.as_bytes()), resaved(&text));
        if free & SPACING != 0 {
            forms.push(("blank lines", text.replace('\n', "\n\n").into()));
        }
        if free & CASE != 0 {
            forms.push(("capitals", text.to_ascii_uppercase().into()));
            forms.push(("small letters", text.to_ascii_lowercase().into()));
            forms.push(("tabs", text.replace(' ', "\t").into()));
        }
        for (how, bytes) in forms {
            assert!(result(how, &bytes) == clean, "{seed} differs with {how}");
        }
    }
}

#[test]
fn a_name_in_the_wrong_letter_case_is_understood_or_refused_but_not_ignored() {
    let sandbox = Sandbox::new();
    let line = "curve tessellate a.svg -o out.json --tolerance 0.1";
    sandbox.write("a.svg", r#"<svg><circle r="1"/><PATH d="M0 0H1"/></svg>"#);
    assert!(sandbox.error(line).contains("write PATH as path"));
    sandbox.write("a.svg", r#"<svg viewbox="0 0 1 1"><circle r="1"/></svg>"#);
    assert!(sandbox.error(line).contains("write viewbox as viewBox"));
    sandbox.write("a.json", r#"{"Polylines":[{"Closed":true,"POINTS":[[0,0],[1,0],[0,1]]}]}"#);
    assert_eq!(sandbox.report(&line.replace("a.svg", "a.json"))["chords"], 3);
}

#[test]
fn a_count_in_json_may_have_a_decimal_point() {
    let sandbox = Sandbox::new();
    let line = r#"{"format":"vnurbs","version":1.0,"degrees":[1.0],"knots":[[0,0,1,1]],
        "shape":[2.0],"attributes":["x"],"control":[0,3]}"#;
    sandbox.write("a.json", line);
    assert_eq!(sandbox.report("volume info a.json")["ranges"]["x"][1], 3.0);
    sandbox.write("a.json", line.replace("2.0", "2.5"));
    assert!(sandbox.error("volume info a.json").contains("whole number"));
}

#[test]
fn paths_may_hold_spaces_and_any_script() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("мои детали")).unwrap();
    let [input, output] = ["мои детали/部品 1.OBJ", "мои детали/قطعة é.3MF"];
    std::fs::copy(root().join("tests/samples/bracket.obj"), sandbox.path(input)).unwrap();
    assert_eq!(sandbox.run_words(["mesh", "regularize", input, "-o", output]).code, 0);
    assert_eq!(sandbox.run_words(["mesh", "check", output]).code, 0);
    let outcome = sandbox.run_words(["mesh", "check", "нет такого.stl"]);
    assert!(outcome.code == 1 && outcome.stderr.contains("нет такого.stl"));
}

#[test]
fn an_attributes_name_stays_text_in_vtk() {
    let name = "a b\nPOINT_DATA 1\n%";
    let grid = StructuredGrid {
        shape: vec![2, 1, 1],
        attributes: ["x", "y", "z", name].map(String::from).into(),
        values: vec![0.0, 0.0, 0.0, 5.0, 1.0, 0.0, 0.0, 7.0],
    };
    let mut file = Vec::new();
    geom_io::vtk::write_grids(&mut file, std::slice::from_ref(&grid)).unwrap();
    let read = geom_io::vtk::read(&file).unwrap().value;
    assert_eq!((read.attributes, read.values), (grid.attributes, grid.values));
}
