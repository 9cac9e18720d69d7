//! Keeps one side of the radio up to date with the other's newest state.
//!
//! Each message names the newest version that its sender has heard, so on a sound radio the usual traffic acknowledges
//! everything. Only once a message has been lost does each one ask for an answer of its own.

use super::round_trip::RoundTrip;
use crate::protocol::{Header, Outbox, Timer};
use crate::site::Site;
use crate::time::Time;

/// Until it has met a loss, an end waits this many moves for the usual traffic to acknowledge its message.
const MOVES_TO_ACKNOWLEDGE: u64 = 3;

/// One end of the exchange between a robot and the controller that decides for it.
#[derive(Clone, Debug, Default)]
pub struct Mirror {
    term: u32,
    /// The version of this end's state.
    version: u32,
    /// The newest version of the other end's.
    heard: u32,
    /// The version that has to arrive, as long as it has had no acknowledgement.
    pending: Option<u32>,
    resends: u32,
    resend_at: Time,
    /// When the timer rings that stands in for one at `resend_at`, while no loss is expected.
    alarm: Time,
    must_send: bool,
    must_resend: bool,
    /// When the message was sent that it has yet to answer.
    owes_answer: Option<Time>,
    expects_losses: bool,
    round_trip: RoundTrip,
    /// How long the last message took, with its wait at the arbiter.
    delay: Time,
}

impl Mirror {
    pub fn new(term: u32, site: &Site) -> Mirror {
        Mirror { term, expects_losses: site.radio.expects_losses, ..Mirror::default() }
    }

    pub fn term(&self) -> u32 {
        self.term
    }

    /// This end has moved to another controller, without its timer. The other end has to learn where to.
    pub fn moved(&mut self) {
        (self.alarm, self.owes_answer) = (Time::ZERO, None);
        self.changed();
    }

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
        if header.term != self.term {
            return false;
        }
        if let Some(asked) = header.answers {
            self.round_trip.answered(now - asked, 0);
        }
        (self.resends, self.delay) = (0, now - sent);
        self.pending.take_if(|version| *version <= header.heard);
        self.owes_answer = header.wants_answer.then_some(sent);
        let news = header.version > self.heard;
        self.heard = self.heard.max(header.version);
        // Either the other end expects losses, or this is a resend whose original never came.
        self.expects_losses |= news && header.wants_answer;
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

    /// How long the last message took.
    pub fn delay(&self) -> Time {
        self.delay
    }

    /// How long to wait for an answer. Without answers to measure by, it allows for the delay that it has seen.
    pub fn timeout(&self) -> Time {
        self.round_trip.timeout(0) + if self.expects_losses { Time::ZERO } else { self.delay }
    }

    pub fn on_timer(&mut self, now: Time) {
        if now >= self.resend_at && self.pending.is_some() {
            self.expects_losses |= self.resends > 0;
            (self.resends, self.must_resend) = (self.resends + 1, true);
        }
    }

    /// The header to send this end's state under, if it is to be sent now. Sets the timer for sending it again.
    pub fn next_header(&mut self, site: &Site, out: &mut Outbox) -> Option<Header> {
        let is_resend = std::mem::take(&mut self.must_resend);
        let (must_send, answers) = (std::mem::take(&mut self.must_send) || is_resend, self.owes_answer.take());
        let may_be_lost = site.radio.may_lose && self.pending.is_some();
        let wants_answer = must_send && may_be_lost && (self.expects_losses || is_resend);
        // Changes that follow each other quickly must not put off the finding that the other end is silent.
        if must_send && may_be_lost && (self.resend_at <= out.now || self.resends == 0) {
            let idle_wait =
                if self.expects_losses { Time::ZERO } else { site.move_time * MOVES_TO_ACKNOWLEDGE + self.delay * 2 };
            self.resend_at = out.now + idle_wait + self.round_trip.timeout(self.resends);
            if self.expects_losses || self.resend_at < self.alarm {
                self.set_alarm(out);
            }
        }
        if may_be_lost && self.alarm <= out.now && self.resend_at > out.now {
            self.set_alarm(out);
        }
        let Mirror { version, term, heard, .. } = *self;
        (must_send || answers.is_some()).then_some(Header { version, term, heard, wants_answer, answers })
    }

    fn set_alarm(&mut self, out: &mut Outbox) {
        self.alarm = self.resend_at;
        out.wake(self.alarm, Timer::Resync);
    }
}
