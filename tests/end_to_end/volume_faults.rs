//! Volumes that once went wrong, and the files that people have.

use crate::sandbox::{Sandbox, root};
use geom_io::csv;

/// A column of the model's values at some rows, with NaN for an empty cell.
fn values(sandbox: &Sandbox, model: &str, rows: &str, name: &str) -> Vec<f64> {
    sandbox.write("at.csv", format!("x,y,z\n{rows}"));
    sandbox.report(&format!("volume eval {model} at.csv -o out.csv --physical"));
    let table = csv::read(&sandbox.read("out.csv")).unwrap().value;
    let cell = |row| table.cell(row, table.column(name).unwrap()).unwrap().unwrap_or(f64::NAN);
    (0..table.rows()).map(cell).collect()
}

#[test]
fn files_of_other_programs_give_their_values() {
    // Each holds i + 10 j + 100 k on 4 by 3 by 2 nodes, 1 apart, as VTK, pynrrd, nibabel or NumPy wrote it.
    let sandbox = Sandbox::new();
    for entry in root().join("fuzz/seeds/grids").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        sandbox.write(name, std::fs::read(&path).unwrap());
        sandbox.report(&format!("volume interpolate {name} -o m.vnurbs"));
        assert!(
            (values(&sandbox, "m.vnurbs", "2.5,1,0.5", "value")[0] - 62.5).abs() < 1e-9,
            "{name}"
        );
    }
    for kind in ["vti", "vtr", "vts"] {
        sandbox.report("volume interpolate plain.npy -o m.json");
        sandbox.report(&format!("volume grid m.json --size 5,4,3 -o ours.{kind}"));
        sandbox.report(&format!("volume interpolate ours.{kind} -o m.json"));
        assert!(
            (values(&sandbox, "m.json", "2.5,1,0.5", "value")[0] - 62.5).abs() < 1e-9,
            "{kind}"
        );
    }
    sandbox.write("a.dat", b"\x89HDF\r\n\x1a\n");
    assert!(sandbox.error("volume interpolate a.dat -o m.json").contains("HDF5"));
}

#[test]
fn a_blanked_node_is_a_hole_in_either_file_and_the_q_file_keeps_its_conditions() {
    let sandbox = Sandbox::new();
    let list =
        |value: &dyn Fn(i32) -> i32| (0..24).map(|i| format!("{} ", value(i))).collect::<String>();
    let grid =
        [list(&|i| i % 6), list(&|i| i / 6 % 2), list(&|i| i / 12), list(&|i| i32::from(i != 2))];
    sandbox.write("g.xyz", format!("6 2 2\n{}", grid.join("\n")));
    sandbox.write(
        "g.q",
        format!("6 2 2\n0.5 3 1e6 7\n{} 96*1", list(&|i| if i == 2 { 9999 } else { 2 })),
    );
    for model in ["m.json", "m.vnurbs"] {
        assert_eq!(
            sandbox.report(&format!("volume interpolate g.xyz g.q -o {model}"))["masked_cells"],
            2
        );
        let found = values(&sandbox, model, "1.5,0.5,0.5\n3.2,0.1,0.1", "density");
        assert!(found[0].is_nan() && (found[1] - 2.0).abs() < 1e-12, "{found:?}");
        sandbox.report(&format!("volume grid {model} --size 2,2,2 -o o.xyz --solution o.q"));
        let conditions = [0.5, 3.0, 1e6, 7.0].map(f64::to_le_bytes).concat();
        assert!(sandbox.read("o.q").windows(32).any(|bytes| bytes == conditions));
    }
}

#[test]
fn a_record_for_each_of_four_arrays_is_not_taken_for_four_planes() {
    let record = |words: Vec<[u8; 4]>| {
        let mark = (4 * words.len() as u32).to_le_bytes();
        [&mark, words.as_flattened(), &mark].concat()
    };
    let array = |value: &dyn Fn(u8) -> u8| {
        record((0..16).map(|i| f32::from(value(i)).to_le_bytes()).collect())
    };
    let sizes = record([2u32, 2, 4].map(u32::to_le_bytes).into());
    let (sandbox, blanks) = (Sandbox::new(), record(vec![1u32.to_le_bytes(); 16]));
    sandbox.write(
        "g.xyz",
        [sizes, array(&|i| i % 2), array(&|i| i / 2 % 2), array(&|i| i / 4), blanks].concat(),
    );
    sandbox.report("volume interpolate g.xyz -o m.json");
    assert!((sandbox.report("volume info m.json")["volume"].as_f64().unwrap() - 3.0).abs() < 1e-12);
}

