//! Running the binary in a folder of its own.

use serde_json::Value;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The binary, built first: cargo does not build another package's binary for a test.
pub static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    // These flags resolve features as `cargo test --workspace` does, so its libraries are reused.
    let output = Command::new(env!("CARGO"))
        .args(["build", "--workspace", "--bin", "loftsman", "--test", "end_to_end"])
        .arg("--examples")
        .arg("--message-format=json-render-diagnostics")
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let mut programs = messages.flatten().filter(|message| message["executable"].is_string());
    let built = programs.find(|message| message["target"]["name"] == "loftsman");
    built.unwrap()["executable"].as_str().unwrap().into()
});

/// The workspace's folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// A temporary folder in which commands run.
pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds a copy of `tests/samples`, as a checkout does.
    pub fn with_samples() -> Self {
        let sandbox = Self::new();
        copy_folder(&root().join("tests/samples"), &sandbox.path("tests/samples"));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Runs `loftsman` with the words of `line`. A word `samples/NAME` is a bundled sample.
    pub fn run(&self, line: &str) -> Outcome {
        let words = line.split_whitespace().map(|word| match word.starts_with("samples/") {
            true => Path::new(env!("CARGO_MANIFEST_DIR")).join(word),
            false => word.into(),
        });
        self.run_words(words)
    }

    pub fn run_words(&self, words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Outcome {
        let output = Command::new(&*BINARY).args(words).current_dir(&self.0).output().unwrap();
        Outcome {
            code: output.status.code().expect("ended by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The `--json` report of a command that must succeed.
    pub fn report(&self, line: &str) -> Value {
        let outcome = self.run(&format!("{line} --json"));
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        serde_json::from_str(&outcome.stdout).unwrap()
    }

    /// The message of a command that must exit with 1.
    pub fn error(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.code, 1, "{line}: {}{}", outcome.stdout, outcome.stderr);
        outcome.stderr
    }
}
