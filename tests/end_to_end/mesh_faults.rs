//! Meshes that are not plain solids: nothing of them is cut into, or dropped in silence.

use crate::meshes::{read_mesh, write_boxes, write_mesh};
use crate::sandbox::Sandbox;
use crate::waterline::assert_clear_and_touching;
use geom_core::glam::{DQuat, dvec3};
use geom_core::{DVec3, TriangleMesh};
use serde_json::Value;

fn cuboid(low: [f64; 3], high: [f64; 3]) -> TriangleMesh {
    TriangleMesh::cuboid(low.into(), high.into())
}

fn block_with(extra: &TriangleMesh) -> TriangleMesh {
    let mut mesh = cuboid([0.0; 3], [6.0, 6.0, 3.0]);
    mesh.append(extra);
    mesh
}

fn loose(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> TriangleMesh {
    TriangleMesh {
        vertices: vertices.iter().map(|&p| p.into()).collect(),
        triangles: triangles.into(),
    }
}

/// It stands in the block, and 36 of its area is outside. Its two sides have different diagonals.
fn fin() -> TriangleMesh {
    let corners = [[1.0, 3.0, 1.0], [5.0, 3.0, 1.0], [5.0, 3.0, 12.0], [1.0, 3.0, 12.0]];
    loose(&corners, &[[0, 1, 2], [0, 2, 3], [1, 0, 3], [1, 3, 2]])
}

/// Of volume 40.
fn inside_out_tower() -> TriangleMesh {
    cuboid([12.0, 2.0, 10.0], [10.0, 0.0, 0.0])
}

fn turned(mut mesh: TriangleMesh, angle: f64) -> TriangleMesh {
    let turn = DQuat::from_axis_angle(dvec3(0.3, -0.5, 0.81).normalize(), angle);
    mesh.vertices.iter_mut().for_each(|vertex| *vertex = turn * *vertex);
    mesh
}

/// Parts that regularizing would take something from, with the flags that make it so.
fn awkward_parts() -> Vec<(TriangleMesh, &'static str)> {
    let needle = [[9.0, 9.0, 0.0], [9.0, 9.0, 5.0], [9.0, 9.0, 11.0]];
    let rib = cuboid([5.0, 2.0, 0.0], [14.0, 2.01, 9.0]);
    vec![
        (block_with(&fin()), ""),
        (turned(block_with(&fin()), 0.4), ""),
        (block_with(&inside_out_tower()), ""),
        (block_with(&cuboid([8.0, 4.0, 9.0], [4.0, 2.0, 1.0])), ""),
        (block_with(&rib), "--weld 0.02"),
        (block_with(&cuboid([5.0, 2.0, 0.0], [14.0, 2.2, 9.0])), "--weld 0.3"),
        (block_with(&loose(&needle, &[[0, 1, 2], [2, 1, 0]])), ""),
        (block_with(&loose(&needle, &[[0, 0, 2]])), ""),
        (block_with(&loose(&needle, &[[2, 2, 2]])), ""),
    ]
}

fn warnings(report: &Value) -> String {
    report["warnings"].to_string()
}

#[test]
fn a_waterline_clears_sheets_ribs_needles_and_inside_out_bodies() {
    let sandbox = Sandbox::new();
    for (part, flags) in awkward_parts() {
        write_mesh(&sandbox, "part.off", &part);
        let line = format!("mesh waterline part.off -o part.nc --tool-radius 1 --step 2 {flags}");
        let safe_height = sandbox.report(&line)["safe_height"].as_f64().unwrap();
        assert!(safe_height > part.bounds().unwrap()[1].z);
        assert!(assert_clear_and_touching(&sandbox.read("part.nc"), part, [1.0, 0.0, 0.05]) > 20);
    }
}

#[test]
fn an_outward_offset_holds_sheets_ribs_needles_and_inside_out_bodies() {
    let sandbox = Sandbox::new();
    for (part, flags) in awkward_parts() {
        write_mesh(&sandbox, "part.off", &part);
        let report =
            sandbox.report(&format!("mesh offset part.off -o out.stl --distance 0.5 {flags}"));
        assert!(report["greatest_distance"].as_f64().unwrap() <= 0.55, "{report}");
        let [low, high] = part.bounds().unwrap();
        let [below, above] = read_mesh(&sandbox, "out.stl").bounds().unwrap();
        for margins in [low - below, above - high] {
            assert!(margins.min_element() >= 0.5 && margins.max_element() <= 0.55, "{margins}");
        }
    }
}

#[test]
fn what_is_dropped_is_counted_with_its_area_or_volume() {
    let (sandbox, mut part) = (Sandbox::new(), block_with(&fin()));
    part.append(&inside_out_tower());
    // It bites 3 out of the block, and 6 of it is outside.
    part.append(&cuboid([2.0, 1.0, 2.5], [0.5, -2.0, 0.5]));
    write_mesh(&sandbox, "part.off", &part);
    for command in
        ["regularize", "regularize --fill outer", "offset --distance -0.2", "offset --distance 0"]
    {
        let said = warnings(&sandbox.report(&format!("mesh {command} part.off -o out.off")));
        assert!(said.contains("sheets of area 36 ") && said.contains("a volume of 46,"), "{said}");
        assert_eq!(said.contains("--fill"), command.starts_with("regularize"), "{said}");
    }
    let said = warnings(&sandbox.report("mesh offset part.off -o out.off --distance 0.2"));
    assert!(said.contains("sheets of area 36 ") && !said.contains("dropped"), "{said}");
}

#[test]
fn collapsing_short_edges_moves_nothing_farther_than_their_length() {
    // A finely divided bar, along which collapses could follow each other.
    let (sandbox, mut bar) = (Sandbox::new(), TriangleMesh::default());
    for k in 0..60 {
        bar.append(&cuboid([f64::from(k) / 8.0, 0.0, 0.0], [f64::from(k + 1) / 8.0, 2.0, 2.0]));
    }
    bar.vertices.reverse();
    let last = bar.vertices.len() as u32 - 1;
    bar.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = last - *vertex);
    write_mesh(&sandbox, "bar.off", &bar);
    let report = sandbox.report("mesh regularize bar.off -o out.stl --min-edge 0.3");
    assert!((0.1..=0.3).contains(&report["max_displacement"].as_f64().unwrap()), "{report}");
    assert!(report["volume"].as_f64().unwrap() >= 4.0 * (7.5 - 0.6), "{report}");
    assert!(!warnings(&report).contains("digits"), "{report}");
}

