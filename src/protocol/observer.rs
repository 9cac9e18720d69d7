//! How the record watches a run.

use std::ops::ControlFlow;

use super::envelope::Envelope;
use super::fact::Fact;
use crate::time::Time;

/// Sees a run as it happens, in one order whatever the engine. It can end the run but not steer it.
pub trait Observer: Send + 'static {
    fn fact(&mut self, now: Time, fact: Fact);

    /// Several facts of one round, in order.
    fn facts(&mut self, now: Time, facts: &[Fact]) {
        facts.iter().for_each(|&fact| self.fact(now, fact));
    }

    /// A message is sent. `due` is when it arrives, or `None` if it is lost. A duplicate is shown twice.
    ///
    /// Timers and faults are shown too, as they cause messages: see [`super::Message::is_local`].
    fn message(&mut self, envelope: &Envelope, due: Option<Time>);

    /// All that was due so far is done, and the clock is about to move on to `next`.
    ///
    /// With [`Time::NEVER`], nothing is pending and the run ends whatever the answer.
    fn advance(&mut self, next: Time) -> ControlFlow<()>;
}
