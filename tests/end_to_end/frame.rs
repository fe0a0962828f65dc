//! What all commands share.

use crate::sandbox::Sandbox;

#[test]
fn bad_usage_exits_with_2() {
    assert_eq!(Sandbox::new().run("mesh polish part.stl").code, 2);
}

#[test]
fn one_thread_and_two_write_the_same_bytes() {
    let sandbox = Sandbox::new();
    for command in ["regularize", "offset --distance 2", "offset --distance -1 --shell"] {
        for threads in [1, 2] {
            sandbox.report(&format!(
                "mesh {command} samples/bracket.obj -o {threads}.stl --threads {threads}"
            ));
        }
        assert!(sandbox.read("1.stl") == sandbox.read("2.stl"), "{command}");
    }
}

#[test]
fn a_failure_leaves_the_output_as_it_was_and_still_prints_one_json_object() {
    let sandbox = Sandbox::new();
    sandbox.write("open.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    sandbox.write("out.stl", "earlier work");
    let outcome = sandbox.run("mesh regularize open.obj -o out.stl --json");
    let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(outcome.code == 1 && report["seconds"].is_f64(), "{report}");
    assert!(report["error"].as_str().unwrap().starts_with("open.obj: "), "{report}");
    assert_eq!(sandbox.read("out.stl"), b"earlier work");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}
