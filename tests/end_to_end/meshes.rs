//! `loftsman mesh check`, `regularize`, `offset` and `draw`.

use crate::sandbox::Sandbox;
use geom_core::{DVec3, TriangleMesh};
use geom_io::mesh::{self, Format};

fn format(name: &str) -> Format {
    Format::from_extension(&geom_io::extension(name.as_ref())).unwrap()
}

pub fn read_mesh(sandbox: &Sandbox, name: &str) -> TriangleMesh {
    mesh::read(&sandbox.read(name), format(name)).unwrap().value
}

pub fn write_mesh(sandbox: &Sandbox, name: &str, mesh: &TriangleMesh) {
    let mut bytes = Vec::new();
    mesh::write(&mut bytes, mesh, format(name)).unwrap();
    sandbox.write(name, bytes);
}

/// Each box is one corner and then the opposite one. With all three turned, it is inside out.
pub fn write_boxes(sandbox: &Sandbox, name: &str, boxes: &[[i32; 6]]) {
    let mut all = TriangleMesh::default();
    for corners in boxes.iter().map(|corners| corners.map(f64::from)) {
        all.append(&TriangleMesh::cuboid(
            DVec3::from_slice(&corners),
            DVec3::from_slice(&corners[3..]),
        ));
    }
    write_mesh(sandbox, name, &all);
}

#[test]
fn the_bracket_fails_the_check_until_it_is_regularized_in_any_format() {
    let sandbox = Sandbox::new();
    assert!(sandbox.error("mesh check samples/bracket.obj").contains("not regular"));
    let volume = sandbox.report("mesh regularize samples/bracket.obj -o part.off")["volume"]
        .as_f64()
        .unwrap();
    for (name, flag) in
        [("a.STL", ""), ("b.stl", "--text"), ("c.obj", ""), ("d.ply", ""), ("e.ply", "--text")]
    {
        sandbox.report(&format!("mesh regularize samples/bracket.obj -o {name} {flag}"));
        let found = sandbox.report(&format!("mesh check {name}"));
        assert!(found["regular"] == true && found["components"] == 1, "{found}");
        assert!((found["volume"].as_f64().unwrap() / volume - 1.0).abs() < 1e-6, "{found}");
        let again = sandbox.report(&format!("mesh regularize {name} -o again-{name} {flag}"));
        assert!(
            again["unchanged"] == true
                && sandbox.read(name) == sandbox.read(&format!("again-{name}"))
        );
    }
}

#[test]
fn each_fill_keeps_what_it_says() {
    let sandbox = Sandbox::new();
    // A box with a cavity, and an inside-out box beside it.
    write_boxes(&sandbox, "in.off", &[[0, 0, 0, 4, 4, 4], [2, 2, 2, 1, 1, 1], [8, 2, 2, 6, 0, 0]]);
    for (flags, volume) in [
        ("", 63.0),
        ("--fill outer", 64.0),
        ("--fill nonzero", 71.0),
        ("--fill nonzero --seed 9,-1,0", 8.0),
    ] {
        assert_eq!(
            sandbox.report(&format!("mesh regularize in.off -o out.off {flags}"))["volume"],
            volume,
            "{flags}"
        );
    }
    assert!(sandbox.run("mesh regularize in.off -o out.off").stderr.contains("--fill nonzero"));
}

#[test]
fn a_crack_is_refused_with_a_weld_that_closes_it() {
    let (sandbox, mut cracked) = (Sandbox::new(), TriangleMesh::cuboid(DVec3::ZERO, DVec3::ONE));
    cracked.vertices.push(DVec3::splat(1e-6));
    cracked.triangles[0][0] = 8;
    write_mesh(&sandbox, "cracked.obj", &cracked);
    let message = sandbox.error("mesh regularize cracked.obj -o out.stl");
    assert!(message.contains("cracked.obj") && message.contains("4 boundary edges"), "{message}");
    let advice = message.split_once("try ").unwrap().1;
    assert_eq!(
        sandbox.report(&format!("mesh regularize cracked.obj -o out.stl {advice}"))["triangles"],
        12
    );
}

#[test]
fn offsets_either_way_are_regular_as_written() {
    let sandbox = Sandbox::new();
    for distance in [2.0, -1.0_f64] {
        let report = sandbox
            .report(&format!("mesh offset samples/bracket.obj -o out.stl --distance {distance}"));
        let band = ["least_distance", "greatest_distance"].map(|key| report[key].as_f64().unwrap());
        assert!(band[0] >= distance.abs() && band[1] <= 1.1 * distance.abs(), "{report}");
        assert_eq!(sandbox.report("mesh check out.stl")["triangles"], report["triangles"]);
        let top = read_mesh(&sandbox, "out.stl").bounds().unwrap()[1].z;
        assert!((1.0..=1.1).contains(&((top - 24.0) / distance)), "{top}");
    }
}

#[test]
fn an_offset_that_vanishes_says_so() {
    let sandbox = Sandbox::new();
    write_boxes(&sandbox, "plate.off", &[[0, 0, 0, 9, 9, 1]]);
    let outcome = sandbox.run("mesh offset plate.off -o out.stl --distance -0.5");
    assert!(outcome.code == 0 && outcome.stderr.contains("vanishes"), "{}", outcome.stderr);
    assert!(read_mesh(&sandbox, "out.stl").triangles.is_empty());
}

#[test]
fn a_picture_marks_the_intersections_in_red() {
    let sandbox = Sandbox::new();
    let has_red = |mesh: &str| {
        sandbox.report(&format!("mesh draw {mesh} -o out.png --pixels 300"));
        let image = geom_io::image::read(&sandbox.read("out.png")).unwrap().value;
        image.to_rgba().chunks(4).any(|pixel| pixel[0] > 180 && pixel[1] < 80)
    };
    sandbox.report("mesh regularize samples/bracket.obj -o part.off");
    assert!(has_red("samples/bracket.obj") && !has_red("part.off"));
}