#[test]
fn a_table_from_paraview_is_fitted_over_its_points() {
    let sandbox = Sandbox::new();
    let rows: String =
        (0..8).map(|i| format!("{},0,0,1,{},{},{}\n", i % 2, i % 2, i / 2 % 2, i / 4)).collect();
    sandbox.write(
        "p.csv",
        format!(
            "U:0,U:1,U:2,vtkValidPointMask,Points:0,Points:1,Points:2\n{rows}9,9,9,0,0.5,0,0\n"
        ),
    );
    let report = sandbox.report("volume fit p.csv -o m.json");
    assert_eq!(report["parameters"], serde_json::json!(["x", "y", "z"]));
    assert_eq!(report["attributes"], serde_json::json!(["U_x", "U_y", "U_z"]));
    assert!((values(&sandbox, "m.json", "0.5,0,0", "U_x")[0] - 0.5).abs() < 1e-12);
}

#[test]
fn a_time_is_sliced_away_or_followed() {
    let sandbox = Sandbox::new();
    sandbox.report("volume fit samples/volumes/tide.csv -o m.json");
    let slice = sandbox.report("volume slice m.json --axis t --at 1.5 -o at.json");
    assert_eq!(slice["parameters"], serde_json::json!(["x", "y"]));
    assert!((values(&sandbox, "at.json", "1,1,0", "velocity_x")[0] - 1.5).abs() < 1e-12);
    // From (1, 1): x = 1 + t²/2, and y = 1 + t + t³/6.
    let report =
        sandbox.report("volume pathlines m.json --seeds samples/volumes/floats.csv -o p.csv");
    for (found, wanted) in
        report["ends"][0].as_array().unwrap().iter().zip([3.0, 13.0 / 3.0, 0.0, 2.0])
    {
        assert!((found.as_f64().unwrap() - wanted).abs() < 1e-7, "{report}");
    }
}

#[test]
fn a_thin_slice_is_stretched_and_its_vtk_is_small() {
    let sandbox = Sandbox::new();
    let head = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2";
    sandbox.write(
        "t.vtk",
        format!("{head}\nSPACING 900 900 1\nPOINT_DATA 8\nSCALARS f int\n0 1 2 3 4 5 6 7"),
    );
    sandbox.report("volume interpolate t.vtk -o m.json");
    let slice = "volume slice m.json --attribute f --plane y=400 --pixels 200,100 -o s.png";
    assert_eq!(sandbox.report(slice)["exaggeration"], 300.0);
    sandbox.report("volume slice m.json --attribute f --plane y=400 -o s.vtk");
    assert!(sandbox.read("s.vtk").len() < 200_000);
}

#[test]
fn a_rounded_model_is_small_keeps_its_error_and_notices_damage() {
    let sandbox = Sandbox::new();
    sandbox.report("volume interpolate samples/volumes/wave.vti -o exact.vnurbs");
    sandbox.report("volume interpolate samples/volumes/wave.vti --error 0.01 -o small.vnurbs");
    let rows: String =
        (0..1000).map(|i| format!("{},{},{}\n", i % 10, i / 10 % 10, i / 100)).collect();
    let [exact, small] =
        ["exact.vnurbs", "small.vnurbs"].map(|model| values(&sandbox, model, &rows, "height"));
    assert!(exact.iter().zip(small).all(|(a, b)| (a - b).abs() <= 0.01));
    let mut bytes = sandbox.read("small.vnurbs");
    assert!(5 * bytes.len() < sandbox.read("exact.vnurbs").len());
    bytes[300] ^= 1;
    sandbox.write("bad.vnurbs", bytes);
    assert!(sandbox.error("volume info bad.vnurbs").contains("checksum"));
}

#[test]
fn stored_models_with_masks_and_levels_open_whole() {
    let sandbox = Sandbox::new();
    for name in ["version-2.json", "version-1.vnurbs"] {
        sandbox
            .write(name, std::fs::read(root().join("fuzz/seeds/volume_model").join(name)).unwrap());
        let found = values(&sandbox, name, "0.5,0.5,0\n0.25,0,0\n0.9,0.5,0", "f");
        assert!(found[..2] == [2.5, 1.25] && found[2].is_nan(), "{name}: {found:?}");
    }
}
