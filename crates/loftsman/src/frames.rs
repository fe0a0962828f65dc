//! The names of numbered files, one for each frame.

use crate::{Job, Result};
use std::path::{Path, PathBuf};

/// A file's name with a place for a number.
pub struct Numbering {
    path: PathBuf,
    before: String,
    /// The least number of digits, if the name gives it.
    width: Option<usize>,
    after: String,
}

impl Numbering {
    /// The numbering of a name with `%d` or `%03d`.
    pub fn marked(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy();
        name.match_indices('%').find_map(|(place, _)| {
            let (digits, after) = name[place + 1..].split_once('d')?;
            let width = if digits.is_empty() {
                0
            } else {
                digits.parse::<u8>().ok().filter(|&w| w < 10)?
            };
            let (before, width) = (name[..place].into(), Some(width.into()));
            Some(Self { path: path.into(), before, width, after: after.into() })
        })
    }

    /// As the name is marked, or else with the number after its stem and a `separator`.
    pub fn of(path: &Path, separator: char) -> Self {
        Self::marked(path).unwrap_or_else(|| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
            let (before, after) = (format!("{stem}{separator}"), format!(".{extension}"));
            Self { path: path.into(), before, width: None, after }
        })
    }

    /// Has `write` write each of `count` files, replaces the old ones together, and gives the names.
    pub fn write(
        &self,
        job: &mut Job,
        count: usize,
        mut write: impl FnMut(&mut Job, &Path, usize) -> Result<()>,
    ) -> Result<Vec<PathBuf>> {
        let Self { path, before, width, after } = self;
        let width = width.unwrap_or(count.saturating_sub(1).to_string().len().max(3));
        let file = |index: usize| path.with_file_name(format!("{before}{index:0width$}{after}"));
        job.together(|job| (0..count).try_for_each(|index| write(job, &file(index), index)))?;
        Ok((0..count).map(file).collect())
    }
}
