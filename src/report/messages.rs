//! The messages of one stretch of the run, up to a number: its first ones, or those around a moment.

use std::collections::VecDeque;
use std::fmt::Write;
use std::ops::{ControlFlow, Range};

use indexmap::IndexSet;
use serde::Serialize;

use crate::protocol::{Address, Envelope, Fact, Observer};
use crate::setup::Setup;
use crate::time::Time;

/// When it was sent, when it was due unless it was lost, its sender, its receiver, its kind and its fields.
#[derive(Serialize)]
struct Row(Time, Option<Time>, u64, u64, usize, String);

/// The messages as the page gets them, and the time for which they are complete.
#[derive(Serialize)]
pub struct Kept {
    pub span: [Time; 2],
    kinds: IndexSet<&'static str>,
    rows: Vec<Row>,
}

/// An observer that keeps at most `most` messages.
pub struct Messages {
    /// The time whose messages are kept. It shrinks whenever one has to be dropped, so that none within it is missing.
    wanted: Range<Time>,
    most: usize,
    /// Up to this moment, new messages push out the oldest.
    focus: Option<Time>,
    held: VecDeque<(Envelope, Option<Time>)>,
}

impl Messages {
    pub fn new([from, to]: [Time; 2], most: usize, focus: Option<Time>) -> Messages {
        Messages { wanted: from..to + Time::from_micros(1), most, focus, held: VecDeque::new() }
    }

    #[cold]
    fn keep(&mut self, envelope: &Envelope, due: Option<Time>) {
        // What led to a moment says more than what followed, so it gets most of the room.
        let leads_up = self.focus.is_some_and(|focus| envelope.sent <= focus) && self.held.len() >= self.most / 4 * 3;
        match self.held.front() {
            Some((oldest, _)) if leads_up && oldest.sent < envelope.sent => {
                self.wanted.start = oldest.sent + Time::from_micros(1);
                self.held.pop_front();
            }
            _ if self.held.len() >= self.most => {
                self.wanted.end = envelope.sent;
                return;
            }
            _ => {}
        }
        self.held.push_back((envelope.clone(), due));
    }

    /// The kept messages that fall within the replay, if any do.
    pub fn close(self, [from, to]: [Time; 2], setup: &Setup) -> Option<Kept> {
        let mut kinds = IndexSet::new();
        // An instant is kept whole or not at all. Half of one would show requests that seem to get no answer.
        let is_kept = |sent: Time| self.wanted.contains(&sent) && (from..=to).contains(&sent);
        let rows = self.held.iter().filter(|it| is_kept(it.0.sent)).map(|(envelope, due)| {
            let kind = kinds.insert_full(envelope.message.kind()).0;
            Row(envelope.sent, *due, code(envelope.from), code(envelope.to), kind, fields(envelope, setup))
        });
        let rows: Vec<Row> = rows.collect();
        let span = [self.wanted.start.max(from), (self.wanted.end - Time::from_micros(1)).min(to)];
        (!rows.is_empty()).then_some(Kept { span, kinds, rows })
    }
}

impl Observer for Messages {
    fn fact(&mut self, _: Time, _: Fact) {}

    #[inline]
    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if self.wanted.contains(&envelope.sent) && !envelope.message.is_local() {
            self.keep(envelope, due);
        }
    }

    /// A repeat that is only for the messages ends once it has them.
    fn advance(&mut self, next: Time) -> ControlFlow<()> {
        if next < self.wanted.end { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// A line for each field that has a value.
fn fields(envelope: &Envelope, setup: &Setup) -> String {
    let mut fields = String::new();
    for (key, value) in envelope.message.details(setup).iter().filter(|(_, value)| !value.is_null()) {
        let gap = if fields.is_empty() { "" } else { "\n" };
        let written = match value.as_str() {
            Some(text) => write!(fields, "{gap}{key}: {text}"),
            None => write!(fields, "{gap}{key}: {value}"),
        };
        written.expect("a string takes every write");
    }
    fields
}

/// An address as one number, which `page/sequence.js` takes apart: the index of the robot, node, area or device × 8 +
/// the kind of agent. For a pilot, its area × 2³² is added.
fn code(address: Address) -> u64 {
    let (index, kind) = match address {
        Address::Robot(robot) => (robot.0, 0),
        Address::Pilot(robot, _) => (robot.0, 1),
        Address::Node(node) => (node.0, 2),
        Address::Station(node) => (node.0, 3),
        Address::Dispatcher => (0, 4),
        Address::Arbiter(area) => (area.0.into(), 5),
        Address::Clock => (0, 6),
        Address::Device(device) => (device.0, 7),
    };
    let area = if let Address::Pilot(_, area) = address { area.0 } else { 0 };
    u64::from(area) << 32 | u64::from(index) << 3 | kind
}
