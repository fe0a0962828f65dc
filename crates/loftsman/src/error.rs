//! Why a job has no result.

use crate::advice::{Advice, Fields, Warning, Wording};
use std::path::{Path, PathBuf};

/// The result of a job.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A cause, with the files that it is about and what may help.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error {
    /// What went wrong.
    pub cause: Box<Cause>,
    /// The files at fault, if any.
    pub files: Vec<PathBuf>,
    /// The line of the file, counted from 1, where the cause does not give it itself.
    pub line: Option<usize>,
    /// Ways out, any one of which may do.
    pub advice: Vec<Advice>,
}

/// What went wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A file cannot be read, or its data cannot be put into a format.
    #[error(transparent)]
    Read(#[from] geom_io::Error),
    /// A file cannot be written.
    #[error(transparent)]
    Write(geom_io::Error),
    /// A method on meshes failed.
    #[error(transparent)]
    Mesh(#[from] trimesh_regular::Error),
    /// Tessellating failed.
    #[error(transparent)]
    Tessellate(#[from] tessellate::Error),
    /// No spline fits the points.
    #[error(transparent)]
    Spline(#[from] g1_spline::Error),
    /// A method on shapes failed.
    #[error(transparent)]
    Shape(#[from] minkowski_morph::Error),
    /// A method on volumes or images failed.
    #[error(transparent)]
    Volume(#[from] vnurbs::Error),
    /// A file's extension names no format that this job takes.
    #[error("{0}")]
    Format(String),
    /// An option has a value that makes no sense, whatever the data.
    #[error("{text}")]
    Option {
        /// The option that the text follows, if it does not name one itself.
        name: Option<&'static str>,
        /// What is wrong with it.
        text: String,
    },
    /// The data lack what was asked for, such as a layer, a block or a column.
    #[error("{0}")]
    Missing(String),
    /// There is nothing to work on, or nothing would be left.
    #[error("{0}")]
    Empty(String),
    /// The job is past a limit.
    #[error("{0}")]
    TooLarge(String),
    /// The output's numbers are too coarse to keep the guarantee.
    #[error("{0}")]
    Precision(String),
}

impl<C: Into<Cause>> From<C> for Error {
    fn from(cause: C) -> Self {
        Self { cause: Box::new(cause.into()), files: Vec::new(), line: None, advice: Vec::new() }
    }
}

impl Error {
    /// An option that makes no sense; `text` follows its `name`, if one is given.
    pub(crate) fn option(name: impl Into<Option<&'static str>>, text: impl Into<String>) -> Self {
        Cause::Option { name: name.into(), text: text.into() }.into()
    }

    /// Names the files at fault, unless some are named already or the fault is in the options.
    #[must_use]
    pub fn in_files(mut self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let is_of_options = self.is_usage() && !matches!(*self.cause, Cause::Format(_));
        if self.files.is_empty() && !is_of_options {
            self.files.extend(files.into_iter().map(|file| file.as_ref().to_owned()));
            self.files.retain(|file| !file.as_os_str().is_empty());
        }
        self
    }

    /// Adds ways out.
    #[must_use]
    pub fn advise(mut self, advice: impl IntoIterator<Item = Advice>) -> Self {
        self.advice.extend(advice);
        self
    }

    /// Whether the job was asked for wrongly, so that no data could make it succeed.
    pub fn is_usage(&self) -> bool {
        match &*self.cause {
            Cause::Format(_) | Cause::Option { .. } => true,
            Cause::Mesh(error) => error.is_senseless_option(),
            _ => false,
        }
    }

    /// The whole message, with its options and advice in a front door's words.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let files: Vec<_> = self.files.iter().map(|file| file.display().to_string()).collect();
        let verb = if matches!(*self.cause, Cause::Write(_)) { "cannot write " } else { "" };
        let place =
            if files.is_empty() { String::new() } else { format!("{verb}{}: ", files.join(", ")) };
        let line = self.line.map_or(String::new(), |line| format!("line {line}: "));
        let option = if let Cause::Option { name, .. } = *self.cause { name } else { None };
        let rest = Warning { option, text: self.cause.to_string(), advice: self.advice.clone() };
        format!("{place}{line}{}", wording.warning(&rest))
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.worded(&Fields))
    }
}

impl std::error::Error for Error {}

/// Puts a file's name on an error.
pub(crate) fn about<T>(path: &Path, result: Result<T, impl Into<Error>>) -> Result<T> {
    result.map_err(|error| error.into().in_files([path]))
}

/// An [`Error`] of that [`Cause`] with the formatted text.
macro_rules! fault {
    ($cause:ident, $($text:tt)+) => {
        $crate::Error::from($crate::Cause::$cause(format!($($text)+)))
    };
}
pub(crate) use fault;

/// The extension of an output, if it is one of `allowed`.
pub(crate) fn check_extension(path: &Path, allowed: &[&str]) -> Result<String> {
    let extension = geom_io::extension(path);
    if !allowed.contains(&&*extension) {
        let allowed = allowed.join(", .");
        return Err(
            fault!(Format, "cannot write this kind of file; use .{allowed}").in_files([path])
        );
    }
    Ok(extension)
}
