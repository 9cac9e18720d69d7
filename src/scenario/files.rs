//! The one place that reads files, and turns their bytes into text however they were saved.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{InputError, Origin, quoted};
use super::limits;

/// The files that a scenario names. Each is read once, so what is saved with a run is what the run used.
#[derive(Clone, Debug, Default)]
pub struct Files {
    base: PathBuf,
    read: BTreeMap<PathBuf, Arc<[u8]>>,
}

/// A file's text, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Text {
    pub path: Arc<Path>,
    pub body: Arc<str>,
}

impl Files {
    pub fn beside(base: &Path) -> Files {
        Files { base: base.to_owned(), read: BTreeMap::new() }
    }

    /// Reads the file that `key` names.
    pub fn text(&mut self, name: &Path, key: &str) -> Result<Text, InputError> {
        let mut path = self.base.join(name);
        if !self.read.contains_key(name) {
            if !path.exists() {
                // A path that was written on Windows.
                path = self.base.join(name.to_string_lossy().replace('\\', "/"));
            }
            let cannot = |cause| InputError::at(key, format!("cannot read {}: {cause}", path.display()));
            self.read.insert(name.to_owned(), read(&path).map_err(cannot)?.into());
        }
        Text::decode(&path, &self.read[name])
    }

    /// Takes a file that is not on any disk, and returns a name for it that no other has.
    pub fn add(&mut self, name: &str, text: String) -> String {
        let mut path = name.to_owned();
        while self.read.contains_key(Path::new(&path)) {
            path.insert_str(0, "given/");
        }
        self.read.insert(PathBuf::from(&path), text.into_bytes().into());
        path
    }

    pub fn bytes(&self, name: &Path) -> Option<&[u8]> {
        self.read.get(name).map(|bytes| &bytes[..])
    }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let too_large = || format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    let file = File::open(path).map_err(|error| error.to_string())?;
    if file.metadata().is_ok_and(|data| data.len() > limits::FILE_BYTES) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

impl Text {
    pub fn read(path: &Path) -> Result<Text, InputError> {
        let bytes = read(path).map_err(|cause| Origin::File(path.into()).error(format!("cannot be read: {cause}")))?;
        Text::decode(path, &bytes)
    }

    pub fn decode(path: &Path, bytes: &[u8]) -> Result<Text, InputError> {
        let file = Origin::File(path.into());
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(file.error("this is a workbook or an archive, not text").hint("Save the sheet as CSV."));
        }
        let (text, ..) = encoding(bytes).decode(bytes);
        // Old editors end a file with Ctrl-Z, and some tools add a second byte order mark.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
        if text.contains('\0') {
            return Err(file.error("this is not a text file").hint("Save it as UTF-8."));
        }
        let body = match text.contains('\r') {
            true => text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into(),
            false => text.into(),
        };
        Ok(Text { path: path.into(), body })
    }

    pub fn whole(&self) -> Origin {
        Origin::File(self.path.clone())
    }

    /// Lines count from 1.
    pub fn line(&self, line: usize) -> Origin {
        Origin::Line(self.path.clone(), line)
    }

    pub fn line_of(&self, offset: usize) -> usize {
        1 + self.body.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// The lines that hold something, trimmed, with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.body.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    pub fn json<T: serde::de::DeserializeOwned>(&self) -> Result<T, InputError> {
        serde_json::from_str(&self.body).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let line = self.line(error.line().max(1));
            if error.is_data() {
                return line.error(cause.replace("f64", "a number"));
            }
            let rest = self.body.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let rest = rest.get(error.column().saturating_sub(1)..).unwrap_or_default().trim();
            let place = if rest.is_empty() { String::new() } else { format!(" at {}", quoted(rest)) };
            line.error(format!("this is not valid JSON: {cause}{place}"))
        })
    }
}

/// The encoding of a file with no byte order mark. All the formats begin with ASCII.
///
/// The detector chardetng would not do: it finds no UTF-16 without a mark,
/// and reads `Pièce` in Windows-1252 as `Pičce`.
fn encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The last part of a path, whichever system it was written on.
pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}
