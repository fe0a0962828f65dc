//! Broken and hostile files, under a cap of 4 GB of memory and 10 s of processor time.

#![cfg(unix)]

use crate::sandbox::{BINARY, Sandbox, root};
use std::process::{Command, Stdio};

/// A command that reads the file `IN`, and the output that it would write.
fn reading(name: &str) -> (&'static str, &'static str) {
    match name.split_once('.').unwrap().1 {
        "stl" | "obj" | "ply" | "off" | "3mf" => ("mesh regularize IN", "out.stl"),
        "svg" | "dxf" | "json" => ("curve tessellate IN --tolerance 0.1", "out.json"),
        "wkt" | "geojson" => ("shape sum IN IN", "out.wkt"),
        "csv" => ("curve spline IN", "out.json"),
        "data.csv" => ("volume fit IN --controls 2 --degree 1", "out.json"),
        "xyz" | "vtk" => ("volume interpolate IN", "out.json"),
        "model.json" => ("volume slice IN --attribute heat", "out.png"),
        "png" | "jpg" => ("image morph IN IN --at 0.5", "out.png"),
        other => panic!("no command reads .{other}"),
    }
}

fn capped(sandbox: &Sandbox, limits: &str, line: &str) -> (Option<i32>, String) {
    let script =
        format!("ulimit -v 4000000; ulimit -t 10; {limits} exec \"$0\" {line} --threads 2");
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", &script]).arg(&*BINARY).current_dir(sandbox.path(""));
    let output = output.output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

/// The command exits with 1, names the file and the cause, and leaves the output as it was.
#[track_caller]
fn assert_refused(name: &str, content: impl AsRef<[u8]>, cause: &str) {
    let (sandbox, (command, output)) = (Sandbox::new(), reading(name));
    sandbox.write(name, content);
    sandbox.write(output, "earlier work");
    let (code, message) =
        capped(&sandbox, "", &format!("{} -o {output}", command.replace("IN", name)));
    assert_eq!(code, Some(1), "{name}: {message}");
    let error = message.lines().find(|line| line.starts_with("error: ")).unwrap_or_default();
    assert!(error.contains(name) && error.contains(cause), "{name}, {cause:?}: {message}");
    assert_eq!(sandbox.read(output), b"earlier work");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2, "{name} left a draft");
}

fn seed(path: &str) -> Vec<u8> {
    std::fs::read(root().join("fuzz/seeds").join(path)).unwrap()
}

/// A seed with the first `old` replaced.
#[track_caller]
fn changed(path: &str, old: &str, new: &str) -> String {
    let text = String::from_utf8(seed(path)).unwrap();
    assert!(text.contains(old), "{path} has no {old:?}");
    text.replacen(old, new, 1)
}

fn packed(model: &str) -> Vec<u8> {
    loftsman_fuzz::packed_as_3mf(model.as_bytes())
}

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{body}</svg>"#)
}

fn dxf(blocks: &str, entities: &str) -> String {
    let file =
        format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC");
    file.split_whitespace().collect::<Vec<_>>().join("\n")
}

#[test]
fn a_truncated_file_of_each_format() {
    for (name, path) in [
        ("binary.stl", "stl/binary.stl"),
        ("text.stl", "stl/text.stl"),
        ("a.obj", "obj/dart.obj"),
        ("a.off", "off/dart.off"),
        ("binary.ply", "ply/big.ply"),
        ("text.ply", "ply/text.ply"),
        ("a.3mf", "three_mf/corners.3mf"),
        ("a.svg", "svg/swan.svg"),
        ("text.dxf", "dxf/bracket.dxf"),
        ("binary.dxf", "dxf/binary.dxf"),
        ("a.json", "curve_json/everything.json"),
        ("a.wkt", "wkt/window.wkt"),
        ("a.geojson", "geojson/everything.geojson"),
        ("text.xyz", "plot3d/duct.xyz"),
        ("binary.xyz", "plot3d/records.xyz"),
        ("text.vtk", "vtk/voxels.vtk"),
        ("binary.vtk", "vtk/binary.vtk"),
        ("a.model.json", "volume_json/version-1.json"),
        ("a.png", "image/fox.png"),
        ("a.jpg", "image/progressive.jpg"),
    ] {
        let whole = seed(path);
        for length in [0, whole.len() / 3, whole.len() * 3 / 4] {
            assert_refused(name, &whole[..length], "");
        }
    }
    assert_refused("a.csv", "x,y\n0,0\n1,2\n3,", "line 4");
}

