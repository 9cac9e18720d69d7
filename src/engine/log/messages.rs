//! Messages as events. Each lies in the spans of both its sender and its receiver, so a filter on either shows it once.

use indexmap::IndexMap;
use serde_json::Value;
use tracing::Level;

use super::spans::Spans;
use crate::protocol::Envelope;
use crate::time::Time;

const TARGET: &str = "giveway::message";

/// Writes one event. An event's fields have to be named in advance, so those of the messages that all policies share
/// are listed here. What a job or a policy's own message holds beyond them is the one field `details`.
macro_rules! log_message {
    ($level:expr, $now:expr, $envelope:expr, $spans:expr, $prefix:literal) => {{
        let (Envelope { id, cause, from, to, message, .. }, setup) = ($envelope, &*$spans.setup);
        let event = || {
            if !tracing::enabled!(target: TARGET, $level) {
                return;
            }
            let mut details = Details(message.details(setup));
            tracing::event!(
                target: TARGET,
                $level,
                time = $now.seconds(),
                actor = to.name(setup),
                from = (!message.is_local()).then(|| from.name(setup)),
                id = id.0,
                cause = cause.0,
                by = details.take("by"),
                asker = details.take("asker"),
                ticket = details.take("ticket"),
                manner = details.take("manner"),
                chain = details.take("chain"),
                priority = details.take("priority"),
                clear_at = details.take("clear_at"),
                rule = details.take("rule"),
                until = details.take("until"),
                left = details.take("left"),
                ping = details.take("ping"),
                number = details.take("number"),
                begins = details.take("begins"),
                "for" = details.take("for"),
                details = details.rest().map(tracing::field::display),
                concat!($prefix, "{}"),
                message.kind(),
            );
        };
        $spans.within(*from, || $spans.within(*to, event))
    }};
}

/// Messages are `debug` events, and timers `trace` events.
pub fn delivered(now: Time, envelope: &Envelope, spans: &Spans) {
    if envelope.message.is_local() {
        log_message!(Level::TRACE, now, envelope, spans, "");
    } else {
        log_message!(Level::DEBUG, now, envelope, spans, "");
    }
}

pub fn lost(now: Time, envelope: &Envelope, spans: &Spans) {
    log_message!(Level::INFO, now, envelope, spans, "lost ");
}

/// The fields of a message that are yet to be written.
struct Details(IndexMap<String, Value>);

impl Details {
    fn take(&mut self, key: &str) -> Option<Box<dyn tracing::Value>> {
        Some(match self.0.shift_remove(key)? {
            Value::String(text) => Box::new(text),
            Value::Bool(truth) => Box::new(truth),
            Value::Number(number) if number.is_u64() => Box::new(number.as_u64()),
            Value::Number(number) => Box::new(number.as_f64()),
            other => Box::new(tracing::field::display(other)),
        })
    }

    /// All that has not been taken, as JSON.
    fn rest(&self) -> Option<String> {
        serde_json::to_string(&self.0).ok().filter(|_| !self.0.is_empty())
    }
}
