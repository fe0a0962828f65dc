//! The server of `loftsman edit`. Its page is tested in `tests/browser`.

use crate::editor_server::{Response, Server};
use crate::sandbox::Sandbox;
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::time::Duration;

/// Never rewrite this file: every later release must open it whole.
const VERSION_1: &str = include_str!("../samples/editor/version-1.loftsman");
const CUBES: &[u8] = include_bytes!("../samples/editor/cubes.off");

fn start() -> (Sandbox, Server) {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, None);
    (sandbox, server)
}

fn version_1() -> Value {
    serde_json::from_str(VERSION_1).unwrap()
}

fn names_in(sandbox: &Sandbox) -> Vec<String> {
    let entries = sandbox.path("").read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn every_file_of_the_page_is_served_from_the_binary_under_a_strict_policy() {
    let (_sandbox, server) = start();
    assert!(server.host.starts_with("127.0.0.1:"));
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/loftsman/page");
    let mut paths = vec![page.clone()];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let name = path.strip_prefix(&page).unwrap().to_str().unwrap().replace('\\', "/");
        assert!(server.get(&format!("/{name}")).body == std::fs::read(&path).unwrap(), "{name}");
    }
    let Response { status, head, .. } = server.get("/");
    assert_eq!(status, 200);
    assert!(head.contains("content-security-policy: default-src 'none'; script-src 'self';"));
    assert!(head.contains("frame-ancestors 'none'") && !head.contains("unsafe"));
}

#[test]
fn a_foreign_host_is_refused() {
    let (_sandbox, server) = start();
    let port = server.host.rsplit(':').next().unwrap();
    let status = |host: &str, path: &str| {
        let header = format!("Host: {}", host.replace("PORT", port));
        server.send(&format!("GET {path}"), &[&header], b"").status
    };
    for path in ["/", "/main.js", "/api/session"] {
        assert_eq!([status("127.0.0.1:PORT", path), status("localhost:PORT", path)], [200; 2]);
        for host in ["other.test:PORT", "localhost.other.test:PORT", "localhost:1", "localhost", ""]
        {
            assert_eq!(status(host, path), 403, "{host} {path}");
        }
    }
}

#[test]
fn a_foreign_origin_is_refused() {
    let (_sandbox, server) = start();
    let status = |header: &str| server.send("PUT /api/uploads/a", &[header], b"").status;
    assert_eq!(status(&format!("Origin: http://{}", server.host)), 200);
    let longer = format!("http://{}.other.test", server.host);
    for origin in ["http://other.test", "null", "http://127.0.0.1:1", &longer] {
        assert_eq!(status(&format!("Origin: {origin}")), 403, "{origin}");
    }
    assert_eq!(server.send("GET /api/given", &["Sec-Fetch-Site: cross-site"], b"").status, 403);
}

