//! What each message costs an access point. Sizes are those of a plain binary encoding, rounded: four bytes for a node, a
//! lane, a robot or a count, and eight for a time or a priority.

use super::message::Message;
use super::task::Job;

/// What a message carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Payload {
    pub bytes: usize,
    pub table: Option<Table>,
}

/// Data that is the same for many robots. Each version is broadcast once at every access point, and a message that
/// brings it to a robot only names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    /// Tells apart the tables that one kind of message brings.
    pub series: usize,
    /// It rises within a series.
    pub version: u64,
    pub bytes: usize,
}

impl Payload {
    /// That of a message with a few fields.
    pub const SMALL: Payload = Payload::of(16);

    pub const fn of(bytes: usize) -> Payload {
        Payload { bytes, table: None }
    }

    pub const fn naming(table: Table) -> Payload {
        Payload { table: Some(table), ..Payload::SMALL }
    }
}

impl Message {
    pub fn payload(&self) -> Payload {
        match self {
            Message::Request(_) | Message::Wanted { .. } => Payload::of(48),
            Message::Grant { .. } | Message::Release { .. } => Payload::of(32),
            Message::Command(command) => Payload::of(40 + 20 * command.legs.len()),
            Message::Status(_) | Message::Position(_) => Payload::of(112),
            Message::Job { job: Job::Assign(task), .. } => Payload::of(24 + 24 * task.stops.len()),
            Message::Closures(list) => {
                Payload::naming(Table { series: 0, version: list.version.into(), bytes: 4 * list.nodes().len() })
            }
            Message::Note(note) => note.payload(),
            _ => Payload::SMALL,
        }
    }
}
