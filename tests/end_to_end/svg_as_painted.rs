//! SVG is read as it is painted, and what is not understood is named.

use geom_io::Parsed;
use geom_io::drawing::{self, Drawing, Format};

fn read(text: &[u8]) -> Parsed<Drawing> {
    drawing::read(text, Format::Svg).unwrap()
}

/// A page that holds a square and then `body`.
fn page(body: &str) -> Parsed<Drawing> {
    read(format!(r#"<svg viewBox="0 0 80 60"><rect width="4" height="4"/>{body}</svg>"#).as_bytes())
}

#[track_caller]
fn assert_reads(body: &str, curves: usize, warning: &str) {
    let Parsed { value, warnings, .. } = page(body);
    let all = warnings.concat();
    assert_eq!(value.items.len() - 1, curves, "{body}");
    assert!(all.contains(warning) && all.is_empty() == warning.is_empty(), "{body}: {all}");
}

#[test]
fn what_paints_nothing_is_skipped_and_counted() {
    let disc = |style: &str| format!(r#"<circle cx="9" cy="9" r="2" style="{style}"/>"#);
    for style in [
        "fill:none",
        "fill:transparent",
        "fill:rgba(9,9,9,0)",
        "fill:#12345600",
        "fill:currentColor;color:transparent",
        "fill:url(#missing)",
        "fill:none;stroke:red;stroke-width:0",
        "fill:none;stroke:red;stroke-opacity:0%",
        "font:9px/2 'a;b'; /* ; */ OPACITY : 0 ! important; opacity:1",
        "transform:scale(0)",
        "visibility:collapse",
    ] {
        assert_reads(&disc(style), 0, "1 circle");
    }
    assert_reads(&format!(r#"<g opacity="0">{}</g>"#, disc("opacity:1")), 0, "hidden");
    assert_reads(&format!(r#"<g fill-opacity="0">{}</g>"#, disc("fill-opacity:.1")), 1, "");
    assert_reads(&disc("fill-opacity:0;stroke:red"), 1, "");
    assert_reads(r#"<line x2="5"/>"#, 0, "no stroke");
    let clear = r#"<linearGradient id="g"><stop stop-opacity="0"/></linearGradient>"#;
    assert_reads(&format!("{clear}{}", disc("fill:url(#g)")), 0, "hidden");
}

#[test]
fn a_file_that_paints_nothing_still_gives_its_outlines() {
    let parsed = read(br#"<svg><path fill="none" d="M0 0H5V5"/><circle r="1" opacity="0"/></svg>"#);
    assert_eq!(parsed.value.items.len(), 1);
    assert!(parsed.warnings.concat().contains("the file paints nothing"));
}

#[test]
fn pages_and_viewports_clip() {
    assert_reads(r#"<circle cx="9" cy="-5" r="2"/>"#, 0, "outside the page");
    assert_reads(r#"<circle cx="79" cy="9" r="2"/>"#, 1, "a part is clipped");
    assert_reads(r#"<path d="M0 9Q9-8 18 9"/>"#, 1, "");
    let symbol = |attributes: &str| {
        format!(
            r##"<symbol id="s" {attributes}><circle cx="20" cy="5" r="1"/></symbol>
            <use href="#s" width="9" height="9" transform="rotate(20)"/>"##
        )
    };
    assert_reads(&symbol(""), 0, "viewport");
    assert_reads(&symbol(r#"overflow="visible""#), 1, "");
    assert_reads(r#"<svg width="0"><circle r="1"/></svg>"#, 0, "hidden");
}

#[test]
fn style_rules_are_applied_or_named() {
    for (sheet, curves, warning) in [
        ("@media screen, print { /* } */ g > .a { display: none } }", 0, "hidden"),
        ("@font-face { src: url(a;b) } .a { filter: none; opacity: 0 }", 0, "hidden"),
        ("circle:nth-child(1), .a { display: none }", 0, "nth-child"),
        ("circle:nth-child(1) { cursor: move }", 1, ""),
        ("[class^=a] { display: none }", 1, "selector [class^=a]"),
        ("rect ~ g { display: none }", 1, "selector rect ~ g"),
        ("@media (min-width: 1px) { .a { display: none } }", 1, "@media"),
        ("@import 'more.css';", 1, "@import"),
        ("g { .a { display: none } }", 1, "not understood"),
        (".a { display: var(--shown) }", 1, "1 display"),
        (".a { r: 5px }", 1, "1 r"),
        (".a { fill: oklch(0 0 0 / 0) }", 1, "1 fill"),
    ] {
        let body =
            format!(r#"<style>{sheet}</style><g><circle class="a" cx="9" cy="9" r="2"/></g>"#);
        assert_reads(&body, curves, warning);
    }
}

#[test]
fn translate_rotate_and_scale_apply_before_transform() {
    let style = "scale: 200% 3; rotate: 0.25turn; translate: 50% 1px; transform: translate(1px)";
    let parsed = page(&format!(r#"<path d="M2 1H5V3" style="{style}"/>"#));
    let start = parsed.value.items[1].geometry.segments[0].points()[0];
    assert!(start.abs_diff_eq([37.0, 7.0, 0.0].into(), 1e-12), "{start}");
}

#[test]
fn the_pages_size_may_come_from_a_style() {
    let text = br#"<svg width="9" viewBox="0 0 4 4"><style>svg{width:2in}</style></svg>"#;
    assert_eq!(read(text).value.frame.unit().unwrap().x, 12.7);
}

#[test]
fn conditions_choose_the_child_of_a_switch() {
    let two = r#"d="M1 1H3V3M5 5H7V7""#;
    let body = format!(
        r#"<switch><path systemLanguage="de" d="M1 1H3V3"/><path systemLanguage="fr, en-GB" {two}/>
        </switch><path systemLanguage="" {two}/>"#
    );
    assert_reads(&body, 2, "not English: 2 path");
}

#[test]
fn a_negative_radius_takes_the_others_value() {
    let rect = |radii: &str| page(&format!(r#"<rect width="9" height="9" {radii}/>"#)).value;
    assert_eq!(rect(r#"rx="2" ry="-1""#), rect(r#"rx="2" ry="2""#));
}

#[test]
fn the_declared_encoding_decodes_names() {
    for (label, bytes, name) in
        [("Shift_JIS", &b"\x90\xd8"[..], "切"), ("KOI8-R", b"\xd2\xc5\xda", "рез")]
    {
        let head = format!("<?xml version='1.0' encoding='{label}'?><svg><g id='");
        let text = [head.as_bytes(), bytes, b"'><circle r='1'/></g></svg>"].concat();
        assert_eq!(&*read(&text).value.items[0].layer, name);
    }
}
