//! Files that appear whole or not at all, even if the machine goes down.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::WriteError;

type Written = Result<(), WriteError>;

/// Replaces the file with what `fill` writes. If that fails, the file stays as it was.
pub fn write(path: &Path, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Written {
    write_by_way_of(path.parent().unwrap_or(Path::new("")), path, fill)
}

/// Leaves a file that exists as it is.
pub fn write_new(path: &Path, bytes: &[u8]) -> Written {
    if path.is_file() { Ok(()) } else { write(path, |file| file.write_all(bytes)) }
}

/// Writes a draft in the folder `drafts`, and moves it to `path`.
pub fn write_by_way_of(
    drafts: &Path,
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Written {
    let attempt = || {
        fs::create_dir_all(drafts)?;
        // A temporary file is private by default. Made this way, it has the permissions of any other new file.
        let (file, draft) =
            tempfile::Builder::new().prefix(".draft-").make_in(drafts, |draft| File::create_new(draft))?.into_parts();
        let mut file = BufWriter::new(file);
        fill(&mut file)?;
        file.into_inner()?.sync_data()?;
        io::Result::Ok(draft.persist(path)?)
    };
    attempt().map_err(WriteError::at(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_the_usual_permissions_and_outlives_a_write_that_fails() {
        let dir = tempfile::tempdir().unwrap();
        let (plain, whole) = (dir.path().join("plain"), dir.path().join("whole"));
        fs::write(&plain, "").unwrap();
        write(&whole, |file| file.write_all(b"old")).unwrap();
        assert_eq!(whole.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());

        write(&whole, |file| file.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into()))).unwrap_err();
        assert_eq!(fs::read_to_string(&whole).unwrap(), "old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2, "a draft is left");
    }
}