#[test]
fn a_header_that_claims_four_billion_items() {
    const MANY: &str = "4000000000";
    let mut stl = seed("stl/binary.stl");
    stl[80..84].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert_refused("a.stl", stl, MANY);
    assert_refused("a.off", changed("off/dart.off", "5 5 0", "4000000000 4000000000 0"), "");
    for element in ["vertex", "face"] {
        let [old, new] = ["4", MANY].map(|count| format!("element {element} {count}"));
        assert_refused("a.ply", changed("ply/text.ply", &old, &new), "line");
    }
    assert_refused("a.ply", changed("ply/text.ply", "3 1 2 3", "4000000000 1 2 3"), "line");
    assert_refused("a.xyz", "1\n2000 2000 1000\n0 0 0", "");
    assert_refused("a.xyz", "4000000000\n2 2 2\n0 0 0", "");
    assert_refused("a.xyz", "2000 2000 1000\n12000000000*0.5", "limit");
    assert_refused("a.xyz", [1, 2000, 2000, 1000, 0].map(i32::to_le_bytes).concat(), "");
    assert_refused("a.vtk", changed("vtk/voxels.vtk", "3 2 2", "2000 2000 1000"), "");
    assert_refused("a.vtk", changed("vtk/voxels.vtk", "mass 1 12", "mass 4000000000 12"), "");
    assert_refused("a.dxf", dxf("", "0 SPLINE 71 4000000000 10 0 20 0 10 1 20 1"), "degree");
    assert_refused(
        "a.json",
        changed("curve_json/everything.json", ":2,", ":4000000000,"),
        "degree",
    );
    let model = changed("volume_json/version-1.json", "[3,2]", "[4000000000,2]");
    assert_refused("a.model.json", model, "");
    let mut jpeg = seed("image/progressive.jpg");
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc2]).unwrap();
    jpeg[frame + 5..frame + 9].fill(0xff);
    assert_refused("a.jpg", jpeg, "");
}

