//! Drawings and shapes that are easy to misread, to resize or to cut wrongly in silence.

use crate::curve_tessellate::moves;
use crate::sandbox::Sandbox;
use geom_io::Parsed;
use geom_io::drawing::{self, Drawing, Format};
use serde_json::{Value, json};

const LINE: &str = "0 LINE 10 0 20 0 11 3 21 4";

fn dxf(entities: &str) -> String {
    let words = format!("0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    words.split_whitespace().collect::<Vec<_>>().join("\n")
}

fn read_dxf(entities: &str) -> Parsed<Drawing> {
    drawing::read(dxf(entities).as_bytes(), Format::Dxf).unwrap()
}

fn warnings(report: &Value) -> String {
    report["warnings"].as_array().unwrap().iter().filter_map(Value::as_str).collect()
}

/// The report of `line`, run beside these files.
fn report(files: &[(&str, &str)], line: &str) -> Value {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| sandbox.write(name, text));
    sandbox.report(line)
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6 * expected, "{found}");
}

/// The shape of loose lines, one between each two neighbours of each path.
fn joined(paths: &[&[[f64; 2]]], more: &str) -> Value {
    let line = |ends: &[[f64; 2]]| {
        let [[x1, y1], [x2, y2]] = [ends[0], ends[1]];
        format!("0 LINE 10 {x1} 20 {y1} 11 {x2} 21 {y2} ")
    };
    let lines: String = paths.iter().flat_map(|path| path.windows(2).map(line)).collect();
    report(&[("a.dxf", &dxf(&(lines + more)))], "shape repair a.dxf -o o.wkt")
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> [[f64; 2]; 5] {
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]]
}

#[test]
fn dxf_invisible_entities_and_arcs_of_no_sweep_are_skipped() {
    let hidden = "0 INSERT 60 1 2 A 0 POLYLINE 60 1 0 VERTEX 10 0 20 0 0 VERTEX 10 1 20 1 0 SEQEND";
    let arc = |from, to| format!("0 ARC 10 0 20 0 40 1 50 {from} 51 {to}");
    let parsed = read_dxf(&format!("{hidden} {} {}", arc(75, 75), arc(75, 435)));
    assert!(matches!(&parsed.value.items[..], [circle] if circle.geometry.closed));
    assert_eq!(
        parsed.warnings,
        [
            "skipped entities of no length: 1 ARC",
            "skipped invisible entities: 1 INSERT, 1 POLYLINE"
        ]
    );
}

#[test]
fn dxf_sections_may_repeat_and_strays_are_counted() {
    let parsed = read_dxf(&format!("{LINE} 0 ENDSEC {LINE} 0 SECTION 2 ENTITIES {LINE}"));
    assert_eq!(parsed.value.items.len(), 2);
    assert_eq!(parsed.warnings, ["skipped entities outside every section: 1 LINE"]);
}

#[test]
fn dxf_clips_of_inserts_are_named() {
    let parsed = read_dxf(&format!(
        "0 INSERT 360 a1 2 B 0 INSERT 360 a2 2 B 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 B {LINE} \
         0 ENDBLK 0 ENDSEC 0 SECTION 2 OBJECTS 0 DICTIONARY 5 A1 3 ACAD_FILTER 0 DICTIONARY 5 A2"
    ));
    assert_eq!(parsed.warnings, ["read inserts whole, without their clip (XCLIP): 1 B"]);
}

#[test]
fn dxf_bulges_near_a_full_turn_keep_their_radius() {
    let parsed = read_dxf("0 LWPOLYLINE 10 0 20 0 42 4e15 10 1e-14 20 0");
    let far = parsed.value.items[0].geometry.segments[0].point_at(0.5).unwrap();
    assert!((far.y + 20.0).abs() < 1e-12, "{far}");
}

#[test]
fn dxf_layers_stay_apart_whatever_their_names() {
    let line = |layer| json!({"layer": layer, "points": [[0, 0], [1, 1]]});
    let sandbox = Sandbox::new();
    let lines = ["a?", "a*", "a_", "A_", "a?"].map(line);
    sandbox.write("a.json", json!({"polylines": lines}).to_string());
    sandbox.report("curve tessellate a.json -o a.dxf --tolerance 0.1");
    let items = drawing::read(&sandbox.read("a.dxf"), Format::Dxf).unwrap().value.items;
    let layers: Vec<_> = items.iter().map(|item| &*item.layer).collect();
    assert_eq!(layers, ["a__4", "a__3", "a__2", "A_", "a__4"]);
}

#[test]
fn outlines_nearer_than_the_joining_gap_stay_apart() {
    let (outer, mut inner) = (rectangle(0., 0., 900., 900.), rectangle(0.02, 0.02, 899.96, 899.96));
    assert_near(&joined(&[&outer, &inner], "")["area"], 900. * 900. - 899.96 * 899.96);
    inner[4][1] += 0.004;
    let gapped = joined(&[&outer, &inner], "");
    assert_eq!(gapped["holes"], 1);
    assert_near(&gapped["joining"], 0.004);
}

