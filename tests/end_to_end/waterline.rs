//! Waterline programs, read back and held against the part by parry's distance queries.

use crate::curve_tessellate::moves;
use crate::meshes::{read_mesh, write_boxes};
use crate::sandbox::Sandbox;
use geom_core::{DVec3, TriangleMesh};
use parry3d_f64::math::Pose;
use parry3d_f64::shape::{Segment, Shape, TriMesh, Triangle};

/// The parser reads in single precision.
const READING_ERROR: f64 = 1e-5;

/// The tool's axis runs from the ball's centre to far above any part.
const SHANK: DVec3 = DVec3::new(0.0, 0.0, 100.0);

fn gap(shape: &dyn Shape, part: &TriMesh) -> f64 {
    parry3d_f64::query::distance(&Pose::IDENTITY, shape, &Pose::IDENTITY, part).unwrap().distance
}

/// Checks every move of `program`, and returns how many of them cut.
pub fn assert_clear_and_touching(
    program: &[u8],
    part: TriangleMesh,
    [radius, stock, tolerance]: [f64; 3],
) -> usize {
    let part = TriMesh::new(part.vertices, part.triangles).unwrap();
    let (moves, mut cuts) = (moves(program), 0);
    for pair in moves.windows(2) {
        let [from, to] = [pair[0].1, pair[1].1].map(|tip| tip + radius * DVec3::Z);
        let vertical = from.truncate() == to.truncate();
        // The axis sweeps a wall, and ball and shank sweep all within a radius of that.
        let least = if vertical {
            gap(&Segment::new(from.min(to), from.max(to) + SHANK), &part)
        } else {
            let wall = [
                Triangle::new(from, to, to + SHANK),
                Triangle::new(from, to + SHANK, from + SHANK),
            ];
            gap(&wall[0], &part).min(gap(&wall[1], &part))
        };
        assert!(least >= radius + stock - READING_ERROR, "{least} from {from} to {to}");
        if !pair[1].0 && !vertical {
            cuts += 1;
            for centre in [0.0, 0.3, 0.5, 0.8].map(|t| from.lerp(to, t)) {
                let distance = gap(&Segment::new(centre, centre + SHANK), &part);
                assert!(
                    distance <= radius + stock + tolerance + READING_ERROR,
                    "{distance} at {centre}"
                );
            }
        }
    }
    cuts
}

#[test]
fn neither_ball_nor_shank_enters_the_bracket_and_every_cut_touches_it() {
    let sandbox = Sandbox::new();
    sandbox.report("mesh regularize samples/bracket.obj -o part.off");
    let report = sandbox.report(
        "mesh waterline samples/bracket.obj -o part.nc --tool-radius 2 --step 3 --tolerance 0.05",
    );
    let cuts = assert_clear_and_touching(
        &sandbox.read("part.nc"),
        read_mesh(&sandbox, "part.off"),
        [2.0, 0.0, 0.05],
    );
    assert_eq!((&report["points"], &report["levels"]), (&cuts.into(), &8.into()));
}

#[test]
fn stock_is_left_under_an_overhang_and_at_levels_through_flat_faces() {
    let sandbox = Sandbox::new();
    let table = [[-1, -1, 0, 1, 1, 4], [-4, -4, 4, 4, 4, 5], [3, -9, 0, 12, 9, 2]];
    write_boxes(&sandbox, "table.off", &table);
    sandbox.report("mesh waterline table.off -o table.gcode --tool-radius 1 --step 1 --stock 0.25 --direction conventional");
    let cuts = assert_clear_and_touching(
        &sandbox.read("table.gcode"),
        read_mesh(&sandbox, "table.off"),
        [1.0, 0.25, 0.05],
    );
    assert!(cuts > 100, "{cuts}");
}

#[test]
fn json_holds_the_balls_centre_from_the_top_down() {
    let sandbox = Sandbox::new();
    write_boxes(&sandbox, "block.off", &[[0, 0, 0, 4, 4, 3]]);
    sandbox.report("mesh waterline block.off -o passes.json --tool-radius 0.5 --step 1");
    let passes: serde_json::Value = serde_json::from_slice(&sandbox.read("passes.json")).unwrap();
    let passes = passes["polylines"].as_array().unwrap();
    assert!(passes.iter().all(|pass| pass["closed"] == true));
    let heights: Vec<_> =
        passes.iter().map(|pass| pass["points"][0][2].as_f64().unwrap()).collect();
    assert_eq!(heights, [2.5, 1.5, 0.5]);
}

#[test]
fn a_safe_height_inside_the_part_is_refused() {
    let outcome = Sandbox::new().run(
        "mesh waterline samples/bracket.obj -o part.nc --tool-radius 2 --step 10 --safe-height 23",
    );
    assert_eq!(outcome.code, 2);
    assert!(outcome.stderr.contains("above the part's top, 24"), "{}", outcome.stderr);
}
