//! Which crate may depend on which, so that a user who picks one pays for one.

use crate::process::{metadata, root};
use anyhow::{Result, ensure};
use serde_json::Value;

/// The packages that are not released. Like `loftsman`, they may depend on any library.
pub const TOOLS: [&str; 3] = ["loftsman-fuzz", "loftsman-tests", "xtask"];

/// Crates for file formats, which among the libraries only `geom-io` may use.
const FORMATS: [&str; 11] = [
    "csv",
    "dxf",
    "encoding_rs",
    "gif",
    "png",
    "quick-xml",
    "roxmltree",
    "serde_json",
    "svgtypes",
    "wkt",
    "zip",
];

pub fn check() -> Result<()> {
    let broken = forbidden_dependencies(&metadata()?);
    ensure!(broken.is_empty(), "a library depends on more than geom-core: {}", broken.join(", "));
    let lock = std::fs::read_to_string(root().join("Cargo.lock"))?;
    let glams = lock.lines().filter(|line| *line == r#"name = "glam""#).count();
    ensure!(glams == 1, "Cargo.lock holds {glams} versions of glam, whose vector types differ");
    Ok(())
}

fn forbidden_dependencies(metadata: &Value) -> Vec<String> {
    let mut broken = Vec::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let name = package["name"].as_str().unwrap_or_default();
        for dependency in package["dependencies"].as_array().into_iter().flatten() {
            let needed = dependency["name"].as_str().unwrap_or_default();
            let sibling = dependency["path"].is_string() && needed != "geom-core";
            let format = FORMATS.contains(&needed) && name != "geom-io";
            let format = format && dependency["kind"] != "dev";
            if (sibling || format) && name != "loftsman" && !TOOLS.contains(&name) {
                broken.push(format!("{name} -> {needed}"));
            }
        }
    }
    broken
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::process::{cargo, output};
    use serde_json::json;

    #[test]
    fn the_curve_crates_alone_build_neither_faer_nor_parry() {
        let heavy = |package: &str| {
            let mut tree = cargo(["tree", "--locked", "--all-features", "--prefix", "none"]);
            tree.args(["--edges", "normal,build", "--package", package]);
            let tree = output(tree).unwrap();
            ["faer", "parry"].map(|name| tree.lines().any(|line| line.starts_with(name)))
        };
        assert_eq!(["tessellate", "g1-spline", "minkowski-morph"].map(heavy), [[false; 2]; 3]);
        assert_eq!(heavy("loftsman"), [true; 2]);
    }

    #[test]
    fn a_method_crate_may_use_neither_a_sibling_nor_a_format() {
        let dependencies = json!([
            {"name": "geom-core", "path": "a"},
            {"name": "tessellate", "path": "b"},
            {"name": "dxf"},
            {"name": "glam"},
        ]);
        let metadata = json!({"packages": [
            {"name": "g1-spline", "dependencies": dependencies},
            {"name": "loftsman", "dependencies": dependencies},
        ]});
        let broken = ["g1-spline -> tessellate", "g1-spline -> dxf"];
        assert_eq!(forbidden_dependencies(&metadata), broken);
    }
}
