//! An agent's only way to act on the world.

use super::envelope::{Envelope, MessageId};
use super::fact::{Fact, Strategy};
use super::message::{Message, Timer};
use crate::site::Address;
use crate::time::Time;

/// What agents have said in one round. The clock empties it.
#[derive(Debug)]
pub struct Outbox {
    pub now: Time,
    sender: Address,
    cause: MessageId,
    pub messages: Vec<Envelope>,
    pub timers: Vec<(Time, Envelope)>,
    pub facts: Vec<Fact>,
    /// Facts that are bound to happen, each at its time. The record hears of them only then.
    pub promised: Vec<(Time, Fact)>,
}

impl Default for Outbox {
    fn default() -> Outbox {
        Outbox {
            now: Time::ZERO,
            sender: Address::Clock,
            cause: MessageId::NONE,
            messages: Vec::new(),
            timers: Vec::new(),
            facts: Vec::new(),
            promised: Vec::new(),
        }
    }
}

impl Outbox {
    /// What is said from now on is said by this message's receiver, because of it.
    pub fn reply_to(&mut self, envelope: &Envelope) {
        self.sender = envelope.to;
        self.cause = envelope.id;
    }

    /// An agent that owns several addresses goes on as another of them.
    pub fn speak_as(&mut self, sender: Address) {
        self.sender = sender;
    }

    /// The address that is speaking.
    #[inline]
    pub fn speaker(&self) -> Address {
        self.sender
    }

    pub fn send(&mut self, to: Address, message: Message) {
        self.messages.push(self.envelope(to, message));
    }

    /// A timer cannot be cancelled. Its owner ignores one that it no longer needs.
    pub fn wake(&mut self, at: Time, timer: Timer) {
        self.notify(at, self.sender, Message::Timer(timer));
    }

    /// Delivers a local message at a time, past the network.
    pub fn notify(&mut self, at: Time, to: Address, message: Message) {
        self.timers.push((at.max(self.now), self.envelope(to, message)));
    }

    pub fn report(&mut self, fact: Fact) {
        self.facts.push(fact);
    }

    /// Reports what the agent will do at a time, whatever happens meanwhile. That saves waking it then.
    pub fn report_at(&mut self, at: Time, fact: Fact) {
        if at > self.now { self.promised.push((at, fact)) } else { self.report(fact) }
    }

    pub fn fired(&mut self, strategy: Strategy) {
        self.report(Fact::Fired { strategy, by: self.sender });
    }

    /// How many messages, timers, facts and promised facts it holds.
    pub fn counts(&self) -> [usize; 4] {
        [self.messages.len(), self.timers.len(), self.facts.len(), self.promised.len()]
    }

    /// Moves all that `other` holds to the end of this one.
    pub fn absorb(&mut self, other: &mut Outbox) {
        self.messages.append(&mut other.messages);
        self.timers.append(&mut other.timers);
        self.facts.append(&mut other.facts);
        self.promised.append(&mut other.promised);
    }

    fn envelope(&self, to: Address, message: Message) -> Envelope {
        Envelope { id: MessageId::NONE, cause: self.cause, sent: self.now, from: self.sender, to, message }
    }
}
