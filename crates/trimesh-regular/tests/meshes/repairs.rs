//! What is repaired, what is left alone and what is refused.

use crate::closed_forms::regularized;
use crate::solids::*;
use geom_core::glam::dvec3;
use geom_core::{DVec3, TriangleMesh};
use trimesh_regular::{CheckOptions, Error, Fill, RegularizeOptions, check, regularize};

fn refusal(mesh: &TriangleMesh) -> Error {
    regularize(mesh, &RegularizeOptions::default()).unwrap_err()
}

/// A cube with the first triangle's side from vertex 0 to 2 split at `middle`, on that side only.
fn cube_with_t_junction(middle: DVec3) -> TriangleMesh {
    let mut mesh = cube(0.0, 1.0);
    mesh.vertices.push(middle);
    mesh.triangles[0] = [0, 8, 3];
    mesh.triangles.push([8, 2, 3]);
    mesh
}

#[test]
fn a_regular_mesh_comes_back_as_it_is() {
    let mut mesh = union([turned(torus(2.0, 0.5, 8), 0.3), cube(-0.0, 0.1)]);
    mesh.vertices.push(DVec3::splat(9.0));
    let result = regularized(&mesh, |_| {});
    assert_eq!(result.mesh, mesh);
    assert!(result.sources.into_iter().eq(0..mesh.triangles.len() as u32));
}

#[test]
fn vertices_away_from_the_intersection_keep_their_bits() {
    let ring = turned(torus(2.0, 0.5, 8), 0.3);
    let result = regularized(&union([ring.clone(), cube(-3.0, 0.1)]), |_| {});
    let mut outside = ring.vertices.iter().filter(|p| p.max_element() > 0.1);
    assert!(outside.all(|vertex| result.mesh.vertices.contains(vertex)));
}

#[test]
fn triangles_that_disagree_with_their_shell_are_turned() {
    let mut mesh = cube(0.0, 1.0);
    [0, 7].into_iter().for_each(|triangle| mesh.triangles[triangle].swap(0, 1));
    let report = regularized(&mesh, |_| {}).report;
    assert_eq!((report.volume, report.repairs.turned_triangles), (1.0, 2));
}

#[test]
fn a_mesh_of_negative_volume_is_turned_over_with_its_cavity() {
    let report = regularized(&union([inside_out(cube(0.0, 3.0)), cube(1.0, 2.0)]), |_| {}).report;
    assert_eq!((report.volume, report.repairs.turned_over), (26.0, true));
}

#[test]
fn an_inside_out_shell_is_counted_when_dropped() {
    let mesh = union([cube(0.0, 3.0), inside_out(cube(1.0, 2.0)), inside_out(cube(4.0, 6.0))]);
    let report = regularized(&mesh, |_| {}).report;
    assert_eq!((report.volume, report.repairs.inside_out_shells), (26.0, 1));
    assert_eq!(regularized(&mesh, |options| options.fill = Fill::NonZero).report.volume, 34.0);
}

#[test]
fn a_crack_is_refused_with_the_weld_that_closes_it() {
    let mut mesh = cube(0.0, 1.0);
    mesh.vertices.push(dvec3(3e-7, 0.0, 0.0));
    mesh.triangles[0][0] = 8;
    assert!(matches!(refusal(&mesh), Error::Open { boundary_edges: 4, weld: Some(1e-6), .. }));
    assert_eq!(regularized(&mesh, |options| options.weld = 1e-6).mesh, cube(0.0, 1.0));
}

#[test]
fn t_junctions_close() {
    let exact = regularized(&cube_with_t_junction(dvec3(0.0, 0.5, 0.0)), |_| {}).report;
    assert_eq!((exact.volume, exact.repairs.t_junctions), (1.0, 1));
    let cracked = cube_with_t_junction(dvec3(2e-9, 0.5, 0.0));
    assert!(matches!(refusal(&cracked), Error::Open { weld: Some(1e-8), .. }));
    assert_eq!(regularized(&cracked, |options| options.weld = 1e-8).report.triangles, 14);
}

#[test]
fn degenerate_triangles_go_by_collapse_and_flip() {
    let capped = |middle| {
        let mut mesh = cube_with_t_junction(middle);
        mesh.triangles.push([0, 2, 8]);
        mesh
    };
    let flat = regularized(&capped(dvec3(0.0, 0.5, 0.0)), |_| {}).report;
    assert_eq!((flat.volume, flat.repairs.flipped_edges), (1.0, 1));
    let thin = capped(dvec3(1e-6, 0.5, 0.0));
    assert!(regularized(&thin, |_| {}).report.unchanged);
    assert_eq!(
        regularized(&thin, |options| options.min_angle = 1e-3).report.repairs.flipped_edges,
        1
    );
    let short =
        regularized(&capped(dvec3(1e-7, 1e-6, 0.0)), |options| options.min_edge = 1e-5).report;
    assert_eq!((short.triangles, short.repairs.collapsed_edges), (12, 1));
}

#[test]
fn what_is_no_solid_is_refused() {
    let mut holed = cube(0.0, 1.0);
    holed.triangles.pop();
    assert!(matches!(refusal(&holed), Error::Open { boundary_edges: 3, weld: None, .. }));
    assert_eq!(refusal(&TriangleMesh::default()), Error::NoTriangles);
    assert_eq!(refusal(&union([cube(0.0, 1.0), inside_out(cube(0.0, 1.0))])), Error::NoMaterial);
    assert_eq!(refusal(&cube(1.0, 1.0)), Error::NoMaterial);
    assert!(matches!(refusal(&cube(0.0, 1e300)), Error::OutOfRange { .. }));
    assert!(matches!(refusal(&cube(0.0, f64::NAN)), Error::Mesh(_)));
}

#[test]
fn cancelled_work_says_so() {
    let options = RegularizeOptions::default();
    options.progress.cancel();
    assert!(matches!(regularize(&cube(0.0, 1.0), &options), Err(Error::Cancelled(_))));
}

#[test]
fn the_check_names_each_fault() {
    let checked = |mesh: &TriangleMesh| check(mesh, &CheckOptions::default()).unwrap();
    let ring = checked(&union([torus(2.0, 0.5, 6), cube(0.0, 0.5)]));
    assert_eq!((ring.regular, ring.genus, ring.components), (true, Some(1), 2));
    let nested = checked(&union([cube(0.0, 3.0), cube(1.0, 2.0)]));
    assert_eq!((nested.regular, nested.misoriented_shells), (false, 1));
    let touching = checked(&union([cube(0.0, 1.0), cube(1.0, 2.0)]));
    assert_eq!((touching.regular, touching.coincident_vertices), (false, 1));
    let mut broken = cube(0.0, 1.0);
    broken.triangles[0].swap(0, 1);
    broken.triangles.swap_remove(3);
    let broken = checked(&broken);
    assert_eq!((broken.misoriented_edges, broken.boundary_edges, broken.volume), (3, 3, None));
    assert!(!checked(&TriangleMesh::default()).regular);
}
