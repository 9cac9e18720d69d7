//! Keeps one side of the radio up to date with the other's newest state.
//!
//! Each message names the newest version that its sender has heard, so on a sound radio the usual traffic acknowledges
//! everything. An answer to each message would double the load of a server or a radio that is already full, so only a
//! resend asks for one. The controller knows when its robot is due to report a move, and asks after it if it does not.
//! Only while losses are frequent and the radio is quick does each message get an answer of its own, which finds a loss
//! sooner. That stops while messages queue, since the losses may then come from a full buffer.

use super::round_trip::RoundTrip;
use crate::protocol::{Header, Outbox, Timer};
use crate::site::Site;
use crate::time::Time;

/// Until it has met a loss, an end waits this many moves for the usual traffic to acknowledge its message.
const MOVES_TO_ACKNOWLEDGE: u64 = 3;
/// It waits this many moves longer once the radio has proved ideal. Its timers then ring seldom, which matters to the
/// speed of a large run.
const MORE_MOVES_IF_PROVEN: u64 = 7;
/// The radio has proved ideal after this many messages with no delay and no loss.
const PROVEN: u32 = 24;

/// Each resend adds the first number to `lately_lost`, up to the second, and each message received takes one off. So a
/// score above the first number means that two losses have come close together.
const PER_LOSS: [u8; 2] = [16, 64];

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
    /// When its timer rings. While no loss is expected, one timer serves many messages: it is set again for `resend_at`
    /// only once it has rung.
    alarm: Time,
    must_send: bool,
    must_resend: bool,
    /// If it has yet to answer a message: when that was sent.
    owes_answer: Option<Time>,
    expects_losses: bool,
    /// Whether it asks for an answer to each message once it expects losses, however few.
    wants_answers: bool,
    /// A score of recent resends. See [`PER_LOSS`].
    lately_lost: u8,
    /// Whether the other end asked for an answer with its newest state.
    is_asked: bool,
    /// Whether both ends measure the round trip by the delays of all messages, and not by answers.
    shares_delays: bool,
    round_trip: RoundTrip,
    /// How long the last message took, with its wait at the arbiter.
    delay: Time,
    /// The shortest of those.
    least_delay: Option<Time>,
}

impl Mirror {
    /// The robot's end. Its controller cannot know when to expect a new mission, so that has to be acknowledged.
    pub fn on_robot(term: u32, site: &Site) -> Mirror {
        let (expects_losses, shares_delays) = (site.radio.expects_losses, site.rules.saves_answers);
        Mirror { term, expects_losses, wants_answers: true, shares_delays, ..Mirror::default() }
    }

    pub fn in_controller(term: u32, site: &Site) -> Mirror {
        Mirror { wants_answers: !site.rules.saves_answers, ..Mirror::on_robot(term, site) }
    }

    pub fn expects_losses(&self) -> bool {
        self.expects_losses
    }

    /// Whether the other end has lately wanted answers, so that losses are to be reckoned with.
    pub fn is_asked(&self) -> bool {
        self.is_asked
    }

    /// How many moves longer than usual to wait for the other end.
    pub fn spare_moves(&self) -> u64 {
        let is_proven = self.shares_delays && self.heard > PROVEN && self.delay.is_zero() && !self.expects_losses;
        if is_proven && self.lately_lost == 0 { MORE_MOVES_IF_PROVEN } else { 0 }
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

    /// Takes in a message's header. Returns whether the message has a newer state than any before.
    pub fn receive(&mut self, header: Header, sent: Time, now: Time) -> bool {
        if header.term != self.term {
            return false;
        }
        if self.shares_delays {
            self.round_trip.answered(now - sent + if header.heard > 0 { header.delay } else { now - sent }, 0);
        } else if let Some(asked) = header.answers {
            self.round_trip.answered(now - asked, 0);
        }
        (self.resends, self.delay) = (0, now - sent);
        self.least_delay = Some(self.least_delay.map_or(self.delay, |least| least.min(self.delay)));
        self.pending.take_if(|version| *version <= header.heard);
        self.owes_answer = header.wants_answer.then_some(sent);
        let news = header.version > self.heard;
        (self.heard, self.lately_lost) = (self.heard.max(header.version), self.lately_lost.saturating_sub(1));
        self.is_asked = if news { header.wants_answer } else { self.is_asked };
        // The other end expects losses, or this is a resend or an answer to one, and the original never came.
        self.expects_losses |= news && (header.wants_answer || (self.shares_delays && header.answers.is_some()));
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

    /// Sends this end's state again and asks for an answer, unless it is doing so already.
    pub fn resend(&mut self) {
        if self.resends == 0 {
            self.poll();
            (self.resends, self.must_resend, self.resend_at) = (1, true, Time::ZERO);
        }
    }

    /// How long the last message took.
    pub fn delay(&self) -> Time {
        self.delay
    }

    /// How long to wait for an answer. Without answers to measure by, it allows for the delay that it has seen.
    pub fn timeout(&self) -> Time {
        self.round_trip.timeout(0) + if self.expects_losses || self.shares_delays { Time::ZERO } else { self.delay }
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
        self.lately_lost = (self.lately_lost + PER_LOSS[0] * u8::from(is_resend)).min(PER_LOSS[1]);
        let is_quick =
            self.delay < site.move_time && self.delay - self.least_delay.unwrap_or_default() <= site.radio.long_queue;
        let pays_to_ask = self.shares_delays && self.lately_lost > PER_LOSS[0] && is_quick;
        let is_prompt = pays_to_ask || (self.expects_losses && (self.wants_answers || is_resend));
        let wants_answer = must_send && may_be_lost && (is_prompt || is_resend);
        // Changes that follow each other quickly must not put off the finding that the other end is silent.
        if must_send && may_be_lost && (self.resend_at <= out.now || self.resends == 0) {
            let idle_wait = if is_prompt {
                Time::ZERO
            } else {
                site.move_time * (MOVES_TO_ACKNOWLEDGE + self.spare_moves()) + self.delay * 2
            };
            self.resend_at = out.now + idle_wait + self.round_trip.timeout(self.resends);
            if is_prompt || self.resend_at < self.alarm {
                self.set_alarm(out);
            }
        }
        if may_be_lost && self.alarm <= out.now && self.resend_at > out.now {
            self.set_alarm(out);
        }
        let Mirror { version, term, heard, delay, .. } = *self;
        (must_send || answers.is_some()).then_some(Header { version, term, heard, wants_answer, answers, delay })
    }

    fn set_alarm(&mut self, out: &mut Outbox) {
        self.alarm = self.resend_at;
        out.wake(self.alarm, Timer::Resync);
    }
}
