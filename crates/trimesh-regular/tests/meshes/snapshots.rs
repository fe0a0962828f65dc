//! Real results, which a move of code must not change.

use crate::solids::{cube, turned, union};
use geom_core::{DVec3, TriangleMesh};
use trimesh_regular::{
    OffsetOptions, RegularizeOptions, WaterlineOptions, offset, regularize, waterline,
};

fn crossing_cubes() -> TriangleMesh {
    union([cube(0.0, 2.0), turned(cube(1.0, 3.0), 0.4)])
}

/// The points rounded and sorted, since their order is no part of the result.
fn listed(points: &[DVec3]) -> String {
    let mut lines: Vec<_> =
        points.iter().map(|p| format!("{:.5}\n", (p * 1e5).round() / 1e5 + 0.0)).collect();
    lines.sort();
    lines.concat()
}

fn measures(mesh: &TriangleMesh) -> String {
    format!(
        "{} triangles, area {:.5}, volume {:.5}\n",
        mesh.triangles.len(),
        mesh.area(),
        mesh.volume()
    )
}

#[test]
fn a_union() {
    let mesh = regularize(&crossing_cubes(), &RegularizeOptions::default()).unwrap().0.mesh;
    insta::assert_snapshot!(measures(&mesh) + &listed(&mesh.vertices));
}

#[test]
fn offsets_both_ways() {
    let [grown, shrunk] =
        [0.25, -0.25].map(|by| offset(&crossing_cubes(), &OffsetOptions::new(by)).unwrap().0);
    insta::assert_snapshot!(measures(&grown) + &measures(&shrunk));
}

#[test]
fn waterlines() {
    let levels = waterline(&crossing_cubes(), &WaterlineOptions::new(0.5, 0.8)).unwrap().0;
    let paths =
        levels.iter().flat_map(|level| level.loops.iter().map(move |path| (level.height, path)));
    let line = |(z, path): (f64, &geom_core::Polyline<DVec3>)| {
        format!("z {z:.5}: {} points, length {:.5}\n", path.points.len(), path.length())
    };
    insta::assert_snapshot!(paths.map(line).collect::<String>());
}
