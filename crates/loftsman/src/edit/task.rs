//! One request's work, and what all requests share.

use super::answer::Answer;
use super::given::Given;
use super::uploads::{Upload, Uploads};
use super::volume::Models;
use crate::job::Job;
use anyhow::{Context, Result, anyhow};
use clap::{FromArgMatches, Subcommand};
use geom_core::Progress;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Shared {
    pub given: Option<Given>,
    /// Tells this start of the server from any other.
    pub run: String,
    pub uploads: Uploads,
    pub models: Models,
    running: Mutex<HashMap<String, Progress>>,
}

/// Locks data that is whole between any two statements, so that a panic elsewhere is no matter.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub fn new(given: Option<Given>) -> Self {
        let (uploads, models, running) = Default::default();
        let started = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self { given, run: format!("{:x}", started.as_nanos()), uploads, models, running }
    }

    pub fn progress_of(&self, name: &str) -> Option<Progress> {
        lock(&self.running).get(name).cloned()
    }
}

pub struct Task {
    pub shared: Arc<Shared>,
    pub progress: Progress,
    /// Its files are in memory, so no name in a request can reach the disk.
    pub job: Job,
    /// The name by which the page asks for its progress.
    name: Option<String>,
}

impl Task {
    pub fn new(shared: Arc<Shared>, name: Option<String>) -> Self {
        let progress = Progress::default();
        lock(&shared.running).extend(name.clone().map(|name| (name, progress.clone())));
        Self { shared, job: Job::in_memory(progress.clone()), progress, name }
    }

    /// Lets the job read an upload, under the name that it had for the user.
    pub fn mount(&mut self, upload: &Upload) -> Result<PathBuf> {
        self.job.provide(&upload.name, self.shared.uploads.get(upload)?);
        Ok(upload.name.clone().into())
    }

    /// Runs a command of the binary, and returns the file that it writes.
    pub fn run(&mut self, line: Line, inputs: &[PathBuf], output: &str) -> Result<Vec<u8>> {
        let Line(mut words) = line.option("output", output);
        words.push("--".into());
        words.extend(inputs.iter().map(|path| path.display().to_string()));
        let grammar = crate::Command::augment_subcommands(clap::Command::new("loftsman"));
        Line(words).parse::<crate::Command>(grammar)?.run(&mut self.job)?;
        self.written()
    }

    pub fn written(&mut self) -> Result<Vec<u8>> {
        self.job.take_written().context("the command wrote no file")
    }

    /// Adds the job's `summary`, `warnings` and `fields`.
    pub fn add_report(&mut self, mut answer: Answer) -> Answer {
        answer.object["report"] = std::mem::take(&mut self.job.report).into_value();
        answer
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            lock(&self.shared.running).remove(name);
        }
    }
}

/// A question whose answer is wanted as a file.
#[derive(Deserialize)]
pub struct Export<Question> {
    #[serde(flatten)]
    pub of: Question,
    pub extension: String,
}

/// The words of a command line. A value is tied to its option, so it can never pass for another.
pub struct Line(Vec<String>);

impl Line {
    pub fn new(command: &str) -> Self {
        Self(command.split_whitespace().map(String::from).collect())
    }

    /// Adds an option whose value is a number, a text or a named choice, unless it is `None`.
    pub fn option(mut self, name: &str, value: impl Serialize) -> Self {
        self.0.extend(match serde_json::to_value(value).unwrap_or_default() {
            serde_json::Value::Null => None,
            serde_json::Value::String(text) => Some(format!("--{name}={text}")),
            number => Some(format!("--{name}={number}")),
        });
        self
    }

    pub fn flag(mut self, name: &str, is_set: bool) -> Self {
        self.0.extend(is_set.then(|| format!("--{name}")));
        self
    }

    /// The words as one group of a command's arguments.
    pub fn arguments<A: clap::Args>(self) -> Result<A> {
        self.parse(A::augment_args(clap::Command::new("loftsman")))
    }

    fn parse<A: FromArgMatches>(self, grammar: clap::Command) -> Result<A> {
        let matches = grammar.no_binary_name(true).try_get_matches_from(self.0);
        matches.and_then(|matches| A::from_arg_matches(&matches)).map_err(|error| {
            let text = error.to_string();
            anyhow!("{}", text.lines().next().unwrap_or_default().trim_start_matches("error: "))
        })
    }
}
