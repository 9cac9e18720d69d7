//! Messages in the user's names, and the file that stores them: gzipped JSON lines after one header line.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::spool::Sink;
use super::{Folder, WriteError};
use crate::policy;
use crate::protocol::{Envelope, Message, MessageId};
use crate::setup::Setup;
use crate::time::Time;

const FORMAT: u32 = 1;

/// One message, readable without the release that sent it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Logged {
    pub id: u64,
    /// The message that the sender was handling.
    pub cause: Option<u64>,
    pub sent: f64,
    /// When it arrives. A lost message has none.
    pub due: Option<f64>,
    pub from: String,
    pub to: String,
    pub kind: String,
    /// Whether it is an agent's own timer or a notice from the clock.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub local: bool,
    pub details: IndexMap<String, Value>,
}

impl Logged {
    pub fn new(envelope: &Envelope, due: Option<Time>, setup: &Setup) -> Logged {
        let mut details = envelope.message.details(setup);
        if let Message::Request(claim) | Message::Wanted { by: claim, .. } = &envelope.message
            && policy::named(setup.traffic.policy).is_some_and(|it| it.is_added)
        {
            // A user's policy numbers no attempts, so that field carries the request's tag.
            details.insert("tag".to_owned(), claim.chain.attempt.into());
        }
        Logged {
            id: envelope.id.0,
            cause: (envelope.cause != MessageId::NONE).then_some(envelope.cause.0),
            sent: envelope.sent.seconds(),
            due: due.map(Time::seconds),
            from: envelope.from.name(setup),
            to: envelope.to.name(setup),
            kind: envelope.message.kind().to_owned(),
            local: envelope.message.is_local(),
            details,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: u32,
    version: String,
}

pub(super) struct MessageFile {
    setup: Arc<Setup>,
    path: PathBuf,
    file: GzEncoder<File>,
    text: Vec<u8>,
}

impl MessageFile {
    pub fn create(folder: &Folder, setup: &Arc<Setup>) -> Result<MessageFile, WriteError> {
        let path = folder.path().join(Folder::MESSAGES);
        let file = GzEncoder::new(File::create(&path).map_err(WriteError::at(&path))?, Compression::fast());
        let mut messages = MessageFile { setup: Arc::clone(setup), path, file, text: Vec::new() };
        messages.line(&Header { format: FORMAT, version: env!("CARGO_PKG_VERSION").to_owned() })?;
        Ok(messages)
    }

    fn line(&mut self, value: &impl Serialize) -> Result<(), WriteError> {
        serde_json::to_writer(&mut self.text, value).map_err(WriteError::at(&self.path))?;
        self.text.push(b'\n');
        Ok(())
    }
}

impl Sink<(Envelope, Option<Time>)> for MessageFile {
    fn write(&mut self, batch: Vec<(Envelope, Option<Time>)>) -> Result<(), WriteError> {
        for (envelope, due) in batch {
            self.line(&Logged::new(&envelope, due, &self.setup))?;
        }
        self.file.write_all(&self.text).map_err(WriteError::at(&self.path))?;
        self.text.clear();
        Ok(())
    }

    fn close(self) -> Result<(), WriteError> {
        self.file.finish().map(drop).map_err(WriteError::at(&self.path))
    }
}

/// Streams the messages of a stored file. An error names its line.
pub fn read_messages(path: &Path) -> io::Result<impl Iterator<Item = io::Result<Logged>> + use<>> {
    let mut lines = BufReader::new(GzDecoder::new(File::open(path)?)).lines();
    let header: Header = serde_json::from_str(&lines.next().unwrap_or(Ok(String::new()))?)?;
    if header.format != FORMAT {
        let Header { format, version } = header;
        return Err(io::Error::other(format!("giveway {version} wrote format {format}, but this one reads {FORMAT}")));
    }
    Ok(lines.zip(2u64..).map(|(line, number)| {
        let logged = line.and_then(|line| Ok(serde_json::from_str(&line)?));
        logged.map_err(|cause| io::Error::other(format!("line {number}: {cause}")))
    }))
}
