//! The editor's routes, which programs may rely on: an answer may gain keys, and never lose one.

use crate::editor_server::Server;
use crate::sandbox::Sandbox;
use serde_json::{Value, json};

const SPIRAL: &str = include_str!("../samples/editor/spiral.vtk");

/// A question for every route that takes one. Never rewrite these: they must keep their answers.
fn questions(server: &Server) -> Vec<(&'static str, Value)> {
    let saved = include_bytes!("../samples/editor/version-1.loftsman");
    let document: Value = serde_json::from_slice(saved).unwrap();
    let (curve, morph) = (&document["curve"], &document["morph"]);
    let (operation, rake) =
        (&document["space"]["mesh"]["operation"], &document["space"]["volume"]["rake"]);
    let mesh = server.upload("cubes.off", include_bytes!("../samples/editor/cubes.off"));
    let files = json!([server.upload("spiral.vtk", SPIRAL.as_bytes())]);
    let with = |base: &Value, more: Value| {
        let fields = base.as_object().unwrap().iter().chain(more.as_object().unwrap());
        fields.map(|(key, value)| (key, value.clone())).collect::<Value>()
    };
    let source = json!({"file": mesh, "bounds": [[0, 0, 0], [15, 15, 15]]});
    let passes = with(&source, json!({"tool_radius": 2, "step": 5, "weld": 0}));
    let field = json!({"files": files, "quantity": "heat"});
    vec![
        ("kind", mesh.clone()),
        ("document", server.upload("a.loftsman", saved)),
        ("curve/open", server.upload("a.csv", b"x,y,dx,dy\n0,0,1,1\n5,3,,\n9,0,,\n")),
        ("curve/spline", json!({"curve": curve, "selected": 1})),
        ("curve/chords", curve.clone()),
        ("curve/export", json!({"curve": curve, "extension": "dxf"})),
        ("morph/open", server.upload("a.wkt", b"POLYGON((0 0,4 0,0 3,0 0))")),
        ("morph/enclose", curve.clone()),
        ("morph/frame", morph.clone()),
        ("morph/strip", morph.clone()),
        ("morph/export", json!({"morph": morph, "extension": "svg", "animated": true})),
        ("mesh/open", mesh),
        ("mesh/check", source.clone()),
        ("mesh/result", with(&source, json!({"operation": operation}))),
        ("mesh/waterlines", passes.clone()),
        ("mesh/export-waterlines", with(&passes, json!({"extension": "gcode"}))),
        ("volume/open", files.clone()),
        ("volume/range", field.clone()),
        ("volume/slice", with(&field, json!({"axis": "z", "at": 0.5}))),
        ("volume/iso", with(&field, json!({"level": 11.5}))),
        ("volume/streamlines", with(&field, json!({"rake": rake}))),
        ("volume/critical", files.clone()),
        ("volume/export-model", files),
        ("volume/export-iso", with(&field, json!({"level": 11.5, "extension": "stl"}))),
        ("volume/export-streamlines", with(&field, json!({"rake": rake, "extension": "vtk"}))),
    ]
}

/// The keys of an answer, with those of the objects in it and the names of its arrays.
fn outline(value: &Value) -> String {
    let entry = |(key, inner): (&String, &Value)| match key.as_str() {
        // These have tests of their own.
        "report" | "document" | "check" => key.clone(),
        "arrays" => {
            let arrays = inner.as_array().unwrap().iter().map(|a| format!("{}: {}", a[0], a[1]));
            format!("arrays[{}]", arrays.collect::<Vec<_>>().join(", ").replace('"', ""))
        }
        _ => format!("{key}{}", outline(inner)),
    };
    match value {
        Value::Object(fields) => {
            format!("{{{}}}", fields.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        Value::Array(items) => items.first().map(outline).unwrap_or_default(),
        _ => String::new(),
    }
}

#[test]
fn every_route_answers_with_its_keys_and_is_in_the_manual() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, None);
    let (questions, mut lines) = (questions(&server), Vec::new());
    let routes = include_str!("../../crates/loftsman/src/edit/routes.rs");
    assert_eq!(routes.matches(", question(").count(), questions.len(), "a route has no question");
    for (route, question) in questions {
        assert!(include_str!("../../docs/editor.md").contains(&format!("`{route}`")), "{route}");
        let answer = server.ask(route, &question).json();
        assert!(answer.get("error").is_none(), "{route}: {answer}");
        lines.push(format!("{route} {}", outline(&answer)));
    }
    insta::assert_snapshot!("routes", lines.join("\n"));
}

#[test]
fn a_volume_uploaded_again_under_its_id_is_read_again() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, None);
    let low_corner = |text: &str| {
        let files = json!([server.upload("spiral.vtk", text.as_bytes())]);
        server.ask("volume/open", &files).json()["bounds"][0][0].as_f64().unwrap().round()
    };
    assert_eq!(low_corner(SPIRAL), -1.0);
    assert_eq!(low_corner(&SPIRAL.replace("ORIGIN -1", "ORIGIN 7")), 7.0);
}