#[test]
fn a_default_that_is_too_fine_gives_way() {
    let sandbox = Sandbox::new();
    write_boxes(&sandbox, "far.off", &[[300, 300, 0, 310, 305, 4]]);
    for (output, distance) in [("out.stl", 0.1), ("out.ply", 0.00005)] {
        let line = format!("mesh offset far.off -o {output} --distance {distance}");
        let report = sandbox.report(&line);
        assert!(report["least_distance"].as_f64().unwrap() >= distance, "{report}");
        assert!(warnings(&report).contains("the tolerance is"), "{report}");
        let message = sandbox.error(&format!("{line} --tolerance {}", distance / 10.0));
        assert!(message.contains("a millionth"), "{message}");
        sandbox.report(&format!("{line} {}", message.split_once("try ").unwrap().1));
    }
    let flat = loose(&[[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]], &[[0, 1, 2]]);
    write_mesh(&sandbox, "flat.off", &flat);
    assert_eq!(
        sandbox.report("mesh waterline flat.off -o a.nc --tool-radius 1 --step 1")["levels"],
        1
    );
}

#[test]
fn check_and_regularize_count_the_same_boundary_edges() {
    let (sandbox, mut open) = (Sandbox::new(), cuboid([0.0; 3], [1.0; 3]));
    open.triangles.pop();
    open.vertices.push(DVec3::ZERO);
    open.triangles[0][0] = 8;
    write_mesh(&sandbox, "open.off", &open);
    let checked: Value =
        serde_json::from_str(&sandbox.run("mesh check open.off --json").stdout).unwrap();
    let count = format!(" {} boundary edges", checked["boundary_edges"]);
    assert!(sandbox.error("mesh regularize open.off -o out.off").contains(&count));
}

#[test]
fn a_weld_that_flattens_the_part_is_named_as_the_cause() {
    let sandbox = Sandbox::new();
    write_mesh(&sandbox, "foil.off", &turned(cuboid([0.0; 3], [9.0, 9.0, 0.01]), 0.7));
    let message = sandbox.error("mesh regularize foil.off -o out.ply --weld 0.1");
    assert!(message.contains("--weld 0.1") && !message.contains("double"), "{message}");
}

