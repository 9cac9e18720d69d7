//! What becomes of a robot's work when it breaks down or runs flat, and when it recovers.

use super::Robot;
use crate::protocol::{Address, Job, Outbox};
use crate::site::Site;

impl Robot {
    /// The robot's fault is over.
    pub(in crate::agents::robot) fn take_up_again(&mut self, site: &Site, out: &mut Outbox) {
        self.report_whereabouts(site, out);
        self.review(site, out);
        self.report_delay(site, out);
    }

    /// The robot has broken down. What it has not begun goes to others.
    pub(in crate::agents::robot) fn stand_down(&mut self, site: &Site, out: &mut Outbox) {
        // The places that it has booked at stations must not stay empty for the length of the fault.
        self.cancel_bookings(site, out);
        self.report_delay(site, out);
        if self.at_stop {
            return;
        }
        self.tell(Address::Dispatcher, Job::Unavailable, site, out);
        if self.work.unbegun().is_some() {
            self.give_back(site, out);
        } else if self.work.charger().is_some() {
            self.work.stages.pop_front();
        } else if self.work.parking.take().is_none() {
            return;
        }
        self.carry_on(site, out);
    }
}
