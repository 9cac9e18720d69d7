//! When a robot asks again for a node that has not answered, and when it gives the node up for silent.
//!
//! A robot is not told whether the radio loses messages. Until it has met a loss it waits a few moves, on one timer for
//! all its requests. After that it is wary: it has each request confirmed, and resends after one round trip.
//!
//! Where the radio or the wires are overloaded, each message makes all others slower. The robot then neither asks for
//! confirmations nor resends early.

use super::claims::Request;
use super::controls::Controls;
use super::robot_rule::Event;
use crate::protocol::{Address, Message, Rule, Ticket, Timer};
use crate::radio::RoundTrip;
use crate::time::Time;

/// A robot that expects no loss asks again after standing for this many moves, and then twice a move.
const MOVES_TO_RESEND: u64 = 2;
/// It stands for this many instead once the radio has proved ideal: it has made [`PROVEN`] requests, met no delay and
/// heard of no closure. The timer then rings seldom, which matters to the speed of a large run.
const MOVES_TO_RESEND_IF_PROVEN: u64 = 10;
const PROVEN: Ticket = Ticket(24);
/// Under overload it waits this many round trips before each resend, as the holder has to be asked and to find a way.
const TRIPS_TO_RESEND: u64 = 4;

impl Controls<'_> {
    /// Whether one message to the robot may have overtaken another, for all that it has seen of the radio.
    pub fn expects_reordering(&self) -> bool {
        let radio = self.site.radio;
        let is_flawless = radio.round_trip.is_none() && self.radio_trip() == Time::ZERO && self.claims.wary_for == 0;
        (radio.may_reorder && self.site.topology.pilots_are_on_board() && !is_flawless)
            || self.site.topology.has_borders()
    }

    /// Whether the network is overloaded: a round trip lasts longer than a move, and queues at access points or
    /// controllers can be the reason.
    pub fn is_line_full(&self) -> bool {
        (self.site.radio.is_shared() || self.site.topology.has_borders()) && self.radio_trip() > self.roads.move_time
    }

    /// The time that one step takes: a move, or under overload the two round trips that it takes to win a node.
    pub fn pace(&self) -> Time {
        if self.is_line_full() { self.radio_trip() * 2 } else { self.roads.move_time }
    }

    /// Whether the robot should ask for receipts, so as to tell waiting from silence. That is so if it is wary, or has
    /// stood for long: a message that another robot has lost may be what holds it up.
    pub(super) fn suspects_loss(&self) -> bool {
        let has_stood = self.now() > self.motion.promise.departs + self.pace() * MOVES_TO_RESEND_IF_PROVEN;
        let is_wary = self.claims.expects_losses(self.site) && !self.is_line_full();
        is_wary || (has_stood && self.site.radio.may_lose)
    }

    /// Sees to it that the open request is sent again if it has no answer for a while after `from`.
    pub(super) fn expect_answer(&mut self, from: Time) {
        let (site, now, is_wary) = (self.site, self.now(), self.claims.expects_losses(self.site));
        // Within the central arbiter nothing is lost. With areas, the controller of the node or of its holder may be
        // down.
        let can_be_lost = site.radio.may_lose && (site.topology.pilots_are_on_board() || site.topology.has_borders());
        let is_proven = self.claims.ticket > PROVEN && self.radio_trip() == Time::ZERO && self.closures.version == 0;
        let Some(request) = self.claims.request.as_mut().filter(|_| can_be_lost) else { return };
        let timeout = self.claims.round_trip.timeout(request.resends);
        if is_wary {
            request.resend_at = (from + timeout).max(now);
            return self.out.wake(request.resend_at, Timer::Resend);
        }
        let wait = match request.resends {
            0 => self.roads.move_time * if is_proven { MOVES_TO_RESEND_IF_PROVEN } else { MOVES_TO_RESEND },
            _ => self.roads.move_time / 2,
        };
        request.resend_at = from.max(self.motion.ready).max(now) + timeout.max(wait);
        self.watch_request();
    }

    /// How long after its first sending a request may be sent once more. Silence at an access point may be a queue that
    /// has only just grown, so there the waits double however quick the radio has been. No answer from another
    /// area can come sooner than the wire allows.
    fn least_patience(&self, resends: u32, unanswered: u32) -> Time {
        let by_radio = match self.is_line_full() {
            true => self.radio_trip() * TRIPS_TO_RESEND * u64::from(resends + 1),
            false if self.site.radio.is_shared() => self.roads.move_time * ((1 << unanswered) - 1) / 4,
            false => Time::ZERO,
        };
        by_radio.max(self.site.topology.wire_trip * u64::from(resends + 1))
    }

    /// Sets the one timer that serves all requests, unless it will ring in time. One for each request would wake
    /// the robot once more for every move.
    fn watch_request(&mut self) {
        let alarm = &mut self.claims.resend_alarm;
        if let Some(request) = &self.claims.request
            && (*alarm <= self.out.now || request.resend_at < *alarm)
        {
            *alarm = request.resend_at;
            self.out.wake(*alarm, Timer::Resend);
        }
    }
}

/// Asks again, or gives the node up for silent.
pub fn on_silence(controls: &mut Controls) -> Option<Event<'static>> {
    let now = controls.now();
    let Request { lane, claim, sent, resends, unanswered, resend_at, .. } = controls.claims.request?;
    // A timer rings late if its controller was down.
    let has_rung = |at: Time| at == now || (at < now && controls.site.topology.has_borders());
    if !has_rung(resend_at) {
        if has_rung(controls.claims.resend_alarm) && (now..Time::NEVER).contains(&resend_at) {
            controls.watch_request();
        }
        return None;
    }
    let patience = controls.least_patience(resends, unanswered);
    if now < sent + patience {
        controls.claims.request.as_mut()?.resend_at = sent + patience;
        controls.out.wake(sent + patience, Timer::Resend);
        return None;
    }
    let node = controls.roads.floor.lane(lane).to;
    if unanswered > 0 {
        controls.claims.note_loss();
    }
    if unanswered >= RoundTrip::MOST_RESENDS {
        controls.claims.round_trip.answered(now - sent, resends);
        controls.withdraw();
        controls.note_blocked(node);
        if controls.site.rules.shares_closures {
            controls.out.send(Address::Dispatcher, Message::Unanswered { node });
        }
        return Some(Event::Denied { node, rule: Rule::Silent, until: None });
    }
    let request = controls.claims.request.as_mut()?;
    (request.resends, request.unanswered) = (resends + 1, unanswered + 1);
    controls.out.send(Address::Node(node), Message::Request(claim));
    controls.expect_answer(now);
    None
}
