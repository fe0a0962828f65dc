//! Everything that a release needs short of publishing it.

use crate::process::{cargo, metadata, name, output, root, run, target_folder};
use crate::{archive, consumers};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::process::Command;

#[derive(clap::Args)]
pub struct Arguments {
    /// The commit whose API must keep working [default: the latest tag `v*`]
    #[arg(long, value_name = "COMMIT", alias = "baseline-rev")]
    baseline: Option<String>,
    /// Check only this crate; may be repeated
    #[arg(short, long, value_name = "NAME")]
    package: Vec<String>,
    /// Go on although there are uncommitted changes
    #[arg(long)]
    allow_dirty: bool,
}

/// The one package that has a program beside its library.
const PROGRAM: &str = "loftsman";

fn git(arguments: &[&str]) -> Result<String> {
    let mut git = Command::new("git");
    git.args(arguments).current_dir(root());
    Ok(output(git)?.trim().into())
}

pub fn prepare(arguments: &Arguments) -> Result<()> {
    let metadata = metadata()?;
    let all = metadata["packages"].as_array().into_iter().flatten();
    let mut packages: Vec<_> = all.filter(|package| package["publish"].is_null()).collect();
    let version = common_version(&packages)?;
    check_commit(version, arguments.allow_dirty)?;
    let baseline = baseline(arguments)?;
    for wanted in &arguments.package {
        ensure!(packages.iter().any(|p| name(p) == wanted), "no crate {wanted} is released");
    }

    let mut package = cargo(["package", "--locked", "--no-verify"]);
    package.args(packages.iter().flat_map(|package| ["--package", name(package)]));
    package.args(arguments.allow_dirty.then_some("--allow-dirty"));
    run(package)?;

    let scratch = tempfile::tempdir()?;
    for package in &packages {
        consumers::unpack(name(package), version, scratch.path())?;
    }
    let chosen = &arguments.package;
    packages.retain(|package| chosen.is_empty() || chosen.iter().any(|c| c == name(package)));
    let mut done =
        vec![format!("packaged {version} in {}", target_folder()?.join("package").display())];
    for library in &packages {
        consumers::build_and_run(library, version, scratch.path())?;
        done.push(format!(
            "ran the examples of {} on it alone, with and without default features",
            name(library)
        ));
    }
    if packages.iter().any(|package| name(package) == PROGRAM) {
        done.push(format!(
            "wrote and tried {}",
            archive::build(version, scratch.path())?.display()
        ));
    }
    done.push(match &baseline {
        Some(baseline) => {
            packages.iter().try_for_each(|library| check_api(name(library), baseline))?;
            format!("found no break of the API of {baseline}")
        }
        None => "LEFT OUT: the API check, as there is no tag `v*`; give --baseline".into(),
    });
    println!("\n{}\nNothing was published.", done.join("\n"));
    Ok(())
}

/// The version that every crate has, and asks of the others.
fn common_version<'a>(packages: &[&'a Value]) -> Result<&'a str> {
    let version = packages.first().and_then(|p| p["version"].as_str()).context("no crates")?;
    for package in packages {
        let (name, own) = (name(package), &package["version"]);
        ensure!(own == version, "{name} has version {own}, and others {version}");
        let dependencies = package["dependencies"].as_array().into_iter().flatten();
        for sibling in dependencies.filter(|dependency| dependency["path"].is_string()) {
            let (needed, asked) = (&sibling["name"], &sibling["req"]);
            ensure!(
                *asked == format!("^{version}"),
                "{name} asks for {needed} {asked}, not {version}"
            );
        }
    }
    Ok(version)
}

fn check_commit(version: &str, allow_dirty: bool) -> Result<()> {
    let changes = git(&["status", "--porcelain"])?;
    ensure!(allow_dirty || changes.is_empty(), "commit these, or give --allow-dirty:\n{changes}");
    let tag = format!("v{version}");
    let elsewhere =
        git(&["tag", "--list", &tag])? != git(&["tag", "--list", &tag, "--points-at", "HEAD"])?;
    ensure!(!elsewhere, "{tag} is the tag of another commit; raise the version");
    Ok(())
}

/// Whatever would stop the API check is found here, before the long builds.
fn baseline(arguments: &Arguments) -> Result<Option<String>> {
    let tags = git(&[
        "tag",
        "--list",
        "v*",
        "--merged",
        "HEAD",
        "--no-contains",
        "HEAD",
        "--sort=-version:refname",
    ])?;
    let baseline = arguments.baseline.as_deref().or(tags.lines().next());
    if let Some(commit) = baseline {
        git(&["rev-parse", "--verify", &format!("{commit}^{{commit}}")])?;
        output(cargo(["semver-checks", "--version"]))
            .context("the API check needs `cargo install --locked cargo-semver-checks`")?;
    }
    Ok(baseline.map(String::from))
}

fn check_api(name: &str, baseline: &str) -> Result<()> {
    // A library that the baseline lacks has promised nothing yet.
    if git(&["ls-tree", baseline, &format!("crates/{name}/src/lib.rs")])?.is_empty() {
        println!("{name} is new since {baseline}");
        return Ok(());
    }
    // No version number excuses a break, so every release is checked as a minor one.
    let mut check = cargo(["semver-checks", "--release-type", "minor", "--all-features"]);
    check.args(["--package", name, "--baseline-rev", baseline]);
    // Otherwise the dependencies are checked anew for each crate, and again for its baseline.
    check.env("CARGO_BUILD_BUILD_DIR", target_folder()?.join(consumers::BUILD_FOLDER));
    run(check)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_crate_or_a_requirement_left_at_an_old_version_is_found() {
        let package = |version: &str, asked: &str| {
            let core = json!({"name": "geom-core", "path": "a", "req": asked});
            json!({"name": "tessellate", "version": version, "dependencies": [core]})
        };
        let current = package("0.2.0", "^0.2.0");
        assert_eq!(common_version(&[&current, &current]).unwrap(), "0.2.0");
        assert!(common_version(&[&current, &package("0.1.0", "^0.2.0")]).is_err());
        assert!(common_version(&[&current, &package("0.2.0", "^0.1.0")]).is_err());
    }
}
