//! Files that the page sent. They are a cache: the page sends again whatever is missing.

use axum::body::Bytes;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Room for a document that holds 256 MiB of files in Base64.
pub const MAX_FILE_BYTES: usize = 384 << 20;

/// Past either of these, the uploads unused for longest are forgotten.
const KEPT_BYTES: usize = 2 * MAX_FILE_BYTES;
const KEPT_FILES: usize = 64;

/// Locks data that is whole between any two statements, so that a panic elsewhere is no matter.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How requests and documents name a file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Upload {
    /// What it was uploaded as. The page and documents use the SHA-256 of its content.
    pub id: String,
    pub name: String,
}

#[derive(Debug)]
pub struct Missing(pub Upload);

impl std::fmt::Display for Missing {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: the server does not have this file; open it again", self.0.name)
    }
}

impl std::error::Error for Missing {}

/// The most recently used first.
#[derive(Default)]
pub struct Uploads(Mutex<VecDeque<(String, Bytes)>>);

impl Uploads {
    pub fn insert(&self, id: String, bytes: Bytes) {
        let (mut files, mut total) = (lock(&self.0), 0);
        files.retain(|file| file.0 != id);
        files.push_front((id, bytes));
        files.truncate(KEPT_FILES);
        files.retain(|file| {
            total += file.1.len();
            total <= KEPT_BYTES
        });
    }

    pub fn get(&self, upload: &Upload) -> Result<Bytes, Missing> {
        let found = lock(&self.0).iter().find(|file| file.0 == upload.id).cloned();
        let (id, bytes) = found.ok_or_else(|| Missing(upload.clone()))?;
        self.insert(id, bytes.clone());
        Ok(bytes)
    }
}
