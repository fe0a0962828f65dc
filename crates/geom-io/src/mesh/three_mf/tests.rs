use super::read;
use geom_core::DVec3;
use std::io::{Cursor, Write};

/// Object 1: the corner of the unit cube, of volume 1/6.
const CORNER: &str = r#"<object id="1"><mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex z="0" y="1" x="0"/><vertex x="0" y="0" z="1"/>
</vertices><triangles>
<triangle v1="0" v2="2" v3="1"/><triangle v1="0" v2="1" v3="3"/><triangle v1="0" v2="3" v3="2"/>
<triangle v1="1" v2="2" v3="3"/></triangles></mesh></object>"#;

const ROOT: &str = "3D/3dmodel.model";

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn model(unit: &str, objects: &str, items: &str) -> String {
    format!(
        r#"<model unit="{unit}"><resources>{objects}</resources><build>{items}</build></model>"#
    )
}

fn group(id: usize, components: &str) -> String {
    format!(r#"<object id="{id}"><components>{components}</components></object>"#)
}

fn error(objects: &str, placed: usize) -> String {
    let model = model("millimeter", objects, &format!(r#"<item objectid="{placed}"/>"#));
    read(&archive(&[(ROOT, &model)])).unwrap_err().to_string()
}

#[test]
fn a_component_is_moved_first_then_its_item_and_then_the_unit() {
    let shifted = group(2, r#"<component objectid="1" transform="1 0 0 0 1 0 0 0 1 2 0 0"/>"#);
    // A quarter turn that takes x to y, and a lift.
    let item = r#"<item objectid="2" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>"#;
    let file = archive(&[(ROOT, &model("centimeter", &format!("{CORNER}{shifted}"), item))]);
    let parsed = read(&file).unwrap();
    let bounds = [DVec3::new(-10.0, 20.0, 50.0), DVec3::new(0.0, 30.0, 60.0)];
    assert_eq!(parsed.value.mesh.bounds(), Some(bounds));
    assert_eq!(parsed.warnings, ["converted the unit centimeter to millimetres"]);
}

#[test]
fn a_mirrored_copy_is_not_inside_out() {
    let items = r#"<item objectid="1"/><item objectid="1" transform="-2 0 0 0 1 0 0 0 1 -1 0 0"/>"#;
    let mesh = read(&archive(&[(ROOT, &model("millimeter", CORNER, items))])).unwrap().value.mesh;
    assert_eq!((mesh.volume(), mesh.triangles.len()), (0.5, 8));
}

#[test]
fn a_slicers_project_has_objects_in_other_parts_and_modifiers() {
    let start = r#"<Relationships><Relationship Target="/Metadata/a.png" Type="x/thumbnail"/>
        <Relationship Target="/3D/My%20Plate.model" Type="x/3dmodel"/></Relationships>"#;
    let parts = r#"<component p:path="/3D/Objects/a.model" objectid="1"/>
        <component p:path="/3D/Objects/a.model" objectid="2"/>"#;
    let modifier = CORNER.replace(r#"id="1""#, r#"id="2" type="other""#);
    let parsed = read(&archive(&[
        ("_rels/.rels", start),
        ("3d/my plate.model", &model("millimeter", &group(1, parts), r#"<item objectid="1"/>"#)),
        ("3D/Objects/a.model", &model("millimeter", &format!("{CORNER}{modifier}"), "")),
    ]))
    .unwrap();
    assert_eq!(parsed.value.mesh.triangles.len(), 4);
    assert_eq!(parsed.warnings, ["skipped 1 objects that are supports or modifiers"]);
}

#[test]
fn faults_name_their_part_and_line() {
    for (old, new, cause) in [
        (r#"x="1""#, r#"x="NaN""#, "line 2: \"NaN\" is not a finite number"),
        (r#"x="1""#, r#"x="1e300""#, "line 2: the vertex 1e300"),
        (r#"v1="1""#, r#"v1="4""#, "line 5: a triangle uses vertex 4, but there are only 4"),
        ("</mesh>", "<b:beamlattice/></mesh>", "line 5: <beamlattice> is not read"),
        ("</vertices>", "", "line 5: the XML is broken"),
    ] {
        let error = error(&CORNER.replace(old, new), 1);
        assert!(error.starts_with(&format!("3d/3dmodel.model, {cause}")), "{error}");
    }
    assert!(error(CORNER, 7).ends_with("object 7 is placed, but does not exist"));
    assert!(error(&CORNER.repeat(2), 1).ends_with("two objects have the id 1"));
}

#[test]
fn copies_and_unpacking_are_limited_before_they_are_made() {
    let chain = |links: usize, copies: usize| {
        let link = |id| group(id + 1, &format!(r#"<component objectid="{id}"/>"#).repeat(copies));
        error(&(CORNER.to_owned() + &(1..=links).map(link).collect::<String>()), links + 1)
    };
    assert!(chain(40, 2).contains("past the limit of 30000000"));
    assert!(chain(5000, 1).contains("deeper than the limit of 100"));
    assert!(error(&group(1, r#"<component objectid="1"/>"#), 1).ends_with("contains itself"));
    assert!(error(&" ".repeat(17 << 20), 1).contains("unpacks to more than the limit"));
}

#[test]
fn a_required_extension_that_is_not_read_is_refused_by_name() {
    let requiring = |prefixes: &str| {
        let root = format!(
            r#"<model xmlns:q="http://schemas.microsoft.com/3dmanufacturing/production/2015/06"
            xmlns:p="urn:twist" requiredextensions="{prefixes}" "#
        );
        let model = model("inch", CORNER, r#"<item objectid="1"/>"#).replace("<model ", &root);
        read(&archive(&[(ROOT, &model)])).map_err(|error| error.to_string())
    };
    assert!(requiring("").is_ok() && requiring("q").is_ok());
    assert!(requiring("q p").unwrap_err().contains("urn:twist"));
    assert!(requiring("unbound").unwrap_err().contains("unbound"));
}

#[test]
fn an_item_has_the_name_and_the_colour_of_its_object_or_its_first_component() {
    let palette = r##"<m:colorgroup id="7"><m:color color="#010203"/><m:color color="#0A0B0C80"/></m:colorgroup>"##;
    let corner = CORNER.replacen(r#"id="1""#, r#"id="1" name="A &amp; B" pid="7" pindex="0""#, 1);
    let painted = CORNER
        .replacen(r#"id="1""#, r#"id="3""#, 1)
        .replace("<triangle ", r#"<triangle pid="7" p1="1" "#);
    let objects = format!("{palette}{corner}{}{painted}", group(2, r#"<component objectid="1"/>"#));
    let items = r#"<item objectid="2"/><item objectid="3"/>"#;
    let scene = read(&archive(&[(ROOT, &model("millimeter", &objects, items))])).unwrap().value;
    let found: Vec<_> = scene
        .objects
        .iter()
        .map(|o| (&*o.label.name, o.label.colour, o.triangles.clone()))
        .collect();
    assert_eq!(found, [("A & B", Some([1, 2, 3, 255]), 0..4), ("", Some([10, 11, 12, 128]), 4..8)]);
}
