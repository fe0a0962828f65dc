//! Running the product over a folder of real files.

use crate::process::{files_below, release_binary};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::path::Path;
use std::process::Command;

/// The command for one kind of file. In `arguments`, `IN` stands for the file.
struct Trial {
    extensions: &'static [&'static str],
    arguments: &'static [&'static str],
    /// The keys of the JSON report that the table shows.
    shown: &'static [&'static str],
}

const TRIALS: &[Trial] = &[
    // Meshes
    Trial {
        extensions: &["stl", "obj", "ply", "off", "3mf"],
        arguments: &["mesh", "regularize", "IN", "-o", "out.stl"],
        shown: &["triangles_in", "triangles", "components", "intersecting_pairs"],
    },
    // Shapes
    Trial {
        extensions: &["wkt", "geojson"],
        arguments: &["shape", "sum", "IN", "IN", "-o", "out.wkt"],
        shown: &["components", "holes", "vertices"],
    },
    // Drawings
    Trial {
        extensions: &["svg", "dxf", "json"],
        arguments: &["curve", "tessellate", "IN", "-o", "out.json", "--tolerance", "0.01"],
        shown: &["curves", "chords", "max_deviation"],
    },
    // Volumes
    Trial {
        extensions: &["xyz", "vtk"],
        arguments: &["volume", "interpolate", "IN", "-o", "out.json"],
        shown: &["blocks", "shape", "degrees"],
    },
];

pub fn print_table(folder: &Path) -> Result<()> {
    let folder = std::path::absolute(folder)?;
    let files = files_below(&folder)?;
    let (binary, scratch) = (release_binary()?, tempfile::tempdir()?);
    let mut crashes = 0;
    println!("{:<52} {:<8} {:>8}  result", "file", "status", "seconds");
    for file in files {
        let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        for trial in TRIALS.iter().filter(|trial| trial.extensions.contains(&&*extension)) {
            let words =
                trial.arguments.iter().map(|&w| if w == "IN" { &file } else { Path::new(w) });
            let output =
                Command::new(&binary).args(words).arg("--json").current_dir(&scratch).output()?;
            let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
            let figures = trial.shown.iter().map(|&key| format!("{key}={}", report[key]));
            let (status, result) = match (output.status.code(), report["error"].as_str()) {
                (Some(0), _) => ("ok", figures.collect::<Vec<_>>().join(" ")),
                (Some(1), Some(error)) => {
                    ("refused", error.replacen(&format!("{}: ", file.display()), "", 1))
                }
                _ => {
                    crashes += 1;
                    ("CRASHED", String::from_utf8_lossy(&output.stderr).replace('\n', " "))
                }
            };
            let name = file.strip_prefix(&folder)?.display().to_string();
            let seconds = report["seconds"].as_f64().unwrap_or(f64::NAN);
            println!("{name:<52} {status:<8} {seconds:>8.3}  {result}");
        }
    }
    ensure!(crashes == 0, "{crashes} files crashed the product");
    Ok(())
}
