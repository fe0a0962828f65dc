//! Several files that replace their old versions together, or not at all.

use crate::Error;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The longest chain of symbolic links that is followed, as on Linux.
const MAX_LINKS: usize = 40;

/// Every draft of this process. It is locked while a draft is made and while a set is renamed.
static DRAFTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn drafts() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Files that are written as drafts beside their targets, and renamed once all are whole.
///
/// Dropping the set without a [`commit`](Self::commit) removes the drafts. A file that is replaced
/// keeps its permissions, and a symbolic link is written through, even if it dangles.
#[derive(Debug, Default)]
pub struct FileSet {
    /// Each target, with its links followed, and its draft.
    files: BTreeMap<PathBuf, PathBuf>,
}

impl FileSet {
    /// Fails if `path` could not be written, as when its folder is missing. It changes nothing.
    pub fn probe(path: &Path) -> Result<(), Error> {
        match fs::metadata(path) {
            Ok(old) if old.is_dir() => Err(Error::Invalid("it is a folder".into())),
            Ok(old) if !old.is_file() => Ok(()),
            _ => Self::default().begin(path).map(drop),
        }
    }

    /// Writes the draft of one file. A device or a pipe, which has no draft, is written at once.
    pub fn add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let fill = |file: &File| -> Result<(), Error> {
            let mut out = BufWriter::with_capacity(1 << 16, file);
            write(&mut out)?;
            Ok(out.flush()?)
        };
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fill(&File::options().write(true).open(path)?);
        }
        let mut single = Self::default();
        let file = single.begin(path)?;
        if single.files.keys().any(|target| self.files.contains_key(target)) {
            return Err(Error::Invalid("two outputs have this name; give each its own".into()));
        }
        fill(&file)?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()?;
        self.files.extend(std::mem::take(&mut single.files));
        Ok(())
    }

    fn begin(&mut self, path: &Path) -> Result<File, Error> {
        let target = followed(path)?;
        let mut drafts = drafts();
        let (file, draft) = beside(&target, |name| File::create_new(name))?;
        drafts.insert(draft.clone());
        self.files.insert(target, draft);
        Ok(file)
    }

    /// Renames every draft. If one cannot be renamed, those before it are put back as they were.
    pub fn commit(self) -> Result<(), Error> {
        let _renaming = drafts();
        let mut replaced = Vec::new();
        let outcome = self.files.iter().try_for_each(|(target, draft)| {
            let is_last = replaced.len() + 1 == self.files.len();
            let old = if is_last { None } else { keep_old(target)? };
            let renamed = fs::rename(draft, target);
            if renamed.is_ok() || old.is_some() {
                replaced.push((target, old));
            }
            renamed
        });
        // Nothing more can be done for a file that the system now refuses to move.
        for (target, old) in replaced {
            if outcome.is_err() {
                let _ = old
                    .as_ref()
                    .map_or_else(|| fs::remove_file(target), |old| fs::rename(old, target));
            }
            if let Some(old) = old.filter(|_| target.exists()) {
                let _ = fs::remove_file(old);
            }
        }
        Ok(outcome?)
    }

    /// Removes every draft of this process and then calls `exit`, for a handler of Ctrl-C.
    ///
    /// A set that is being renamed is finished first, and no draft is made until `exit` returns.
    pub fn abandon_all(exit: impl FnOnce()) {
        let drafts = drafts();
        for draft in drafts.iter() {
            let _ = fs::remove_file(draft);
        }
        exit();
    }
}

impl Drop for FileSet {
    fn drop(&mut self) {
        let mut drafts = drafts();
        for draft in self.files.values() {
            let _ = fs::remove_file(draft);
            drafts.remove(draft);
        }
    }
}

/// The file at the end of a chain of symbolic links, which need not exist, in a folder that does.
fn followed(path: &Path) -> Result<PathBuf, Error> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = fs::canonicalize(folder).map_err(|error| {
            io::Error::new(error.kind(), format!("the folder {}: {error}", folder.display()))
        })?;
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(folder.join(path.file_name().unwrap_or_default())),
        }
    }
    Err(Error::Invalid("its symbolic links go round in a circle".into()))
}

/// Makes a hidden file with a new name in the folder of `target`.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, PathBuf)> {
    let folder = target.parent().unwrap_or(target);
    Ok(tempfile::Builder::new().prefix(".loftsman-").make_in(folder, make)?.keep()?)
}

/// Gives the old version of `target`, if there is one, a second name from which it can be put back.
fn keep_old(target: &Path) -> io::Result<Option<PathBuf>> {
    let keep = |name: &Path| match fs::hard_link(target, name) {
        // Some file systems have no hard links.
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::rename(target, name),
        linked => linked,
    };
    target.is_file().then(|| Ok(beside(target, keep)?.1)).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set_of(paths: &[PathBuf]) -> FileSet {
        let mut files = FileSet::default();
        for path in paths {
            files.add(path, |out| Ok(out.write_all(b"new")?)).unwrap();
        }
        files
    }

    #[test]
    fn a_set_whose_last_rename_fails_is_put_back_whole() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
        fs::write(&paths[0], "old").unwrap();
        let files = set_of(&paths);
        fs::create_dir(&paths[2]).unwrap();
        assert!(files.commit().is_err());
        assert_eq!(fs::read(&paths[0]).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);

        fs::remove_dir(&paths[2]).unwrap();
        set_of(&paths).commit().unwrap();
        assert!(paths.iter().all(|path| fs::read(path).unwrap() == b"new"));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[test]
    #[cfg(unix)]
    fn a_dangling_link_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second, end] = ["a", "b", "c"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("b", &first).unwrap();
        std::os::unix::fs::symlink("c", &second).unwrap();
        let mut files = set_of(std::slice::from_ref(&first));
        assert!(files.add(&end, |_| Ok(())).is_err());
        files.commit().unwrap();
        assert!(first.is_symlink() && second.is_symlink());
        assert_eq!(fs::read(end).unwrap(), b"new");
    }
}