#[test]
fn an_oversized_body_is_refused_with_the_limit() {
    let (_sandbox, server) = start();
    for (line, limit) in [("POST /api/curve/spline", 16), ("PUT /api/uploads/a", 384)] {
        let length = format!("Content-Length: {}", (limit << 20) + 1);
        let response = Response::read(server.begin(line, &[&length]));
        assert_eq!(response.status, 413);
        assert!(response.error().contains(&format!("{limit} MiB")));
    }
    // With no length declared, the bytes themselves are counted.
    let mut stream = server.begin("POST /api/curve/spline", &["Transfer-Encoding: chunked"]);
    let length = (16 << 20) + 1;
    stream.write_all(format!("{length:x}\r\n{}", " ".repeat(length)).as_bytes()).unwrap();
    assert_eq!(Response::read(stream).status, 413);
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn a_malformed_body_is_refused() {
    let (_sandbox, server) = start();
    let deep = "[".repeat(100_000);
    let bodies: [&[u8]; 5] = [b"", b"{\"curve\":", b"{\"curve\":7}", b"\xff\xfe", deep.as_bytes()];
    for route in ["curve/spline", "morph/frame", "mesh/result", "volume/slice", "document"] {
        for body in bodies {
            let response = server.send(&format!("POST /api/{route}"), &[], body);
            assert_eq!(response.status, 400, "{route}");
            assert!(response.error().contains("malformed"));
        }
    }
}

#[test]
fn no_path_leaves_the_pages_files() {
    let (sandbox, server) = start();
    sandbox.write("private.off", CUBES);
    let absolute = format!("/{}", sandbox.path("private.off").display());
    let paths = ["/private.off", "/../private.off", "/%2e%2e/private.off", "/..%5cprivate.off"];
    for path in paths.into_iter().chain([&*absolute, "/styles/../../Cargo.toml", "/styles/"]) {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
}

#[test]
fn names_in_requests_never_reach_the_disk() {
    let (sandbox, server) = start();
    sandbox.write("private.off", CUBES);
    let error =
        server.ask("mesh/open", &json!({"id": "private.off", "name": "private.off"})).error();
    assert!(error.contains("does not have this file"), "{error}");
    let question = json!({
        "file": server.upload("--output=written.off", CUBES),
        "bounds": [[0, 0, 0], [1, 1, 1]],
        "operation": version_1()["space"]["mesh"]["operation"],
    });
    assert!(server.ask("mesh/result", &question).head.contains("application/octet-stream"));
    assert_eq!(names_in(&sandbox), ["private.off"]);
}

#[test]
fn long_work_leaves_the_server_free_and_stops_when_its_connection_closes() {
    let (_sandbox, server) = start();
    let mut morph = version_1()["morph"].take();
    let control = |index: u32| {
        let corner = |at: u32| {
            let (angle, radius) = (f64::from(at) * 0.15, f64::from(20 + at % 2 * 30 + index));
            [radius * angle.cos(), radius * angle.sin()]
        };
        let shape = [[(0..41).map(corner).collect::<Vec<_>>()]];
        json!({"name": "", "shape": shape, "x": 0, "y": 0, "scale": 1, "turn": 7 * index})
    };
    // Many minutes of work, so the wait below fails unless it is cancelled.
    morph["controls"] = (0..49).map(control).collect();
    (morph["tolerance"], morph["blossom"], morph["frames"]) = (0.into(), Value::Null, 1000.into());
    let question = json!({"morph": morph, "extension": "svg", "animated": true}).to_string();
    let connection = server.post("POST /api/morph/export", &["X-Task: long"], question.as_bytes());
    let wait_until_running = |wanted: bool| {
        let holds = |_| {
            std::thread::sleep(Duration::from_millis(100));
            server.get("/api/progress/long").json()["running"] == wanted
        };
        assert!((0..1800).any(holds), "running never became {wanted}");
    };
    wait_until_running(true);
    assert_eq!(server.get("/").status, 200);
    drop(connection);
    wait_until_running(false);
}

/// JSON with every number as a float, so that 1 equals 1.0.
fn in_floats(value: &Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::Array(items) => items.iter().map(in_floats).collect(),
        Value::Object(fields) => fields.iter().map(|(key, v)| (key, in_floats(v))).collect(),
        other => other.clone(),
    }
}

#[test]
fn a_document_of_version_1_opens_whole() {
    let (_sandbox, server) = start();
    let file = server.upload("old.loftsman", VERSION_1.as_bytes());
    let mut opened = server.ask("document", &file).json()["document"].take();
    (opened["format"], opened["version"]) = ("loftsman-editor".into(), 1.into());
    assert_eq!(in_floats(&opened), in_floats(&version_1()));
}

#[test]
fn a_newer_document_is_refused_by_name() {
    let (sandbox, server) = start();
    let newer = r#"{"format": "loftsman-editor", "version": 2, "curves": []}"#;
    sandbox.write("new.loftsman", newer);
    let uploaded = server.ask("document", &server.upload("new.loftsman", newer.as_bytes()));
    for error in [uploaded.error(), sandbox.error("edit new.loftsman --no-open --port 0")] {
        assert!(error.contains("new.loftsman: this is a loftsman-editor document of version 2"));
    }
}

#[test]
fn a_damaged_document_is_refused_with_the_cause() {
    let (_sandbox, server) = start();
    let damages = [
        ("/morph/controls", json!([]), "a morph has 2 to"),
        ("/morph/blossom", json!([0.5]), "one argument for each shape"),
        ("/curve/points/0/x", json!("left"), "expected f64"),
        ("/files", json!({}), "the content of cubes.off is missing"),
        ("/format", json!("other"), "not an editor document"),
    ];
    for (place, value, cause) in damages {
        let mut document = version_1();
        *document.pointer_mut(place).unwrap() = value;
        let file = server.upload("a.loftsman", document.to_string().as_bytes());
        let error = server.ask("document", &file).error();
        assert!(error.starts_with("a.loftsman") && error.contains(cause), "{error}");
    }
}

#[test]
fn saving_writes_the_given_document_unless_it_changed_on_disk() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, Some("my work.loftsman"));
    let save = |stamp: &Value, content: &str| {
        let header = format!("X-Stamp: {}", stamp.as_str().unwrap_or_default());
        server.send("PUT /api/given", &[&header], content.as_bytes())
    };
    let stamp = save(&Value::Null, VERSION_1).json()["stamp"].take();
    assert!(save(&stamp, "{}").error().contains("was not saved"));
    assert_eq!(sandbox.read("my work.loftsman"), VERSION_1.as_bytes());
    sandbox.write("my work.loftsman", "another program's work");
    assert!(save(&stamp, VERSION_1).error().contains("has changed on disk"));
    assert_eq!(sandbox.read("my work.loftsman"), b"another program's work");
    assert_eq!(names_in(&sandbox), ["my work.loftsman"]);
}

#[test]
fn a_save_that_is_meant_for_another_file_is_refused() {
    let sandbox = Sandbox::new();
    let session = |server: &Server| server.get("/api/session").json();
    let earlier = session(&Server::start(&sandbox, Some("a.loftsman")));
    let server = Server::start(&sandbox, Some("b.loftsman"));
    let save = |session: &Value| {
        let header = format!("X-Key: {}", session["given"]["key"].as_str().unwrap());
        server.send("PUT /api/given", &[&header], VERSION_1.as_bytes())
    };
    assert_ne!(earlier["run"], session(&server)["run"]);
    assert!(save(&earlier).error().contains("another file, b.loftsman"));
    assert!(names_in(&sandbox).is_empty());
    // The second time the stamp is out of date, but nothing on disk would be lost.
    for _ in 0..2 {
        assert!(save(&session(&server)).json()["stamp"].is_string());
    }
    assert_eq!(names_in(&sandbox), ["b.loftsman"]);
}

#[test]
fn a_given_mesh_is_never_written() {
    let sandbox = Sandbox::new();
    sandbox.write("part.off", CUBES);
    let server = Server::start(&sandbox, Some("part.off"));
    let error = server.send("PUT /api/given", &[], VERSION_1.as_bytes()).error();
    assert!(error.contains("does not write it"), "{error}");
    assert_eq!(sandbox.read("part.off"), CUBES);
}

#[test]
fn a_missing_file_and_a_taken_port_are_errors() {
    let (sandbox, server) = start();
    assert!(sandbox.error("edit part.stl --no-open").contains("part.stl: no such file"));
    let port = server.host.rsplit(':').next().unwrap();
    assert!(sandbox.error(&format!("edit --no-open --port {port}")).contains("try another --port"));
}
