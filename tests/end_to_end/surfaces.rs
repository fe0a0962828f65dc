//! STEP files to meshes, against closed forms.

use geom_core::DVec3;
use loftsman::Job;
use loftsman::surface::{self, TessellateOptions, TessellateReport};

const DOWEL: &str = include_str!("../samples/dowel.step");

fn meshed(
    text: &str,
    tolerance: f64,
) -> loftsman::Result<(Vec<geom_core::TriangleMesh>, TessellateReport)> {
    let mut job = Job::in_memory();
    job.provide("dowel.step", text.as_bytes().to_vec());
    let brep = surface::read(&mut job, "dowel.step")?;
    surface::tessellate(&mut job, &brep, None, &TessellateOptions::new(tolerance))
}

/// The distance to the dowel's surface from a point that is not outside it.
fn depth(point: DVec3) -> f64 {
    (5.0 - point.distance(DVec3::Z * point.z.min(20.0))).min(point.z)
}

#[test]
fn a_dowel_keeps_within_its_reported_bound() {
    for tolerance in [0.3, 0.01] {
        let (meshes, report) = meshed(DOWEL, tolerance).unwrap();
        let mut deepest = 0.0f64;
        for triangle in &meshes[0].triangles {
            let [a, b, c] = triangle.map(|vertex| meshes[0].vertices[vertex as usize]);
            for (i, j) in
                (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j))))
            {
                deepest = deepest.max(depth(a + (b - a) * i / 6.0 + (c - a) * j / 6.0).abs());
            }
        }
        assert!(
            0.5 * tolerance < deepest
                && deepest <= report.deviation
                && report.deviation <= tolerance
        );
        let [volume, area] =
            [500.0 + 250.0 / 3.0, 275.0].map(|factor| factor * std::f64::consts::PI);
        assert!((0.0..area * tolerance).contains(&(volume - report.volume)), "{report:?}");
    }
}

#[test]
fn step_lengths_come_in_millimetres() {
    let (meshes, _) = meshed(&DOWEL.replace(".MILLI.", ".CENTI."), 0.1).unwrap();
    assert!((meshes[0].bounds().unwrap()[1].z - 250.0).abs() <= 0.1);
}

#[test]
fn a_faulty_step_file_is_refused_by_the_number_of_its_fault() {
    for (from, to, named) in [
        ("#27,5.);\n#62", "#99,5.);\n#62", "#99"),
        ("SPHERICAL_SURFACE", "WOBBLY_SURFACE", "#61"),
        ("#32=CIRCLE('',#26,5.)", "#32=SURFACE_CURVE('',#32,(),.CURVE_3D.)", "#32"),
        ("CYLINDRICAL_SURFACE('',#26,5.)", "CYLINDRICAL_SURFACE('',#26,5.2)", "#50"),
    ] {
        let error = meshed(&DOWEL.replace(from, to), 0.05).unwrap_err().to_string();
        assert!(error.contains(named), "{to}: {error}");
    }
}

#[test]
fn a_step_file_that_is_cut_short_is_refused() {
    for end in (0..DOWEL.rfind("#64=").unwrap()).step_by(7) {
        assert!(meshed(&DOWEL[..end], 0.5).is_err(), "{end}");
    }
}
