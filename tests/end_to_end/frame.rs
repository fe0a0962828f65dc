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

fn names(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
#[cfg(unix)]
fn a_signal_while_writing_leaves_the_old_file_and_no_draft() {
    use std::process::{Command, Stdio};
    for signal in ["-INT", "-TERM"] {
        let sandbox = Sandbox::new();
        sandbox.write("flow.json", FLOW);
        sandbox.write("old.q", "earlier work");
        // Nobody reads this pipe, so the command waits there with the solution's draft written.
        assert!(Command::new("mkfifo").arg(sandbox.path("pipe.xyz")).status().unwrap().success());
        let mut command = Command::new(&*crate::sandbox::BINARY);
        command.args("volume grid flow.json --size 3,3 -o pipe.xyz --solution old.q".split(' '));
        let mut child =
            command.current_dir(sandbox.path("")).stderr(Stdio::null()).spawn().unwrap();
        while !names(&sandbox)[0].starts_with(".loftsman-") {
            assert!(child.try_wait().unwrap().is_none());
        }
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert_eq!(names(&sandbox), ["flow.json", "old.q", "pipe.xyz"]);
        assert_eq!(sandbox.read("old.q"), b"earlier work");
    }
}

const FLOW: &str = r#"{"format":"vnurbs","version":1,"degrees":[1,1],"shape":[2,2],
    "knots":[[0,0,1,1],[0,0,1,1]],
    "attributes":["x","y","density","velocity_x","velocity_y","velocity_z","energy"],
    "control":[0,0,1,1,0,0,2, 1,0,1,1,0,0,2, 0,1,1,1,0,0,2, 1,1,1,1,0,0,2]}"#;

#[test]
fn a_set_of_files_is_replaced_whole_or_not_at_all() {
    let sandbox = Sandbox::new();
    sandbox.write("frame0.wkt", "earlier work");
    std::fs::create_dir(sandbox.path("frame2.wkt")).unwrap();
    sandbox.error(
        "shape morph samples/shapes/star.wkt samples/shapes/ell.wkt --frames 3 -o frame%d.wkt",
    );
    assert_eq!(names(&sandbox), ["frame0.wkt", "frame2.wkt"]);
    assert_eq!(sandbox.read("frame0.wkt"), b"earlier work");
}

#[test]
fn a_missing_output_folder_is_refused_before_any_input_is_read() {
    for line in [
        "mesh regularize none.stl -o nowhere/a.stl",
        "volume grid none.json --size 2,2 -o a.xyz --solution nowhere/a.q",
    ] {
        assert!(Sandbox::new().error(line).contains("cannot write nowhere/a."), "{line}");
    }
}

#[test]
fn no_control_character_of_a_file_reaches_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "x,\u{1b}[2Ja\u{9b}\u{7f}\n0,0\n1,1\n2,4\n3,9\n");
    for line in
        ["curve spline t.csv -o a.json", "volume fit t.csv -o a.json", "volume info a.json --json"]
    {
        let outcome = sandbox.run(line);
        let printed = outcome.stdout + &outcome.stderr;
        assert!(
            printed.contains("[2Ja") && !printed.contains(|c: char| c.is_control() && c != '\n'),
            "{printed}"
        );
    }
}

#[test]
fn an_option_with_no_effect_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write("flow.json", FLOW);
    sandbox.write("seeds.csv", "x,y\n0.5,0.5\n");
    for (line, option) in [
        ("volume grid flow.json --size 2,2 -o a.vtk", "--view 1,1,1"),
        ("volume eval flow.json seeds.csv --physical -o a.csv", "--gamma 1.3"),
        ("volume streamlines flow.json --seeds seeds.csv --length 1 -o a.csv", "--colour density"),
        ("image morph samples/volumes/boy.png samples/volumes/fox.png --at 0 -o a.png", "--rate 9"),
    ] {
        let warnings = |line: &str| sandbox.report(line)["warnings"].to_string();
        assert_eq!(warnings(line), "[]");
        let name = option.split(' ').next().unwrap();
        assert!(warnings(&format!("{line} {option}")).contains(&format!("{name} has no effect")));
    }
}
