//! Files that appear whole or not at all, even if the machine goes down.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::record::WriteError;

type Written = Result<(), WriteError>;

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
    // Two machines that share the folder may have processes of the same number.
    let nanos = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    let draft = drafts.join(format!(".draft-{}-{nanos}", std::process::id()));
    let attempt = || {
        fs::create_dir_all(drafts)?;
        let mut file = BufWriter::new(File::create(&draft)?);
        fill(&mut file)?;
        file.into_inner()?.sync_data()?;
        fs::rename(&draft, path)
    };
    attempt().inspect_err(|_| _ = fs::remove_file(&draft)).map_err(WriteError::at(path))
}