#[test]
fn areas_that_share_edges_are_all_solid() {
    let cells: Vec<_> = (0..9).map(|i| rectangle((i % 3).into(), (i / 3).into(), 1., 1.)).collect();
    let grid = joined(&cells.iter().map(|cell| &cell[..]).collect::<Vec<_>>(), "");
    assert_eq!(grid["area"], 9.0);
    assert!(warnings(&grid).contains("12 lines of length 12 that lie inside"), "{grid}");
    let plate = rectangle(0., 0., 8., 8.);
    let (wing, hole) = ([[8., 2.], [9., 2.], [9., 5.], [8., 5.]], rectangle(2., 2., 2., 2.));
    assert_eq!(joined(&[&plate, &wing, &hole], "")["area"], 63.0);
    let closed = "0 LWPOLYLINE 70 1 10 0 20 0 10 8 20 0 10 8 20 8 10 0 20 8";
    assert_eq!(joined(&[&wing], closed)["area"], 67.0);
    assert_eq!(joined(&[&[[0., 0.], [-1., 0.], [-1., 8.], [0., 8.]]], closed)["area"], 72.0);
    assert_eq!(joined(&[&plate, &rectangle(8., 0., 2., 3.)], "")["area"], 70.0);
    assert_eq!(joined(&[&plate, &[[0., 0.], [8., 8.]], &[[8., 0.], [0., 8.]]], "")["area"], 64.0);
    let ties = [[[0., 3.], [2., 3.]], [[4., 3.], [8., 3.]]];
    assert_eq!(joined(&[&plate, &hole, &ties[0], &ties[1]], "")["area"], 60.0);
    assert_eq!(joined(&[&plate, &[[0., 0.], [2., 1.], [1., 2.], [0., 0.]]], "")["area"], 62.5);
}

