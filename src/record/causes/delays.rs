//! How long each robot's messages take, and so how much of its waiting they can explain.

use super::Causes;
use crate::protocol::{Address, Envelope, Message};
use crate::time::Time;

/// The delays of the messages from and to one robot and its pilot.
#[derive(Default)]
pub struct Delays {
    /// When one was last lost.
    pub lost_at: Option<Time>,
    /// How long the last one from the robot took, and the last one to it.
    last: [Time; 2],
    /// How long the last request took within a controller, or between two.
    inner: Time,
    /// For how long any has been on its way, from the start of a stand until the last of them arrives.
    under_way: Time,
    stand_began: Time,
    last_arrives: Time,
}

impl Delays {
    /// The part of a stand that messages can explain: two round trips, or all the time in which one was on its way.
    pub fn explain(&self, stand: [Time; 2]) -> Time {
        ((self.last[0] + self.last[1] + self.inner) * 2).max(self.under_way(stand))
    }

    /// Whether a message has been on its way for most of a stand.
    pub fn fill(&self, [since, now]: [Time; 2]) -> bool {
        self.under_way([since, now]) * 2 > now - since
    }

    fn under_way(&self, [since, until]: [Time; 2]) -> Time {
        let in_all = if since == self.stand_began { self.under_way } else { self.last_arrives - since };
        in_all - (self.last_arrives - until)
    }

    fn note(&mut self, since: Time, sent: Time, due: Time) {
        let more = due - sent.max(since).max(self.last_arrives);
        (self.under_way, self.stand_began) = (self.under_way([since, Time::NEVER]) + more, since);
        self.last_arrives = self.last_arrives.max(due);
    }
}

impl Causes {
    #[inline]
    pub fn message(&mut self, envelope: &Envelope, due: Option<Time>) {
        if !self.has_radio || envelope.message.is_local() {
            return;
        }
        let Some(robot) = envelope.from.robot().or(envelope.to.robot()) else { return };
        let (body, network) = (&mut self.bodies[robot.index()], &self.setup.network);
        let took = due.map(|due| due - envelope.sent);
        if let Some(due) = due.filter(|&due| due > envelope.sent) {
            body.delays.note(body.since, envelope.sent, due);
        }
        let way = match (envelope.from, envelope.to) {
            (Address::Robot(_), _) => 0,
            (_, Address::Robot(_)) => 1,
            _ if matches!(envelope.message, Message::Request(_)) => {
                return body.delays.inner = took.unwrap_or_default();
            }
            _ => return,
        };
        let Some(took) = took else { return body.delays.lost_at = Some(envelope.sent) };
        body.delays.last[way] = took;
        if network.service_time + network.decision_time > Time::ZERO {
            self.history.note_delay(took.min(network.latency + network.jitter), Time::ZERO);
        }
    }
}
