//! The size of each message. They are those of a plain binary encoding, rounded: four bytes for a node, a lane, a robot
//! or a count, and eight for a time or a priority.

use super::message::Message;
use super::payload::{Payload, Table};
use super::task::Job;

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
