//! A scenario frozen for an experiment, so that a later edit of its files changes no run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{Text, file_name};
use super::{InputError, Scenario};
use crate::chance::scramble;

/// All that decides a scenario's runs, but for the seed. Two snapshots with the same text give the same runs.
pub struct Snapshot {
    /// A scenario file with every setting as used.
    pub text: String,
    /// The files that it names, relative to it. Each lies in a folder that is named after its contents.
    pub inputs: Vec<(PathBuf, Arc<[u8]>)>,
}

impl Scenario {
    pub(crate) fn snapshot(&self) -> Snapshot {
        let (mut used, mut inputs) = (self.used.clone(), Vec::new());
        for path in used.files() {
            let bytes = self.given.files.bytes(path).expect("a scenario has read all its inputs");
            let written = path.to_string_lossy();
            let name = file_name(&written);
            *path = PathBuf::from(format!("inputs/{:016x}/{name}", fingerprint(bytes)));
            inputs.push((path.clone(), bytes.into()));
        }
        let mut table = toml::Table::try_from(used).expect("settings are a table");
        table.retain(|key, _| !["seed", "name", "format"].contains(&key));
        Snapshot { text: table.to_string(), inputs }
    }
}

/// A hash that is the same on every machine.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    bytes.chunks(8).fold(bytes.len() as u64, |hash, chunk| scramble(hash ^ word(chunk)))
}

/// A text file, however it was saved.
pub fn read_text(path: &Path) -> Result<Arc<str>, InputError> {
    Ok(Text::read(path)?.body)
}
