//! `loftsman shape`.

use crate::sandbox::Sandbox;
use geom_core::Shape;
use geom_io::frames::{self, Look};
use std::f64::consts::PI;

const FRAME: &str = "POLYGON ((0 0, 12 0, 12 12, 0 12), (4 4, 8 4, 8 8, 4 8))";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("frame.wkt", FRAME);
    sandbox
        .write("unit.geojson", r#"{"type":"Polygon","coordinates":[[[0,0],[0,1],[1,1],[1,0]]]}"#);
    sandbox
}

fn shape(sandbox: &Sandbox, name: &str) -> Shape {
    geom_io::wkt::read(&sandbox.read(name)).unwrap().value
}

fn area(sandbox: &Sandbox, line: &str) -> f64 {
    sandbox.report(line)["area"].as_f64().unwrap()
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn each_operation_gives_its_area() {
    let sandbox = sandbox();
    for (command, expected, low) in [
        ("sum", 160.0, 0.0),
        ("no-fit", 160.0, -1.0),
        ("erode", 96.0, 0.0),
        ("inner-fit", 96.0, 0.0),
        ("union", 128.0, 0.0),
        ("intersection", 1.0, 0.0),
        ("difference", 127.0, 0.0),
    ] {
        assert_eq!(
            area(&sandbox, &format!("shape {command} frame.wkt unit.geojson -o o.wkt")),
            expected
        );
        let written = shape(&sandbox, "o.wkt");
        assert_eq!((written.area(), written.bounds().unwrap()[0].x), (expected, low));
    }
    assert_eq!(area(&sandbox, "shape hull frame.wkt -o o.wkt"), 144.0);
}

#[test]
fn every_format_reads_back_exactly() {
    let sandbox = sandbox();
    let sum = "shape sum samples/shapes/flower.wkt samples/shapes/tool.wkt";
    sandbox.report(&format!("{sum} -o direct.wkt"));
    for name in ["out.GeoJSON", "out.svg", "out.dxf"] {
        sandbox.report(&format!("{sum} -o {name}"));
        let report = sandbox.report(&format!("shape repair {name} -o back.wkt"));
        assert_eq!(report["warnings"], serde_json::json!([]));
        assert_eq!(shape(&sandbox, "back.wkt"), shape(&sandbox, "direct.wkt"), "{name}");
    }
}

#[test]
fn svg_fill_rules_are_honoured_and_curves_flattened() {
    let sandbox = sandbox();
    for (style, expected) in
        [("", 100.0), (r#"fill-rule="evenodd""#, 96.0), (r#"fill="none""#, 96.0)]
    {
        let path = format!(r#"<path {style} d="M0 0H10V10H0Z M1 1H3V3H1Z"/>"#);
        sandbox.write("in.svg", format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{path}</svg>"#));
        assert_eq!(area(&sandbox, "shape repair in.svg -o out.wkt"), expected);
    }
    let washer = area(&sandbox, "shape repair samples/shapes/washer.svg -o o.wkt --flatten 1e-5");
    assert!((washer - (100.0 * PI - 64.0)).abs() < 20.0 * PI * 1e-5);
}

#[test]
fn loose_dxf_lines_and_arcs_are_joined() {
    let line =
        |[x1, y1, x2, y2]: [i32; 4]| format!("0\nLINE\n10\n{x1}\n20\n{y1}\n11\n{x2}\n21\n{y2}\n");
    let arc = |x: i32, from: i32| {
        format!("0\nARC\n10\n{x}\n20\n0\n40\n2\n50\n{from}\n51\n{}\n", 360 - from)
    };
    let hole = "0\nCIRCLE\n10\n5\n20\n0\n40\n1\n".into();
    let entities = [
        arc(0, 90),
        line([0, 2, 9, 2]),
        hole,
        line([0, -2, 9, -2]),
        arc(9, 270),
        line([9, 2, 9, 7]),
    ];
    let sandbox = sandbox();
    sandbox.write(
        "slot.dxf",
        format!("0\nSECTION\n2\nENTITIES\n{}0\nENDSEC\n0\nEOF\n", entities.concat()),
    );
    let report = sandbox.report("shape repair slot.dxf -o out.wkt");
    assert!((report["area"].as_f64().unwrap() - (36.0 + 3.0 * PI)).abs() < 0.02);
    assert!(report["warnings"][0].as_str().unwrap().contains("skipped 1 lines"));
}

#[test]
fn a_crossing_ring_is_repaired_with_a_warning() {
    let sandbox = sandbox();
    sandbox.write("bow.wkt", "POLYGON ((0 0, 2 2, 2 0, 0 2))");
    let outcome = sandbox.run("shape morph frame.wkt bow.wkt --at 1 -o out.wkt");
    assert!(outcome.code == 0 && outcome.stderr.contains("warning: bow.wkt: repaired 1"));
    assert_eq!(shape(&sandbox, "out.wkt").area(), 2.0);
}

#[test]
fn refusals_say_why_and_leave_the_output_alone() {
    let sandbox = sandbox();
    sandbox.write("out.wkt", "precious");
    sandbox.write("cut.wkt", &FRAME[..30]);
    sandbox.write("open.svg", r#"<svg><path fill="none" d="M0 0H5V5"/></svg>"#);
    for (line, message) in [
        ("morph frame.wkt unit.geojson --at -0.5", "cannot be extrapolated"),
        ("morph frame.wkt unit.geojson --at 0.5 --tolerance -1", "tolerance is -1.0, but must be"),
        ("morph unit.geojson frame.wkt unit.geojson --at 0.5 --evaluation convex", "frame.wkt: "),
        ("sum frame.wkt cut.wkt", "cut.wkt: line 1"),
        ("sum frame.wkt open.svg", "open.svg: no closed outline"),
    ] {
        let error = sandbox.error(&format!("shape {line} -o out.wkt"));
        assert!(error.contains(message), "{error}");
    }
    for usage in
        ["-o out.wkt", "-o out.wkt --blossom 0.1,0.2", "-o out.stl --at 0", "-o out.wkt --frames 1"]
    {
        assert_eq!(sandbox.run(&format!("shape morph frame.wkt frame.wkt {usage}")).code, 2);
    }
    assert_eq!(sandbox.read("out.wkt"), b"precious");
}

#[test]
fn frames_go_to_animations_strips_and_numbered_files() {
    let sandbox = sandbox();
    let morph = |rest: &str| {
        sandbox.report(&format!("shape morph frame.wkt unit.geojson --frames 3 {rest}"))
    };
    assert_eq!(morph("-o f.wkt --keep-area")["files"][2], "f_002.wkt");
    assert!((shape(&sandbox, "f_001.wkt").area() - 64.5).abs() < 1e-9);
    assert_eq!(morph("-o g%02d.png --pixels 40")["files"][1], "g01.png");
    morph("-o play.svg");
    assert_eq!(text(&sandbox, "play.svg").matches("<animate ").count(), 3);
    morph("-o strip.svg --strip");
    assert_eq!(text(&sandbox, "strip.svg").matches("<path ").count(), 3);
    morph("-o strip.png --pixels 50");
    assert_eq!(geom_io::image::read(&sandbox.read("strip.png")).unwrap().value.size(), [150, 50]);
    morph("-o play.gif --pixels 50");
    assert!(sandbox.read("play.gif").starts_with(b"GIF89a"));
}

#[test]
fn frames_do_not_depend_on_the_thread_count() {
    let sandbox = sandbox();
    let controls = "frame.wkt samples/shapes/star.wkt samples/shapes/flower.wkt";
    for threads in [1, 4] {
        sandbox.report(&format!(
            "shape morph {controls} --frames 9 -o {threads}.svg --threads {threads}"
        ));
    }
    assert_eq!(sandbox.read("1.svg"), sandbox.read("4.svg"));
}

/// Frames as an SVG strip with rounded coordinates, which a browser shows once the snapshot's
/// header is taken off.
fn figure(frames: &[Shape]) -> String {
    let mut svg = Vec::new();
    frames::write_strip_svg(&mut svg, frames, &Look::default()).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    let is_digit = |next: char| next.is_ascii_digit() || next == '.';
    let rounded = |piece: &str| {
        let (number, rest) = piece.split_at(piece.trim_end_matches(|c| !is_digit(c)).len());
        match number.parse::<f64>() {
            // The nudge keeps round numbers off the ties of the rounding.
            Ok(value) if number.trim_end_matches('.').contains('.') => {
                format!("{:.2}{rest}", value + 1.234e-6)
            }
            _ => piece.into(),
        }
    };
    svg.split_inclusive(|next| !is_digit(next)).map(rounded).collect()
}

fn morph_frames(names: &[&str], count: usize) -> Vec<Shape> {
    let sandbox = Sandbox::new();
    let controls: String = names.iter().map(|name| format!(" samples/shapes/{name}.wkt")).collect();
    sandbox.report(&format!("shape morph{controls} --frames {count} -o %d.wkt"));
    (0..count).map(|index| shape(&sandbox, &format!("{index}.wkt"))).collect()
}

#[test]
fn figure_2_a_star_added_to_itself_tends_to_its_hull() {
    let sandbox = Sandbox::new();
    let mean = |count: u32| {
        sandbox
            .report(&format!("shape power samples/shapes/star.wkt --count {count} -o power.wkt"));
        shape(&sandbox, "power.wkt").map(|point| point / f64::from(count))
    };
    insta::assert_snapshot!(figure(&(1..=10).map(mean).collect::<Vec<_>>()));
}

#[test]
fn figure_5_linear_morphs() {
    let pairs = [
        ["triangle", "square"],
        ["pentagon", "star"],
        ["star", "star-turned"],
        ["ell", "ell-flipped"],
        ["ell", "ell-turned"],
        ["window", "flower"],
    ];
    insta::assert_snapshot!(figure(&pairs.map(|pair| morph_frames(&pair, 6)).concat()));
}

#[test]
fn figure_6_a_disc_rounds_a_quadratic_morph() {
    let rows = [&["triangle", "square"][..], &["triangle", "disc", "square"]];
    insta::assert_snapshot!(figure(&rows.map(|row| morph_frames(row, 7)).concat()));
}

#[test]
fn figure_7_a_cubic_morph_built_up_shape_by_shape() {
    let rows = [
        &["triangle", "star"][..],
        &["triangle", "disc", "star"],
        &["triangle", "pentagon", "disc", "star"],
    ];
    insta::assert_snapshot!(figure(&rows.map(|row| morph_frames(row, 9)).concat()));
}
