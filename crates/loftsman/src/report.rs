//! What a command tells its user: a summary or one JSON object, warnings, and the exit code.

use serde_json::{Map, Value};
use std::io::{self, Write};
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

/// A number for people: six significant digits, with an exponent only if very large or small.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) {
        true => (rounded + 0.0).to_string(),
        false => format!("{rounded:e}"),
    }
}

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

#[derive(Default)]
pub struct Report {
    /// Wall time of the computing, without reading and writing files.
    pub seconds: f64,
    fields: Map<String, Value>,
    summary: Vec<String>,
    warnings: Vec<String>,
}

impl Report {
    /// Adds the keys of a JSON object to what `--json` prints.
    pub fn fields(&mut self, object: Value) {
        if let Value::Object(fields) = object {
            self.fields.extend(fields);
        }
    }

    /// Adds a line to the summary for people.
    pub fn say(&mut self, line: impl Into<String>) {
        self.summary.push(printable(&line.into()));
    }

    /// Adds lines of our own making to the summary, as they are.
    pub fn script(&mut self, lines: &str) {
        self.summary.push(lines.into());
    }

    /// Adds a warning, which goes to standard error and under `warnings` in the JSON.
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// All that was gathered, for the editor to show.
    pub fn into_value(self) -> Value {
        serde_json::json!({"summary": self.summary, "warnings": self.warnings, "fields": self.fields})
    }

    /// Prints all that was gathered, also when the command failed, and gives the exit code.
    pub fn print(self, json: bool, outcome: anyhow::Result<()>) -> ExitCode {
        // Nothing can be done about a standard error that refuses to be written to.
        let mut errors = io::stderr().lock();
        for warning in &self.warnings {
            let _ = writeln!(errors, "warning: {}", printable(warning));
        }
        let printed = self.print_result(json, outcome.as_ref().err());
        let unprinted = |error| anyhow::Error::new(error).context("cannot write standard output");
        match outcome.and(printed.map_err(unprinted)) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => {
                let _ = writeln!(errors, "error: {}", printable(&format!("{error:#}")));
                ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
            }
        }
    }

    fn print_result(mut self, json: bool, error: Option<&anyhow::Error>) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if json {
            self.fields.insert("seconds".into(), self.seconds.into());
            self.fields.insert("warnings".into(), self.warnings.into());
            self.fields.extend(error.map(|error| ("error".into(), format!("{error:#}").into())));
            writeln!(out, "{}", printable(&Value::Object(self.fields).to_string()))?;
        } else {
            self.summary.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        out.flush()
    }
}
