//! What `RUST_LOG` shows of a run: a span for each actor, and events for what happens to it.
//!
//! The clock writes the events and not the agents, so the log has one order under either engine and on any number of
//! threads. A run that starts with no subscriber listening has no [`Log`], and pays nothing.

mod facts;
mod faults;
mod messages;
mod run;
mod spans;

use std::sync::Arc;

use tracing::level_filters::LevelFilter;

use self::faults::Faults;
pub use self::run::{log_end, log_start};
pub use self::spans::Spans;
use crate::protocol::{Envelope, Fact};
use crate::setup::Setup;
use crate::time::Time;

/// The log of one run.
pub struct Log {
    pub spans: Arc<Spans>,
    faults: Faults,
}

impl Log {
    /// A log, if anybody listens to it.
    pub fn new(setup: &Arc<Setup>) -> Option<Log> {
        let is_heard = LevelFilter::current() >= LevelFilter::INFO;
        is_heard.then(|| Log { spans: Arc::new(Spans::new(setup)), faults: Faults::new(setup) })
    }

    /// These messages are about to be delivered.
    pub fn round(&mut self, now: Time, envelopes: &[Envelope]) {
        self.faults.log_until(now, &self.spans);
        if LevelFilter::current() >= LevelFilter::DEBUG {
            envelopes.iter().for_each(|envelope| messages::delivered(now, envelope, &self.spans));
        }
    }

    pub fn facts(&self, now: Time, reported: &[Fact]) {
        reported.iter().for_each(|&fact| facts::log(now, fact, &self.spans));
    }

    /// This message has been sent, and will never arrive.
    pub fn lost(&self, now: Time, envelope: &Envelope) {
        if !envelope.message.is_local() {
            messages::lost(now, envelope, &self.spans);
        }
    }
}
