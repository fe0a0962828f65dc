//! Trying each packaged library as its users get it: alone, and outside the workspace.

use crate::process::{cargo, name, root, run, target_folder};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

/// The folder below `target` that all these programs share, so that a dependency is built once.
pub const BUILD_FOLDER: &str = "release-checks";

/// An example does a whole job in fewer lines than this.
const MAX_LINES: usize = 30;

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

/// Makes a program of each example of the crate that needs no feature.
pub fn build_and_run(package: &Value, version: &str, scratch: &Path) -> Result<()> {
    let (name, targets) = (name(package), package["targets"].as_array().into_iter().flatten());
    let examples: Vec<_> = targets
        .filter(|target| target["kind"][0] == "example" && target["required-features"].is_null())
        .filter_map(|target| target["name"].as_str())
        .collect();
    ensure!(!examples.is_empty(), "{name} has no example that needs no feature");
    let folder = scratch.join(format!("uses-{name}"));
    fs::create_dir_all(folder.join("src/bin"))?;
    for example in &examples {
        let source =
            fs::read_to_string(scratch.join(format!("{name}-{version}/examples/{example}.rs")))?;
        ensure!(
            source.lines().count() < MAX_LINES,
            "the example {example} has {MAX_LINES} lines or more"
        );
        fs::write(folder.join(format!("src/bin/{example}.rs")), source)?;
    }
    let mut patches = String::new();
    for sibling in package["dependencies"].as_array().into_iter().flatten() {
        if let (true, Some(sibling)) = (sibling["path"].is_string(), sibling["name"].as_str()) {
            patches += &format!("{sibling}.path = \"../{sibling}-{version}\"\n");
        }
    }
    for default_features in [true, false] {
        let manifest = format!(
            r#"[package]
name = "uses-{name}"
edition = "2024"

[workspace]

[dependencies]
{name} = {{ path = "../{name}-{version}", default-features = {default_features} }}

[patch.crates-io]
{patches}
[profile.dev]
debug = false
incremental = false
"#
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        // The versions that were tested, most of them downloaded already.
        fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
        for example in &examples {
            let mut program = cargo(["run", "--bin", example, "--target-dir"]);
            program
                .arg(target_folder()?.join(BUILD_FOLDER))
                .current_dir(&folder)
                .stdout(Stdio::null());
            run(program)
                .with_context(|| format!("{example} with default-features = {default_features}"))?;
        }
    }
    Ok(())
}
