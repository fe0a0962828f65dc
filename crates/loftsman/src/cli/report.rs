//! What a command tells its user: a summary or one JSON object, warnings, and the exit code.

use loftsman::{Job, Summary, Warning, Wording};
use serde::Serialize;
use serde_json::{Map, Value};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// A mistake in the arguments that the parser cannot see. It exits with 2, not 1.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Text with the characters that would steer a terminal spelled out, as JSON spells them.
pub fn printable(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c.is_control() || reorders(c) {
            true => shown += &format!("\\u{:04x}", u32::from(c)),
            false => shown.push(c),
        }
    }
    shown
}

/// Options as flags, and jobs as commands.
pub struct Flags;

impl Wording for Flags {
    fn option(&self, name: &str) -> Option<String> {
        Some(format!("--{}", name.replace('_', "-")))
    }

    fn job(&self, name: &str) -> Option<String> {
        Some(format!("`loftsman {name}`"))
    }
}

/// One run of a command, and all that it has to tell.
#[derive(Default)]
pub struct Run {
    pub job: Job,
    /// The long names of the options on the command line.
    pub given: Vec<String>,
    fields: Map<String, Value>,
    summary: Vec<String>,
}

impl Run {
    /// Adds a report: its keys to what `--json` prints, and its lines to the summary.
    pub fn show(&mut self, report: &(impl Serialize + Summary)) {
        self.fields(report);
        report.summary().iter().for_each(|line| self.say(line));
    }

    /// The same, headed by the name of the file that was written and the time that it took.
    pub fn show_written(&mut self, path: &Path, report: &(impl Serialize + Summary)) {
        let first = self.summary.len();
        self.show(report);
        if let Some(line) = self.summary.get_mut(first) {
            *line = format!(
                "{}: {line}; {:.3} s",
                printable(&path.to_string_lossy()),
                self.job.seconds
            );
        }
    }

    /// Adds the keys of an object to what `--json` prints.
    pub fn fields(&mut self, object: &impl Serialize) {
        if let Ok(Value::Object(fields)) = serde_json::to_value(object) {
            self.fields.extend(fields);
        }
    }

    /// Adds a line to the summary for people.
    pub fn say(&mut self, line: &str) {
        self.summary.push(printable(line));
    }

    /// Adds lines of our own making to the summary, as they are.
    pub fn script(&mut self, lines: &str) {
        self.summary.push(lines.into());
    }

    /// Warns of each of these options that was given, since it has no effect for that `reason`.
    pub fn warn_unused(&mut self, options: &[&'static str], reason: &str) {
        for option in options.iter().filter(|&&option| self.given.iter().any(|g| g == option)) {
            self.job.warn(Warning::about(option, format!("has no effect {reason}")));
        }
    }

    /// Prints all that was gathered, also when the command failed, and gives the exit code.
    pub fn print(self, json: bool, outcome: anyhow::Result<()>) -> ExitCode {
        let warnings: Vec<String> = self.job.warnings.iter().map(|w| Flags.warning(w)).collect();
        // Nothing can be done about a standard error that refuses to be written to.
        let mut errors = io::stderr().lock();
        for warning in &warnings {
            let _ = writeln!(errors, "warning: {}", printable(warning));
        }
        let failure = outcome.err().map(|error| match error.downcast_ref::<loftsman::Error>() {
            Some(error) => (error.worded(&Flags), error.is_usage()),
            None => (format!("{error:#}"), error.is::<Usage>()),
        });
        let printed =
            self.print_result(json, warnings, failure.as_ref().map(|failure| &*failure.0));
        let unprinted = |error| (format!("cannot write standard output: {error}"), false);
        let Some((message, is_usage)) = failure.or(printed.err().map(unprinted)) else {
            return ExitCode::SUCCESS;
        };
        let _ = writeln!(errors, "error: {}", printable(&message));
        ExitCode::from(if is_usage { 2 } else { 1 })
    }

    fn print_result(
        mut self,
        json: bool,
        warnings: Vec<String>,
        error: Option<&str>,
    ) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if json {
            self.fields.insert("seconds".into(), self.job.seconds.into());
            self.fields.insert("warnings".into(), warnings.into());
            self.fields.extend(error.map(|error| ("error".into(), error.into())));
            writeln!(out, "{}", printable(&Value::Object(self.fields).to_string()))?;
        } else {
            self.summary.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        out.flush()
    }
}
