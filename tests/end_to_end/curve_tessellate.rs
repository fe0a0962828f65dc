//! `loftsman curve tessellate`.

use crate::sandbox::Sandbox;
use geom_core::{DVec2, DVec3, glam::dvec2};
use geom_io::drawing::{self, Format};

/// A circle of radius 20 mm, whose centre is 30 mm from the left and 25 mm from the bottom.
const DISC: &str = r#"<svg width="6cm" height="60mm" viewBox="-10 0 30 30"><circle cx="5" cy="17.5" r="10"/></svg>"#;

/// The moves of a program as a parser that is not ours reads them: whether rapid, and where to.
pub fn moves(program: &[u8]) -> Vec<(bool, DVec3)> {
    let program = gcode::parse(str::from_utf8(program).unwrap()).unwrap();
    let (mut at, mut moves) = (DVec3::ZERO, Vec::new());
    for code in program.blocks.iter().flat_map(|block| &block.codes) {
        if let gcode::Code::General(code) = code
            && code.number.major() <= 1
        {
            for argument in &code.args {
                if let (Some(axis), gcode::Value::Literal(value)) =
                    ("XYZ".find(argument.letter), &argument.value)
                {
                    at[axis] = f64::from(*value);
                }
            }
            moves.push((code.number.major() == 0, at));
        }
    }
    moves
}

#[test]
fn gcode_read_back_holds_the_tolerance_in_millimetres_however_it_is_rounded() {
    let sandbox = Sandbox::new();
    sandbox.write("disc.svg", DISC);
    for extra in ["", "--decimals 2", "--decimals 2 --off-curve"] {
        let report = sandbox.report(&format!(
            "curve tessellate disc.svg -o disc.NC --tolerance 0.01 --depth 1 {extra}"
        ));
        let moves = moves(&sandbox.read("disc.NC"));
        assert!(moves.iter().all(|&(rapid, to)| to.z == if rapid { 5.0 } else { -1.0 }));
        let cut: Vec<DVec2> =
            moves.iter().filter(|m| !m.0).map(|m| m.1.truncate() - dvec2(30.0, 25.0)).collect();
        assert_eq!(
            (report["chords"].as_u64(), cut[0]),
            (Some(cut.len() as u64 - 1), cut[cut.len() - 1])
        );
        let along = cut
            .windows(2)
            .flat_map(|ends| (0..20).map(|i| ends[0].lerp(ends[1], f64::from(i) / 20.0)));
        let worst = along.map(|point| (point.length() - 20.0).abs()).fold(0.0, f64::max);
        let reported = report["max_deviation"].as_f64().unwrap();
        assert!(worst <= reported && reported <= 0.01 && worst > 0.005, "{extra}: {worst}");
    }
}

#[test]
fn each_output_format_is_as_it_was() {
    let sandbox = Sandbox::new();
    for (name, extra) in [
        ("json", ""),
        ("csv", ""),
        ("svg", ""),
        ("dxf", ""),
        ("gcode", ""),
        ("nc", "--laser --units in"),
    ] {
        let tolerance = if matches!(name, "svg" | "gcode") { 2.5 } else { 0.1 };
        sandbox.report(&format!(
            "curve tessellate samples/bracket.dxf -o out.{name} --tolerance {tolerance} --decimals 3 {extra}"
        ));
        let text = String::from_utf8(sandbox.read(&format!("out.{name}"))).unwrap();
        // One line an entity keeps the snapshot of a DXF readable.
        let text =
            if name == "dxf" { text.replace('\n', " ").replace("   0 ", "\n") } else { text };
        insta::assert_snapshot!(format!("bracket_{name}"), text);
    }
}

#[test]
fn svg_to_dxf_and_back_keeps_size_layers_and_handedness() {
    let sandbox = Sandbox::new();
    sandbox.report("curve tessellate samples/swan.svg -o swan.dxf --tolerance 0.01");
    sandbox.report("curve tessellate swan.dxf -o swan.svg --tolerance 0.01 --layer OUTLINE");
    let [dxf, svg] = [(Format::Dxf, "swan.dxf"), (Format::Svg, "swan.svg")]
        .map(|(format, name)| drawing::read(&sandbox.read(name), format).unwrap().value.items);
    assert_eq!(
        dxf.iter().map(|item| &*item.layer).collect::<Vec<_>>(),
        ["outline", "engraving", "engraving"]
    );
    let beaks = [&dxf, &svg].map(|items| items[0].geometry.segments[0].points()[0].truncate());
    assert_eq!((beaks, svg.len()), ([dvec2(6.0, 48.0), dvec2(6.0, -48.0)], 1));
}

#[test]
fn space_curves_keep_their_z_in_every_format_that_has_one() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "up.json",
        r#"{"curves":[{"segments":[{"type":"bezier","points":[[0,0,0],[9,0,4],[9,9,8]]}]}]}"#,
    );
    for (format, name) in [(Format::Json, "a.json"), (Format::Dxf, "a.dxf")] {
        sandbox.report(&format!("curve tessellate up.json -o {name} --tolerance 0.1"));
        assert_eq!(
            drawing::read(&sandbox.read(name), format).unwrap().value.bounds().unwrap()[1].z,
            8.0
        );
    }
    sandbox.report("curve tessellate up.json -o a.ngc --tolerance 0.1");
    assert_eq!(moves(&sandbox.read("a.ngc")).last(), Some(&(true, DVec3::new(9.0, 9.0, 13.0))));
    assert!(
        sandbox
            .error("curve tessellate up.json -o a.ngc --tolerance 0.1 --safe-height 3")
            .contains("above")
    );
}

#[test]
fn compare_lists_every_method_and_draws_them() {
    let sandbox = Sandbox::new();
    let report =
        sandbox.report("curve tessellate samples/swan.svg -o a.json --tolerance 0.01 --compare");
    let counts = ["subdivide", "sequential", "fewest", "off_curve"]
        .map(|m| report["methods"][m]["chords"].as_u64().unwrap());
    assert!(counts.is_sorted_by(|a, b| a > b) && report["chords"] == counts[2], "{counts:?}");
    let picture = drawing::read(&sandbox.read("a.json.compare.svg"), Format::Svg).unwrap();
    assert!(picture.value.items.len() as u64 > 2 * counts.iter().sum::<u64>());
}

#[test]
fn a_hopeless_tolerance_is_refused_and_the_old_output_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("out.json", "old");
    let cases = [
        ("0", 2, "positive"),
        ("-1", 2, "positive"),
        ("nan", 2, "positive"),
        ("0.001 --decimals 2", 2, "--decimals"),
        ("0.1 --method subdivide --off-curve", 2, "fewest"),
        ("1e-15", 1, "swan.svg: curve 0: the tolerance"),
        ("1e-9 --max-points 100000", 1, "limit of 100000 points"),
    ];
    for (arguments, code, expected) in cases {
        let outcome = sandbox
            .run(&format!("curve tessellate samples/swan.svg -o out.json --tolerance {arguments}"));
        assert!(outcome.code == code && outcome.stderr.contains(expected), "{}", outcome.stderr);
    }
    assert_eq!(sandbox.read("out.json"), b"old");
}
