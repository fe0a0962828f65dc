//! Reading whole files, and writing them so that a failure loses nothing.

use crate::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::Path;

/// The largest file that [`read_file`] takes: 2 GiB, a binary STL of 42 million triangles.
const MAX_FILE_BYTES: u64 = 1 << 31;

/// The extension of `path` in lower case, or an empty string.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The content of a file of at most 2 GiB.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size <= MAX_FILE_BYTES {
        let mut bytes = Vec::with_capacity(size as usize);
        // A pipe or a device has no size, so the limit is applied while reading too.
        if file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(Error::Invalid("the file is larger than the limit of 2 GiB; split it".into()))
}

/// Writes a file beside `path` and renames it, so that `path` is either whole or as it was.
///
/// A file that is replaced keeps its permissions, and a symbolic link is written through.
pub fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let fill = |file: &File| -> Result<(), Error> {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        Ok(out.flush()?)
    };
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&path).ok();
    if existing.as_ref().is_some_and(|old| !old.is_file()) {
        // Renaming would replace a device or a pipe instead of writing to it.
        return fill(&File::options().write(true).open(&path)?);
    }
    let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new()
        .prefix(".loftsman-")
        .make_in(folder, |name| File::create_new(name))?;
    fill(draft.as_file())?;
    if let Some(old) = existing {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(|failure| failure.error)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("part.stl");
        write_file(&path, |out| Ok(out.write_all(b"old")?)).unwrap();
        let failed = write_file(&path, |out| {
            out.write_all(b"half")?;
            Err(Error::Invalid("stop".into()))
        });
        assert!(failed.is_err());
        assert_eq!(read_file(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
