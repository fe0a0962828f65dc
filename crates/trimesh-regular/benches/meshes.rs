//! Ever more rings of one chain, so that intersections keep their density, and offsets of a few.
//! Each figure is the least of three runs.

use std::f64::consts::TAU;
use std::io::Write;
use std::time::Instant;
use trimesh_regular::geom_core::glam::{DQuat, dvec3};
use trimesh_regular::geom_core::{DVec3, Precision, TriangleMesh};
use trimesh_regular::{Error, OffsetOptions, RegularizeOptions, offset, regularize};

const ROUND: u32 = 100;
const ACROSS: u32 = 50;

/// Rings of 10,000 triangles, each cutting through the next.
fn chain(rings: u32) -> TriangleMesh {
    let mut mesh = TriangleMesh::default();
    for ring in 0..rings {
        let (first, turn) = (mesh.vertices.len() as u32, DQuat::from_rotation_x(f64::from(ring)));
        let index = |i: u32, j: u32| first + i % ROUND * ACROSS + j % ACROSS;
        for (i, j) in (0..ROUND).flat_map(|i| (0..ACROSS).map(move |j| (i, j))) {
            let (sin, cos) = (TAU * f64::from(j) / f64::from(ACROSS)).sin_cos();
            let round = DQuat::from_rotation_z(TAU * f64::from(i) / f64::from(ROUND));
            let point = turn * round * dvec3(3.0 + cos, 0.0, sin);
            mesh.vertices.push(point + 5.3 * f64::from(ring) * DVec3::X);
            let [a, b, c, d] =
                [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| index(i, j));
            mesh.triangles.extend([[a, b, c], [a, c, d]]);
        }
    }
    mesh
}

fn seconds<T>(work: impl Fn() -> Result<T, Error>) -> Result<f64, Error> {
    (0..3).try_fold(f64::INFINITY, |least, _| {
        let start = Instant::now();
        std::hint::black_box(work()?);
        Ok(least.min(start.elapsed().as_secs_f64()))
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout();
    let mut options = RegularizeOptions::default();
    options.precision = Precision::F32;
    for mesh in [10, 100].map(chain) {
        let time = seconds(|| regularize(&mesh, &options))?;
        writeln!(out, "regularize {} triangles: {time:.3} s", mesh.triangles.len())?;
    }
    let mesh = chain(3);
    for distance in [0.2, 1.0, -0.2] {
        let time = seconds(|| offset(&mesh, &OffsetOptions::new(distance)))?;
        writeln!(out, "offset {} triangles by {distance}: {time:.3} s", mesh.triangles.len())?;
    }
    Ok(())
}
