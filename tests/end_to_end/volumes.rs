//! `loftsman volume` and `loftsman image`.

use crate::sandbox::Sandbox;
use geom_io::{csv, image, plot3d, vtk};
use serde_json::Value;
use std::f64::consts::PI;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn with_post() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .report("volume interpolate samples/volumes/post.xyz samples/volumes/post.q -o post.json");
    sandbox
}

#[test]
fn a_fitted_plane_is_evaluated_and_a_point_outside_stays_empty() {
    let sandbox = Sandbox::new();
    let rows: String =
        (0..36).map(|i| format!("p{i};{};{};{},5\n", i % 6, i / 6, 2 * (i % 6) + i / 6)).collect();
    sandbox.write("data.csv", format!("Survey\nname;x;y;h\n{rows}gap;1;1;\n"));
    let report = sandbox.report("volume fit data.csv -o m.json --smooth 0");
    assert!(report["samples"] == 36 && number(&report["rms"]) < 1e-10);
    sandbox.write("at.csv", "y,x\n1,2.5\n9,9\n");
    assert_eq!(sandbox.report("volume eval m.json at.csv -o out.csv --gradient")["outside"], 1);
    let table = csv::read(&sandbox.read("out.csv")).unwrap().value;
    assert_eq!(table.names().unwrap(), ["x", "y", "h", "dh_dx", "dh_dy"]);
    for (column, wanted) in [(2, 6.5), (3, 2.0), (4, 1.0)] {
        assert!((table.cell(0, column).unwrap().unwrap() - wanted).abs() < 1e-9);
        assert_eq!(table.cell(1, column).unwrap(), None);
    }
    sandbox.report("volume slice m.json --attribute h -o h.png --pixels 120,90");
    assert_eq!(image::read(&sandbox.read("h.png")).unwrap().value.size(), [120, 90]);
}

#[test]
fn coordinates_behind_an_attribute_are_warned_of() {
    let (sandbox, rows) = (Sandbox::new(), "1,0,0\n2,1,0\n3,0,1\n4,1,1\n");
    for (header, options, warned) in [
        ("height,x,y", "--controls 2,2", true),
        ("x,height,y", "--controls 2,2", true),
        ("height,x,y", "", true),
        ("height,x,y", "--parameters x,y", false),
        ("x,y,z", "--controls 2,2", false),
        ("t,x,y", "", false),
    ] {
        sandbox.write("data.csv", format!("{header}\n{rows}"));
        let report = sandbox.report(&format!("volume fit data.csv -o m.json --degree 1 {options}"));
        assert_eq!(report["warnings"].to_string().contains("--parameters"), warned, "{header}");
    }
}

#[test]
fn a_flow_grid_is_measured_probed_and_traced() {
    let sandbox = with_post();
    let info = sandbox.report("volume info post.json");
    assert!(
        (number(&info["volume"]) / (72.0 * PI) - 1.0).abs() < 1e-3 && info["folded_cells"] == 0
    );
    let probed = sandbox.report(
        "volume eval post.json samples/volumes/probes.csv -o p.csv --physical --derived mach",
    );
    assert_eq!(probed["outside"], 1);
    sandbox.write("seeds.csv", "x,y,z\n-4,2,2\n0,0,1\n");
    let traced =
        sandbox.report("volume streamlines post.json --seeds seeds.csv --length 3 -o lines.json");
    assert_eq!([0, 1].map(|at| &traced["streamlines"][at]["stop"]), ["length", "outside"]);
    let lines: Value = serde_json::from_slice(&sandbox.read("lines.json")).unwrap();
    assert_eq!(lines["polylines"].as_array().unwrap().len(), 2);
    assert_eq!(sandbox.report("volume critical-points post.json")["wall_faces"], 2);
    let surface = sandbox.report("volume stream-surface post.json --seeds samples/volumes/rake.csv --length 7 --spacing 0.1 -o s.ply");
    assert!(!surface["tears"].as_array().unwrap().is_empty());
}

#[test]
fn an_extruded_duct_is_written_alike_as_plot3d_and_vtk() {
    let sandbox = Sandbox::new();
    sandbox.report("volume interpolate samples/volumes/duct.xyz -o duct.json");
    let report = sandbox
        .report("volume grid duct.json --extrude 0,0,1 --size 6,5,3 --stretch v-both:4 -o all.xyz");
    assert_eq!([&report["interfaces"], &report["folded_cells"]], [2, 0]);
    sandbox.report("volume interpolate samples/volumes/duct.xyz --block 0 -o inlet.json");
    sandbox.report(
        "volume grid inlet.json --extrude 0,0,1 --size 6,5,3 --stretch v-both:4 -o inlet.vtk",
    );
    let first = plot3d::read_grid(&sandbox.read("all.xyz")).unwrap().value.remove(0);
    assert_eq!(vtk::read(&sandbox.read("inlet.vtk")).unwrap().value, first);
}

#[test]
fn solids_are_regular_as_written() {
    let sandbox = Sandbox::new();
    for ball in ["a", "b"] {
        sandbox.report(&format!(
            "volume fit samples/volumes/ball-{ball}.csv -o {ball}.json --controls 7,7,7"
        ));
    }
    let volume = |command: &str| {
        let report = sandbox.report(&format!("volume {command} -o solid.stl --resolution 40"));
        sandbox.report("mesh check solid.stl");
        number(&report["volume"])
    };
    let whole = volume("iso a.json --attribute f --level 0");
    assert!((whole / (4.0 * PI / 3.0) - 1.0).abs() < 0.01);
    assert!(
        ((volume("difference a.json b.json") + volume("intersection a.json b.json")) / whole - 1.0)
            .abs()
            < 0.01
    );
}

