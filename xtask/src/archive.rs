//! The archive of the binary, with shell completions, the manual, samples and licences.

use crate::process::{cargo, copy_folder, output, release_binary, root, run, target_folder};
use anyhow::{Context, Result};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Each shell, and the name under which it looks for the script.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "loftsman.bash"),
    ("elvish", "loftsman.elv"),
    ("fish", "loftsman.fish"),
    ("powershell", "_loftsman.ps1"),
    ("zsh", "_loftsman"),
];

/// Writes the archive, unpacks it in `scratch` and offsets a mesh with what came out.
pub fn build(version: &str, scratch: &Path) -> Result<PathBuf> {
    let about = output(cargo(["--version", "--verbose"]))?;
    let host = about.lines().find_map(|line| line.strip_prefix("host: ")).context("no host")?;
    let (binary, name) = (release_binary()?, format!("loftsman-{version}-{host}"));
    let program = binary.file_name().context("the binary has no name")?;
    let staged = scratch.join("staged").join(&name);
    fs::create_dir_all(staged.join("completions"))?;
    fs::copy(&binary, staged.join(program))?;
    for (shell, file) in COMPLETIONS {
        let mut command = Command::new(&binary);
        command.args(["completions", shell]);
        fs::write(staged.join("completions").join(file), output(command)?)?;
    }
    for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        fs::copy(root().join(file), staged.join(file))?;
    }
    for folder in ["docs", "tests/samples"] {
        copy_folder(&root().join(folder), &staged.join(folder))?;
    }
    fs::write(staged.join("THIRD-PARTY-LICENSES"), third_party_licences(host)?)?;

    let archive = target_folder()?.join(format!("dist/{name}.tar.gz"));
    fs::create_dir_all(target_folder()?.join("dist"))?;
    let mut pack = Command::new("tar");
    pack.arg("-czf").arg(&archive).arg(&name).current_dir(scratch.join("staged"));
    run(pack)?;
    let mut unpack = Command::new("tar");
    unpack.arg("-xzf").arg(&archive).current_dir(scratch);
    run(unpack)?;
    let mut offset = Command::new(scratch.join(&name).join(program));
    offset.args("mesh offset tests/samples/bracket.obj -o grown.3mf --distance 2".split(' '));
    offset.current_dir(scratch.join(&name));
    run(offset).map(|()| archive)
}

/// Every crate in the binary with its licence, and then each distinct licence text once.
fn third_party_licences(host: &str) -> Result<String> {
    let mut tree = cargo(["tree", "--locked", "--package", "loftsman", "--prefix", "none"]);
    tree.args(["--edges", "normal,no-proc-macro"]);
    let tree = output(tree)?;
    let linked: BTreeSet<String> =
        tree.lines().map(|line| line.split(' ').take(2).collect::<Vec<_>>().join(" ")).collect();
    let metadata =
        cargo(["metadata", "--locked", "--format-version", "1", "--filter-platform", host]);
    let metadata: Value = serde_json::from_str(&output(metadata)?)?;
    let (mut list, mut texts) = (String::new(), BTreeMap::<String, Vec<String>>::new());
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if package["source"].is_null() || !linked.contains(&name) {
            continue;
        }
        list += &format!("{name}: {} {}\n", field("license"), field("repository"));
        let folder = Path::new(field("manifest_path")).parent().context("no folder")?;
        for entry in folder.read_dir()? {
            let path = entry?.path();
            let file = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if path.is_file() && ["LICEN", "COPY", "NOTICE"].iter().any(|s| file.starts_with(s)) {
                let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
                texts.entry(text).or_default().push(name.clone());
            }
        }
    }
    let texts = texts.iter().map(|(text, names)| format!("\n==== {}\n\n{text}", names.join(", ")));
    Ok(format!("loftsman contains these crates.\n\n{list}{}", texts.collect::<String>()))
}
