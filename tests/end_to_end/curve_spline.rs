//! `loftsman curve spline` and `loftsman curve surface`.

use crate::sandbox::Sandbox;
use geom_core::{Curve, DVec3, Segment};
use geom_io::drawing::{self, Format};

fn curve(sandbox: &Sandbox, format: Format, name: &str) -> Curve<DVec3> {
    drawing::read(&sandbox.read(name), format).unwrap().value.items.remove(0).geometry
}

/// The text with every decimal number cut to four places, so that last digits may differ.
fn rounded(text: &[u8]) -> String {
    let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let words =
        text.chunk_by(|a, b| is_digit(a) == is_digit(b)).map(|w| str::from_utf8(w).unwrap());
    let round = |word: &str| match word.parse::<f64>() {
        Ok(number) if word.len() > 6 => format!("{number:.4}"),
        _ => word.to_owned(),
    };
    words.map(round).collect()
}

#[test]
fn the_papers_figures_4_to_8() {
    let sandbox = Sandbox::new();
    let rows: Vec<&str> = include_str!("../samples/paper-figures.csv").lines().collect();
    for (figure, points) in (4..).zip(rows[1..].chunks(4)) {
        sandbox.write("figure.csv", format!("{}\n{}", rows[0], points.join("\n")));
        let table = sandbox.run("curve spline figure.csv -o figure.json --strict --explain").stdout;
        sandbox.report("curve spline figure.csv -o figure.svg --strict");
        let snapshot = format!("{}<!--\n{table}-->", rounded(&sandbox.read("figure.svg")));
        insta::assert_snapshot!(format!("figure_{figure}"), snapshot);
    }
}

#[test]
fn json_svg_and_dxf_hold_the_same_curve() {
    let sandbox = Sandbox::new();
    for name in ["a.json", "a.svg", "a.dxf", "explained.svg --explain"] {
        sandbox.report(&format!("curve spline samples/track.csv --closed -o {name}"));
    }
    let beziers = curve(&sandbox, Format::Json, "a.json");
    assert_eq!((beziers.segments.len(), beziers.closed), (5, true));
    assert_eq!(curve(&sandbox, Format::Svg, "a.svg"), beziers);
    let [spline @ Segment::Nurbs(nurbs)] = &curve(&sandbox, Format::Dxf, "a.dxf").segments[..]
    else {
        panic!("not one SPLINE");
    };
    let mut breaks = nurbs.knots.clone();
    breaks.dedup();
    for (span, bezier) in breaks.windows(2).zip(&beziers.segments) {
        let point = spline.point_at(span[0] + 0.3 * (span[1] - span[0])).unwrap();
        assert!(point.abs_diff_eq(bezier.point_at(0.3).unwrap(), 1e-11));
    }
    let explained = drawing::read(&sandbox.read("explained.svg"), Format::Svg).unwrap().value.items;
    let count = |layer: &str| explained.iter().filter(|item| &*item.layer == layer).count();
    assert_eq!([count("tangents"), count("curvature comb"), count("")], [10, 120, 1]);
}

#[test]
fn tables_as_spreadsheets_save_them_give_the_same_curve() {
    let sandbox = Sandbox::new();
    let tables = [
        "x,y,dx,dy\n0,0,,\n1.5,1,1,0\n3,-2,,\n",
        "0,0\r\n1.5,1,1,0\r\n3,-2\r\n",
        "\u{feff}Rail\nName;DY;Y (mm);X (mm);DX\n\"a;b\";;0;0;\n;;;;\nc;0;1;1,5;1\nd;;-2;3;",
    ];
    let curves = tables.map(|table| {
        sandbox.write("in.csv", table);
        sandbox.report("curve spline in.csv -o out.json");
        curve(&sandbox, Format::Json, "out.json")
    });
    assert!(
        curves.iter().all(|curve| *curve == curves[0] && curve.segments[1].points()[1].y == 1.0)
    );
}

#[test]
fn faults_name_the_line_and_repeats_are_a_warning() {
    let sandbox = Sandbox::new();
    let cases = [
        ("0,0,,\n1,1,0,0\n2,0,,", "", "line 3: point 1 has a direction that is zero"),
        ("0,0,,\n1,1,1,\n2,0,,", "", "line 3: point 1 has a coordinate or part of a direction"),
        ("0,0,,\n1,1,-1,0\n2,0,,", "--strict", "line 3: point 1: the paper's curve needs"),
        ("0,0,,\n1,NaN,,", "", "line 3"),
        ("0,0,,\n0,0,,", "", "only distinct point"),
    ];
    for (rows, extra, expected) in cases {
        sandbox.write("in.csv", format!("x,y,dx,dy\n{rows}"));
        let message = sandbox.error(&format!("curve spline in.csv -o out.json {extra}"));
        assert!(message.contains("in.csv") && message.contains(expected), "{message}");
    }
    sandbox.write("in.csv", "x,y\n0,0\n1,1\n1,1\n2,0");
    let report = sandbox.report("curve spline in.csv -o out.json");
    assert_eq!(report["warnings"][0], "in.csv: merged 1 repeated point(s), the first on line 4");
}

#[test]
fn a_tolerance_gives_the_chords_that_tessellate_gives() {
    let sandbox = Sandbox::new();
    sandbox.report("curve spline samples/track.csv -o curve.json");
    sandbox.report("curve tessellate curve.json -o a.gcode --tolerance 0.01");
    sandbox.report("curve spline samples/track.csv -o b.gcode --tolerance 0.01");
    assert_eq!(sandbox.read("a.gcode"), sandbox.read("b.gcode"));
    assert_eq!(sandbox.run("curve spline samples/track.csv -o b.gcode").code, 2);
}

#[test]
fn a_surface_passes_through_its_grid() {
    let sandbox = Sandbox::new();
    sandbox.report("curve surface samples/hull.csv -o hull.obj --size 5,5");
    let mesh =
        geom_io::mesh::read(&sandbox.read("hull.obj"), geom_io::mesh::Format::Obj).unwrap().value;
    let table = geom_io::csv::read(include_bytes!("../samples/hull.csv")).unwrap().value;
    let grid = table.numbers(&[0, 1, 2]).unwrap();
    assert!(grid.chunks(3).all(|point| mesh.vertices.contains(&DVec3::from_slice(point))));
    // The bow is one point, which takes one triangle from each cell beside it.
    assert_eq!(mesh.triangles.len(), 2 * 32 * 32 - 32);
    assert!(
        sandbox.error("curve surface samples/hull.csv -o a.stl --size 5,4").contains("25 points")
    );
}