#[test]
fn a_morph_starts_and_ends_with_its_inputs() {
    let sandbox = Sandbox::new();
    let command = "image morph samples/volumes/fox.png samples/volumes/boy.png --landmarks samples/volumes/landmarks.csv";
    assert!(
        number(&sandbox.report(&format!("{command} --frames 3 -o f.png"))["landmark_error"]) < 1.0
    );
    let inputs: [&[u8]; 2] = [
        include_bytes!("../samples/volumes/fox.png"),
        include_bytes!("../samples/volumes/boy.png"),
    ];
    for (input, frame) in inputs.into_iter().zip(["f-000.png", "f-002.png"]) {
        assert!(image::read(input).unwrap() == image::read(&sandbox.read(frame)).unwrap());
    }
}

#[test]
fn a_model_of_format_version_1_opens_whole() {
    let report =
        Sandbox::new().report("volume info samples/volumes/version-1.json --integrate heat");
    assert_eq!(report["parameters"], serde_json::json!(["around", "out"]));
    assert!((number(&report["volume"]) - 1.5 * PI).abs() < 1e-10);
    assert!((number(&report["integrals"]["heat"]) - 6.0 * PI).abs() < 1e-10);
}

#[test]
fn models_of_format_version_1_keep_every_key_and_number() {
    let sandbox = Sandbox::new();
    let fixtures = [
        ("version-1", include_str!("../samples/volumes/version-1.json")),
        ("version-1-block", include_str!("../samples/volumes/version-1-block.json")),
    ];
    for (name, stored) in fixtures {
        sandbox.report(&format!("volume block samples/volumes/{name}.json -o again.json"));
        let again = String::from_utf8(sandbox.read("again.json")).unwrap();
        let bare = |text: &str| text.replace(".0,", ",").replace(".0]", "]").replace('\n', "");
        assert_eq!(bare(&again), bare(stored));
    }
    sandbox.write("at.csv", "0.5,1,3\n");
    sandbox.report("volume eval samples/volumes/version-1-block.json at.csv -o out.csv");
    assert_eq!(sandbox.read("out.csv"), b"u,v,w,f\n0.5,1.0,3.0,4.75\n");
}

#[test]
fn a_faulty_row_is_an_error_that_names_its_line() {
    let (sandbox, rows) = (Sandbox::new(), "0,0,1\n1,0,2\n0,1,3\n1,1,4\n");
    for (text, line) in [
        (format!("x,y,f\n{rows}#DIV/0!,2,3\n"), 6),
        (format!("x,y,f\n2,2,#DIV/0!\n{rows}"), 2),
        (format!("#DIV/0!,2,3\n{rows}"), 1),
        (format!("2,two,3\n{rows}"), 1),
    ] {
        sandbox.write("data.csv", text);
        let error = sandbox.error("volume fit data.csv -o m.json");
        assert!(error.contains(&format!("data.csv: line {line}:")), "{error}");
    }
}

#[test]
fn bad_input_names_its_file_and_keeps_the_output() {
    let sandbox = with_post();
    sandbox.write("out.json", "old");
    sandbox.write("text.csv", "x,y,f\n0,0,1\n1,one,2\n");
    sandbox.write("cut.xyz", &include_bytes!("../samples/volumes/post.xyz")[..9000]);
    sandbox.write("new.json", r#"{"format":"vnurbs","version":3}"#);
    for (command, cause) in [
        ("fit text.csv", "text.csv: line 3"),
        ("fit samples/volumes/survey.csv --controls 4000000,4000000", "limit"),
        ("interpolate cut.xyz", "cut.xyz: no variant"),
        ("interpolate samples/volumes/duct.xyz samples/volumes/post.q", "post.q: its blocks"),
        ("block new.json", "new.json: the model has format version 3"),
    ] {
        let error = sandbox.error(&format!("volume {command} -o out.json"));
        assert!(error.contains(cause), "{error}");
        assert_eq!(sandbox.read("out.json"), b"old");
    }
    assert!(
        sandbox.error("volume iso post.json --attribute heat -o h.stl").contains("q_criterion")
    );
}

#[test]
fn a_saddle_is_written_as_a_vtk_point_with_its_eigenvalues() {
    let sandbox = Sandbox::new();
    let node = |at: i32| [at & 1, at >> 1 & 1, at >> 2].map(|side| f64::from(side) - 0.25);
    let rows: String =
        (0..8).map(node).map(|[x, y, z]| format!("{} {} {}\n", x, 2.0 * y, -3.0 * z)).collect();
    let header = "# vtk DataFile Version 3.0\nsaddle\nASCII\nDATASET STRUCTURED_POINTS";
    let lattice = "DIMENSIONS 2 2 2\nORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 8";
    sandbox.write("flow.vtk", format!("{header}\n{lattice}\nVECTORS velocity double\n{rows}"));
    sandbox.report("volume interpolate flow.vtk -o flow.json");
    let report = sandbox.report("volume critical-points flow.json -o points.vtk");
    assert_eq!(report["points"][0]["kind"], "saddle");
    let file = sandbox.read("points.vtk");
    let after = |heading: &str| -> Vec<f64> {
        let at = file.windows(heading.len()).position(|part| part == heading.as_bytes()).unwrap();
        let numbers = file[at + heading.len()..].as_chunks().0[..3].iter();
        numbers.map(|&bytes| (f64::from_be_bytes(bytes) * 1e9).round() / 1e9).collect()
    };
    assert_eq!(after("POINTS 1 double\n"), [0.25; 3]);
    assert_eq!(after("eigenvalues_real 3 1 double\n"), [-3.0, 1.0, 2.0]);
    assert_eq!(after("eigenvalues_imaginary 3 1 double\n"), [0.0; 3]);
}
