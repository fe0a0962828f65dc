//! Reading whole files, and writing them so that a failure loses nothing.

use crate::{Error, FileSet};
use std::fs::File;
use std::io::{Read, Write};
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
    let mut files = FileSet::default();
    files.add(path, write)?;
    files.commit()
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
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
