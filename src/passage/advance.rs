//! Asking for several nodes at once, so that look-ahead hides a round trip that is longer than a move.
//!
//! An advance is a try for a node beyond the one that the robot is asking for. It is never part of the course, and
//! the robot gives it back as soon as anybody wants it or its way there falls through.

use super::claims::Advance;
use super::controls::Controls;
use crate::floor::LaneId;
use crate::protocol::{Address, Claim, Manner, Message};
use crate::time::Time;

impl Controls<'_> {
    /// Tries the nodes after the open request, as far as the look-ahead allows. `onward` gives the lane after a lane.
    pub fn ask_ahead(&mut self, mut onward: impl FnMut(LaneId) -> Option<LaneId>) {
        let (site, floor) = (self.site, &self.roads.floor);
        while self.motion.course.len() + 1 + self.claims.advances.len() < self.lookahead()
            && self.radio_trip() > Time::ZERO
            && site.topology.pilots_are_on_board()
            && let Some(request) = self.claims.request
            && let Some(lane) = onward(self.claims.advances.last().map_or(request.lane, |advance| advance.lane))
        {
            let (from, to) = (floor.lane(lane).from, floor.lane(lane).to);
            let mut asked = self.claims.advances.iter().map(|advance| advance.lane).chain([request.lane]);
            // A zone counts any grant as a robot on its way in, so no advance may enter one.
            let enters_zone = floor.keeper(to).is_some_and(|zone| floor.zone(self.tip()) != Some(zone));
            // Nor may an advance open a door or use a lift.
            if enters_zone
                || floor.device_at(to).is_some()
                || self.holds(to)
                || self.has_yet_to_leave(to)
                || asked.any(|lane| floor.lane(lane).to == to)
            {
                return;
            }
            let ticket = self.claims.next_ticket();
            self.claims.advances.push(Advance { lane, ticket, sent: self.out.now, clearance: None });
            let claim = Claim { ticket, manner: Manner::Try, from, next: to, ..request.claim };
            self.out.send(Address::Node(to), Message::Request(claim));
        }
    }
}
