//! Follows a message's causes back.

use std::ops::ControlFlow;

use crate::debug::{DebugError, Repeat, SavedRun};
use crate::protocol::{Envelope, Fact, Observer};
use crate::time::Time;

/// How many messages before the wanted one are remembered, at eight bytes each.
const WINDOW: u64 = 1 << 22;

/// The id of each message's cause, for the ids from `first` to `last`. Zero stands for no cause.
struct Causes {
    first: u64,
    last: u64,
    causes: Vec<u64>,
}

impl Causes {
    fn note(&mut self, id: u64, cause: u64) {
        if (self.first..=self.last).contains(&id) {
            let place = (id - self.first) as usize;
            self.causes.resize(self.causes.len().max(place + 1), 0);
            self.causes[place] = cause;
        }
    }

    fn of(&self, id: u64) -> Option<u64> {
        self.causes.get(id.checked_sub(self.first)? as usize).copied()
    }
}

impl Observer for Causes {
    fn fact(&mut self, _: Time, _: Fact) {}

    fn message(&mut self, envelope: &Envelope, _: Option<Time>) {
        self.note(envelope.id.0, envelope.cause.0);
    }

    fn advance(&mut self, _: Time) -> ControlFlow<()> {
        if self.of(self.last).is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The ids of a message and of its causes, and the next cause if there are more.
pub fn chain(run: &SavedRun, how: &Repeat, id: u64, depth: usize) -> Result<(Vec<u64>, Option<u64>), DebugError> {
    let mut causes = Causes { first: id.saturating_sub(WINDOW).max(1), last: id, causes: Vec::new() };
    if let Some(messages) = super::stored(run)? {
        for message in messages {
            let message = message?;
            causes.note(message.id, message.cause.unwrap_or(0));
            if message.id >= id {
                break;
            }
        }
    } else {
        let verdict;
        (causes, verdict) = run.repeat(how, causes);
        verdict?;
    }
    if causes.of(id).is_none() {
        return Err(DebugError::Input(format!("the run has no message {id}")));
    }
    let (mut chain, mut next) = (Vec::new(), id);
    while let Some(cause) = causes.of(next).filter(|_| chain.len() < depth) {
        chain.push(std::mem::replace(&mut next, cause));
    }
    Ok((chain, (next != 0).then_some(next)))
}
