//! Repair, Booleans and parts, from file to file.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

/// A box as OBJ lines with relative indices, with its first `faces` faces. The last is the bottom.
fn block(low: [f64; 3], high: [f64; 3], faces: usize, colour: &str) -> String {
    let vertex = |i: usize| {
        let [x, y, z] =
            [0, 1, 2].map(|axis| if i >> axis & 1 == 0 { low[axis] } else { high[axis] });
        format!("v {x} {y} {z} {colour}\n")
    };
    let quads =
        [[4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5], [0, 2, 3, 1]];
    let face =
        |quad: &[i32; 4]| format!("f {}\n", quad.map(|corner| (corner - 8).to_string()).join(" "));
    (0..8).map(vertex).chain(quads[..faces].iter().map(face)).collect()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cube.obj", block([0.0; 3], [4.0; 3], 6, ""));
    sandbox.write("open.obj", block([0.0; 3], [4.0; 3], 5, ""));
    sandbox.write("peg.obj", block([1.0, 1.0, -1.0], [2.0, 2.0, 5.0], 6, ""));
    sandbox
}

fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].to_string().contains(words)
}

#[test]
fn every_command_names_the_repair_that_an_open_mesh_needs() {
    let sandbox = sandbox();
    for line in [
        "check open.obj",
        "regularize open.obj -o o.stl",
        "offset open.obj -o o.stl --distance -1",
        "union peg.obj open.obj -o o.stl",
        "split open.obj -o o.stl --plane 0,0,1,1",
        "simplify open.obj -o o.stl --tolerance 1",
    ] {
        let message = sandbox.error(&format!("mesh {line}"));
        assert!(message.contains("open.obj") && message.contains("--repair"), "{message}");
        assert!(warns(&sandbox.report(&format!("mesh {line} --repair")), "1 hole was filled"));
    }
    assert!(warns(&sandbox.report("mesh offset open.obj -o o.stl --distance 0.2"), "--repair"));
    assert_eq!(sandbox.report("mesh transform open.obj -o o.stl --scale 2")["regular"], false);
    assert_eq!(
        sandbox.report("mesh draw open.obj -o o.png --pixels 32 --repair")["added_area"],
        16.0
    );
}

#[test]
fn a_sheet_is_refused_with_the_flag_that_makes_it_a_wall() {
    let sandbox = sandbox();
    sandbox.write("sheet.obj", block([0.0; 3], [4.0; 3], 1, ""));
    assert!(sandbox.error("mesh repair sheet.obj -o o.stl").contains("give --thickness"));
    assert_eq!(sandbox.report("mesh repair sheet.obj -o o.stl --thickness 0.5")["volume"], 8.0);
    assert_eq!(sandbox.run("mesh repair sheet.obj -o o.stl --thickness -1").code, 2);
}

#[test]
fn an_open_end_that_is_buried_does_not_stop_the_outer_surface() {
    let sandbox = sandbox();
    sandbox.write(
        "limb.obj",
        block([0.0; 3], [4.0; 3], 6, "") + &block([1.0; 3], [2.0, 2.0, 6.0], 5, ""),
    );
    assert_eq!(sandbox.report("mesh regularize limb.obj -o o.stl --fill outer")["volume"], 66.0);
    assert!(sandbox.error("mesh regularize open.obj -o o.stl --fill outer").contains("is open"));
}

#[test]
fn an_empty_result_is_a_warning_and_an_operand() {
    let sandbox = sandbox();
    assert!(warns(
        &sandbox.report("mesh difference cube.obj cube.obj -o none.stl"),
        "nothing is left"
    ));
    assert_eq!(sandbox.report("mesh union none.stl cube.obj peg.obj -o o.stl")["volume"], 66.0);
}

#[test]
fn a_clearance_leaves_its_gap() {
    let report = sandbox().report("mesh difference cube.obj peg.obj -o o.stl --clearance 0.25");
    let hole = |gap: f64| 4.0 * (1.0 + 4.0 * gap + std::f64::consts::PI * gap * gap);
    let taken = 64.0 - report["volume"].as_f64().unwrap();
    assert!(
        (hole(0.25)..hole(0.275)).contains(&taken) && report["clearance"][0].as_f64() >= Some(0.25)
    );
}

#[test]
fn a_numbered_name_gets_both_sides_and_a_quarter_turn_is_exact() {
    let sandbox = sandbox();
    sandbox.report("mesh split cube.obj -o side%d.stl --plane 0,0,2,2");
    let volumes =
        [0, 1].map(|side| sandbox.report(&format!("mesh check side{side}.stl"))["volume"].clone());
    assert_eq!(volumes, [16.0, 48.0]);
    let moved = sandbox.report(
        "mesh transform cube.obj -o o.off --scale -1,1,2 --rotate 0,0,1,90 --translate 1,0,0",
    );
    assert_eq!(
        (&moved["bounds"], &moved["volume"]),
        (&json!([[-3.0, -4.0, 0.0], [1.0, 0.0, 8.0]]), &json!(128.0))
    );
}

#[test]
fn parts_keep_their_names_and_colours_through_3mf() {
    let sandbox = sandbox();
    let [lid, base] = [(0.0, "1 0 0"), (1.0, "0 0.2 1")]
        .map(|(low, colour)| block([low; 3], [low + 2.0; 3], 6, colour));
    sandbox.write("plate.obj", format!("o Lid & \"hinge\"\n{lid}o base\n{base}"));
    sandbox.report("mesh transform plate.obj -o plate.3mf --parts --scale 2");
    let report = sandbox.report("mesh regularize plate.3mf -o back.obj --parts");
    assert_eq!(
        (&report["parts"][0]["name"], &report["parts"][1]["volume"]),
        (&json!("Lid & \"hinge\""), &json!(64.0))
    );
    let text = String::from_utf8(sandbox.read("back.obj")).unwrap();
    assert!(text.contains("o base\nv 2.0 2.0 2.0 0.0000 0.2000 1.0000\n"), "{text}");
    sandbox.report("mesh check plate.3mf --parts");
    sandbox.error("mesh check plate.3mf");
    sandbox.report("mesh hull plate.3mf -o part.stl --parts");
    assert_eq!(sandbox.report("mesh check part-001.stl")["volume"], 64.0);
}
