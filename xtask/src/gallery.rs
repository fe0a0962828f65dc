//! Redrawing every picture in the docs.

use crate::process::{copy_folder, files_below, release_binary, root, run};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The commands that draw them, one a line. They run beside a copy of `tests/samples`.
const COMMANDS: &str = include_str!("../gallery.txt");

const IMAGES: &str = "docs/images";

/// The pictures are replaced only once all of them are drawn.
pub fn redraw(binary: Option<PathBuf>) -> Result<()> {
    let binary = std::path::absolute(binary.map_or_else(release_binary, Ok)?)?;
    let scratch = tempfile::tempdir()?;
    let drawn = scratch.path().join(IMAGES);
    std::fs::create_dir_all(&drawn)?;
    copy_folder(&root().join("tests/samples"), &scratch.path().join("tests/samples"))?;
    for line in COMMANDS.lines().filter_map(|line| line.strip_prefix("loftsman ")) {
        println!("loftsman {line}");
        let mut command = Command::new(&binary);
        command.args(line.split_whitespace()).current_dir(&scratch).stdout(Stdio::null());
        run(command)?;
    }
    crate::browser::screenshots(&binary, &drawn)?;
    let is_drawn = |old: &Path| old.file_name().is_some_and(|name| drawn.join(name).exists());
    for old in files_below(&root().join(IMAGES))? {
        ensure!(is_drawn(&old), "no line of xtask/gallery.txt draws {}", old.display());
    }
    copy_folder(&drawn, &root().join(IMAGES))?;
    println!("redrew {} pictures in {IMAGES}", files_below(&drawn)?.len());
    Ok(())
}
