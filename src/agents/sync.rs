//! Keeps one side of the radio up to date with the other's newest state.

use crate::policy::RoundTrip;
use crate::protocol::{Outbox, Timer};
use crate::routing::Site;
use crate::time::Time;

const MOST_RESENDS: u32 = 6;

/// One end of the exchange between a robot and the central arbiter. Each message names the newest one heard.
#[derive(Clone, Debug, Default)]
pub struct Sync {
    /// The version of this end's state.
    pub version: u32,
    /// The newest version of the other end's.
    pub heard: u32,
    acknowledged: u32,
    sent: Time,
    resends: u32,
    resend_at: Time,
    must_send: bool,
    owes_answer: bool,
    round_trip: RoundTrip,
}

impl Sync {
    pub fn changed(&mut self, now: Time) {
        (self.version, self.sent, self.resends, self.must_send) = (self.version + 1, now, 0, true);
    }

    /// Returns whether the message is news.
    pub fn receive(&mut self, version: u32, heard: u32, wants_answer: bool, now: Time) -> bool {
        if heard > self.acknowledged && heard == self.version {
            self.round_trip.answered(now - self.sent, self.resends);
        }
        self.acknowledged = self.acknowledged.max(heard);
        self.owes_answer |= wants_answer;
        let news = version > self.heard;
        self.heard = self.heard.max(version);
        news
    }

    /// Whether the other end has left so many resends unanswered that it has to be out of reach.
    pub fn is_silent(&self) -> bool {
        self.acknowledged < self.version && self.resends >= MOST_RESENDS
    }

    /// Asks for a sign of life, unless it is waiting for one already.
    pub fn poll(&mut self, now: Time) {
        if self.acknowledged == self.version {
            self.changed(now);
        }
    }

    pub fn timeout(&self) -> Time {
        self.round_trip.timeout(0)
    }

    pub fn on_timer(&mut self, now: Time) {
        if now >= self.resend_at && self.acknowledged < self.version {
            (self.resends, self.must_send) = (self.resends + 1, true);
        }
    }

    /// Whether to send this end's state now, and if so whether to ask for an answer.
    pub fn due(&mut self, site: &Site, out: &mut Outbox) -> Option<bool> {
        let wants_answer = self.must_send && site.lossy;
        if wants_answer {
            self.resend_at = out.now + self.round_trip.timeout(self.resends);
            out.wake(self.resend_at, Timer::Resync);
        }
        (std::mem::take(&mut self.must_send) | std::mem::take(&mut self.owes_answer)).then_some(wants_answer)
    }
}
