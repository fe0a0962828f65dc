//! `loftsman curve fit`, and the fair spline.

use crate::sandbox::Sandbox;
use geom_core::{Curve, DVec3};
use geom_io::drawing::{self, Format};

fn curves(sandbox: &Sandbox, name: &str) -> Vec<Curve<DVec3>> {
    let items = drawing::read(&sandbox.read(name), Format::Json).unwrap().value.items;
    items.into_iter().map(|item| item.geometry).collect()
}

#[test]
fn chords_go_back_to_no_more_segments_than_were_drawn_from_json_and_csv_alike() {
    let sandbox = Sandbox::new();
    let swan = std::fs::read(crate::sandbox::root().join("tests/samples/swan.svg")).unwrap();
    let drawn = drawing::read(&swan, Format::Svg).unwrap().value.items;
    let [json, csv] = ["json", "csv"].map(|kind| {
        sandbox.report(&format!(
            "curve tessellate samples/swan.svg -o chords.{kind} --tolerance 0.001"
        ));
        sandbox.report(&format!("curve fit chords.{kind} -o fitted.json --tolerance 0.02"));
        curves(&sandbox, "fitted.json")
    });
    assert_eq!(json, csv);
    assert!(
        json.iter().map(|curve| curve.closed).eq(drawn.iter().map(|item| item.geometry.closed))
    );
    let count: usize = drawn.iter().map(|item| item.geometry.segments.len()).sum();
    // One cubic follows a quarter of a circle at best, so a drawn circle counts as four.
    assert!(
        json.iter().map(|curve| curve.segments.len()).sum::<usize>() <= count + 3 * drawn.len()
    );
}

#[test]
fn the_table_of_a_fit_gives_the_same_curve_and_can_be_steered() {
    let sandbox = Sandbox::new();
    for output in ["fit.json", "fit.csv"] {
        sandbox
            .report(&format!("curve fit samples/shapes/flower.wkt -o {output} --tolerance 0.05"));
    }
    assert_eq!(sandbox.report("curve spline fit.csv -o again.json")["warnings"].to_string(), "[]");
    assert_eq!(curves(&sandbox, "again.json")[0].closed, curves(&sandbox, "fit.json")[0].closed);
    let middles = |name: &str| {
        curves(&sandbox, name)[0]
            .segments
            .iter()
            .map(|s| s.point_at(0.5).unwrap())
            .collect::<Vec<_>>()
    };
    assert!(
        middles("fit.json").iter().zip(middles("again.json")).all(|(a, b)| a.distance(b) < 1e-12)
    );
    sandbox.write(
        "fit.csv",
        String::from_utf8(sandbox.read("fit.csv")).unwrap().replacen(",,,", ",0,1,", 1),
    );
    sandbox.report("curve spline fit.csv -o steered.json");
    let leaving = curves(&sandbox, "steered.json")[0].segments[0].derivative_at(0.0).unwrap();
    assert!(leaving.x == 0.0 && leaving.y > 0.0);
}

#[test]
fn a_single_point_keeps_its_place_in_the_order() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.json",
        r#"{"polylines":[{"points":[[1,1],[1,1]]},{"points":[[0,0],[4,0],[4,0],[1,0]]}]}"#,
    );
    for output in ["b.dxf", "b.svg", "b.csv", "b.json"] {
        let report = sandbox.report(&format!("curve fit a.json -o {output} --tolerance 0.01"));
        assert!(report["warnings"].to_string().contains("single point") && report["lines"] == 3);
    }
    assert_eq!(curves(&sandbox, "b.json")[1].segments[1].points(), [DVec3::X * 4.0, DVec3::X]);
    assert_eq!(sandbox.run("curve fit a.json -o b.nc --tolerance 0.01").code, 2);
    assert_eq!(sandbox.run("curve fit a.json -o b.svg --tolerance 0").code, 2);
}

#[test]
fn the_fair_spline_has_no_jumps_and_varies_least() {
    let report = Sandbox::new()
        .report("curve spline samples/kidney.csv -o a.json --closed --fair --compare");
    let of = |rule: &str, key: &str| report["rules"][rule][key].as_f64().unwrap();
    assert!(report["curvature_jumps"] == 0 && of("hobby", "curvature_jumps") > 0.0);
    let [local, hobby, fair] =
        ["local", "hobby", "fair"].map(|rule| of(rule, "curvature_variation"));
    assert!(fair < hobby && hobby < local);
}
