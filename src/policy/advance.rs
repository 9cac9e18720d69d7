//! Asking for several nodes at once, so that look-ahead hides a round trip that is longer than a move.
//!
//! An advance is a try for a node beyond the one that the robot is asking for. It is never part of the course, and
//! the robot gives it back as soon as anybody wants it or its way there falls through.

use super::cab::Cab;
use crate::floor::LaneId;
use crate::protocol::{Address, Claim, Manner, Message, Ticket};
use crate::time::Time;

/// A try that was sent ahead of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Advance {
    pub lane: LaneId,
    pub ticket: Ticket,
    pub sent: Time,
    /// Known once it is granted.
    pub clear_at: Option<Time>,
}

impl Cab<'_> {
    /// Tries the nodes after the open request, as far as the look-ahead allows. `onward` gives the lane after a lane.
    pub fn ask_ahead(&mut self, mut onward: impl FnMut(LaneId) -> Option<LaneId>) {
        let site = self.site;
        while self.drive.course.len() + 1 + self.books.advances.len() < site.setup.traffic.lookahead
            && site.radio_trip > Time::ZERO
            && !site.centralized
            && let Some(ask) = self.books.ask
            && let Some(lane) = onward(self.books.advances.last().map_or(ask.lane, |advance| advance.lane))
        {
            let (from, to) = (site.floor.lane(lane).from, site.floor.lane(lane).to);
            let mut asked = self.books.advances.iter().map(|advance| advance.lane).chain([ask.lane]);
            // A zone takes a grant for a robot on its way in, so nobody enters one ahead of time.
            let enters_zone = site.floor.keeper(to).is_some_and(|zone| site.floor.zone(self.tip()) != Some(zone));
            if enters_zone || self.holds(to) || asked.any(|lane| site.floor.lane(lane).to == to) {
                return;
            }
            self.books.ticket.0 += 1;
            let ticket = self.books.ticket;
            self.books.advances.push(Advance { lane, ticket, sent: self.out.now, clear_at: None });
            let claim = Claim { ticket, manner: Manner::Try, from, next: to, ..ask.claim };
            self.out.send(Address::Node(to), Message::Request(claim));
        }
    }

    pub(super) fn advance_with(&self, ticket: Ticket) -> Option<usize> {
        self.books.advances.iter().position(|advance| advance.ticket == ticket)
    }

    /// The advance for this lane, if it is the next.
    pub(super) fn take_advance(&mut self, lane: LaneId) -> Option<Advance> {
        let is_next = self.books.ask.is_none() && self.books.advances.first()?.lane == lane;
        is_next.then(|| self.books.advances.remove(0))
    }

    /// Gives back all advances from this place on.
    pub(super) fn drop_advances(&mut self, from: usize) {
        while self.books.advances.len() > from
            && let Some(advance) = self.books.advances.pop()
        {
            self.release(self.site.floor.lane(advance.lane).to, advance.ticket);
        }
    }
}
