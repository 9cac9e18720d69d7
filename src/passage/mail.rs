//! The part of an outbox that a policy may use. It cannot send a request, a grant or a release.

use std::sync::Arc;

use crate::floor::NodeId;
use crate::protocol::{Address, Fact, Message, Note, Outbox, Rule, Strategy, Timer};
use crate::setup::RobotId;
use crate::time::Time;

/// Sends a policy's own messages, sets its timers, and tells the record what it does.
pub struct Mail<'a> {
    pub now: Time,
    out: &'a mut Outbox,
}

impl<'a> Mail<'a> {
    pub fn new(out: &'a mut Outbox) -> Mail<'a> {
        Mail { now: out.now, out }
    }

    pub fn send(&mut self, to: Address, note: impl Note) {
        self.out.send(to, Message::Note(Arc::new(note)));
    }

    /// Sets a timer for the agent itself.
    pub fn wake(&mut self, at: Time, timer: Timer) {
        self.out.wake(at, timer);
    }

    /// Has another address of the same actor steer at that time.
    pub fn wake_to_steer(&mut self, at: Time, who: Address) {
        self.out.notify(at, who, Message::Timer(Timer::Steer));
    }

    pub fn fired(&mut self, strategy: Strategy) {
        self.out.fired(strategy);
    }

    pub fn report_wait(&mut self, robot: RobotId, node: NodeId, rule: Rule) {
        self.out.report(Fact::Waits { robot, node, rule });
    }
}
