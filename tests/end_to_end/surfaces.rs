//! STEP files to meshes, against closed forms.

use crate::sandbox::Sandbox;
use geom_core::{DVec3, TriangleMesh};
use geom_io::mesh::{Format, read};
use serde_json::Value;

const DOWEL: &str = include_str!("../samples/dowel.step");
const LINE: &str = "surface tessellate dowel.step -o out.stl --tolerance";

fn meshed(text: &str, tolerance: f64) -> (TriangleMesh, Value) {
    let sandbox = Sandbox::new();
    sandbox.write("dowel.step", text);
    let report = sandbox.report(&format!("{LINE} {tolerance}"));
    (read(&sandbox.read("out.stl"), Format::Stl).unwrap().value, report)
}

fn refusal(text: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("dowel.step", text);
    sandbox.error(&format!("{LINE} 0.05"))
}

/// The distance to the dowel's surface from a point that is not outside it.
fn depth(point: DVec3) -> f64 {
    (5.0 - point.distance(DVec3::Z * point.z.min(20.0))).min(point.z)
}

#[test]
fn a_dowel_keeps_within_its_reported_bound() {
    for tolerance in [0.3, 0.01] {
        let ((mesh, report), mut deepest) = (meshed(DOWEL, tolerance), 0.0f64);
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|vertex| mesh.vertices[vertex as usize]);
            for (i, j) in
                (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j))))
            {
                deepest = deepest.max(depth(a + (b - a) * i / 6.0 + (c - a) * j / 6.0).abs());
            }
        }
        let bound = report["deviation"].as_f64().unwrap();
        assert!(
            0.5 * tolerance < deepest && deepest <= bound && bound <= tolerance,
            "{deepest}: {report}"
        );
        let [volume, area] =
            [500.0 + 250.0 / 3.0, 275.0].map(|factor| factor * std::f64::consts::PI);
        assert!((0.0..area * tolerance).contains(&(volume - mesh.volume())), "{report}");
    }
}

#[test]
fn step_lengths_come_in_millimetres() {
    let (mesh, _) = meshed(&DOWEL.replace(".MILLI.", ".CENTI."), 0.1);
    assert!((mesh.bounds().unwrap()[1].z - 250.0).abs() <= 0.1);
}

#[test]
fn a_faulty_step_file_is_refused_by_the_number_of_its_fault() {
    for (from, to, named) in [
        ("SPHERICAL_SURFACE('',#27", "SPHERICAL_SURFACE('',#99", "#99"),
        ("SPHERICAL_SURFACE", "WOBBLY_SURFACE", "#61"),
        ("#32=CIRCLE('',#26,5.)", "#32=SURFACE_CURVE('',#32,(),.CURVE_3D.)", "#32"),
        ("CYLINDRICAL_SURFACE('',#26,5.)", "CYLINDRICAL_SURFACE('',#26,5.2)", "#50"),
    ] {
        let error = refusal(&DOWEL.replace(from, to));
        assert!(error.contains(named), "{to}: {error}");
    }
}

#[test]
fn a_step_file_that_is_cut_short_is_refused() {
    for end in (0..DOWEL.rfind("#64=").unwrap()).step_by(97) {
        assert!(refusal(&DOWEL[..end]).contains("dowel.step"), "{end}");
    }
}

#[test]
fn a_void_is_hollow_whichever_way_the_file_turns_it() {
    for flag in [".T.", ".F."] {
        let hollow = format!(
            "BREP_WITH_VOIDS('',#14,(#70));#70=ORIENTED_CLOSED_SHELL('',*,#71,.F.);#71=CLOSED_SHELL('',(#72));
            #72=ADVANCED_FACE('',(#73),#74,{flag});#73=FACE_BOUND('',#75,.T.);#74=SPHERICAL_SURFACE('',#27,3.);
            #75=VERTEX_LOOP('',#76);#76=VERTEX_POINT('',#77);#77=CARTESIAN_POINT('',(0.,0.,23.))"
        );
        let void = meshed(DOWEL, 0.02).0.volume()
            - meshed(&DOWEL.replace("MANIFOLD_SOLID_BREP('',#14)", &hollow), 0.02).0.volume();
        assert!((void / std::f64::consts::PI - 36.0).abs() < 36.0 * 0.02, "{flag}: {void}");
    }
}

#[test]
fn a_mesh_command_says_how_to_bring_in_step() {
    let error = Sandbox::with_samples().error("mesh check tests/samples/dowel.step");
    assert!(error.contains("surface tessellate"), "{error}");
}

#[test]
fn an_open_shell_alone_is_refused_with_its_faces_counted() {
    let sheet = DOWEL
        .replace("MANIFOLD_SOLID_BREP('',#14)", "SHELL_BASED_SURFACE_MODEL('',(#14))")
        .replace("CLOSED_SHELL('',(#40,", "OPEN_SHELL('',(");
    assert!(refusal(&sheet).contains("2 faces of open shells"));
}
