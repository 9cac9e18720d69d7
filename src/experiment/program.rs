//! How this program starts another copy of itself, for a run or for a Slurm task.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

/// The command line when it is a library within another program, as it is in Python.
pub struct Embedded {
    /// The program and its first arguments. The command's own follow.
    pub launcher: Vec<OsString>,
    /// The file that holds giveway's code.
    pub file: PathBuf,
}

pub static EMBEDDED: OnceLock<Embedded> = OnceLock::new();

/// The words that start a copy. There is at least one.
pub(super) fn launcher() -> io::Result<Vec<OsString>> {
    match EMBEDDED.get() {
        Some(embedded) => Ok(embedded.launcher.clone()),
        None => Ok(vec![file()?.into()]),
    }
}

/// Linux still has the program if an upgrade has replaced its file during the night.
pub(super) fn file() -> io::Result<PathBuf> {
    match EMBEDDED.get() {
        Some(embedded) => Ok(embedded.file.clone()),
        None => env::current_exe().map(|path| if path.exists() { path } else { "/proc/self/exe".into() }),
    }
}
