//! The manual against the product: its commands run, and its links lead somewhere.
//!
//! A command is a line of an `sh` block that starts with `loftsman` or `cargo run ... --`. Those of
//! one page run in order, in a fresh folder that holds `tests/samples`. Each must succeed, unless
//! its comment says `exits 1`.

use crate::sandbox::{BINARY, Sandbox, root};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

/// Every Markdown file of the manual, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let folders = [entries(&root().join("docs")), entries(&root().join("crates"))].concat();
    let folders = folders.into_iter().chain([root().into(), root().join("docs")]);
    let files = folders.flat_map(|folder| entries(&folder));
    let pages = files.filter(|file| file.extension().is_some_and(|end| end == "md"));
    pages.map(|page| (page.clone(), std::fs::read_to_string(page).unwrap())).collect()
}

/// The commands of a page, each starting with `loftsman`.
fn commands(page: &str) -> Vec<String> {
    let blocks =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix("sh\n"));
    let text = blocks.collect::<String>().replace("\\\n", " ");
    let arguments = |line: &str| match line.trim().strip_prefix("cargo run ") {
        Some(rest) => Some(format!(" {rest}").split_once(" -- ")?.1.to_owned()),
        None => line.trim().strip_prefix("loftsman ").map(String::from),
    };
    text.lines().filter_map(arguments).map(|rest| format!("loftsman {rest}")).collect()
}

/// Starts the editor on a free port, and stops it once it has printed its address.
pub fn first_line(sandbox: &Sandbox, line: &str) -> String {
    let mut words: Vec<_> = line.split('#').next().unwrap().split_whitespace().skip(1).collect();
    if let Some(port) = words.iter().position(|&word| word == "--port") {
        words.drain(port..port + 2);
    }
    words.retain(|&word| word != "--no-open");
    let mut command = Command::new(&*BINARY);
    command.args(words).args(["--no-open", "--port", "0"]).current_dir(sandbox.path(""));
    let (mut editor, mut first) = (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
    BufReader::new(editor.stdout.as_mut().unwrap()).read_line(&mut first).unwrap();
    editor.kill().and_then(|()| editor.wait()).unwrap();
    first
}

#[cfg(unix)]
#[test]
fn every_command_shown_runs() {
    let mut count = 0;
    for (page, text) in pages() {
        let sandbox = Sandbox::with_samples();
        for line in commands(&text) {
            count += 1;
            let context = format!("{}: {line}", page.display());
            if line.starts_with("loftsman edit") {
                assert!(first_line(&sandbox, &line).contains("http://127.0.0.1:"), "{context}");
                continue;
            }
            let mut shell = Command::new("sh");
            shell.args(["-c", &line.replacen("loftsman", "\"$0\"", 1)]).arg(&*BINARY);
            let output =
                shell.current_dir(sandbox.path("")).env("HOME", sandbox.path("")).output().unwrap();
            let (code, errors) = (output.status.code(), String::from_utf8_lossy(&output.stderr));
            assert_eq!(code, Some(line.contains("exits 1").into()), "{context}\n{errors}");
        }
    }
    assert!(count > 40, "only {count} commands were found");
}

#[test]
fn every_crates_examples_run() {
    for package in entries(&root().join("crates")) {
        let examples = entries(&package.join("examples"));
        assert!(!examples.is_empty() || package.ends_with("loftsman"), "{package:?} has none");
        for example in examples {
            let program = BINARY.with_file_name("examples").join(example.file_stem().unwrap());
            let sandbox = Sandbox::new();
            let output = Command::new(program).current_dir(sandbox.path("")).output().unwrap();
            assert!(
                output.status.success() && !output.stdout.is_empty(),
                "{example:?}: {output:?}"
            );
        }
    }
}

/// The name by which a link reaches a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

#[test]
fn every_link_leads_somewhere() {
    let mut count = 0;
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        let pictures = text.split("src=\"").skip(1).filter_map(|rest| rest.split('"').next());
        for link in links.chain(pictures).filter(|link| !link.contains("://")) {
            count += 1;
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            if !heading.is_empty() {
                let text = std::fs::read_to_string(target).unwrap();
                let mut anchors = text.lines().filter(|line| line.starts_with('#')).map(anchor);
                assert!(anchors.any(|found| found == heading), "{}: {link}", page.display());
            }
        }
    }
    assert!(count > 40, "only {count} links were found");
}
