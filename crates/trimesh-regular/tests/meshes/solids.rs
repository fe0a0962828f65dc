//! Meshes to test on.

use fastrand::Rng;
use geom_core::glam::{DQuat, dvec3};
use geom_core::{DVec3, TriangleMesh};
use std::f64::consts::{PI, TAU};

pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> TriangleMesh {
    TriangleMesh::cuboid(min.into(), max.into())
}

pub fn cube(min: f64, max: f64) -> TriangleMesh {
    cuboid([min; 3], [max; 3])
}

pub fn union(parts: impl IntoIterator<Item = TriangleMesh>) -> TriangleMesh {
    let mut all = TriangleMesh::default();
    parts.into_iter().for_each(|part| all.append(&part));
    all
}

pub fn mapped(mut mesh: TriangleMesh, map: impl Fn(DVec3) -> DVec3) -> TriangleMesh {
    mesh.vertices.iter_mut().for_each(|vertex| *vertex = map(*vertex));
    mesh
}

/// Turned about an axis that is parallel to nothing.
pub fn turned(mesh: TriangleMesh, angle: f64) -> TriangleMesh {
    mapped(mesh, |p| DQuat::from_axis_angle(dvec3(0.3, -0.5, 0.81).normalize(), angle) * p)
}

pub fn inside_out(mut mesh: TriangleMesh) -> TriangleMesh {
    mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
    mesh
}

pub fn tetrahedron(corners: [DVec3; 4]) -> TriangleMesh {
    let triangles = vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]];
    let mesh = TriangleMesh { vertices: corners.to_vec(), triangles };
    if mesh.volume() < 0.0 { inside_out(mesh) } else { mesh }
}

/// A closed, counter-clockwise profile of radius and height, revolved about z.
pub fn revolved(profile: &[[f64; 2]], steps: u32) -> TriangleMesh {
    let (mut mesh, count) = (TriangleMesh::default(), profile.len() as u32);
    let index = |step: u32, at: u32| match profile[(at % count) as usize][0] {
        0.0 => at % count,
        _ => step % steps * count + at % count,
    };
    for step in 0..steps {
        let (sin, cos) = (TAU * f64::from(step) / f64::from(steps)).sin_cos();
        mesh.vertices.extend(profile.iter().map(|&[r, z]| dvec3(r * cos, r * sin, z)));
        for at in 0..count {
            let [a, b, c, d] =
                [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| index(step + i, at + j));
            let proper = |&[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
            mesh.triangles.extend([[a, b, c], [a, c, d]].into_iter().filter(proper));
        }
    }
    mesh
}

pub fn ball(radius: f64, steps: u32) -> TriangleMesh {
    let point = |k: u32| {
        let (sin, cos) = (PI * f64::from(k) / f64::from(steps)).sin_cos();
        [if k == steps { 0.0 } else { radius * sin }, -radius * cos]
    };
    revolved(&(0..=steps).map(point).collect::<Vec<_>>(), 2 * steps)
}

pub fn torus(major: f64, minor: f64, steps: u32) -> TriangleMesh {
    let angles = (0..steps).map(|k| (TAU * f64::from(k) / f64::from(steps)).sin_cos());
    revolved(
        &angles.map(|(sin, cos)| [major + minor * cos, minor * sin]).collect::<Vec<_>>(),
        2 * steps,
    )
}

pub fn point(random: &mut Rng) -> DVec3 {
    dvec3(random.f64(), random.f64(), random.f64())
}

/// Boxes and tetrahedra within the cube from 0 to 4, their corners whole numbers if `on_grid`.
pub fn random_union(random: &mut Rng, parts: usize, on_grid: bool) -> TriangleMesh {
    union((0..parts).map(|_| {
        let corners = [(); 4].map(|()| match on_grid {
            true => (5.0 * point(random)).floor(),
            false => 4.0 * point(random),
        });
        let [a, b, ..] = corners;
        if random.bool() { TriangleMesh::cuboid(a.min(b), a.max(b)) } else { tetrahedron(corners) }
    }))
}
