//! The messages of one stretch of the run, up to a number.

use std::fmt::Write;
use std::ops::Range;

use indexmap::IndexSet;
use serde::Serialize;

use crate::protocol::{Address, Envelope};
use crate::setup::Setup;
use crate::time::Time;

/// When it was sent, when it was due unless it was lost, its sender, its receiver, its kind and its fields.
#[derive(Serialize)]
struct Row(Time, Option<Time>, u64, u64, usize, String);

#[derive(Serialize)]
pub struct Kept {
    pub span: [Time; 2],
    kinds: IndexSet<&'static str>,
    rows: Vec<Row>,
}

pub struct Messages {
    /// It is cut short once `rows` is full.
    wanted: Range<Time>,
    most: usize,
    kinds: IndexSet<&'static str>,
    rows: Vec<Row>,
}

impl Messages {
    pub fn new(from: Time, to: Time, most: usize) -> Messages {
        Messages { wanted: from..to + Time::from_micros(1), most, kinds: IndexSet::new(), rows: Vec::new() }
    }

    #[inline]
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>, setup: &Setup) {
        if self.wanted.contains(&envelope.sent) && !envelope.message.is_local() {
            self.keep(envelope, due, setup);
        }
    }

    #[cold]
    fn keep(&mut self, envelope: &Envelope, due: Option<Time>, setup: &Setup) {
        let Envelope { sent, from, to, ref message, .. } = *envelope;
        if self.rows.len() >= self.most {
            // Half of an instant would show requests that seem to get no answer.
            self.rows.truncate(self.rows.partition_point(|row| row.0 < sent));
            self.wanted.end = sent;
            return;
        }
        let mut fields = String::new();
        for (key, value) in message.details(setup).iter().filter(|(_, value)| !value.is_null()) {
            let gap = if fields.is_empty() { "" } else { "\n" };
            let written = match value.as_str() {
                Some(text) => write!(fields, "{gap}{key}: {text}"),
                None => write!(fields, "{gap}{key}: {value}"),
            };
            written.expect("a string takes every write");
        }
        self.rows.push(Row(sent, due, code(from), code(to), self.kinds.insert_full(message.kind()).0, fields));
    }

    /// Those that fall within the replay, if any do.
    pub fn close(mut self, [from, to]: [Time; 2]) -> Option<Kept> {
        self.rows.retain(|row| (from..=to).contains(&row.0));
        let span = [self.wanted.start.max(from), (self.wanted.end - Time::from_micros(1)).min(to)];
        (!self.rows.is_empty()).then_some(Kept { span, kinds: self.kinds, rows: self.rows })
    }
}

/// The robot, node or device × 8 + the kind of agent.
fn code(address: Address) -> u64 {
    let (index, kind) = match address {
        Address::Robot(robot) => (robot.0, 0),
        Address::Pilot(robot) => (robot.0, 1),
        Address::Node(node) => (node.0, 2),
        Address::Station(node) => (node.0, 3),
        Address::Dispatcher => (0, 4),
        Address::Arbiter => (0, 5),
        Address::Clock => (0, 6),
        Address::Device(device) => (device.0, 7),
    };
    u64::from(index) << 3 | kind
}
