//! Trying each packaged library as its users get it: alone, and outside the workspace.

use crate::process::{cargo, root, run, target_folder};
use crate::release::name;
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// The folder below `target` that all these programs share, so that a dependency is built once.
pub const BUILD_FOLDER: &str = "release-checks";

/// Unpacks a crate that `cargo package` wrote, and checks that it has its README and licences.
pub fn unpack(name: &str, version: &str, scratch: &Path) -> Result<()> {
    let mut tar = Command::new("tar");
    let packaged = target_folder()?.join(format!("package/{name}-{version}.crate"));
    // `-m` dates the files now; cargo's fixed date would let an older build pass for fresh.
    tar.arg("-xmzf").arg(packaged).current_dir(scratch);
    run(tar)?;
    for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        let text = fs::read_to_string(scratch.join(format!("{name}-{version}/{file}")));
        // Where git has no symbolic links, a licence is checked out as the one line of its path.
        ensure!(text.is_ok_and(|text| text.lines().count() > 1), "{name}'s package lacks {file}");
    }
    Ok(())
}

/// Makes a program of the crate's first example that needs no feature.
pub fn build_and_run(package: &Value, version: &str, scratch: &Path) -> Result<()> {
    let name = name(package);
    let mut targets = package["targets"].as_array().into_iter().flatten();
    let example = targets
        .find(|target| target["kind"][0] == "example" && target["required-features"].is_null())
        .and_then(|target| Path::new(target["src_path"].as_str()?).file_name())
        .with_context(|| format!("{name} has no example that needs no feature"))?;
    let folder = scratch.join(format!("uses-{name}"));
    fs::create_dir_all(folder.join("src"))?;
    let examples = scratch.join(format!("{name}-{version}/examples"));
    fs::copy(examples.join(example), folder.join("src/main.rs"))?;
    for default_features in [true, false] {
        let manifest = format!(
            r#"[package]
name = "uses-{name}"
edition = "2024"

[workspace]

[dependencies]
{name} = {{ path = "../{name}-{version}", default-features = {default_features} }}

[patch.crates-io]
geom-core.path = "../geom-core-{version}"

[profile.dev]
debug = false
incremental = false
"#
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        // The versions that were tested, most of them downloaded already.
        fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let mut program = cargo(["run", "--target-dir"]);
        program.arg(target_folder()?.join(BUILD_FOLDER)).current_dir(&folder).stdout(Stdio::null());
        run(program)
            .with_context(|| format!("{name} with default-features = {default_features}"))?;
    }
    Ok(())
}
