//! Running the cargo-fuzz targets, each from its own seeds.

use crate::process::{cargo, output, root, run};
use anyhow::{Context, Result};

pub fn run_targets(mut targets: Vec<String>, seconds: u32) -> Result<()> {
    let all = output(cargo(["fuzz", "list"])).context("this needs `cargo install cargo-fuzz`")?;
    if targets.is_empty() {
        targets = all.lines().map(String::from).collect();
    }
    for target in targets {
        // libFuzzer adds what it finds to the first folder, and only reads the second.
        let [found, seeds] =
            ["corpus", "seeds"].map(|kind| root().join("fuzz").join(kind).join(&target));
        std::fs::create_dir_all(&found)?;
        // The readers have no `unsafe`, and without a sanitizer stable Rust can build them.
        let mut fuzz = cargo(["fuzz", "run", "--sanitizer", "none", "--debug-assertions", &target]);
        fuzz.args([found, seeds]).args(["--", "-timeout=10", "-rss_limit_mb=4000"]);
        fuzz.arg(format!("-max_total_time={seconds}"));
        run(fuzz)?;
    }
    Ok(())
}
