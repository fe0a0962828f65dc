//! Normals and light.

use geom_core::{DVec3, TriangleMesh};

/// A corner is smooth if its face is within 25 degrees of the mean normal there.
const CREASE_COSINE: f64 = 0.906;

/// Each usable triangle with a normal for each corner: smooth, but sharp along creases.
pub fn corner_normals(mesh: &TriangleMesh) -> impl Iterator<Item = ([usize; 3], [DVec3; 3])> {
    let faces = || {
        mesh.triangles.iter().filter_map(|triangle| {
            let triangle = triangle.map(|vertex| vertex as usize);
            let [a, b, c] = triangle.map(|vertex| mesh.vertices.get(vertex).copied());
            let corners = [a?, b?, c?];
            Some((triangle, corners, (b? - a?).cross(c? - a?).try_normalize()?))
        })
    };
    let mut means = vec![DVec3::ZERO; mesh.vertices.len()];
    for (triangle, corners, normal) in faces() {
        for at in 0..3 {
            let [next, previous] = [1, 2].map(|step| corners[(at + step) % 3] - corners[at]);
            means[triangle[at]] += normal * next.angle_between(previous);
        }
    }
    faces().map(move |(triangle, _, normal)| {
        let mean = |vertex: usize| means[vertex].normalize_or(normal);
        let smooth = |mean: DVec3| if mean.dot(normal) > CREASE_COSINE { mean } else { normal };
        (triangle, triangle.map(mean).map(smooth))
    })
}

/// A colour under a key light from the upper left and a fill from the right. The normal is in the
/// picture's axes: right, down and to the eye.
pub fn lit(colour: DVec3, normal: DVec3) -> DVec3 {
    const KEY: DVec3 = DVec3::new(-0.42, -0.62, 0.663);
    const FILL: DVec3 = DVec3::new(0.75, 0.2, 0.63);
    const HIGHLIGHT: DVec3 = DVec3::new(-0.23, -0.34, 0.912);
    let normal = normal.normalize_or(DVec3::Z);
    let diffuse = 0.36 + 0.62 * normal.dot(KEY).max(0.0) + 0.2 * normal.dot(FILL).max(0.0);
    colour * diffuse + 38.0 * normal.dot(HIGHLIGHT).max(0.0).powi(40)
}
