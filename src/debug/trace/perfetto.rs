//! A trace in Chrome's JSON format, which Perfetto opens: a track for each actor, an arrow for each message.
//!
//! Perfetto ties an arrow to the slices round its two ends, and drops it if the receiver's comes first. So slices
//! never overlap here: those of one instant follow each other a microsecond apart, and carry the true times.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Writer;
use super::headings::Headings;
use crate::record::Logged;
use crate::time::Time;

/// The length of a slice, in microseconds. It is below 1, so that slices a microsecond apart do not touch.
const SLICE: f64 = 0.9;

#[derive(Default)]
pub struct Perfetto {
    headings: Headings,
    tracks: FxHashMap<String, usize>,
    /// Messages on their way, by when they are due and by their arrow's number.
    in_flight: BTreeMap<(Time, u64), Logged>,
    arrows: u64,
    /// The first microsecond that no slice has taken.
    free: u64,
    has_begun: bool,
}

impl Perfetto {
    pub fn new(headings: Headings) -> Perfetto {
        Perfetto { headings, ..Perfetto::default() }
    }

    fn write_event(&mut self, event: &Value, out: &mut dyn Write) -> io::Result<()> {
        let before = if std::mem::replace(&mut self.has_begun, true) { "," } else { "{\"traceEvents\":[" };
        write!(out, "{before}\n{event}")
    }

    /// Returns an actor's track, and writes its name first if it is new.
    fn open_track(&mut self, actor: &str, out: &mut dyn Write) -> io::Result<usize> {
        if let Some(&track) = self.tracks.get(actor) {
            return Ok(track);
        }
        // Thread 1 would be taken for the process itself.
        let track = self.tracks.len() + 2;
        self.tracks.insert(actor.to_owned(), track);
        let name = self.headings.of(actor);
        self.write_event(
            &json!({"ph": "M", "name": "thread_name", "pid": 1, "tid": track, "args": {"name": name}}),
            out,
        )?;
        Ok(track)
    }

    /// One end of a message: `s` at its sender or `f` at its receiver. A lost message has no arrow.
    fn write_end(
        &mut self,
        phase: &str,
        time: Time,
        arrow: u64,
        message: &Logged,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (actor, verb) = match (phase, message.due) {
            ("f", _) => (&message.to, "receive"),
            (_, Some(_)) => (&message.from, "send"),
            (_, None) => (&message.from, "lose"),
        };
        let (tid, ts, name) = (self.open_track(actor, out)?, time.micros().max(self.free), title(message));
        self.free = ts + 1;
        let slice = json!({
            "ph": "X", "cat": verb, "name": format!("{verb} {name}"),
            "pid": 1, "tid": tid, "ts": ts, "dur": SLICE, "args": message,
        });
        self.write_event(&slice, out)?;
        if message.due.is_some() {
            let flow = json!({
                "ph": phase, "bp": "e", "cat": "message", "name": name, "id": arrow, "pid": 1, "tid": tid, "ts": ts,
            });
            self.write_event(&flow, out)?;
        }
        Ok(())
    }

    /// Writes the receiving end of each message that is due by `until`.
    fn deliver(&mut self, until: Time, out: &mut dyn Write) -> io::Result<()> {
        while let Some(first) = self.in_flight.first_entry().filter(|first| first.key().0 <= until) {
            let ((due, arrow), message) = first.remove_entry();
            self.write_end("f", due, arrow, &message, out)?;
        }
        Ok(())
    }
}

/// A message's kind. One that is forwarded shows its own too.
fn title(message: &Logged) -> String {
    match message.details.get("message").and_then(Value::as_str) {
        Some(inner) if message.kind == "forward" => format!("forward {inner}"),
        _ => message.kind.clone(),
    }
}

impl Writer for Perfetto {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()> {
        let sent = Time::from_seconds(message.sent);
        self.deliver(sent, out)?;
        self.arrows += 1;
        self.in_flight.extend(message.due.map(|due| ((Time::from_seconds(due), self.arrows), message.clone())));
        self.write_end("s", sent, self.arrows, message, out)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<Option<String>> {
        self.deliver(Time::NEVER, out)?;
        self.write_event(&json!({"ph": "M", "name": "process_name", "pid": 1, "args": {"name": "giveway"}}), out)?;
        writeln!(out, "\n]}}")?;
        Ok(None)
    }
}