#[test]
fn nan_a_huge_number_or_text_as_a_coordinate() {
    for bad in ["NaN", "1e300", "abc"] {
        for (name, path) in [
            ("a.stl", "stl/text.stl"),
            ("a.obj", "obj/dart.obj"),
            ("a.off", "off/dart.off"),
            ("a.ply", "ply/text.ply"),
            ("a.json", "curve_json/everything.json"),
            ("a.geojson", "geojson/everything.geojson"),
            ("a.vtk", "vtk/voxels.vtk"),
        ] {
            assert_refused(name, changed(path, "2.5", bad), "");
        }
        assert_refused("a.3mf", packed(&changed("three_mf/corners.model", "2.5", bad)), "line 7");
        assert_refused("a.svg", svg(&format!(r#"<path d="M0 0L1 1L{bad} 2"/>"#)), "line 1");
        assert_refused("a.svg", svg(&format!(r#"<circle cx="{bad}" r="1"/>"#)), "line 1");
        assert_refused("a.dxf", dxf("", &format!("0 LINE 10 {bad} 20 0 11 1 21 1")), "line");
        assert_refused("a.wkt", format!("POLYGON ((0 0, {bad} 0, 0 1, 0 0))"), "");
        assert_refused("a.xyz", format!("2 2\n0 1 0 {bad}\n0 0 1 1"), "");
        assert_refused("a.csv", format!("x,y\n0,0\n1,{bad}\n2,0"), "line 3");
        assert_refused("a.data.csv", format!("0,{bad}\n1,1\n2,0\n3,1"), "line 1");
        let model = changed("volume_json/version-1.json", "[1,0,4", &format!("[{bad},0,4"));
        assert_refused("a.model.json", model, "");
    }
    let mut stl = seed("stl/binary.stl");
    stl[96..100].copy_from_slice(&f32::NAN.to_le_bytes());
    assert_refused("a.stl", stl, "byte 96");
}

#[test]
fn a_faulty_row_of_a_table_is_not_left_out() {
    for name in ["a.csv", "a.data.csv"] {
        assert_refused(name, "x,y\n0,0\n#DIV/0!,1\n2,0\n3,1", "line 3");
        assert_refused(name, "#N/A,#N/A\n1,1\n2,0\n3,1", "line 1");
        assert_refused(name, "0.o,1.l\n1,1\n2,0\n3,1", "line 1");
    }
    assert_refused("a.csv", "0,0,#REF!\n1,1,#REF!\n2,0,#REF!", "line 1");
}

#[test]
fn an_index_out_of_range() {
    for index in ["9", "4000000000", "-9"] {
        assert_refused("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 {index}"), "line 4");
        assert_refused(
            "a.off",
            changed("off/dart.off", "3 3 0 4", &format!("3 3 0 {index}")),
            "line",
        );
        assert_refused(
            "a.ply",
            changed("ply/text.ply", "3 1 2 3", &format!("3 1 2 {index}")),
            "line",
        );
        let model = changed("three_mf/corners.model", r#"v3="3""#, &format!(r#"v3="{index}""#));
        assert_refused("a.3mf", packed(&model), "line 12");
    }
}

#[test]
fn a_use_a_block_or_a_component_that_contains_itself() {
    assert_refused("a.svg", svg(r##"<g id="a"><use href="#a"/></g>"##), "contains itself");
    let blocks = "0 BLOCK 2 A 0 INSERT 2 B 0 ENDBLK 0 BLOCK 2 B 0 INSERT 2 A 0 ENDBLK";
    assert_refused("a.dxf", dxf(blocks, "0 INSERT 2 A"), "contains itself");
    let model = changed("three_mf/corners.model", r#"objectid="1""#, r#"objectid="2""#);
    assert_refused("a.3mf", packed(&model), "contains itself");
}

#[test]
fn nesting_without_end() {
    let nested = |open: &str, close: &str| open.repeat(100_000) + &close.repeat(100_000);
    assert_refused("a.svg", svg(&nested("<g>", "</g>")), "limit");
    assert_refused("a.geojson", nested("[", "]"), "limit");
    assert_refused(
        "a.json",
        format!(r#"{{"curves":[{{"layer":{}}}]}}"#, nested("[", "]")),
        "limit",
    );
    let blocks = format!(r#"{{"format":"vnurbs","version":1,{}}}"#, nested(r#""blocks":[{"#, "}]"));
    assert_refused("a.model.json", blocks, "limit");
    assert_refused("a.wkt", nested("GEOMETRYCOLLECTION(", ")"), "deep");
    assert_refused("a.3mf", packed(&format!("<model>{}</model>", nested("<a>", "</a>"))), "limit");
    let block = |i: usize| format!("0 BLOCK 2 B{i} 0 INSERT 2 B{} 0 ENDBLK ", i + 1);
    assert_refused(
        "a.dxf",
        dxf(&(0..10_000).map(block).collect::<String>(), "0 INSERT 2 B0"),
        "limit",
    );
}

#[test]
fn small_files_that_multiply() {
    let levels = |level: &dyn Fn(usize) -> String| (1..40).map(level).collect::<String>();
    let uses = levels(&|i| {
        format!(r#"<g id="g{i}">{}</g>"#, format!(r##"<use href="#g{}"/>"##, i - 1).repeat(9))
    });
    assert_refused("a.svg", svg(&format!(r#"<circle id="g0" r="1"/>{uses}"#)), "limit");
    let entities =
        levels(&|i| format!(r#"<!ENTITY e{i} "{}">"#, format!("&e{};", i - 1).repeat(9)));
    let laughs = format!(r#"<!DOCTYPE svg [<!ENTITY e0 "ha">{entities}]>{}"#, svg("&e39;"));
    assert_refused("a.svg", laughs, "entit");
    let blocks = levels(&|i| {
        format!("0 BLOCK 2 B{i} {} 0 ENDBLK ", format!("0 INSERT 2 B{} ", i - 1).repeat(9))
    });
    let blocks = format!("0 BLOCK 2 B0 0 CIRCLE 10 0 20 0 40 1 0 ENDBLK {blocks}");
    assert_refused("a.dxf", dxf(&blocks, "0 INSERT 2 B39"), "limit");
    let circles = r#"<circle r="1e11"/>"#.repeat(20);
    assert_refused("a.svg", svg(&circles), "limit");
}

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("a.stl")).unwrap().set_len(3 << 30).unwrap();
    let (code, message) = capped(&sandbox, "", "mesh check a.stl");
    assert!(code == Some(1) && message.contains("a.stl: the file is larger"), "{message}");
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::with_samples();
    for (command, output) in [
        ("mesh regularize tests/samples/bracket.obj", "out.stl"),
        ("mesh regularize tests/samples/bracket.obj", "out.3mf"),
        ("curve tessellate tests/samples/swan.svg --tolerance 0.001", "out.gcode"),
        ("shape morph tests/samples/shapes/[ew]*.wkt --frames 3", "out.gif"),
        ("volume interpolate tests/samples/volumes/post.xyz", "out.json"),
        ("volume slice tests/samples/volumes/version-1.json --attribute x", "out.png"),
    ] {
        sandbox.write(output, "earlier work");
        let entries = sandbox.path("").read_dir().unwrap().count();
        // With its signal ignored, the limit on a file's size fails a write as a full disk does.
        let (code, message) =
            capped(&sandbox, "trap '' XFSZ; ulimit -f 1;", &format!("{command} -o {output}"));
        assert!(
            code == Some(1) && message.contains(&format!("cannot write {output}")),
            "{message}"
        );
        assert_eq!(sandbox.read(output), b"earlier work");
        assert_eq!(sandbox.path("").read_dir().unwrap().count(), entries);
    }
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let sandbox = Sandbox::with_samples();
    let run = |line: &str, errors_too: bool| {
        // A socket refuses once shut, even while a process forked by another test still holds it.
        let (closed, _) = std::os::unix::net::UnixStream::pair().unwrap();
        closed.shutdown(std::net::Shutdown::Write).unwrap();
        let pipe = || Stdio::from(std::os::fd::OwnedFd::from(closed.try_clone().unwrap()));
        let mut command = Command::new(&*BINARY);
        command.args(line.split(' ')).current_dir(sandbox.path("")).stdout(pipe());
        command.stderr(if errors_too { pipe() } else { Stdio::piped() }).output().unwrap()
    };
    let info = "volume info tests/samples/volumes/version-1.json";
    for line in [info, &format!("{info} --json"), "completions bash"] {
        let output = run(line, false);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains("cannot write standard output"), "{line}: {message}");
        assert_eq!([output.status.code(), run(line, true).status.code()], [Some(1); 2]);
    }
}