#[test]
fn refusals_past_a_limit_exit_with_1() {
    let sandbox = Sandbox::new();
    write_mesh(&sandbox, "huge.off", &cuboid([0.0; 3], [9e29; 3]));
    write_boxes(&sandbox, "box.off", &[[0, 0, 0, 1, 1, 1]]);
    for (line, limit) in [
        ("offset huge.off -o out.off --distance 5e29", "1e30"),
        ("offset box.off -o out.off --distance 1e31", "1e30"),
        ("waterline box.off -o out.nc --tool-radius 1 --step 1e-5", "10,000"),
        ("draw box.off -o out.png --pixels 70000", "4096"),
    ] {
        assert!(sandbox.error(&format!("mesh {line}")).contains(limit), "{line}");
    }
}

#[test]
fn an_option_without_effect_is_warned_of() {
    let sandbox = Sandbox::new();
    write_boxes(&sandbox, "box.off", &[[0, 0, 0, 2, 2, 2]]);
    for line in [
        "regularize box.off -o out.obj --text",
        "offset box.off -o out.off --distance 1 --raw --tolerance 0.1",
        "waterline box.off -o out.json --tool-radius 1 --step 1 --feed 100",
        "waterline box.off -o out.nc --tool-radius 1 --step 1 --weld 0.1",
    ] {
        let flag = &line[line.rfind("--").unwrap()..].split(' ').next().unwrap();
        let said = warnings(&sandbox.report(&format!("mesh {line}")));
        assert!(said.contains(&format!("{flag} has no effect")), "{line}: {said}");
    }
}

#[test]
fn a_3mf_part_has_one_physical_size_in_either_unit() {
    let sandbox = Sandbox::new();
    write_mesh(&sandbox, "part.3mf", &cuboid([0.0; 3], [76.2, 25.4, 12.7]));
    let said = sandbox
        .run("mesh waterline part.3mf -o in.nc --tool-radius 0.25 --step 0.25 --units in")
        .stdout;
    assert!(said.contains("3 x 1 x 0.5 in"), "{said}");
    assert_clear_and_touching(
        &sandbox.read("in.nc"),
        cuboid([0.0; 3], [3.0, 1.0, 0.5]),
        [0.25, 0.0, 0.0125],
    );
    let said = sandbox.run("mesh waterline part.3mf -o mm.nc --tool-radius 6 --step 6").stdout;
    assert!(said.contains("76.2 x 25.4 x 12.7 mm"), "{said}");
}

#[test]
fn passes_that_are_no_program_are_called_ball_centres_and_name_a_safe_height() {
    let sandbox = Sandbox::new();
    write_boxes(&sandbox, "tower.off", &[[0, 0, 0, 2, 2, 29]]);
    let said =
        sandbox.run("mesh waterline tower.off -o passes.json --tool-radius 1 --step 15").stdout;
    assert!(said.contains("ball's centres") && said.contains("safe height such as 34"), "{said}");
}

#[test]
fn twenty_runs_on_one_or_two_threads_give_one_file() {
    // Equal pipes along the three axes, whose crossings all but coincide.
    let (sandbox, mut pipes) = (Sandbox::new(), TriangleMesh::default());
    let mut pipe = loose(&[[0.0, 0.0, -4.0], [0.0, 0.0, 4.0]], &[]);
    for side in 0..8 {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(side) / 8.0).sin_cos();
        pipe.vertices.extend([-4.0, 4.0].map(|z| dvec3(3.0 * cos, 3.0 * sin, z)));
        let (a, b) = (2 + 2 * side, 2 + 2 * ((side + 1) % 8));
        pipe.triangles.extend([[0, b, a], [1, a + 1, b + 1], [a, b, b + 1], [a, b + 1, a + 1]]);
    }
    for _ in 0..3 {
        pipes.append(&pipe);
        pipe.vertices.iter_mut().for_each(|p| *p = dvec3(p.y, p.z, p.x));
    }
    write_mesh(&sandbox, "pipes.off", &pipes);
    for (command, output) in [
        ("regularize", "out.off"),
        ("offset --distance 0.3 --tolerance 0.1", "out.ply"),
        ("waterline --tool-radius 1 --step 2 --tolerance 0.3", "out.nc"),
    ] {
        let run = |number: usize| {
            sandbox.report(&format!(
                "mesh {command} pipes.off -o {output} --threads {}",
                1 + number % 2
            ));
            sandbox.read(output)
        };
        let first = run(0);
        assert!((1..20).all(|number| run(number) == first), "{command}");
    }
}
