//! Takes back what silent robots hold, and asks the others for a sign of life.

use super::Dispatcher;
use crate::protocol::{Address, Job, Outbox, Timer};
use crate::setup::RobotId;
use crate::site::Site;
use crate::time::Time;

/// A robot loses a task that it has not begun, a charger or a parking place once it has been silent this long.
const PATIENCE: Time = Time::from_micros(30_000_000);

impl Dispatcher {
    pub(super) fn plan_roll_call(&mut self, out: &mut Outbox) {
        if !std::mem::replace(&mut self.is_roll_call_planned, true) {
            out.wake(out.now + PATIENCE / 2, Timer::RollCall);
        }
    }

    pub(super) fn call_roll(&mut self, site: &Site, out: &mut Outbox) {
        (self.is_roll_call_planned, self.needs_allotting) = (false, true);
        let assigned: Vec<_> = self.assignments.iter().map(|(&task, it)| (task, it.robot, it.has_begun)).collect();
        for (task, robot, has_begun) in assigned {
            // On a radio that loses nothing, no robot asks before it begins.
            let may_lapse = !has_begun && (site.radio.may_lose || site.work().lines().is_none());
            if may_lapse && self.ping_or_give_up(robot, site, out) {
                self.link.send(Address::Robot(robot), Job::Revoke { task }, site, out);
                self.take_back(task, site, out);
            } else if !may_lapse && site.work().lines().is_some() {
                let is_held_up = self.delayed.get(&robot).is_some_and(|&since| out.now - since >= PATIENCE);
                let is_late = self.ping_or_give_up(robot, site, out) || is_held_up;
                self.books.orders.set_late(task, is_late, &self.bulletin.published, site, out);
            }
        }
        for robot in self.books.chargers.holders().filter(|_| site.rules.leases).collect::<Vec<_>>() {
            if self.ping_or_give_up(robot, site, out) {
                self.link.send(Address::Robot(robot), Job::RevokeCharger, site, out);
                self.books.top_ups.forget(robot);
                self.books.chargers.leave(robot);
            }
        }
        for robot in self.books.parking.under_way(&self.books.idle).collect::<Vec<_>>() {
            if self.ping_or_give_up(robot, site, out) {
                self.books.parking.leave(robot);
            } else {
                self.plan_roll_call(out);
            }
        }
    }

    /// Pings a robot that has answered all so far. Returns whether it has instead been silent for too long.
    fn ping_or_give_up(&mut self, robot: RobotId, site: &Site, out: &mut Outbox) -> bool {
        let Some(since) = self.link.silent_since(Address::Robot(robot)) else {
            self.link.send(Address::Robot(robot), Job::Ping, site, out);
            return false;
        };
        out.now - since >= PATIENCE + self.link.delay.round_trip(site) * 8
    }
}
