//! One request's work, and what all requests share.

use super::answer::Answer;
use super::given::Given;
use super::models::Models;
use super::uploads::{Upload, Uploads, lock};
use super::wording::Controls;
use anyhow::{Context, Result};
use geom_core::Progress;
use loftsman::{Job, Summary, Wording};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

pub struct Shared {
    pub given: Option<Given>,
    /// Tells this start of the server from any other.
    pub run: String,
    pub uploads: Uploads,
    pub models: Models,
    running: Mutex<HashMap<String, Progress>>,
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
    /// Its files are in memory, so no name in a request can reach the disk.
    pub job: Job,
    /// The name by which the page asks for its progress.
    name: Option<String>,
    summary: Vec<String>,
    fields: Value,
}

impl Task {
    pub fn new(shared: Arc<Shared>, name: Option<String>) -> Self {
        let job = Job::in_memory();
        lock(&shared.running).extend(name.clone().map(|name| (name, job.progress.clone())));
        Self { shared, job, name, summary: Vec::new(), fields: json!({}) }
    }

    /// Lets the job read an upload, under the name that it had for the user.
    pub fn mount(&mut self, upload: &Upload) -> Result<PathBuf> {
        self.job.provide(&upload.name, self.shared.uploads.get(upload)?);
        Ok(upload.name.clone().into())
    }

    /// Keeps a job's report for the answer.
    pub fn show(&mut self, report: &(impl Serialize + Summary)) {
        (self.summary, self.fields) = (report.summary(), json!(report));
    }

    /// The file that the job wrote.
    pub fn written(&mut self) -> Result<Vec<u8>> {
        Ok(self.job.take_written().pop().context("the job wrote no file")?.1)
    }

    /// An answer that is that file, with the job's report.
    pub fn download(&mut self, report: &(impl Serialize + Summary)) -> Result<Answer> {
        self.show(report);
        Ok(Answer::new(json!({})).file(self.written()?))
    }

    /// Adds the job's `summary`, `warnings` and `fields`.
    pub fn add_report(&self, mut answer: Answer) -> Answer {
        let warnings: Vec<_> = self.job.warnings.iter().map(|w| Controls.warning(w)).collect();
        answer.object["report"] =
            json!({"summary": self.summary, "warnings": warnings, "fields": self.fields});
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

impl<Question> Export<Question> {
    /// The name of the download, whose extension picks its format.
    pub fn path(&self, stem: &str) -> PathBuf {
        format!("{stem}.{}", self.extension).into()
    }
}
