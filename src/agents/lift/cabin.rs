//! Where a lift's cabin is, and how soon it can be open at a stop.

use crate::floor::{Lift, NodeId};
use crate::time::Time;

/// The cabin closes its door once a robot is out, and waits where it is.
#[derive(Clone, Copy, Debug)]
pub struct Cabin {
    /// Where it is, or is travelling to.
    pub stop: NodeId,
    /// Up to when its door stays open there. It is closed at the start.
    open_until: Option<Time>,
}

impl Cabin {
    pub fn new(lift: &Lift) -> Cabin {
        Cabin { stop: lift.stops[0], open_until: None }
    }

    /// Brings the empty cabin to a stop, and returns when its door is open there.
    pub fn fetch(&mut self, stop: NodeId, lift: &Lift, now: Time) -> Time {
        let opens_at = match self.open_until {
            Some(until) if stop == self.stop && now <= until => until,
            open => {
                let closed_at = open.map_or(now, |until| now.max(until + lift.door_time));
                closed_at + lift.travel(self.stop, stop) + lift.door_time
            }
        };
        (self.stop, self.open_until) = (stop, Some(opens_at));
        opens_at
    }

    /// A robot is out of the cabin by this time.
    pub fn hold_open(&mut self, until: Time) {
        self.open_until = self.open_until.max(Some(until));
    }
}