#[test]
fn white_covers_what_lies_under_it() {
    let square = |side, fill| format!(r#"<rect width="{side}" height="{side}" fill="{fill}"/>"#);
    let repair = |body: String| {
        report(&[("a.svg", &format!("<svg>{body}</svg>"))], "shape repair a.svg -o o.wkt")
    };
    let stack = [(9, "#FFF"), (6, "navy"), (4, "rgb(100%,100%,100%)"), (1, "red")];
    assert_near(&repair(stack.map(|(side, fill)| square(side, fill)).concat())["area"], 21.0);
    let alone = repair(square(3, "white"));
    assert!(alone["area"] == 9.0 && warnings(&alone).contains("as solid"));
}

#[test]
fn a_part_has_one_size_whatever_the_formats() {
    let sandbox = Sandbox::new();
    let svg = r#"<svg width="2in" viewBox="0 0 200 200"><rect width="100" height="50"/></svg>"#;
    sandbox.write("part.svg", svg);
    sandbox.write("tool.wkt", "POLYGON ((0 0, 100 0, 0 50))");
    let centimetres = "0 ENDSEC 0 SECTION 2 HEADER 9 $INSUNITS 70 5";
    sandbox.write(
        "tool.dxf",
        dxf(&format!("0 LWPOLYLINE 70 1 10 0 20 0 10 1 20 0 10 0 20 2 {centimetres}")),
    );
    for (job, size) in [
        ("sum part.svg tool.wkt", [50.8, 25.4]),
        ("sum part.svg tool.dxf", [35.4, 32.7]),
        ("sum tool.dxf part.svg", [35.4, 32.7]),
        ("repair tool.dxf", [10.0, 20.0]),
        ("repair tool.wkt", [100.0, 50.0]),
    ] {
        for output in ["o.svg", "o.dxf"] {
            let made = sandbox.report(&format!("shape {job} -o {output}"));
            let cut =
                sandbox.report(&format!("curve tessellate {output} -o o.nc --tolerance 0.01"));
            for report in [made, cut] {
                (0..2).for_each(|axis| assert_near(&report["size"][axis], size[axis]));
                assert_eq!(report["unit"], "mm");
            }
        }
    }
    for line in
        ["shape repair part.svg -o o.wkt", "curve tessellate part.svg -o o.csv --tolerance 1"]
    {
        assert!(warnings(&sandbox.report(line)).contains("0.254 mm"));
    }
    let summary = sandbox.run("curve tessellate part.svg -o o.nc --tolerance 0.01 --units in");
    assert!(summary.stdout.contains("size 1 x 0.5 in"), "{}", summary.stdout);
}

#[test]
fn an_exact_fit_is_told_of_when_and_only_when_it_is_lost() {
    let pocket = "POLYGON ((0 0, 9 0, 9 9, 0 9), (1 1, 4 1, 4 3, 1 3))";
    let gate = "MULTIPOLYGON (((0 0, 2 0, 2 1, 0 1)), ((5 0, 7 0, 7 1, 5 1)))";
    let rooms = "POLYGON ((0 0, 5 0, 5 1, 9 1, 9 3, 5 3, 5 5, 0 5))";
    for (command, fixed) in [
        ("no-fit", pocket),
        ("no-fit", gate),
        ("inner-fit", rooms),
        ("erode", "POLYGON ((0.1 0, 3.1 0, 3.1 2, 0.1 2))"),
    ] {
        for scale in [1.0, 0.9999, 1.0001] {
            let (x, y) = (3.0 * scale, 2.0 * scale);
            let part = format!("POLYGON ((0 0, {x} 0, {x} {y}, 0 {y}))");
            let files = [("a.wkt", fixed), ("b.wkt", &part)];
            let report = report(&files, &format!("shape {command} a.wkt b.wkt -o o.wkt"));
            assert_eq!(warnings(&report).contains("exact fit"), scale == 1.0, "{fixed} {scale}");
        }
    }
}

#[test]
fn wkt_rings_and_untagged_measures_are_read_but_a_lost_comma_is_not() {
    let read = |text: &str| geom_io::wkt::read(text.as_bytes());
    assert_eq!(read("POLYGON ((0 0 9 9, 6 0 9 8, 0 2 9 7))").unwrap().value.area(), 6.0);
    assert_eq!(read("linearring z (0 0 1, 6 0 1, 0 2 1, 0 0 1)").unwrap().value.polygons.len(), 3);
    assert!(
        read("POLYGON ((0 0, 6 0 6 2, 0 2))").is_err() && read("LINESTRING (0 0 6 2)").is_err()
    );
}

#[test]
fn booleans_count_the_lines_that_they_drop() {
    let files = [("a.wkt", "POLYGON ((0 0, 1 0, 0 1))"), ("b.wkt", "LINESTRING (0 0, 3 4)")];
    assert!(warnings(&report(&files, "shape union a.wkt b.wkt -o o.wkt")).contains("length 5"));
}

#[test]
fn rounding_spoils_no_height_of_a_program() {
    let sandbox = Sandbox::new();
    sandbox.write("flat.json", r#"{"polylines":[{"points":[[0,0],[5,0]]}]}"#);
    sandbox.write("high.json", r#"{"polylines":[{"points":[[0,0,1.6],[5,0,1.6]]}]}"#);
    for (job, cut, least) in [
        ("flat.json --depth 0.25 --safe-height 0.25", -0.25, 0.25),
        ("high.json --safe-height 1.7", 2.0, 2.1),
        ("high.json --safe-height 4.4", 2.0, 4.4),
    ] {
        sandbox.report(&format!("curve tessellate {job} -o o.nc --tolerance 1 --decimals 0"));
        for (rapid, to) in moves(&sandbox.read("o.nc")) {
            assert!(if rapid { to.z >= least } else { to.z == cut }, "{job}: {to}");
        }
    }
    let unknown = sandbox.report("curve tessellate high.json -o o.nc --tolerance 1");
    assert!(warnings(&unknown).contains("--safe-height"));
    assert!(sandbox.error("curve tessellate flat.json -o o.nc --tolerance 1e-9").contains("limit"));
    sandbox
        .report("curve tessellate flat.json -o o.nc --tolerance 1 --max-length 9e-4 --feed 0.002");
}

#[test]
fn an_option_with_no_effect_is_named() {
    let files = [
        ("p.csv", "x,y\n0,0\n4,3\n9,0\n"),
        ("a.dxf", &dxf(LINE)),
        ("a.wkt", "POLYGON ((0 0, 1 0, 0 1))"),
    ];
    for (line, option) in [
        ("curve spline p.csv -o o.svg", "--max-turn 5"),
        ("curve spline p.csv -o o.json", "--decimals 1"),
        ("curve tessellate a.dxf -o o.dxf --tolerance 1", "--units in"),
        ("curve tessellate a.dxf -o o.json --tolerance 1", "--alpha 0.5"),
        ("curve tessellate a.dxf -o o.nc --tolerance 1 --laser", "--safe-height 3"),
        ("shape hull a.wkt -o o.wkt", "--flatten 1"),
        ("shape morph a.wkt a.wkt --at 0.5 -o o.svg", "--pixels 99"),
        ("shape morph a.wkt a.wkt --frames 2 -o o.png", "--rate 5"),
    ] {
        let expected = format!("{} has no effect", option.split(' ').next().unwrap());
        assert!(
            warnings(&report(&files, &format!("{line} {option}"))).contains(&expected),
            "{line}"
        );
    }
}
