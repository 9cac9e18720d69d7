//! An idle robot drives to the parking place that it is given, at a lower priority than any task. It gives the place up
//! if it does not get there, or is pushed off it.

use super::Robot;
use crate::floor::{Load, NodeId};
use crate::protocol::{Address, Job, Mission, Outbox, Priority, TaskId, Timer};
use crate::site::Site;
use crate::time::Time;

/// It gives up after twice the time of the way and this many moves.
const MOVES_TO_GIVE_UP: u64 = 30;

/// A robot's parking place.
#[derive(Clone, Copy, Debug)]
pub struct Lease {
    place: NodeId,
    /// By when it should be there. There is none once it is.
    due: Option<Time>,
}

impl Robot {
    pub(super) fn lease_parking(&mut self, place: NodeId, site: &Site, out: &mut Outbox) {
        let (roads, at) = (site.roads(self.id), self.motion.tip(site.roads(self.id)));
        let way = roads.drive_time(self.work.closures.distance(at, place, Load::Empty).unwrap_or(0.0));
        let due = (at != place).then(|| out.now + way * 2 + roads.move_time * MOVES_TO_GIVE_UP);
        due.into_iter().for_each(|due| out.wake(due, Timer::Parking));
        self.work.parking = Some(Lease { place, due });
    }

    /// The mission of an idle robot.
    pub(super) fn way_to_park(&self, idle: Mission) -> Mission {
        let Some(Lease { place, due: Some(_) }) = self.work.parking else { return idle };
        Mission { goal: Some(place), priority: Priority::of_task(Time::NEVER, TaskId(u64::from(self.id.0))), ..idle }
    }

    /// From here on it gives way like any idle robot.
    pub(super) fn arrive_at_parking(&mut self, site: &Site, out: &mut Outbox) {
        if self.work.parking.as_mut().and_then(|lease| lease.due.take()).is_some() {
            self.carry_on(site, out);
        }
    }

    /// Gives its place up if it is overdue, or closures have cut the place off.
    pub(in crate::agents::robot) fn review_parking(&mut self, site: &Site, out: &mut Outbox) {
        let Some(Lease { place, due: Some(due) }) = self.work.parking else { return };
        if due <= out.now || !self.work.closures.reaches(self.motion.tip(site.roads(self.id)), place, Load::Empty) {
            self.leave_parking(site, out);
            self.carry_on(site, out);
        }
    }

    pub(super) fn leave_parking(&mut self, site: &Site, out: &mut Outbox) {
        let is_off = |lease: &mut Lease| lease.due.is_some() || lease.place != self.motion.tip(site.roads(self.id));
        if let Some(Lease { place, .. }) = self.work.parking.take_if(is_off) {
            self.tell(Address::Dispatcher, Job::Unpark { place }, site, out);
        }
    }
}
