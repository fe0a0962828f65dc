//! The questions that come before any view: what a file is, and what a document holds.

use super::answer::Answer;
use super::document::Document;
use super::kind::Kind;
use super::task::Task;
use super::uploads::Upload;
use anyhow::{Context, Result};
use serde_json::json;

pub fn kind(task: &mut Task, file: Upload) -> Result<Answer> {
    let kind = Kind::of(&file.name, &task.shared.uploads.get(&file)?)?;
    Ok(Answer::new(json!({"kind": kind})))
}

pub fn document(task: &mut Task, file: Upload) -> Result<Answer> {
    let document = Document::read(&task.shared.uploads.get(&file)?).context(file.name)?;
    Ok(Answer::new(json!({"document": document})))
}
