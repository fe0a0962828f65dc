//! The SVG and DXF readers against closed forms, and their refusals.

use geom_core::{DVec3, Polyline, glam::dvec3};
use geom_io::drawing::{self, Drawing, FillRule, Format, WriteOptions};
use geom_io::{Error, Parsed};

fn svg(body: &str) -> Result<Parsed<Drawing>, Error> {
    let text =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">{body}</svg>"#);
    drawing::read(text.as_bytes(), Format::Svg)
}

/// A file from codes and values with spaces between them.
fn dxf(blocks: &str, entities: &str) -> Result<Parsed<Drawing>, Error> {
    let words = format!(
        "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC \
         0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    drawing::read(words.split_whitespace().collect::<Vec<_>>().join("\n").as_bytes(), Format::Dxf)
}

/// Checks the start, the middle and the end of every segment.
#[track_caller]
fn assert_passes(parsed: Result<Parsed<Drawing>, Error>, expected: &[[[f64; 2]; 3]]) {
    let drawing = parsed.unwrap().value;
    let segments: Vec<_> = drawing.items.iter().flat_map(|item| &item.geometry.segments).collect();
    assert_eq!(segments.len(), expected.len());
    for (segment, points) in segments.into_iter().zip(expected) {
        for (t, [x, y]) in [0.0, 0.5, 1.0].into_iter().zip(*points) {
            let found = segment.point_at(t).unwrap();
            assert!(found.abs_diff_eq(dvec3(x, y, 0.0), 1e-9), "{found} is not [{x}, {y}]");
        }
    }
}

#[test]
fn svg_path_commands_mirror_handles_and_keep_true_arcs() {
    assert_passes(
        svg(r#"<path d="m1 1h2v2q1 2 2 0t2 0c0 4 2 4 2 0s2-4 2 0a.1.1 0 012 0A5 5 0 1 0 19 3z"/>"#),
        &[
            [[1., 1.], [2., 1.], [3., 1.]],
            [[3., 1.], [3., 2.], [3., 3.]],
            [[3., 3.], [4., 4.], [5., 3.]],
            [[5., 3.], [6., 2.], [7., 3.]],
            [[7., 3.], [8., 6.], [9., 3.]],
            [[9., 3.], [10., 0.], [11., 3.]],
            [[11., 3.], [12., 2.], [13., 3.]],
            [[13., 3.], [16., 12.], [19., 3.]],
            [[19., 3.], [10., 2.], [1., 1.]],
        ],
    );
    let flat = svg(r#"<path d="M0 0A1e12 1e12 0 0 1 2e3 0"/>"#);
    assert_passes(flat, &[[[0., 0.], [1e3, -5e-7], [2e3, 0.]]]);
}

#[test]
fn svg_transforms_units_and_symbols_nest() {
    let body = r##"<symbol id="s" viewBox="0 0 1 1"><line x2="1" y2="1"/></symbol>
        <g transform="translate(10) rotate(90)"><use href="#s" x="1" width="8" height="4"/></g>
        <line x1="50%" y1="1in" x2="0" style="transform: scale(2); transform-origin: 100px 0"/>"##;
    assert_passes(
        svg(body),
        &[[[10., 3.], [8., 5.], [6., 7.]], [[100., 192.], [0., 96.], [-100., 0.]]],
    );
}

#[test]
fn svg_hidden_elements_and_text_are_counted_and_fills_are_inherited() {
    let body = r#"<style>.off { display: none }</style><circle class="off" r="1"/><text>a</text>
        <g id="top" visibility="hidden" fill-rule="evenodd"><rect width="1" height="1"/>
        <path visibility="visible" d="M0 0H9V9ZM5 1H8V4Z"/></g>
        <circle cx="1" cy="1" r="1" style="fill:none;stroke:red"/>"#;
    let Parsed { value, warnings, .. } = svg(body).unwrap();
    let items: Vec<_> =
        value.items.iter().map(|item| (&*item.layer, item.element, item.fill)).collect();
    let even_odd = ("top", 0, Some(FillRule::EvenOdd));
    assert_eq!(items, [even_odd, even_odd, ("", 1, None)]);
    assert_eq!(
        warnings,
        [
            "skipped elements that are not curves: 1 text",
            "skipped hidden elements: 1 circle, 1 rect"
        ]
    );
}

#[test]
fn svg_that_is_broken_or_would_grow_without_bound_is_refused() {
    let doubling =
        |i: u8| format!(r##"<g id="g{}"><use href="#g{i}"/><use href="#g{i}"/></g>"##, i + 1);
    let cases = [
        (r##"<g id="a"><use href="#a"/></g>"##.to_owned(), "contains itself"),
        ((0..60).map(doubling).collect(), "copies more"),
        ("<g>".repeat(100_000), "nested deeper"),
        (
            format!(
                "<style>a {}{{fill:none}}</style>{}{}",
                "g ".repeat(30),
                "<g>".repeat(90),
                "</g>".repeat(90)
            ),
            "style sheet",
        ),
        ("\n<path d='M0 0L1e300 0'/>".into(), "line 2: <path>: control point 1"),
        ("<path d='M0 0L1 NaN'/>".into(), "path data"),
        ("<circle r='wide'/>".into(), "not a length"),
        ("<path d='M0".into(), "XML is broken"),
    ];
    for (body, expected) in cases {
        let message = svg(&body).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn dxf_arcs_bulges_and_ellipses_follow_their_extrusion() {
    let entities = "0 ARC 10 1 20 0 40 2 50 0 51 180 210 0 220 0 230 -1 \
        0 LWPOLYLINE 70 1 10 0 20 0 42 0.25 10 8 20 0 42 -2 \
        0 ELLIPSE 10 0 20 0 11 0 21 4 40 0.5 41 0 42 3.141592653589793";
    let expected = [
        [[-3., 0.], [-1., 2.], [1., 0.]],
        [[0., 0.], [4., -1.], [8., 0.]],
        [[8., 0.], [4., -8.], [0., 0.]],
        [[0., 4.], [-2., 0.], [0., -4.]],
    ];
    assert_passes(dxf("", entities), &expected);
}

#[test]
fn dxf_inserts_nest_repeat_and_hand_down_their_layer() {
    let blocks = "0 BLOCK 2 A 10 1 20 0 0 LINE 8 0 10 1 20 0 11 3 21 0 0 ENDBLK \
        0 BLOCK 2 B 0 INSERT 2 a 10 0 20 0 41 2 0 ENDBLK";
    let parsed = dxf(blocks, r"0 INSERT 8 \U+00E9cran 2 B 10 5 20 0 50 90 41 3 70 2 44 20 0 HATCH");
    let Parsed { value, warnings, .. } = parsed.as_ref().unwrap();
    assert_eq!(
        (&*value.items[1].layer, &warnings[0][..]),
        ("écran", "skipped entities that are not curves: 1 HATCH")
    );
    assert_passes(parsed, &[[[5., 0.], [5., 6.], [5., 12.]], [[5., 20.], [5., 26.], [5., 32.]]]);
}

#[test]
fn dxf_fit_points_give_the_natural_or_the_periodic_cubic() {
    let natural = [[[0., 0.], [1.5, 2.75], [3., 4.]], [[3., 4.], [4.5, 2.75], [6., 0.]]];
    assert_passes(dxf("", "0 SPLINE 11 0 21 0 11 3 21 4 11 6 21 0"), &natural);
    let ring =
        dxf("", "0 SPLINE 70 1 11 16 21 0 11 0 21 16 11 -16 21 0 11 0 21 -16").unwrap().value;
    assert!(ring.items[0].geometry.closed);
    assert!(
        ring.items[0].geometry.segments[3]
            .point_at(0.5)
            .unwrap()
            .abs_diff_eq(dvec3(11., -11., 0.), 1e-12)
    );
}

#[test]
fn dxf_that_is_broken_or_would_grow_without_bound_is_refused() {
    let block = "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK 0 BLOCK 2 EMPTY 0 ENDBLK";
    let knots = "40 0 40 0 40 0 40 1 40 1 40 1 40 1 10 0 20 0 10 1 20 1 10 2 20 0 10 3 20 0";
    let cases = [
        ("0 INSERT 2 A".into(), "contains itself"),
        ("0 INSERT 2 EMPTY 70 4000000000 71 4000000000 44 1 45 1".into(), "past the limit"),
        (format!("0 SPLINE 71 3 {knots}"), "needs 8 knots, but there are 7"),
        (format!("0 SPLINE 71 4000000000 {knots}"), "the degree is"),
        ("0 CIRCLE 10 0 20 0 40 1e300".into(), "control point"),
        ("0 CIRCLE 10 0 20 nan 40 1".into(), "finite number"),
    ];
    for (entities, expected) in cases {
        let message = dxf(block, &entities).unwrap_err().to_string();
        assert!(message.starts_with("line ") && message.contains(expected), "{message}");
    }
    let undeclared =
        "0 SECTION 2 ENTITIES 0 SPLINE 71 1 10 0 20 0 10 1 20 1 0 ENDSEC".replace(' ', "\n");
    let message = drawing::read(undeclared.as_bytes(), Format::Dxf).unwrap_err().to_string();
    assert!(message.contains("$ACADVER"), "{message}");
    assert!(drawing::read(&include_bytes!("../samples/bracket.dxf")[..300], Format::Dxf).is_err());
}

#[test]
fn a_layers_name_stays_text_in_every_format() {
    let name = "=a\"/><script>&)\nM3 (\n0\nEOF!";
    let mut drawing =
        Drawing::new([Polyline { points: vec![DVec3::ZERO, DVec3::X], closed: false }]);
    drawing.items[0].layer = name.into();
    let written = |format| {
        let mut out = Vec::new();
        drawing::write(&mut out, &drawing, format, &WriteOptions::default()).unwrap();
        String::from_utf8(out).unwrap()
    };
    let layer = |format| {
        drawing::read(written(format).as_bytes(), format).unwrap().value.items[0].layer.to_string()
    };
    assert_eq!(layer(Format::Json), name);
    assert_eq!(layer(Format::Svg), name.replace('\n', " "));
    assert_eq!(layer(Format::Dxf), "_a____script_&)_M3 (_0_EOF!");
    assert!(written(Format::Gcode).contains("\n(layer _a____script____M3 __0_EOF_)\n"));
    assert!(written(Format::Csv).ends_with("\n0,1,0,\"'=a\"\"/><script>&) M3 ( 0 EOF!\"\n"));
}
