//! A run's messages, picked out and written in one of four formats.
//!
//! They are read from the run folder if it has them, and else taken from a repeat. `filter` picks them, with the help
//! of `agents` and `access_points`, and `causes` follows one message back. `text`, `mermaid` and `perfetto` write them.
//! This folder imports the rest of `debug`, the list of policies for the names of their notes, and no agent.

mod access_points;
mod agents;
mod causes;
mod filter;
mod headings;
mod mermaid;
mod perfetto;
mod text;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Arc;

pub use filter::Filter;

use self::filter::Matcher;
use self::headings::Headings;
use super::{DebugError, Repeat, SavedRun};
use crate::protocol::{Envelope, Fact, Observer};
use crate::record::{Folder, Logged, read_messages};
use crate::setup::Setup;
use crate::time::Time;

/// How messages are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// One readable line for each message
    Text,
    /// One JSON object for each message
    Jsonl,
    /// A Mermaid sequence diagram
    Mermaid,
    /// A trace for ui.perfetto.dev, with a track for each actor and an arrow for each message
    Perfetto,
}

/// Which messages are wanted.
pub enum Selection {
    Matching(Box<Filter>),
    /// One message, the one that caused it, and so on, up to `depth` in all.
    Causes {
        of: u64,
        depth: usize,
    },
}

/// Writes messages, which come in the order in which they were sent.
trait Writer: Send {
    fn message(&mut self, message: &Logged, out: &mut dyn Write) -> io::Result<()>;

    /// Ends the output, and returns what the user should know about it.
    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<Option<String>> {
        Ok(None)
    }
}

/// Streams the selected messages to `out`. Returns notes for the user.
pub fn trace(
    run: &SavedRun,
    how: &Repeat,
    selection: Selection,
    format: Format,
    out: impl Write + Send + 'static,
) -> Result<Vec<String>, DebugError> {
    let mut notes = Vec::new();
    let matcher = match selection {
        Selection::Matching(filter) => Matcher::new(&filter, run)?,
        Selection::Causes { of, depth } => {
            let (chain, next) = causes::chain(run, how, of, depth)?;
            notes.extend(next.map(|next| format!("The causes go on: use --causes {next}, or a greater --depth.")));
            Matcher::only(chain)
        }
    };
    let writer: Box<dyn Writer> = match format {
        Format::Text => Box::new(text::Text::new(run.setup())),
        Format::Jsonl => Box::new(text::JsonLines),
        Format::Mermaid => Box::new(mermaid::Mermaid::new(Headings::new(run.setup()))),
        Format::Perfetto => Box::new(perfetto::Perfetto::new(Headings::new(run.setup()))),
    };
    let stored = if matcher.access_points.is_some() { None } else { stored(run)? };
    let mut tap = Tap { setup: Arc::clone(run.setup()), matcher, writer, out, written: Ok(0) };
    let verdict = match stored {
        Some(messages) => tap.read(messages),
        None => {
            let verdict;
            (tap, verdict) = run.repeat(how, tap);
            verdict
        }
    };
    if tap.written.map_err(DebugError::Output)? == 0 {
        notes.push("No message matches.".to_owned());
    }
    notes.extend(tap.writer.finish(&mut tap.out).map_err(DebugError::Output)?);
    tap.out.flush().map_err(DebugError::Output)?;
    verdict.map(|()| notes)
}

/// The messages that the run stored, if it did.
fn stored(run: &SavedRun) -> Result<Option<impl Iterator<Item = Result<Logged, DebugError>>>, DebugError> {
    let path = run.folder.join(Folder::MESSAGES);
    if !path.exists() {
        return Ok(None);
    }
    let messages = read_messages(&path);
    let fail = move |cause| {
        DebugError::Input(format!("cannot read {}: {cause}. Without that file, the run is repeated.", path.display()))
    };
    Ok(Some(messages.map_err(&fail)?.map(move |message| message.map_err(&fail))))
}

/// Passes what the matcher lets through to the writer.
struct Tap<W> {
    setup: Arc<Setup>,
    matcher: Matcher,
    writer: Box<dyn Writer>,
    out: W,
    /// How many messages have been written, or the first error, after which no more are.
    written: io::Result<u64>,
}

impl<W: Write> Tap<W> {
    fn write(&mut self, message: &Logged) {
        if let Ok(written) = self.written {
            self.written = self.writer.message(message, &mut self.out).map(|()| written + 1);
        }
    }

    fn read(&mut self, messages: impl Iterator<Item = Result<Logged, DebugError>>) -> Result<(), DebugError> {
        for message in messages {
            let message = message?;
            if self.written.is_err() || self.matcher.is_past(&message) {
                break;
            }
            if self.matcher.passes_stored(&message) {
                self.write(&message);
            }
        }
        Ok(())
    }
}

impl<W: Write + Send + 'static> Observer for Tap<W> {
    fn fact(&mut self, _: Time, fact: Fact) {
        self.matcher.access_points.iter_mut().for_each(|access_points| access_points.fact(fact));
    }

    fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if self.matcher.passes(envelope) {
            self.write(&Logged::new(envelope, due, &self.setup));
        }
    }

    /// Goes on past the last message wanted, as only the whole run has a digest to check.
    fn advance(&mut self, _: Time) -> ControlFlow<()> {
        if self.written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// A message's fields, as `key=value` pairs.
fn details(message: &Logged) -> String {
    let pairs = message.details.iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| match value.as_str() {
        Some(text) if !text.contains(' ') => format!("{key}={text}"),
        _ => format!("{key}={value}"),
    });
    pairs.collect::<Vec<_>>().join(" ")
}
