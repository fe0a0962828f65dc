//! What every job does around its geometry: read, compute with progress, warn, and write safely.

use crate::advice::Warning;
use crate::error::{Cause, Error, Result, about};
use geom_core::{Progress, Stopwatch};
use geom_io::{FileSet, Parsed};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Data with the name of the file that they came from, for errors and warnings. Data that came from
/// no file convert with `.into()`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Named<T> {
    /// The file's name; empty for none.
    pub name: PathBuf,
    /// The data.
    pub value: T,
}

impl<T> Named<T> {
    /// Data from the file of that name.
    pub fn new(name: impl Into<PathBuf>, value: T) -> Self {
        Self { name: name.into(), value }
    }

    /// Puts the name on an error.
    pub(crate) fn about<U>(&self, result: Result<U, impl Into<Error>>) -> Result<U> {
        about(&self.name, result)
    }
}

impl<T> From<T> for Named<T> {
    fn from(value: T) -> Self {
        Self::new("", value)
    }
}

impl<T> std::ops::Deref for Named<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// The surroundings of one or more jobs: where their files are, and what they have to tell.
///
/// By default files are on the disk, and each is replaced whole or not at all.
#[derive(Default)]
#[non_exhaustive]
pub struct Job {
    /// For watching and cancelling from another thread. It replaces that of any options.
    pub progress: Progress,
    /// All that was skipped, repaired or assumed so far.
    pub warnings: Vec<Warning>,
    /// Wall time of the computing so far, without reading and writing files.
    pub seconds: f64,
    provided: BTreeMap<PathBuf, Box<dyn AsRef<[u8]> + Send + Sync>>,
    /// What was written, if the job is in memory.
    memory: Option<Vec<(PathBuf, Vec<u8>)>>,
    /// The drafts that wait for a commit, if the job holds them back.
    held: Option<FileSet>,
}

impl Job {
    /// A job that reads only what it is [provided](Self::provide) with, and writes to memory.
    pub fn in_memory() -> Self {
        Self { memory: Some(Vec::new()), ..Self::default() }
    }

    /// Gives the job the content of a file, which it then does not look for on the disk.
    pub fn provide(
        &mut self,
        name: impl Into<PathBuf>,
        content: impl AsRef<[u8]> + Send + Sync + 'static,
    ) {
        self.provided.insert(name.into(), Box::new(content));
    }

    /// The names and contents of the files that a job in memory has written since the last call.
    pub fn take_written(&mut self) -> Vec<(PathBuf, Vec<u8>)> {
        self.memory.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Holds back all files until [`commit`](Self::commit). If that never comes, the old ones stay.
    pub fn hold(&mut self) {
        self.held.get_or_insert_default();
    }

    /// Replaces the old files with all that were held back, or with none.
    pub fn commit(&mut self) -> Result<()> {
        Ok(self.held.take().unwrap_or_default().commit().map_err(Cause::Write)?)
    }

    /// Runs `work`, whose files are replaced together or not at all.
    pub(crate) fn together<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.held.is_some() {
            return work(self);
        }
        self.hold();
        let result = work(self).and_then(|value| self.commit().map(|()| value));
        self.held = None;
        result
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: impl Into<Warning>) {
        self.warnings.push(warning.into());
    }

    /// Adds a warning that starts with the name of a file, if it has one.
    pub fn warn_of(&mut self, file: &Path, warning: impl Into<Warning>) {
        let mut warning = warning.into();
        if !file.as_os_str().is_empty() {
            warning.text = format!("{}: {}", file.display(), warning.text);
        }
        self.warn(warning);
    }

    /// Warns of each of these options that is marked as given, since it has no effect.
    pub(crate) fn warn_idle(&mut self, options: &[(&'static str, bool)], reason: &str) {
        for (name, _) in options.iter().filter(|(_, is_given)| *is_given) {
            self.warn(Warning::about(name, format!("has no effect: {reason}")));
        }
    }

    /// Parses a file. Errors and warnings get its name.
    pub fn read<T>(
        &mut self,
        path: impl AsRef<Path>,
        parse: impl FnOnce(&[u8]) -> Result<Parsed<T>, geom_io::Error>,
    ) -> Result<Named<T>> {
        let path = path.as_ref();
        let parsed = match (self.provided.get(path), &self.memory) {
            (Some(bytes), _) => parse((**bytes).as_ref()),
            (None, None) => geom_io::read_file(path).and_then(|bytes| parse(&bytes)),
            (None, Some(_)) => Err(std::io::Error::from(std::io::ErrorKind::NotFound).into()),
        };
        let Parsed { value, warnings, .. } = about(path, parsed)?;
        warnings.into_iter().for_each(|warning| self.warn_of(path, warning));
        Ok(Named::new(path, value))
    }

    /// Runs `work`, and counts its time.
    pub fn compute<T>(&mut self, work: impl FnOnce(&Progress) -> T) -> T {
        let watch = Stopwatch::start();
        let result = work(&self.progress);
        self.seconds += watch.seconds();
        result
    }

    /// Writes a file whole or not at all. Errors get its name.
    pub fn write(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<(), geom_io::Error>,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        let outcome = match (&mut self.memory, &mut self.held) {
            (Some(files), _) => write(&mut bytes).map(|()| files.push((path.into(), bytes))),
            (None, Some(held)) => held.add(path, write),
            (None, None) => geom_io::write_file(path, write),
        };
        about(path, outcome.map_err(Cause::Write))
    }
}
