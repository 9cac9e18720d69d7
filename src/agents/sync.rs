//! Keeps one side of the radio up to date with the other's newest state.

use crate::policy::RoundTrip;
use crate::protocol::{Header, Outbox, Timer};
use crate::routing::Site;
use crate::time::Time;

/// One end of the exchange between a robot and the central arbiter. Each message names the newest one heard.
#[derive(Clone, Debug, Default)]
pub struct Sync {
    /// The version of this end's state.
    version: u32,
    /// The newest version of the other end's.
    heard: u32,
    /// The version that has to arrive, as long as it has had no acknowledgement.
    pending: Option<u32>,
    resends: u32,
    resend_at: Time,
    must_send: bool,
    /// When the message was sent that it has yet to answer.
    owes_answer: Option<Time>,
    round_trip: RoundTrip,
}

impl Sync {
    /// The state has changed in a way that the other end has to learn of.
    pub fn changed(&mut self) {
        self.changed_slightly();
        self.pending = Some(self.version);
    }

    /// The state has changed, but a loss would do no harm.
    pub fn changed_slightly(&mut self) {
        (self.version, self.must_send) = (self.version + 1, true);
    }

    /// Returns whether the message is news.
    pub fn receive(&mut self, header: Header, sent: Time, now: Time) -> bool {
        if let Some(asked) = header.answers {
            self.round_trip.answered(now - asked, 0);
        }
        self.resends = 0;
        self.pending.take_if(|version| *version <= header.heard);
        self.owes_answer = header.wants_answer.then_some(sent);
        let news = header.version > self.heard;
        self.heard = self.heard.max(header.version);
        news
    }

    /// Whether the other end has left so many resends unanswered that it has to be out of reach.
    pub fn is_silent(&self) -> bool {
        self.resends >= RoundTrip::MOST_RESENDS
    }

    /// Asks for a sign of life, unless it is waiting for one already.
    pub fn poll(&mut self) {
        if self.pending.is_none() {
            self.changed();
        }
    }

    pub fn timeout(&self) -> Time {
        self.round_trip.timeout(0)
    }

    pub fn on_timer(&mut self, now: Time) {
        if now >= self.resend_at && self.pending.is_some() {
            (self.resends, self.must_send) = (self.resends + 1, true);
        }
    }

    /// The header to send this end's state under, if it is to be sent now.
    pub fn due(&mut self, site: &Site, out: &mut Outbox) -> Option<Header> {
        let (must_send, answers) = (std::mem::take(&mut self.must_send), self.owes_answer.take());
        let wants_answer = must_send && site.lossy && self.pending.is_some();
        // Changes that follow each other quickly must not put off the finding that the other end is silent.
        if wants_answer && (self.resend_at <= out.now || self.resends == 0) {
            self.resend_at = out.now + self.round_trip.timeout(self.resends);
            out.wake(self.resend_at, Timer::Resync);
        }
        (must_send || answers.is_some()).then_some(Header {
            version: self.version,
            heard: self.heard,
            wants_answer,
            answers,
        })
    }
}
