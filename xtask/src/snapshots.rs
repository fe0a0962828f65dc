//! Reviewing the snapshots that insta found changed.

use crate::process::{cargo, files_below, root};
use anyhow::{Result, ensure};
use std::io::{Write, stdin, stdout};

pub fn review() -> Result<()> {
    // insta prints each difference and leaves the new text beside the old, as `.snap.new`.
    let tests = cargo(["test", "--workspace", "--no-fail-fast"])
        .envs([("INSTA_UPDATE", "new"), ("INSTA_FORCE_PASS", "1")])
        .status()?;
    let mut files = files_below(&root().join("crates"))?;
    files.extend(files_below(&root().join("tests"))?);
    files.retain(|file| file.to_string_lossy().ends_with(".snap.new"));
    println!("{} snapshots to review", files.len());
    for new in files {
        let name = new.strip_prefix(root()).unwrap_or(&new).display();
        print!("{}\n{name}: [a]ccept, [r]eject or skip? ", std::fs::read_to_string(&new)?);
        stdout().flush()?;
        let mut answer = String::new();
        stdin().read_line(&mut answer)?;
        match answer.trim() {
            "a" => std::fs::rename(&new, new.with_extension(""))?,
            "r" => std::fs::remove_file(&new)?,
            _ => println!("skipped"),
        }
    }
    ensure!(tests.success(), "tests failed for a reason other than a snapshot");
    Ok(())
}
