//! The file named on the command line: the only one on disk that the server reads or writes.

use super::answer::Answer;
use super::document::{self, Document};
use super::kind::Kind;
use super::uploads::{MAX_FILE_BYTES, lock};
use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub struct Given {
    path: PathBuf,
    name: String,
    /// Anything else is only read: a document must never replace the user's mesh.
    is_document: bool,
    saving: Mutex<()>,
}

fn stamp(content: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

impl Given {
    /// Refuses a file that the editor cannot open. A document need not exist yet.
    pub fn new(path: &Path) -> Result<Self> {
        let shown = path.display().to_string();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let path = std::path::absolute(path).context(shown.clone())?;
        let mut given = Self { path, name, is_document: true, saving: Mutex::default() };
        match given.content()? {
            Some(bytes) => {
                given.is_document = Kind::of(&shown, &bytes)? == Kind::Document;
                if given.is_document {
                    Document::read(&bytes).context(shown)?;
                }
            }
            None if geom_io::extension(&given.path) != document::EXTENSION => {
                bail!("{shown}: no such file; to start a new document, name it .loftsman")
            }
            None => {
                ensure!(given.path.parent().is_some_and(Path::is_dir), "{shown}: no such folder")
            }
        }
        Ok(given)
    }

    fn content(&self) -> Result<Option<Vec<u8>>> {
        let size = match self.path.metadata() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            metadata => metadata.context(self.name.clone())?.len(),
        };
        let (name, limit) = (&self.name, MAX_FILE_BYTES >> 20);
        ensure!(size <= MAX_FILE_BYTES as u64, "{name}: over the editor's limit of {limit} MiB");
        Ok(Some(geom_io::read_file(&self.path).context(name.clone())?))
    }

    /// `key` tells this file's unsaved work from another's in the browser.
    pub fn describe(&self) -> Value {
        json!({"name": self.name, "writable": self.is_document, "key": stamp(&self.path)})
    }

    pub fn read(&self) -> Result<Answer> {
        Ok(match self.content()? {
            Some(bytes) => Answer::new(json!({"stamp": stamp(&bytes[..])})).file(bytes),
            None => Answer::new(json!({"stamp": null})),
        })
    }

    /// `seen` is the stamp of the content that the page last read or wrote, and `key` that of the
    /// file it means, since it may have loaded from an earlier server at this address.
    pub fn write(&self, bytes: &[u8], seen: Option<&str>, key: Option<&str>) -> Result<Answer> {
        let (name, _one_at_a_time) = (&self.name, lock(&self.saving));
        let is_meant = key.is_none_or(|key| key == stamp(&self.path));
        ensure!(is_meant, "the editor now runs on another file, {name}, which was not replaced");
        ensure!(self.is_document, "{name} is not a document, so the editor does not write it");
        Document::read(bytes).with_context(|| format!("{name} was not saved"))?;
        let is_as_seen =
            self.content()?.is_none_or(|old| old == bytes || Some(&*stamp(&old[..])) == seen);
        ensure!(is_as_seen, "{name} has changed on disk since it was opened, and was not replaced");
        geom_io::write_file(&self.path, |out| Ok(out.write_all(bytes)?))
            .with_context(|| format!("cannot write {}", self.path.display()))?;
        Ok(Answer::new(json!({"stamp": stamp(bytes)})))
    }
}
