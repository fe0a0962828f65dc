//! The editor's page: its lints, and what drives it in headless Chromium.

use crate::process::{cargo, release_binary, root, run, target_folder};
use anyhow::{Result, bail};
use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// The oldest node that the packages run on.
const LEAST_NODE: [u32; 2] = [18, 18];

/// Names on the `PATH`, and the places of browsers that are not on it.
const BROWSERS: [&str; 7] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
];

const GET_NODE: &str = "node 18.18 or later, with npm (Debian: `apt-get install nodejs npm`)";
const GET_CHROMIUM: &str =
    "Chromium (Debian: `apt-get install chromium`), or CHROMIUM set to the path of one";

/// An absolute `name` is only looked for where it says.
fn find(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file())
}

fn has_node() -> bool {
    let is_recent = |version: &str| {
        let numbers =
            version.trim_start_matches('v').split('.').map_while(|n| n.parse::<u32>().ok());
        numbers.ge(LEAST_NODE)
    };
    let answer = Command::new("node").arg("--version").output();
    find(NPM).is_some() && answer.is_ok_and(|out| is_recent(&String::from_utf8_lossy(&out.stdout)))
}

fn chromium() -> Option<PathBuf> {
    std::env::var("CHROMIUM").map_or_else(|_| BROWSERS.into_iter().find_map(find), |at| find(&at))
}

/// What this machine lacks to drive the page, and how to get it.
fn lacking() -> Option<String> {
    let needs = [(has_node(), GET_NODE), (chromium().is_some(), GET_CHROMIUM)];
    let lines = needs.iter().filter(|need| !need.0).map(|need| format!("\n  - {}", need.1));
    Some(lines.collect::<String>()).filter(|lines| !lines.is_empty())
}

fn npm(arguments: &[&str]) -> Command {
    let mut command = Command::new(NPM);
    command.args(arguments).current_dir(root());
    command
}

fn install_packages() -> Result<()> {
    let changed = |name| root().join(name).metadata().and_then(|file| file.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        run(npm(&["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]))?;
    }
    Ok(())
}

/// Runs node on a script of `tests/browser` that drives `binary`.
fn drive(binary: &Path, arguments: &[&str]) -> Result<()> {
    if let Some(needs) = lacking() {
        bail!("driving the editor's page needs:{needs}");
    }
    install_packages()?;
    let mut node = Command::new("node");
    node.args(arguments).current_dir(root()).env("LOFTSMAN", binary);
    node.envs(chromium().map(|path| ("CHROMIUM", path)));
    run(node)
}

/// Prettier and ESLint on all JavaScript, and `tsc` on the page.
pub fn lint() -> Result<()> {
    if !has_node() {
        bail!("checking the editor's page needs {GET_NODE}");
    }
    install_packages()?;
    run(npm(&["run", "lint"]))
}

/// Runs the browser tests. If the machine cannot, that is said, or is an error if they `are_required`.
pub fn test(are_required: bool) -> Result<()> {
    if let Some(needs) = lacking().filter(|_| !are_required) {
        println!("LEFT OUT: the editor's browser tests. They need:{needs}");
        return Ok(());
    }
    // These flags resolve features as `cargo test --workspace` does, so its libraries are reused.
    run(cargo(["build", "--workspace", "--locked", "--bin", "loftsman", "--test", "end_to_end"]))?;
    let binary = target_folder()?.join(format!("debug/loftsman{EXE_SUFFIX}"));
    drive(&binary, &["--test-reporter=spec", "tests/browser/main.js"])
}

/// Prints how quickly the page follows the pointer.
pub fn bench() -> Result<()> {
    drive(&release_binary()?, &["tests/browser/bench.js"])
}

/// Draws `editor.png` in `folder`.
pub fn screenshots(binary: &Path, folder: &Path) -> Result<()> {
    let picture = std::path::absolute(folder.join("editor.png"))?;
    drive(binary, &["tests/browser/screenshots.js", &picture.to_string_lossy()])
}
